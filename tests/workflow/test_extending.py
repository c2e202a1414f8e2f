"""A study with its own generator and rules, and a script of an earlier release."""

import fcntl
import shutil

import pandas as pd
import pytest
from studies import MADRID_KT, ROOT, planned_jobs, run_study, write_study

from heliosynth import snakefile
from heliosynth.output import read_summary, read_table

pytestmark = pytest.mark.xdist_group("extending")

MODULE = f"""
module hs:
    snakefile: {snakefile()!r}

use rule * from hs as hs_*
"""
BROKEN = "station,files,latitude\nroof,roof.csv,0\n"


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder = tmp_path_factory.mktemp("extending") / "own study"
    ignored = shutil.ignore_patterns("results", ".snakemake")
    shutil.copytree(ROOT / "examples/own_study", folder, ignore=ignored)
    done = run_study(folder)
    assert done.returncode == 0, done.stdout
    assert done.stdout.startswith("Using the study's own Snakefile.")
    assert done.stdout.count("The report is") == 1
    return folder


def test_the_own_generator_is_generated_scored_sized_and_reported(example):
    station = example / "results/stations/wageningen"
    for table in ("compare/statistics", "size/curves"):
        assert "beta" in set(read_table(station / f"{table}.parquet")["series"])
    board = read_table(example / "results/study/scoreboard/scoreboard.parquet")
    r1_error = board.query("protocol == 'twelve means'").set_index("method")["r1_error"]
    # Its days are independent, and Wageningen's are not.
    assert r1_error["beta"] > 0.15 > r1_error["persistent"]
    page = (example / "results/report/stations/wageningen/index.html").read_text("utf-8")
    assert "Synthetic days by the method beta." in page


def test_its_model_file_opens_only_with_the_plugin(example):
    words = ["generate", "--model", "results/stations/wageningen/generate/beta.json"]
    words += ["--years", "50", "--output", "days.csv"]
    refused = run_study(example, *words, command=["heliosynth"])
    assert (refused.returncode, "--plugin" in refused.stdout) == (2, True)
    done = run_study(example, "--plugin", "beta_generator.py", *words, command=["heliosynth"])
    assert done.returncode == 0, done.stdout
    # The config's concentration is 4, so the variance is m (0.85 - m) / (4 + 1).
    kt = pd.read_csv(example / "days.csv").query("month == 7")["kt"]
    assert kt.var() == pytest.approx(kt.mean() * (0.85 - kt.mean()) / 5, rel=0.08)


def test_the_own_rule_ran(example):
    spells = pd.read_csv(example / "results/dull_spells.csv").set_index("method").squeeze()
    assert spells["beta"] < spells["persistent"]


def test_the_own_rules_table_is_pinned_and_must_be_current(example):
    def heliosynth(*words):
        return run_study(example, *words, command=["heliosynth"])

    pinned = heliosynth("pin")
    assert pinned.returncode == 0, pinned.stdout
    assert '"dull_spells.csv"' in (example / "pins/study.json").read_text("utf-8")
    done = heliosynth("check", "--config", "custom={dull_kt: 0.3}")
    assert (done.returncode, "own rules are out of date" in done.stdout) == (1, True), done.stdout


def test_an_edited_generator_reruns_the_models_and_not_the_record(example):
    assert planned_jobs(example, command=["snakemake"]) == set()
    plugin = example / "beta_generator.py"
    text = plugin.read_text()
    plugin.write_text(text.replace("0.85", "0.8"))
    try:
        rules = {rule for rule, _ in planned_jobs(example)}
    finally:
        plugin.write_text(text)
    assert {"hs_generate", "hs_score", "hs_size", "dull_spells"} < rules
    assert rules.isdisjoint({"hs_clean", "hs_validate", "hs_aggregate"})


@pytest.mark.parametrize("command", [("heliosynth", "run"), ("snakemake", "--cores", "1")])
def test_a_module_keeps_the_lock_and_the_exit_status(tmp_path, command):
    write_study(tmp_path, BROKEN)
    (tmp_path / "roof.csv").write_bytes(b"PK\x03\x04 and then nothing of use")
    handlers = "".join(f"{on}:\n    hs.{on}()\n" for on in ("onstart", "onsuccess", "onerror"))
    (tmp_path / "Snakefile").write_text(MODULE + (handlers if "snakemake" in command else ""))
    target = ("out/stations/roof/clean/record.parquet", "--config", "results=out")
    done = run_study(tmp_path, *target, command=command)
    assert (done.returncode, done.stdout.count("Error: roof (clean)")) == (2, 1), done.stdout
    assert read_summary(tmp_path / "out/stations/roof/clean").status == "failed"
    with (tmp_path / "out/.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert "Another run is writing" in run_study(tmp_path, *target, command=command).stdout


RELEASED_RULE = """
rule mine:
    input:
        daily="results/stations/hill/aggregate/daily.parquet",
        validated=expand("results/stations/hill/validate/{name}.parquet", name=["daily", "events"]),
    output:
        means="results/stations/hill/mine/means.parquet",
        other="results/stations/hill/mine/other.parquet",
        summary="results/stations/hill/mine/stage.json",
    log: "mine.log"
    params:
        seed=1,
        station={"station": "hill"},
    script: "mine.py"
"""
RELEASED_SCRIPT = """
from heliosynth import NotEnoughData
from heliosynth.output import open_job

given, out = snakemake.input, snakemake.output
with open_job(snakemake) as job:
    model = job.climate(given.daily, given.validated).model("graham")
    assert job.fitting_days(given.daily, []).table()["kt"].equals(job.reference(given.daily)["kt"])
    job.write(out.means, {"kt": list(model.monthly_kt)}, "My means.")
    job.finding(f"The latitude is {job.site.latitude}.")
    with job.part("other", out.other):
        raise NotEnoughData("Too few days.")
"""


def test_a_script_on_the_released_job_object_still_runs(tmp_path):
    write_study(tmp_path, "station,files,years,latitude\nhill,example:wageningen.csv,1980,51.97\n")
    (tmp_path / "Snakefile").write_text(MODULE + RELEASED_RULE)
    (tmp_path / "mine.py").write_text(RELEASED_SCRIPT)
    done = run_study(tmp_path, "mine")
    assert done.returncode == 0, done.stdout
    folder = tmp_path / "results/stations/hill/mine"
    summary, means = read_summary(folder), read_table(folder / "means.parquet")
    assert (summary.tables, summary.left_out) == (
        {"means.parquet": "My means."},
        {"other": "Too few days."},
    )
    assert summary.findings == ["The latitude is 51.97."]
    assert (len(means), list(means.attrs["inputs"])) == (12, ["wageningen.csv"])


def test_a_broken_plugin_is_named_before_any_job(tmp_path):
    write_study(tmp_path, f"station,latitude,monthly_kt\na,40,{MADRID_KT}\n", plugins=["mine.py"])
    (tmp_path / "mine.py").write_text("import math\nmath.sqrt(-1)\n")
    done = run_study(tmp_path)
    assert (done.returncode, done.stdout.count("\n")) == (2, 1)
    assert "mine.py, line 2: ValueError" in done.stdout
