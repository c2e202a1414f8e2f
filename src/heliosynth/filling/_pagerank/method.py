"""The variants of Alvarez's estimate of a missing hour (2018, sections 3.1 and 4.4).

The thesis leaves four cases open; they are settled so:

- A class that no pair starts from is an empty column of G. It stays empty and the ranks are
  scaled to sum to 1, which equals a jump from that class to any class with equal chance.
- A window without a valid pair gives no estimate (NaN).
- Limits that meet or cross, as with equal values or a negative tolerance, close on their
  midpoint, which is then the estimate.
- A value outside the limits counts in the nearest class.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from heliosynth._types import FloatArray

WINDOWS_DAYS = (1, 2, 5, 10)
TOLERANCES = (-0.10, -0.05, 0.0, 0.05, 0.10)
CLASS_COUNTS = (5, 6, 7, 8, 9, 10, 15, 20)
DAMPINGS = (0.65, 0.75, 0.85, 0.95)
LEVELS = (1, 2, 3)
# The days around a gap, nearest first, so that a window of w days is the first 2w of them. The
# gap's own day is not among them.
DAY_OFFSETS = np.array([sign * day for day in range(1, WINDOWS_DAYS[-1] + 1) for sign in (-1, 1)])
# Keeps a value that lies on the edge between two classes in the upper one, despite rounding.
EDGE_SLACK = 1e-9


class Variant(NamedTuple):
    """One choice of parameters. Levels 1, 2 and 3 are a class's bottom, middle and top."""

    window_days: int
    tolerance: float
    classes: int
    damping: float
    level: int


VARIANTS = tuple(
    Variant(*choice) for choice in product(WINDOWS_DAYS, TOLERANCES, CLASS_COUNTS, DAMPINGS, LEVELS)
)
# Typical of the variants that won whole months in the thesis's appendices.
FIXED_VARIANT = Variant(window_days=1, tolerance=0.0, classes=6, damping=0.95, level=2)


def class_levels(lowest: float, highest: float, classes: int) -> FloatArray:
    """Return the bottom, middle and top of the PageRank filler's equal classes, a row for each.

    Args:
        lowest: The lower limit of the first class, in any unit.
        highest: The upper limit of the last, in the same unit.
        classes: The number of classes.

    References:
        Alvarez (2018), Table 4.7.
    """
    return lowest + (highest - lowest) / classes * (np.arange(classes)[:, None] + [0, 0.5, 1])
