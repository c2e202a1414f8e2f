"""The one style that all figures share."""

from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from heliosynth._calendar import DAYS_IN_MONTH, MONTH_NAMES, MONTH_STARTS

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
VERMILION = "#D55E00"
SKY = "#56B4E9"
PURPLE = "#CC79A7"
YELLOW = "#F0E442"
BLACK = "#000000"
GREY = "#8C8C8C"
PALETTE = (BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, GREY)
MEASURED = BLACK
SEQUENTIAL = "cividis"
WIDTH_IN = 8.0
FONT_SIZE_PT = 9
SCREEN_DPI = 120
_DASHES = ("-", "--", ":", "-.")
_INITIALS = [name[0] for name in MONTH_NAMES]

mpl.rcParams.update(
    {
        "axes.prop_cycle": cycler(color=PALETTE),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.titlesize": 10,
        # Seeking a free place for each title takes a tenth of the drawing.
        "axes.titley": 1.0,
        "grid.color": "#E6E6E6",
        "font.size": FONT_SIZE_PT,
        "legend.frameon": False,
        "lines.linewidth": 1.4,
        "image.cmap": SEQUENTIAL,
        "figure.dpi": SCREEN_DPI,
        "svg.hashsalt": "heliosynth",
        # A station called "$5 hill$" is text, not mathematics.
        "text.parse_math": False,
    }
)


class Margins(NamedTuple):
    """The space around a figure's panels and between them, in inches."""

    left: float = 0.7
    right: float = 0.25
    bottom: float = 0.5
    top: float = 0.35
    between_columns: float = 0.75
    between_rows: float = 0.75


def new_figure(
    rows: int = 1,
    columns: int = 1,
    *,
    height_in: float = 4.0,
    margins: Margins | None = None,
    **subplot_options: Any,
) -> tuple[Figure, Any]:
    """Return a figure of the common width and its axes, shaped as ``Figure.subplots`` does.

    By default, Matplotlib fits the margins to the labels. That takes about a fifth of a figure's
    time, so the figures that every station of a network gets have fixed ``margins``.
    """
    figure = Figure(figsize=(WIDTH_IN, height_in), layout=None if margins else "constrained")
    if margins:
        gaps_in = (columns - 1) * margins.between_columns, (rows - 1) * margins.between_rows
        panel_width_in = (WIDTH_IN - margins.left - margins.right - gaps_in[0]) / columns
        panel_height_in = (height_in - margins.top - margins.bottom - gaps_in[1]) / rows
        figure.subplots_adjust(
            left=margins.left / WIDTH_IN,
            right=1 - margins.right / WIDTH_IN,
            bottom=margins.bottom / height_in,
            top=1 - margins.top / height_in,
            wspace=margins.between_columns / panel_width_in,
            hspace=margins.between_rows / panel_height_in,
        )
    return figure, figure.subplots(rows, columns, **subplot_options)


def line_style(index: int) -> dict[str, Any]:
    """Return colour and dashes for the n-th of many lines; no two of the first 28 look alike."""
    lap, place = divmod(index, len(PALETTE))
    return {"color": PALETTE[place], "linestyle": _DASHES[lap % len(_DASHES)]}


def label_months(axes: Axes) -> None:
    """Label an x axis that counts months from 1 to 12."""
    axes.set_xticks(range(1, 13), _INITIALS)
    axes.set(xlabel="Month", xlim=(0.4, 12.6))


def label_days_by_month(axes: Axes) -> None:
    """Label an x axis that counts the days of a year."""
    axes.set_xticks(MONTH_STARTS + DAYS_IN_MONTH / 2, _INITIALS)
    axes.set(xlabel="Month", xlim=(0, 367))
