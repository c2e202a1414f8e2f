"""The figure that opens the report."""

import numpy as np
from matplotlib.figure import Figure

from heliosynth._calendar import MONTH_NAMES
from heliosynth.output._figures.style import new_figure
from heliosynth.output._stage_tables import StageTables

_MOST_NAMED_ROWS = 60


def monthly_kt(tables: StageTables) -> Figure:
    """Draw each station's twelve means as a row of coloured cells."""
    means = tables.table("generate_means")
    names = tables.table("stations").set_index("station")["name"][means["station"].unique()]
    values = means["kt"].to_numpy().reshape(-1, 12)
    figure, axes = new_figure(height_in=1.2 + 0.24 * min(len(values), _MOST_NAMED_ROWS))
    image = axes.imshow(values, aspect="auto", vmin=0.2, vmax=0.75, interpolation="nearest")
    figure.colorbar(image, label="Monthly mean of daily Kt", extend="both")
    axes.set_xticks(range(12), MONTH_NAMES)
    axes.grid(False)
    if len(values) > _MOST_NAMED_ROWS:
        axes.set_ylabel("Station, in the order of the sheet")
        return figure
    axes.set_yticks(range(len(values)), names)
    for (row, month), kt in np.ndenumerate(values):
        colour = "white" if kt < 0.5 else "black"
        axes.text(month, row, f"{kt:.2f}", ha="center", va="center", size=7, color=colour)
    return figure
