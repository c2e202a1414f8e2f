"""Make Snakemake run a stage again that has all its files but no results."""

import json
import time
from pathlib import Path

from heliosynth._workflow.stages import Stages
from heliosynth.output import read_facts, read_summary, write_error

# Every stage has this file as an input. It is always new, and counts only for a stage to retry.
# Nothing in the results folder is touched, so a dry run changes nothing there.
MARKER = Path(".snakemake/heliosynth-retry")


def stages_to_retry(stages: Stages) -> set[tuple[str, str | None]]:
    """Return the stages that failed, are damaged or were written by an earlier release."""
    found = {place for place in stages.places() if _lacks_results(stages.folder(*place))}
    if found or not MARKER.exists():
        try:
            MARKER.parent.mkdir(exist_ok=True)
            # Snakemake would overlook a new date on unchanged contents.
            MARKER.write_text(f"{time.time_ns()}\n")
        except OSError as error:
            raise write_error(MARKER, error) from None
    return found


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
