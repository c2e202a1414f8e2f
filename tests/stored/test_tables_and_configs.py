"""What users stored in format version 1 opens whole. The samples are never regenerated."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml

from heliosynth._workflow.plan import Study
from heliosynth.output import StageTables, describe_stage, read_facts, read_summary, read_table

STORED = Path(__file__).parent / "v1"


def leaves(values, prefix=""):
    for key, value in values.items():
        if isinstance(value, dict):
            yield from leaves(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


@pytest.fixture
def study(monkeypatch):
    monkeypatch.chdir(STORED)
    return Study.load(["config.yaml"], {})


def test_every_key_of_a_config_keeps_its_value(study):
    stored = dict(leaves(yaml.safe_load((STORED / "config.yaml").read_text())))
    loaded = dict(leaves(study.config.model_dump(mode="json")))
    assert {key: loaded[key] for key in stored} == stored


def test_every_column_of_a_sheet_keeps_its_meaning(study):
    roof, inmet, kt, ghi, sun = study.stations.values()
    assert (roof.name, roof.years, roof.neighbours) == ("São João", [1980, 1985, 1986], ["A801"])
    assert (roof.latitude, roof.longitude, roof.elevation_m) == (51.97, 5.67, 7)
    assert (roof.unit, roof.time_zone, roof.stamp) == ("kJ/m2", "UTC", "end")
    assert (roof.date_order, roof.columns) == ("ymd", "date=1")
    assert (inmet.inmet_code, inmet.years) == ("A801", [2020])
    assert (kt.monthly_kt, kt.lag1_autocorrelation) == ([0.5] * 12, 0.4)
    assert (ghi.monthly_ghi_kwh_m2, sun.monthly_sunshine_h) == ([5] * 12, [6] * 12)


def test_a_table_keeps_its_values_and_metadata():
    table = read_table(STORED / "hours.parquet")
    assert table.iloc[0].tolist() == [pd.Timestamp("2020-01-01 15:00Z"), 512.5, 9, "clock"]
    assert table["ghi_wh_m2"].isna().tolist() == [False, True]
    assert table.attrs["units"] == {"ghi_wh_m2": "Wh/m2", "code": "1"}
    assert (table.attrs["seed"], table.attrs["inputs"]) == (7, {"roof.csv": "ab12"})


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_a_stage_folder_opens(version):
    folder = STORED.with_name(version) / "stage"
    summary, tables = read_summary(folder), StageTables.in_folder(folder)
    stored = json.loads((folder / "stage.json").read_text("utf-8"))
    assert {key: getattr(summary, key) for key in stored} == stored
    assert (summary.status, tables.site.name) == ("done", "Madrid")
    assert tables.table("means")["kt"].tolist() == pytest.approx(summary.facts["monthly_kt"])


def test_stored_facts_open_and_can_be_worded(tmp_path):
    folder = shutil.copytree(STORED.with_name("v1-facts"), tmp_path / "generate")
    stored, facts = json.loads((folder / "facts.json").read_text("utf-8")), read_facts(folder)
    assert (facts.facts, facts.site, list(facts.tables)) == (
        stored["facts"],
        stored["site"],
        stored["tables"],
    )
    assert StageTables.in_folder(folder).table("means")["kt"].tolist() == facts.facts["monthly_kt"]
    assert "1 synthetic year" in describe_stage(folder).findings[0]
