"""The hourly balance against pvlib, SAM and HOMER, and the daily balance against the hourly one.

    HELIOSYNTH_DATA=/path/to/records python benchmarks/accuracy_balance.py

It reads ``hourly/`` and ``peers/``. The tests call its functions too.
"""

import os
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from pvlib import location, modelchain, pvsystem

from heliosynth import Site
from heliosynth._record import HOUR
from heliosynth.generators import DailyModel, model_from_means, series_pieces
from heliosynth.sizing import LOAD_PROFILES, DailyBalance, HourlyBalance, SizingSettings
from heliosynth.solar import daily_h0_wh_m2, elevation_m

LOSSLESS: dict[str, Any] = {"array_efficiency": 1, "battery_efficiency": 1}
_CRITERIA: tuple[Literal["energy", "days"], ...] = ("energy", "days")
_BATTERY_DAYS = (1, 1.5, 2, 3, 8)
# HOMER's battery holds 288 Wh. The other two are inferred from its hours.
_HOMER_BATTERY_WH, _HOMER_ROUND_TRIP, _HOMER_INVERTER = 288.0, 0.8, 0.9


def model_chain_wh_per_wp(
    site: Site, hours: pd.DataFrame, tilt_deg: float, azimuth_deg: float
) -> np.ndarray:
    """Return the DC output by pvlib's ModelChain, with the sun at the middle of each hour."""
    system = pvsystem.PVSystem(
        surface_tilt=tilt_deg,
        surface_azimuth=azimuth_deg,
        albedo=0.2,
        module_parameters={"pdc0": 1.0, "gamma_pdc": -0.0037},
        inverter_parameters={"pdc0": 1.0},
        temperature_model_parameters={"u_c": 29.0, "u_v": 0.0},
    )
    place = location.Location(site.latitude, site.longitude, altitude=elevation_m(site))
    chain = modelchain.ModelChain(
        system,
        place,
        aoi_model="no_loss",
        spectral_model="no_loss",
        transposition_model="haydavies",
    )
    names = {"ghi_wh_m2": "ghi", "dni_wh_m2": "dni", "dhi_wh_m2": "dhi", "temp_air_c": "temp_air"}
    weather = hours[list(names)].rename(columns=names).astype(float)
    chain.run_model(weather.set_axis(hours.index - HOUR / 2))
    return chain.results.dc.fillna(0).to_numpy()


def pvwatts(site: Site, year: pd.DataFrame, tilt_deg: float, azimuth_deg: float) -> Any:
    """Return SAM's PVWatts for 1 kWp without system losses, under 8,760 hours of a local year."""
    from PySAM import Pvwattsv8

    middles = (year.index - HOUR / 2).tz_convert(None) + site.utc_offset_h * HOUR
    wind = year.reindex(columns=["wind_speed_m_s"])["wind_speed_m_s"].fillna(2.0)
    columns = {"dn": year["dni_wh_m2"], "df": year["dhi_wh_m2"], "tdry": year["temp_air_c"]}
    columns |= {part: getattr(middles, part) for part in ("year", "month", "day", "hour", "minute")}
    model = Pvwattsv8.default("PVWattsBatteryResidential")
    model.SolarResource.solar_resource_data = {
        "lat": site.latitude,
        "lon": site.longitude,
        "tz": site.utc_offset_h,
        "elev": elevation_m(site),
        "wspd": wind.tolist(),
    } | {name: np.asarray(values, dtype=float).tolist() for name, values in columns.items()}
    model.SolarResource.assign({"albedo": [0.2] * 12, "use_wf_albedo": 0})
    # One free-standing row, which nothing shades.
    design = {"system_capacity": 1, "array_type": 0, "gcr": 0.01, "losses": 0, "module_type": 0}
    model.SystemDesign.assign(design | {"tilt": tilt_deg, "azimuth": azimuth_deg})
    return model


def pvwatts_wh_per_wp(
    site: Site, year: pd.DataFrame, tilt_deg: float, azimuth_deg: float
) -> np.ndarray:
    model = pvwatts(site, year, tilt_deg, azimuth_deg)
    model.execute()
    return np.array(model.Outputs.dc) / 1000


def records(data: Path) -> Iterator[tuple[str, str, Site, pd.DataFrame]]:
    for row in pd.read_csv(data / "hourly/stations.tsv", sep="\t").itertuples():
        hours = pd.read_parquet(data / f"hourly/{row.station}.parquet").set_index("time")
        yield row.station, row.provider, Site(row.latitude, row.longitude), hours


def fullest_year(site: Site, hours: pd.DataFrame) -> pd.DataFrame:
    """Return the 365 local days of the year with most whole hours. A gap is dark and at 15 °C."""
    needed = ["ghi_wh_m2", "dni_wh_m2", "dhi_wh_m2"]
    middles = hours.index + (site.utc_offset_h - 0.5) * HOUR
    year = hours[needed].notna().all(axis=1).groupby(middles.year).sum().idxmax()
    local = pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h", tz="UTC")
    local = local[(local.month != 2) | (local.day != 29)] + middles[0].minute * HOUR / 60
    rows = hours.reindex(local - (site.utc_offset_h - 0.5) * HOUR)
    light = rows[needed].clip(lower=0).where(rows[needed].notna().all(axis=1), 0.0)
    air = rows.reindex(columns=["temp_air_c"])["temp_air_c"].fillna(15.0)
    return rows.assign(**light, temp_air_c=air)


def output_errors(data: Path) -> pd.DataFrame:
    """Compare a year's DC output on measured hours, in per cent of the other program's."""
    rows = []
    for name, _, site, hours in records(data):
        # Cuenca's diffuse sensor is doubtful.
        if not {"dni_wh_m2", "dhi_wh_m2"} <= set(hours) or name == "cuenca":
            continue
        year = fullest_year(site, hours)
        for facing, azimuth in {
            "equator": 180 * (site.latitude > 0),
            "east": 90,
            "west": 270,
        }.items():
            system = SizingSettings(tilt_deg=35, azimuth_deg=azimuth, **LOSSLESS)
            ours = HourlyBalance.of_hours(site, year, system).supply.ravel()
            for peer, run in {"pvlib": model_chain_wh_per_wp, "SAM": pvwatts_wh_per_wp}.items():
                theirs = run(site, year, 35, azimuth)
                lit = theirs > 0
                errors = (
                    ours.sum() / theirs.sum() - 1,
                    (ours - theirs)[lit].std() / theirs[lit].mean(),
                )
                rows.append((peer, facing, name, *(100 * error for error in errors)))
    return pd.DataFrame(rows, columns=["peer", "facing", "place", "year_pct", "hourly_sd_pct"])


def table_errors_pct(model: DailyModel, system: SizingSettings) -> tuple[float, float]:
    """Compare the table of Kt with the same hours run through pvlib in full: output and array."""
    by_table = HourlyBalance.of_model(model, system, np.random.default_rng(0))
    pieces = series_pieces(model, system.years, np.random.default_rng(0), hourly=True)
    ends = pd.date_range("2022-01-01 01:00", periods=8760, freq="h", tz="UTC")
    ends -= model.site.utc_offset_h * HOUR
    years = [
        HourlyBalance.of_hours(model.site, pd.DataFrame({"ghi_wh_m2": ghi}, ends), system).supply
        for ghi in np.concatenate([piece["ghi_wh_m2"] for piece in pieces]).reshape(-1, 8760)
    ]
    in_full = HourlyBalance.of_years(years, system)
    arrays = [float(balance.smallest_arrays(3, 0.01)) for balance in (by_table, in_full)]
    return 100 * (by_table.mean_supply / in_full.mean_supply - 1), 100 * (arrays[0] / arrays[1] - 1)


def homer_replay(data: Path) -> pd.DataFrame:
    """Run HOMER's own hours of PV and load through the battery; shares of the load in per cent."""
    keys = ["circuit", "max_shortage_pct"]
    designs = pd.read_csv(data / "peers/homer_uganda_designs.csv").set_index(keys)
    rows = []
    for key, hours in pd.read_parquet(data / "peers/homer_uganda_hourly.parquet").groupby(keys):
        design, load_w = designs.loc[key], 1000 * hours["load_kw"].to_numpy(dtype=float)
        system = SizingSettings(
            load_wh=load_w.sum() / load_w.reshape(-1, 24).any(axis=1).sum(),
            load_profile=tuple(load_w),
            depth_of_discharge=1 - design["min_soc_pct"] / 100,
            battery_efficiency=_HOMER_ROUND_TRIP,
            inverter_efficiency=_HOMER_INVERTER,
            max_inverter_w=1000 * design["converter_kw"],
        )
        balance = HourlyBalance.of_years(hours["pv_kw"] / design["pv_kw"] * _HOMER_INVERTER, system)
        # HOMER takes half of the round trip's loss on the way out, so less can be drawn.
        battery_wh = design["batteries"] * _HOMER_BATTERY_WH * _HOMER_ROUND_TRIP**0.5
        unserved_wh = balance.daily_flows(1000 * design["pv_kw"], battery_wh)["not_served_wh"].sum()
        rows.append((100 * design["unmet_fraction"], 100 * unserved_wh / load_w.sum()))
    return pd.DataFrame(rows, columns=["homer_pct", "ours_pct"])


def daily_errors(data: Path) -> pd.DataFrame:
    """Return the daily balance's array over the hourly one's, less 1, on NSRDB's hours.

    ``error_pct`` is with the same energy on the array each day. ``from_kt_pct`` is with the daily
    balance's own transposition, from each day's Kt.
    """
    rows = []
    for name, provider, site, hours in records(data):
        if "NSRDB" not in provider:
            continue
        offset_h = 5.5 if "SUNY" in provider else site.utc_offset_h  # those are in India
        days = hours["ghi_wh_m2"].groupby((hours.index + (offset_h - 0.5) * HOUR).floor("D"))
        totals = days.sum()[days.count() == 24]
        kt = totals / daily_h0_wh_m2(site.latitude, totals.index.day_of_year)
        heat = HourlyBalance.of_hours(site, hours, SizingSettings(utc_offset_h=offset_h)).heat_loss
        for criterion, profile in product(_CRITERIA, LOAD_PROFILES):
            system = SizingSettings(
                criterion=criterion, load_profile=profile, utc_offset_h=offset_h, **LOSSLESS
            )
            hourly = HourlyBalance.of_hours(site, hours.drop(columns="temp_air_c"), system)
            summed = DailyBalance(hourly.supply.sum(1), hourly.load.sum(1), hourly.month, system)
            from_kt = DailyBalance.of_days(site.latitude, kt, kt.index.day_of_year, system)
            truth, *arrays = (
                balance.smallest_arrays(_BATTERY_DAYS, 0.01)
                for balance in (hourly, summed, from_kt)
            )
            errors = np.where(np.isinf(truth), np.nan, 100 * (arrays / truth - 1))
            cells = zip(_BATTERY_DAYS, *errors, strict=True)
            rows += [(name, criterion, profile, *cell, 100 * heat) for cell in cells]
    names = [
        "place",
        "criterion",
        "profile",
        "battery_days",
        "error_pct",
        "from_kt_pct",
        "heat_pct",
    ]
    return pd.DataFrame(rows, columns=names)


def main() -> None:
    data = Path(os.environ["HELIOSYNTH_DATA"])
    pd.set_option("display.float_format", "{:.1f}".format, "display.width", 120)
    output = output_errors(data).groupby(["peer", "facing"])
    print(output.agg({"year_pct": ["count", "mean", "min", "max"], "hourly_sd_pct": "mean"}), "\n")
    for site, kt in [(Site(52, 5), 0.38), (Site(-30, -51), 0.5), (Site(26, 73), 0.65)]:
        model = model_from_means(site, [kt] * 12)
        for azimuth in (None, 90, 270):
            system = SizingSettings(
                years=20, load_profile="evening", azimuth_deg=azimuth, temp_air_c=20
            )
            errors = "output {:+.1f} %, array {:+.1f} %".format(*table_errors_pct(model, system))
            print(f"Table of Kt at {site.latitude}°, azimuth {azimuth}: {errors}")
    homer = homer_replay(data)
    apart = homer["ours_pct"] - homer["homer_pct"]
    print(
        f"\nHOMER, {len(homer)} designs with up to {homer['homer_pct'].max():.1f} % unmet: "
        f"{apart.abs().mean():.2f} points apart, bias {apart.mean():+.2f}, "
        f"at most {apart.abs().max():.2f}\n"
    )
    daily = daily_errors(data)
    cells = daily.groupby(["criterion", "battery_days", "profile"])
    for column in ("error_pct", "from_kt_pct"):
        print(column, cells[column].mean().unstack(), "", sep="\n")
    print(daily.query("battery_days == 8").groupby("place")[["from_kt_pct", "heat_pct"]].mean())


if __name__ == "__main__":
    main()
