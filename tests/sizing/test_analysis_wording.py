"""The size stage's sentences come from its stored tables and facts alone."""

import json

import numpy as np
import pandas as pd
import pytest
from sizing_models import known_model

from heliosynth import Site
from heliosynth._setting_names import STUDY_NAMES, naming
from heliosynth.output import write_table
from heliosynth.sizing import (
    Design,
    SizingSettings,
    analyse_sizing,
    apply_load_file,
    design_table,
    sizing_figure_captions,
    sizing_findings,
    sizing_table_captions,
)

pytestmark = pytest.mark.filterwarnings("ignore::heliosynth.HeliosynthWarning")
MODEL = known_model(dark_share=0.2)
DATES = pd.date_range("2001", "2004-12-31")
MEASURED = pd.Series(np.random.default_rng(0).uniform(0.1, 0.7, len(DATES)), DATES)


def stored(result, folder):
    """Return the tables and the facts as a later job reads them."""
    tables = result.tables | ({"design": design_table(result.designs)} if result.designs else {})
    for name, table in tables.items():
        units = Design.UNITS if name in ("design", "choices") else None
        write_table(table, folder / f"{name}.parquet", units=units)
    text = json.dumps(result.facts, allow_nan=False)
    assert len(text) < 1500
    return {name: pd.read_parquet(folder / f"{name}.parquet") for name in tables}, json.loads(text)


@pytest.mark.parametrize(
    "settings",
    [
        {"years": 40},
        {"years": 5, "criterion": "energy", "load_wh": (0, *[500] * 10, 900)},
        {"years": 20, "load_profile": tuple(range(8760)), "temp_air_c": 25, "tilt_deg": "best"},
    ],
)
def test_stored_tables_and_facts_give_the_same_sentences(tmp_path, settings):
    result = analyse_sizing(
        MODEL, SizingSettings(llp=0.05, battery_days=8, **settings), {}, MEASURED
    )
    tables, facts = stored(result, tmp_path)
    assert sizing_findings(tables, facts) == result.findings
    assert f"an array of {result.designs[0].array_wp:.0f} Wp" in result.findings[0]
    figures, captions = sizing_figure_captions(tables, facts), sizing_table_captions(tables, facts)
    assert set(captions) == set(tables)
    assert "measured (dotted)" in figures["curves"]
    for name in ("months", "week"):
        assert figures[name] == result.captions[name]
        assert figures[name].startswith(f"{captions[name]} ")
    with naming(STUDY_NAMES):
        assert "(see the config key sizing.record_years)" in sizing_findings(tables, facts)[1]


def test_without_a_design_there_is_no_finding(tmp_path):
    system = SizingSettings(years=40, battery_days=0.5, llp=0.001)
    result = analyse_sizing(known_model(latitude=80), system, {})
    tables, facts = stored(result, tmp_path)
    tables |= dict.fromkeys(("design", "months", "week"), pd.DataFrame())
    assert "design" in result.left_out
    assert sizing_findings(tables, facts) == result.findings == []
    assert list(sizing_figure_captions(tables, facts)) == ["design"]
    assert {"design", "week"}.isdisjoint(sizing_table_captions(tables, facts))


@pytest.mark.parametrize(("offset_h", "local_hour"), [(None, 19), (-5, 17)])
def test_a_load_file_is_moved_to_standard_time_and_gives_only_the_shape(
    tmp_path, offset_h, local_hour
):
    times = pd.date_range("2020-01-01", periods=96, freq="h", tz="UTC", name="time")
    loads = pd.DataFrame({"pump (W)": 1, "lamp (W)": np.where(times.hour == 22, 90, 10)}, times)
    loads.to_csv(path := tmp_path / "load.csv")
    given = SizingSettings(
        load_profile=str(path), load_column="lamp", utc_offset_h=offset_h, years=10, llp=0.05
    )
    model = MODEL.model_copy(update={"site": Site(0, -45)})
    system, load = apply_load_file(given, model.site)
    assert np.argmax(system.load_profile) == local_hour
    assert (system.load_wh, system.load_column, list(load.sources)) == (1000, None, ["load.csv"])
    findings = analyse_sizing(model, system, {}, load=load).findings
    assert findings[0] == f"{load.reading} It is scaled to `load_wh`."


def test_settings_without_a_load_file_stay_as_they_are():
    system = SizingSettings(load_profile="evening")
    assert apply_load_file(system, Site(0)) == (system, None)
