"""Run the body of a Snakemake script: its log, its warnings and its errors."""

import sys
import time
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from pathlib import Path
from typing import Any

from heliosynth import HeliosynthWarning, InputError
from heliosynth._process import peak_memory_mb
from heliosynth.output._atomic import WriteError, remove_leftovers, write_error
from heliosynth.output._job import Job
from heliosynth.output._stage_tables import as_paths


@contextmanager
def open_job(snakemake: Any) -> Iterator[Job]:
    """Run the body of a stage's script.

    If the body raises ``NotEnoughData``, the stage is left out; with any other ``InputError`` it
    has failed. Either way its tables are written empty, with the reason, so that the study goes
    on. The workflow names the failures at its end, and tries them again in the next run.

    Args:
        snakemake: The object that Snakemake gives a script. The rule has a log, the output
            ``summary`` for its ``stage.json``, the param ``seed``, and for a station's stage the
            param ``station`` with its row of the sheet.
    """
    job = Job(snakemake.rule, snakemake.params.seed, snakemake.params.get("station") or {})
    summary, summary_path = job.summary, Path(snakemake.output.summary)

    def keep_warning(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
        print(f"{category.__name__}: {message}", file=sys.stderr)
        if issubclass(category, HeliosynthWarning) and str(message) not in summary.warnings:
            summary.warnings.append(str(message))
            summary.notes.append(str(message))

    with job_log(snakemake), warnings.catch_warnings():
        warnings.simplefilter("always", HeliosynthWarning)
        warnings.showwarning = keep_warning
        remove_leftovers(summary_path.parent)
        try:
            yield job
        except WriteError:
            raise  # A full disk is no result.
        except InputError as error:
            job._refuse(error, as_paths(snakemake.output))
        job._finish(summary_path)
        print(f"{summary.status}. {summary.reason}".strip(), file=sys.stderr)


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
