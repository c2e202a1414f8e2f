"""What makes a figure unfit for print, found from the text that is really drawn."""

from itertools import combinations
from unittest import mock

from matplotlib.text import Text

from heliosynth._report.panels import is_colour_bar

_SMALLEST_PT = 6
_NARROWEST_PANEL_IN = 0.5
# A text's box is a little larger than its letters.
_MARGIN_PX = 1.5


def visible_texts(figure):
    texts, draw = [], Text.draw

    def record(text, renderer):
        if text.get_visible() and text.get_text().strip():
            texts.append(text)
        draw(text, renderer)

    with mock.patch.object(Text, "draw", record):
        figure.canvas.draw()
    return list(dict.fromkeys(texts))


def layout_faults(figure):
    """Return the texts that are too small, cut off or on each other, and panels without room."""
    boxes = {text: text.get_window_extent().padded(-_MARGIN_PX) for text in visible_texts(figure)}
    faults = [f"small: {text.get_text()}" for text in boxes if text.get_fontsize() < _SMALLEST_PT]
    for text, box in boxes.items():
        if not all(figure.bbox.contains(*corner) for corner in box.corners()):
            faults.append(f"clipped: {text.get_text()}")
    for one, other in combinations(boxes, 2):
        upright = one.get_rotation() % 90 == other.get_rotation() % 90 == 0
        if upright and boxes[one].overlaps(boxes[other]):
            faults.append(f"overlap: {one.get_text()} | {other.get_text()}")
    for axes in (axes for axes in figure.axes if not is_colour_bar(axes) and axes.get_visible()):
        if axes.bbox.width < _NARROWEST_PANEL_IN * figure.dpi:
            faults.append(f"narrow: {axes.get_title('left')}")
        if any(bar.bbox.overlaps(axes.bbox) for bar in filter(is_colour_bar, axes.child_axes)):
            faults.append(f"covered by its colour bar: {axes.get_title('left')}")
    return faults
