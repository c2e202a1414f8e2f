"""This process: its threads, memory, garbage collector and progress bars."""

import atexit
import errno
import gc
import math
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeVar

_Item = TypeVar("_Item")
# Under a limit on memory, loading a library or starting a thread may be what fails first.
_NO_MEMORY_WORDS = (
    "failed to map segment from shared object",
    "can't start new thread",
    "Failed to launch worker thread",
    "std::bad_alloc",
    "C error: out of memory",
)


def allowed_threads() -> int:
    """Return OMP_NUM_THREADS, which Snakemake sets to a job's share, or else all cores."""
    limit = os.environ.get("OMP_NUM_THREADS", "")
    if limit.isdecimal() and int(limit) > 0:
        return int(limit)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def peak_memory_mb() -> float:
    """Return the peak resident memory on Linux, and NaN elsewhere.

    ``getrusage`` would not do: it reports the parent's peak for a process that stays below it.
    """
    status = Path("/proc/self/status")
    match = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.exists() else None
    return int(match[1]) / 1024 if match else math.nan


def is_out_of_memory(error: BaseException | None) -> bool:
    """Return whether an error, or one that caused it, means that the process got no more memory."""
    if error is None:
        return False
    return (
        # NumPy's and Arrow's errors are subclasses.
        isinstance(error, MemoryError)
        or (isinstance(error, OSError) and error.errno == errno.ENOMEM)
        or any(words in str(error) for words in _NO_MEMORY_WORDS)
        or is_out_of_memory(error.__cause__)
    )


def relax_garbage_collector() -> None:
    """Collect cycles rarely, and not at exit. For short-lived processes.

    Importing the scientific libraries makes many objects and no garbage. Searching them again
    and again takes over a third of a small job's time.
    """
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)


def track(items: Iterable[_Item], description: str, total: int) -> Iterator[_Item]:
    """Yield the items. In a terminal, work that lasts three seconds gets a progress bar."""
    from tqdm import tqdm

    layout = "{l_bar}{bar}| {elapsed}<{remaining}"
    yield from tqdm(
        items, description, total, leave=False, delay=3, disable=None, bar_format=layout
    )
