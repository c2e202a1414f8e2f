"""Alvarez's estimate, one variant at a time and as the thesis states it, to test the kernel by."""

import numpy as np

from heliosynth._types import FloatArray, IntArray
from heliosynth.filling._pagerank.method import EDGE_SLACK, Variant, class_levels


def pagerank(counts: FloatArray, damping: float) -> FloatArray:
    """Return the chance of each class, eq. 3.14, from transitions counted from row to column."""
    size = len(counts)
    links = counts.T / np.maximum(counts.sum(axis=1), 1)
    ranks = np.linalg.solve(np.eye(size) - damping * links, np.full(size, (1 - damping) / size))
    return ranks / ranks.sum()


def pagerank_estimate(pairs: FloatArray, ceiling: float, variant: Variant) -> float:
    """Return one variant's estimate of a missing hour.

    Args:
        pairs: For each of ``DAY_OFFSETS``, the irradiation in the hour before the gap's hour and
            in that hour itself; NaN where it is not valid.
        ceiling: The gap's "extremely rare" BSRN limit, in the unit of the pairs.
        variant: The parameters.
    """
    window = pairs[: 2 * variant.window_days]
    before, during = window[~np.isnan(window).any(axis=1)].T
    if during.size == 0:
        return np.nan
    limits = _limits(during, variant.tolerance, ceiling)
    origins = _classes(before, *_limits(before, variant.tolerance, np.inf), variant.classes)
    counts = np.zeros((variant.classes, variant.classes))
    np.add.at(counts, (origins, _classes(during, *limits, variant.classes)), 1)
    levels = class_levels(*limits, variant.classes)[:, variant.level - 1]
    return float(pagerank(counts, variant.damping) @ levels)


def _limits(values: FloatArray, tolerance: float, ceiling: float) -> tuple[float, float]:
    lowest, highest = values.min() * (1 - tolerance), values.max() * (1 + tolerance)
    if lowest > highest:
        lowest = highest = (lowest + highest) / 2
    return min(lowest, ceiling), min(highest, ceiling)


def _classes(values: FloatArray, lowest: float, highest: float, classes: int) -> IntArray:
    if highest <= lowest:
        return np.zeros(values.size, dtype=int)
    places = (values - lowest) / (highest - lowest) * classes + EDGE_SLACK
    return np.clip(places, 0, classes - 1).astype(int)
