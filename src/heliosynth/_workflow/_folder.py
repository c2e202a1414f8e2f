"""The folder that one job leaves behind, and how later jobs read it."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from heliosynth._errors import NotEnoughData, check_format_version
from heliosynth._site import Site

if TYPE_CHECKING:
    import pandas as pd

SUMMARY_NAME = "stage.json"
SUMMARY_FORMAT_VERSION = 1

Status = Literal["done", "left out", "failed"]


@dataclass
class Summary:
    """The contents of ``stage.json``: what a job made, found and left out."""

    stage: str
    station: str | None
    status: Status = "done"
    reason: str = ""
    site: dict[str, Any] | None = None
    # SHA-256 of the raw inputs behind the stage, by name.
    inputs: dict[str, str] = field(default_factory=dict)
    # Small values for later stages.
    facts: dict[str, Any] = field(default_factory=dict)
    # The station's cells in the overview table, by column.
    headline: dict[str, Any] = field(default_factory=dict)
    findings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # The reason for each part of the stage that the data did not allow.
    left_out: dict[str, str] = field(default_factory=dict)
    # Captions by file name.
    tables: dict[str, str] = field(default_factory=dict)
    figures: dict[str, str] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    # Tables that the study's overview joins across stations.
    gathered: list[str] = field(default_factory=list)
    format_version: int = SUMMARY_FORMAT_VERSION

    @property
    def failure(self) -> str:
        """Name the station, the stage and the input to mend; empty unless the stage failed."""
        named = f"{self.station or 'The study'} ({self.stage}): {self.reason}"
        return named if self.status == "failed" else ""

    def to_json(self) -> str:
        return json.dumps(asdict(self), indent=1, ensure_ascii=False, default=_plain_value) + "\n"


class StageFolder:
    """A finished job's folder, to read from."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        fields = json.loads((self.path / SUMMARY_NAME).read_text(encoding="utf-8"))
        check_format_version(self.path, fields["format_version"], SUMMARY_FORMAT_VERSION)
        self.summary = Summary(**fields)

    @property
    def done(self) -> bool:
        return self.summary.status == "done"

    @property
    def site(self) -> Site:
        if self.summary.site is None:
            raise NotEnoughData(self.summary.reason)
        return Site(**self.summary.site)

    @property
    def facts(self) -> dict[str, Any]:
        return self.summary.facts

    def has_table(self, name: str) -> bool:
        return f"{name}.parquet" in self.summary.tables

    def units(self, name: str) -> dict[str, str]:
        from heliosynth.output import read_metadata

        return read_metadata(self.path / f"{name}.parquet")["units"]

    def table(self, name: str, index: str | None = None) -> "pd.DataFrame":
        from heliosynth.output import read_table

        if not self.has_table(name):
            missing = f"The {self.summary.stage} stage has no {name} table for this station."
            raise NotEnoughData(self.summary.left_out.get(name, missing))
        frame = read_table(self.path / f"{name}.parquet")
        frame.attrs = {}  # pandas would copy them at every step
        return frame if index is None else frame.set_index(index)


def _plain_value(value: Any) -> Any:
    """Turn a NumPy scalar or array into what JSON can hold."""
    return value.tolist()
