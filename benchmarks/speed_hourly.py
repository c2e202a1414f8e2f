"""Speed of hourly series, with the days that they come from."""

from collections import deque

from harness import Case, Task, normal_draws

from heliosynth._site import Site
from heliosynth.generators._methods import model_from_means
from heliosynth.generators._series import series_pieces

_YEARS = 1000
_PORTO_ALEGRE = Site(-30.05, -51.17, 41.0)
_MONTHLY_KT = (0.53, 0.52, 0.51, 0.49, 0.44, 0.42, 0.44, 0.45, 0.45, 0.48, 0.54, 0.54)


def _hourly_years(size: int) -> Task:
    model = model_from_means(_PORTO_ALEGRE, _MONTHLY_KT)
    return lambda: deque(series_pieces(model, size * _YEARS, 0, start_year=None, hourly=True), 0)


CASES = [
    Case(
        "1,000 hourly years",
        _hourly_years,
        lambda size: normal_draws(size * _YEARS * 8760),
        "a draw an hour",
        target=10,
    )
]
