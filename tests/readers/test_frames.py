"""A DataFrame gives the record that its file gives."""

import zipfile
from pathlib import Path

import download_files  # noqa: F401 (registers its layouts)
import numpy as np
import pandas as pd
import pvlib
import pytest
from provider_files import HOUR, LAYOUTS, PLACE
from pvlib import iotools
from pvlib.location import Location
from station_files import daily_weather, hourly_weather

from heliosynth import HeliosynthWarning, InputError
from heliosynth.output import read_table, write_table
from heliosynth.readers import ReadOptions, read_record, record_from_frame

pytestmark = pytest.mark.filterwarnings("ignore::heliosynth.HeliosynthWarning")
PVLIB_DATA = Path(pvlib.__file__).parent / "data"
UNMAPPED = {"map_variables": False}


def assert_same(record, expected):
    pd.testing.assert_frame_equal(record.frame, expected.frame, check_freq=False)
    assert record.site.distance_km(expected.site) < 0.001
    assert record.site.elevation_m == expected.site.elevation_m
    assert (record.typical_year, record.satellite) == (expected.typical_year, expected.satellite)


def assert_same_ghi(record, weather):
    expected = weather["ghi_wh_m2"]
    np.testing.assert_allclose(record.frame["ghi_wh_m2"], expected, atol=1e-6)
    assert (record.frame.index == expected.index).all()


@pytest.fixture(scope="module")
def greensboro():
    path = PVLIB_DATA / "723170TYA.CSV"
    # Its February is of a leap year, whose last hour pvlib puts a day late in the index.
    return *iotools.read_tmy3(path, coerce_year=1990), read_record(path)


@pytest.fixture(scope="module")
def hours():
    return hourly_weather("2020-03-01 06:00", 40, PLACE)


@pytest.mark.parametrize(
    ("reader", "name", "options"),
    [
        ("read_tmy3", "703165TY.csv", {}),
        ("read_tmy3", "723170TYA.CSV", UNMAPPED | {"coerce_year": 2020}),
        ("read_tmy2", "12839.tm2", {}),
    ],
)
def test_pvlibs_own_files(reader, name, options):
    pair = getattr(iotools, reader)(PVLIB_DATA / name, **options)
    record = record_from_frame(pair)
    assert_same(record, read_record(PVLIB_DATA / name))
    assert reader in record.reading_in_words()[0]


@pytest.mark.parametrize(
    ("reader", "name", "options"),
    [
        ("read_epw", "epw/NLD_Amsterdam062400_IWEC.epw", {}),
        ("read_bsrn", "bsrn_archive/bsrn-pay0616.dat.gz", {}),
        ("read_surfrad", "surfrad/surfrad-slv16001.dat", {}),
        ("read_surfrad", "surfrad/surfrad-slv16001.dat", UNMAPPED),
        ("read_nsrdb_psm4", "nsrdb_psm/test_read_psm4.csv", {}),
        ("read_nsrdb_psm4", "nsrdb_psm/test_read_psm4.csv", UNMAPPED),
        ("read_pvgis_tmy", "pvgis_tmy/tmy_45.000_8.000_2005_2023.csv", {}),
        ("read_pvgis_tmy", "pvgis_tmy/tmy_45.000_8.000_2005_2023.csv", UNMAPPED),
    ],
)
def test_providers_real_files(reader, name, options, real_data, tmp_path):
    with zipfile.ZipFile(real_data / "formats.zip") as archive:
        path = archive.extract(name, tmp_path)
    assert_same(record_from_frame(*getattr(iotools, reader)(path, **options)), read_record(path))


def written(tmp_path, text):
    path = tmp_path / "file.csv"
    path.write_text(text, "utf-8")
    return path


@pytest.mark.parametrize("name", ["epw", "surfrad"])
def test_written_files_give_back_their_weather(name, tmp_path):
    weather = LAYOUTS[name].weather()
    pair = getattr(iotools, f"read_{name}")(written(tmp_path, LAYOUTS[name].write(weather)))
    record = record_from_frame(pair)
    assert_same_ghi(record, weather)
    assert record.site.longitude == PLACE.longitude


@pytest.mark.parametrize("mapped", [True, False])
def test_solaranywhere(mapped, tmp_path):
    weather = LAYOUTS["solaranywhere"].weather()
    text = LAYOUTS["solaranywhere"].write(weather).replace('d"', 'd / LatLon Resolution: 0.01"', 1)
    path = written(tmp_path, text)
    assert_same(record_from_frame(iotools.read_solaranywhere(path, mapped)), read_record(path))


@pytest.mark.parametrize("mapped", [True, False])
def test_srml_is_in_pacific_time_and_stamped_at_the_start(mapped, tmp_path):
    weather = LAYOUTS["srml"].weather()["1990-05-14 06:00":]
    path = written(tmp_path, LAYOUTS["srml"].write(weather))
    record = record_from_frame(iotools.read_srml(path, mapped), Location(40.5, -120.25))
    assert_same_ghi(record, weather.shift(freq=3 * HOUR))


@pytest.mark.parametrize("mapped", [True, False])
def test_crn_has_its_position_in_columns_and_loses_flagged_values(mapped, tmp_path):
    weather = LAYOUTS["uscrn_five_minutes"].weather()
    rows = [
        f"04999 {t:%Y%m%d %H%M %Y%m%d %H%M}      3  -75.25   40.50     9.0     0.0 {12 * g:6.0f} "
        f"{3 if i == 140 else 0}     4.4 C 0    90 0 -99.000 -9999.0    24 0   0.78 0\n"
        for i, (t, g) in enumerate(weather["ghi_wh_m2"].items())
    ]
    path = written(tmp_path, "".join(rows))
    record = record_from_frame(iotools.read_crn(path, mapped))
    assert_same(record, read_record(path))
    assert record.frame["ghi_wh_m2"].isna().sum() == 1


@pytest.mark.parametrize("options", [{}, {"label": "right", "integrated": True} | UNMAPPED])
def test_cams_at_either_label_and_in_either_unit(options, tmp_path):
    weather = LAYOUTS["solaranywhere"].weather()
    head = (
        "# Latitude (positive North, ISO 19115): 40.5\n"
        "# Longitude (positive East, ISO 19115): -75.25\n# Altitude (m): 120\n"
        "# Summarization (integration) period: 0 year 0 month 0 day 0 h 15 min 0 s\n"
        "# Observation period;Clear sky GHI;GHI\n"
    )
    rows = (
        f"{t - HOUR / 4:%Y-%m-%dT%H:%M:%S.0}/{t:%Y-%m-%dT%H:%M:%S.0};250;{g}\n"
        for t, g in weather["ghi_wh_m2"].items()
    )
    record = record_from_frame(
        iotools.read_cams(written(tmp_path, head + "".join(rows)), **options)
    )
    assert_same_ghi(record, weather)
    assert record.satellite


def test_pvgis_hours_must_be_on_a_level_plane(hours):
    ghi = hours["ghi_wh_m2"].shift(freq=-HOUR / 2)
    frame = pd.DataFrame({"poa_direct": 0.75 * ghi, "poa_sky_diffuse": 0.25 * ghi, "Int": 0})
    inputs = {"latitude": 40.5, "longitude": -75.25, "Slope": "0 deg."}
    assert_same_ghi(record_from_frame(frame, {"inputs": inputs}), hours)
    with pytest.raises(InputError, match="tilted"):
        record_from_frame(frame, {"inputs": inputs | {"Slope": "30 deg."}})


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data.shift(freq="-30min"),
        lambda data: data.shift(freq="-1h"),
        lambda data: data.tz_convert("UTC"),
        lambda data: data["ghi"],
    ],
    ids=["middle", "start", "utc", "series"],
)
def test_a_frame_that_the_user_has_changed_keeps_its_hours(greensboro, change):
    data, metadata, expected = greensboro
    record = record_from_frame(change(data), metadata)
    pd.testing.assert_series_equal(record.frame["ghi_wh_m2"], expected.frame["ghi_wh_m2"])


@pytest.mark.parametrize("how", ["sum", "mean"])
def test_resampled_days_do_not_keep_the_readers_unit(greensboro, how):
    data, metadata, expected = greensboro
    days = data[["ghi"]].iloc[:743].resample("D").agg(how).iloc[1:]
    total = record_from_frame(days, metadata).frame["ghi_wh_m2"].sum()
    assert total == pytest.approx(expected.frame["ghi_wh_m2"].iloc[24:744].sum())


def test_options_go_before_what_is_recognised(greensboro):
    data, metadata, expected = greensboro
    options = ReadOptions(stamp="start", columns="dhi=dni")
    record = record_from_frame((data, metadata), Location(36.1, -79.95, name="Roof"), options)
    assert record.frame.index[0] == expected.frame.index[0] + HOUR
    np.testing.assert_array_equal(record.frame["dhi_wh_m2"], expected.frame["dni_wh_m2"])
    assert {"Stamp: start (given)", "Column for dhi: dni (given)"} <= {*record.reading_in_words()}
    assert record.site.name == "Roof"


@pytest.mark.parametrize(
    "change",
    [
        lambda f: f,
        lambda f: f.tz_convert("America/New_York"),
        lambda f: f.tz_convert("America/New_York").reset_index(),
        lambda f: f.reset_index().astype({"time": str}),
        lambda f: f.shift(freq=-5 * HOUR).tz_localize(None).rename_axis(None),
        lambda f: f.shift(freq=-HOUR).tz_localize(None).to_period("h"),
        lambda f: f.convert_dtypes(dtype_backend="pyarrow").iloc[::-1],
        lambda f: f.assign(ghi_clear=900.0, poa_global=f["ghi"] * 1.2, month=3, note="a, b"),
    ],
    ids=["utc", "summer", "column", "text", "naive", "periods", "arrow", "lookalikes"],
)
def test_plain_frames(hours, change):
    frame = hours[["ghi_wh_m2"]].set_axis(["ghi"], axis="columns").rename_axis("time")
    assert_same_ghi(record_from_frame(change(frame), PLACE), hours)


def test_an_inferred_stamp_is_said(hours):
    frame = hours["ghi_wh_m2"].shift(freq=-HOUR).rename("ghi (W/m2)").rename_axis(None)
    with pytest.warns(HeliosynthWarning, match="start of each interval"):
        assert "Stamp: start (guessed)" in record_from_frame(frame, PLACE).reading_in_words()


@pytest.mark.parametrize(
    "index",
    [lambda i: i, lambda i: i.date, lambda i: i.to_period(), lambda i: i.tz_localize("Asia/Tokyo")],
    ids=["times", "dates", "periods", "zoned"],
)
def test_days_keep_their_dates(index):
    days = daily_weather("2020-01-01", 60, PLACE)[["ghi_wh_m2"]]
    assert_same_ghi(record_from_frame(days.set_axis(index(days.index)), PLACE), days)


def test_a_stored_table_brings_its_site_and_loses_failed_components(hours, tmp_path):
    codes = np.where(np.arange(len(hours)) == 12, 299, 9)
    table = hours[["ghi_wh_m2"]].assign(dhi_wh_m2=hours["ghi_wh_m2"] / 2, dhi_code=codes)
    about = {"site": {"latitude": 40.5, "longitude": -75.25}, "satellite": True}
    write_table(table.rename_axis("time"), tmp_path / "t.parquet", metadata=about)
    record = record_from_frame(read_table(tmp_path / "t.parquet"))
    assert_same_ghi(record, hours)
    assert np.flatnonzero(record.frame["dhi_wh_m2"].isna()).tolist() == [12]
    assert (record.site.longitude, record.satellite) == (-75.25, True)


@pytest.mark.parametrize(
    ("change", "site", "words"),
    [
        (lambda f: f, None, "without a position"),
        (lambda f: f, (40.5, -75.25), "heliosynth.Site"),
        (lambda f: f.iloc[:0], PLACE, "empty"),
        (lambda f: "file.csv", PLACE, "read_record"),
        (lambda f: f.reset_index(drop=True), PLACE, "date"),
        (lambda f: f.set_axis(["poa_global"], axis="columns"), PLACE, "no global horizontal"),
        (lambda f: pd.concat([f, f], axis="columns"), PLACE, "two columns"),
        (lambda f: f.set_axis(f.index.where(f.index != f.index[2])), PLACE, "Row 3"),
    ],
)
def test_refusals(hours, change, site, words):
    with pytest.raises(InputError, match=words):
        record_from_frame(change(hours[["ghi_wh_m2"]]), site)
