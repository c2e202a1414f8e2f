"""The report's pages: static HTML that works offline, with its figures and CSV files beside it."""

import base64
import hashlib
import html
import os
import shutil
import struct
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pyarrow.parquet as pq
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from heliosynth import __version__
from heliosynth._bundle import bundled
from heliosynth._report.pages.paper import MOST_CSV_ROWS, MOST_LATEX_ROWS, caption_with_station
from heliosynth._report.pages.station_map import station_map
from heliosynth._report.pages.tables import TableView, table_view
from heliosynth._report.paper_tables import write_csv, write_latex
from heliosynth._report.stage_modules import stage_title
from heliosynth._report.style import SCREEN_DPI
from heliosynth.output import (
    StageSummary,
    atomic_path,
    read_metadata,
    read_summary,
    write_table,
    write_text,
)

_TEMPLATES = "workflow/report/pages"
_SCRIPTS = ("filter.js", "stations.js")
# Of a longer table, a station's page shows the start and offers the rest as a download.
_MOST_STATION_ROWS = 200
_METRES_PER_IN = 0.0254
# These stages answer what a reader asks first; the findings of the others stay with their sections.
_OPENING_STAGES = ("aggregate", "validate", "adapt", "score", "distributions", "size")


def write_station_page(
    path: str | Path,
    summaries: Sequence[str | Path],
    entry: Mapping[str, Any],
    title: str,
    figure_formats: Sequence[str] = (),
) -> None:
    """Write a station's page of the report, with its figures and downloads beside it.

    Args:
        path: The HTML file.
        summaries: The ``stage.json`` of each of the station's stages.
        entry: The station's ``name``, and ``not_planned``: a reason by stage.
        title: The study's.
        figure_formats: Formats besides PNG in which the figures were drawn.
    """
    page = _Page(
        Path(path), Path(path).parent, _by_folder(summaries), figure_formats, _MOST_STATION_ROWS
    )
    found = {summary.stage: summary for summary in page.stages.values()}
    site = next((summary.site for summary in found.values() if summary.site), None)
    page.write(
        "station.html",
        title=title,
        name=entry["name"],
        position=position_in_words(site) if site else "",
        satellite=_satellite_notice(found),
        opening_stages=_OPENING_STAGES,
        findings=[x for stage in _OPENING_STAGES if stage in found for x in found[stage].findings],
        failures=[summary.reason for summary in found.values() if summary.failure],
        left_out=page.left_out(entry["not_planned"]),
    )


def write_study_page(
    path: str | Path,
    summaries: Sequence[str | Path],
    station_pages: Sequence[str | Path],
    title: str,
    figure_formats: Sequence[str] = (),
    other_pages: Mapping[str, str | Path] | None = None,
    provenance_page: str | Path | None = None,
) -> None:
    """Write the report's first page, with its figures and downloads in the folder ``study``.

    Args:
        path: The HTML file.
        summaries: The ``stage.json`` of the overview, then of the study's other stages.
        station_pages: The HTML file of each station, in the order of the overview.
        title: The study's.
        figure_formats: Formats besides PNG in which the figures were drawn.
        other_pages: The HTML file of each published work, by the work's name.
        provenance_page: The HTML file that says how the results were made.
    """
    page = _Page(
        Path(path),
        Path(path).with_name("study"),
        _by_folder(summaries),
        figure_formats,
        MOST_LATEX_ROWS,
    )
    folder, overview = next(iter(page.stages.items()))
    stations = table_view(folder / "stations.parquet")
    script = "".join(bundled(f"{_TEMPLATES}/{name}").read_text("utf-8") for name in _SCRIPTS)
    page.write(
        "study.html",
        title=title,
        seed=read_metadata(folder / "stations.parquet")["seed"],
        stations=stations,
        map=station_map(stations),
        script=script,
        # The browser runs this script and no other, whatever a station's name holds.
        script_sha256=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        links=[page.link(Path(target)) for target in station_pages],
        works={name: page.link(Path(target)) for name, target in (other_pages or {}).items()},
        provenance=page.link(Path(provenance_page)) if provenance_page else "",
        opening_stages=(),
        failures=overview.facts["failures"]
        + [s.failure for s in page.stages.values() if s.failure],
        left_out=page.left_out({}),
    )


@dataclass(frozen=True)
class _Page:
    path: Path
    # Where the figures and the downloads go.
    assets: Path
    stages: Mapping[Path, StageSummary]
    figure_formats: Sequence[str]
    # Tables up to this length are shown whole, and written for a paper too.
    most_rows: int

    def write(self, template: str, **context: Any) -> None:
        self.assets.mkdir(parents=True, exist_ok=True)
        sections = [self._section(folder) for folder, s in self.stages.items() if not s.reason]
        write_text(self.path, render_page(template, sections=sections, **context))

    def link(self, target: Path) -> str:
        return link_from(self.path, target)

    def left_out(self, not_planned: Mapping[str, str]) -> dict[str, list[str]]:
        """Return the stages and parts that were left out, by reason."""
        reasons = [(stage_title(stage), reason) for stage, reason in not_planned.items()]
        for summary in self.stages.values():
            title = stage_title(summary.stage)
            if summary.status == "left out":
                reasons.append((title, summary.reason))
            reasons += [(f"{title} ({part})", reason) for part, reason in summary.left_out.items()]
        by_reason: dict[str, list[str]] = {}
        for what, reason in reasons:
            by_reason.setdefault(reason, []).append(what)
        return by_reason

    def _section(self, folder: Path) -> dict[str, Any]:
        summary = self.stages[folder]
        views = {"figures": self._figure, "tables": self._table, "files": self._file}
        return {
            "name": summary.stage,
            "title": stage_title(summary.stage),
            "findings": summary.findings,
            "notes": summary.notes,
        } | {
            kind: [
                view(folder / name, caption) | {"caption": caption}
                for name, caption in getattr(summary, kind).items()
            ]
            for kind, view in views.items()
        }

    def _figure(self, picture: Path, caption: str) -> dict[str, Any]:
        endings = dict.fromkeys(["png", *self.figure_formats])
        links = {x.upper(): self._placed(picture.with_suffix(f".{x}")) for x in endings}
        width, height = png_size(picture)
        return {"link": links.pop("PNG"), "width": width, "height": height, "formats": links}

    def _table(self, source: Path, caption: str) -> dict[str, Any]:
        table, downloads = table_view(source, most_rows=self.most_rows), {}
        if table.is_whole:
            named = f"{self.assets / self.assets.name}_{source.parent.name}_{source.stem}"
            text, summary = table.for_paper(), self.stages[source.parent]
            write_latex(text, Path(f"{named}.tex"), caption_with_station(summary, caption))
            write_csv(text, Path(f"{named}.csv"))
            downloads["LaTeX"] = self.link(Path(f"{named}.tex"))
            downloads["CSV as shown"] = self.link(Path(f"{named}.csv"))
        if table.row_count <= MOST_CSV_ROWS:
            target = self._asset(source.with_suffix(".csv"))
            write_table(pq.ParquetFile(source).read(), target)
            downloads["CSV with all digits"] = self.link(target)
        else:
            downloads["Parquet"] = self._placed(source)
        return {"name": source.stem, "shown": table, "downloads": downloads}

    def _file(self, source: Path, caption: str) -> dict[str, Any]:
        return {"name": source.name, "link": self._placed(source)}

    def _placed(self, source: Path) -> str:
        return self.link(place_in_report(source, self._asset(source)))

    def _asset(self, source: Path) -> Path:
        return self.assets / f"{source.parent.name}_{source.name}"


def place_in_report(source: Path, target: Path) -> Path:
    """Put a file into the report, which must be complete when it is copied elsewhere.

    Pictures and Parquet tables are hard links, which take no space. Jobs replace their outputs
    and never rewrite them, so a link keeps its contents. Text, which people do edit, is copied.
    """
    with atomic_path(target) as scratch:
        if source.suffix in (".png", ".parquet"):
            with suppress(OSError):  # Not every file system has hard links.
                os.link(source, scratch)
        if not scratch.exists():
            shutil.copyfile(source, scratch)
    return target


def link_from(page: Path, target: Path) -> str:
    """Return the address by which a page refers to another file of the report."""
    return quote(Path(os.path.relpath(target, page.parent)).as_posix())


def png_size(path: Path) -> tuple[int, int]:
    """Return the width and height at which a page shows a figure, whatever its resolution [px]."""
    with path.open("rb") as png:
        start = png.read(512)
    width, height = struct.unpack_from(">II", start, 16)
    _, found, resolution = start.partition(b"pHYs")
    dpi = round(struct.unpack_from(">I", resolution)[0] * _METRES_PER_IN) if found else SCREEN_DPI
    return round(width * SCREEN_DPI / dpi), round(height * SCREEN_DPI / dpi)


def _row_cells(table: TableView, row: Sequence[str], skip: int = 0) -> str:
    """Return a row's cells as escaped HTML. A loop in the template is several times slower."""
    cells = []
    for column, cell in zip(table.columns[skip:], row[skip:], strict=True):
        kind = ' class="number"' if column.numeric else ' class="prose"' if len(cell) > 48 else ""
        cells.append(f"<td{kind}>{html.escape(cell, quote=False)}</td>")
    return "".join(cells)


def render_page(template: str, **context: Any) -> str:
    """Fill one of the shipped templates. All text is escaped."""
    return templates().get_template(template).render(context, version=__version__)


@cache
def templates() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(bundled(_TEMPLATES)),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["row_cells"] = _row_cells
    return environment


def _by_folder(summaries: Sequence[str | Path]) -> dict[Path, StageSummary]:
    return {Path(path).parent: read_summary(path) for path in summaries}


def _satellite_notice(found: Mapping[str, StageSummary]) -> str:
    if not any(summary.facts.get("satellite") for summary in found.values()):
        return ""
    facts = found["generate"].facts if "generate" in found else {}
    return facts.get("input", "The station's days are a satellite's estimates, not measurements.")


def position_in_words(site: Mapping[str, Any]) -> str:
    parts = [f"{abs(site['latitude']):.2f}° {'N' if site['latitude'] >= 0 else 'S'}"]
    if site["longitude"] is not None:
        parts.append(f"{abs(site['longitude']):.2f}° {'E' if site['longitude'] >= 0 else 'W'}")
    if site["elevation_m"] is not None:
        parts.append(f"{site['elevation_m']:.0f} m")
    return ", ".join(parts)
