"""A synthetic year of weather, for pvlib, SAM and EnergyPlus."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import timedelta, timezone

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from heliosynth import Site
from heliosynth._arguments import as_model, as_site, as_validated, converting
from heliosynth._calendar import Calendar
from heliosynth._errors import InputError, warn
from heliosynth._record import HOUR
from heliosynth._seeds import seeded_rng
from heliosynth._short_repr import short_repr
from heliosynth._types import FloatArray
from heliosynth.generators._hourly.air import air_of_year
from heliosynth.generators._hourly.days import COMMON_YEAR, hour_ends
from heliosynth.generators._hourly.sky import infrared_w_m2, sky_cover_tenths
from heliosynth.generators._hourly.splitting import hourly_pieces
from heliosynth.generators._model import DailyModel
from heliosynth.generators._monthly_means import IN_MONTH
from heliosynth.generators._series import daily_pieces
from heliosynth.generators._settings import DEFAULT_HOURLY_METHOD, HourlySettings
from heliosynth.quality import QualitySettings, ValidatedRecord
from heliosynth.solar import beam_and_diffuse, elevation_m, sun_over_intervals

PVLIB_NAMES = {
    "ghi_wh_m2": "ghi",
    "dni_wh_m2": "dni",
    "dhi_wh_m2": "dhi",
    "temp_air_c": "temp_air",
    "wind_speed_m_s": "wind_speed",
    "humidity_pct": "relative_humidity",
}
# Western China is three hours from its sun; more than that is usually a wrong sign.
_USUAL_CLOCK_ERROR_H = 3.5

_CANDIDATE_YEARS = 400
_SHORTLIST = 8


@short_repr
@dataclass(frozen=True)
class WeatherYear:
    """The 8,760 hours of a synthetic year.

    Attributes:
        site: With its longitude and elevation.
        utc_offset_h: The standard time of the hours [hours east of UTC].
        hours: Indexed by ``time``, UTC, at the end of the hour. It has ``month``, ``day``, ``hour``
            (1 to 24), ``kt``, ``h0_wh_m2``, ``ghi_wh_m2``, ``dni_wh_m2``, ``dhi_wh_m2``,
            ``temp_air_c``, ``wind_speed_m_s`` and ``humidity_pct``.
        origins: For each weather column, whether it is synthetic, modelled or a placeholder.
        seed: The seed that made it.
    """

    site: Site
    utc_offset_h: float
    hours: pd.DataFrame
    origins: Mapping[str, str]
    seed: int

    @property
    def year(self) -> int:
        """The year whose sun the hours have. It is only a label."""
        return COMMON_YEAR

    def for_pvlib(self) -> pd.DataFrame:
        """Return the frame for ``ModelChain.run_model``, with the origins in ``attrs``.

        Its times are the middles of the hours, which is where pvlib should put the sun.
        """
        frame = self.hours[list(PVLIB_NAMES)].rename(columns=PVLIB_NAMES)
        zone = timezone(timedelta(hours=self.utc_offset_h))
        frame.index = (frame.index - HOUR / 2).tz_convert(zone)
        frame.attrs = {"origins": {PVLIB_NAMES[name]: text for name, text in self.origins.items()}}
        return frame

    def sky(self) -> pd.DataFrame:
        """Return each hour's ``temp_dew_c``, ``sky_cover_tenths`` and ``infrared_wh_m2``.

        The cover is modelled from GHI, by Kasten and Czeplak (1980), in whole tenths. The infrared
        on a level plane follows from it, taken as opaque, and from the air, by Clark and Allen
        (1978) and Walton (1983).
        """
        from pvlib.atmosphere import tdew_from_rh

        air = self.hours["temp_air_c"]
        dew = tdew_from_rh(air, self.hours["humidity_pct"])
        cover = sky_cover_tenths(self.site, self.hours["ghi_wh_m2"]).round()
        infrared = infrared_w_m2(air, dew, cover)
        return pd.DataFrame(
            {"temp_dew_c": dew, "sky_cover_tenths": cover, "infrared_wh_m2": infrared}
        )


@converting(model=as_model, record=as_validated)
def weather_year(
    model: DailyModel,
    seed: int = 0,
    *,
    record: ValidatedRecord | None = None,
    temp_air_c: ArrayLike | None = None,
    wind_speed_m_s: ArrayLike | None = None,
    utc_offset_h: float | None = None,
    typical: bool = True,
    hourly_method: str = DEFAULT_HOURLY_METHOD,
    quality: QualitySettings | None = None,
) -> WeatherYear:
    """Return a year of hourly weather from a daily generator.

    Args:
        model: A daily generator whose site has a longitude.
        seed: The same seed gives the same year.
        record: The station's measurements, for temperature, wind and humidity.
        temp_air_c: Twelve monthly means [°C], or one for the year. They go before the record's.
        wind_speed_m_s: Likewise [m/s].
        utc_offset_h: The legal standard time [hours east of UTC]; by default, the whole hour
            nearest to solar time.
        typical: Choose each month for being near the long-term mean, as for a typical
            meteorological year. Otherwise the year is as dull or as bright as chance has it.
        hourly_method: How days are split into hours: ``quantile`` or ``tag``.
        quality: How the days of ``record`` are totalled.

    References:
        Aguiar and Collares-Pereira (1992), TAG, Solar Energy 49. For the beam, Perez and others
        (1992), Dynamic global-to-direct irradiance conversion models, ASHRAE Transactions.
    """
    offset_h = checked_utc_offset_h(model.site, utc_offset_h)
    site = replace(model.site, elevation_m=elevation_m(model.site))
    year = Calendar(1)
    daily_ghi = _daily_ghi_of_year(model, seeded_rng(seed, "daily"), typical=typical)
    days = {"year": year.year, "month": year.month, "day": year.day, "ghi_wh_m2": daily_ghi}
    rng = seeded_rng(seed, "hourly")
    (columns,) = hourly_pieces(site, [days], rng, hourly_method, utc_offset_h=offset_h)
    ends = hour_ends(COMMON_YEAR, offset_h).rename("time")
    hours = pd.DataFrame(columns, ends).drop(columns="year")
    sun = sun_over_intervals(site, ends, HOUR)
    dni, dhi = beam_and_diffuse(columns["ghi_wh_m2"], sun, elevation_m(site))
    hours = hours.assign(dni_wh_m2=dni, dhi_wh_m2=dhi, h0_wh_m2=sun["h0_wh_m2"].to_numpy())

    kind = "typical" if typical else "random"
    days_by = f"{model.method} from a satellite's estimates" if model.satellite else model.method
    origins = {
        "ghi_wh_m2": f"synthetic ({kind} year; days by {days_by}; hours by {hourly_method})",
        **dict.fromkeys(["dni_wh_m2", "dhi_wh_m2"], "synthetic (from GHI by DIRINT)"),
    }
    given = {"temp_air_c": temp_air_c, "wind_speed_m_s": wind_speed_m_s}
    ahead_h = round(offset_h - site.utc_offset_h + 12) % 24 - 12
    for column, values, origin in air_of_year(site, daily_ghi, record, given, quality):
        hours[column], origins[column] = np.roll(values, ahead_h), origin
    return WeatherYear(site, offset_h, hours, origins, seed)


@converting(model=as_model, record=as_validated)
def station_weather_year(
    model: DailyModel,
    rng: np.random.Generator,
    record: ValidatedRecord | None = None,
    settings: HourlySettings | None = None,
    *,
    quality: QualitySettings | None = None,
) -> WeatherYear:
    """Return a station's typical ``weather_year``, with the best air temperatures at hand.

    These are the record's. If it does not cover every month, as after a short campaign, and the
    model rests on a satellite's series, they are the monthly means of that series.

    Args:
        model: The station's daily generator. ``preferred_method`` picks it from several.
        rng: The random stream from which the year's seed is drawn.
        record: The station's validated record, if it has one.
        settings: How days are split into hours.
        quality: How the days of ``record`` are totalled.

    Returns:
        The year of hourly weather.
    """
    air = record.frame.get("temp_air_c") if record else None
    has_air = air is not None and air.dropna().index.month.nunique() == 12
    return weather_year(
        model,
        int(rng.integers(2**31)),
        record=record,
        temp_air_c=model.monthly_temp_air_c if model.satellite and not has_air else None,
        hourly_method=(settings or HourlySettings()).method,
        quality=quality,
    )


@converting(site=as_site)
def checked_utc_offset_h(site: Site, utc_offset_h: float | None) -> float:
    """Return a site's standard time [hours east of UTC], and warn if it is far from solar time.

    Args:
        site: The place, with its longitude.
        utc_offset_h: The legal time [hours east of UTC]; None for the hour nearest to solar time.
    """
    solar_offset_h = site.require_longitude() / 15
    if utc_offset_h is None:
        return site.utc_offset_h
    if not -12 <= utc_offset_h <= 14 or utc_offset_h % 0.25:
        raise InputError(
            f"No time zone is {utc_offset_h:g} hours from UTC. Give hours east of UTC, from -12 "
            "to 14, such as -3 or 5.5."
        )
    apart_h = abs((utc_offset_h - solar_offset_h + 12) % 24 - 12)
    if apart_h > _USUAL_CLOCK_ERROR_H:
        warn(
            f"UTC{utc_offset_h:+g} is {apart_h:.0f} hours from solar time at longitude "
            f"{site.longitude:g}. Check both signs: west is negative."
        )
    return utc_offset_h


def _daily_ghi_of_year(model: DailyModel, rng: np.random.Generator, *, typical: bool) -> FloatArray:
    """Return 365 days of irradiation [Wh/m²]: a typical year, or the series' first."""
    pieces = daily_pieces(model, Calendar(_CANDIDATE_YEARS if typical else 1), rng)
    years = np.concatenate([piece["ghi_wh_m2"] for piece in pieces]).reshape(-1, 365)
    return np.concatenate([typical_month(years[:, days]) for days in IN_MONTH])


def typical_month(candidates: FloatArray) -> FloatArray:
    """Of the rows whose total is nearest the mean, return the one with the most usual spread."""
    totals = candidates.sum(axis=1)
    shortlist = candidates[np.argsort(np.abs(totals - totals.mean()), kind="stable")[:_SHORTLIST]]
    usual = np.sort(candidates, axis=None).reshape(-1, len(candidates)).mean(axis=1)
    return shortlist[np.abs(np.sort(shortlist) - usual).sum(axis=1).argmin()]
