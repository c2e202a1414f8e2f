"""Autocorrelation of a regular series in which NaN marks a gap."""

import numpy as np
from numpy.typing import ArrayLike

from heliosynth._types import FloatArray


def autocorrelation(values: ArrayLike, max_lag: int) -> FloatArray:
    """Return r_0 to r_max_lag. Macagnan (1989), eq. 2.20.

    A pair counts only if both its values exist, and the sum of products is scaled up to the
    N - k pairs of an unbroken series, so that gaps do not pull r towards zero. A lag without a
    pair, and every lag of a constant series, is NaN.
    """
    series = np.asarray(values, dtype=float)
    present = np.isfinite(series)
    count = int(present.sum())
    if count < 2 or np.ptp(series[present]) == 0:
        return np.full(max_lag + 1, np.nan)
    products = _lagged_sums(np.where(present, series - series[present].mean(), 0.0), max_lag)
    pairs = pair_counts(series, max_lag)
    unbroken_pairs = np.maximum(count - np.arange(max_lag + 1), 0)
    return products / products[0] * unbroken_pairs / np.where(pairs > 0, pairs, np.nan)


def partial_autocorrelation(values: ArrayLike, max_lag: int) -> FloatArray:
    """Return phi_kk for lags 0 to max_lag by Durbin's recursion. Macagnan (1989), eqs. 3.14-15."""
    r = autocorrelation(values, max_lag)
    partial = r.copy()
    weights = np.empty(0)
    with np.errstate(divide="ignore", invalid="ignore"):
        for lag in range(1, max_lag + 1):
            earlier = r[1:lag]
            partial[lag] = (r[lag] - weights @ earlier[::-1]) / (1 - weights @ earlier)
            weights = np.append(weights - partial[lag] * weights[::-1], partial[lag])
    return partial


def pair_counts(values: ArrayLike, max_lag: int) -> FloatArray:
    """Return how many pairs of existing values lie 0 to max_lag steps apart."""
    return _lagged_sums(np.isfinite(np.asarray(values, dtype=float)).astype(float), max_lag)


def _lagged_sums(series: FloatArray, max_lag: int) -> FloatArray:
    # einsum, unlike a threaded BLAS, adds in the same order on any number of cores.
    return np.array(
        [np.einsum("i,i", series[lag:], series[: -lag or None]) for lag in range(max_lag + 1)]
    )
