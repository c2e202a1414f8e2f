"""What a health check returns."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from heliosynth._types import FloatArray, IntArray

Confidence = Literal["low", "medium", "high"]

# The values of the `suspect` column. Where faults overlap, the later one here is shown.
KINDS = ("spike", "clock", "calibration", "unit", "copied", "stuck", "position", "user")


@dataclass(frozen=True)
class Fault:
    """A period, or a cluster of single values, that should not be trusted.

    Attributes:
        kind: One of ``KINDS``.
        cause: A word or two on the fault's form, such as "step" or "daylight saving".
        cells: The cells of the ``DayGrid`` that it covers.
        confidence: How far the evidence is beyond what weather could do.
        description: What is wrong, as a clause that can follow the dates.
        size_pct: How much too high the values are.
        offset_minutes: How far the clock is ahead.
        correction: For each cell, the factor to divide by or, for a clock, the hours that it is
            ahead. None if the fault cannot be undone.
    """

    kind: str
    cause: str
    cells: IntArray
    confidence: Confidence
    description: str
    size_pct: float = np.nan
    offset_minutes: float = np.nan
    correction: FloatArray | None = None


def confidence_of(size: float, least_size: float) -> Confidence:
    """Grade a fault by how many times it exceeds the least size that would be reported."""
    times = abs(size) / least_size
    return "high" if times >= 1.6 else "medium" if times >= 1.25 else "low"


def least_sure(*grades: Confidence) -> Confidence:
    return min(grades, key=get_args(Confidence).index)
