"""The accuracy tables follow from the stored scores, and those from the measured records."""

import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from PIL import Image

ROOT = Path(__file__).parents[1]
# A monsoon, a dull winter, the Andes and southern Australia; then two reanalyses and a satellite.
SAMPLE = {
    "ground": ("all_accuracy", ["hyderabad", "de_bilt", "co_bogota", "au_gatum_pasture"]),
    "own_record": ("score", ["los_banos"]),
    "pairs_more": ("satellite_accuracy", ["au_dry_river", "cn_changling", "na_gobabeb"]),
}


@pytest.fixture(scope="module")
def scores():
    return SimpleNamespace(**runpy.run_path(str(ROOT / "docs/scores.py")))


def sheet(study):
    return pd.read_csv(ROOT / f"config/accuracy/{study}.tsv", sep="\t", dtype=str)


def test_the_tables_and_the_figure_are_those_of_the_stored_scores(scores):
    pages = [page.read_text("utf-8") for page in scores.PAGES]
    for page in pages:
        assert page == scores.with_current_tables(page), "Run python docs/scores.py"
    for name in scores.BLOCKS:
        assert f"<!-- docs/scores.py: {name} -->" in "".join(pages)
    with Image.open(scores.FIGURE) as image:
        assert image.text["Description"] == scores.figure_checksum(), "Run python docs/scores.py"


@pytest.mark.parametrize(
    ("study", "names"),
    [
        ("ground", ["climates", "generators", "inputs"]),
        *((study, [study]) for study in ("own_record", "pairs", "pairs_more")),
    ],
)
def test_each_station_has_scores_a_provider_and_a_source(scores, study, names):
    rows = sheet(study)
    for name in names:
        assert set(scores.stored(name)["station"]) == set(rows["station"])
    folders = rows["files"].str.split("/").str[1].fillna("inmet")
    records = scores.stored("records").set_index(["folder", "station"])
    described = records.loc[list(zip(folders, rows["station"], strict=True))]
    assert described[["provider", "source"]].notna().all(axis=None)


def test_an_inputs_row_by_hand(scores):
    # The two trials at a count as much as the one at b. Only +10 % and -10 % lie within ×/÷ 1.2.
    trials = pd.DataFrame({"station": ["a", "a", "b"], "array_3d_pct": [10.0, -18.0, -10.0]})
    trials = trials.assign(input="x", array_8d_pct=0.0, factor_3d=1.2, factor_8d=1.1)
    cells = scores.input_cells(trials.assign(years_below_p90_pct=np.nan), "x")
    assert list(cells.values()) == [
        "2",
        "12.0 %",
        "\N{MINUS SIGN}7.0 %",
        "1.20",
        "75 %",
        "100 %",
        "",
    ]


@pytest.mark.system
@pytest.mark.parametrize("study", SAMPLE)
def test_the_workflow_gives_the_stored_scores_of_a_sample(real_data, scores, study, tmp_path):
    target, labels = SAMPLE[study]
    rows = sheet(study)
    rows[rows["station"].isin(labels)].to_csv(tmp_path / "sample.tsv", sep="\t", index=False)
    command = ["run", target, "--configfile", str(ROOT / f"config/accuracy/{study}.yaml")]
    command += ["--config", "stations=sample.tsv"]
    run = subprocess.run(
        [sys.executable, "-m", "heliosynth", *command], cwd=tmp_path, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    built = scores.built_scores(tmp_path / "results/accuracy")
    assert built
    for name, table in built.items():
        expected = scores.stored(name).query("station in @labels").reset_index(drop=True)
        found = table.sort_values("station", kind="stable", ignore_index=True)
        for column in expected:
            # The stored numbers are rounded, and an array is solved to 0.01 %.
            pd.testing.assert_series_equal(
                found[column],
                expected[column],
                check_dtype=False,
                rtol=0,
                atol=0.1 if column.endswith("_pct") else 0.001,
                obj=f"{column} of docs/scores/{name}.tsv",
            )
