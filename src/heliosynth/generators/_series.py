"""Turn a model into dated days of Kt and irradiation."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from heliosynth._calendar import Calendar
from heliosynth._errors import InputError
from heliosynth._process import track
from heliosynth._seeds import seeded_rng
from heliosynth.generators._model import DailyModel
from heliosynth.solar import daily_h0_wh_m2

if TYPE_CHECKING:
    import pandas as pd

MAX_DAILY_YEARS = 100_000
MAX_HOURLY_YEARS = 10_000
_LAST_START_YEAR = 9999
_YEARS_A_PIECE = 100

Piece = dict[str, np.ndarray[Any, Any]]


def generate(
    model: DailyModel,
    years: int,
    seed: int = 0,
    *,
    start_year: int | None = None,
    hourly: bool = False,
) -> "pd.DataFrame":
    """Return a synthetic series: ``year``, ``month``, ``day``, (``hour``), ``kt``, ``ghi_wh_m2``.

    Years are numbered from 1 and have 365 days, unless ``start_year`` asks for a real calendar.
    The values are those that ``heliosynth generate`` writes for the same seed.
    """
    import pandas as pd

    pieces = series_pieces(model, years, seed, start_year=start_year, hourly=hourly)
    return pd.concat(map(pd.DataFrame, pieces), ignore_index=True)


def series_pieces(
    model: DailyModel, years: int, seed: int, *, start_year: int | None, hourly: bool
) -> Iterator[Piece]:
    """Return the series of ``generate`` in pieces, after checking what is asked."""
    calendar = _checked_calendar(years, start_year, hourly=hourly)
    days = daily_pieces(model, calendar, seeded_rng(seed, "daily"))
    days = track(days, "Generating", total=-(-years // _YEARS_A_PIECE))
    if not hourly:
        return days
    from heliosynth.generators._hourly.splitting import hourly_pieces

    # A stream of their own, so that the hours add up to the days of the same seed.
    return hourly_pieces(model.site, days, seeded_rng(seed, "hourly"))


def _checked_calendar(
    years: int, start_year: int | None = None, *, hourly: bool = False
) -> Calendar:
    """Return the calendar of a series, or refuse a length or a start beyond the limits."""
    limit, kind = (MAX_HOURLY_YEARS, "hourly") if hourly else (MAX_DAILY_YEARS, "daily")
    if not 1 <= years <= limit:
        cure = " For more, run again with another seed." if years > limit else ""
        raise InputError(f"The number of {kind} years must be 1 to {limit:,}, not {years:,}.{cure}")
    if start_year is None:
        return Calendar(years)
    if not 1 <= start_year <= _LAST_START_YEAR:
        raise InputError(f"The first year must be 1 to {_LAST_START_YEAR}, not {start_year}.")
    return Calendar(years, start_year, leap_days=True)


def daily_pieces(
    model: DailyModel, calendar: Calendar, rng: np.random.Generator
) -> Iterator[Piece]:
    """Yield ``year``, ``month``, ``day``, ``kt``, ``ghi_wh_m2`` and the model's further columns.

    The pieces are whole years of one unbroken series. In polar night, Kt and irradiation are 0.
    """
    h0_by_day = daily_h0_wh_m2(model.site.latitude, np.arange(1, 367))
    pieces = list(calendar.pieces(_YEARS_A_PIECE))
    for piece, columns in zip(pieces, model.stream(pieces, rng), strict=True):
        h0 = h0_by_day[piece.day_of_year - 1]
        kt = columns["kt"] * (h0 > 0)
        dated: Piece = {"year": piece.year, "month": piece.month, "day": piece.day}
        further = {name: values for name, values in columns.items() if name != "kt"}
        yield dated | {"kt": kt, "ghi_wh_m2": kt * h0} | further
