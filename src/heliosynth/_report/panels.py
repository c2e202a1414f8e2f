"""A figure's panels in reading order, and their letters and titles."""

from string import ascii_lowercase

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation

# The axes that share one cell of a grid, such as a plot, its twin axis and a strip below it.
Panel = list[Axes]


def panels_of(figure: Figure) -> list[Panel]:
    """Return the panels row by row. Colour bars that belong to no one cell are left out."""
    parts = [figure, *figure.subfigs]
    cells: dict[tuple[int, int, int], Panel] = {}
    for axes in figure.axes:
        if axes.get_subplotspec() and axes.get_visible() and axes.figure in parts:
            cell = cell_of(axes)
            place = parts.index(axes.figure), cell.rowspan.start, cell.colspan.start
            cells.setdefault(place, []).append(axes)
    return [cells[place] for place in sorted(cells)]


def cell_of(axes: Axes) -> SubplotSpec:
    place = axes.get_subplotspec()
    assert place is not None
    return place.get_topmost_subplotspec()


def is_colour_bar(axes: Axes) -> bool:
    return hasattr(axes, "_colorbar")


def label_panels(figure: Figure, *, letters: bool, titles: bool) -> list[str]:
    """Write each panel's letter and title above its left corner.

    Returns:
        The titles that were taken off the figure, each after its letter.
    """
    # Axes that are switched off only hold a legend or text.
    plots = [axes for axes, *_ in panels_of(figure) if axes.axison and not is_colour_bar(axes)]
    lettered = letters and len(plots) > 1
    removed = []
    for index, axes in enumerate(plots):
        title = " ".join(filter(None, [axes.get_title("left"), axes.get_title()]))
        letter = f"({_letter(index)})" if lettered else ""
        if title and not titles:
            removed.append(" ".join(f"{letter} {title}".split()))
        if title or letter:
            label = f"{letter} {title}".strip() if titles else letter
            size_pt = _title_size_pt(axes)
            axes.set_title("")
            axes.set_title(label, loc="left", pad=4, fontsize=size_pt)
            if label == letter and letter:
                _make_room_for_letter(figure, axes)
    return removed


def left_titles(axes: Axes) -> list[Text]:
    title = axes.get_title("left")
    texts = (child for child in axes.get_children() if isinstance(child, Text))
    return [text for text in texts if title and text.get_text() == title]


def _title_size_pt(axes: Axes) -> float | str:
    return next(iter(left_titles(axes)), axes.title).get_fontsize()


def _letter(index: int) -> str:
    lap, place = divmod(index, len(ascii_lowercase))
    return ascii_lowercase[place] * (lap + 1)


def _make_room_for_letter(figure: Figure, axes: Axes) -> None:
    """Move a legend that stands on the panel's left corner to the right of the letter."""
    if (legend := axes.get_legend()) is None:
        return
    anchor = legend.get_bbox_to_anchor()
    if anchor.width == 0 and abs(anchor.x0 - axes.bbox.x0) + abs(anchor.y0 - axes.bbox.y1) < 1:
        shift = ScaledTranslation(0.3, 0, figure.dpi_scale_trans)
        legend.set_bbox_to_anchor((0, 1), axes.transAxes + shift)
