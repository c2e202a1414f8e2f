"""Random chances that persist from row to row as a filler's errors do.

Independent noise would average out within a day, and hide dull spells as a smooth fill does.
Here a normal variable, the sum of a fast and a slow AR(1) process, picks each row's quantile.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from heliosynth._types import FloatArray
from heliosynth.filling._gaps import Filler, Gaps
from heliosynth.filling._series import Series
from heliosynth.filling._spread import ErrorTable

_LAGS_ROWS = {24: (1, 2, 3, 4, 6, 8, 24, 48, 72, 120), 1: (1, 2, 3, 5, 8)}
_SLOW_DAYS = (0.5, 1, 2, 4, 8, 16)
_MOST_ROWS = 12_000
_MOST_SHIFTS = 100


class Persistence(NamedTuple):
    """The slow process's share of the variance, and each process's lag-1 correlation."""

    slow_share: float
    slow: float
    fast: float

    def correlation(self, lags: FloatArray) -> FloatArray:
        return self.slow_share * self.slow**lags + (1 - self.slow_share) * self.fast**lags

    def chances(self, noise: FloatArray) -> FloatArray:
        """Turn two rows of standard normal noise into one row of persistent uniform chances."""
        slow, fast = _autoregress(noise[0], self.slow), _autoregress(noise[1], self.fast)
        return ndtr(np.sqrt(self.slow_share) * slow + np.sqrt(1 - self.slow_share) * fast)


def fit_persistence(
    series: Series, filler: Filler, table: ErrorTable, gaps: Gaps, rng: np.random.Generator
) -> Persistence:
    """Move the real gaps, whole, onto known days, and match the correlation of the errors there."""
    gaps = gaps[:_MOST_ROWS]
    scores = _normal_scores(series, filler, table, gaps, rng)
    lags = np.array(_LAGS_ROWS[series.rows_per_day])
    correlations, counts = np.zeros((2, len(lags)))
    for place, lag in enumerate(lags):
        later = np.minimum(np.searchsorted(gaps.rows, gaps.rows + lag), len(gaps) - 1)
        paired = (gaps.rows[later] == gaps.rows + lag) & (gaps.first[later] == gaps.first)
        products = scores[:, paired] * scores[:, later[paired]]
        counts[place] = np.isfinite(products).sum()
        correlations[place] = np.nansum(products) / max(counts[place], 1)
    slow = np.exp(-1 / (series.rows_per_day * np.array(_SLOW_DAYS)))
    grid = product(np.linspace(0, 0.9, 19), slow, np.linspace(0, 0.9, 19))
    return min(
        (Persistence(*point) for point in grid),
        key=lambda model: np.sqrt(counts) @ (model.correlation(lags) - correlations) ** 2,
    )


def _normal_scores(
    series: Series, filler: Filler, table: ErrorTable, gaps: Gaps, rng: np.random.Generator
) -> FloatArray:
    """Return the errors as normal scores, a row for each shift; NaN where the truth is unknown."""
    days = len(series.index) // series.rows_per_day
    shifts = rng.permutation(days)[: min(3 * _MOST_ROWS // len(gaps), _MOST_SHIFTS)]
    rows = (gaps.rows + series.rows_per_day * shifts[:, None]) % (days * series.rows_per_day)
    known = series.known[rows]
    scores = np.full(rows.shape, np.nan)
    if known.any():
        moved = gaps[np.nonzero(known)[1]].moved_to(rows[known])
        scores[known] = ndtri(table.chance(moved.rows, filler.estimate(moved)))
    return scores


def _autoregress(noise: FloatArray, correlation: float) -> FloatArray:
    """Return a stationary AR(1) process of unit variance, by doubling the reach at each pass."""
    values = np.r_[noise[0], np.sqrt(1 - correlation**2) * noise[1:]]
    reach = 1
    while reach < len(values) and correlation**reach > 1e-9:
        values[reach:] += correlation**reach * values[:-reach]
        reach *= 2
    return values
