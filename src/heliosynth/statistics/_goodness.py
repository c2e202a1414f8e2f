"""Distances between sorted samples and a fitted distribution."""

from typing import Any

import numpy as np

from heliosynth._types import FloatArray

_SMALLEST_PROBABILITY = 1e-15


def ks_distance(cdf: FloatArray, cdf_just_below: FloatArray | None = None) -> FloatArray:
    """Return Kolmogorov and Smirnov's D from the distribution function at each sorted value.

    Souza and others, eq. 2. A discrete distribution also needs its limit from the left.
    """
    count = cdf.shape[-1]
    rank = np.arange(count)
    below = cdf if cdf_just_below is None else cdf_just_below
    return np.maximum((rank + 1) / count - cdf, below - rank / count).max(axis=-1)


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
