"""Turn a model into dated days of Kt and irradiation."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from heliosynth import InputError
from heliosynth._arguments import as_model, converting
from heliosynth._calendar import Calendar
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


@converting(model=as_model)
def generate(
    model: DailyModel,
    years: int,
    seed: int | np.random.Generator = 0,
    *,
    start_year: int | None = None,
    hourly: bool = False,
) -> "pd.DataFrame":
    """Return a synthetic series, as ``heliosynth generate`` writes it for the same seed.

    Args:
        model: A daily generator.
        years: The length of the series [years]: up to 100,000, or 10,000 of hours.
        seed: A number of zero or more, or a random stream to draw from.
        start_year: The first year of a real calendar. By default, years are numbered from 1 and
            have 365 days.
        hourly: Give hours instead of days. They add up to the days of the same seed.

    Returns:
        ``year``, ``month``, ``day``, the clearness index ``kt`` and ``ghi_wh_m2``. Hours also have
        ``hour``, their end in standard time from 1 to 24; days have the model's further columns.
    """
    import pandas as pd

    pieces = series_pieces(model, years, seed, start_year=start_year, hourly=hourly)
    return pd.concat(map(pd.DataFrame, pieces), ignore_index=True)


@converting(model=as_model)
def series_pieces(
    model: DailyModel,
    years: int,
    seed: int | np.random.Generator = 0,
    *,
    start_year: int | None = None,
    hourly: bool = False,
    utc_offset_h: float | None = None,
) -> Iterator[Piece]:
    """Return the columns of ``generate`` as arrays by name, in pieces that need little memory.

    Args:
        model: A daily generator.
        years: The length of the series [years].
        seed: A number of zero or more, or a random stream to draw from.
        start_year: The first year of a real calendar.
        hourly: Give hours instead of days.
        utc_offset_h: Their standard time [hours east of UTC]; by default that of the longitude.
    """
    limit, kind = (MAX_HOURLY_YEARS, "hourly") if hourly else (MAX_DAILY_YEARS, "daily")
    if not 1 <= years <= limit:
        cure = " For more, run again with another seed." if years > limit else ""
        raise InputError(f"The number of {kind} years must be 1 to {limit:,}, not {years:,}.{cure}")
    if start_year is not None and not 1 <= start_year <= _LAST_START_YEAR:
        raise InputError(f"The first year must be 1 to {_LAST_START_YEAR}, not {start_year}.")
    # The hours have a stream of their own, so that they add up to the days of the same seed.
    if isinstance(seed, np.random.Generator):
        for_days, for_hours = seed, seed.spawn(1)[0]
    else:
        for_days, for_hours = seeded_rng(seed, "daily"), seeded_rng(seed, "hourly")
    calendar = Calendar(years, start_year or 1, leap_days=start_year is not None)
    days = track(daily_pieces(model, calendar, for_days), "Generating", -(-years // _YEARS_A_PIECE))
    if not hourly:
        return days
    from heliosynth.generators._hourly.splitting import hourly_pieces

    return hourly_pieces(model.site, days, for_hours, utc_offset_h=utc_offset_h)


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
        kt = columns.pop("kt") * (h0 > 0)
        dated: Piece = {"year": piece.year, "month": piece.month, "day": piece.day}
        yield dated | {"kt": kt, "ghi_wh_m2": kt * h0} | columns
