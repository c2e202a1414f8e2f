"""Rows of the sheet with a satellite's series, and what is planned for them. Nothing is fetched."""

from types import SimpleNamespace

import pytest
from studies import planned_jobs, write_study

from heliosynth import InputError
from heliosynth._workflow.plan import Study
from heliosynth._workflow.stages import Stages

SHEET = """station,files,years,source,satellite_files,satellite,latitude,longitude
ground,a.csv,,,,,10,20
other,a.csv,,,,,10.1,20
pair,a.csv,,NASA POWER,,,10.2,20
own,a.csv,,,b.csv,,10.3,20
B123,,,pvgis,,,10,20
files,,,,b.csv,,10,20
declared,b.csv,,,,Yes,10,20
A801,,2020,pvgis,,,,
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data/inmet").mkdir(parents=True)
    for name in ("a.csv", "b.csv", "data/inmet/2020.zip"):
        (tmp_path / name).touch()

    def load(sheet):
        write_study(tmp_path, sheet)
        return Study.load(None, {})

    return load


def test_only_the_rows_that_ask_are_fetched_and_adapted(load, tmp_path):
    study, jobs = load(SHEET), planned_jobs(tmp_path, "fetch_satellite", "adapt", "clean")
    getting = {
        stage: {station for rule, station in jobs if rule == stage}
        for stage in ("fetch_satellite", "adapt", "clean")
    }
    assert getting["fetch_satellite"] == {"pair", "B123", "A801"}
    assert getting["adapt"] == {"pair", "own", "A801"}
    assert getting["clean"] == set(study.stations)
    assert study.stations["pair"].source == "nasa-power"
    stages = Stages(study, rules=SimpleNamespace(has=lambda name: False))
    stages.declare("adapt", "pair")
    assert stages.outline_entry("ground")["not_planned"] == {}


def test_a_satellites_series_is_no_neighbour(load):
    assert load(SHEET).neighbours("ground") == ["other", "pair", "own"]


@pytest.mark.parametrize(
    ("columns", "cells", "message"),
    [
        ("source,latitude", "pvgis,10", "needs a 'latitude' and a 'longitude'"),
        ("files,source", "a.csv,pvgs", "Did you mean 'pvgis'"),
        ("files,source,satellite_files", "a.csv,pvgis,b.csv", "not both"),
        ("files,source,satellite", "a.csv,pvgis,yes", "cannot correct"),
        ("satellite_files,satellite", "b.csv,no", "cannot be no"),
        ("files,satellite_unit", "a.csv,MJ/m2", "'satellite_files', which is empty"),
        ("satellite_files,satellite_unit", "b.csv,cubits", "'satellite_unit'.*not a known unit"),
        ("source,latitude,longitude,unit", "pvgis,1,1,MJ/m2", "'files', which is empty"),
        ("satellite_files,monthly_kt", "b.csv," + "0.5 " * 12, "exactly one of"),
        ("satellite_files", "nowhere.csv", "no file at nowhere.csv"),
    ],
)
def test_a_row_that_contradicts_itself_is_refused(load, columns, cells, message):
    with pytest.raises(InputError, match=f"sheet.csv.*{message}"):
        load(f"station,{columns}\nx,{cells}\n")
