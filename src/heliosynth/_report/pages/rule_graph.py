"""The layout of the graph of a study's rules. Graphviz would be a program for users to install."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import fmean
from typing import Any

BOX_WIDTH, BOX_HEIGHT = 96, 24
_COLUMN_WIDTH, _BOX_PITCH, _LINE_PITCH, _MARGIN = 124, 36, 12, 4
_SWEEPS = 4
# A rule's box, or the point where the arrow between two rules crosses a column.
_Node = str | tuple[str, str, int]


def rule_graph(inputs: Mapping[str, Sequence[str]]) -> dict[str, Any]:
    """Lay the rules out from left to right, each to the right of those that it reads.

    Args:
        inputs: For each rule, those from which it takes an input.

    Returns:
        The picture's ``width`` and ``height``, the top left corner of each rule's box in
        ``boxes``, and an SVG path for each of the ``arrows``.
    """
    arrows = direct_arrows(inputs)
    column = dict.fromkeys(inputs, 0)
    for _ in inputs:
        for start, end in arrows:
            column[end] = max(column[end], column[start] + 1)
    routes: list[list[_Node]] = [
        [start, *((start, end, x) for x in range(column[start] + 1, column[end])), end]
        for start, end in arrows
    ]
    place: dict[_Node, int] = {
        node: column[node] if isinstance(node, str) else node[2]
        for node in [*inputs, *(node for route in routes for node in route)]
    }
    columns = [[n for n in place if place[n] == x] for x in range(max(column.values()) + 1)]
    height = max(sum(map(_pitch, nodes)) for nodes in columns) + 2 * _MARGIN
    y = _heights(columns, [pair for route in routes for pair in pairwise(route)], height)
    x = {node: _MARGIN + number * _COLUMN_WIDTH for node, number in place.items()}
    return {
        "width": max(x.values()) + BOX_WIDTH + _MARGIN,
        "height": height,
        "box": (BOX_WIDTH, BOX_HEIGHT),
        "boxes": {name: (x[name], y[name] - BOX_HEIGHT / 2) for name in inputs},
        "arrows": [_path([(x[node], y[node]) for node in route]) for route in routes],
    }


def direct_arrows(inputs: Mapping[str, Sequence[str]]) -> list[tuple[str, str]]:
    """Return the arrows that no longer path implies.

    Two rules may each read the other at different stations. Only the arrow in the rules' own
    order is then kept.
    """
    order = list(inputs)
    arrows = [(start, end) for end, starts in inputs.items() for start in starts]
    kept: list[tuple[str, str]] = []
    for start, end in sorted(arrows, key=lambda pair: order.index(pair[0]) > order.index(pair[1])):
        if not _leads(end, start, kept):
            kept.append((start, end))
    return [arrow for arrow in kept if not _leads(*arrow, [x for x in kept if x != arrow])]


def _leads(start: str, end: str, arrows: Sequence[tuple[str, str]]) -> bool:
    reached = {start}
    while more := {after for before, after in arrows if before in reached} - reached:
        reached |= more
    return end in reached


def _pitch(node: _Node) -> int:
    return _BOX_PITCH if isinstance(node, str) else _LINE_PITCH


def _heights(
    columns: list[list[_Node]], links: list[tuple[_Node, _Node]], height: float
) -> dict[_Node, float]:
    """Sort each column by the mean height of its nodes' neighbours, so that few arrows cross."""
    y: dict[_Node, float] = {}

    def stack(nodes: list[_Node]) -> None:
        top = (height - sum(map(_pitch, nodes))) / 2
        for node in nodes:
            y[node], top = top + _pitch(node) / 2, top + _pitch(node)

    for nodes in columns:
        stack(nodes)
    for sweep in range(2 * _SWEEPS + 1):
        pairs = [(b, a) for a, b in links] if sweep % 2 else links
        for nodes in columns[::-1] if sweep % 2 else columns:
            pull = {n: fmean([y[a] for a, b in pairs if b == n] or [y[n]]) for n in nodes}
            nodes.sort(key=pull.__getitem__)
            stack(nodes)
    return y


def _path(points: list[tuple[int, float]]) -> str:
    steps: list[str] = []
    for (left, from_y), (right, to_y) in pairwise(points):
        start, middle = left + BOX_WIDTH, (left + BOX_WIDTH + right) / 2
        # The last part is straight, so that the arrowhead is level.
        curve = f"C{middle:g} {from_y:g} {middle - 5:g} {to_y:g} {right - 5} {to_y:g}H{right}"
        steps.append(f"{'L' if steps else 'M'}{start} {from_y:g}{curve}")
    return "".join(steps)
