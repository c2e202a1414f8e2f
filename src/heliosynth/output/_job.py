"""``open_job`` and ``Job``, for scripts that were written against earlier releases.

Such a script words its own captions and findings, and writes ``stage.json`` itself. The shipped
stages use ``open_stage``.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from heliosynth import NotEnoughData
from heliosynth.output._job_log import job_log
from heliosynth.output._left_out import available_files
from heliosynth.output._stage_job import StageJob
from heliosynth.output._stage_list import STAGES, table_columns
from heliosynth.output._stage_tables import Paths, StageTables, as_paths, by_folder, optional_days
from heliosynth.output._stored_climate import stored_climate
from heliosynth.output._summary import write_summary
from heliosynth.output._tables import Columns

if TYPE_CHECKING:
    import pandas as pd

    from heliosynth import Record
    from heliosynth.generators import StationClimate


@contextmanager
def open_job(snakemake: Any) -> Iterator["Job"]:
    """Do as ``open_stage``, for a script that words its own ``stage.json``.

    Args:
        snakemake: The object that Snakemake gives a script. The rule has a log, the output
            ``summary`` for its ``stage.json``, the param ``seed``, and for a station's stage the
            param ``station`` with its row of the sheet.
    """
    job = Job(snakemake.rule, snakemake.params.seed, snakemake.params.get("station") or {})
    path = Path(snakemake.output.summary)
    gathered = STAGES[snakemake.rule].gathered if snakemake.rule in STAGES else ()
    with job_log(snakemake):
        with job._running(as_paths(snakemake.output), path, gathered):
            yield job
        write_summary(job.summary, path)


class Job(StageJob):
    """A ``StageJob`` that also reads inputs and takes captions. ``open_job`` makes it.

    Whatever it reads passes its station's site and the checksums of its raw files on to whatever
    it writes.

    Args:
        stage: The rule's name.
        seed: The study's seed.
        row: The station's row of the sheet; empty for a stage of the whole study.
    """

    def __init__(self, stage: str, seed: int, row: Mapping[str, Any]) -> None:
        super().__init__(stage, seed, row, table_columns().get(stage, {}))

    def inputs(self, paths: Paths, *, left_out: bool = False) -> list[StageTables]:
        """Return the tables of several stations or stages, a folder at a time.

        Args:
            paths: A named input of the rule.
            left_out: Also return those whose tables were all left out.
        """
        found = by_folder(paths)
        for tables in found:
            self._inherit(tables)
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
        from heliosynth.quality import NOT_MEASURED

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
        from heliosynth.readers import read_station_satellite

        paths = as_paths(files) or list(available_files(reply).values())
        site = self.site if self.summary.site else None
        return read_station_satellite(paths, self.row, site, beside_ground=beside_ground)

    def input_files(self, paths: Paths) -> dict[str, Path]:
        """Return those models or libraries that were not left out, by name without the ending.

        Args:
            paths: A named input of the rule.
        """
        return available_files(paths)

    def climate(self, daily: Paths, validated: Paths, adapted: Paths = ()) -> "StationClimate":
        """Return the station's climate: from its days, or else its record, or else the sheet.

        Args:
            daily: The input with the ``aggregate`` stage's ``daily`` table; it may be empty.
            validated: The input with the ``validate`` stage's record; it may be empty.
            adapted: The input with the ``adapt`` stage's ``daily``, ``monthly`` and ``events``.
                These come first; it may be empty.
        """
        for paths in (validated, daily, adapted):
            self.inputs(paths)
        climate = stored_climate(self.site, self.row, optional_days(daily), adapted, validated)
        if climate.satellite:
            self.mark_satellite(climate.ground_years, reanalysis=climate.reanalysis)
        return climate

    def write(  # type: ignore[override]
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
        super().write(path, table, units)
        self.summary.tables[Path(path).name] = caption

    def file(self, path: str | Path, caption: str) -> Path:  # type: ignore[override]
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
