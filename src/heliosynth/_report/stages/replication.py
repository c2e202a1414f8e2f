"""The report's words and figure on the published tables, repeated on the study's records."""

from matplotlib.figure import Figure

from heliosynth._report.stage_modules import draws
from heliosynth._report.style import (
    BLUE,
    MEASURED,
    ORANGE,
    new_figure,
)
from heliosynth.output import StageTables

TITLE = "Replication on today's data"
CAPTIONS = {"replication": "The published tables beside the same cities' records in this study."}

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


def findings(tables: StageTables) -> list[str]:
    table = tables.table("replication")
    return [
        f"{len(table):,} published numbers are repeated on {table['station'].nunique()} stations. "
        "The years and sensors are not the authors', so a difference is not a failure."
    ]


@draws("then_and_now", "The leading number of each table.")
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
