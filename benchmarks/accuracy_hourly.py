"""Score the hourly methods and the weather files on measured hours; print Markdown tables.

    HELIOSYNTH_DATA=/path/to/records python benchmarks/accuracy_hourly.py [STATION...]

The records are read and health-checked with the default settings. The shipped models, daily and
hourly, are used without the scored station and those within 100 km of it.
"""

import sys
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
from hourly_records import SATELLITE, hourly_model_without, print_table, sources
from pvlib import iotools
from pvlib.location import Location
from pvlib.modelchain import ModelChain
from pvlib.pvsystem import PVSystem
from pvlib.temperature import TEMPERATURE_MODEL_PARAMETERS
from PySAM import Pvwattsv8
from scipy.stats import wasserstein_distance

from heliosynth._calendar import DAYS_IN_MONTH, Calendar
from heliosynth._errors import HeliosynthWarning, NotEnoughData
from heliosynth._process import track
from heliosynth._seeds import seeded_rng
from heliosynth._site import Site
from heliosynth.generators._hourly.days import MeasuredDays, whole_days
from heliosynth.generators._hourly.scores import (
    MEASURED,
    blind_hours,
    hourly_scores,
)
from heliosynth.generators._hourly.weather import PVLIB_NAMES, weather_year
from heliosynth.generators._methods import model_from_means
from heliosynth.generators._model import DailyModel
from heliosynth.output._weather_files import write_weather
from heliosynth.quality._grouping import HOUR, local_dates
from heliosynth.quality._validated import ValidatedRecord
from heliosynth.solar._decomposition import beam_and_diffuse
from heliosynth.solar._geometry import daily_h0_wh_m2
from heliosynth.solar._intervals import sun_over_intervals

SEED = 1
LEAST_DAYS_A_MONTH = 20
# Synthetic records are pooled, so that the luck of one does not count as the model's error.
REPEATS = 10
METHODS = ("tag", "quantile")
# For a record that has no temperature, as in the weather files.
PLACEHOLDER_AIR = {"temp_air_c": 20.0, "wind_speed_m_s": 1.0}
SCORES = {"ksi": "KSI", "ramp_ksi": "Ramps", "r1": "r1", "r1_within_day": "r1 within days"}


def hourly_errors(days: MeasuredDays, station: str) -> dict[str, float]:
    scores = hourly_scores(days, blind_hours(days, seeded_rng(SEED, station)))
    errors = (scores - scores.loc[MEASURED]).abs()
    return {
        f"{title}, {method}": errors.loc[method, score]
        for score, title in SCORES.items()
        for method in METHODS
    }


def orientation(site: Site) -> tuple[float, float]:
    """Return the tilt and the azimuth of an array that faces the equator."""
    return min(max(abs(site.latitude), 10.0), 40.0), 180.0 * (site.latitude > 0)


def pvlib_wh(site: Site, weather: pd.DataFrame) -> pd.Series:
    """Return the hourly AC energy of 1 kWp by pvlib's ModelChain."""
    system = PVSystem(
        *(None, *orientation(site)),
        module_parameters={"pdc0": 1000, "gamma_pdc": -0.004},
        inverter_parameters={"pdc0": 1000},
        temperature_model_parameters=TEMPERATURE_MODEL_PARAMETERS["sapm"]["open_rack_glass_glass"],
    )
    location = Location(site.latitude, site.longitude, altitude=site.elevation_m)
    chain = ModelChain.with_pvwatts(system, location, solar_position_method="ephemeris")
    return chain.run_model(weather).results.ac.fillna(0)


def pvwatts_wh(site: Site, **resource: Any) -> np.ndarray:
    """Return the hourly AC energy of 1 kWp by SAM's PVWatts, from a file or from data."""
    model = Pvwattsv8.default("PVWattsNone")
    model.SolarResource.assign(resource)
    tilt, azimuth = orientation(site)
    design = {"system_capacity": 1, "array_type": 0, "tilt": tilt, "azimuth": azimuth}
    model.SystemDesign.assign(design)
    model.execute()
    return np.array(model.Outputs.ac)


def measured_weather(record: ValidatedRecord, days: MeasuredDays) -> pd.DataFrame:
    """Return pvlib's frame for the whole days that also have temperature and wind.

    Beam and diffuse are DIRINT's; ``measured_dni`` and ``measured_dhi`` follow the record's beam.
    """
    site = record.site
    local_ends = days.dates.repeat(24) + np.tile(np.arange(1, 25), len(days.dates)) * HOUR
    ends = (local_ends - site.utc_offset_h * HOUR).tz_localize("UTC")
    ghi = days.ghi_wh_m2.ravel()
    sun = sun_over_intervals(site, ends, HOUR)
    dni, dhi = beam_and_diffuse(ghi, sun, days.sun.elevation_m)
    lacking = {name: value for name, value in PLACEHOLDER_AIR.items() if name not in record.frame}
    air = record.frame.reindex(ends, columns=list(PLACEHOLDER_AIR)).fillna(lacking)
    frame = air.rename(columns=PVLIB_NAMES).assign(ghi=ghi, dni=dni, dhi=dhi)
    dates = local_dates(site, ends)
    keep = frame.notna().all(axis=1).groupby(dates).transform("all")
    keep &= (dates.month != 2) | (dates.day != 29)
    if "dni_wh_m2" in record.frame:
        cos_zenith = sun["cos_zenith"].to_numpy()
        beam = record.frame["dni_wh_m2"].reindex(ends).fillna(frame["dni"]).clip(lower=0)
        frame = frame.assign(measured_dni=beam, measured_dhi=(ghi - beam * cos_zenith).clip(0))
    return frame.set_axis((ends - HOUR / 2).tz_convert(f"Etc/GMT{-site.utc_offset_h:+d}"))[
        keep.array
    ]


def measured_pvwatts_wh(site: Site, weather: pd.DataFrame) -> Iterator[pd.Series]:
    """Run PVWatts on each year, with the days that are lacking left dark and then dropped."""
    for year, hours in weather.groupby(weather.index.year):
        times = pd.date_range(f"{year}-01-01 00:30", f"{year + 1}", freq="h", tz=weather.index.tz)
        times = times[(times.month != 2) | (times.day != 29)]
        whole = hours.reindex(times, fill_value=0.0)
        names = {"gh": "ghi", "dn": "dni", "df": "dhi", "tdry": "temp_air", "wspd": "wind_speed"}
        data = {
            **{"lat": site.latitude, "lon": site.longitude, "elev": site.elevation_m or 0},
            "tz": site.utc_offset_h,
            **{k: getattr(times, k).tolist() for k in ("year", "month", "day", "hour", "minute")},
            **{key: whole[name].tolist() for key, name in names.items()},
        }
        yield pd.Series(pvwatts_wh(site, solar_resource_data=data), times)[hours.index]


def yearly_wh(hourly_wh: pd.Series) -> float:
    """Return a mean year's energy from whole days, which need not be spread evenly."""
    return float(hourly_wh.groupby(hourly_wh.index.month).mean() @ DAYS_IN_MONTH * 24)


def blind_model(site: Site, daily_ghi_wh_m2: pd.Series) -> DailyModel | None:
    """Return the default daily model for the twelve mean Kt of days that cover every month."""
    dates = daily_ghi_wh_m2.index
    kt = (daily_ghi_wh_m2 / daily_h0_wh_m2(site.latitude, dates.day_of_year)).groupby(dates.month)
    if len(kt) < 12 or kt.size().min() < LEAST_DAYS_A_MONTH:
        return None
    return model_from_means(site, kt.mean(), blind=True)


def ksi_from_means(days: MeasuredDays, station: str) -> dict[str, float]:
    """Return the KSI of hours whose days are synthetic too, on the dates of the measured ones."""
    model = blind_model(days.site, pd.Series(days.ghi_wh_m2.sum(axis=1), days.dates))
    if model is None:
        return {}
    first, rng = days.dates[0].year, seeded_rng(SEED, station, "means")
    calendar = Calendar(days.dates[-1].year - first + 1, first, leap_days=True)
    rows = (days.dates - pd.Timestamp(first, 1, 1)).days
    runs = []
    for _ in range(REPEATS):
        ghi = model.sample_kt(calendar, rng)[rows, None] * days.sun.h0_wh_m2
        runs.append(blind_hours(replace(days, ghi_wh_m2=ghi), rng))
    measured = np.tile(days.kt[days.daylight], REPEATS)
    pooled = {name: np.concatenate([run[name][days.daylight] for run in runs]) for name in METHODS}
    return {
        f"KSI from means, {name}": wasserstein_distance(measured, kt) for name, kt in pooled.items()
    }


def yield_errors_pct(
    record: ValidatedRecord, days: MeasuredDays, scratch: Path
) -> dict[str, float]:
    """Compare the yield of files made from twelve means of Kt with that of the measured hours."""
    site, measured = record.site, measured_weather(record, days)
    model = blind_model(site, measured["ghi"].groupby(measured.index.normalize()).sum())
    if model is None:
        return {}
    with hourly_model_without(site):
        weather = weather_year(model, SEED, record=record)
    epw, sam = scratch / "year.epw", scratch / "year.csv"
    write_weather(weather, epw)
    write_weather(weather, sam)
    from_epw = iotools.read_epw(epw)[0].shift(freq=HOUR / 2)[
        ["ghi", "dni", "dhi", "temp_air", "wind_speed"]
    ]
    by_pvlib = yearly_wh(pvlib_wh(site, measured))
    by_sam = yearly_wh(pd.concat(measured_pvwatts_wh(site, measured)))
    ratios = {
        "GHI": weather.hours["ghi_wh_m2"].sum() / yearly_wh(measured["ghi"]),
        "pvlib, frame": pvlib_wh(site, weather.for_pvlib()).sum() / by_pvlib,
        "pvlib, EPW": pvlib_wh(site, from_epw).sum() / by_pvlib,
        "PVWatts, EPW": pvwatts_wh(site, solar_resource_file=str(epw)).sum() / by_sam,
        "PVWatts, SAM CSV": pvwatts_wh(site, solar_resource_file=str(sam)).sum() / by_sam,
    }
    if "measured_dni" in measured:
        own = measured.assign(dni=measured["measured_dni"], dhi=measured["measured_dhi"])
        ratios["pvlib, measured beam"] = (
            ratios["pvlib, frame"] * by_pvlib / yearly_wh(pvlib_wh(site, own))
        )
    return {name: 100 * (ratio - 1) for name, ratio in ratios.items()}


def with_groups(rows: dict[str, dict[str, float]], groups: dict[str, str]) -> pd.DataFrame:
    """Return a row a station, and then the mean and the largest error of each group."""
    table = pd.DataFrame({station: row for station, row in rows.items() if row}).T
    for group, errors in table.abs().groupby(groups, sort=False):
        if len(errors) > 1:
            table.loc[f"{group}, mean absolute of {len(errors)}"] = errors.mean()
            table.loc[f"{group}, largest absolute"] = errors.max()
    return table


def main() -> None:
    warnings.simplefilter("ignore", HeliosynthWarning)
    known = sources()
    # A satellite's instants are not means over an hour, which the methods imitate.
    wanted = sys.argv[1:] or [name for name, source in known.items() if source.group != SATELLITE]
    hourly, yields = {}, {}
    with TemporaryDirectory() as scratch:
        for station in track(wanted, "Scoring", len(wanted)):
            record = known[station].validated()
            try:
                days = whole_days(record)
            except NotEnoughData as error:
                print(f"{station} is left out. {error}", file=sys.stderr)
                continue
            hourly[station] = hourly_errors(days, station) | ksi_from_means(days, station)
            yields[station] = yield_errors_pct(record, days, Path(scratch))
    groups = {station: source.group for station, source in known.items()}
    print_table("Errors of hourly Kt", with_groups(hourly, groups), ".3f")
    title = "Yearly yield of the weather files against measured hours (%)"
    print_table(title, with_groups(yields, groups), ".1f")


if __name__ == "__main__":
    main()
