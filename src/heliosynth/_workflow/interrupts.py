"""End a run promptly and with one line when it gets Ctrl-C (SIGINT) or SIGTERM.

No code runs in a signal handler, because the main thread may be anywhere: Snakemake's own handler
waits forever for a lock that the main thread holds while it records a finished job. A thread reads
the signals instead, and the scheduler stops between two of its rounds.
"""

import logging
import os
import select
import signal
import sys
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NoReturn

import psutil

_SIGNALS = (signal.SIGINT, signal.SIGTERM)
# How long the jobs, and then Snakemake, get to end by themselves.
_GRACE_S = 2.0
_POLL_S = 0.02


def _do_nothing(*_: object) -> None:
    """Handle a signal. Python has already written its number to the watching thread's pipe."""


class Interrupts:
    """The state of a run inside ``ending_on_signals``."""

    def __init__(self, pipe: int) -> None:
        self._pipe = pipe
        self._signal: int | None = None
        self._on_cluster = False
        self._wake_scheduler: Callable[[], None] | None = None
        self._snakemake_ended = threading.Event()

    @contextmanager
    def stopping_snakemake(self, *, on_cluster: bool) -> Iterator[None]:
        """Let a signal stop Snakemake's scheduler, which then cancels the jobs that it submitted.

        Args:
            on_cluster: Whether jobs are submitted, and not run on this machine.
        """
        from snakemake.logging import logger
        from snakemake.scheduling.job_scheduler import JobScheduler

        originals = {name: vars(JobScheduler)[name] for name in ("exit_gracefully", "open_jobs")}

        def open_jobs(scheduler: Any) -> Any:
            # The scheduler reads this once in each round, after it has recorded the finished jobs.
            self._wake_scheduler = lambda: originals["exit_gracefully"](scheduler)
            if self._signal is not None:
                raise KeyboardInterrupt
            return originals["open_jobs"].fget(scheduler)

        self._on_cluster = on_cluster
        with ExitStack() as stack:
            for name, new in (("exit_gracefully", _do_nothing), ("open_jobs", property(open_jobs))):
                setattr(JobScheduler, name, new)
                stack.callback(setattr, JobScheduler, name, originals[name])
            logger.addFilter(self._is_worth_logging)
            stack.callback(logger.removeFilter, self._is_worth_logging)
            yield

    def _is_worth_logging(self, record: logging.LogRecord) -> bool:
        """Hide the failures of jobs that we stop. A failure to cancel a cluster's job is shown."""
        if self._signal is None:
            return True
        expected = "At least one job did not complete" in record.getMessage()
        return self._on_cluster and record.levelno >= logging.WARNING and not expected

    def _watch(self) -> None:
        # The pipe also gets the numbers of other signals that have a handler.
        while byte := os.read(self._pipe, 1):
            if byte[0] in _SIGNALS:
                self._signal = byte[0]
                try:
                    self._stop_work()
                finally:
                    _exit(byte[0])

    def _stop_work(self) -> None:
        if self._wake_scheduler is not None:
            # This waits for the scheduler's lock, which may be held for long.
            threading.Thread(target=self._wake_scheduler, daemon=True).start()
            if self._on_cluster:
                print("Cancelling the submitted jobs.", file=sys.stderr, flush=True)
                self._wait_for_cancelling()
            else:
                _end_child_processes()
                self._snakemake_ended.wait(_GRACE_S)
        _end_child_processes()

    def _wait_for_cancelling(self) -> None:
        """Wait however long it takes, unless the user asks again."""
        # Programs such as `timeout` send one request twice, so an early repeat does not count.
        if not self._snakemake_ended.wait(_GRACE_S):
            if select.select([self._pipe], [], [], 0)[0]:
                os.read(self._pipe, 1024)
            while not self._snakemake_ended.wait(_POLL_S):
                if select.select([self._pipe], [], [], 0)[0]:
                    return


@contextmanager
def ending_on_signals() -> Iterator[Interrupts]:
    """End this process and all that it started on a signal, with the status 128 + its number."""
    reader, writer = os.pipe()
    interrupts = Interrupts(reader)
    watcher = threading.Thread(target=interrupts._watch, daemon=True)
    watcher.start()
    with ExitStack() as stack:
        stack.callback(os.close, reader)
        # After a signal, the watcher ends the process during this wait.
        stack.callback(watcher.join)
        stack.callback(os.close, writer)
        stack.callback(interrupts._snakemake_ended.set)
        if threading.current_thread() is threading.main_thread():
            os.set_blocking(writer, False)
            stack.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(writer))
            for number in _SIGNALS:
                # A shell starts its background commands with Ctrl-C ignored.
                if signal.getsignal(number) != signal.SIG_IGN:
                    stack.callback(signal.signal, number, signal.signal(number, _do_nothing))
            # Only the watcher takes Ctrl-C now. Jobs inherit this mask, so none prints a traceback.
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield interrupts


def _exit(number: int) -> NoReturn:
    cause = "Interrupted" if number == signal.SIGINT else "Stopped by SIGTERM"
    line = f"{cause}. Finished work is kept; run the same command again to continue.\n"
    with suppress(OSError):
        # A terminal's line holds "^C" or a progress bar.
        os.write(2, f"\n{line}".encode() if os.isatty(2) else line.encode())
    # Of Python's usual end, only the removal of temporary folders is wanted; the rest may block.
    with suppress(Exception):
        weakref.finalize._exitfunc()  # type: ignore[attr-defined]
    os._exit(128 + number)


def _end_child_processes() -> None:
    """Ask all descendants to end, so that they remove their scratch files, and kill the rest."""
    processes: set[psutil.Process] = set()
    for number in (signal.SIGTERM, signal.SIGKILL):
        # A suspended process cannot start another that we would miss.
        suspended: set[psutil.Process] = set()
        while new := _with_descendants({psutil.Process(), *processes}) - suspended:
            _send(signal.SIGSTOP, new)
            suspended |= new
        processes = suspended
        _send(number, processes)
        _send(signal.SIGCONT, processes)
        deadline = time.monotonic() + _GRACE_S
        # psutil's own wait would take the jobs' exit statuses away from Snakemake.
        while any(map(_is_alive, processes)) and time.monotonic() < deadline:
            time.sleep(_POLL_S)


def _with_descendants(processes: set[psutil.Process]) -> set[psutil.Process]:
    """Return the processes and their descendants that are alive, without this process."""
    found = set(processes)
    for process in processes:
        with suppress(psutil.Error):
            found.update(process.children(recursive=True))
    return {process for process in found if process.pid != os.getpid() and _is_alive(process)}


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def _send(number: int, processes: set[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.send_signal(number)
