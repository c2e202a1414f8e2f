"""The part of the Earth that a map shows, with its land and graticule, in the picture's pixels."""

import json
import math
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from heliosynth._bundle import bundled
from heliosynth._types import FloatArray

WIDTH_PX = 720
# A tall map is worth its room only for many stations.
_STATION_COUNTS, _HEIGHTS_PX = (5, 50), (400, 640)
_MARGIN = 1.2
# The outlines are too coarse for a closer look. One place alone gets more of its surroundings.
_LEAST_SPAN_DEG, _LONE_SPAN_DEG = 2.0, 15.0
# So many stations may lie outside the frame, if the rest are then drawn so much larger.
_FAR_SHARE, _FAR_GAIN = 0.03, 1.7
_GRATICULE_STEPS_DEG = (0.5, 1, 2, 5, 10, 20, 30, 60)
_MOST_MERIDIANS = 8
# More than the longest slanting edge of an outline.
_BORDER_DEG = 12


class Line(NamedTuple):
    place_px: int
    label: str


@dataclass(frozen=True)
class Frame:
    """An equirectangular projection. ``west_deg`` plus the width may pass the date line."""

    west_deg: float
    north_deg: float
    width_deg: float
    height_deg: float
    width_px: int
    height_px: int

    @property
    def scale(self) -> float:
        """Pixels to a degree of latitude."""
        return self.height_px / self.height_deg

    def x(self, longitude: Any) -> Any:
        return (longitude - self.west_deg) % 360 * self.width_px / self.width_deg

    def y(self, latitude: Any) -> Any:
        return (self.north_deg - latitude) * self.scale

    def holds(self, latitude: float, longitude: float) -> bool:
        return self.x(longitude) <= self.width_px and -0.5 < self.y(latitude) < self.height_px + 0.5

    def graticule(self) -> tuple[list[Line], list[Line]]:
        """Return the meridians and the parallels."""
        meridians = _multiples(self.west_deg, self.width_deg, _MOST_MERIDIANS)
        most = _MOST_MERIDIANS * self.height_px / self.width_px + 1
        parallels = _multiples(self.north_deg - self.height_deg, self.height_deg, most)
        return (
            [Line(round(self.x(x)), _degrees((x + 180) % 360 - 180, "EW")) for x in meridians],
            [Line(round(self.y(y)), _degrees(y, "NS")) for y in parallels],
        )

    def land(self) -> str:
        """Return the land as the data of an SVG path, to be filled by the even-odd rule."""
        pieces = []
        size = np.array([self.width_px, self.height_px])
        scales = size / (self.width_deg, -self.height_deg)
        border = _BORDER_DEG * np.abs(scales)
        for ring in _rings():
            for turn_deg in (-360, 0, 360):
                points = (ring - (self.west_deg + turn_deg, self.north_deg)) * scales
                if (points.max(axis=0) > 0).all() and (points.min(axis=0) < size).all():
                    # Points beyond the border move onto it, which keeps the fill within the frame.
                    pieces.append(_path(np.rint(points.clip(-border, size + border))))
        return "".join(pieces)


def world_frame(middle_deg: float = 0.0) -> Frame:
    return Frame(middle_deg - 180, 90, 360, 180, 300, 150)


def frame_of(latitudes: FloatArray, longitudes: FloatArray) -> Frame:
    """Return the frame for these stations. It leaves out a few that lie far from all the rest."""
    phi, lam = np.radians(latitudes), np.radians(longitudes)
    places = np.column_stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])
    nearest_first = np.argsort(-places @ np.median(places, axis=0), kind="stable")
    most_far = math.ceil(_FAR_SHARE * len(places)) if len(places) > 3 else 0
    kept = (nearest_first[: len(places) - far] for far in range(most_far + 1))
    frames = [_around(latitudes[near], longitudes[near]) for near in kept]
    chosen = frames[0]
    for frame in frames[1:]:
        if frame.scale > _FAR_GAIN * chosen.scale:
            chosen = frame
    return chosen


def _around(latitudes: FloatArray, longitudes: FloatArray) -> Frame:
    # The map is cut in the widest gap between the stations, wherever the date line is.
    eastward = np.sort(longitudes % 360)
    gaps = np.diff(eastward, append=eastward[0] + 360)
    across_deg, up_deg = float(360 - gaps.max()), float(np.ptp(latitudes))
    middle_x = eastward[gaps.argmax()] - across_deg / 2
    middle_y = latitudes.min() + up_deg / 2
    least_deg = _LONE_SPAN_DEG if max(across_deg, up_deg) < 0.01 else _LEAST_SPAN_DEG
    squeeze = max(math.cos(math.radians(middle_y)), 0.3)
    across_deg = min(max(_MARGIN * across_deg, least_deg), 360)
    up_deg = min(max(_MARGIN * up_deg, least_deg), 180)
    most_height_px = float(np.interp(len(latitudes), _STATION_COUNTS, _HEIGHTS_PX))
    scale = min(WIDTH_PX / (squeeze * across_deg), most_height_px / up_deg)
    width_deg = min(WIDTH_PX / (squeeze * scale), 360)
    height_deg = min(max(up_deg, _HEIGHTS_PX[0] / scale), 180)
    north_deg = min(max(middle_y + height_deg / 2, height_deg - 90), 90)
    west_deg = (middle_x - width_deg / 2 + 180) % 360 - 180
    return Frame(west_deg, north_deg, width_deg, height_deg, WIDTH_PX, round(height_deg * scale))


def _multiples(start: float, span: float, most: float) -> list[float]:
    """Return round degrees within a span, but not so near its ends that their labels collide."""
    step = next((step for step in _GRATICULE_STEPS_DEG if span / step <= most), 90)
    first, last = (start + 0.08 * span) / step, (start + 0.95 * span) / step
    return [step * n for n in range(math.ceil(first), math.floor(last) + 1)]


def _degrees(value: float, sides: str) -> str:
    return f"{abs(value):g}°" + (f" {sides[value < 0]}" if value % 180 else "")


@cache
def _rings() -> list[FloatArray]:
    land = json.loads(bundled("workflow/report/land.json").read_text("utf-8"))
    return [np.reshape(steps, (-1, 2)).cumsum(axis=0) * land["unit_deg"] for steps in land["rings"]]


def _path(points: FloatArray) -> str:
    """Spell a ring of whole pixels, without the points that add nothing to its shape."""
    points = points[(points != np.roll(points, 1, axis=0)).any(axis=1)].astype(int)
    before, after = points - np.roll(points, 1, axis=0), np.roll(points, -1, axis=0) - points
    corners = points[before[:, 0] * after[:, 1] != before[:, 1] * after[:, 0]]
    if len(corners) < 3:
        return ""
    steps = " ".join(map(str, np.diff(corners, axis=0).ravel())).replace(" -", "-")
    return f"M{corners[0, 0]} {corners[0, 1]}l{steps}z"
