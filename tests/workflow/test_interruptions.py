"""A run that is stopped, or whose job is killed or out of memory, ends with a plain message."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

import heliosynth

SNAKEFILE = """
from pathlib import Path
import time

def pause(name):
    if Path(f"pause-{name}").exists():
        Path("paused").touch()
        while Path(f"pause-{name}").exists():
            time.sleep(0.01)

pause("planning")

rule second:
    input: "first.txt"
    output: "second.txt"
    log: "second.log"
    threads: THREADS
    script: "job.py"

rule first:
    output: "first.txt"
    shell: "echo ran >> first-runs; touch {output}"
"""
# Snakemake holds its scheduler's lock while it records a finished job.
PAUSE_AS_A_JOB_ENDS = """
from snakemake.jobs import Job
postprocess = Job.postprocess
Job.postprocess = lambda *words, **more: pause("ending") or postprocess(*words, **more)
"""
SCRIPT = """
import os, signal, time
from pathlib import Path
from heliosynth.output import atomic_path, job_log

def pause(name):
    if Path(f"pause-{name}").exists():
        Path("paused").touch()
        time.sleep(600)

pause("imports")
with job_log(snakemake), atomic_path(Path(snakemake.output[0])) as scratch:
    scratch.write_text("whole")
    pause("job")
    BODY
"""
# A cluster that keeps its jobs waiting during a pause, and otherwise kills them.
EXECUTOR = """
import time
from pathlib import Path
from snakemake_interface_executor_plugins.executors.base import SubmittedJobInfo
from snakemake_interface_executor_plugins.executors.remote import RemoteExecutor
from snakemake_interface_executor_plugins.settings import CommonSettings

common_settings = CommonSettings(
    non_local_exec=True, implies_no_shared_fs=False, job_deploy_sources=False
)

class Executor(RemoteExecutor):
    def run_job(self, job):
        self.report_job_submission(SubmittedJobInfo(job, external_jobid=job.name))

    async def check_active_jobs(self, active_jobs):
        for job in active_jobs:
            if Path("pause-cluster").exists():
                yield job
            else:
                self.report_job_error(job, msg="SLURM status is: 'OUT_OF_MEMORY'.")

    async def sleep(self):
        time.sleep(0.01)
        while self.wait and self.active_jobs and Path("pause-cluster").exists():
            Path("paused").touch()
            time.sleep(0.01)

    def cancel_jobs(self, active_jobs):
        Path("cancelled").write_text(" ".join(job.external_jobid for job in active_jobs))
"""
CONTINUES = "Finished work is kept; run the same command again to continue."
# A job with several threads is not forked from the server.
with_and_without_server = pytest.mark.parametrize("threads", [1, 2], ids=["forked", "new"])


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


class Study:
    def __init__(self, folder, temporary):
        self.folder, self.temporary, self.runs = folder, temporary, []
        (folder / "config").mkdir()
        (folder / "config/config.yaml").write_text("stations: config/sheet.csv\n")
        means = " ".join(["0.5"] * 12)
        sheet = f"station,latitude,longitude,monthly_kt\nfarm,40,-3,{means}\n"
        (folder / "config/sheet.csv").write_text(sheet)
        (folder / "snakemake_executor_plugin_queue").mkdir()
        (folder / "snakemake_executor_plugin_queue/__init__.py").write_text(EXECUTOR)

    def write(self, threads=1, body="pass", more_rules=""):
        (self.folder / "Snakefile").write_text(
            SNAKEFILE.replace("THREADS", str(threads)) + more_rules
        )
        (self.folder / "job.py").write_text(SCRIPT.replace("BODY", body))

    def start(self, *words, cwd=None):
        source = str(Path(heliosynth.__file__).parents[1])
        with (self.folder / "said").open("w") as said:
            run = subprocess.Popen(
                [sys.executable, "-m", "heliosynth", "run", "--cores", "2", *words],
                cwd=cwd or self.folder,
                env=os.environ | {"PYTHONPATH": source, "TMPDIR": str(self.temporary)},
                stdout=said,
                stderr=said,
                start_new_session=True,
                # A shell starts its background commands with Ctrl-C ignored.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )
        self.runs.append(run)
        return run

    def start_and_pause(self, place, *words):
        (self.folder / f"pause-{place}").touch()
        run = self.start(*words)
        wait_until(lambda: (self.folder / "paused").exists() or run.poll() is not None)
        assert run.poll() is None, self.said()
        return run

    def run(self, *words, **options):
        return self.start(*words, **options).wait(120)

    def said(self):
        """Return the output, without the lines that every run may have."""
        lines = (self.folder / "said").read_text().splitlines()
        usual = ("Using the study's own", "Running ")
        return [x for x in lines if not x.startswith(usual) and not x.endswith("jobs have run.")]

    def processes(self):
        sessions, found = [run.pid for run in self.runs], []
        for process in psutil.process_iter():
            with suppress(OSError, psutil.Error):
                if os.getsid(process.pid) in sessions and process.status() != "zombie":
                    found.append(process)
        return found


@pytest.fixture
def study(tmp_path):
    # A socket's path must be short, so this folder is not in tmp_path.
    with tempfile.TemporaryDirectory() as temporary:
        study = Study(tmp_path, Path(temporary))
        yield study
        for process in study.processes():
            with suppress(psutil.Error):
                process.kill()


@pytest.mark.parametrize(
    ("place", "threads"), [("planning", 1), ("imports", 1), ("imports", 2), ("job", 1), ("job", 2)]
)
def test_ctrl_c_ends_with_one_line_and_the_next_run_continues(study, place, threads):
    study.write(threads)
    run = study.start_and_pause(place)
    os.killpg(run.pid, signal.SIGINT)
    assert run.wait(60) == 130
    assert study.said() == [f"Interrupted. {CONTINUES}"]
    assert study.processes() == []
    assert list(study.folder.glob(".*.part.*")) == []
    assert list(study.temporary.glob("*/jobs")) == []

    (study.folder / f"pause-{place}").unlink()
    assert study.run() == 0, study.said()
    assert (study.folder / "second.txt").read_text() == "whole"
    assert (study.folder / "first-runs").read_text() == "ran\n"


def test_ctrl_c_while_snakemake_is_imported(study):
    study.write()
    pause = "import time; open('paused', 'w'); time.sleep(600)"
    (study.folder / "snakemake.py").write_text(pause)
    run = study.start_and_pause("import")
    os.killpg(run.pid, signal.SIGINT)
    assert run.wait(60) == 130
    assert study.said() == [f"Interrupted. {CONTINUES}"]


def test_sigterm_as_a_job_ends_does_not_hang(study):
    study.write(more_rules=PAUSE_AS_A_JOB_ENDS)
    run = study.start_and_pause("ending")
    run.terminate()
    (study.folder / "pause-ending").unlink()
    assert run.wait(60) == 143
    assert study.said() == [f"Stopped by SIGTERM. {CONTINUES}"]
    assert study.processes() == []


@with_and_without_server
def test_sigterm_ends_even_a_job_that_ignores_it(study, threads):
    study.write(threads, "signal.signal(signal.SIGTERM, signal.SIG_IGN); pause('deaf')")
    run = study.start_and_pause("deaf")
    run.terminate()
    assert run.wait(60) == 143
    assert study.said() == [f"Stopped by SIGTERM. {CONTINUES}"]
    assert study.processes() == []


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_submitted_jobs_are_cancelled(study, number):
    study.write()
    run = study.start_and_pause("cluster", "--executor", "queue", "--jobs", "1")
    os.killpg(run.pid, number)
    assert run.wait(60) == 128 + number
    assert (study.folder / "cancelled").read_text() == "first"
    assert study.said()[0] == "Cancelling the submitted jobs."
    assert [line.endswith(CONTINUES) for line in study.said()] == [False, True]


@with_and_without_server
def test_a_killed_job_is_explained_on_screen_and_in_its_log(study, threads):
    study.write(threads, "import sys; print('so far', file=sys.stderr); os.kill(os.getpid(), 9)")
    assert study.run() == 1
    log = (study.folder / "second.log").read_text()
    assert log.startswith("so far\n")
    for text in ("\n".join(study.said()), log):
        assert "killed by SIGKILL" in text
        assert "memory" in text
        assert "--cores" in text


def test_a_job_that_the_cluster_killed_is_explained(study):
    study.write()
    (study.folder / "first.txt").touch()
    assert study.run("--executor", "queue", "--jobs", "1") == 1
    for text in ("\n".join(study.said()), (study.folder / "second.log").read_text()):
        assert "OUT_OF_MEMORY" in text
        assert "mem_mb" in text


@pytest.mark.parametrize(
    "body",
    [
        "bytearray(2**60)",
        "import numpy; numpy.empty(2**57)",
        "import pyarrow; pyarrow.allocate_buffer(2**60)",
        "import mmap; mmap.mmap(-1, 2**60)",
    ],
    ids=["python", "numpy", "arrow", "system"],
)
def test_a_job_without_memory_gives_one_line_with_the_cure(study, body):
    study.write(2, body)
    assert study.run() == 1
    (line,) = (study.folder / "second.log").read_text().splitlines()
    assert line.startswith("There is not enough memory")
    assert "fewer cores" in line
    assert f"Error: {line}" in study.said()
    assert "Traceback" not in "".join(study.said())


@pytest.mark.parametrize("place", ["Snakefile", "workflow/Snakefile"])
def test_the_studys_own_snakefile_is_used_with_the_shipped_profile(study, place):
    (study.folder / place).parent.mkdir(exist_ok=True)
    command = "echo {workflow.scheduling_settings.scheduler} > own"
    rule = f'rule own:\n    output: "own"\n    shell: "{command}"'
    (study.folder / place).write_text(rule)
    assert study.run("--directory", study.folder.name, cwd=study.folder.parent) == 0, study.said()
    said = (study.folder / "said").read_text().splitlines()
    assert said[:2] == [f"Using the study's own {place}.", "Running 1 job."]
    assert (study.folder / "own").read_text() == "greedy\n"


def test_a_named_snakefile_wins_and_is_relative_to_the_working_folder(study):
    study.write()
    (study.folder / "config/other.smk").write_text('rule other:\n    output: touch("other")')
    words = ["--directory", "..", "--snakefile", "other.smk"]
    assert study.run(*words, cwd=study.folder / "config") == 0, study.said()
    assert (study.folder / "other").exists()
    assert "own" not in (study.folder / "said").read_text()
