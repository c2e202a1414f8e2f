"""``stage.json``: the status, findings and captions that each stage has beside its tables."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

from heliosynth._errors import check_format_version
from heliosynth.output._atomic import write_text

SUMMARY_FILE = "stage.json"
_FORMAT_VERSION = 2
_MOST_NAMES = 3


@dataclass
class StageSummary:
    """The contents of ``stage.json``: what a job made, found and left out.

    Attributes:
        stage: The stage's name.
        station: The station's label; None for a stage of the whole study.
        status: "done", "left out" for too little data, or "failed" for bad input.
        reason: Why it is not done.
        site: The fields of the station's ``Site``.
        inputs: SHA-256 of the raw files behind the stage, by name.
        facts: Small results, by name.
        headline: The station's cells in the overview's table, by column.
        findings: Its results in plain sentences.
        notes: What else a reader should know, the warnings included.
        warnings: The library's warnings.
        left_out: The reason for each part that the data did not allow.
        tables: Captions of the tables that were not left out, by file name.
        figures: Captions of the figures that can be drawn from them.
        files: Captions of the other outputs, such as models.
        gathered: Those of its tables that the overview joins across stations.
        format_version: Version 1 has no ``warnings``, and no file for what was left out.
    """

    stage: str
    station: str | None
    status: Literal["done", "left out", "failed"] = "done"
    reason: str = ""
    site: dict[str, Any] | None = None
    inputs: dict[str, str] = field(default_factory=dict)
    facts: dict[str, Any] = field(default_factory=dict)
    headline: dict[str, Any] = field(default_factory=dict)
    findings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    tables: dict[str, str] = field(default_factory=dict)
    figures: dict[str, str] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    gathered: list[str] = field(default_factory=list)
    format_version: int = _FORMAT_VERSION

    @property
    def failure(self) -> str:
        """The station, the stage and the input to correct; empty unless the stage failed."""
        named = f"{self.station or 'The study'} ({self.stage}): {self.reason}"
        return named if self.status == "failed" else ""

    @property
    def outdated(self) -> bool:
        """Whether an older release wrote the stage's folder, in another layout."""
        return self.format_version < _FORMAT_VERSION


def read_summary(path: str | Path) -> StageSummary:
    """Read a stage's summary.

    Args:
        path: The stage's folder, or the ``stage.json`` in it.
    """
    path = Path(path, SUMMARY_FILE) if Path(path).is_dir() else Path(path)
    fields = json.loads(path.read_text(encoding="utf-8"))
    check_format_version(path, fields["format_version"], _FORMAT_VERSION)
    return StageSummary(**fields)


def warning_lines(summaries: Iterable[StageSummary]) -> list[str]:
    """Return each of the stages' warnings once, after the first few stations that it concerns.

    Args:
        summaries: Those of any stages.
    """
    places: dict[str, dict[str, None]] = {}
    for summary in summaries:
        for warning in summary.warnings:
            places.setdefault(warning, {})[summary.station or summary.stage] = None
    lines = []
    for warning, names in places.items():
        more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
        lines.append(f"{', '.join(list(names)[:_MOST_NAMES])}{more}: {warning}")
    return lines


def write_summary(summary: StageSummary, path: Path) -> None:
    """Write a stage's summary atomically.

    Args:
        summary: With its findings and captions.
        path: The ``stage.json``.
    """
    write_json(asdict(summary), path)


def write_json(fields: dict[str, Any], path: Path) -> None:
    # NumPy's scalars and arrays are all that JSON cannot hold here.
    text = json.dumps(fields, indent=1, ensure_ascii=False, default=lambda x: x.tolist())
    write_text(path, text + "\n")
