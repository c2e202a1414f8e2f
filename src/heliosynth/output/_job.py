"""What a Snakemake script needs beyond Snakemake: provenance, captions, and what was left out."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from heliosynth import InputError, NotEnoughData, Site
from heliosynth._seeds import seeded_rng
from heliosynth.output._atomic import write_text
from heliosynth.output._stage_tables import (
    NOT_MEASURED,
    Paths,
    StageTables,
    as_paths,
    by_folder,
    empty_table,
    is_left_out,
    left_out_text,
)
from heliosynth.output._stages import STAGES, StageSummary, write_summary
from heliosynth.output._tables import Columns, Provenance, write_table

if TYPE_CHECKING:
    import pandas as pd

    from heliosynth import Record
    from heliosynth.generators import StationClimate
    from heliosynth.quality import ValidatedRecord


class Job:
    """One stage of one station, or of the whole study. ``open_job`` makes it.

    Whatever it reads passes its station's site and the checksums of its raw files on to whatever
    it writes.

    Args:
        stage: The rule's name.
        seed: The study's seed.
        row: The station's row of the sheet; empty for a stage of the whole study.

    Attributes:
        seed: The study's seed.
        row: The station's row of the sheet.
        summary: What goes into ``stage.json``.
    """

    def __init__(self, stage: str, seed: int, row: Mapping[str, Any]) -> None:
        self.seed, self.row = seed, row
        self.summary = StageSummary(stage, row.get("station"))
        self._origin: dict[str, Any] = {}
        self._reasons: dict[Path, str] = {}

    @property
    def site(self) -> Site:
        """The site of the station's tables that were read so far, or else the sheet's."""
        if self.summary.site is None:
            fields = ("latitude", "longitude", "elevation_m", "name")
            self.summary.site = {name: self.row[name] for name in fields}
        return Site(**self.summary.site)

    def rng(self, *labels: str) -> np.random.Generator:
        """Return the random stream of the study's seed, this station and some labels.

        Args:
            labels: Such as the method's name. Each set of labels has a stream of its own.
        """
        return seeded_rng(self.seed, self.summary.station or "", *labels)

    def inputs(self, paths: Paths, *, left_out: bool = False) -> list[StageTables]:
        """Return the tables of several stations or stages, a folder at a time.

        Args:
            paths: A named input of the rule.
            left_out: Also return those whose tables were all left out.
        """
        found = by_folder(paths)
        for tables in found:
            self.summary.inputs.update(tables.sources)
            if self.row and tables.station == self.summary.station:
                self._origin["typical_year"] = tables.typical_year
                self._rest_on(tables)
                with suppress(NotEnoughData):
                    self.summary.site = asdict(tables.site)
        return [tables for tables in found if left_out or not tables.reason]

    def input(self, paths: Paths) -> StageTables:
        """Return one stage's tables. If they were left out, so is this stage, for that reason.

        Args:
            paths: A named input of the rule.
        """
        (tables,) = self.inputs(paths, left_out=True)
        if tables.reason:
            raise NotEnoughData(tables.reason)
        return tables

    def optional_input(self, paths: Paths) -> StageTables | None:
        """Return one stage's tables, or None if they were not planned or were left out.

        Args:
            paths: A named input of the rule, which may be empty.
        """
        return next(iter(self.inputs(paths)), None)

    def measured_inputs(self, paths: Paths, part: str = "{}") -> list[StageTables]:
        """Do as ``inputs``, but pass over the stations with a satellite's series, and list them.

        Args:
            paths: A named input of the rule.
            part: The name under which the report lists one; ``{}`` stands for its label.
        """
        measured = []
        for tables in by_folder(paths):
            if tables.satellite:
                self.leave_out(NOT_MEASURED, part=part.format(tables.station))
            else:
                measured += self.inputs(tables.paths.values())
        return measured

    def neighbours(self, paths: Paths, *, named: bool) -> list[StageTables]:
        """Return the neighbours' tables. A satellite's serve only if the sheet names them.

        Args:
            paths: A named input of the rule.
            named: The sheet names the neighbours, which are otherwise found by distance.
        """
        found = self.inputs(paths) if named else self.measured_inputs(paths, "neighbour {}")
        self.summary.notes += [
            f"The neighbour {tables.station} is a satellite's series, not a sensor on the ground."
            for tables in found
            if tables.satellite
        ]
        return found

    def reference(self, daily: Paths) -> "pd.DataFrame | None":
        """Return the station's measured days, or None if it has none.

        Args:
            daily: The input with the ``aggregate`` stage's ``daily`` table; it may be empty.
        """
        tables = self.optional_input(daily)
        return tables.measured_days() if tables and not tables.satellite else None

    def fitting_days(self, daily: Paths, adapted: Paths) -> StageTables:
        """Return the stage whose ``daily`` table the station's models are fitted to.

        Args:
            daily: The input with the ``aggregate`` stage's ``daily`` table.
            adapted: That with the ``adapt`` stage's, which comes first; it may be empty.
        """
        tables = self.optional_input(adapted) or self.input(daily)
        if tables.satellite:
            kind = "adapted satellite days" if tables.ground_years else "a satellite's days"
            self.summary.notes.append(f"This is of {kind}, to which the models are fitted.")
        return tables

    def satellite_record(
        self, files: Paths, reply: Paths, *, beside_ground: bool = False
    ) -> "Record":
        """Return the station's satellite series, read as its row of the sheet says.

        Args:
            files: The input with its files; it may be empty.
            reply: Else the input with the ``fetch_satellite`` stage's reply.
            beside_ground: The row's ``years`` and plain reading options are a ground record's.
        """
        from heliosynth.readers import ReadOptions, read_satellite

        paths, row = as_paths(files) or list(self.input_files(reply).values()), self.row
        if not paths:
            raise NotEnoughData("The satellite's series could not be fetched.")
        position, fields = ("latitude", "longitude", "elevation_m"), ReadOptions.model_fields
        options = {name: row[name] for name in (position if beside_ground else fields)}
        options |= {name: own for name in fields if (own := row.get(f"satellite_{name}"))}
        record = read_satellite(
            paths,
            self.site if self.summary.site else None,
            ReadOptions(**options),
            years=None if beside_ground else row["years"],
            beside_ground=beside_ground,
        )
        # Every station's reply has the same file name, and a ground file may have a satellite's.
        place = f"{record.site.latitude:g}, {record.site.longitude or 0:g}"
        sources = {
            f"{row['source']} at {place}" if row["source"] else f"satellite: {name}": checksum
            for name, checksum in record.sources.items()
        }
        return replace(record, sources=sources) if beside_ground or row["source"] else record

    def input_files(self, paths: Paths) -> dict[str, Path]:
        """Return those models or libraries that were not left out, by name without the ending.

        Args:
            paths: A named input of the rule.
        """
        return {path.stem: path for path in as_paths(paths) if not is_left_out(path)}

    def climate(self, daily: Paths, validated: Paths, adapted: Paths = ()) -> "StationClimate":
        """Return the station's climate: from its days, or else its record, or else the sheet.

        Args:
            daily: The input with the ``aggregate`` stage's ``daily`` table; it may be empty.
            validated: The input with the ``validate`` stage's record; it may be empty.
            adapted: The input with the ``adapt`` stage's ``daily``, ``monthly`` and ``events``.
                These come first; it may be empty.
        """
        from heliosynth.generators import station_climate

        tables = self.optional_input(adapted) or self.optional_input(daily)
        if tables and "daily" in tables.names:
            return station_climate(
                self.site,
                daily=tables.table("daily"),
                typical_year=tables.typical_year,
                satellite=tables.satellite,
                ground_years=tables.ground_years,
            )
        record = (tables or self.input(validated)).validated() if validated else None
        climate = station_climate(
            self.site,
            record=record,
            monthly_sunshine_h=self.row["monthly_sunshine_h"],
            monthly_kt=self.row["monthly_kt"],
            monthly_ghi=self.row["monthly_ghi_kwh_m2"],
            satellite=bool(self.row.get("satellite")),
        )
        self._rest_on(climate)
        return climate

    def set_record(
        self, record: "Record | ValidatedRecord", *, ground_years: float | None = None
    ) -> None:
        """Let the tables that follow say which record they hold.

        Args:
            record: The station's record. Its sources are added to the job's.
            ground_years: The measured days to which a satellite's series is adapted here [years].
        """
        self.summary.site = asdict(record.site) | {"name": self.row["name"]}
        self.summary.inputs.update(record.sources)
        self._origin = {"resolution": record.resolution, "typical_year": record.typical_year}
        if record.satellite:
            years = ground_years or getattr(record, "ground_years", None)
            self._origin.update(satellite=True, ground_years=years)
        self.summary.facts.update(self._origin)

    def write(
        self,
        path: str | Path,
        table: "Columns | Iterator[Columns]",
        caption: str,
        units: Mapping[str, str] | None = None,
    ) -> None:
        """Write a table with its provenance.

        Args:
            path: A named output of the rule.
            table: As for ``write_table``.
            caption: What the report says of it.
            units: The units of columns whose names do not end in theirs.
        """
        path = Path(path)
        self._write(path, table, units)
        self.summary.tables[path.name] = caption

    def file(self, path: str | Path, caption: str) -> Path:
        """Announce any other output, such as a model, and return the path to write it to.

        Args:
            path: A named output of the rule.
            caption: What the report says of it.
        """
        self.summary.files[Path(path).name] = caption
        return Path(path)

    def figure(self, name: str, caption: str) -> None:
        """Announce a figure that the tables allow. A rule of its own draws it.

        Args:
            name: Its file name without the ending.
            caption: What the report says of it.
        """
        self.summary.figures[f"{name}.png"] = caption

    def finding(self, sentence: str) -> None:
        """Add a result to the report.

        Args:
            sentence: The result in plain words.
        """
        self.summary.findings.append(sentence)

    def leave_out(self, reason: str, *paths: Paths, part: str | None = None) -> None:
        """Say why outputs stay empty, unless they are written after all.

        Args:
            reason: What the data lack.
            paths: Named outputs of the rule.
            part: The name under which the report lists the reason; by default it does not.
        """
        self._reasons |= {path: reason for named in paths for path in as_paths(named)}
        if part:
            self.summary.left_out[part] = reason

    @contextmanager
    def part(self, name: str, *paths: Paths) -> Iterator[None]:
        """Run a part of the stage. If it raises ``NotEnoughData``, leave it out and go on.

        Args:
            name: The name under which the report lists the reason.
            paths: The named outputs that the part writes.
        """
        try:
            yield
        except NotEnoughData as error:
            self.leave_out(str(error), *paths, part=name)

    def _rest_on(self, source: "StageTables | StationClimate") -> None:
        """Pass a satellite's mark on to all that follows, whatever else is read."""
        if source.satellite:
            mark = {"satellite": True, "ground_years": source.ground_years}
            self._origin.update(mark)
            self.summary.facts.update(mark)

    def _write(
        self,
        path: Path,
        table: "Columns | Iterator[Columns]",
        units: Mapping[str, str] | None = None,
        **more: str,
    ) -> None:
        origin = {"station": self.summary.station, "site": self.summary.site} | self._origin
        write_table(table, path, Provenance(self.seed, self.summary.inputs), units, origin | more)

    def _refuse(self, error: InputError, outputs: list[Path]) -> None:
        summary = self.summary
        summary.status = "left out" if isinstance(error, NotEnoughData) else "failed"
        summary.reason = str(error)
        summary.tables, summary.figures, summary.files = {}, {}, {}
        if self.row.get("latitude") is not None:
            summary.site = asdict(self.site)  # A station without data still has its place.
        self.leave_out(summary.reason, outputs)

    def _finish(self, summary_path: Path) -> None:
        summary = self.summary
        for path, reason in self._reasons.items():
            if path == summary_path or path.name in summary.tables | summary.files:
                continue
            if path.suffix == ".parquet":
                self._write(path, empty_table(summary.stage, path.stem), left_out=reason)
            else:
                write_text(path, left_out_text(reason))
        gathered = STAGES[summary.stage].gathered if summary.stage in STAGES else ()
        summary.gathered = [name for name in gathered if f"{name}.parquet" in summary.tables]
        write_summary(summary, summary_path)
