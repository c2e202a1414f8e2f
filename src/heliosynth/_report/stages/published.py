"""The report's words and figure on the comparison with the published numbers."""

import numpy as np
from matplotlib.figure import Figure

from heliosynth._report.stage_modules import draws
from heliosynth._report.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    SKY,
    VERMILION,
    new_figure,
)
from heliosynth.output import StageTables

TITLE = "Published numbers"
CAPTIONS = {
    "counts": "The cells of each printed table, by status.",
    "comparison": "Each published number beside ours.",
}


def findings(tables: StageTables) -> list[str]:
    total = tables.table("counts").sum(numeric_only=True)

    def agreeing(check: str) -> str:
        agree = total[f"{check}_reproduced"]
        return f"{agree:,} of {agree + total[f'{check}_differs']:,}"

    sentences = [
        "Of the printed results that come from running a method, with a tolerance of at most 10 % "
        f"of the value, {agreeing('method')} are reproduced.",
        f"Weaker checks are counted apart. With a wider tolerance, {agreeing('wide')} such results "
        f"agree. Of the results that are arithmetic on printed numbers, {agreeing('arithmetic')} "
        f"agree. Of the cells that only check the print against itself, {agreeing('print')} agree. "
        f"Another {total['needs_data']:,} cells need the authors' measurements.",
    ]
    if total["unexplained"]:
        sentences.append(f"Cells that differ without a recorded reason: {total['unexplained']:,}.")
    return sentences


@draws("statuses", "The cells of each printed table, by status and kind of evidence.")
def statuses_by_table(tables: StageTables) -> Figure:
    """A bar for each printed table, divided by status and kind of evidence."""
    counts = tables.table("counts")
    figure, axes = new_figure(height_in=1.0 + 0.19 * len(counts))
    labels, left = counts["work"] + ", " + counts["table"], np.zeros(len(counts))
    parts = {
        "Method reproduces it": (counts["method_reproduced"], BLUE),
        "The same, tolerance over 10 %": (counts["wide_reproduced"], SKY),
        "Arithmetic agrees": (counts["arithmetic_reproduced"], GREEN),
        "Method or arithmetic differs": (counts["differs"] - counts["print_differs"], VERMILION),
        "Print agrees with itself": (counts["print_reproduced"], PURPLE),
        "Print contradicts itself": (counts["print_differs"], ORANGE),
        "Needs data": (counts["needs_data"], GREY),
    }
    for label, (cells, colour) in parts.items():
        # Most parts are empty, and each bar takes time to draw.
        shown = np.flatnonzero(cells)
        axes.barh(shown, cells[shown], left=left[shown], color=colour, label=label)
        left = left + cells.to_numpy()
    axes.set_yticks(range(len(counts)), labels)
    axes.set(xlabel="Cells", ylim=(len(counts) - 0.4, -0.6))
    axes.grid(False, axis="y")
    axes.legend(loc="lower right")
    return figure
