"""What one Wp of array yields in each hour, under synthetic or measured weather."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from heliosynth import NotEnoughData, Site, solar
from heliosynth._caches import kernel
from heliosynth._errors import InputError, warn
from heliosynth._record import HOUR
from heliosynth._setting_names import named
from heliosynth._types import FloatArray
from heliosynth.generators import DailyModel, checked_utc_offset_h, hourly_temp_air_c, series_pieces
from heliosynth.quality import without_failed_components
from heliosynth.sizing._settings import RATED_IRRADIANCE_W_M2, SizingSettings

# Synthetic years have this year's sun.
_SUN_YEAR = 2022
# pvlib runs on these values of Kt for each hour of the year, whatever the number of years.
_KT_LEVELS = np.linspace(0.0, 1.0, 34).clip(1e-3)
# A measured day is used if its missing hours hold at most this share of its H0.
_MAX_MISSING_SHARE = 0.03
_LONGEST_AIR_GAP_H = 6
_AIR_LIMITS_C = (-90, 60)


class Output(NamedTuple):
    """Wh from one Wp after heat, with a row a day; and their total before heat."""

    wh_per_wp: FloatArray
    rated_wh_per_wp: float


def known_air_c(model: DailyModel, system: SizingSettings) -> float | tuple[float, ...] | None:
    """Return the means of the air temperature that the hourly balance uses, if there are any."""
    return model.monthly_temp_air_c if system.temp_air_c is None else system.temp_air_c


def synthetic_output(
    model: DailyModel, system: SizingSettings, years: int, rng: np.random.Generator
) -> Iterator[Output]:
    """Yield consecutive pieces, of whole years, of one synthetic series."""
    site = model.site
    if site.longitude is None:
        if system.utc_offset_h is not None:
            raise InputError(
                "A standard time needs the site's longitude.",
                ["longitude", "utc_offset_h"],
                cure=f"Give it with {named('longitude')}, or leave out {named('utc_offset_h')}.",
            )
        site = replace(site, longitude=0.0, elevation_m=site.elevation_m or 0.0)
    offset_h = checked_utc_offset_h(site, system.utc_offset_h)
    tables = _output_tables(site, offset_h, system, known_air_c(model, system))
    placed = model.model_copy(update={"site": site})
    for piece in series_pieces(placed, years, rng, hourly=True, utc_offset_h=offset_h):
        output, rated = _look_up(piece["ghi_wh_m2"], *tables)
        yield Output(output.reshape(-1, 24), rated)


def _sun(site: Site, ends: pd.DatetimeIndex) -> pd.DataFrame:
    sun = solar.sun_over_intervals(site, ends, HOUR)
    return sun.assign(azimuth_deg=solar.sun_azimuth_deg(site, ends, HOUR))


@lru_cache(maxsize=2)
def _skies(site: Site, utc_offset_h: float) -> tuple[FloatArray, pd.DataFrame, FloatArray]:
    """Return H0 of a year's hours, the sun of the sunlit ones, and their beam at each Kt."""
    ends = pd.date_range(f"{_SUN_YEAR}-01-01 01:00", periods=365 * 24, freq="h", tz="UTC")
    sun = _sun(site, ends - pd.Timedelta(hours=utc_offset_h))
    lit = sun[sun["h0_wh_m2"] > 0]
    ghi = np.outer(_KT_LEVELS, lit["h0_wh_m2"])
    repeated = lit.iloc[np.tile(np.arange(len(lit)), _KT_LEVELS.size)]
    dni, _ = solar.beam_and_diffuse(
        ghi.ravel(), repeated, solar.elevation_m(site), consecutive=False
    )
    return sun["h0_wh_m2"].to_numpy(), lit, dni.reshape(ghi.shape)


def _output_tables(
    site: Site, utc_offset_h: float, system: SizingSettings, air_c: float | tuple[float, ...] | None
) -> tuple[FloatArray, np.ndarray]:
    """Return the steps of Kt that a Wh/m² of GHI makes in each hour, and the output that it gives.

    The second is by hour of the year, by Kt, and after and before heat.
    """
    h0, sun, dni = _skies(site, utc_offset_h)
    lit = h0 > 0
    ghi = np.outer(_KT_LEVELS, h0[lit])
    tilt, azimuth = system.orientation_deg(site.latitude)
    plane = solar.hourly_plane_wh_m2(ghi, dni, sun, tilt, azimuth, system.albedo)
    rated = output = plane / RATED_IRRADIANCE_W_M2
    if air_c is not None:
        # The air warms with the day's irradiation, for which the hour's own Kt stands in.
        dark, bright = (
            hourly_temp_air_c(site, air_c, days, utc_offset_h).ravel()[lit]
            for days in (np.zeros(365), h0.reshape(-1, 24).sum(axis=1))
        )
        air = dark + np.outer(_KT_LEVELS, bright - dark)
        output = solar.output_wh_per_wp(plane, air, system.temperature_coefficient_pct)
    table = np.zeros((h0.size, _KT_LEVELS.size, 2), dtype=np.float32)
    table[lit] = (np.array([output, rated]) / ghi).T
    return np.divide(_KT_LEVELS.size - 1, h0, out=np.zeros_like(h0), where=lit), table


@kernel(nogil=True)
def _look_up(ghi: FloatArray, steps: FloatArray, table: np.ndarray) -> tuple[np.ndarray, float]:
    """Return the output of whole years of hours, and its total before heat."""
    output, rated, top = np.zeros(ghi.size, dtype=np.float32), 0.0, table.shape[1] - 1
    # All years of a day are done together, while its part of the table is in the cache.
    for midnight in range(0, steps.size, 24):
        for new_year in range(0, ghi.size, steps.size):
            for hour in range(midnight, midnight + 24):
                light = ghi[new_year + hour]
                if light > 0:
                    position = min(light * steps[hour], top)
                    below = min(int(position), top - 1)
                    upper = light * (position - below)
                    lower = light - upper
                    hot = lower * table[hour, below, 0] + upper * table[hour, below + 1, 0]
                    output[new_year + hour] = hot
                    rated += lower * table[hour, below, 1] + upper * table[hour, below + 1, 1]
    return output, rated


class MeasuredOutput(NamedTuple):
    """The output on a record's usable days."""

    output: Output
    dates: pd.DatetimeIndex
    # The record's hours begin this long after those of the clock, from -0.5 to 0.5.
    late_h: float
    heated: bool


def measured_output(site: Site, hours: pd.DataFrame, system: SizingSettings) -> MeasuredOutput:
    """Return the output on the days that have all but a little of their irradiation."""
    offset_h = checked_utc_offset_h(site, system.utc_offset_h)
    hours, dates, late_h = _whole_days(hours, offset_h)
    sun = _sun(site, hours.index)
    h0 = sun["h0_wh_m2"].to_numpy().reshape(-1, 24)
    ghi = hours["ghi_wh_m2"].to_numpy(dtype=float).reshape(-1, 24).clip(0)
    seen_h0 = np.where(np.isnan(ghi), 0.0, h0).sum(axis=1)
    usable = seen_h0 >= (1 - _MAX_MISSING_SHARE) * h0.sum(axis=1)
    if not (usable & (seen_h0 > 0)).any():
        raise NotEnoughData("The record has no day with valid irradiation in all its hours.")
    ghi = np.where(h0 > 0, ghi, 0.0)
    kt = np.nansum(ghi, axis=1) / np.where(seen_h0 > 0, seen_h0, 1.0)
    ghi = np.where(np.isnan(ghi), kt[:, None] * h0, ghi).ravel()
    tilt, azimuth = system.orientation_deg(site.latitude)
    dni = _measured_beam(site, hours, ghi, sun)
    plane = solar.hourly_plane_wh_m2(ghi, dni, sun, tilt, azimuth, system.albedo)
    rated = output = plane / RATED_IRRADIANCE_W_M2
    if system.temp_air_c is None:
        air = _measured_air_c(hours, dates, np.repeat(usable, 24) & (ghi > 0))
    else:
        days = dates.day_of_year.to_numpy().clip(max=365) - 1
        dark, bright = (
            hourly_temp_air_c(site, system.temp_air_c, np.full(365, wh_m2), offset_h)[days]
            for wh_m2 in (0.0, 1.0)
        )
        air = (dark + ghi.reshape(-1, 24).sum(axis=1, keepdims=True) * (bright - dark)).ravel()
    if air is not None:
        output = solar.output_wh_per_wp(plane, air, system.temperature_coefficient_pct)
    kept = Output(output.reshape(-1, 24)[usable], float(rated.reshape(-1, 24)[usable].sum()))
    return MeasuredOutput(kept, dates[usable], late_h, air is not None)


def _whole_days(
    hours: pd.DataFrame, utc_offset_h: float
) -> tuple[pd.DataFrame, pd.DatetimeIndex, float]:
    """Return 24 rows for each local day, the days, and how late their first hour begins."""
    index = hours.index
    if not isinstance(index, pd.DatetimeIndex) or index.empty or "ghi_wh_m2" not in hours:
        raise InputError("The hours need a column ghi_wh_m2, and an index of the times they end.")
    ends = index.tz_localize("UTC") if index.tz is None else index.tz_convert("UTC")
    if ends.has_duplicates or ((ends - ends[0]) % HOUR != pd.Timedelta(0)).any():
        raise InputError("The times are not whole hours apart. Total the record to hours first.")
    middles = ends.tz_convert(None) + (utc_offset_h - 0.5) * HOUR
    late_h = (middles[0] - middles[0].floor("h")) / HOUR - 0.5
    dates = pd.date_range(middles.min().floor("D"), middles.max().floor("D"), name="date")
    first_end = ends.min() - middles.min().hour * HOUR
    grid = pd.date_range(first_end, periods=24 * len(dates), freq="h")
    return hours.set_axis(ends).reindex(grid), dates, late_h


def _measured_beam(
    site: Site, hours: pd.DataFrame, ghi: FloatArray, sun: pd.DataFrame
) -> FloatArray:
    """Return the beam from the measured diffuse, or else as measured, or else as modelled.

    A value that failed a test of the validation counts as not measured.
    """
    parts = (
        without_failed_components(hours).reindex(columns=["dhi_wh_m2", "dni_wh_m2"]).astype(float)
    )
    parts = parts.where(parts >= 0)
    beam = (ghi - parts["dhi_wh_m2"]) / sun["cos_zenith"].where(sun["cos_zenith"] > 0)
    # Where both are measured, the lower one is the safe choice: a tracker that loses the sun
    # lowers the beam by either, and a dead diffuse sensor would raise it by one.
    dni = np.fmin(beam, parts["dni_wh_m2"]).to_numpy()
    if not (np.isnan(dni) & (ghi > 0)).any():
        return np.nan_to_num(dni)
    modelled, _ = solar.beam_and_diffuse(ghi, sun, solar.elevation_m(site))
    return np.where(np.isnan(dni), modelled, dni)


def _measured_air_c(
    hours: pd.DataFrame, dates: pd.DatetimeIndex, needed: np.ndarray
) -> FloatArray | None:
    """Return the record's temperature; a long gap takes the mean of its month and hour."""
    air = hours.reindex(columns=["temp_air_c"])["temp_air_c"].astype(float)
    air = air.where(air.between(*_AIR_LIMITS_C))
    if air.isna().all():
        return None
    cells = np.add.outer(24 * dates.month.to_numpy(), np.arange(24)).ravel()
    usual = air.groupby(cells).transform("mean").interpolate(limit=_LONGEST_AIR_GAP_H)
    air = air.fillna(usual)
    if air[needed].isna().any():
        warn("The record lacks the air temperature of whole months, so heat is not computed.")
        return None
    return air.fillna(0.0).to_numpy()
