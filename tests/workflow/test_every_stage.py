"""Every stage on an ordinary record, a polar one and twelve means, with each job's imports."""

import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.dataset
import pytest
from studies import MADRID_KT, ROOT, SNAKEMAKE, run_study, write_study

from heliosynth import NotEnoughData
from heliosynth._workflow.code_versions import files_behind
from heliosynth.output import STAGES, StageTables, load_model, read_summary, read_table
from heliosynth.output._left_out import empty_table
from heliosynth.output._stage_list import table_columns
from heliosynth.solar import daily_h0_wh_m2

pytestmark = pytest.mark.xdist_group("every_stage")

SHEET = f"""station,files,years,latitude,longitude,monthly_kt
hill,example:wageningen.csv,1980-1983,51.97,5.67,
pole,pole.csv,,-84,-79.5,
week,week.csv,,0,0,
madrid,,,40.58,-3.75,{MADRID_KT}
"""
# Python runs this at the start of every process that finds it.
SPY = """
import atexit, json, os, sys
from importlib.machinery import SourceFileLoader

run_module = SourceFileLoader.exec_module

def marked(text):
    if isinstance(text, dict):
        return {key: marked(value) for key, value in text.items()}
    if isinstance(text, list):
        return list(map(marked, text))
    return text + "<worded>" if isinstance(text, str) else text

def marking(function):
    return lambda *arguments, **options: marked(function(*arguments, **options))

def run_and_mark_wording(loader, module):
    run_module(loader, module)
    if module.__name__.startswith("heliosynth.") and module.__name__.endswith("wording"):
        for name, thing in vars(module).items():
            is_own = type(thing) is type(marked) and thing.__module__ == module.__name__
            if is_own and not name.startswith("_"):
                setattr(module, name, marking(thing))

SourceFileLoader.exec_module = run_and_mark_wording

@atexit.register
def list_modules():
    if job := getattr(sys.modules["__main__"], "snakemake", None):
        files = {name: getattr(module, "__file__", None) for name, module in sys.modules.items()}
        if rule := getattr(job, "rule", None):
            with open(f"{os.path.dirname(__file__)}/{rule}.{os.getpid()}.json", "w") as out:
                json.dump(files, out)
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("every_stage")
    (folder / "spy").mkdir()
    (folder / "spy/sitecustomize.py").write_text(SPY)
    dates = pd.date_range("2020-01-01", "2022-12-31", name="date")
    rng = np.random.default_rng(1)
    # As at INMET's station on the ice, the sensor reads zero in the weeks of the lowest sun.
    h0 = daily_h0_wh_m2(-84, dates.day_of_year)
    ghi = np.where(h0 > 400, h0 * rng.uniform(0.5, 0.8, h0.size), 0)
    pd.DataFrame({"ghi_wh_m2": ghi}, dates).to_csv(folder / "pole.csv")
    pd.DataFrame({"ghi_wh_m2": rng.uniform(3e3, 6e3, 7)}, dates[:7]).to_csv(folder / "week.csv")
    write_study(
        folder,
        SHEET,
        keep=set(STAGES) - {"published"},
        scoreboard={"years": 20},
        sizing={"years": 100},
        two_state={"years": 10},
        distributions={"resamples": 9},
    )
    path = os.pathsep.join([str(folder / "spy"), str(ROOT / "src")])
    # `heliosynth run` would fork the jobs, and the spy would not see their own imports.
    done = run_study(folder, "tables", command=SNAKEMAKE, environment={"PYTHONPATH": path})
    assert done.returncode == 0, done.stdout
    return folder


def modules_by_job(study):
    jobs = [(p.name.split(".")[0], json.loads(p.read_text())) for p in study.glob("spy/*.json")]
    not_run = {"published", "works", "fetch_satellite", "adapt"}
    assert {rule for rule, _ in jobs} >= set(STAGES) - not_run
    return [(rule, modules) for rule, modules in jobs if rule in STAGES]


def test_tables_come_without_a_picture_and_without_matplotlib(study):
    assert list(study.glob("results/**/*.png")) == []
    assert {rule for rule, modules in modules_by_job(study) if "matplotlib" in modules} == set()


def test_every_module_that_a_job_loaded_is_in_its_version(study):
    for rule, modules in modules_by_job(study):
        loaded = {Path(file) for name, file in modules.items() if name.startswith("heliosynth")}
        unwatched = loaded - set(files_behind(ROOT / f"workflow/scripts/{rule}.py"))
        assert {path for path in unwatched if not path.name.endswith("wording.py")} == set(), rule


def test_no_computed_file_holds_a_sentence_of_a_wording_module(study):
    """Editing such a module reruns no computing job, so the sentence would go stale."""
    assert "<worded>" in (study / "results/stations/hill/size/stage.json").read_text("utf-8")
    for path in study.glob("results/**/*.json"):
        assert path.name == "stage.json" or "<worded>" not in path.read_text("utf-8"), path
    for path in study.glob("results/**/*.parquet"):
        table = read_table(path)
        texts = table.select_dtypes(["object", "string"]).drop_duplicates()
        assert "<worded>" not in f"{table.attrs}{texts.to_csv()}", path


def test_tables_come_with_their_findings_and_captions(study):
    for path in study.glob("results/**/facts.json"):
        summary = read_summary(path.parent)
        assert all([*summary.tables.values(), *summary.files.values()]), path
        assert summary.findings or summary.station != "hill", path


def test_polar_night_stops_no_stage(study):
    stages = read_table(study / "results/study/overview/stages.parquet")
    status = stages.query("station == 'pole' and part == ''").set_index("stage")["status"]
    assert "failed" not in set(status)
    assert set(status[["aggregate", "box_jenkins", "generate", "compare"]]) == {"done"}


def test_what_the_data_do_not_allow_is_empty_and_says_why(study):
    folder = study / "results/stations/week/box_jenkins"
    orders, summary = read_table(folder / "orders.parquet"), read_summary(folder)
    assert (len(orders), summary.status, summary.tables) == (0, "left out", {})
    assert "60 pairs of consecutive usable days" in orders.attrs["left_out"] == summary.reason
    with pytest.raises(NotEnoughData, match="60 pairs"):
        StageTables(folder / "orders.parquet").table()
    with pytest.raises(NotEnoughData, match="daily record"):
        load_model(study / "results/stations/madrid/generate/adaro.json")


def test_an_empty_table_can_be_read_together_with_full_ones(study):
    paths = [study / f"results/stations/{s}/box_jenkins/orders.parquet" for s in ("week", "hill")]
    assert pyarrow.dataset.dataset(paths).to_table()["chosen"].to_pylist().count(True) == 1


def test_the_listed_columns_are_those_of_the_tables(study):
    paths = list(study.glob("results/**/*.parquet"))
    assert len(paths) > 200
    for path in paths:
        stage, name, start = path.parent.name, path.stem, ""
        if stage == "overview" and "_" in name:
            stage = next(
                one for one in STAGES if name.removeprefix(f"{one}_") in STAGES[one].gathered
            )
            name, start = name.removeprefix(f"{stage}_"), "station:text "
        columns = table_columns()[stage]
        listed = empty_table(start + columns.get(name, columns.get("*", ""))).to_pandas()
        written = read_table(path)
        assert len(listed.columns) > 0, path
        # A record's rows are dates or times, by its step.
        assert set(listed) - set(written) <= {"date", "time"}, path


def test_every_figure_is_drawn_from_the_tables_alone(study):
    before = {path: path.stat().st_mtime_ns for path in study.glob("results/**/*.parquet")}
    done = run_study(study)
    assert done.returncode == 0, done.stdout
    assert done.stdout.count("\n") < 20
    assert {path: path.stat().st_mtime_ns for path in before} == before
    for path in study.glob("results/**/stage.json"):
        assert all((path.parent / name).is_file() for name in read_summary(path).figures), path
