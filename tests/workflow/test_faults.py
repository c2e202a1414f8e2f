"""Killed runs, full disks and read-only folders."""

import fcntl
import os
import re
import signal
import subprocess
import sys
import time

import pytest
from studies import (
    HELIOSYNTH,
    MADRID_KT,
    SNAKEMAKE,
    assert_same_tables,
    in_own_mounts,
    run_study,
    write_study,
)

SHEET = f"station,latitude,monthly_kt\nmadrid,40.58,{MADRID_KT}\n"
TARGET = "results/stations/madrid/generate"


def test_a_run_killed_mid_write_resumes_to_the_tables_of_an_unbroken_one(tmp_path):
    killed, unbroken = tmp_path / "killed", tmp_path / "unbroken"
    for folder in (killed, unbroken):
        write_study(folder, SHEET, keep=["size"], generate={"years": 300})
    run = subprocess.Popen(
        [sys.executable, "-m", "heliosynth", "run"],
        cwd=killed,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    while run.poll() is None and not list(killed.glob("results/stations/*/*/.*.parquet")):
        time.sleep(0.001)
    assert run.poll() is None, "the run ended before it was caught writing"
    os.killpg(run.pid, signal.SIGKILL)
    run.wait()
    assert not (killed / "results/report/index.html").exists()

    # The cores differ too, which must not show in any table.
    for folder, cores in ((killed, "1"), (unbroken, "2")):
        done = run_study(folder, "--cores", cores)
        assert done.returncode == 0, done.stdout
    assert_same_tables(killed / "results", unbroken / "results")
    assert list(killed.glob("results/**/*.part*")) == []


def test_a_full_disk_leaves_no_half_written_result(tmp_path):
    write_study(tmp_path, SHEET, generate={"years": 50})
    (tmp_path / "results").mkdir()
    script = 'mount -t tmpfs -o size=200k small results; "$@"; s=$?; cp -r results left; exit $s'
    done = run_study(tmp_path, TARGET, wrapper=in_own_mounts(script))
    assert done.returncode != 0
    assert re.search(f"Cannot write {TARGET}/.*: No space left on device", done.stdout)
    assert "Traceback" not in done.stdout
    assert [path for path in (tmp_path / "left/stations").rglob("*") if path.is_file()] == []


def test_a_read_only_folder_is_named(tmp_path):
    write_study(tmp_path, SHEET)
    (tmp_path / "results").mkdir()
    done = run_study(tmp_path, wrapper=in_own_mounts('mount -t tmpfs -r none results; "$@"'))
    assert done.returncode == 2
    assert "Error: Cannot write results: Read-only file system" in done.stdout


@pytest.mark.parametrize("command", [HELIOSYNTH, SNAKEMAKE], ids=["heliosynth", "snakemake"])
def test_a_second_run_waits_its_turn(tmp_path, command):
    write_study(tmp_path, SHEET)
    (tmp_path / "results").mkdir()
    with (tmp_path / "results/.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        done = run_study(tmp_path, command=command)
    assert done.returncode == 2
    assert "Another run is writing results" in done.stdout
