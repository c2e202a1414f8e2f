"""A stage's tables, read back with what they say of their station; and those left out."""

import json
import tomllib
from collections.abc import Iterable
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from heliosynth import NotEnoughData, Site
from heliosynth._bundle import bundled
from heliosynth.output._stages import read_summary
from heliosynth.output._tables import read_metadata, read_table

if TYPE_CHECKING:
    import pandas as pd

    from heliosynth import Record
    from heliosynth.quality import ValidatedRecord

Paths = str | Path | Iterable[str | Path]

_TYPES = {
    "": pa.float64(),
    "text": pa.large_string(),
    "date": pa.timestamp("us"),
    "time": pa.timestamp("us", "UTC"),
}
NOT_MEASURED = "This needs measurements, and the station has only a satellite's estimates."
_LEFT_OUT_START = b'{"left_out"'


class StageTables:
    """Tables that one job of a study wrote.

    Args:
        paths: Parquet files of one stage's folder.

    Attributes:
        paths: The files, by the names of their tables.
        station: The station's label; None for a stage of the whole study.
        typical_year: The station's record is a typical year.
        satellite: The tables rest on a satellite's estimates.
        ground_years: The measured days to which those were adapted [years], if any.
        sources: SHA-256 of the raw files behind the tables, by name.
        reason: Why all of the tables were left out; empty if any was not.
    """

    def __init__(self, paths: Paths) -> None:
        self.paths = {path.stem: path for path in as_paths(paths)}
        self._metadata = {name: read_metadata(path) for name, path in self.paths.items()}
        self._origin: dict[str, Any] = next(iter(self._metadata.values()), {})
        self.station: str | None = self._origin.get("station")
        self.typical_year: bool = self._origin.get("typical_year", False)
        self.satellite: bool = self._origin.get("satellite", False)
        self.ground_years: float | None = self._origin.get("ground_years")
        self.sources: dict[str, str] = self._origin.get("inputs", {})
        self.reason: str = "" if self.names else self._origin.get("left_out", "")

    @classmethod
    def in_folder(cls, folder: str | Path) -> "StageTables":
        """Return all the tables of a stage that were not left out.

        Args:
            folder: Such as ``results/stations/madrid/size``.
        """
        summary = read_summary(folder)
        tables = cls(Path(folder, name) for name in summary.tables)
        # Tables of the first release do not hold these themselves.
        tables._origin = summary.facts | {"site": summary.site} | tables._origin
        tables.station, tables.reason = summary.station, summary.reason
        tables.typical_year = tables._origin.get("typical_year", False)
        return tables

    @property
    def names(self) -> list[str]:
        """The tables that were not left out."""
        return [name for name, about in self._metadata.items() if "left_out" not in about]

    @property
    def site(self) -> Site:
        """Where the station is."""
        if not self._origin.get("site"):
            raise NotEnoughData(self.reason or "These tables are not of one station.")
        return Site(**self._origin["site"])

    def units(self, name: str) -> dict[str, str]:
        """Return the unit of each numeric column.

        Args:
            name: A table's file name, without its ending.
        """
        return self._metadata[name]["units"]

    def table(self, name: str | None = None) -> "pd.DataFrame":
        """Return a table, indexed by its first column if that is ``time`` or ``date``.

        Args:
            name: Its file name without the ending; by default the first.

        Raises:
            NotEnoughData: With the reason, if the table was left out.
        """
        name = name or next(iter(self.paths))
        if name not in self.names:
            lacking = self.reason or f"The stage has no {name} table."
            raise NotEnoughData(self._metadata.get(name, {}).get("left_out", lacking))
        frame = read_table(self.paths[name])
        frame.attrs = {}  # pandas would copy them at every step
        first = frame.columns[0]
        return frame.set_index(first) if first in ("time", "date") else frame

    def measured_days(self) -> "pd.DataFrame":
        """Return the ``daily`` table without its filled days, as evidence or as a reference.

        Raises:
            NotEnoughData: The days are a satellite's.
        """
        from heliosynth.quality import measured_days

        if self.satellite:
            raise NotEnoughData(NOT_MEASURED)
        return measured_days(self.table("daily"))

    def record(self) -> "Record":
        """Return the record of the ``clean`` stage."""
        from heliosynth import Record

        frame, resolution = self.table("record"), self._origin["resolution"]
        facts = self.typical_year, dict(self.sources)
        return Record(self.site, frame, resolution, *facts, satellite=self.satellite)

    def validated(self) -> "ValidatedRecord":
        """Return the record of the ``validate`` stage, without the health checks' evidence."""
        from heliosynth.quality import ValidatedRecord

        events, resolution = self.table("events"), self._origin["resolution"]
        frame = self.table(resolution)
        facts = events, self.typical_year, dict(self.sources)
        return ValidatedRecord(self.site, frame, resolution, *facts, satellite=self.satellite)


def as_paths(paths: Paths) -> list[Path]:
    return [Path(path) for path in ([paths] if isinstance(paths, str | Path) else paths)]


def by_folder(paths: Paths) -> list[StageTables]:
    return [StageTables(group) for _, group in groupby(as_paths(paths), lambda path: path.parent)]


def empty_table(stage: str, name: str) -> pa.Table:
    """Return a table's usual columns without rows, so that it can be read with other stations'."""
    tables = _columns_by_stage().get(stage, {})
    columns = (word.partition(":") for word in tables.get(name, tables.get("*", "")).split())
    types = {name: _TYPES.get(kind) or pa.type_for_alias(kind) for name, _, kind in columns}
    return pa.schema(types).empty_table()


@cache
def _columns_by_stage() -> dict[str, dict[str, str]]:
    stages = tomllib.loads(bundled("workflow/schemas/tables.toml").read_text(encoding="utf-8"))
    joined = {
        f"{stage}_{name}": f"station:text {columns}"
        for stage, tables in stages.items()
        for name, columns in tables.items()
    }
    return stages | {"overview": joined}


def left_out_text(reason: str) -> str:
    """Return what stands in for a model or a weather file that the data do not allow."""
    return json.dumps({"left_out": reason}, ensure_ascii=False) + "\n"


def is_left_out(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(len(_LEFT_OUT_START)) == _LEFT_OUT_START
