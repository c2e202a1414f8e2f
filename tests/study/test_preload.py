"""A job that is forked from the server behaves as one in a new interpreter does."""

import os
import shlex
import subprocess
import sys
import time
from pathlib import Path

import pytest

from heliosynth._workflow.preload import preloaded_jobs

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked on Linux only")
IS_PRELOADED = "import sys; sys.exit(10 + ('pvlib' in sys.modules))"


@pytest.fixture(scope="module")
def python():
    with preloaded_jobs(), pytest.MonkeyPatch.context() as patch:
        command = shlex.split(sys.executable)
        patch.setattr(sys, "executable", command[0])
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
