"""Write the files of a work's tables and figures."""

import json
import re
import unicodedata
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any

from heliosynth import NotEnoughData
from heliosynth._report.figures import finish_figure, save_figure, stage_figures
from heliosynth._report.paper_tables import write_csv, write_latex
from heliosynth._report.works.items import NOT_BUILT, Item, Part, Picture, Table, Work
from heliosynth._report.works.layout import csv_table, latex_table, page_table
from heliosynth._setting_names import STUDY_NAMES, naming
from heliosynth.evaluation import WorkSources
from heliosynth.output import FigureSettings, atomic_path, write_text

_LONGEST_SLUG = 60


def write_work_items(
    sources: WorkSources,
    folder: str | Path,
    formats: Sequence[str] = ("png",),
    settings: FigureSettings | None = None,
    *,
    reuse_figures: bool = False,
) -> None:
    """Write every table and figure of one of the five works, and describe them in ``items.json``.

    Args:
        sources: What ``open_work`` returns.
        folder: Where the files go. A table gets a CSV file and a LaTeX file.
        formats: Those of the figures: any of png, pdf and svg.
        settings: How the figures are drawn.
        reuse_figures: Copy the figures that a stage has already drawn. They must have been drawn
            with the same settings and formats.
    """
    # Every page and figure job imports this module, and only these jobs need the works.
    from heliosynth._report.works.catalogue import WORKS

    work = WORKS[sources.work]
    writer = _Writer(work, Path(folder), formats, settings or FigureSettings(), reuse_figures)
    writer.folder.mkdir(parents=True, exist_ok=True)
    with naming(STUDY_NAMES):
        items = [writer.item(item, sources) for item in work.items]
    about = ("key", "name", "title", "citation", "introduction", "methods")
    contents = {name: getattr(work, name) for name in about}
    contents |= {"items": items, "warnings": list(dict.fromkeys(writer.warnings))}
    write_text(writer.folder / "items.json", json.dumps(contents, ensure_ascii=False) + "\n")


class _Writer:
    def __init__(
        self,
        work: Work,
        folder: Path,
        formats: Sequence[str],
        settings: FigureSettings,
        reuse_figures: bool,
    ) -> None:
        self.work, self.folder, self.formats = work, folder, formats
        self.settings, self.reuse_figures = settings, reuse_figures
        self.warnings: list[str] = []
        self._written: dict[Hashable, dict[str, Any]] = {}
        self._stems: set[str] = set()

    def item(self, item: Item, sources: WorkSources) -> dict[str, Any]:
        parts: list[dict[str, Any]] = []
        reason = ""
        try:
            built = item.build(sources) if item.build else []
            parts = [self._part(item, part) for part in _as_list(built)]
        except NotEnoughData as error:
            reason = str(error)
        bases = "; ".join(dict.fromkeys(one for part in parts for one in part["basis"].split("; ")))
        return {
            "label": item.label,
            "anchor": item.anchor,
            "title": item.title,
            "note": item.note,
            "basis": item.listed_as or bases or NOT_BUILT,
            "reason": reason,
            "parts": parts,
        }

    def _part(self, item: Item, part: Part) -> dict[str, Any]:
        """Write a part's files, unless an earlier item has the same part."""
        about = {"basis": part.basis, "rests_on": part.rests_on, "heading": part.heading}
        identity = _identity(part)
        if identity in self._written:
            return about | self._written[identity]
        stem = self._new_stem(item, part)
        if isinstance(part, Table):
            written = self._table(item, part, stem)
        else:
            written = self._picture(part, stem)
        if identity:
            same_as = {"label": item.label, "anchor": item.anchor}
            self._written[identity] = {"files": written["files"], "same_as": same_as}
        return about | written

    def _new_stem(self, item: Item, part: Part) -> str:
        subject = part.heading or (part.subject if isinstance(part, Picture) else "")
        base = "_".join(filter(None, [self.work.key, item.anchor, _slug(subject)]))
        numbered = (f"{base}_{number}" for number in range(2, len(self._stems) + 3))
        stem = next(name for name in (base, *numbered) if name not in self._stems)
        self._stems.add(stem)
        return stem

    def _table(self, item: Item, table: Table, stem: str) -> dict[str, Any]:
        files = {"CSV": f"{stem}.csv", "LaTeX": f"{stem}.tex"}
        title = f"{item.title} (after {self.work.name}, {item.label})"
        caption = ". ".join(filter(None, [title, table.heading, table.rests_on]))
        write_csv(csv_table(table), self.folder / files["CSV"])
        write_latex(latex_table(table), self.folder / files["LaTeX"], caption=caption)
        return {"files": files, "table": page_table(table)}

    def _picture(self, picture: Picture, stem: str) -> dict[str, Any]:
        files = {ending.upper(): f"{stem}.{ending}" for ending in self.formats}
        paths = [self.folder / name for name in files.values()]
        if picture.stored and self.reuse_figures:
            for path in paths:
                with atomic_path(path) as scratch:
                    scratch.write_bytes(picture.stored.with_suffix(path.suffix).read_bytes())
            return {"files": files, "caption_end": ""}
        if picture.stored:
            (finished,) = stage_figures(picture.stored.parent, [picture.stored.stem], self.settings)
        else:
            assert picture.draw
            finished = finish_figure(picture.draw(), self.settings, title=picture.heading)
        self.warnings += finished.warnings
        for path in paths:
            save_figure(finished.figure, path, self.settings)
        return {"files": files, "caption_end": finished.caption_end}


def _as_list(built: Part | Sequence[Part]) -> Sequence[Part]:
    return [built] if isinstance(built, Table | Picture) else built


def _identity(part: Part) -> Hashable:
    """Return what two parts have in common if they are the same; None for a figure of its own."""
    if isinstance(part, Picture):
        return part.stored or part.shared or None
    rows = tuple((label, *((c.printed, c.ours_text) for c in cells)) for label, cells in part.rows)
    return part.heading, tuple(part.columns), rows


def _slug(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.replace("–", "-")).encode("ascii", "ignore")
    return re.sub(r"[^a-z0-9]+", "-", letters.decode().lower())[:_LONGEST_SLUG].strip("-")
