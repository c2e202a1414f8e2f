"""What a workflow script sees of its job."""

import json
import shutil
import sys
import time
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, redirect_stderr
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from heliosynth._errors import HeliosynthWarning, InputError, NotEnoughData
from heliosynth._process import peak_memory_mb, relax_garbage_collector
from heliosynth._settings import Settings
from heliosynth._site import Site
from heliosynth._workflow._folder import SUMMARY_NAME, StageFolder, Summary
from heliosynth.output import Columns, Provenance, WriteError, write_error, write_pieces, write_text

if TYPE_CHECKING:
    import numpy as np
    from matplotlib.figure import Figure

# Workflow scripts import this module before their heavy libraries.
relax_garbage_collector()

_Section = TypeVar("_Section", bound=Settings)
# Without these, two builds of one figure would differ by their dates.
_UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


class Job:
    """One stage of one station, or of the whole study: its settings, inputs and outputs."""

    def __init__(self, snakemake: Any, scratch: Path) -> None:
        self._input = snakemake.input
        self._params = json.loads(snakemake.params.job)
        # Outputs are written to `scratch`, which becomes `folder` when the job is done.
        self.scratch = scratch
        self.folder = Path(snakemake.output.folder)
        self.seed: int = self._params["seed"]
        # The station's row of the sheet; empty for a stage of the whole study.
        self.row: dict[str, Any] = self._params["row"]
        self.station: str = self.row.get("station", "")
        self.summary = Summary(stage=snakemake.rule, station=self.station or None)

    def settings(self, kind: type[_Section]) -> _Section:
        """Return a section of the config that the rule named in ``job_params``."""
        return kind.model_validate(self._params["settings"][kind.__name__])

    def rng(self, *labels: str) -> "np.random.Generator":
        from heliosynth._seeds import seeded_rng

        return seeded_rng(self.seed, self.station, *labels)

    @property
    def site(self) -> Site:
        """The site that the inputs read so far were made for, or else the sheet's."""
        if self.summary.site is None:
            row = self.row
            self.site = Site(row["latitude"], row["longitude"], row["elevation_m"], row["name"])
        return Site(**(self.summary.site or {}))

    @site.setter
    def site(self, site: Site) -> None:
        self.summary.site = asdict(site)

    def folders(self, name: str) -> list[StageFolder]:
        """Return earlier stages, whatever became of them."""
        folders = [StageFolder(path) for path in self.paths(name)]
        for folder in folders:
            self.summary.inputs.update(folder.summary.inputs)
            if self.summary.site is None and folder.summary.station == self.summary.station:
                self.summary.site = folder.summary.site
        return folders

    def paths(self, name: str) -> list[Path]:
        """Return the paths of a named input of the rule."""
        value = self._input.get(name) or []
        return [Path(path) for path in ([value] if isinstance(value, str) else value)]

    def input(self, name: str) -> StageFolder:
        """Return an earlier stage. If that was left out, so is this one, for the same reason."""
        folder = self.folders(name)[0]
        if not folder.done:
            raise NotEnoughData(folder.summary.reason)
        return folder

    def optional_input(self, name: str) -> StageFolder | None:
        """Return an earlier stage, or None if it was not planned or was left out."""
        return next(iter(self.inputs(name)), None)

    def inputs(self, name: str) -> list[StageFolder]:
        """Return those of several earlier stages, such as the neighbours', that were done."""
        return [folder for folder in self.folders(name) if folder.done]

    def table(
        self,
        name: str,
        table: Columns,
        caption: str,
        *,
        gather: bool = False,
        units: Mapping[str, str] | None = None,
    ) -> None:
        """Write ``name.parquet``. With ``gather``, the overview joins it across stations."""
        self.table_in_pieces(name, [table], caption, units=units)
        if gather:
            self.summary.gathered.append(name)

    def table_in_pieces(
        self,
        name: str,
        pieces: Iterable[Columns],
        caption: str,
        *,
        units: Mapping[str, str] | None = None,
    ) -> None:
        provenance = Provenance(self.seed, self.summary.inputs)
        write_pieces(pieces, self.scratch / f"{name}.parquet", provenance, units)
        self.summary.tables[f"{name}.parquet"] = caption

    def figure(self, name: str, figure: "Figure", caption: str) -> None:
        """Write a figure as PNG, and in the further formats that the config asks for."""
        if self.row:
            figure.suptitle(self.row["name"], x=0.01, ha="left", fontsize=10, fontweight="bold")
        for ending in dict.fromkeys(["png", *self._params["figure_formats"]]):
            figure.savefig(self.scratch / f"{name}.{ending}", metadata=_UNDATED.get(ending))
        self.summary.figures[f"{name}.png"] = caption

    def file(self, name: str, caption: str) -> Path:
        """Return the path at which to write any other output, such as a model."""
        self.summary.files[name] = caption
        return self.scratch / name

    def finding(self, sentence: str) -> None:
        """Add a plain sentence to the top of the report's page."""
        self.summary.findings.append(sentence)

    def headline(self, **values: float | str | None) -> None:
        """Give the station's cells of some columns in the study's overview table."""
        self.summary.headline.update(values)

    @contextmanager
    def part(self, name: str) -> Iterator[None]:
        """Run a part of the stage; if the data do not allow it, record why and go on."""
        try:
            yield
        except NotEnoughData as error:
            self.summary.left_out[name] = str(error)


@contextmanager
def open_job(snakemake: Any) -> Iterator[Job]:
    """Run a script's body, and put its folder in place only when it is whole.

    Too little data or a broken input is recorded in the folder and does not stop the study.
    """
    folder = Path(snakemake.output.folder)
    scratch = folder.with_name(f".{folder.name}.part")
    try:
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir(parents=True)
        job = Job(snakemake, scratch)
        with _logged(Path(snakemake.log[0]), job.summary):
            try:
                yield job
            except WriteError:
                raise  # A full disk is no result: the job has to run again.
            except InputError as error:
                _record_refusal(job.summary, error, scratch)
        write_text(scratch / SUMMARY_NAME, job.summary.to_json())
        shutil.rmtree(folder, ignore_errors=True)
        scratch.replace(folder)
    except (WriteError, OSError) as error:
        raise SystemExit(f"Error: {write_error(folder, error.__cause__ or error)}") from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _record_refusal(summary: Summary, error: InputError, scratch: Path) -> None:
    summary.status = "left out" if isinstance(error, NotEnoughData) else "failed"
    summary.reason = str(error)
    summary.tables, summary.figures, summary.files, summary.gathered = {}, {}, {}, []
    for path in scratch.iterdir():
        path.unlink()


@contextmanager
def _logged(log_path: Path, summary: Summary) -> Iterator[None]:
    """Send standard error to the job's log, and keep the library's warnings as notes."""

    def show(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
        print(f"{category.__name__}: {message}", file=sys.stderr)
        if issubclass(category, HeliosynthWarning) and str(message) not in summary.notes:
            summary.notes.append(str(message))

    with log_path.open("w", encoding="utf-8") as log, redirect_stderr(log):
        with warnings.catch_warnings():
            warnings.simplefilter("always", HeliosynthWarning)
            warnings.showwarning = show
            yield
        print(f"{summary.status}. {summary.reason}".strip(), file=log)
        print(f"CPU {time.process_time():.1f} s, peak memory {peak_memory_mb():.0f} MB", file=log)
