"""What this process has used, for the logs and the benchmarks."""

import math
import re
from pathlib import Path


def peak_memory_mb() -> float:
    """Return the peak resident memory on Linux, and NaN elsewhere.

    ``getrusage`` would not do: it reports the parent's peak for a process that stays below it.
    """
    status = Path("/proc/self/status")
    match = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.exists() else None
    return int(match[1]) / 1024 if match else math.nan
