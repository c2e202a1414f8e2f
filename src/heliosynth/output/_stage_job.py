"""The outputs of a stage's computing job: tables with their provenance, files and facts."""

import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from heliosynth import HeliosynthWarning, InputError, NotEnoughData, Site, load_plugins
from heliosynth._process import is_out_of_memory
from heliosynth._seeds import seeded_rng
from heliosynth._setting_names import STUDY_NAMES, naming
from heliosynth.output._atomic import WriteError, remove_leftovers, write_text
from heliosynth.output._facts import write_facts
from heliosynth.output._job_log import job_log, stages_read_line
from heliosynth.output._left_out import empty_table, left_out_text
from heliosynth.output._stage_tables import Paths, StageTables, as_paths, superseded_tables
from heliosynth.output._summary import StageSummary
from heliosynth.output._tables import Columns, Provenance, write_table

if TYPE_CHECKING:
    from heliosynth import Record
    from heliosynth.quality import ValidatedRecord


@contextmanager
def open_stage(snakemake: Any) -> Iterator["StageJob"]:
    """Run the body of a stage's script, and store its facts in ``facts.json``.

    The outputs inherit their provenance from the tables that the rule declares as its input,
    whether or not the script reads them.

    If the body raises ``NotEnoughData``, the stage is left out. With any other ``InputError`` it
    has failed. In both cases its tables are written empty, with the reason, so that the study
    goes on. The workflow names the failures at its end, and tries them again in the next run.

    Args:
        snakemake: The object that Snakemake gives a script. The rule has a log, the output
            ``facts``, and the param ``stage`` from ``stage_params``.

    Returns:
        A context manager that gives the job.
    """
    declared, facts_path = snakemake.params.stage, Path(snakemake.output.facts)
    job = StageJob(declared["name"], declared["seed"], declared["row"], declared["columns"])
    outputs = as_paths(snakemake.output)
    tables = (path for path in as_paths(snakemake.input) if path.suffix == ".parquet")
    with job_log(snakemake):
        print(stages_read_line(as_paths(snakemake.input)), file=sys.stderr)
        load_plugins(declared["plugins"])
        # One job wrote all the tables of a folder, so the first speaks for the others.
        for _folder, paths in groupby(tables, lambda path: path.parent):
            job._inherit(StageTables(next(paths)))
        with job._running(outputs, facts_path, declared["gathered"]):
            yield job
        # Snakemake would leave the series of a method that the config no longer lists.
        for path in superseded_tables(facts_path.parent, {path.name for path in outputs}):
            path.unlink()
        write_facts(job.summary, facts_path)


class StageJob:
    """Writes the outputs of one stage, for one station or for the whole study.

    ``open_stage`` makes it. It makes no scientific choice and no sentence.

    Args:
        stage: The stage's name.
        seed: The study's seed.
        row: The station's row of the sheet; empty for a stage of the whole study.
        columns: The columns that each table has when it is left out, by the table's name;
            ``*`` stands for all others.

    Attributes:
        seed: The study's seed.
        row: The station's row of the sheet.
        summary: What is stored. Put small results into its ``facts``, the station's cells of the
            overview into ``headline``, and the reasons for omitted parts into ``left_out``.
    """

    def __init__(
        self, stage: str, seed: int, row: Mapping[str, Any], columns: Mapping[str, str]
    ) -> None:
        self.seed, self.row = seed, row
        self.summary = StageSummary(stage, row.get("station"))
        self._columns = columns
        self._origin: dict[str, Any] = {}
        self._reasons: dict[Path, str] = {}

    @property
    def site(self) -> Site:
        """The station's site as its input tables give it, or else as the sheet does."""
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

    def set_record(
        self, record: "Record | ValidatedRecord", *, ground_years: float | None = None
    ) -> None:
        """Say that the outputs hold this record, so that they get its site, step and origin.

        Args:
            record: The station's record. Its sources are added to the job's.
            ground_years: The measured days to which a satellite's series is adapted here [years].
        """
        self.summary.site = asdict(record.site) | {"name": self.row["name"]}
        self.summary.inputs.update(record.sources)
        self._origin = {"resolution": record.resolution, "typical_year": record.typical_year}
        self.summary.facts.update(self._origin)
        if record.satellite:
            years = ground_years or getattr(record, "ground_years", None)
            self.mark_satellite(years, reanalysis=record.reanalysis)

    def mark_satellite(self, ground_years: float | None, *, reanalysis: bool = False) -> None:
        """Say that the outputs rest on a satellite's estimates. Later stages inherit the mark.

        Args:
            ground_years: The measured days to which the estimates were adapted [years], if any.
            reanalysis: The estimates are a weather model's.
        """
        mark = {"satellite": True, "ground_years": ground_years}
        if reanalysis:
            mark["reanalysis"] = True
        self._origin.update(mark)
        self.summary.facts.update(mark)

    def write(
        self,
        path: str | Path,
        table: "Columns | Iterator[Columns]",
        units: Mapping[str, str] | None = None,
    ) -> None:
        """Write a table with its provenance.

        Args:
            path: A named output of the rule.
            table: As for ``write_table``.
            units: The units of columns whose names do not end in theirs.
        """
        self._write(Path(path), table, units)
        self.summary.tables[Path(path).name] = ""

    def file(self, path: str | Path) -> Path:
        """List an output that is not a table, such as a model, and return its path.

        Args:
            path: A named output of the rule, which the caller then writes.
        """
        self.summary.files[Path(path).name] = ""
        return Path(path)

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

    def _inherit(self, tables: StageTables) -> None:
        """Take over an input's checksums and, if it is this station's, its site and origin."""
        self.summary.inputs.update(tables.sources)
        if self.row and tables.station == self.summary.station:
            if tables.satellite:
                self.mark_satellite(tables.ground_years, reanalysis=tables.reanalysis)
            if tables.names or self.summary.site is None:
                self._origin["typical_year"] = tables.typical_year
                with suppress(NotEnoughData):
                    self.summary.site = asdict(tables.site)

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

    def _write_placeholders(self) -> None:
        for path, reason in self._reasons.items():
            if path.name in self.summary.tables | self.summary.files:
                continue
            if path.suffix == ".parquet":
                columns = self._columns.get(path.stem, self._columns.get("*", ""))
                self._write(path, empty_table(columns), left_out=reason)
            else:
                write_text(path, left_out_text(reason))

    @contextmanager
    def _running(
        self, outputs: list[Path], summary_path: Path, gathered: Sequence[str]
    ) -> Iterator[None]:
        """Keep the block's warnings, and turn its input errors into the stage's status."""
        summary = self.summary

        def keep(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
            print(f"{category.__name__}: {message}", file=sys.stderr)
            if issubclass(category, HeliosynthWarning) and str(message) not in summary.warnings:
                summary.warnings.append(str(message))
                summary.notes.append(str(message))

        remove_leftovers(summary_path.parent)
        with naming(STUDY_NAMES), warnings.catch_warnings():
            warnings.simplefilter("always", HeliosynthWarning)
            warnings.showwarning = keep
            try:
                yield
            except InputError as error:
                if isinstance(error, WriteError) or is_out_of_memory(error):
                    raise  # A full disk or a lack of memory says nothing about the data.
                self._refuse(error, [path for path in outputs if path != summary_path])
        self._write_placeholders()
        summary.gathered = [name for name in gathered if f"{name}.parquet" in summary.tables]
        print(f"{summary.status}. {summary.reason}".strip(), file=sys.stderr)
