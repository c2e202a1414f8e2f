"""The log of a Snakemake script, and how the script's errors reach the user."""

import re
import signal
import threading
import time
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, suppress
from pathlib import Path
from typing import Any, NoReturn

from heliosynth import InputError
from heliosynth._process import is_out_of_memory, peak_memory_mb
from heliosynth.output._atomic import write_error

_NO_MEMORY = (
    "There is not enough memory for this job. Run on fewer cores, ask for fewer years, or on a "
    "cluster raise the rule's resource mem_mb."
)
# Snakemake's `benchmark:` would measure the client of the forking server, and not the job.
_USAGE = re.compile(r"CPU ([\d.]+) s, peak memory (\w+) MB, elapsed ([\d.]+) s\n\Z")
_STAGES_READ = "Inputs from the stages: "


@contextmanager
def job_log(snakemake: Any) -> Iterator[None]:
    """Send a script's standard error to its log, which ends with its CPU time and memory.

    An ``InputError``, a full disk or a lack of memory fails the job with one line; other errors
    keep their traceback.

    Args:
        snakemake: The object that Snakemake gives a script whose rule has a log.
    """
    path, start = Path(snakemake.log[0]), time.monotonic()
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
            used = f"CPU {time.process_time():.2f} s, peak memory {peak_memory_mb():.0f} MB"
            print(f"{used}, elapsed {time.monotonic() - start:.2f} s", file=log)
    except InputError as error:
        raise SystemExit(f"Error: {error}") from None
    except OSError as error:
        raise SystemExit(f"Error: {write_error(Path(error.filename or path), error)}") from None


def job_usage(log: str | Path) -> tuple[float, float, float] | None:
    """Read what a job used from the end of its log.

    Args:
        log: A file that ``job_log`` wrote.

    Returns:
        The job's processor time [s], its peak memory [MB] and its elapsed time [s]. None if the
        job did not finish, or if its log is gone.
    """
    found = _USAGE.search(_text_of(Path(log)))
    return (float(found[1]), float(found[2]), float(found[3])) if found else None


def stages_read_line(inputs: Iterable[Path]) -> str:
    """Return the line of a log that names the stages in whose folders a job's inputs lie."""
    tables = (path for path in inputs if path.parts[-3:-2] == ("study",) or _is_of_station(path))
    return _STAGES_READ + " ".join(dict.fromkeys(path.parent.name for path in tables))


def stages_read(log: Path) -> list[str]:
    """Return the stages that a job's log names as its inputs."""
    first_line = _text_of(log).partition("\n")[0]
    return first_line.partition(_STAGES_READ)[2].split()


def _is_of_station(path: Path) -> bool:
    return path.parts[-4:-3] == ("stations",)


def _text_of(log: Path) -> str:
    with suppress(OSError):
        return log.read_text(encoding="utf-8", errors="replace")
    return ""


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
