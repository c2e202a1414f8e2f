"""The report's words and figure on the comparison with the published numbers."""

import numpy as np
from matplotlib.figure import Figure

from heliosynth._report.stage_modules import draws
from heliosynth._report.style import (
    BLUE,
    GREY,
    ORANGE,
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
    of_print = total["print_reproduced"] + total["print_differs"]
    reproduced = total["reproduced"] - total["print_reproduced"]
    differs = total["differs"] - total["print_differs"]
    sentences = [
        f"Of {reproduced + differs:,} published results that the methods can compute, "
        f"{reproduced:,} are reproduced and {differs:,} differ. Another {of_print:,} cells only "
        f"check the print against itself, and {total['print_differs']:,} of those differ. "
        f"{total['needs_data']:,} need the authors' measurements."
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
        "Method: reproduced": (counts["reproduced"] - counts["print_reproduced"], BLUE),
        "Method: differs": (counts["differs"] - counts["print_differs"], VERMILION),
        "Print agrees with itself": (counts["print_reproduced"], SKY),
        "Print contradicts itself": (counts["print_differs"], ORANGE),
        "Needs data": (counts["needs_data"], GREY),
    }
    for label, (cells, colour) in parts.items():
        axes.barh(labels, cells, left=left, color=colour, label=label)
        left = left + cells.to_numpy()
    axes.set(xlabel="Cells", ylim=(len(counts) - 0.4, -0.6))
    axes.grid(False, axis="y")
    axes.legend(loc="lower right")
    return figure
