"""The log of a Snakemake script, and how the script's errors reach the user."""

import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from pathlib import Path
from typing import Any

from heliosynth import InputError
from heliosynth._process import peak_memory_mb
from heliosynth.output._atomic import write_error


@contextmanager
def job_log(snakemake: Any) -> Iterator[None]:
    """Send a script's standard error to its log, which ends with its CPU time and memory.

    An ``InputError`` or a full disk fails the job with one line; other errors keep their traceback.

    Args:
        snakemake: The object that Snakemake gives a script whose rule has a log.
    """
    path = Path(snakemake.log[0])
    try:
        with path.open("w", encoding="utf-8") as log, redirect_stderr(log):
            try:
                yield
            except Exception as error:
                print(error if isinstance(error, InputError) else traceback.format_exc(), file=log)
                raise
            used = f"CPU {time.process_time():.1f} s, peak memory {peak_memory_mb():.0f} MB"
            print(used, file=log)
    except InputError as error:
        raise SystemExit(f"Error: {error}") from None
    except OSError as error:
        raise SystemExit(f"Error: {write_error(Path(error.filename or path), error)}") from None
