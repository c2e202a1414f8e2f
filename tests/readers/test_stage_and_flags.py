import runpy
from dataclasses import replace
from types import SimpleNamespace

import pandas as pd
import pytest
from snakemake.iocontainers import Namedlist
from station_files import SITE, daily_weather, hourly_weather

from heliosynth import Record, Site
from heliosynth._bundle import bundled
from heliosynth._errors import InputError
from heliosynth._workflow.sheet import StationRow
from heliosynth.cli._reading import Reading
from heliosynth.output import StageTables, draw_figure
from heliosynth.readers import ReadOptions, monthly_coverage


def run_clean(path, folder):
    position = {"latitude": SITE.latitude, "longitude": SITE.longitude}
    row = StationRow(station="vale", name="Vale", files=str(path), **position).model_dump()
    outputs = {name: f"{name}.parquet" for name in ("record", "reading", "coverage")}
    outputs = {name: str(folder / "clean" / file) for name, file in outputs.items()}
    stage = {"name": "clean", "seed": 1, "row": row, "columns": {}, "gathered": [], "plugins": []}
    snakemake = SimpleNamespace(
        input=Namedlist(),
        output=Namedlist(fromdict=outputs | {"facts": str(folder / "clean/facts.json")}),
        log=[folder / "log"],
        params=SimpleNamespace(stage=stage, files={"paths": [str(path)]}),
    )
    runpy.run_path(str(bundled("workflow/scripts/clean.py")), {"snakemake": snakemake})
    return StageTables.in_folder(folder / "clean")


@pytest.mark.parametrize("weather", [daily_weather(days=1), hourly_weather(days=2, minutes=10)])
def test_stage_stores_the_record_as_it_was_read(read, tmp_path, weather):
    path = read.save(weather.to_csv())
    stored, direct = run_clean(path, tmp_path).record(), read(path)
    pd.testing.assert_frame_equal(stored.frame, direct.frame, check_freq=False)
    assert (stored.resolution, stored.sources) == (direct.resolution, direct.sources)
    assert stored.site == replace(direct.site, name="Vale")
    (strips,) = draw_figure(tmp_path / "clean", "coverage").axes[0].collections[:1]
    assert strips.get_array().tolist() == [[100]] * len(direct.frame.columns)


def test_coverage_counts_radiation_in_daylight_only():
    times = pd.date_range("2021-03-31 00:00", periods=48, freq="h", tz="UTC")
    # On the equator the sun is up in the 13 hours that end from 07:00 to 19:00 at 7.5 degrees west.
    frame = pd.DataFrame({"ghi_wh_m2": 100.0, "temp_air_c": 25.0}, times)
    frame.loc[(times.hour < 7) | (times == "2021-04-01 12:00Z")] = float("nan")
    table = monthly_coverage(Record(Site(0, -7.5), frame, "hourly"))
    assert table["variable"].tolist() == ["ghi_wh_m2"] * 2 + ["temp_air_c"] * 2
    assert (table["end"] - table["start"] == pd.Timedelta(hours=23)).all()
    assert table["coverage_pct"].tolist() == pytest.approx([100, 1200 / 13, 1700 / 24, 1600 / 24])


def test_example_record_has_the_days_that_its_notes_state(read):
    days = read(bundled("resources/wageningen.csv"), None, latitude=51.97).frame["ghi_wh_m2"]
    assert days.count() == 8644 - 17
    assert days.index[[0, -1]].strftime("%F").tolist() == ["1976-01-01", "1999-12-31"]


def test_every_option_has_a_flag(read):
    path = read.save("a;b\n01/02/2020 12:00;3600\n01/02/2020 13:00;1800\n")
    flags = {"unit": "kj", "time_zone": "-3", "stamp": "START", "date_order": "dmy"}
    reading = Reading(lat=-27, lon=-51, elevation=5, station="x", columns="date=a,ghi=b", **flags)
    record = reading.read([path])
    assert len(vars(reading)) == len(ReadOptions.model_fields)
    assert record.site.elevation_m == 5
    assert record.frame["ghi_wh_m2"]["2020-02-01 16:00"] == pytest.approx(1000)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"lat": 95}, "--lat 95 is not valid"),
        ({"lon": float("nan")}, "--lon nan is not valid"),
        ({"unit": "lux"}, "--unit.*Choose from: W/m2"),
        ({"time_zone": "Mars/Olympus"}, "--time-zone.*America/Sao_Paulo"),
        ({"stamp": "noon"}, "--stamp.*'end', 'start' or 'middle'"),
        ({"columns": "gih=x"}, "--columns.*Did you mean 'ghi'"),
    ],
)
def test_wrong_flag_is_named_before_any_file_is_read(tmp_path, flags, message):
    with pytest.raises(InputError, match=message):
        Reading(**flags).read([tmp_path / "absent.csv"])
