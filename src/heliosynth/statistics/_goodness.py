"""Distances between sorted samples and a distribution, or each other."""

from typing import Any

import numpy as np

from heliosynth._types import FloatArray

_SMALLEST_PROBABILITY = 1e-15


def ks_distance(cdf: FloatArray, cdf_just_below: FloatArray | None = None) -> FloatArray:
    """Return the Kolmogorov-Smirnov distance D of sorted samples from a distribution.

    Args:
        cdf: The distribution function at each sorted value; a sample lies along the last axis.
        cdf_just_below: Its limit from the left, if the distribution is discrete.

    Returns:
        D of each sample, from 0 to 1.
    """
    count = cdf.shape[-1]
    rank = np.arange(count)
    below = cdf if cdf_just_below is None else cdf_just_below
    return np.maximum((rank + 1) / count - cdf, below - rank / count).max(axis=-1)


def two_sample_ks(ordered: FloatArray, other_ordered: FloatArray) -> float:
    """Return the Kolmogorov-Smirnov distance D between two samples.

    Args:
        ordered: A sorted sample without NaN, in any unit.
        other_ordered: Another, in the same unit.

    Returns:
        The largest gap between their cumulative curves, from 0 to 1.
    """
    # SciPy's ks_2samp sorts again and works out a p-value: 8 times as slow on ten years of days.
    at, below = (other_ordered.searchsorted(ordered, side) for side in ("right", "left"))
    return float(ks_distance(at / other_ordered.size, below / other_ordered.size))


def anderson_darling(cdf: FloatArray) -> FloatArray:
    """Return A squared from the distribution function at each sorted value."""
    count = cdf.shape[-1]
    inside = np.clip(cdf, _SMALLEST_PROBABILITY, 1 - _SMALLEST_PROBABILITY)
    tails = np.log(inside * (1 - inside[..., ::-1]))
    return -count - ((2 * np.arange(count) + 1) * tails).mean(axis=-1)


def chi_square(ordered: FloatArray, distribution: Any) -> tuple[float, int]:
    """Return Pearson's statistic and its number of classes.

    There are 2 n^0.4 classes, but none that expects under five values, as equally probable as the
    distribution allows.
    """
    count = ordered.size
    classes = min(round(2 * count**0.4), count // 5)
    edges = np.unique(distribution.ppf(np.arange(1, classes) / classes))
    expected = count * np.diff(np.r_[0, distribution.cdf(edges), 1])
    observed = np.diff(np.r_[0, np.searchsorted(ordered, edges, side="right"), count])
    return float(np.sum((observed - expected) ** 2 / expected)), expected.size
