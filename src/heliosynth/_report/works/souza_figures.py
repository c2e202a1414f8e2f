"""Draw the figures of Souza and others."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from heliosynth._report.style import (
    BLUE,
    MEASURED,
    ORANGE,
    SKY,
    Margins,
    label_months,
    line_style,
    new_figure,
)


class Panel(NamedTuple):
    """One place: its title, the values that were fitted, our density and the printed one."""

    title: str
    sample: pd.Series | None = None
    fitted: pd.DataFrame | None = None
    printed: pd.DataFrame | None = None


def draw_boxes(boxes: pd.DataFrame) -> Figure:
    """Draw a panel of monthly box plots for each year (Figure 2)."""
    years = boxes.groupby("year")
    margins = Margins(top=0.6, between_columns=0.2)
    figure, panels = new_figure(
        1, len(years), height_in=3.3, margins=margins, squeeze=False, sharey=True
    )
    for axes, (year, rows) in zip(panels.flat, years, strict=True):
        axes.vlines(rows["month"], rows["min"], rows["max"], color=BLUE, linewidth=0.8)
        axes.bar(rows["month"], rows["q3"] - rows["q1"], 0.6, rows["q1"], color=SKY, zorder=2)
        axes.hlines(rows["median"], rows["month"] - 0.3, rows["month"] + 0.3, color=MEASURED)
        axes.set(title=str(year), ylim=(0, 1.03))
        label_months(axes)
    panels[0, 0].set_ylabel("Daylight mean irradiance, normalised")
    return figure


def draw_curves(curves: pd.DataFrame, labels: Mapping[str, str], axis_label: str) -> Figure:
    """Draw the densities of one family (Figures 3 and 4)."""
    figure, axes = new_figure(height_in=3.6, margins=Margins(bottom=0.8, top=0.2))
    for place, (name, curve) in enumerate(curves.groupby("curve", sort=False)):
        axes.plot(curve["value"], curve["density"], label=labels[name], **line_style(place))
    axes.set(xlabel=axis_label, ylabel="Probability density")
    axes.set_ylim(bottom=0)
    axes.margins(x=0)
    figure.legend(loc="lower center", ncols=3)
    return figure


def draw_fits(panels: Sequence[Panel], *, distribution: str, axis_label: str) -> Figure:
    """Draw each place's histogram and densities (Figures 5 and 6)."""
    columns = min(2, len(panels))
    rows = math.ceil(len(panels) / columns)
    margins = Margins(left=0.8, top=0.6, bottom=0.8, between_columns=0.9, between_rows=0.8)
    figure, grid = new_figure(
        rows, columns, height_in=0.8 + 2.5 * rows, margins=margins, squeeze=False
    )
    handles = {}
    for axes, panel in zip(grid.flat, panels, strict=False):
        if panel.sample is not None:
            bins = round(2 * len(panel.sample) ** 0.4)
            heights, edges = np.histogram(panel.sample, bins, density=True)
            label = "Calendar days' measured means"
            handles[label] = axes.stairs(heights, edges, fill=True, color=SKY, alpha=0.5)
        for curve, label, colour, dashes in (
            (panel.fitted, f"{distribution}, our fit", BLUE, "-"),
            (panel.printed, f"{distribution}, printed parameters", ORANGE, "--"),
        ):
            if curve is not None:
                (handles[label],) = axes.plot(curve["value"], curve["density"], dashes, c=colour)
        axes.set(title=panel.title, xlabel=axis_label, ylabel="Probability density")
        axes.set_ylim(bottom=0)
    for unused in grid.flat[len(panels) :]:
        unused.remove()
    figure.legend(handles.values(), handles.keys(), loc="lower center", ncols=3)
    return figure
