"""Make Snakemake run a stage again that has all its files but no results."""

import hashlib
import json
import time
from pathlib import Path

from heliosynth import InputError
from heliosynth._workflow.provenance import changes_since
from heliosynth._workflow.run_state import COMPLETE, state_of
from heliosynth._workflow.stages import Stages
from heliosynth.output import read_facts, read_provenance, read_summary, write_error

# Every stage has this file as an input. It is always new, and counts only for a stage to retry.
# Nothing in the results folder is touched, so a dry run changes nothing there.
MARKER = Path(".snakemake/heliosynth-retry")


def stages_to_retry(stages: Stages) -> set[tuple[str, str | None]]:
    """Return the stages that failed, are damaged, or are stale without Snakemake's knowing."""
    found = {place for place in stages.places() if _lacks_results(stages.folder(*place))}
    found |= _stale_without_history(stages)
    if found or not MARKER.exists():
        try:
            MARKER.parent.mkdir(exist_ok=True)
            # Snakemake would overlook a new date on unchanged contents.
            MARKER.write_text(f"{time.time_ns()}\n")
        except OSError as error:
            raise write_error(MARKER, error) from None
    return found


def _stale_without_history(stages: Stages) -> set[tuple[str, str | None]]:
    """Return the stages that were built before `.snakemake` was made, if the study has changed.

    Snakemake keeps each job's params there, by the path of its output. After that folder is lost,
    or the results are copied or renamed, it would take them as current whatever the config says.
    """
    results = stages.study.results
    start = MARKER.with_name(f"heliosynth-{hashlib.sha256(bytes(results)).hexdigest()[:12]}")
    try:
        if not start.exists():
            start.parent.mkdir(exist_ok=True)
            start.touch()
        start_ns = start.stat().st_mtime_ns
    except OSError as error:
        raise write_error(start, error) from None
    facts = {place: stages.folder(*place) / "facts.json" for place in stages.places()}
    older = {x for x, path in facts.items() if path.exists() and path.stat().st_mtime_ns < start_ns}
    return set() if not older or _is_as_recorded(stages) else older


def _is_as_recorded(stages: Stages) -> bool:
    try:
        record = read_provenance(stages.study.results)
    except InputError:
        return False
    is_whole = state_of(stages.study.results) == COMPLETE
    return record is not None and is_whole and not changes_since(record, stages.study)


def _lacks_results(folder: Path) -> bool:
    has_summary, has_facts = (folder / "stage.json").exists(), (folder / "facts.json").exists()
    try:
        if has_summary:
            read_summary(folder)
        return bool(read_facts(folder).failure) if has_facts else has_summary
    except (json.JSONDecodeError, UnicodeDecodeError, LookupError, TypeError, AttributeError):
        return True  # It was damaged or edited.
    except OSError:
        return False  # The job that reads it says what is wrong.
