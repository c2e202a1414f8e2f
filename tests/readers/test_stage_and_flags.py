import json
import runpy
from dataclasses import replace
from types import SimpleNamespace

import pandas as pd
import pytest
from heliosynth._workflow._records import load_record
from station_files import SITE, daily_weather, hourly_weather

from heliosynth._bundle import bundled
from heliosynth._errors import InputError
from heliosynth.cli._reading import Reading
from heliosynth.output import StageTables
from heliosynth.readers import ReadOptions


def run_clean(path, folder):
    options = ReadOptions(latitude=SITE.latitude, longitude=SITE.longitude).model_dump()
    row = options | {"station": "vale", "name": "Vale", "years": None}
    snakemake = SimpleNamespace(
        rule="clean",
        threads=1,
        input={"files": [str(path)]},
        output=SimpleNamespace(folder=folder / "clean"),
        log=[folder / "log"],
        params=SimpleNamespace(job=json.dumps({"seed": 1, "row": row, "figure_formats": []})),
    )
    runpy.run_path(str(bundled("workflow/scripts/clean.py")), {"snakemake": snakemake})
    return StageTables.in_folder(folder / "clean")


@pytest.mark.parametrize("weather", [daily_weather(days=1), hourly_weather(days=2, minutes=10)])
def test_stage_stores_the_record_as_it_was_read(read, tmp_path, weather):
    path = read.save(weather.to_csv())
    stored, direct = load_record(run_clean(path, tmp_path)), read(path)
    pd.testing.assert_frame_equal(stored.frame, direct.frame, check_freq=False)
    assert (stored.resolution, stored.sources) == (direct.resolution, direct.sources)
    assert stored.site == replace(direct.site, name="Vale")
    assert (tmp_path / "clean" / "coverage.png").stat().st_size > 0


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
