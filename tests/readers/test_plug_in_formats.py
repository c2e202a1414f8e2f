"""A user's own file format, written with public names only."""

import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from station_files import SITE, daily_weather, hourly_weather

from heliosynth import InputError, Site
from heliosynth.readers import FileContents, format_names, read_record, register_format
from heliosynth.readers._formats import registry

HOURS = hourly_weather("2020-03-01", days=40)[["ghi_wh_m2", "temp_air_c"]]
DAYS = daily_weather(days=60)


@pytest.fixture(autouse=True)
def _own_registry(monkeypatch):
    monkeypatch.setattr(registry, "_FORMATS", dict(registry._FORMATS))


def logger_text(hours=HOURS):
    """Write hours as an invented logger does: in kJ/m2, in UTC-3, stamped at their starts."""
    starts = hours.index.tz_localize(None) - pd.Timedelta(hours=4)
    rows = zip(starts, hours["ghi_wh_m2"] * 3.6, hours["temp_air_c"], strict=True)
    lines = [f"{time:%Y%j%H}|{ghi:.4f}|{air}" for time, ghi, air in rows]
    return "\n".join([f"#SUNLOG {SITE.latitude} {SITE.longitude}", *lines])


def read_sunlog(file):
    if not file.text.startswith("#SUNLOG"):
        return None
    _, latitude, longitude = file.text.splitlines()[0].split()
    names = ["time", "ghi", "temp_air_c"]
    frame = pd.read_csv(io.StringIO(file.text), sep="|", skiprows=1, names=names)
    frame.index = pd.to_datetime(frame.pop("time").astype(str), format="%Y%j%H")
    site = Site(float(latitude), float(longitude))
    return FileContents(frame, site=site, unit="kJ/m2", time_zone=-3, stamp="start")


def assert_same_hours(record, hours=HOURS):
    assert record.frame.index.equals(hours.index)
    np.testing.assert_allclose(record.frame[hours.columns], hours, atol=1e-3)


def ways(record):
    return {item: (value, basis) for item, value, basis, _ in record.reading.to_numpy()}


def test_a_format_states_its_position_unit_and_clock(read):
    register_format("Sunlog", read_sunlog)
    record = read(logger_text(), site=None)
    assert_same_hours(record)
    assert (record.site, record.satellite, read.told) == (Site(-27.5, -51.0), False, "")
    assert ways(record) == {
        "format": ("Sunlog", "stated"),
        "ghi": ("ghi", "stated"),
        "temp_air_c": ("temp_air_c", "stated"),
        "unit": ("kJ/m2", "stated"),
        "position": ("-27.5, -51", "stated"),
        "time_zone": ("UTC-3", "stated"),
        "stamp": ("start", "stated"),
    }


def test_the_users_settings_override_the_format(read):
    register_format("Sunlog", read_sunlog)
    record = read(logger_text(), site=Site(-27.6, -51.1), time_zone="-4", columns="ghi=2")
    assert record.site == Site(-27.6, -51.1)
    assert record.frame.index[0] == HOURS.index[0] + pd.Timedelta(hours=1)
    assert ways(record)["time_zone"] == ("-4", "given")
    assert "as --time-zone asks" in read.told
    assert "--columns has no effect" in read.told


def test_files_merge_with_shipped_formats_from_zips_and_gzip(read, tmp_path):
    register_format("Sunlog", read_sunlog)
    with zipfile.ZipFile(tmp_path / "first.zip", "w") as archive:
        archive.writestr("a.log", logger_text(HOURS[:300]).encode("utf-16"))
    (tmp_path / "b.log.gz").write_bytes(gzip.compress(logger_text(HOURS[300:600]).encode()))
    HOURS[600:].to_parquet(tmp_path / "c.parquet")
    record = read(tmp_path)
    assert_same_hours(record)
    assert len(record.sources) == 3
    formats = record.reading.query("item == 'format'")
    assert dict(formats[["value", "files"]].to_numpy()) == {"Sunlog": 2, "plain table": 1}


def test_what_a_bare_frame_leaves_out_is_inferred_or_asked_for(read):
    register_format("Bare", lambda file: read_sunlog(file).frame)
    with pytest.raises(InputError, match="no position") as refusal:
        read(logger_text(), site=None)
    assert refusal.value.settings == ("latitude", "longitude")
    record = read(logger_text(), stamp="start")
    assert_same_hours(record)
    assert ways(record)["unit"] == ("kJ/m2", "guessed")
    assert ways(record)["time_zone"] == ("UTC-3", "guessed")


def test_a_wrong_unit_is_caught_by_the_sun(read):
    register_format("Wrong", lambda _: FileContents(DAYS.set_axis(["ghi"], axis=1), unit="MJ/m2"))
    with pytest.raises(InputError, match=r"In MJ/m2.*fit Wh/m2"):
        read("anything")


def test_a_binary_format_of_days_and_a_satellites_origin(read):
    def read_array(file):
        assert file.text == ""
        return pd.DataFrame({"ghi_wh_m2": np.load(io.BytesIO(file.data))}, DAYS.index)

    register_format("Array", read_array, satellite=True)
    np.save(saved := io.BytesIO(), DAYS["ghi_wh_m2"].to_numpy())
    record = read(saved.getvalue())
    assert (record.resolution, record.satellite) == ("daily", True)
    assert record.frame["ghi_wh_m2"].tolist() == DAYS["ghi_wh_m2"].tolist()


@given(st.sampled_from(["UTC", "America/New_York", "Asia/Kolkata", "Europe/London"]), st.booleans())
def test_any_clock_gives_the_same_hours(read, zone, in_the_index):
    local = HOURS.tz_convert(zone)
    contents = (
        FileContents(local, stamp="end")
        if in_the_index
        else FileContents(local.tz_localize(None), time_zone=zone, stamp="end")
    )
    register_format("Clock", lambda _: contents)
    assert_same_hours(read("anything"))


def test_a_plug_in_is_tried_first_and_may_decline(read):
    register_format("Sunlog", read_sunlog)
    assert ways(read(DAYS.to_csv()))["format"][0] == "plain table"
    register_format("Greedy", lambda _: DAYS)
    assert ways(read(DAYS.to_csv()))["format"][0] == "Greedy"
    assert ways(read(logger_text()))["format"][0] == "Sunlog"
    assert format_names()[:3] == ["Sunlog", "Greedy", "INMET spreadsheet"]


@pytest.mark.parametrize("name", ["pvgis", "Open-Meteo", "Plain table", "SUNLOG"])
def test_a_name_is_registered_once(name):
    register_format("Sunlog", read_sunlog)
    register_format("Sunlog", read_sunlog)
    with pytest.raises(InputError, match="already a file format"):
        register_format(name, lambda _: None)
    assert format_names().count("Sunlog") == 1


def test_swapped_arguments_are_refused():
    with pytest.raises(InputError, match="needs a name and a function"):
        register_format(read_sunlog, "Sunlog")


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (False, "of type bool"),
        (DAYS["ghi_wh_m2"], "of type Series"),
        (FileContents({"ghi": [1]}), "frame is of type dict"),
        (DAYS.reset_index(drop=True), "not DatetimeIndex"),
        (DAYS.set_axis(DAYS.index.where(DAYS.index.day != 3)), "row 3 has no time"),
        (DAYS.assign(temp_air=1), "Did you mean 'temp_air_c'"),
        (DAYS.set_axis([0], axis=1), "'0' is not one of"),
        (DAYS.assign(ghi=1), "two columns for ghi"),
        (DAYS[[]], "no columns"),
        (DAYS.assign(rain_mm="1,5"), "'rain_mm' holds values that are not numbers"),
        (DAYS.assign(dhi=1), "unit of radiation is not given"),
        (FileContents(DAYS, unit="MJ/m2"), "'ghi_wh_m2' is in Wh/m2"),
        (FileContents(DAYS, unit="lux"), "unit is not valid"),
        (FileContents(DAYS, stamp="noon"), "stamp is not valid"),
        (FileContents(DAYS, time_zone="Mars"), "time_zone is not valid"),
        (FileContents(HOURS, time_zone="UTC"), "Keep only one"),
        (FileContents(DAYS, site=(1, 2)), "not a heliosynth.Site"),
    ],
)
def test_an_unusable_result_names_the_format_and_the_file(read, result, message):
    register_format("Odd", lambda _: result)
    with pytest.raises(InputError, match=rf"format 'Odd'.*station\.csv.*{message}"):
        read("anything")


def test_a_file_without_rows_or_radiation_is_refused_as_any_other(read):
    results = iter([DAYS[:0], HOURS[["temp_air_c"]]])
    register_format("Thin", lambda _: next(results))
    with pytest.raises(InputError, match=r"no rows in .*station\.csv"):
        read("anything")
    with pytest.raises(InputError, match="has no radiation column"):
        read("anything")


def test_a_reader_that_raises_names_the_format_the_file_and_its_line(read):
    register_format("Sunlog", read_sunlog)
    expected = r"'Sunlog' failed on .*station\.csv \(.*test_plug_in_formats\.py, line \d+\): Value"
    with pytest.raises(InputError, match=expected):
        read_record(read.save("#SUNLOG"))
    with pytest.raises(InputError, match=r"'Sunlog' cannot read .*station\.csv: Latitude 95"):
        read_record(read.save(logger_text().replace("-27.5", "95", 1)))
