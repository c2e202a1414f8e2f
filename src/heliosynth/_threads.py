"""How many threads a compiled kernel may use."""

import os


def allowed_threads() -> int:
    """Return OMP_NUM_THREADS, which Snakemake sets to a job's share, or else all cores."""
    limit = os.environ.get("OMP_NUM_THREADS", "")
    if limit.isdecimal() and int(limit) > 0:
        return int(limit)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
