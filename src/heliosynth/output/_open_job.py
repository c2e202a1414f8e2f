"""Run the body of a Snakemake script: its log, its warnings and its errors."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from heliosynth import HeliosynthWarning, InputError
from heliosynth.output._atomic import WriteError, remove_leftovers
from heliosynth.output._job import Job
from heliosynth.output._job_log import job_log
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
