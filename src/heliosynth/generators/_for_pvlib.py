"""Synthetic days and hours with dates, beam and diffuse, as pvlib expects them."""

from dataclasses import replace
from datetime import timedelta, timezone

import numpy as np
import pandas as pd

from heliosynth import InputError, Site
from heliosynth._arguments import as_model, converting
from heliosynth._dated_tables import dates_of
from heliosynth._record import HOUR
from heliosynth.generators._hourly.weather import checked_utc_offset_h
from heliosynth.generators._model import DailyModel
from heliosynth.generators._series import Piece, series_pieces
from heliosynth.solar import beam_and_diffuse, daily_h0_wh_m2, elevation_m, sun_over_intervals

# Outside these years, times do not fit the nanoseconds in which parts of pvlib count.
_FIRST_YEAR, _LAST_YEAR = 1678, 2261


@converting(model=as_model)
def generate_for_pvlib(
    model: DailyModel,
    years: int,
    seed: int | np.random.Generator = 0,
    *,
    start_year: int = 2001,
    hourly: bool = True,
    utc_offset_h: float | None = None,
) -> pd.DataFrame:
    """Return a synthetic series with a ``DatetimeIndex`` and pvlib's ``ghi``, ``dni`` and ``dhi``.

    The global irradiation is that of ``generate`` for the same seed and ``start_year``. Beam and
    diffuse follow from each hour's global irradiation, by ``beam_and_diffuse``.

    Args:
        model: A daily generator. For hours, its site needs a longitude.
        years: The length of the series [years]. It must lie within the years 1678 to 2261.
        seed: A number of zero or more, or a random stream to draw from.
        start_year: The first year. It only labels the series and places the leap days.
        hourly: Give hours, for ``ModelChain.run_model``. Otherwise give the days that they sum to.
        utc_offset_h: The standard time of the hours [hours east of UTC]; by default the whole hour
            nearest to solar time.

    Returns:
        ``ghi``, ``dni`` and ``dhi`` as mean irradiances [W/m²], and the clearness index ``kt``.
        Hours are indexed by their middle, with a time zone, because pvlib puts the sun at the
        index. Days are indexed by ``date``, and also have the totals ``ghi_wh_m2``, ``dni_wh_m2``,
        ``dhi_wh_m2`` and ``h0_wh_m2``.
    """
    if start_year < _FIRST_YEAR or start_year + years - 1 > _LAST_YEAR:
        raise InputError(
            f"A series for pvlib must lie within the years {_FIRST_YEAR} to {_LAST_YEAR}, and "
            f"this one runs from {start_year} to {start_year + years - 1}.",
            cure="Change `start_year`, or make several shorter series with different seeds.",
        )
    site = replace(model.site, elevation_m=elevation_m(model.site))
    if site.longitude is None and not hourly:
        # A day's totals are the same on any meridian.
        site, utc_offset_h = replace(site, longitude=0.0), None
        model = model.model_copy(update={"site": site})
    offset_h = checked_utc_offset_h(site, utc_offset_h)
    pieces = series_pieces(
        model, years, seed, start_year=start_year, hourly=True, utc_offset_h=offset_h
    )
    hours = (_dated_hours(site, piece, offset_h) for piece in pieces)
    return pd.concat(hours if hourly else (_days(site, piece) for piece in hours))


def _dated_hours(site: Site, piece: Piece, utc_offset_h: float) -> pd.DataFrame:
    dates = dates_of(piece["year"], piece["month"], piece["day"])
    ends = dates + pd.to_timedelta(piece["hour"], unit="h")
    ends = ends.tz_localize(timezone(timedelta(hours=utc_offset_h)))
    ghi = piece["ghi_wh_m2"]
    dni, dhi = beam_and_diffuse(ghi, sun_over_intervals(site, ends, HOUR), elevation_m(site))
    columns = {"ghi": ghi, "dni": dni, "dhi": dhi, "kt": piece["kt"]}
    return pd.DataFrame(columns, (ends - HOUR / 2).rename("time"))


def _days(site: Site, hours: pd.DataFrame) -> pd.DataFrame:
    dates = hours.index.tz_localize(None).normalize().rename("date")
    totals = hours[["ghi", "dni", "dhi"]].groupby(dates).sum()
    h0 = daily_h0_wh_m2(site.latitude, totals.index.day_of_year)
    kt = np.divide(totals["ghi"].to_numpy(), h0, out=np.zeros_like(h0), where=h0 > 0)
    return (totals / 24).assign(kt=kt).join(totals.add_suffix("_wh_m2")).assign(h0_wh_m2=h0)
