"""Fork a study's jobs from one process that has imported their libraries.

Imports are two thirds of the work of a station's jobs. Each job is still a process of its own that
runs Snakemake's script, in the environment that Snakemake gives it. When a job ends, the server
also imports the libraries that it used, ready for the next job of its kind.
"""

import atexit
import ctypes
import gc
import marshal
import multiprocessing
import os
import shlex
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from types import ModuleType

from heliosynth._process import relax_garbage_collector
from heliosynth._workflow.warm_up import load_too, warm_up, watch_loading

# The numerical libraries read these when they are imported. Snakemake sets them for each job.
_THREAD_LIMITS = ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR")
# Arrow's allocator would start a thread, and a process with threads cannot be forked safely.
_NO_ALLOCATOR_THREAD = {"JE_ARROW_MALLOC_CONF": "background_thread:false"}
# glibc would return each large array's memory to the system, and fetch it again for the next array.
_KEEP_FREED_MEMORY = {
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(64 << 20),
}
_PR_SET_PDEATHSIG = 1


@contextmanager
def preloaded_jobs(*, at_once: bool = False) -> Iterator[None]:
    """Let Snakemake start its scripts through the server. If there can be none, nothing changes.

    Args:
        at_once: Import the libraries now. By default the server waits for the first job, so that
            a run with nothing to do is not slowed.
    """
    python = sys.executable
    with ExitStack() as stack:
        # Elsewhere, the system's own libraries do not outlive a fork.
        if sys.platform == "linux":
            with suppress(OSError):
                address = _start_server(stack, at_once)
                client = Path(__file__).with_name("preload_client.py")
                # Snakemake puts this into a shell command as it is.
                sys.executable = shlex.join([python, "-I", "-S", str(client), address])
        try:
            yield
        finally:
            sys.executable = python


def _start_server(stack: ExitStack, at_once: bool) -> str:
    # Only this user can enter the folder, and so reach the socket.
    address = str(Path(stack.enter_context(tempfile.TemporaryDirectory()), "jobs"))
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address)
        listener.listen()
        command = [sys.executable, "-P", "-m", __name__, str(listener.fileno()), str(at_once)]
        limits = {f"{name}_NUM_THREADS": "1" for name in _THREAD_LIMITS}
        environment = _KEEP_FREED_MEMORY | dict(os.environ) | limits | _NO_ALLOCATOR_THREAD
        server = subprocess.Popen(
            command, stdin=subprocess.PIPE, pass_fds=[listener.fileno()], env=environment
        )
    stack.enter_context(server)
    stack.callback(server.kill)
    return address


def _serve(listener: socket.socket) -> None:
    """Run a job for each client, until the run that holds our standard input ends."""
    jobs: dict[socket.socket, BaseProcess] = {}
    folder = Path(listener.getsockname()).parent
    reports: list[Path] = []
    while True:
        ready = wait([0, listener, *jobs, *(job.sentinel for job in jobs.values())])
        for client, job in list(jobs.items()):
            # A client sends nothing more, so it is ready only if Snakemake has stopped it.
            if client in ready or 0 in ready:
                job.kill()
            elif job.sentinel not in ready:
                continue
            job.join()
            reports.append(folder / str(job.pid))
            with client, suppress(OSError):
                client.sendall(str(job.exitcode).encode())
            jobs.pop(client).close()
        if 0 in ready:
            return
        if listener in ready:
            while reports:
                _learn_from(reports.pop())
            # A job that searched the server's objects for garbage would have to copy their memory.
            gc.freeze()
            client, _ = listener.accept()
            try:
                with client.makefile("rb") as stream:
                    request = marshal.load(stream)
                job = multiprocessing.get_context("fork").Process(
                    target=_run_job, args=(request, client, [listener, *jobs], folder)
                )
                job.start()
                jobs[client] = job
            except (OSError, EOFError):
                # The client has ended, or there is no memory for a fork and it runs the job itself.
                client.close()


def _learn_from(report: Path) -> None:
    # A job that failed has left no report.
    with suppress(OSError, EOFError):
        content = report.read_bytes()
        report.unlink()
        load_too(marshal.loads(content))


def _run_job(
    request: tuple[str, str, dict[str, str]],
    client: socket.socket,
    others: list[socket.socket],
    reports: Path,
) -> None:
    """Give this forked process the state of a new interpreter, and run the script."""
    # If the server is killed, nothing else could stop this job or report its end.
    ctypes.pythonapi.prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    client.sendall(b"+")
    for inherited in (client, *others):
        inherited.close()
    script, folder, environment = request
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None
    # All jobs would otherwise share NumPy's global random stream. Only users' scripts draw from it.
    sys.modules["numpy"].random.seed()
    loaded = watch_loading()
    _run_as_main(script)
    with suppress(OSError):
        (reports / str(os.getpid())).write_bytes(marshal.dumps(loaded()))


def _run_as_main(script: str) -> None:
    """Run a script and end it as Python does, which a forked process would skip."""
    main = sys.modules["__main__"] = ModuleType("__main__")
    main.__file__, sys.argv = script, [script]
    atexit._clear()
    try:
        exec(compile(Path(script).read_bytes(), script, "exec"), vars(main))
    finally:
        threading._shutdown()  # type: ignore[attr-defined]
        atexit._run_exitfuncs()
        # This closes the files that the script has left open, and so writes their buffers.
        vars(main).clear()


if __name__ == "__main__":
    # Ctrl-C is for the jobs and for Snakemake, whose end is ours.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    descriptor, at_once = int(sys.argv[1]), sys.argv[2] == "True"
    if at_once or 0 not in wait([0, descriptor]):
        relax_garbage_collector()
        warm_up()
        _serve(socket.socket(fileno=descriptor))
