"""The start and the end of a run: the lock on the results, and the closing messages."""

import fcntl
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, NoReturn

from heliosynth._errors import BAD_INPUT_STATUS, InputError
from heliosynth._workflow.leftovers import find_leftovers
from heliosynth._workflow.run_state import COMPLETE, LOCK_FILE, PARTIAL, UNFINISHED
from heliosynth._workflow.stages import Stages
from heliosynth.output import read_facts, read_summary, warning_lines, write_error

_MOST_LINES = 8
_SECOND_NS = 10**9
# The runs that `heliosynth run` looks after, by results folder; None under plain `snakemake`.
_supervised: "dict[str, Run] | None" = None


class Run:
    """One run of a study. Snakemake's handlers call ``start`` and ``close``.

    It holds a lock that the system drops when the process ends. Snakemake's outlives a killed run.

    Args:
        stages: Those of the study.
        prune_rule: The name under which the rule that removes leftovers is known.
    """

    def __init__(self, stages: Stages, prune_rule: str) -> None:
        self._stages, self._results, self._prune_rule = stages, stages.study.results, prune_rule
        self._lock: IO[str] | None = None
        self._start_ns = 0
        self.is_closed = False

    def start(self) -> None:
        if self._lock:
            return
        path = self._results / LOCK_FILE
        try:
            self._results.mkdir(parents=True, exist_ok=True)
            self._lock = path.open("a")
        except OSError as error:
            refuse(write_error(self._results, error))
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            refuse(f"Another run is writing {self._results}. Wait for it to end.")
        except OSError:
            pass  # Some cluster file systems have no locks; that is no reason not to run.
        self._note_state(UNFINISHED)
        # The time is the file system's, whose clock need not be this machine's.
        path.touch()
        self._start_ns = path.stat().st_mtime_ns

    def close(self, say: Callable[[str], None], *, jobs_succeeded: bool) -> None:
        """Give the run's warnings, leftovers, failures and report. Exit if an input was bad."""
        self.is_closed = True
        stored = self._stored_facts()
        problems = self._word_the_rest(stored)
        if jobs_succeeded:
            self._note_state(COMPLETE if self._is_recorded(stored) else PARTIAL)
        new = (place for place, time_ns in stored.items() if time_ns >= self._start_ns)
        summaries = [read_facts(self._stages.folder(*place)) for place in new]
        warnings = self._idle_settings() + self._plotting_warnings(stored)
        warnings += warning_lines(summaries)
        failures = [summary.failure for summary in summaries if summary.failure] + problems
        lines = _first_lines("Warning", warnings, "warnings are among the report's notes")
        lines += self._leftover_lines()
        lines += _first_lines("Error", failures, "failures are on the report's first page")
        if failures and jobs_succeeded:
            lines.append("All that does not depend on this was built. The next run tries it again.")
        page = self._results / "report/index.html"
        if self._is_new(page):
            lines.append(f"The report is {page}")
        for line in lines:
            say(line)
        if failures and jobs_succeeded:
            sys.exit(BAD_INPUT_STATUS)

    def _note_state(self, state: str) -> None:
        """Write into the lock file how the run stands, so that a broken build passes no check."""
        if self._lock:
            with suppress(OSError):  # On a full disk, the jobs say what is wrong.
                os.ftruncate(self._lock.fileno(), 0)
                os.write(self._lock.fileno(), state.encode())

    def _is_recorded(self, stored: dict[tuple[str, str | None], int]) -> bool:
        """Say whether the record of the build was written after every stage that `all` builds."""
        record, declared = self._results / "provenance/build.json", self._stages.declared
        times = (
            time_ns for (stage, _), time_ns in stored.items() if not declared[stage].on_request
        )
        return record.exists() and record.stat().st_mtime_ns >= max(times, default=0)

    def _plotting_warnings(self, places: Iterable[tuple[str, str | None]]) -> list[str]:
        """Return the warnings, such as on missing fonts, that this run's plotting jobs added."""
        folders = (self._stages.folder(*place) for place in places)
        added = []
        for folder in (folder for folder in folders if self._is_new(folder / "stage.json")):
            if (summary := read_summary(folder)).warnings:
                computed = read_facts(folder).warnings
                summary.warnings = [line for line in summary.warnings if line not in computed]
                added.append(summary)
        return warning_lines(added)

    def _is_new(self, path: Path) -> bool:
        return path.exists() and path.stat().st_mtime_ns >= self._start_ns

    def _idle_settings(self) -> list[str]:
        study = self._stages.study
        return [
            f"{row.place}: {', '.join(idle)} has no effect at a station with twelve monthly means. "
            "Empty the cell, or move the setting to the config."
            for station, row in study.stations.items()
            if (idle := study.idle_columns(station))
        ]

    def _stored_facts(self) -> dict[tuple[str, str | None], int]:
        """Return the time at which each stage that has its facts stored them."""
        paths = {
            place: self._stages.folder(*place) / "facts.json" for place in self._stages.places()
        }
        return {place: path.stat().st_mtime_ns for place, path in paths.items() if path.exists()}

    def _word_the_rest(self, stored: dict[tuple[str, str | None], int]) -> list[str]:
        """Write ``stage.json`` for the stages whose plotting job the targets did not need.

        So every stage that was built has a current summary, also after ``heliosynth run tables``.
        Return a message for each that could not be written.
        """
        problems = []
        for (stage, station), facts_ns in stored.items():
            path = self._stages.folder(stage, station) / "stage.json"
            # Dated just before the facts, it is still out of date for the plotting rule.
            dated_ns = facts_ns - _SECOND_NS
            if path.exists() and path.stat().st_mtime_ns >= dated_ns:
                continue
            from heliosynth.output import describe_stage

            try:
                describe_stage(path.parent, self._stages.figures(stage))
                os.utime(path, ns=(dated_ns, dated_ns))
            except (InputError, OSError, ValueError, LookupError) as error:
                # An earlier run's facts may not suit today's code; that is no failure of this run.
                if facts_ns >= self._start_ns:
                    problems.append(f"{path} could not be written: {error}")
        return problems

    def _leftover_lines(self) -> list[str]:
        places = list(find_leftovers(self._stages))
        if not places:
            return []
        lines = _first_lines("Left over", places, "places hold such files")
        return [
            *lines,
            "Earlier runs left these results. They are not in the report or the overview. Remove "
            f"them with `heliosynth run {self._prune_rule}` and the options of this run.",
        ]


def open_run(stages: Stages, prune_rule: str) -> Run:
    """Return the study's run. Under ``supervising``, it has already started."""
    if _supervised is None:
        return Run(stages, prune_rule)
    # Snakemake reads a module once for each `use rule` statement.
    run = _supervised.setdefault(str(stages.study.results), Run(stages, prune_rule))
    run.start()
    return run


@contextmanager
def supervising(runs_jobs: bool) -> Iterator[dict[str, Run]]:
    """Start the runs that Snakefiles open in the block, and list them for the caller to close.

    Snakemake calls no handler of a module, and none at all when there is nothing to do.
    Nothing is started for a command that only shows the workflow, such as a dry run.
    """
    global _supervised
    runs: dict[str, Run] = {}
    _supervised = runs if runs_jobs else None
    try:
        yield runs
    finally:
        _supervised = None


def refuse(error: object) -> NoReturn:
    """Stop with one line. Snakemake would add a traceback to an exception."""
    print(f"Error: {error}", file=sys.stderr)
    sys.exit(BAD_INPUT_STATUS)


@contextmanager
def refusing_bad_input() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        refuse(error)


def _first_lines(kind: str, lines: list[str], others: str) -> list[str]:
    shown = [f"{kind}: {line}" for line in lines[:_MOST_LINES]]
    return [*shown, f"{len(lines) - _MOST_LINES} more {others}."] if lines[_MOST_LINES:] else shown
