"""The figure of the classes of a library: their edges over the density, and the matrices."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from heliosynth._report.style import BLACK, ORANGE, SKY, VERMILION, Margins, new_figure
from heliosynth.generators import method_title

# The colours of all matrices end at this transition probability.
HIGHEST_PROBABILITY = 0.5
_MATRICES_ACROSS = 10
# In units of a matrix's side: the gap between two, and the height of the text below one.
_GAP, _LABEL_HEIGHT = 0.08, 0.72
_LABEL: dict[str, Any] = {"ha": "center", "va": "top", "size": 7}
_MARGINS = Margins(left=0.65, right=0.9, bottom=0.15, top=0.55, between_rows=0.68)
_DENSITY_HEIGHT_IN, _MATRIX_ROW_HEIGHT_IN = 1.25, 1.08
_KINDS = {
    "daily": "with edges at quantiles of daily Kt, as published",
    "monthly": "with equal numbers of months",
    "fixed": "with the fixed edges of a printed library",
    "given": "with the edges of the config",
}


def classes_in_words(counts: pd.DataFrame) -> str:
    """Say which classes a library has, given its rows of the table ``class_counts``."""
    number = "1 class" if len(counts) == 1 else f"{len(counts)} classes"
    return f"{number} {_KINDS[counts['edges_from'].iloc[0]]}"


def classes_figure(
    counts: pd.DataFrame, density: pd.DataFrame, matrices: pd.DataFrame, methods: tuple[str, ...]
) -> Figure:
    """Draw two panels for each method's library: its edges over the densities, and its matrices."""
    by_method = {method: counts[counts["library"] == method] for method in methods}
    heights_in = []
    for rows in by_method.values():
        lines = -(-len(rows) // _MATRICES_ACROSS)
        heights_in += [_DENSITY_HEIGHT_IN, lines * _MATRIX_ROW_HEIGHT_IN]
    space_in = _MARGINS.top + _MARGINS.bottom + (len(heights_in) - 1) * _MARGINS.between_rows
    figure, axes = new_figure(
        len(heights_in),
        height_in=sum(heights_in) + space_in,
        margins=_MARGINS,
        height_ratios=heights_in,
    )
    for (method, rows), (upper, lower) in zip(by_method.items(), axes.reshape(-1, 2), strict=True):
        _draw_edges(upper, density, rows)
        upper.set_title(f"{method_title(method)}: {classes_in_words(rows)}", loc="left")
        image = _draw_matrices(lower, rows, matrices[matrices["library"] == method])
        lower.set_title("Its matrices, edges and months (bold)", loc="left")
        bar = figure.colorbar(image, cax=lower.inset_axes((1.03, 0, 0.018, 1)), extend="max")
        bar.set_label("Probability", fontsize=8)
    axes[0].legend(fontsize=8, loc="upper right")
    return figure


def _draw_edges(panel: Axes, density: pd.DataFrame, counts: pd.DataFrame) -> None:
    bins = np.linspace(0, 1, len(density) + 1)
    panel.stairs(density["daily_density"], bins, fill=True, color=SKY, label="Daily Kt")
    panel.stairs(density["monthly_density"], bins, color=ORANGE, lw=1.6, label="Monthly mean Kt")
    top = 1.08 * density[["daily_density", "monthly_density"]].max(axis=None)
    edges = counts["mean_kt_up_to"].iloc[:-1]
    panel.vlines(edges, 0, top, color=BLACK, lw=0.7, linestyle="--", label="Class edges")
    panel.set(xlabel="Kt", ylabel="Probability density", xlim=(0, 1), ylim=(0, top))
    panel.grid(False)


def _draw_matrices(panel: Axes, counts: pd.DataFrame, cells: pd.DataFrame) -> Any:
    """Lay out all of a library's matrices in one panel, which is far quicker than one for each."""
    by_class = dict(list(cells.groupby("class")))
    for place, row in enumerate(counts.to_dict("records")):
        line, column = divmod(place, _MATRICES_ACROSS)
        left, bottom = column * (1 + _GAP), -line * (1 + _LABEL_HEIGHT)
        if row["class"] in by_class:
            matrix = by_class[row["class"]].pivot(
                index="state", columns="next_state", values="probability"
            )
            image = panel.imshow(
                matrix,
                origin="lower",
                extent=(left, left + 1, bottom, bottom + 1),
                vmin=0,
                vmax=HIGHEST_PROBABILITY,
                aspect="auto",
                interpolation="nearest",
            )
        # The labels are short, so that they still fit in a journal's column.
        if place < len(counts) - 1:
            edge = f"{row['mean_kt_up_to']:.2f}"
            panel.text(left + 1 + _GAP / 2, bottom - 0.05, edge, **_LABEL)
        months = f"{row['months']}\nthin" if row["thin"] else str(row["months"])
        colour = VERMILION if row["thin"] else BLACK
        panel.text(left + 0.5, bottom - 0.32, months, color=colour, weight="bold", **_LABEL)
    panel.set(xlim=(0, _MATRICES_ACROSS * (1 + _GAP) - _GAP), ylim=(bottom - _LABEL_HEIGHT, 1))
    panel.set(xticks=[], yticks=[], frame_on=False)
    return image
