"""Move the legends of a narrowed figure to where they have room."""

from collections.abc import Callable, Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.transforms import Bbox, ScaledTranslation

from heliosynth._report.long_text import GAP_IN, wrap_text

_COMPACT = {"columnspacing": 1.0, "handletextpad": 0.5, "borderaxespad": 0.2}


def gather_legends(figure: Figure) -> float:
    """Join the legends that stand beside the panels into one below them. Return its height [in]."""
    legends = [legend for part in (figure, *figure.subfigs) for legend in part.legends]
    for axes in figure.axes:
        if (legend := axes.get_legend()) and legend.get_bbox_to_anchor().x0 >= axes.bbox.x1 - 1:
            legends.append(legend)
    if not (legends := [legend for legend in legends if legend.get_texts()]):
        return 0.0
    legend = _rebuilt(legends, figure.legend, 0.98 * figure.bbox.width, loc="lower center")
    return legend.get_window_extent().height / figure.dpi + GAP_IN


def move_legends_below(figure: Figure) -> float:
    """Move each legend that has no room in its panel below it. Return the added height [in]."""
    needed_in: dict[int, float] = {}
    for axes in figure.axes:
        if (legend := axes.get_legend()) is None or not legend.get_texts():
            continue
        legend.set_in_layout(True)
        box = legend.get_window_extent()
        if box.x0 >= axes.bbox.x0 - 2 and box.x1 <= axes.bbox.x1 + 2 and not _hides_data(legend):
            continue
        axis: Bbox = axes.xaxis.get_tightbbox() or axes.bbox
        shift = ScaledTranslation(0, (axis.y0 - axes.bbox.y0) / figure.dpi, figure.dpi_scale_trans)
        place = {"bbox_to_anchor": (0.5, 0), "bbox_transform": axes.transAxes + shift}
        legend = _rebuilt([legend], axes.legend, axes.bbox.width, loc="upper center", **place)
        row, height_in = round(axes.bbox.y0), legend.get_window_extent().height / figure.dpi
        needed_in[row] = max(needed_in.get(row, 0), height_in)
    return sum(needed_in.values())


def _hides_data(legend: Legend) -> bool:
    """Say whether a legend's text lies on a line, on points or on a bar."""
    axes, boxes = legend.axes, [text.get_window_extent() for text in legend.get_texts()]
    boxes = [box for box in boxes if box.overlaps(axes.bbox)]
    for line in axes.lines:
        path = line.get_transform().transform_path(line.get_path())
        if line.get_linestyle() == "None":
            if any(box.count_contains(path.vertices) for box in boxes):
                return True
        elif any(path.intersects_bbox(box, filled=False) for box in boxes):
            return True
    shapes = (patch.get_transform().transform_path(patch.get_path()) for patch in axes.patches)
    return any(shape.intersects_bbox(box, filled=False) for shape in shapes for box in boxes)


def _rebuilt(
    legends: Sequence[Legend], make: Callable[..., Legend], room_px: float, **place: Any
) -> Legend:
    """Replace legends by one with as few rows as fit. Matplotlib cannot change a legend's rows."""
    entries = {
        text.get_text(): handle
        for legend in legends
        for text, handle in zip(legend.get_texts(), legend.legend_handles, strict=True)
    }
    font = legends[0].get_texts()[0].get_fontproperties()
    title = {"title": legends[0].get_title().get_text(), "title_fontproperties": font}
    for legend in legends:
        legend.remove()
    for columns in sorted({-(-len(entries) // rows) for rows in range(1, len(entries) + 1)})[::-1]:
        legend = make(
            entries.values(), entries, ncols=columns, prop=font, **title | _COMPACT | place
        )
        if legend.get_window_extent().width <= room_px:
            break
        if columns > 1:
            legend.remove()
    else:
        for text in legend.get_texts():
            wrap_text(text, room_px - 4 * font.get_size_in_points() * text.figure.dpi / 72)
    return legend
