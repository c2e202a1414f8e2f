"""The few statistics of a record that the generator learns from."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from heliosynth._calendar import DAYS_IN_MONTH
from heliosynth._types import FloatArray, IntArray
from heliosynth.generators._persistent._marginal import PROBABILITIES, SCORES
from heliosynth.generators._persistent._memory import BANDS
from heliosynth.generators._persistent._seasons import keeping_monthly_means

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Climate:
    """A row a calendar month. A month without days holds zeros."""

    days: IntArray
    monthly_kt: FloatArray
    quantiles: FloatArray
    correlations: FloatArray


def measure_climate(kt: "pd.Series") -> Climate:
    """Summarise daily Kt, indexed by date, with NaN on unusable days."""
    kt = kt.asfreq("D")
    values, month = kt.to_numpy(float), kt.index.month.to_numpy() - 1
    known = np.isfinite(values)
    days = np.bincount(month[known], minlength=12)
    means, quantiles = np.zeros(12), np.zeros((12, len(SCORES)))
    for m in np.flatnonzero(days):
        sample = values[known & (month == m)]
        means[m] = sample.mean()
        quantiles[m] = np.quantile(sample, PROBABILITIES, method="hazen")
    seen = np.flatnonzero(days)
    curve = keeping_monthly_means(np.interp(np.arange(12), seen, means[seen], period=12))
    day = np.minimum(kt.index.day.to_numpy(), DAYS_IN_MONTH[month]) - 1
    anomaly = np.where(
        known, values - curve[(DAYS_IN_MONTH.cumsum() - DAYS_IN_MONTH)[month] + day], 0
    )
    spread = np.sqrt(np.bincount(month, anomaly**2, 12) / np.maximum(days, 1))
    anomaly /= np.maximum(spread, 1e-6)[month]
    correlations = np.zeros((12, len(BANDS)))
    for i, band in enumerate(BANDS):
        products, pairs = (
            np.bincount(month, x * _around(x, band), 12) for x in (anomaly, 1.0 * known)
        )
        correlations[:, i] = products / np.maximum(pairs, 1e-9)
    return Climate(days, means, quantiles, correlations)


def _around(values: FloatArray, band: FloatArray) -> FloatArray:
    """Return for each day the weighted sum of the days before and after it."""
    both_ways = np.concatenate([band[::-1], [0.0], band])
    return np.convolve(values, both_ways)[len(band) : -len(band)]
