"""Keep a figure's titles, labels and tick labels clear of each other and of its edges."""

import textwrap
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from heliosynth._report.panels import is_colour_bar, left_titles, panels_of

GAP_IN = 0.04
# Names of rows that take more of a figure's width than this leave too little for the data.
_WIDEST_NAME_SHARE = 0.3
# The least distance between two rows' names, in units of their font's size.
_LINE_HEIGHT = 1.05
_MOST_GROWTH = 1.5


def wrap_long_text(figure: Figure) -> bool:
    """Wrap the titles and labels that would reach a neighbour or an edge. Say if there were any."""
    plots, gap = [axes for axes, *_ in panels_of(figure)], GAP_IN * figure.dpi
    whole = figure.bbox.padded(-gap)
    rooms: list[tuple[Text, float]] = []
    for axes in plots:
        box, others = axes.bbox, [other.bbox for other in plots if other is not axes]
        beside = [other.intervalx for other in others if _overlap(other.intervaly, box.intervaly)]
        stacked = [other.intervaly for other in others if _overlap(other.intervalx, box.intervalx)]
        rooms.append((axes.xaxis.label, _centred_room(box.intervalx, beside, whole.intervalx)))
        rooms.append((axes.yaxis.label, _centred_room(box.intervaly, stacked, whole.intervaly)))
        starts = [_start_of(one) for one in plots if _overlap(one.bbox.intervaly, box.intervaly)]
        right = min([start - 2 * gap for start in starts if start > box.x1] + [whole.x1])
        rooms += [(title, right - box.x0) for title in left_titles(axes)]
    for bar in _colour_bars(figure):
        own = bar.bbox.intervaly
        stacked = [one.bbox.intervaly for one in plots if not _overlap(one.bbox.intervaly, own)]
        rooms.append((bar.yaxis.label, _centred_room(own, stacked, whole.intervaly)))
    for text in figure.texts:
        rooms.append((text, (whole.height if text.get_rotation() else whole.width) - gap))
    return any([wrap_text(text, room) for text, room in rooms])  # noqa: C419 (wrap all of them)


def _start_of(axes: Axes) -> float:
    """Return how far to the left a panel reaches at the height of its title [px]."""
    label = axes.yaxis.label
    if label.get_text() and label.get_visible():
        box = label.get_window_extent()
        if box.height > axes.bbox.height:
            return min(box.x0, axes.bbox.x0)
    return axes.bbox.x0


def _colour_bars(figure: Figure) -> list[Axes]:
    insets = (one for axes in figure.axes for one in axes.child_axes if isinstance(one, Axes))
    return [axes for axes in (*figure.axes, *insets) if is_colour_bar(axes)]


def _overlap(one: np.ndarray, other: np.ndarray) -> bool:
    return one[0] < other[1] and other[0] < one[1]


def _centred_room(own: np.ndarray, others: list[np.ndarray], whole: np.ndarray) -> float:
    """Return the length of a centred label that stays in its half of the gaps around it."""
    spaces = [max(start - own[1], own[0] - end) / 2 for start, end in others]
    return own[1] - own[0] + 2 * max(0, min([*spaces, own[0] - whole[0], whole[1] - own[1]]))


def wrap_text(text: Text, room_px: float) -> bool:
    """Break a text into as few lines as fit. Say whether that changed it."""

    def length_px() -> float:
        box = text.get_window_extent()
        return box.height if text.get_rotation() else box.width

    if not (before := text.get_text()) or not text.get_visible() or length_px() <= room_px:
        return False
    # Chinese has no spaces, so its "words" must be broken.
    breaking = any(ord(sign) >= 0x2E80 for sign in before) or max(map(len, before.split())) > 30
    for letters in range(max(map(len, before.splitlines())) - 1, 7, -1):
        text.set_text(
            textwrap.fill(before, letters, break_long_words=breaking, break_on_hyphens=False)
        )
        if length_px() <= room_px:
            break
    return text.get_text() != before


def turn_crowded_ticks(figure: Figure) -> bool:
    """Set upright the labels of each x axis on which they would overlap. Say if there were any."""
    turned = False
    for axes in figure.axes:
        low, high = sorted(axes.get_xlim())
        labels = [
            label
            for label in axes.get_xticklabels(which="both")
            if label.get_text() and low <= label.get_position()[0] <= high
        ]
        boxes = sorted((label.get_window_extent() for label in labels), key=lambda box: box.x0)
        crowded = any(one.x1 + 1 > other.x0 for one, other in pairwise(boxes))
        if crowded and not labels[0].get_rotation():
            axes.tick_params(axis="x", which="both", labelrotation=90)
            turned = True
    return turned


def spread_row_names(figure: Figure) -> bool:
    """Make the figure higher if the labels of a y axis overlap. Say if it had to be."""
    growth = 1.0
    for axes in figure.axes:
        if labels := axes.get_yticklabels():
            line_px = _LINE_HEIGHT * float(labels[0].get_fontsize()) * figure.dpi / 72
            places_px = axes.get_yaxis_transform().transform([(0, y) for y in axes.get_yticks()])[
                :, 1
            ]
            growth = max(growth, line_px / np.abs(np.diff(places_px)).min(initial=np.inf))
    if growth > 1:
        figure.set_figheight(figure.get_figheight() * min(growth, _MOST_GROWTH))
    return growth > 1


def wrap_row_names(figure: Figure) -> None:
    """Break long labels of a y axis into two lines, if its rows are high enough for that."""
    for axes in figure.axes:
        labels = axes.get_yticklabels()
        boxes = [label.get_window_extent() for label in labels]
        room_px = _WIDEST_NAME_SHARE * figure.bbox.width
        if not boxes or max(box.width for box in boxes) <= room_px:
            continue
        if axes.bbox.height / len(boxes) >= 1.9 * max(box.height for box in boxes):
            names = [
                _in_two_lines(label.get_text()) if box.width > room_px else label.get_text()
                for label, box in zip(labels, boxes, strict=True)
            ]
            limits = axes.get_ylim()
            axes.set_yticks(axes.get_yticks(), names, linespacing=0.95)
            axes.set_ylim(limits)


def _in_two_lines(name: str) -> str:
    spaces = [place for place, sign in enumerate(name) if sign == " "]
    if not spaces:
        return name
    middle = min(spaces, key=lambda place: abs(place - len(name) / 2))
    return f"{name[:middle]}\n{name[middle + 1 :]}"


def hide_crowded_cell_values(figure: Figure) -> None:
    """Drop the numbers on a heat map's cells if they overlap. Its colours give them too."""
    for axes in (axes for axes in figure.axes if axes.images):
        boxes = [text.get_window_extent() for text in axes.texts]
        if any(one.padded(1).overlaps(other) for one, other in pairwise(boxes)):
            for text in axes.texts:
                text.set_visible(False)
