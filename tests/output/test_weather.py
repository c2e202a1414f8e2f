import re
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest
from pvlib import iotools
from pvlib.location import Location
from pvlib.modelchain import ModelChain
from pvlib.pvsystem import Array, FixedMount, PVSystem
from station_files import SITE, daily_weather, hourly_weather

from heliosynth._errors import HeliosynthWarning, InputError
from heliosynth._record import Record
from heliosynth._report.stages.hourly import against_measured, synthetic_year
from heliosynth._site import Site
from heliosynth.generators import score_hourly_methods
from heliosynth.generators._hourly.days import whole_days
from heliosynth.generators._methods import model_from_means, model_from_record
from heliosynth.output import StageTables, weather_year, write_table, write_weather
from heliosynth.quality._totals import daily_totals
from heliosynth.quality._validate import validate_record
from heliosynth.readers._read import read_record
from heliosynth.readers._settings import ReadOptions
from heliosynth.solar._decomposition import beam_and_diffuse
from heliosynth.solar._geometry import monthly_h0_wh_m2
from heliosynth.solar._intervals import sun_over_intervals

HOUR = pd.Timedelta(hours=1)
TEMPERATURES = [24, 24, 22, 19, 16, 13, 12, 14, 16, 18, 21, 23]
AIR = {"temp_air_c": TEMPERATURES, "wind_speed_m_s": 3}
SHARED = ["ghi", "dni", "dhi", "temp_air", "wind_speed", "relative_humidity"]
EPW_SKY = ["total_sky_cover", "opaque_sky_cover", "ghi_infrared"]


@pytest.fixture(scope="module")
def model():
    return model_from_means(SITE, [0.5] * 12)


@pytest.fixture(scope="module")
def weather(model):
    return weather_year(model, 1, **AIR)


@pytest.fixture(scope="module")
def record():
    return validate_record(Record(SITE, hourly_weather(days=730), "hourly"))


def written(weather, path):
    write_weather(weather, path)
    return path


def pvlib_wh(site, frame):
    array = Array(
        FixedMount(25, 180 * (site.latitude > 0)),
        module_parameters={"pdc0": 1000, "gamma_pdc": -0.004},
        temperature_model_parameters={"a": -3.56, "b": -0.075, "deltaT": 3},
    )
    system = PVSystem([array], inverter_parameters={"pdc0": 1000})
    chain = ModelChain.with_pvwatts(system, Location(site.latitude, site.longitude))
    return chain.run_model(frame).results.ac.fillna(0).to_numpy()


def pvwatts_wh(site, path):
    pvwatts = pytest.importorskip("PySAM.Pvwattsv8", reason="nrel-pysam has no wheel for 3.14")
    system = pvwatts.default("PVWattsNone")
    system.SolarResource.solar_resource_file = str(path)
    system.SystemDesign.assign(
        {"system_capacity": 1, "array_type": 0, "tilt": 25, "azimuth": 180 * (site.latitude > 0)}
    )
    system.execute()
    return np.array(system.Outputs.ac)


def test_pvlib_reads_the_epw_back(weather, tmp_path):
    path = written(weather, tmp_path / "year.epw")
    data, header = iotools.read_epw(path)
    assert [header[key] for key in ("latitude", "longitude", "TZ", "altitude")] == [
        -27.5,
        -51,
        -3,
        800,
    ]
    assert {line.count(",") for line in path.read_text().splitlines()[8:]} == {34}
    frame = weather.for_pvlib()
    # pvlib labels an EPW's hours by their start.
    assert (data.index + HOUR / 2 == frame.index).all()
    np.testing.assert_allclose(data[SHARED], frame[SHARED], atol=0.5)
    assert (data["temp_dew"] < data["temp_air"]).all()
    assert data["atmospheric_pressure"].iloc[0] == pytest.approx(92076, abs=10)  # ISA at 800 m


def test_pvlib_reads_the_sam_csv_back(weather, tmp_path):
    data, header = iotools.read_nsrdb_psm4(written(weather, tmp_path / "year.csv"))
    assert (header["latitude"], header["longitude"]) == (-27.5, -51)
    assert (data.index == weather.for_pvlib().index).all()
    np.testing.assert_allclose(data[SHARED], weather.for_pvlib()[SHARED], atol=0.5)


def test_the_parquet_file_is_the_frame_for_pvlib(weather, tmp_path):
    frame = pd.read_parquet(written(weather, tmp_path / "year.parquet"))
    assert (frame.index == weather.for_pvlib().index).all()
    np.testing.assert_array_equal(frame[SHARED], weather.for_pvlib())
    assert frame.attrs["origins"]["relative_humidity"] == "placeholder 50 %"
    assert (frame.attrs["format_version"], frame.attrs["seed"]) == (1, 1)


@pytest.mark.parametrize("name", ["year.epw", "year.csv"])
def test_files_say_what_is_synthetic_and_what_is_a_placeholder(model, tmp_path, name):
    with pytest.warns(HeliosynthWarning, match="placeholder wind speed of 1 m/s"):
        weather = weather_year(model, temp_air_c=15)
    text = written(weather, tmp_path / name).read_text()
    kinds = dict(re.findall(r"(\w+): (synthetic|modelled|placeholder)", text))
    assert kinds == {
        **dict.fromkeys(["ghi", "dni", "dhi"], "synthetic"),
        "temp_air": "modelled",
        **dict.fromkeys(EPW_SKY if name == "year.epw" else [], "modelled"),
        **dict.fromkeys(["wind_speed", "relative_humidity", "pressure"], "placeholder"),
    }


@pytest.mark.filterwarnings("ignore:This site is outside")
@pytest.mark.parametrize(
    ("site", "offset_h"),
    [
        (Site(-27.5, -51.0, 800, '=São "João", <A&B>\nSul'), None),
        (Site(28.6, 77.2, 216), 5.5),
        (Site(78.2, 15.6, 10), 1),
    ],
)
def test_pvwatts_and_pvlib_agree_hour_by_hour_on_every_export(site, offset_h, tmp_path):
    weather = weather_year(model_from_means(site, [0.5] * 12), utc_offset_h=offset_h, **AIR)
    assert np.isfinite(weather.hours).all(axis=None)
    by_pvlib = pvlib_wh(site, weather.for_pvlib())
    from_epw, from_csv = (
        pvwatts_wh(site, written(weather, tmp_path / name)) for name in ("a.epw", "a.csv")
    )
    assert from_epw.sum() == pytest.approx(from_csv.sum(), rel=1e-3)
    # The two have other losses. An hour's shift would bring the correlation under 0.95.
    assert from_epw.sum() == pytest.approx(by_pvlib.sum(), rel=0.08)
    assert np.corrcoef(from_epw, by_pvlib)[0, 1] > 0.99


def test_a_name_stays_one_cell_of_text(weather, tmp_path):
    named = replace(weather, site=replace(SITE, name="=1+1, São\nJoão"))
    assert iotools.read_epw(written(named, tmp_path / "a.epw"))[1]["city"] == "'=1+1 São João"


@pytest.mark.parametrize("seed", range(3))
def test_the_typical_year_has_the_long_term_monthly_means(model, seed):
    hours = weather_year(model, seed, **AIR).hours
    daily_means = 24 * hours.groupby("month")["ghi_wh_m2"].mean()
    np.testing.assert_allclose(daily_means, 0.5 * monthly_h0_wh_m2(SITE.latitude), rtol=0.025)


def test_given_means_are_kept_and_afternoons_are_warmest(weather):
    hours = weather.hours
    np.testing.assert_allclose(hours.groupby("month")["temp_air_c"].mean(), TEMPERATURES)
    np.testing.assert_allclose(hours["wind_speed_m_s"], 3)
    assert hours.groupby("hour")["temp_air_c"].mean().idxmax() == 14


def test_a_legal_time_zone_moves_sun_and_air_together(model, weather):
    def mean_day(year):
        return year.hours.groupby("hour")[["h0_wh_m2", "temp_air_c"]].mean().to_numpy()

    later = weather_year(model, 1, utc_offset_h=-2, **AIR)
    np.testing.assert_allclose(mean_day(later), np.roll(mean_day(weather), 1, axis=0), atol=0.01)


def test_air_follows_an_hourly_record_and_the_days_clearness(model, record):
    # The record's 15:00 has 18 + 9 Kt degrees, and its humidity falls with Kt.
    hours = weather_year(model, record=record).hours
    kt = hours["ghi_wh_m2"].to_numpy().reshape(-1, 24).sum(axis=1)
    kt /= hours["h0_wh_m2"].to_numpy().reshape(-1, 24).sum(axis=1)
    afternoon = hours[hours["hour"] == 15]
    assert np.abs(afternoon["temp_air_c"] - (18 + 9 * kt)).mean() < 0.5
    assert np.corrcoef(afternoon["humidity_pct"], kt)[0, 1] < -0.9
    assert hours["wind_speed_m_s"].mean() == pytest.approx(3 * 0.8862, rel=0.02)


def test_given_means_go_before_the_record(model, record):
    weather = weather_year(model, record=record, temp_air_c=-5)
    assert weather.hours["temp_air_c"].mean() == pytest.approx(-5)
    assert "recorded hours" in weather.origins["wind_speed_m_s"]


def test_a_daily_record_gives_temperature_from_its_extremes(model):
    frame = daily_weather().assign(temp_min_c=4.0, temp_max_c=12.0, wind_speed_m_s=2.0)
    frame.loc["2015-03", "wind_speed_m_s"] = np.nan
    frame.loc["2015-05-05", "temp_max_c"] = 999.0
    with pytest.warns(HeliosynthWarning, match="placeholder wind speed"):
        hours = weather_year(model, record=validate_record(Record(SITE, frame, "daily"))).hours
    np.testing.assert_allclose(hours.groupby("month")["temp_air_c"].mean(), 8.0)


def test_a_monthly_record_gives_its_means(model):
    months = daily_weather().resample("MS").mean().assign(**AIR)
    weather = weather_year(model, record=validate_record(Record(SITE, months, "monthly")))
    np.testing.assert_allclose(weather.hours.groupby("month")["temp_air_c"].mean(), TEMPERATURES)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"temp_air_c": 290}, "290 is impossible. Give it in C"),
        ({"temp_air_c": [10, 11]}, "twelve monthly means of temperature"),
        ({"wind_speed_m_s": np.nan}, "wind speed of nan"),
        ({"utc_offset_h": 5.3}, "No time zone"),
        ({"utc_offset_h": np.nan}, "No time zone"),
    ],
)
def test_impossible_options_are_refused(model, options, message):
    with pytest.raises(InputError, match=message):
        weather_year(model, **AIR | options)


def test_a_time_zone_with_the_wrong_sign_is_questioned(model):
    with pytest.warns(HeliosynthWarning, match="west is negative"):
        weather_year(model, utc_offset_h=3, **AIR)


def test_figures_label_their_axes(weather, record, tmp_path):
    frames = {"hours": weather.hours} | score_hourly_methods(record, np.random.default_rng(0))
    for name, frame in frames.items():
        write_table(frame, tmp_path / f"{name}.parquet", None, None, {"site": asdict(SITE)})
    tables = StageTables(tmp_path.glob("*.parquet"))
    figures = synthetic_year(tables), against_measured(tables)
    assert all(axes.get_ylabel() for figure in figures for axes in figure.axes)


def test_the_scores_tables_agree_with_each_other(record):
    tables = score_hourly_methods(record, np.random.default_rng(0))
    lag_1 = tables["correlogram"].query("lag_h == 1").set_index("method")["r"]
    assert lag_1.to_dict() == tables["scores"]["r1"].to_dict()
    # Every hourly Kt lies from 0 to 1, so the mean density over that range is 1.
    densities = tables["densities"].query("quantity == 'kt'").groupby("method")["density"]
    assert densities.mean().to_numpy() == pytest.approx(1)


def test_yield_is_within_two_per_cent_of_that_of_measured_hours(real_data, tmp_path):
    paths = [real_data / "inmet" / f"{year}.zip" for year in (2013, 2014, 2015)]
    record = validate_record(read_record(paths, ReadOptions(inmet_code="A001")))
    site = record.site
    synthetic = weather_year(model_from_record(site, daily_totals(record)), record=record)

    def yields_wh(weather):
        path = written(weather, tmp_path / "year.epw")
        return np.array([pvlib_wh(site, weather.for_pvlib()), pvwatts_wh(site, path)])

    days, measured_years, known_hours = whole_days(record), [], []
    ends = synthetic.hours.index
    sun = sun_over_intervals(site, ends, HOUR)
    for year in (2013, 2014, 2015):
        rows = pd.DataFrame(days.ghi_wh_m2, days.dates).reindex(
            pd.date_range(f"{year}", periods=365)
        )
        ghi = rows.fillna(0).to_numpy().ravel()
        dni, dhi = beam_and_diffuse(ghi, sun, site.elevation_m)
        air = record.frame[list(AIR)].ffill().bfill()
        air = air.reindex(ends - pd.DateOffset(years=2022 - year), method="nearest").set_axis(ends)
        hours = synthetic.hours.assign(ghi_wh_m2=ghi, dni_wh_m2=dni, dhi_wh_m2=dhi, **air)
        measured_years.append(yields_wh(replace(synthetic, hours=hours)).sum(axis=1))
        known_hours.append(rows.notna().sum(axis=None))
    measured = np.sum(measured_years, axis=0) * 8760 / sum(known_hours)
    np.testing.assert_allclose(yields_wh(synthetic).sum(axis=1), measured, rtol=0.02)
