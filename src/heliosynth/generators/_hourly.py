"""Hourly values for the days of any daily generator."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from heliosynth._calendar import DAYS_IN_MONTH
from heliosynth._errors import InputError, did_you_mean, warn
from heliosynth._site import Site
from heliosynth._types import FloatArray, IntArray
from heliosynth.generators._hourly_sun import HOURS, SunDays, sun_of_year
from heliosynth.generators._tag import Tag

DEFAULT_HOURLY_METHOD = "tag"
# Some twenty years: a piece of this length takes 8 MB.
_DAYS_A_PIECE = 7300
_DAYS_BEFORE_MONTH = np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH


class Splitter(Protocol):
    """An hourly method, set up for the days of one ``SunDays``."""

    def hourly_kt(self, daily_kt: FloatArray, rows: IntArray, normals: FloatArray) -> FloatArray:
        """Return Kt shaped (days, 24), given each day's row of the sun and a draw a sunlit hour."""


HOURLY_METHODS: dict[str, Callable[[SunDays], Splitter]] = {"tag": Tag}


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
    and both ``kt`` and ``ghi_wh_m2`` are zero at night.

    Args:
        daily_pieces: Whole years of ``year, month, day, ghi_wh_m2``.
        rng: Another stream than that of the days, which would otherwise change.
    """
    if method not in HOURLY_METHODS:
        raise InputError(
            f"There is no hourly method '{method}'. {did_you_mean(method, list(HOURLY_METHODS))}"
        )
    if site.longitude is None and utc_offset_h is None:
        warn("Without a longitude, hours are in local mean solar time. Give one for clock time.")
        site = replace(site, longitude=0.0)
    offset_h = site.utc_offset_h if utc_offset_h is None else utc_offset_h
    years = [sun_of_year(site, offset_h, leap=leap) for leap in (False, True)]
    sun = SunDays(
        np.vstack([year.h0_wh_m2 for year in years]), np.vstack([year.sun_height for year in years])
    )
    return _split_pieces(HOURLY_METHODS[method](sun), sun, daily_pieces, rng)


def split_days(
    splitter: Splitter,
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
    splitter: Splitter,
    sun: SunDays,
    daily_pieces: Iterable[Mapping[str, Any]],
    rng: np.random.Generator,
) -> Iterator[dict[str, Any]]:
    for piece in daily_pieces:
        dates = {name: np.asarray(piece[name]) for name in ("year", "month", "day")}
        daily_ghi = np.asarray(piece["ghi_wh_m2"], dtype=float)
        all_rows = _sun_rows(**dates)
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


def _sun_rows(year: IntArray, month: IntArray, day: IntArray) -> IntArray:
    """Return each day's place in a common year that is followed by a leap year."""
    leap = np.isin(year, year[(month == 2) & (day == 29)])
    return _DAYS_BEFORE_MONTH[month - 1] + day - 1 + leap * (365 + (month > 2))
