"""Prediction intervals and random draws, from a filler's errors on simulated gaps.

Independent noise would average out within a day, and hide dull spells as a smooth fill does. So in
a draw a normal variable, the sum of a fast and a slow AR(1) process, picks each row's quantile.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.filling._gaps import Estimate, Filler, Gaps
from heliosynth.filling._station_series import StationSeries

_ROWS_PER_CLASS = 250
_MOST_SUN_CLASSES = 4
_MOST_SKY_CLASSES = 5
_LAGS_ROWS = {24: (1, 2, 3, 4, 6, 8, 24, 48, 72, 120), 1: (1, 2, 3, 5, 8)}
_SLOW_DAYS = (0.5, 1, 2, 4, 8, 16)
_MOST_ROWS = 12_000
_MOST_SHIFTS = 100


class ErrorQuantiles:
    """Errors over their expected size, in classes of the sun's height and of the estimate.

    Classes are needed because errors are skewed: a sky estimated to be clear can only be duller.
    """

    def __init__(self, series: StationSeries, filler: Filler, simulated: Gaps) -> None:
        self._series, self._filler = series, filler
        estimate = filler.estimate(simulated)
        classes = max(len(simulated) // _ROWS_PER_CLASS, 1)
        sun_classes = min(int(np.sqrt(classes)), _MOST_SUN_CLASSES)
        sky_classes = min(classes // sun_classes, _MOST_SKY_CLASSES)
        self._sun_edges = _edges(series.h0_wh_m2[simulated.rows], sun_classes)
        sun = self._sun_class(simulated.rows)
        self._sky_edges = [
            _edges(estimate.kc[sun == number], sky_classes)
            for number in range(len(self._sun_edges) + 1)
        ]
        errors = self._errors(simulated.rows, estimate)
        self._sorted = [np.sort(errors[cell]) for cell in self._cells(simulated.rows, estimate)]

    def quantile(self, rows: IntArray, estimate: Estimate, probability: FloatArray) -> FloatArray:
        """Return the clear-sky index that each row stays below with its given probability."""
        errors = np.empty(len(rows))
        for cell, known in zip(self._cells(rows, estimate), self._sorted, strict=True):
            errors[cell] = np.interp(probability[cell], _ranks(known), known)
        return estimate.kc + estimate.spread * errors

    def normal_scores(self, gaps: Gaps, rng: np.random.Generator) -> FloatArray:
        """Return the errors' normal scores, a row for each shift of the gaps; NaN where unknown."""
        from scipy.special import ndtri

        per_day = self._series.rows_per_day
        days = len(self._series.index) // per_day
        shifts = rng.permutation(days)[: min(3 * _MOST_ROWS // len(gaps), _MOST_SHIFTS)]
        rows = (gaps.rows + per_day * shifts[:, None]) % (days * per_day)
        known, scores = self._series.known[rows], np.full(rows.shape, np.nan)
        if known.any():
            moved = gaps[np.nonzero(known)[1]].moved_to(rows[known])
            estimate = self._filler.estimate(moved)
            shares, errors = np.empty(len(moved)), self._errors(moved.rows, estimate)
            for cell, ordered in zip(self._cells(moved.rows, estimate), self._sorted, strict=True):
                shares[cell] = np.interp(errors[cell], ordered, _ranks(ordered))
            scores[known] = ndtri(shares)
        return scores

    def _errors(self, rows: IntArray, estimate: Estimate) -> FloatArray:
        return (self._series.kc[rows] - estimate.kc) / estimate.spread

    def _sun_class(self, rows: IntArray) -> IntArray:
        return np.searchsorted(self._sun_edges, self._series.h0_wh_m2[rows])

    def _cells(self, rows: IntArray, estimate: Estimate) -> Iterator[BoolArray]:
        sun = self._sun_class(rows)
        for sun_class, edges in enumerate(self._sky_edges):
            sky = np.searchsorted(edges, estimate.kc)
            for sky_class in range(len(edges) + 1):
                yield (sun == sun_class) & (sky == sky_class)


def _edges(values: FloatArray, classes: int) -> FloatArray:
    """Return the inner edges of classes of about equal counts, none of which is empty."""
    edges = np.unique(np.quantile(values, np.arange(1, classes) / classes, method="lower"))
    return edges[edges < values.max()]


def _ranks(ordered: FloatArray) -> FloatArray:
    return np.arange(1, len(ordered) + 1) / (len(ordered) + 1)


class Persistence(NamedTuple):
    """The slow process's share of the variance, and each process's lag-1 correlation."""

    slow_share: float
    slow: float
    fast: float

    def correlation(self, lags: FloatArray) -> FloatArray:
        return self.slow_share * self.slow**lags + (1 - self.slow_share) * self.fast**lags

    def probabilities(self, noise: FloatArray) -> FloatArray:
        """Turn two rows of standard normal noise into one row of persistent uniform numbers."""
        from scipy.special import ndtr

        slow, fast = _ar1(noise[0], self.slow), _ar1(noise[1], self.fast)
        return ndtr(np.sqrt(self.slow_share) * slow + np.sqrt(1 - self.slow_share) * fast)


def fit_persistence(
    series: StationSeries, table: ErrorQuantiles, gaps: Gaps, rng: np.random.Generator
) -> Persistence:
    """Move the real gaps, whole, onto known days, and match the correlation of the errors there."""
    gaps = gaps[:_MOST_ROWS]
    scores = table.normal_scores(gaps, rng)
    lags = np.array(_LAGS_ROWS[series.rows_per_day])
    correlations, counts = np.zeros((2, len(lags)))
    for place, lag in enumerate(lags):
        later = np.minimum(np.searchsorted(gaps.rows, gaps.rows + lag), len(gaps) - 1)
        paired = (gaps.rows[later] == gaps.rows + lag) & (gaps.first[later] == gaps.first)
        products = scores[:, paired] * scores[:, later[paired]]
        counts[place] = np.isfinite(products).sum()
        correlations[place] = np.nansum(products) / max(counts[place], 1)
    slow = np.exp(-1 / (series.rows_per_day * np.array(_SLOW_DAYS)))
    grid = np.array(list(product(np.linspace(0, 0.9, 19), slow, np.linspace(0, 0.9, 19))))
    misfits = (Persistence(*grid.T[..., None]).correlation(lags) - correlations) ** 2
    return Persistence(*grid[(misfits * np.sqrt(counts)).sum(axis=1).argmin()])


def _ar1(noise: FloatArray, correlation: float) -> FloatArray:
    """Return a stationary AR(1) process of unit variance."""
    from scipy.signal import lfilter

    return lfilter([1], [1, -correlation], np.r_[noise[0], np.sqrt(1 - correlation**2) * noise[1:]])
