"""Draw a stage's figures from its stored tables, and save them."""

import textwrap
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from heliosynth import NotEnoughData
from heliosynth._report.stage_modules import find_figure
from heliosynth._report.style import GREY
from heliosynth.output import StageTables, atomic_path, read_facts, read_summary

# A date would make two builds differ. PNG's usual level takes 70 % longer, and saves 3 %.
_OPTIONS: dict[str, dict[str, Any]] = {
    ".png": {"pil_kwargs": {"compress_level": 3}},
    ".svg": {"metadata": {"Date": None}},
    ".pdf": {"metadata": {"CreationDate": None}},
}


def draw_figure(folder: str | Path, name: str) -> Figure:
    """Draw one of a stage's figures from its tables. If they do not allow it, it says why.

    Args:
        folder: The stage's, such as ``results/stations/madrid/size``.
        name: The figure's file name without the ending, such as ``design``.
    """
    has_facts = Path(folder, "facts.json").exists()
    summary = read_facts(folder) if has_facts else read_summary(folder)
    (function, groups), tables = find_figure(summary.stage, name), StageTables.in_folder(folder)
    if summary.status != "done":
        return _notice(summary.reason)
    if has_facts:
        try:
            function.caption_for(tables, *groups)
        except NotEnoughData as error:
            return _notice(str(error))
    elif f"{name}.png" not in summary.figures:  # An earlier release wrote the folder.
        return _notice(" ".join(dict.fromkeys(summary.left_out.values())))
    figure = function.draw(tables, *groups)
    if summary.station and summary.site:
        title = summary.site["name"]
        if summary.facts.get("satellite") and summary.stage != "adapt":
            adapted = summary.facts["ground_years"]
            title += " (from adapted satellite data)" if adapted else " (from satellite data)"
        # Without a layout engine, the title stands a fixed distance below the top edge.
        y = None if figure.get_layout_engine() else 1 - 0.06 / figure.get_figheight()
        figure.suptitle(title, x=0.01, y=y, ha="left", fontsize=10, fontweight="bold")
    if layout := figure.get_layout_engine():
        # Left to ``savefig``, the layout costs a second drawing of the figure, in every format.
        layout.execute(figure)
        figure.set_layout_engine(None)
    return figure


def save_figure(figure: Figure, path: str | Path) -> None:
    """Write a figure atomically, and without a date.

    Args:
        figure: Any of Matplotlib's.
        path: Its ending picks the format, such as ``.png``, ``.svg`` or ``.pdf``.
    """
    with atomic_path(Path(path)) as scratch:
        figure.savefig(scratch, **_OPTIONS.get(scratch.suffix, {}))


def _notice(reason: str) -> Figure:
    lines = textwrap.wrap(f"The data do not allow this figure. {reason}", 110, max_lines=6)
    figure = Figure(figsize=(8.0, 0.3 + 0.17 * len(lines)))
    figure.text(0.02, 0.5, "\n".join(lines), va="center", color=GREY)
    return figure
