"""The monthly clearness of all stations."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from heliosynth._calendar import MONTH_NAMES
from heliosynth.output._figures.style import new_figure
from heliosynth.output._stage_tables import StageTables

_MOST_NAMED_ROWS = 40
# A station's means are those of the first of these tables that has any.
_MEANS = ("generate_means", "aggregate_long_term")
_LATITUDE_TICKS = 9


def monthly_kt(tables: StageTables) -> Figure:
    """Draw each station's twelve means as a row of cells; many stations go from north to south."""
    found = [tables.table(name) for name in _MEANS if name in tables.names]
    means = pd.concat(table.pivot(index="station", columns="month", values="kt") for table in found)
    means = means[~means.index.duplicated()].reindex(columns=range(1, 13))
    stations = tables.table("stations").set_index("station")
    stations = stations[stations.index.isin(means.index)]
    named = len(stations) <= _MOST_NAMED_ROWS
    if not named:
        stations = stations.sort_values("latitude", ascending=False, kind="stable")
    values = means.loc[stations.index].to_numpy(float)
    figure, axes = new_figure(height_in=1.2 + 0.24 * len(values) if named else 5.5)
    image = axes.imshow(values, aspect="auto", vmin=0.2, vmax=0.75, interpolation="nearest")
    figure.colorbar(image, label="Monthly mean of daily Kt", extend="both")
    axes.set_xticks(range(12), MONTH_NAMES)
    axes.grid(False)
    if named:
        _write_cells(axes, values)
        axes.set_yticks(range(len(values)), stations["name"])
    else:
        rows = np.linspace(0, len(values) - 1, _LATITUDE_TICKS).round().astype(int)
        latitudes = stations["latitude"].iloc[rows]
        axes.set_yticks(rows, [f"{abs(x):.1f}° {'S' if x < 0 else 'N'}" for x in latitudes])
        axes.set_ylabel(f"{len(values)} stations from north to south (white: no mean)")
    return figure


def _write_cells(axes: Axes, values: np.ndarray) -> None:
    for row, month in np.argwhere(np.isfinite(values)):
        kt = values[row, month]
        colour = "white" if kt < 0.5 else "black"
        text = axes.text(month, row, f"{kt:.2f}", ha="center", va="center", size=7, color=colour)
        text.set_in_layout(False)  # or else each cell is measured twice more
