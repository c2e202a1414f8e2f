"""Alvarez's 1,920 variants of PageRank on as many hours as one of his stations has."""

import sys
from pathlib import Path

import numpy as np
from harness import Case, Task

from heliosynth._types import FloatArray
from heliosynth.filling._pagerank.method import DAY_OFFSETS, VARIANTS
from heliosynth.filling._pagerank.sweep import sweep

_HOURS = 1432
_SAMPLE_HOURS = 4


def _windows(hours: int) -> tuple[FloatArray, FloatArray]:
    """Return pairs of hours that are alike within a day, one in twenty missing, and ceilings."""
    rng = np.random.default_rng(0)
    days = rng.uniform(100, 900, (hours, len(DAY_OFFSETS), 1))
    pairs = days * rng.uniform(0.7, 1.3, (hours, len(DAY_OFFSETS), 2))
    pairs[rng.random(pairs.shape) < 0.05] = np.nan
    return pairs, np.full(hours, 1200.0)


def _compiled(size: int) -> Task:
    pairs, ceilings = _windows(_HOURS * size)
    return lambda: sweep(pairs, ceilings)


def _plain(size: int) -> Task:
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from plain_pagerank import pagerank_estimate

    hours = list(zip(*_windows(_SAMPLE_HOURS * size), strict=True))
    return lambda: [pagerank_estimate(*hour, variant) for hour in hours for variant in VARIANTS]


CASES = [
    Case(
        "PageRank, 1,920 variants × 1,432 hours",
        _compiled,
        _plain,
        "a plain NumPy loop over variants",
        target=0.01,
        reference_factor=_HOURS / _SAMPLE_HOURS,
    )
]
