"""How the last run of a results folder ended. Its lock file holds the word."""

from pathlib import Path

LOCK_FILE = ".lock"
# The file is empty after a run that left the whole study current, as in earlier releases.
COMPLETE, PARTIAL, UNFINISHED = "", "partial", "unfinished"


def state_of(results: Path) -> str:
    """Return one of the three states. A copy of the results may lack the lock file."""
    try:
        return (results / LOCK_FILE).read_text(encoding="utf-8", errors="replace").strip()
    except OSError:
        return COMPLETE
