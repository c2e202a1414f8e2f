"""Hourly values for the days of any daily generator."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from heliosynth import Site
from heliosynth._errors import InputError, did_you_mean, warn
from heliosynth._types import FloatArray, IntArray
from heliosynth.generators._hourly.days import HOURS, SunDays, rows_in_both_years, sun_of_both_years
from heliosynth.generators._hourly.quantiles import Quantiles
from heliosynth.generators._hourly.tag import Tag
from heliosynth.generators._settings import DEFAULT_HOURLY_METHOD

# Some twenty years: a piece of this length takes 8 MB.
_DAYS_A_PIECE = 7300

# Each is set up for one ``SunDays``. Its ``hourly_kt`` returns Kt shaped (days, 24), given each
# day's Kt, its row of the sun, and a normal draw for each sunlit hour.
_SPLITTERS: dict[str, Callable[[SunDays], Quantiles | Tag]] = {"quantile": Quantiles, "tag": Tag}


def hourly_pieces(
    site: Site,
    daily_pieces: Iterable[Mapping[str, Any]],
    rng: np.random.Generator,
    method: str = DEFAULT_HOURLY_METHOD,
    *,
    utc_offset_h: float | None = None,
) -> Iterator[dict[str, Any]]:
    """Yield ``year, month, day, hour, kt, ghi_wh_m2`` for consecutive pieces of a daily series.

    ``hour`` runs from 1 to 24 and names the hour's end in standard time: ``utc_offset_h``, or
    else the site's own. Without a longitude it is local mean solar time. Hours sum to their day,
    and both ``kt`` and ``ghi_wh_m2`` are zero at night. The daily pieces are whole years. ``rng``
    is another stream than that of the days, which would otherwise change.
    """
    if method not in _SPLITTERS:
        choice = did_you_mean(method, list(_SPLITTERS))
        raise InputError(f"There is no hourly method '{method}'. {choice}")
    if site.longitude is None:
        warn("Without a longitude, hours are in local mean solar time. Give one for clock time.")
    if utc_offset_h is None:
        utc_offset_h = 0 if site.longitude is None else site.utc_offset_h
    sun = sun_of_both_years(site, utc_offset_h)
    return _split_pieces(_SPLITTERS[method](sun), sun, daily_pieces, rng)


def split_days(
    splitter: Quantiles | Tag,
    sun: SunDays,
    rows: IntArray,
    daily_ghi_wh_m2: FloatArray,
    rng: np.random.Generator,
) -> FloatArray:
    """Return hourly Kt, shaped (days, 24), for days that have the given rows of ``sun``."""
    daily_h0 = sun.h0_wh_m2.sum(axis=1)[rows]
    daily_kt = np.divide(daily_ghi_wh_m2, daily_h0, out=np.zeros(len(rows)), where=daily_h0 > 0)
    sunlit_hours = np.count_nonzero(sun.h0_wh_m2, axis=1)[rows].sum()
    return splitter.hourly_kt(daily_kt, rows, rng.standard_normal(sunlit_hours))


def _split_pieces(
    splitter: Quantiles | Tag,
    sun: SunDays,
    daily_pieces: Iterable[Mapping[str, Any]],
    rng: np.random.Generator,
) -> Iterator[dict[str, Any]]:
    for piece in daily_pieces:
        dates = {name: np.asarray(piece[name]) for name in ("year", "month", "day")}
        daily_ghi = np.asarray(piece["ghi_wh_m2"], dtype=float)
        all_rows = rows_in_both_years(**dates)
        for start in range(0, len(all_rows), _DAYS_A_PIECE):
            days = slice(start, start + _DAYS_A_PIECE)
            rows = all_rows[days]
            kt = split_days(splitter, sun, rows, daily_ghi[days], rng)
            ghi = sun.h0_wh_m2.take(rows, axis=0)
            ghi *= kt
            yield {
                **{name: np.repeat(values[days], 24) for name, values in dates.items()},
                "hour": np.tile(HOURS, len(rows)),
                "kt": kt.ravel(),
                "ghi_wh_m2": ghi.ravel(),
            }
