"""``facts.json``: what a stage's computing job found, before any of it is put into sentences."""

import json
from dataclasses import asdict
from pathlib import Path

from heliosynth._errors import check_format_version
from heliosynth.output._summary import StageSummary, write_json

FACTS_FILE = "facts.json"
_FORMAT_VERSION = 1
# These fields of a summary are the report's to write.
_WORDING = ("findings", "notes", "figures")


def read_facts(path: str | Path) -> StageSummary:
    """Read what a stage's computing job stored.

    Args:
        path: The stage's folder, or the ``facts.json`` in it.

    Returns:
        The stage's summary without its wording: it has no findings, notes or figures, and the
        captions of its tables and files are empty.
    """
    path = Path(path, FACTS_FILE) if Path(path).is_dir() else Path(path)
    fields = json.loads(path.read_text(encoding="utf-8"))
    check_format_version(path, fields.pop("format_version"), _FORMAT_VERSION)
    uncaptioned = {kind: dict.fromkeys(fields[kind], "") for kind in ("tables", "files")}
    return StageSummary(**fields | uncaptioned)


def write_facts(summary: StageSummary, path: Path) -> None:
    fields = {name: value for name, value in asdict(summary).items() if name not in _WORDING}
    names = {"tables": list(summary.tables), "files": list(summary.files)}
    write_json(fields | names | {"format_version": _FORMAT_VERSION}, path)
