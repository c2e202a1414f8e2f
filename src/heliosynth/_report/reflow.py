"""Fit a drawn figure to another width, such as a journal's column.

Scaling a figure of 203 mm to 88 mm would leave text of 4 pt. Here the text keeps a legible size
instead: panels move into fewer columns, legends go below them, and long labels are wrapped.
"""

import re
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.gridspec import SubplotSpec
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import Bbox

from heliosynth._report.legends import gather_legends, move_legends_below
from heliosynth._report.long_text import (
    GAP_IN,
    hide_crowded_cell_values,
    spread_row_names,
    turn_crowded_ticks,
    wrap_long_text,
    wrap_row_names,
)
from heliosynth._report.panels import Panel, cell_of, is_colour_bar, left_titles, panels_of

# A panel may become this much narrower, measured in its font's size, before it gets more room.
_LEAST_WIDTH_SHARE = 0.75
# Figures higher than a journal's page are squeezed, but not to less than this share.
_PAGE_HEIGHT_IN, _LEAST_HEIGHT_SHARE = 8.6, 0.75
_MOST_ROUNDS = 3
_LETTER = re.compile(r"^\([a-z]+\) ?")


def fit_to_width(figure: Figure, width_in: float, font_scale: float) -> None:
    """Lay a figure out anew. Its text already has ``font_scale`` times the size it was drawn in."""
    room = width_in / (figure.get_figwidth() * font_scale)
    parts: list[Figure | SubFigure] = [figure, *figure.subfigs]
    heights_in = {part: part.bbox.height / figure.dpi for part in parts}
    for panel in panels_of(figure):
        _attach_colour_bar(panel)
    for part, panels in groupby(panels_of(figure), lambda panel: panel[0].figure):
        heights_in[part] *= _rearrange(list(panels), room)
    height_in = heights_in[figure]
    if figure.subfigs:
        height_in = _stack_subfigures(figure, [heights_in[part] for part in figure.subfigs])
    height_in *= font_scale
    if height_in > _PAGE_HEIGHT_IN:
        height_in = max(_PAGE_HEIGHT_IN, _LEAST_HEIGHT_SHARE * height_in)
    figure.set_size_inches(width_in, height_in)

    for text in list(figure.texts):
        # Writing a common label again, without a place, hands it over to the layout.
        if text.get_text() == figure.get_supxlabel():
            figure.supxlabel(text.get_text(), fontproperties=text.get_fontproperties())
        elif text.get_text() == figure.get_supylabel():
            figure.supylabel(text.get_text(), fontproperties=text.get_fontproperties())
    legend_in = gather_legends(figure)
    wrap_row_names(figure)
    for legend in filter(None, (axes.get_legend() for axes in figure.axes)):
        # The panels first get their widths without the legends, which may not fit them.
        legend.set_in_layout(False)
    _lay_out(figure, legend_in)
    figure.set_figheight(height_in + move_legends_below(figure) + legend_in / 2)
    # Each change of the text moves the panels, which may leave other text too long.
    for _ in range(_MOST_ROUNDS):
        _lay_out(figure, legend_in)
        if not any([turn_crowded_ticks(figure), wrap_long_text(figure), spread_row_names(figure)]):
            break
    else:
        _lay_out(figure, legend_in)
    hide_crowded_cell_values(figure)


def _attach_colour_bar(panel: Panel) -> None:
    """Make a colour bar part of its plot. The grid that fixed margins give it has empty rows."""
    if len(panel) != 2 or not is_colour_bar(panel[1]):
        return
    plot, bar = panel
    is_upright = bar.bbox.height > bar.bbox.width
    place = Bbox.from_bounds(*((1.03, 0, 0.04, 1) if is_upright else (0, -0.35, 1, 0.05)))
    plot.set_subplotspec(cell_of(plot))
    plot.figure.delaxes(bar)
    plot.add_child_axes(bar)
    bar.set_box_aspect(None)
    bar.set_axes_locator(lambda *_: place.transformed(plot.transAxes - plot.figure.transSubfigure))


def _rearrange(panels: list[Panel], room: float) -> float:
    """Move panels into as many columns as have room. Return by what factor their height grows."""
    grid = cell_of(panels[0][0]).get_gridspec()
    columns = max(1, int(grid.ncols * room / _LEAST_WIDTH_SHARE))
    if columns >= grid.ncols:
        return 1.0
    shares = np.divide(grid.get_height_ratios(), sum(grid.get_height_ratios()))  # type: ignore[arg-type]
    places, heights, row, column = [], [0.0], 0, 0
    for axes, *_ in panels:
        # Labels on a panel's right would push its whole column of panels together.
        is_wide = axes.yaxis.get_ticks_position() == "right"
        span = columns if is_wide else min(len(cell_of(axes).colspan), columns)
        if column + span > columns:
            row, column = row + 1, 0
            heights.append(0.0)
        places.append((row, slice(column, column + span)))
        heights[row] = max(heights[row], shares[cell_of(axes).rowspan].sum())
        column += span
    plots = [axes for axes, *_ in panels]
    _repeat_column_titles(plots)
    x_labels, y_labels = ({one: _label_of(one, plots, name) for one in plots} for name in "xy")
    new_grid = plots[0].figure.add_gridspec(len(heights), columns, height_ratios=heights)
    for panel, place in zip(panels, places, strict=True):
        _move(panel, new_grid[place])
    for panel in panels:
        if len({axes.get_subplotspec() for axes in panel}) == 1:
            _label_axes(panel[0], plots, x_labels, y_labels)
    return sum(heights)


def _repeat_column_titles(plots: list[Axes]) -> None:
    """If the first row's titles head whole columns, give them to the rows that have none."""
    titles = {axes: _LETTER.sub("", axes.get_title("left")) for axes in plots}
    rows = [list(row) for _, row in groupby(plots, lambda axes: cell_of(axes).rowspan.start)]
    if not all(titles[axes] for axes in rows[0]):
        return
    for row in rows[1:]:
        if len(row) == len(rows[0]) and not any(titles[axes] for axes in row):
            for axes, head in zip(row, rows[0], strict=True):
                for title in left_titles(axes):
                    title.set_text(f"{title.get_text()} {titles[head]}")


def _move(panel: Panel, cell: SubplotSpec) -> None:
    inner = None
    for axes in panel:
        place: Any = axes.get_subplotspec()
        if place == cell_of(axes):
            axes.set_subplotspec(cell)
            continue
        old = place.get_gridspec()
        ratios = {"height_ratios": old.get_height_ratios(), "width_ratios": old.get_width_ratios()}
        inner = inner or cell.subgridspec(old.nrows, old.ncols, **ratios)
        axes.set_subplotspec(SubplotSpec(inner, place.num1, place.num2))


def _label_of(axes: Axes, plots: list[Axes], name: str) -> str:
    """Return an axis's label, or that of a panel in line with it that has the same scale."""
    span = "colspan" if name == "x" else "rowspan"
    in_line = (one for one in plots if getattr(cell_of(one), span) == getattr(cell_of(axes), span))
    alike = (one for one in in_line if _same_scale(one, axes, name))
    return next(filter(None, (getattr(one, f"get_{name}label")() for one in (axes, *alike))), "")


def _same_scale(one: Axes, other: Axes, name: str) -> bool:
    return getattr(one, f"get_{name}lim")() == getattr(other, f"get_{name}lim")()


def _label_axes(
    axes: Axes, plots: list[Axes], x_labels: dict[Axes, str], y_labels: dict[Axes, str]
) -> None:
    """Label the axes that a new neighbour on the left, or below, does not label for them."""
    at = {(cell_of(one).rowspan.start, cell_of(one).colspan.start): one for one in plots}
    row, column = cell_of(axes).rowspan.start, cell_of(axes).colspan.start
    left, below = at.get((row, column - 1)), at.get((row + 1, column))
    if axes.yaxis.get_ticks_position() != "right":
        alone = not (left and _same_scale(axes, left, "y") and y_labels[left] == y_labels[axes])
        axes.tick_params(labelleft=alone)
        sizes_pt = (one.yaxis.get_major_ticks(1)[0].label1.get_fontsize() for one in plots)
        axes.tick_params(axis="y", labelsize=min(sizes_pt))
        axes.yaxis.label.set(text=y_labels[axes], visible=alone)
    if not (below and _same_scale(axes, below, "x") and x_labels[below] == x_labels[axes]):
        axes.tick_params(labelbottom=True)
        axes.xaxis.label.set(text=x_labels[axes], visible=True)


def _stack_subfigures(figure: Figure, heights_in: list[float]) -> float:
    """Give subfigures that stand above each other their new heights. Return the figure's."""
    grid = figure.subfigs[0]._subplotspec.get_gridspec()  # type: ignore[attr-defined]
    if grid.get_geometry() != (len(heights_in), 1):
        return max(heights_in) * grid.nrows
    grid.set_height_ratios(heights_in)
    return sum(heights_in)


def _lay_out(figure: Figure, legend_in: float) -> None:
    """Fit the margins to the labels, above the figure's legend."""
    share = legend_in / figure.get_figheight()
    ConstrainedLayoutEngine(rect=(0, share, 1, 1 - share)).execute(figure)
    for text in figure.texts:
        # Matplotlib sets the common x label on the lower edge, whatever is kept free there.
        if text.get_text() and text.get_text() == figure.get_supxlabel():
            text.set_y(share + GAP_IN / figure.get_figheight())
