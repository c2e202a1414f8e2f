"""What the report says of a station, and of the study."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from heliosynth._site import Site
from heliosynth._workflow._folder import StageFolder
from heliosynth._workflow._stages import STAGES
from heliosynth.output import Assets, Section, render_page, table_view

# These stages answer what a reader asks first; the findings of the others stay with their sections.
_OPENING_STAGES = ("aggregate", "validate", "score", "distributions", "size")


def station_page(
    entry: Mapping[str, Any], folders: Sequence[StageFolder], assets: Assets, title: str
) -> str:
    """Return the HTML of a station's page, from its entry in the outline and its stages."""
    summaries = {folder.summary.stage: folder.summary for folder in folders}
    site = next((summary.site for summary in summaries.values() if summary.site), None)
    opening = [summaries[stage] for stage in _OPENING_STAGES if stage in summaries]
    return render_page(
        "station.html",
        [_section(f, f.summary.stage not in _OPENING_STAGES) for f in folders if f.done],
        assets,
        title=title,
        name=entry["name"],
        position=_position(Site(**site)) if site else "",
        findings=[sentence for summary in opening for sentence in summary.findings],
        failures=[summary.reason for summary in summaries.values() if summary.status == "failed"],
        left_out=_left_out(folders, entry["not_planned"]),
    )


def study_page(
    outline: Sequence[Mapping[str, Any]],
    overview: StageFolder,
    folders: Sequence[StageFolder],
    assets: Assets,
    title: str,
    seed: int,
) -> str:
    """Return the HTML of the report's first page."""
    return render_page(
        "study.html",
        [_section(folder, with_findings=True) for folder in (overview, *folders) if folder.done],
        assets,
        title=title,
        seed=seed,
        stations=table_view(overview.path / "stations.parquet", len(outline)),
        links=[
            assets.link(Path(assets.page_folder, "stations", e["folder"], "index.html"))
            for e in outline
        ],
        failures=overview.facts["failures"]
        + [folder.summary.failure for folder in folders if folder.summary.failure],
        left_out=_left_out(folders, {}),
    )


def _section(folder: StageFolder, with_findings: bool) -> Section:
    summary = folder.summary
    return Section(
        summary.stage,
        STAGES[summary.stage].title,
        folder.path,
        summary.findings if with_findings else [],
        summary.notes,
        summary.figures,
        summary.tables,
        summary.files,
    )


def _left_out(
    folders: Sequence[StageFolder], not_planned: Mapping[str, str]
) -> dict[str, list[str]]:
    """Return the stages and parts that were left out, by reason."""
    reasons = [(STAGES[stage].title, reason) for stage, reason in not_planned.items()]
    for summary in (folder.summary for folder in folders):
        title = STAGES[summary.stage].title
        if summary.status == "left out":
            reasons.append((title, summary.reason))
        reasons += [(f"{title} ({part})", reason) for part, reason in summary.left_out.items()]
    by_reason: dict[str, list[str]] = {}
    for what, reason in reasons:
        by_reason.setdefault(reason, []).append(what)
    return by_reason


def _position(site: Site) -> str:
    parts = [f"{abs(site.latitude):.2f}° {'N' if site.latitude >= 0 else 'S'}"]
    if site.longitude is not None:
        parts.append(f"{abs(site.longitude):.2f}° {'E' if site.longitude >= 0 else 'W'}")
    if site.elevation_m is not None:
        parts.append(f"{site.elevation_m:.0f} m")
    return ", ".join(parts)
