"""What a run does, and what it does again."""

import hashlib
import os
from contextlib import contextmanager

import pytest
from studies import planned_jobs, run_study

from heliosynth import __version__
from heliosynth.output import read_table

pytestmark = pytest.mark.xdist_group("study")

STUDY_WIDE = {("overview", None), ("study_page", None)}


@contextmanager
def edited(path, change):
    original, times = path.read_bytes(), path.stat()
    path.write_bytes(change(original))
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


def test_a_second_run_does_nothing(study):
    def times():
        return {path: path.stat().st_mtime_ns for path in study.results.rglob("*.json")}

    before = times()
    assert "Nothing to be done" in run_study(study.folder, **study.options).stdout
    assert times() == before


def test_changing_one_station_reruns_only_that_station(study):
    with edited(study.folder / "config/sheet.csv", lambda text: text.replace(b"0.466", b"0.467")):
        jobs = planned_jobs(study.folder, **study.options)
    (changed,) = (study.results / "stations").glob("x-*")
    expected = {(rule, changed.name) for rule in ("generate", "size", "station_page")}
    assert jobs == expected | STUDY_WIDE


def test_changing_the_library_reruns_only_the_stages_that_use_it(study):
    with edited(study.folder / "src/heliosynth/sizing/_balance.py", lambda code: code + b"#\n"):
        rules = {rule for rule, _ in planned_jobs(study.folder, **study.options)}
    assert rules == {"size", "station_page", "overview", "study_page"}


def test_changing_a_shipped_model_reruns_the_generators(study):
    with edited(study.folder / "resources/persistent_model.json", lambda text: text + b"\n"):
        rules = {rule for rule, _ in planned_jobs(study.folder, **study.options)}
    assert rules == {"generate", "size", "station_page", "overview", "study_page"}


def test_a_deleted_table_is_rebuilt(study, tmp_path):
    folder = study.results / "stations/hill/size"
    table = next(folder.glob("*.parquet"))
    table.rename(tmp_path / "kept")
    try:
        jobs = planned_jobs(study.folder, **study.options)
    finally:
        (tmp_path / "kept").rename(table)
    assert jobs == {("size", "hill"), ("station_page", "hill")} | STUDY_WIDE


def test_a_mistyped_key_stops_the_run_before_any_job(study):
    done = run_study(study.folder, "--config", "results=other", "sed=2", **study.options)
    assert (done.returncode, done.stdout.count("\n")) == (2, 1)
    assert "Did you mean 'seed'?" in done.stdout
    assert not (study.folder / "other").exists()
