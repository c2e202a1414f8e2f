"""Refuse the days of a generator if they cannot be a series of Kt."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import wraps
from typing import Any

import numpy as np

from heliosynth._calendar import Calendar
from heliosynth._errors import InputError

_Stream = Callable[..., Iterator[dict[str, Any]]]
# heliosynth adds these to every series.
_RESERVED_COLUMNS = ("year", "month", "day", "ghi_wh_m2")


def checking(stream: _Stream) -> _Stream:
    """Return a model's ``stream`` method with a check of each piece that it yields."""

    @wraps(stream)
    def checked_stream(
        self: Any, pieces: Iterable[Calendar], rng: np.random.Generator
    ) -> Iterator[dict[str, Any]]:
        calendars = list(pieces)
        result = stream(self, calendars, rng)
        drawn = iter(result if isinstance(result, Iterable) else ())
        for calendar in calendars:
            yield _checked(self.method, calendar, next(drawn, None))

    return checked_stream


def _checked(method: str, calendar: Calendar, columns: object) -> dict[str, Any]:
    def refusal(fault: str) -> InputError:
        return InputError(f"The generator '{method}' {fault}. Correct its `stream` method.")

    if not isinstance(columns, Mapping) or "kt" not in columns:
        raise refusal("must yield a dictionary with the key 'kt' for each piece of the calendar")
    arrays, days = {name: np.asarray(values) for name, values in columns.items()}, calendar.days
    for name, values in arrays.items():
        if name in _RESERVED_COLUMNS:
            raise refusal(f"gave a column '{name}', which heliosynth adds itself")
        if values.shape != (days,):
            size = f"{values.size:,} values" if values.ndim < 2 else f"the shape {values.shape}"
            raise refusal(f"gave {size} in '{name}' for a piece of {days:,} days")
    if arrays["kt"].dtype.kind not in "fiu":
        raise refusal("gave a Kt that is not a number")
    kt = arrays["kt"].astype(float, copy=False)
    # A NaN fails both comparisons.
    if not (kt.min() >= 0 and kt.max() <= 1):
        first = np.argmin((kt >= 0) & (kt <= 1))
        raise refusal(
            f"gave Kt = {kt[first]:g} on day {calendar.day_of_year[first]} of year "
            f"{calendar.year[first]}, but Kt must be a number from 0 to 1"
        )
    return arrays | {"kt": kt}
