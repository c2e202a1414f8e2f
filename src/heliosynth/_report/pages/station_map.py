"""The stations on the first page's map: their places, names and colours."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from heliosynth._report.digits import POSITION
from heliosynth._report.pages.map_frame import Frame, frame_of, world_frame
from heliosynth._report.pages.tables import Column, TableView, is_finite

_FIRST_QUANTITY = "mean_kt"
# The style sheet has as many colours, and the class "none".
_SHADES = 7
_MOST_NAMED = 40
_LONGEST_NAME = 24
_LETTER_PX, _LINE_PX, _NAME_GAP_PX = 7, 14, 9
_WHOLE_WORLD_DEG = 150

_Box = tuple[float, float, float, float]


class Marker(NamedTuple):
    row: int
    x: float
    y: float


class Name(NamedTuple):
    text: str
    x: float
    y: float


@dataclass(frozen=True)
class Colouring:
    """A column in classes: each row's shade, and what each shade stands for."""

    column: Column
    shades: list[str]
    legend: dict[str, str]


@dataclass(frozen=True)
class StationMap:
    frame: Frame
    markers: list[Marker]
    names: dict[int, Name]
    # A small map of the world shows where the frame lies, and the stations far outside it.
    world: Frame | None
    far: list[Marker]
    unplaced: int
    colourings: list[Colouring]
    radius_px: float


def station_map(stations: TableView) -> StationMap | None:
    """Return the map of the overview's stations, or None if none has a position."""
    columns = {column.name: column for column in stations.columns}
    positions = zip(*(columns[name].values for name in POSITION if name in columns), strict=True)
    placed = {row: place for row, place in enumerate(positions) if sum(map(is_finite, place)) == 2}
    if not placed:
        return None
    frame = frame_of(*np.array(list(placed.values()), float).T)
    middle_deg = frame.west_deg + frame.width_deg / 2
    world = world_frame(0 if abs(middle_deg) + frame.width_deg / 2 <= 180 else 180)
    markers: list[Marker] = []
    far: list[Marker] = []
    quantities = [x for x in stations.columns if x.numeric and x.name not in POSITION]
    quantities.sort(key=lambda column: column.name != _FIRST_QUANTITY)
    for row, (latitude, longitude) in placed.items():
        on, found = (frame, markers) if frame.holds(latitude, longitude) else (world, far)
        found.append(Marker(row, round(on.x(longitude), 1), round(on.y(latitude), 1)))
    return StationMap(
        frame=frame,
        markers=markers,
        names=_names(markers, columns["name"].cells, frame) if len(markers) <= _MOST_NAMED else {},
        world=world if far or frame.width_deg < _WHOLE_WORLD_DEG else None,
        far=far,
        unplaced=stations.row_count - len(placed),
        colourings=[_colouring(x) for x in quantities if any(map(is_finite, x.values))],
        radius_px=6.5 if len(markers) <= 100 else 4.5,
    )


def _colouring(column: Column) -> Colouring:
    # By the number as shown, so that the table and the legend agree at a class's edge.
    shown = [float(cell) if cell else math.nan for cell in column.cells]
    edges = _class_edges(list(filter(is_finite, shown)))
    if edges:
        between = (f"{low:g} to {high:g}" for low, high in pairwise(edges))
        labels = [f"under {edges[0]:g}", *between, f"{edges[-1]:g} or more"]
        shades = [f"s{round(n * (_SHADES - 1) / len(edges))}" for n in range(len(labels))]
    else:
        labels, shades = [next(filter(None, column.cells))], [f"s{_SHADES // 2}"]
    by_row = ["none" if math.isnan(x) else shades[bisect_right(edges, x)] for x in shown]
    legend = dict(zip(shades[::-1], labels[::-1], strict=True))
    return Colouring(column, by_row, legend | ({"none": "no value"} if "none" in by_row else {}))


def _class_edges(values: Sequence[float]) -> list[float]:
    """Return round, even edges. A few extreme values do not widen the classes."""
    low, high = np.quantile(values, [0.04, 0.96], method="nearest")
    if low == high:
        low, high = min(values), max(values)
    if low == high:
        return []
    power = 10.0 ** math.floor(math.log10((high - low) / _SHADES))
    for step in power * np.array([1, 2, 2.5, 5, 10, 20]):
        counts = range(math.floor(low / step + 1e-9) + 1, math.floor(high / step + 1e-9) + 1)
        if len(counts) < _SHADES:
            break
    return [float(f"{step * count:.10g}") for count in counts]


def _names(markers: Sequence[Marker], names: Sequence[str], frame: Frame) -> dict[int, Name]:
    """Set each name beside its marker, on the first side where it covers nothing."""
    taken: list[_Box] = [(x - 6, y - 6, x + 6, y + 6) for _, x, y in markers]
    found = {}
    for row, x, y in markers:
        text = names[row].partition(" (")[0]
        if len(text) > _LONGEST_NAME:
            text = text[: _LONGEST_NAME - 1].rstrip() + "…"
        half_x, half_y = _LETTER_PX * len(text) / 2, _LINE_PX / 2
        for side_x, side_y in ((1, 0), (-1, 0), (0, -1), (0, 1)):
            at_x, at_y = x + side_x * (half_x + _NAME_GAP_PX), y + side_y * (half_y + _NAME_GAP_PX)
            box = (at_x - half_x, at_y - half_y, at_x + half_x, at_y + half_y)
            inside = min(box) >= 0 and box[2] <= frame.width_px and box[3] <= frame.height_px
            if inside and not any(_overlap(box, other) for other in taken):
                taken.append(box)
                found[row] = Name(text, round(at_x), round(at_y))
                break
    return found


def _overlap(one: _Box, other: _Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]
