"""The log of a Snakemake script, and how the script's errors reach the user."""

import signal
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from pathlib import Path
from typing import Any, NoReturn

from heliosynth import InputError
from heliosynth._process import is_out_of_memory, peak_memory_mb
from heliosynth.output._atomic import write_error

_NO_MEMORY = (
    "There is not enough memory for this job. Run on fewer cores, ask for fewer years, or on a "
    "cluster raise the rule's resource mem_mb."
)


@contextmanager
def job_log(snakemake: Any) -> Iterator[None]:
    """Send a script's standard error to its log, which ends with its CPU time and memory.

    An ``InputError``, a full disk or a lack of memory fails the job with one line; other errors
    keep their traceback.

    Args:
        snakemake: The object that Snakemake gives a script whose rule has a log.
    """
    path = Path(snakemake.log[0])
    try:
        # Each line is written at once, so that the log of a killed job is complete.
        with path.open("w", buffering=1, encoding="utf-8") as log, redirect_stderr(log):
            try:
                with _unwinding_on_sigterm():
                    yield
            except _Terminated:
                print("The job was stopped by SIGTERM before it had finished.", file=log)
                raise SystemExit(128 + signal.SIGTERM) from None
            except Exception as error:
                if is_out_of_memory(error):
                    print(_NO_MEMORY, file=log)
                    raise SystemExit(f"Error: {_NO_MEMORY}") from None
                print(error if isinstance(error, InputError) else traceback.format_exc(), file=log)
                raise
            used = f"CPU {time.process_time():.1f} s, peak memory {peak_memory_mb():.0f} MB"
            print(used, file=log)
    except InputError as error:
        raise SystemExit(f"Error: {error}") from None
    except OSError as error:
        raise SystemExit(f"Error: {write_error(Path(error.filename or path), error)}") from None


class _Terminated(BaseException):
    """The process got SIGTERM."""


@contextmanager
def _unwinding_on_sigterm() -> Iterator[None]:
    """Turn SIGTERM into an exception, so that half-written files are removed."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def unwind(*_: object) -> NoReturn:
        # A repeated signal must not interrupt the removal.
        signal.signal(signal.SIGTERM, lambda *_: None)
        raise _Terminated

    previous = signal.signal(signal.SIGTERM, unwind)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
