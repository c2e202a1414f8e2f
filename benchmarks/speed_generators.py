"""Speed of the daily generators, and of the whole `generate` command."""

import tempfile
from collections import deque
from functools import partial
from pathlib import Path

from harness import Case, Task, normal_draws, python

from heliosynth import Site
from heliosynth._calendar import Calendar
from heliosynth._seeds import seeded_rng
from heliosynth.generators._methods import model_from_means
from heliosynth.generators._series import daily_pieces

YEARS = 10_000
# Porto Alegre, from Macagnan (1989), Table 6.2.
LATITUDE = -30.02
MONTHLY_KT = (0.525, 0.508, 0.526, 0.486, 0.482, 0.456, 0.438, 0.413, 0.450, 0.477, 0.489, 0.514)


def daily_years(method: str, size: int) -> Task:
    """From twelve means to dated Kt and irradiation, the making of the model included."""

    def run() -> None:
        model = model_from_means(Site(LATITUDE), MONTHLY_KT, method)
        deque(daily_pieces(model, Calendar(YEARS * size), seeded_rng(0)), maxlen=0)

    return run


def draw_a_day(size: int) -> Task:
    return normal_draws(365 * YEARS * size)


def whole_command(method: str, _size: int) -> Task:
    means = ",".join(map(str, MONTHLY_KT))
    words = f"-m heliosynth generate --lat {LATITUDE} --kt {means} --method {method} --years 100"

    def run() -> None:
        with tempfile.TemporaryDirectory() as folder:
            python(*words.split(), "--output", str(Path(folder, "days.parquet")))()

    return run


CASES = [
    *(
        Case(
            f"10,000 daily years, {label}",
            partial(daily_years, method),
            draw_a_day,
            "a draw a day",
            target,
        )
        for label, method, target in [
            ("persistent", "persistent", 8),
            ("Graham", "graham", 8),
            ("Markov library with redraws", "aguiar", 20),
        ]
    ),
    *(
        Case(
            f"generate --years 100, whole process, {method}",
            partial(whole_command, method),
            lambda _size: python("-c", "import pandas"),
            "importing pandas",
            target=3,
            scales=False,
        )
        for method in ("persistent", "graham", "aguiar")
    ),
]
