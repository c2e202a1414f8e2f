"""The report's pages: static HTML that works offline, with its figures and CSV files beside it."""

import base64
import hashlib
import os
import shutil
import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pyarrow.parquet as pq
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from heliosynth import __version__
from heliosynth._bundle import bundled
from heliosynth._report.pages.station_map import station_map
from heliosynth._report.pages.tables import table_view
from heliosynth._report.stage_modules import stage_title
from heliosynth.output import StageSummary, read_metadata, read_summary, write_table, write_text

_TEMPLATES = "workflow/report/pages"
# Hourly records and synthetic series as CSV would make the report fifty times larger.
_MOST_CSV_ROWS = 25_000
# These stages answer what a reader asks first; the findings of the others stay with their sections.
_OPENING_STAGES = ("aggregate", "validate", "adapt", "score", "distributions", "size")


def write_station_page(
    path: str | Path,
    summaries: Sequence[str | Path],
    entry: Mapping[str, Any],
    title: str,
    figure_formats: Sequence[str] = (),
) -> None:
    """Write a station's page of the report, with copies of its figures and CSV files beside it.

    Args:
        path: The HTML file.
        summaries: The ``stage.json`` of each of the station's stages.
        entry: The station's ``name``, and ``not_planned``: a reason by stage.
        title: The study's.
        figure_formats: Formats besides PNG in which the figures were drawn.
    """
    page = _Page(Path(path), Path(path).parent, _by_folder(summaries), figure_formats)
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
) -> None:
    """Write the report's first page, with its figures and CSV files in the folder ``study``.

    Args:
        path: The HTML file.
        summaries: The ``stage.json`` of the overview, then of the study's other stages.
        station_pages: The HTML file of each station, in the order of the overview.
        title: The study's.
        figure_formats: Formats besides PNG in which the figures were drawn.
    """
    page = _Page(Path(path), Path(path).with_name("study"), _by_folder(summaries), figure_formats)
    folder, overview = next(iter(page.stages.items()))
    stations = table_view(folder / "stations.parquet", whole=True)
    script = bundled(f"{_TEMPLATES}/stations.js").read_text("utf-8")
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
        opening_stages=(),
        failures=overview.facts["failures"]
        + [s.failure for s in page.stages.values() if s.failure],
        left_out=page.left_out({}),
    )


@dataclass(frozen=True)
class _Page:
    path: Path
    # Where the copies of figures and the CSV files go.
    assets: Path
    stages: Mapping[Path, StageSummary]
    figure_formats: Sequence[str]

    def write(self, template: str, **context: Any) -> None:
        self.assets.mkdir(parents=True, exist_ok=True)
        sections = [self._section(folder) for folder, s in self.stages.items() if not s.reason]
        write_text(self.path, render_page(template, sections=sections, **context))

    def link(self, target: Path) -> str:
        return quote(Path(os.path.relpath(target, self.path.parent)).as_posix())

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
                view(folder / name) | {"caption": caption}
                for name, caption in getattr(summary, kind).items()
            ]
            for kind, view in views.items()
        }

    def _figure(self, picture: Path) -> dict[str, Any]:
        with picture.open("rb") as png:
            # With its size known, a picture that loads late does not move the page.
            width, height = struct.unpack(">16xII", png.read(24))
        links = {}
        for ending in ("png", *self.figure_formats):
            source = picture.with_suffix(f".{ending}")
            links[ending.upper()] = self.link(shutil.copyfile(source, self._asset(source)))
        return {"link": links.pop("PNG"), "width": width, "height": height, "formats": links}

    def _table(self, source: Path) -> dict[str, Any]:
        table = table_view(source)
        view = {
            "name": source.stem,
            "shown": table,
            "parquet": self.link(source),
            "csv": None,
        }
        if table.row_count <= _MOST_CSV_ROWS:
            target = self._asset(source.with_suffix(".csv"))
            write_table(pq.ParquetFile(source).read(), target)
            view["csv"] = self.link(target)
        return view

    def _file(self, source: Path) -> dict[str, Any]:
        return {"name": source.name, "link": self.link(source)}

    def _asset(self, source: Path) -> Path:
        return self.assets / f"{source.parent.name}_{source.name}"


def render_page(template: str, **context: Any) -> str:
    """Fill one of the shipped templates. All text is escaped."""
    return templates().get_template(template).render(context, version=__version__)


@cache
def templates() -> Environment:
    return Environment(
        loader=FileSystemLoader(bundled(_TEMPLATES)),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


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
