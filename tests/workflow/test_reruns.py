"""What a run does, and what it does again."""

import hashlib
import os
from contextlib import contextmanager

import pytest
from studies import planned_jobs, run_study, with_plots

from heliosynth import __version__
from heliosynth.output import read_table

pytestmark = pytest.mark.xdist_group("study")

STUDY_WIDE = {(rule, None) for rule in ("overview", "plot_overview", "provenance", "study_page")}
VALID_STATIONS = ("results/report/stations/hill", "results/report/stations/x-d6b96a")


@contextmanager
def edited(path, change):
    original, times = path.read_bytes(), path.stat()
    path.write_bytes(change(original))
    os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
    try:
        yield
    finally:
        path.write_bytes(original)
        os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))


def test_a_broken_file_is_named_while_the_other_stations_finish(study):
    output = study.first_run.stdout
    assert study.first_run.returncode == 2, output
    assert "Error: broken (clean):" in output
    assert "broken.zip" in output
    assert "Traceback" not in output
    stages = read_table(study.results / "study/overview/stages.parquet").query("part == ''")
    status = stages.set_index(["station", "stage"])["status"]
    assert status["broken", "clean"] == "failed"
    assert status["hill", "size"] == status["../x", "size"] == "done"


def test_each_stage_left_out_has_its_reason(study):
    stages = read_table(study.results / "study/overview/stages.parquet").query("part == ''")
    reasons = stages.set_index(["station", "stage"])["reason"]
    assert "no record" in reasons["../x", "validate"]
    assert "config skips" in reasons["hill", "fill"]
    assert "broken.zip" in reasons["broken", "generate"]


def test_every_table_says_what_it_was_made_from(study):
    record = hashlib.sha256((study.folder / "resources/wageningen.csv").read_bytes()).hexdigest()
    paths = list((study.results / "stations/hill").rglob("*.parquet"))
    assert len(paths) > 10
    for path in paths:
        table = read_table(path)
        assert (table.attrs["format_version"], table.attrs["seed"]) == (1, 1)
        assert table.attrs["package_version"] == __version__
        assert list(table.attrs["inputs"].values()) == [record]
        assert set(table.select_dtypes("number")) <= set(table.attrs["units"])


def test_a_second_run_tries_only_the_failed_station_again(study):
    jobs = planned_jobs(study.folder, **study.options)
    assert ("clean", "broken") in jobs
    assert {station for _, station in jobs} == {"broken", None}


def planned_for_valid_stations(study):
    return planned_jobs(study.folder, *VALID_STATIONS, **study.options)


def test_a_dry_run_changes_nothing_in_the_results(study):
    def times():
        return {path: path.stat().st_mtime_ns for path in study.results.rglob("*")}

    before = times()
    assert ("clean", "broken") in planned_jobs(study.folder, **study.options)
    assert times() == before


def test_what_is_up_to_date_is_left_alone(study):
    def times():
        return {path: path.stat().st_mtime_ns for path in study.results.glob("stations/hill/*/*")}

    before, done = times(), run_study(study.folder, *VALID_STATIONS, **study.options)
    assert (done.returncode, done.stdout.count("\n")) == (0, 1)
    assert "Nothing to be done" in done.stdout
    assert times() == before


def test_changing_one_station_reruns_only_that_station(study):
    with edited(study.folder / "config/sheet.csv", lambda text: text.replace(b"0.466", b"0.467")):
        jobs = planned_for_valid_stations(study)
    assert jobs == {
        (rule, "x-d6b96a") for rule in (*with_plots("generate", "size"), "station_page")
    }


ALL_STAGES = ("clean", "validate", "aggregate", "generate", "size")
SHOWING = (*(f"plot_{stage}" for stage in ALL_STAGES), "station_page")


@pytest.mark.parametrize(
    ("path", "rules"),
    [
        ("src/heliosynth/readers/_formats/tmy.py", (*ALL_STAGES, *SHOWING)),
        ("src/heliosynth/sizing/_balance.py", ("size", *SHOWING)),
        ("resources/persistent_model.json", ("generate", "size", *SHOWING)),
        ("workflow/scripts/size.py", ("size", "plot_size", "station_page")),
        ("src/heliosynth/_report/style.py", SHOWING),
        ("src/heliosynth/sizing/_wording.py", SHOWING),
        ("src/heliosynth/_report/stages/clean.py", ("plot_clean", "station_page")),
        ("src/heliosynth/_report/pages/headings.py", ("station_page",)),
        ("workflow/report/pages/style.css", ("station_page",)),
    ],
)
def test_changed_code_reruns_what_can_use_it_whatever_its_date(study, path, rules):
    with edited(study.folder / path, lambda code: code + b"\n"):
        assert {rule for rule, _ in planned_for_valid_stations(study)} == set(rules)


def test_a_deleted_table_is_rebuilt(study, tmp_path):
    table = study.results / "stations/hill/size/risk.parquet"
    table.rename(tmp_path / "kept")
    try:
        jobs = planned_jobs(study.folder, **study.options)
    finally:
        (tmp_path / "kept").rename(table)
    expected = {(rule, "hill") for rule in ("size", "plot_size", "station_page")} | STUDY_WIDE
    assert {job for job in jobs if job[1] != "broken"} == expected


def test_a_mistyped_key_stops_the_run_before_any_job(study):
    done = run_study(study.folder, "--config", "results=other", "sed=2", **study.options)
    assert (done.returncode, done.stdout.count("\n")) == (2, 1)
    assert "Did you mean 'seed'?" in done.stdout
    assert not (study.folder / "other").exists()
