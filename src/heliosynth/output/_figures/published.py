"""Figures of the published comparison and the replication."""

import numpy as np
from matplotlib.figure import Figure

from heliosynth.output._figures.style import (
    BLUE,
    GREY,
    MEASURED,
    ORANGE,
    SKY,
    VERMILION,
    new_figure,
)
from heliosynth.output._stage_tables import StageTables

# The table, the column and the quantity of each panel.
_PANELS = [
    ("2.2", "mean", "Macagnan: mean Kt"),
    ("2.4", "r1", "Macagnan: r1"),
    ("4.5", "good_pct", "Alvarez: good hours (%)"),
    ("5.2", "rrmse_pct", "Alvarez: RRMSE (%)"),
    ("1", "mean", "Souza: mean irradiance (W/m²)"),
    ("2", "mean", "Souza: mean wind speed (m/s)"),
]
_MARKS = {
    "published": ("Published", "o", MEASURED),
    "ours": ("Ours", "D", BLUE),
    "ours_blind": ("Ours, without hindsight", "s", ORANGE),
}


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


def then_and_now(tables: StageTables) -> Figure:
    """The leading number of each replicated table, as published and on today's data."""
    replication = tables.table("replication")
    parts = replication["cell"].str.partition(", ")
    cells = replication.assign(row=parts[0], column=parts[2])
    panels = [
        (rows, label)
        for table, column, label in _PANELS
        if len(rows := cells[(cells["table"] == table) & (cells["column"] == column)])
    ]
    lines = (len(panels) + 1) // 2
    figure, grid = new_figure(lines, 2, height_in=0.5 + 2.3 * lines, squeeze=False)
    handles = {}
    for axes, (rows, label) in zip(grid.flat, panels, strict=False):
        for column, (name, marker, colour) in _MARKS.items():
            if rows[column].notna().any():
                (handles[name],) = axes.plot(rows[column], rows["row"], marker, color=colour, ms=4)
        axes.set(xlabel=label, ylim=(len(rows) - 0.5, -0.5))
    for axes in grid.flat[len(panels) :]:
        axes.set_visible(False)
    figure.legend(handles.values(), handles, loc="outside upper center", ncols=3)
    return figure
