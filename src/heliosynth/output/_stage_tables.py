"""A stage's tables, read back with what their metadata says about their station."""

from collections.abc import Container, Iterable
from contextlib import suppress
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

from heliosynth import InputError, NotEnoughData, Site
from heliosynth.output._facts import FACTS_FILE, read_facts
from heliosynth.output._summary import read_summary
from heliosynth.output._tables import read_metadata, read_table

if TYPE_CHECKING:
    import pandas as pd

    from heliosynth import Record
    from heliosynth.quality import StationDays, ValidatedRecord

Paths = str | Path | Iterable[str | Path]


class StageTables:
    """Tables that one job of a study wrote.

    Args:
        paths: Parquet files of one stage's folder.

    Attributes:
        paths: The files, by the names of their tables.
        station: The station's label; None for a stage of the whole study.
        typical_year: The station's record is a typical year.
        satellite: The tables rest on a satellite's estimates.
        reanalysis: Those estimates are a weather model's, such as ERA5's, and not a satellite's.
        ground_years: The measured days to which those were adapted [years], if any.
        sources: SHA-256 of the raw files behind the tables, by name.
        reason: Why all of the tables were left out; empty if any was not.
        facts: The stage's small results by name, if the tables were opened by ``in_folder``.
    """

    def __init__(self, paths: Paths) -> None:
        self.paths = {path.stem: path for path in as_paths(paths)}
        self._metadata = {name: read_metadata(path) for name, path in self.paths.items()}
        self._origin: dict[str, Any] = next(iter(self._metadata.values()), {})
        self.station: str | None = self._origin.get("station")
        self.typical_year: bool = self._origin.get("typical_year", False)
        self.satellite: bool = self._origin.get("satellite", False)
        self.reanalysis: bool = self._origin.get("reanalysis", False)
        self.ground_years: float | None = self._origin.get("ground_years")
        self.sources: dict[str, str] = self._origin.get("inputs", {})
        self.reason: str = "" if self.names else self._origin.get("left_out", "")
        self.facts: dict[str, Any] = {}
        self._folder: Path | None = None

    @classmethod
    def in_folder(cls, folder: str | Path) -> "StageTables":
        """Return all the tables of a stage that were not left out.

        Args:
            folder: Such as ``results/stations/madrid/size``.
        """
        # Earlier releases stored the facts in stage.json only.
        summary = read_facts(folder) if Path(folder, FACTS_FILE).exists() else read_summary(folder)
        tables = cls(Path(folder, name) for name in summary.tables)
        # Tables of the first release do not hold these themselves.
        tables._origin = summary.facts | {"site": summary.site} | tables._origin
        tables.station, tables.reason, tables.facts = summary.station, summary.reason, summary.facts
        tables.typical_year = tables._origin.get("typical_year", False)
        tables._folder = Path(folder)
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

    def require(self, name: str) -> None:
        """Raise ``NotEnoughData``, with the reason, if a table was left out.

        Args:
            name: Its file name without the ending.
        """
        if name in self.names:
            return
        about = self._metadata.get(name)
        # ``in_folder`` does not open the placeholders, which hold their reasons.
        if about is None and self._folder and (self._folder / f"{name}.parquet").exists():
            about = read_metadata(self._folder / f"{name}.parquet")
        lacking = self.reason or f"The stage has no {name} table."
        raise NotEnoughData((about or {}).get("left_out", lacking))

    def table(self, name: str | None = None) -> "pd.DataFrame":
        """Return a table, indexed by its first column if that is ``time`` or ``date``.

        Args:
            name: Its file name without the ending; by default the first.

        Raises:
            NotEnoughData: With the reason, if the table was left out.
        """
        name = name or next(iter(self.paths))
        self.require(name)
        frame = read_table(self.paths[name])
        frame.attrs = {}  # pandas would copy them at every step
        first = frame.columns[0]
        return frame.set_index(first) if first in ("time", "date") else frame

    def measured_days(self) -> "pd.DataFrame":
        """Return the ``daily`` table without its filled days, as evidence or as a reference.

        Raises:
            NotEnoughData: The days are a satellite's.
        """
        return self.days().measured()

    def days(self) -> "StationDays":
        """Return the ``daily`` table with the station's site and the origin of its days."""
        from heliosynth.quality import StationDays

        daily = self.table("daily")
        origin = self.typical_year, self.satellite, self.ground_years, self.reanalysis
        return StationDays(self.site, daily, *origin)

    def record(self) -> "Record":
        """Return the record of the ``clean`` stage."""
        from heliosynth import Record

        frame, resolution = self.table("record"), self._origin["resolution"]
        facts = self.typical_year, dict(self.sources)
        return Record(
            self.site,
            frame,
            resolution,
            *facts,
            satellite=self.satellite,
            reanalysis=self.reanalysis,
        )

    def validated(self) -> "ValidatedRecord":
        """Return the record of the ``validate`` stage, without the health checks' evidence."""
        from heliosynth.quality import ValidatedRecord

        events, resolution = self.table("events"), self._origin["resolution"]
        frame = self.table(resolution)
        facts = events, self.typical_year, dict(self.sources)
        return ValidatedRecord(
            self.site,
            frame,
            resolution,
            *facts,
            satellite=self.satellite,
            reanalysis=self.reanalysis,
        )


def as_paths(paths: Paths) -> list[Path]:
    return [Path(path) for path in ([paths] if isinstance(paths, str | Path) else paths)]


def by_folder(paths: Paths) -> list[StageTables]:
    return [StageTables(group) for _, group in groupby(as_paths(paths), lambda path: path.parent)]


def optional_tables(paths: Paths) -> StageTables | None:
    """Open an input that a stage can do without.

    Args:
        paths: Parquet files of one stage's folder, or none.

    Returns:
        The tables, or None if there are none or all of them were left out.
    """
    tables = StageTables(paths)
    return tables if tables.names else None


def tables_by_station(paths: Paths, *, with_left_out: bool = False) -> dict[str, StageTables]:
    """Open an input that holds the same tables of several stations. No rows are read yet.

    Args:
        paths: Parquet files; those of one station follow each other.
        with_left_out: Also return the stations whose tables were all left out.

    Returns:
        The tables by the station's label, in the order of the paths.
    """
    return {str(one.station): one for one in by_folder(paths) if with_left_out or one.names}


def superseded_tables(folder: Path, current: Container[str]) -> list[Path]:
    """Find the tables that a stage once wrote into its folder and no longer writes.

    A table that someone else put there is not among them.

    Args:
        folder: The stage's.
        current: The names of the files that the stage writes now.

    Returns:
        The tables, each followed by the model file of the same name if there is one.
    """
    found = []
    for path in sorted(path for path in folder.glob("*.parquet") if path.name not in current):
        with suppress(InputError):
            # Only a stage's job stores this key.
            if "station" in read_metadata(path):
                model = path.with_suffix(".json")
                found += [path, model] if model.exists() and model.name not in current else [path]
    return found


def optional_days(paths: Paths) -> "StationDays | None":
    """Read a station's days from an input that a stage can do without.

    Args:
        paths: Parquet files of one stage's folder, or none.

    Returns:
        The ``daily`` table with its origin, or None if there is none or it was left out.
    """
    tables = StageTables(paths)
    return tables.days() if "daily" in tables.names else None
