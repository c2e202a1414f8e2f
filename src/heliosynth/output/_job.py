"""What a Snakemake script needs beyond Snakemake: provenance, captions, and what was left out."""

import sys
import time
import traceback
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from heliosynth import HeliosynthWarning, InputError, NotEnoughData, Site
from heliosynth._process import peak_memory_mb
from heliosynth._seeds import seeded_rng
from heliosynth.output._atomic import WriteError, remove_leftovers, write_error, write_text
from heliosynth.output._stage_tables import (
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

    def input_files(self, paths: Paths) -> dict[str, Path]:
        """Return those models or libraries that were not left out, by name without the ending.

        Args:
            paths: A named input of the rule.
        """
        return {path.stem: path for path in as_paths(paths) if not is_left_out(path)}

    def climate(self, daily: Paths, validated: Paths) -> "StationClimate":
        """Return the station's climate: from its days, or else its record, or else the sheet.

        Args:
            daily: The input with the ``aggregate`` stage's ``daily`` table; it may be empty.
            validated: The input with the ``validate`` stage's record; it may be empty.
        """
        from heliosynth.generators import station_climate

        if days := self.optional_input(daily):
            return station_climate(self.site, daily=days.table(), typical_year=days.typical_year)
        record = self.input(validated).validated() if validated else None
        return station_climate(
            self.site,
            record=record,
            monthly_sunshine_h=self.row["monthly_sunshine_h"],
            monthly_kt=self.row["monthly_kt"],
            monthly_ghi=self.row["monthly_ghi_kwh_m2"],
        )

    def set_record(self, record: "Record | ValidatedRecord") -> None:
        """Let the tables that follow say which record they hold.

        Args:
            record: The station's record. Its sources are added to the job's.
        """
        self.summary.site = asdict(record.site) | {"name": self.row["name"]}
        self.summary.inputs.update(record.sources)
        self._origin = {"resolution": record.resolution, "typical_year": record.typical_year}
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


@contextmanager
def open_job(snakemake: Any) -> Iterator[Job]:
    """Run the body of a stage's script.

    If the body raises ``NotEnoughData``, the stage is left out; with any other ``InputError`` it
    has failed. Either way its tables are written empty, with the reason, so that the study goes
    on. The workflow names the failures at its end, and tries them again in the next run.

    Args:
        snakemake: The object that Snakemake gives a script. The rule has a log, the output
            ``summary`` for its ``stage.json``, the param ``seed``, and for a station's stage the
            param ``station`` with its row of the sheet.
    """
    job = Job(snakemake.rule, snakemake.params.seed, snakemake.params.get("station") or {})
    summary, summary_path = job.summary, Path(snakemake.output.summary)

    def keep_warning(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
        print(f"{category.__name__}: {message}", file=sys.stderr)
        if issubclass(category, HeliosynthWarning) and str(message) not in summary.warnings:
            summary.warnings.append(str(message))
            summary.notes.append(str(message))

    with job_log(snakemake), warnings.catch_warnings():
        warnings.simplefilter("always", HeliosynthWarning)
        warnings.showwarning = keep_warning
        remove_leftovers(summary_path.parent)
        try:
            yield job
        except WriteError:
            raise  # A full disk is no result.
        except InputError as error:
            job._refuse(error, as_paths(snakemake.output))
        job._finish(summary_path)
        print(f"{summary.status}. {summary.reason}".strip(), file=sys.stderr)


@contextmanager
def job_log(snakemake: Any) -> Iterator[None]:
    """Send a script's standard error to its log, which ends with its CPU time and memory.

    An ``InputError`` or a full disk fails the job with one line; other errors keep their traceback.

    Args:
        snakemake: The object that Snakemake gives a script whose rule has a log.
    """
    path = Path(snakemake.log[0])
    try:
        with path.open("w", encoding="utf-8") as log, redirect_stderr(log):
            try:
                yield
            except Exception as error:
                print(error if isinstance(error, InputError) else traceback.format_exc(), file=log)
                raise
            used = f"CPU {time.process_time():.1f} s, peak memory {peak_memory_mb():.0f} MB"
            print(used, file=log)
    except InputError as error:
        raise SystemExit(f"Error: {error}") from None
    except OSError as error:
        raise SystemExit(f"Error: {write_error(Path(error.filename or path), error)}") from None
