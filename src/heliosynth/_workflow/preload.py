"""Fork a study's jobs from one process that has imported their libraries.

Imports are two thirds of the work of a station's jobs. Each job is still a process of its own that
runs Snakemake's script, in the environment that Snakemake gives it.
"""

import gc
import json
import multiprocessing
import os
import runpy
import shlex
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from pathlib import Path

from heliosynth._process import relax_garbage_collector

# The numerical libraries read these when they are imported. Snakemake sets them for each job.
_THREAD_LIMITS = ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR")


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
        environment = os.environ | {f"{name}_NUM_THREADS": "1" for name in _THREAD_LIMITS}
        server = subprocess.Popen(
            command, stdin=subprocess.PIPE, pass_fds=[listener.fileno()], env=environment
        )
    stack.enter_context(server)
    stack.callback(server.kill)
    return address


def _import_libraries() -> None:
    """Import what every station needs on its way to a daily table and a page."""
    # ruff: noqa: F401
    import matplotlib.backends.backend_agg
    import pvlib
    import pyarrow.csv
    import pyarrow.parquet
    import snakemake.iocontainers
    import snakemake.logging
    import statsmodels.stats.diagnostic
    import tqdm

    from heliosynth.output import draw_figure, open_job, write_station_page
    from heliosynth.quality import daily_totals, validate_record
    from heliosynth.readers import read_record
    from heliosynth.statistics import ClearnessTables


def _serve(listener: socket.socket) -> None:
    """Run a job for each client, until the run that holds our standard input ends."""
    jobs: dict[socket.socket, BaseProcess] = {}
    while True:
        ready = wait([0, listener, *jobs, *(job.sentinel for job in jobs.values())])
        for client, job in list(jobs.items()):
            # A client sends nothing more, so it is ready only if Snakemake has stopped it.
            if client in ready or 0 in ready:
                job.kill()
            elif job.sentinel not in ready:
                continue
            job.join()
            with client, suppress(OSError):
                client.sendall(f"{job.exitcode}\n".encode())
            jobs.pop(client).close()
        if 0 in ready:
            return
        if listener in ready:
            client, _ = listener.accept()
            with client.makefile("rb") as stream:
                request = stream.readline()
            jobs[client] = multiprocessing.get_context("fork").Process(
                target=_run_script, args=(request, client, [listener, *jobs])
            )
            jobs[client].start()


def _run_script(request: bytes, client: socket.socket, others: list[socket.socket]) -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    client.sendall(b"started\n")
    for inherited in (client, *others):
        inherited.close()
    script, folder, environment = json.loads(request)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None
    runpy.run_path(script, run_name="__main__")


if __name__ == "__main__":
    # Ctrl-C is for the jobs and for Snakemake, whose end is ours.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.argv[2] != "True" and 0 in wait([0, int(sys.argv[1])]):
        sys.exit()
    relax_garbage_collector()
    _import_libraries()
    # A job that searched these objects for garbage would have to copy their memory.
    gc.freeze()
    _serve(socket.socket(fileno=int(sys.argv[1])))
