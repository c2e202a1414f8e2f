"""Targets, changed inputs and failures, under `snakemake` as under `heliosynth run`."""

import json
import os
import pty
import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from studies import HELIOSYNTH, MADRID_KT, ROOT, SNAKEMAKE, planned_jobs, run_study, write_study

from heliosynth.output import STAGES, read_facts, read_summary, read_table

either_command = pytest.mark.parametrize(
    "command", [HELIOSYNTH, SNAKEMAKE], ids=["heliosynth", "snakemake"]
)
MEANS = f"station,latitude,monthly_kt\nmadrid,40.58,{MADRID_KT}\n"
BOTH = f"station,files,latitude,monthly_kt\nroof,roof.csv,0,\nmadrid,,40.58,{MADRID_KT}\n"
LIGHT = {"generate": {"years": 2, "methods": ["graham"]}}


def write_days(path, ghi_wh_m2):
    days = pd.date_range("2020-01-01", periods=9).strftime("%Y-%m-%d")
    rows = (f"{day},{ghi_wh_m2 + 100 * i}\n" for i, day in enumerate(days))
    path.write_text("date,ghi_wh_m2\n" + "".join(rows))


def test_a_table_as_target_builds_its_chain_and_no_more(tmp_path):
    write_study(tmp_path, BOTH, keep=["fill", "size"])
    write_days(tmp_path / "roof.csv", 4000)
    jobs = planned_jobs(
        tmp_path, "results/stations/roof/aggregate/daily.parquet", command=SNAKEMAKE
    )
    assert jobs == {("clean", "roof"), ("validate", "roof"), ("aggregate", "roof")}


def test_a_station_plans_only_what_its_input_and_its_methods_need(tmp_path):
    write_days(tmp_path / "roof.csv", 4000)
    target = "results/stations/{}/generate/first_year.png"

    def planned(station, *methods):
        write_study(tmp_path, BOTH, keep=STAGES, generate={"methods": methods})
        jobs = planned_jobs(tmp_path, target.format(station), command=SNAKEMAKE)
        assert {rule for rule, _ in jobs if rule.startswith("plot")} == {"plot_generate"}
        return {rule for rule, _ in jobs} - {"generate", "plot_generate"}

    record = {"clean", "validate", "aggregate"}
    assert planned("madrid", "persistent") == set()
    assert planned("roof", "persistent") == record
    assert planned("roof", "graham-arma") == record | {"box_jenkins"}
    assert planned("roof", "adaro") == record | {"markov"}
    assert planned("madrid", "markov") == record | {"library"}


def test_the_plan_does_not_depend_on_how_a_target_is_given(tmp_path):
    """Snakemake's API and profiles give targets that are not among the command's words."""
    write_study(tmp_path, MEANS, keep=["size"], **LIGHT)
    (tmp_path / "Snakefile").write_text(
        f"include: {str(ROOT / 'Snakefile')!r}\n\n"
        "rule mine:\n    input: 'results/stations/madrid/generate/first_year.png'\n"
    )
    jobs = planned_jobs(tmp_path, "mine", command=["snakemake"])
    assert {rule for rule, _ in jobs} == {"generate", "plot_generate", "mine"}


def test_a_stage_name_stands_for_that_stage_at_every_station(tmp_path):
    write_study(tmp_path, BOTH, keep=["size"], **LIGHT)
    write_days(tmp_path / "roof.csv", 4000)
    assert planned_jobs(tmp_path, "clean") == {("clean", "roof"), ("plot_clean", "roof")}
    assert {("plot_size", "roof"), ("plot_size", "madrid")} < planned_jobs(tmp_path, "size")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--config", "skip=[fil]"], "config.yaml.*Did you mean 'fill'"),
        (["--config", "skip=[generate, hourly]"], "'generate' can be skipped only with compare"),
        (["--config", "skip=[clean]"], "not a stage that can be skipped"),
        (["results/stations/madird/size"], "Did you mean 'madrid'"),
        (["results/stations/madrid/clean"], "needs a record"),
    ],
)
def test_a_wrong_stage_or_station_is_refused_before_any_job(tmp_path, words, message):
    write_study(tmp_path, MEANS)
    done = run_study(tmp_path, *words)
    assert (done.returncode, done.stdout.count("\n")) == (2, 1)
    assert re.search(message, done.stdout)


@pytest.mark.parametrize("name", ["a {2019}.csv", "a {station}.csv", "b }{.csv", "c <logs>.csv"])
def test_a_file_whose_name_snakemake_would_expand_is_read_and_watched(tmp_path, name):
    write_study(tmp_path, f"station,files,latitude\nroof,{name},0\n")
    table = "results/stations/roof/clean/record.parquet"
    for ghi_wh_m2 in (4000, 5000):
        write_days(tmp_path / name, ghi_wh_m2)
        done = run_study(tmp_path, table)
        assert done.returncode == 0, done.stdout
        assert read_table(tmp_path / table)["ghi_wh_m2"][0] == ghi_wh_m2


@either_command
def test_a_folder_as_target_builds_that_stage_with_its_figures(tmp_path, command):
    write_study(tmp_path, MEANS, keep=["size"], **LIGHT)
    folder = tmp_path / "results/stations/madrid/generate"
    done = run_study(tmp_path, "results/stations/madrid/generate/", command=command)
    assert done.returncode == 0, done.stdout
    assert list(tmp_path.glob("results/*/*/*/")) == [folder]
    assert {"graham.parquet", "graham.json", "first_year.png"} < {p.name for p in folder.iterdir()}


def test_a_forced_folder_and_a_study_wide_name_stand_for_their_jobs(tmp_path):
    write_study(tmp_path, MEANS, keep=["campinas"], **LIGHT)
    target = "results/stations/madrid/generate"
    assert run_study(tmp_path, target).returncode == 0
    assert planned_jobs(tmp_path, target) == set()
    assert ("generate", "madrid") in planned_jobs(tmp_path, target, "--force")
    assert planned_jobs(tmp_path, "campinas") == {("campinas", None), ("plot_campinas", None)}


def test_a_raw_file_replaced_by_an_older_one_of_the_same_size_is_read_again(tmp_path):
    write_study(tmp_path, BOTH)
    table = "results/stations/roof/clean/record.parquet"
    for ghi_wh_m2 in (4000, 5000):
        write_days(tmp_path / "roof.csv", ghi_wh_m2)
        os.utime(tmp_path / "roof.csv", (1e9, 1e9))
        assert run_study(tmp_path, table, command=SNAKEMAKE).returncode == 0
        assert read_table(tmp_path / table)["ghi_wh_m2"][0] == ghi_wh_m2
    (tmp_path / "roof.csv").touch()
    assert planned_jobs(tmp_path, table) == set()


def test_snakemake_fails_on_a_damaged_input_after_building_the_rest(tmp_path):
    write_study(tmp_path, BOTH, **LIGHT)
    (tmp_path / "roof.csv").write_bytes(b"PK\x03\x04 and then nothing of use")
    done = run_study(tmp_path, command=SNAKEMAKE)
    assert done.returncode == 2, done.stdout
    *_, failure, _, report = done.stdout.splitlines()
    assert failure.startswith("Error: roof (clean): roof.csv")
    assert report == "The report is results/report/index.html"
    assert "roof.csv" in (tmp_path / "results/report/index.html").read_text("utf-8")
    assert len(read_table(tmp_path / "results/stations/madrid/generate/graham.parquet")) == 730

    # It fails again for a table that rests on it, and for no other.
    table = "results/stations/roof/clean/record.parquet"
    assert run_study(tmp_path, table, command=SNAKEMAKE).returncode == 2
    assert (
        run_study(tmp_path, "results/stations/madrid/generate", command=SNAKEMAKE).returncode == 0
    )

    write_days(tmp_path / "roof.csv", 4000)
    assert run_study(tmp_path, table, command=SNAKEMAKE).returncode == 0
    assert planned_jobs(tmp_path, table, command=SNAKEMAKE) == set()


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_a_folder_of_an_earlier_release_is_brought_up_to_date(tmp_path, version):
    write_study(tmp_path, MEANS, **LIGHT)
    folder = tmp_path / "results/stations/madrid/generate"
    # That release's files are newer than every script here, and Snakemake has no record of them.
    shutil.copytree(ROOT / f"tests/stored/{version}/stage", folder, copy_function=shutil.copyfile)
    done = run_study(tmp_path, "results/stations/madrid/generate/means.parquet")
    assert done.returncode == 0, done.stdout
    assert not read_summary(folder).outdated
    assert (
        read_facts(folder).facts["methods"] == read_summary(folder).facts["methods"] == ["graham"]
    )
    assert read_table(folder / "means.parquet").attrs["station"] == "madrid"


def test_a_damaged_summary_is_rebuilt_and_a_dropped_method_leaves_no_files(tmp_path):
    write_study(tmp_path, MEANS, **LIGHT)
    folder, target = tmp_path / "results/stations/madrid/generate", "tables"
    assert run_study(tmp_path, target).returncode == 0
    (folder / "stage.json").write_text("{")
    assert ("generate", "madrid") in planned_jobs(tmp_path, target)
    write_study(tmp_path, MEANS, generate={"years": 2, "methods": ["gumbel"]})
    assert run_study(tmp_path, target).returncode == 0
    assert {path.name for path in folder.glob("g*")} == {"gumbel.json", "gumbel.parquet"}


def test_a_summary_of_a_later_release_is_refused(tmp_path):
    write_study(tmp_path, MEANS)
    folder = tmp_path / "results/stations/madrid/generate"
    folder.mkdir(parents=True)
    (folder / "stage.json").write_text(json.dumps({"format_version": 99}))
    done = run_study(tmp_path)
    assert (done.returncode, done.stdout.count("\n")) == (2, 1)
    assert "Upgrade heliosynth" in done.stdout


def test_a_terminal_gets_a_bar_then_the_warnings_and_the_report(tmp_path):
    write_study(tmp_path, "station,latitude,monthly_sunshine_h\nsunny,40," + "6 " * 12, **LIGHT)
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", *HELIOSYNTH]
    subprocess.run(["stty", "cols", "100", "rows", "24"], stdin=terminal, check=True)
    with subprocess.Popen(command, cwd=tmp_path, stdout=terminal, stderr=terminal) as run:
        os.close(terminal)
        shown = b""
        with pytest.raises(OSError, match="Input/output"):  # The terminal's end of file.
            while True:
                shown += os.read(screen, 4096)
    os.close(screen)
    assert run.returncode == 0
    bar, warning, report = shown.decode().strip().split("\r\n")
    assert "3 of 8 jobs |" in bar
    assert bar.rpartition("\r")[2].startswith("8 of 8 jobs |")
    assert warning.startswith("Warning: sunny: No irradiation covers the year")
    assert report == "The report is results/report/index.html"
