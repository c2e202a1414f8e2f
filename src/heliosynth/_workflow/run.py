"""The start and the end of a run: the lock on the results, and the closing words."""

import fcntl
import sys
from typing import NoReturn

from snakemake.logging import logger

from heliosynth._errors import BAD_INPUT_STATUS
from heliosynth._workflow.plan import Study
from heliosynth.output import read_summary, warning_lines, write_error

_MOST_LINES = 8


class Run:
    """Snakemake's ``onstart`` makes one, and ``onsuccess`` or ``onerror`` closes it.

    It holds a lock that the system drops when the process ends. Snakemake's outlives a killed run.
    """

    def __init__(self, study: Study) -> None:
        self._study = study
        path = study.results / ".lock"
        try:
            study.results.mkdir(parents=True, exist_ok=True)
            self._lock = path.open("a")
        except OSError as error:
            refuse(write_error(study.results, error))
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            refuse(f"Another run is writing {study.results}. Wait for it to end.")
        except OSError:
            pass  # Some cluster file systems have no locks; that is no reason not to run.
        # The time is the file system's, whose clock need not be this machine's.
        path.touch()
        self._start_ns = path.stat().st_mtime_ns

    def close(self, *, jobs_succeeded: bool) -> None:
        """Give this run's warnings, its failures and the report's path; exit if input was bad."""
        study = self._study
        new = [
            p for p in study.summaries() if p.exists() and p.stat().st_mtime_ns >= self._start_ns
        ]
        summaries = [read_summary(path) for path in new]
        warnings = warning_lines(summaries)
        for line in _first_lines("Warning", warnings, "warnings are among the report's notes"):
            logger.warning(line)
        failures = [summary.failure for summary in summaries if summary.failure]
        for line in _first_lines("Error", failures, "failures are on the report's first page"):
            logger.error(line)
        if failures and jobs_succeeded:
            logger.error("All that does not depend on this was built. The next run tries it again.")
        page = study.results / "report/index.html"
        if page.exists() and page.stat().st_mtime_ns >= self._start_ns:
            logger.warning(f"The report is {page}")
        if failures and jobs_succeeded:
            sys.exit(BAD_INPUT_STATUS)


def refuse(error: object) -> NoReturn:
    """Stop with one line. Snakemake would add a traceback to an exception."""
    print(f"Error: {error}", file=sys.stderr)
    sys.exit(BAD_INPUT_STATUS)


def _first_lines(kind: str, lines: list[str], others: str) -> list[str]:
    more = [f"{len(lines) - _MOST_LINES} more {others}."] * (len(lines) > _MOST_LINES)
    return [f"{kind}: {line}" for line in lines[:_MOST_LINES]] + more
