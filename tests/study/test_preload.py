"""A job that is forked from the server behaves as one in a new interpreter does."""

import os
import shlex
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

import heliosynth
from heliosynth._workflow.preload import preloaded_jobs

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked on Linux only")
IS_PRELOADED = "import sys; sys.exit(10 + ('pvlib' in sys.modules))"


@contextmanager
def stand_in():
    with preloaded_jobs(), pytest.MonkeyPatch.context() as patch:
        command = shlex.split(sys.executable)
        patch.setattr(sys, "executable", command[0])
        yield command


@pytest.fixture(scope="module")
def python():
    with stand_in() as command:
        yield command


@pytest.fixture
def start(python, tmp_path):
    def start(code, command=python, **environment):
        (tmp_path / "a job.py").write_text(code)
        environment = os.environ | {"OMP_NUM_THREADS": "1"} | environment
        return subprocess.Popen([*command, "a job.py"], cwd=tmp_path, env=environment)

    return start


@pytest.mark.parametrize(
    ("code", "status"),
    [
        ("assert __name__ == '__main__'", 0),
        ("raise SystemExit('Error: a full disk')", 1),
        ("1 / 0", 1),
        ("import os; os.kill(os.getpid(), 9)", 137),
        (IS_PRELOADED, 11),
    ],
)
def test_the_status_is_passed_on(start, code, status):
    assert start(code).wait() == status


def test_a_job_has_its_own_folder_environment_and_memory(start, tmp_path):
    code = "import os; open('said', 'a').write(os.getenv('WORD', '-')); os.environ['WORD'] = 'x'"
    assert [start(code, **environment).wait() for environment in ({"WORD": "a"}, {})] == [0, 0]
    assert (tmp_path / "said").read_text() == "a-"


def test_several_threads_or_no_server_mean_a_new_interpreter(start, python, tmp_path):
    assert start(IS_PRELOADED, OMP_NUM_THREADS="2").wait() == 10
    assert start(IS_PRELOADED, [*python[:-1], tmp_path / "gone"]).wait() == 10


def test_a_job_ends_with_its_client_and_holds_up_no_other(start, tmp_path):
    client = start("import os, time; os.symlink(f'/proc/{os.getpid()}', 'job'); time.sleep(600)")
    job = Path(tmp_path, "job")
    while not job.exists():
        assert client.poll() is None
        time.sleep(0.02)
    assert start("").wait() == 0
    client.kill()
    client.wait()
    assert start("").wait() == 0
    assert not job.exists()


def test_a_script_ends_as_in_a_new_interpreter(start, tmp_path):
    code = """
import atexit, threading
left_open = open("said", "w")
def say(word):
    left_open.write(word)
say("script ")
atexit.register(say, "exit")
threading.Thread(target=lambda: (threading.main_thread().join(), say("thread "))).start()
"""
    for command in ({}, {"command": [sys.executable]}):
        assert start(code, **command).wait() == 0
        assert (tmp_path / "said").read_text() == "script thread exit"


def test_jobs_do_not_share_unseeded_random_numbers(start, tmp_path):
    code = "import numpy; print(numpy.random.random(), file=open('said', 'a'))"
    assert [start(code).wait(), start(code).wait()] == [0, 0]
    assert len(set((tmp_path / "said").read_text().split())) == 2


def test_the_server_learns_libraries_but_no_plugin_and_starts_no_thread(
    start, tmp_path, monkeypatch
):
    (tmp_path / "own-1.dist-info").mkdir()
    (tmp_path / "own-1.dist-info/METADATA").write_text("Name: own\nVersion: 1\n")
    (tmp_path / "own-1.dist-info/entry_points.txt").write_text("[heliosynth.plugins]\nown = own\n")
    for name in ("own.py", "file.py"):
        (tmp_path / name).write_text("import os; print(os.getpid(), file=open('loads', 'a'))")
    source = Path(heliosynth.__file__).parents[1]
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(map(str, [tmp_path, source])))
    use_everything = """
import heliosynth, importlib, os
for package in "solar readers quality statistics filling generators sizing output".split():
    package = importlib.import_module(f"heliosynth.{package}")
    [getattr(package, name) for name in package.__all__]
import numba, pyarrow.dataset
heliosynth.load_plugins(["file.py"])
open("job", "w").write(str(os.getpid()))
"""
    check = """
import os, sys
assert "numba" in sys.modules
assert not [name for name in sys.modules if name == "own" or name.startswith("heliosynth_plugin")]
assert len(os.listdir(f"/proc/{os.getppid()}/task")) == 1
"""
    with stand_in() as command:
        assert start(use_everything, command).wait() == 0
        assert start(check, command).wait() == 0
    assert (tmp_path / "loads").read_text().split() == [(tmp_path / "job").read_text()] * 2


def test_the_server_imports_no_library_until_there_is_a_job():
    ended_run = {"stdin": subprocess.DEVNULL, "capture_output": True, "text": True, "check": True}
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind("")
        listener.listen()
        server = ["-m", "heliosynth._workflow.preload", str(listener.fileno()), "False"]
        command = [sys.executable, "-X", "importtime", *server]
        imports = subprocess.run(command, pass_fds=[listener.fileno()], **ended_run).stderr
    assert "warm_up" in imports
    assert "numpy" not in imports


def test_a_killed_server_takes_its_job_along_and_later_jobs_run_without_it(start, tmp_path):
    code = "import os, time; open('job', 'w').write(str(os.getpid())); os.kill(os.getppid(), 9)"
    with stand_in() as command:
        assert start(f"{code}; time.sleep(600)", command).wait() == 137
        with suppress(psutil.NoSuchProcess):
            job = psutil.Process(int((tmp_path / "job").read_text()))
            while job.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.02)
        assert start(IS_PRELOADED, command).wait() == 10
