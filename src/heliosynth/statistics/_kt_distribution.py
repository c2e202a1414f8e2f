"""Distributions of daily Kt that depend only on the month's mean, and the mapping to a normal χ.

Each is tabulated on a fine grid, and its free parameter is solved so that the mean is exact. The
closed forms in the literature need a fitted approximation that fails for very dull or clear months.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from heliosynth import InputError
from heliosynth._types import BoolArray, FloatArray

# Gumbel's scale as a polynomial in the monthly mean, constant term first. It is fitted to the
# stationary distributions of Aguiar's ten matrices, and so to no station that it is scored on.
GUMBEL_SCALE = (0.161, 0.137, -0.392)
# Beyond the means of those matrices, the scale is held.
GUMBEL_MEANS = (0.24, 0.73)

# Wider than any climate. A mean beyond it belongs to twilight beside polar night, or to a fault.
MEAN_KT_RANGE = (0.03, 0.90)

_GRID = np.linspace(0.0, 1.0, 2001)
_CELLS = (_GRID[1:] + _GRID[:-1]) / 2
_BENDT_KT_MIN = 0.05
# The room that Macagnan's eq. 2.17 leaves above a mean of 0.75, where its fit ends.
_HEADROOM = 0.08
_GUMBEL_KT_MAX = 0.9
# Real days fall outside the analytic limits, where χ would be infinite. This holds it to ±3.09.
_LEAST_TAIL = 0.001


@dataclass(frozen=True)
class KtDistribution:
    """A distribution of daily Kt, given by its cumulative probability at rising values."""

    kt: FloatArray
    probability: FloatArray

    def cdf(self, kt: ArrayLike) -> FloatArray:
        """Return the share of days at or below each Kt."""
        return np.interp(np.asarray(kt, dtype=float), self.kt, self.probability)

    def quantile(self, probability: ArrayLike) -> FloatArray:
        """Return the Kt below which each share of days lies."""
        return np.interp(np.asarray(probability, dtype=float), self.probability, self.kt)


# Gives the distribution of a month from its mean Kt.
Family = Callable[[float], KtDistribution]


def is_climatic(mean_kt: ArrayLike) -> BoolArray:
    """Tell which monthly means lie within ``MEAN_KT_RANGE``; NaN does not."""
    return np.greater_equal(mean_kt, MEAN_KT_RANGE[0]) & np.less_equal(mean_kt, MEAN_KT_RANGE[1])


def highest_kt(mean_kt: float) -> float:
    """Return the upper limit of daily Kt in a month.

    Macagnan (1989), eq. 2.17, whose exponent is 8 and not 9. That curve meets the mean near 0.07
    and 0.86, so the limit is kept 0.08 above the mean, or halfway to 1 if that is less.
    """
    fitted = 0.6313 + 0.267 * mean_kt - 11.9 * (mean_kt - 0.75) ** 8
    return max(fitted, _above(mean_kt))


def hollands_huget(mean_kt: float) -> KtDistribution:
    """Return Hollands and Huget's distribution of daily Kt: C (1 - k/u) exp(λk) on [0, u].

    The upper limit u follows the mean.

    Args:
        mean_kt: The month's mean clearness index, above 0 and below 1.

    Returns:
        The distribution, with the methods ``cdf`` and ``quantile``.

    References:
        Hollands and Huget (1983), A probability density function for the clearness index, with
        applications, Solar Energy 30. Macagnan (1989), eqs. 2.12 and 2.17.
    """
    high = highest_kt(mean_kt)
    return _with_mean(mean_kt, 0.0, high, lambda rate: np.log1p(-_CELLS) + np.sinh(rate) * _CELLS)


def bendt(mean_kt: float) -> KtDistribution:
    """Return the density C exp(γk) of Bendt and others (1981), from 0.05 to ``highest_kt``."""
    low = min(_BENDT_KT_MIN, mean_kt / 2)
    return _with_mean(mean_kt, low, highest_kt(mean_kt), lambda rate: np.sinh(rate) * _CELLS)


def gumbel(mean_kt: float, scale_polynomial: Sequence[float] = GUMBEL_SCALE) -> KtDistribution:
    """Return Gumbel's distribution of minima for daily Kt, cut to possible values.

    The scale follows the mean, and the position is the one that gives the mean after cutting.

    Args:
        mean_kt: The month's mean clearness index, above 0 and below 1.
        scale_polynomial: The scale as a polynomial in the mean, constant term first.

    Returns:
        The distribution, with the methods ``cdf`` and ``quantile``.

    References:
        Macagnan (1989), eq. 5.14.
    """
    high = max(_GUMBEL_KT_MAX, _above(mean_kt))
    scale = float(np.polyval(scale_polynomial[::-1], np.clip(mean_kt, *GUMBEL_MEANS)))
    # Wherever it is placed, the cut distribution's mean stays more than one scale below the cut.
    scale = min(scale, 0.8 * (high - mean_kt))

    def log_density(position: float) -> FloatArray:
        reduced = np.minimum((_CELLS * high - position) / scale, 700.0)  # exp() must not overflow
        return reduced - np.exp(reduced)

    return _with_mean(mean_kt, 0.0, high, log_density)


def analytic_chi(kt: ArrayLike, mean_kt: ArrayLike, family: Family = hollands_huget) -> FloatArray:
    """Map daily Kt to a standard normal variable χ through its month's distribution.

    Args:
        kt: Daily clearness indices; NaN marks a missing day.
        mean_kt: For each day, the mean Kt of its month.
        family: Gives a month's distribution from its mean.

    Returns:
        χ, within ±3.09. It is NaN on a missing day, and in a month whose mean is outside 0.03 to
        0.90, as beside polar night.

    References:
        Graham, Hollands and Unny (1988), A time series model for Kt with application to global
        synthetic weather generation, Solar Energy 40. Macagnan (1989), eq. 5.6.
    """
    from scipy.special import ndtri

    values, means = np.broadcast_arrays(np.asarray(kt, float), np.asarray(mean_kt, float))
    probability = np.full(values.shape, np.nan)
    for mean in np.unique(means[is_climatic(means) & np.isfinite(values)]):
        days = means == mean
        probability[days] = family(float(mean)).cdf(values[days])
    return ndtri(np.clip(probability, _LEAST_TAIL, 1 - _LEAST_TAIL))


def empirical_chi(kt: ArrayLike, month: ArrayLike) -> FloatArray:
    """Return χ from each day's rank among the days of its calendar month; NaN stays NaN."""
    from scipy.special import ndtri
    from scipy.stats import rankdata

    values, months = np.asarray(kt, float), np.asarray(month)
    probability = np.full(values.shape, np.nan)
    for label in np.unique(months):
        days = (months == label) & np.isfinite(values)
        # Ties take their middle rank, and so share one χ.
        probability[days] = (rankdata(values[days]) - 0.5) / days.sum()
    return ndtri(probability)


def kt_from_chi(chi: ArrayLike, monthly_kt: ArrayLike, family: Family) -> FloatArray:
    """Map a standard normal variable χ to daily Kt: the inverse of ``analytic_chi``.

    Args:
        chi: Values of χ.
        monthly_kt: Monthly mean clearness indices, above 0 and below 1.
        family: Gives a month's distribution from its mean, as ``hollands_huget`` does.

    Returns:
        Kt, with a row for each monthly mean and a column for each χ.

    References:
        Macagnan (1989), eq. 5.11.
    """
    from scipy.special import ndtr

    probability = ndtr(np.ravel(chi))
    return np.array([family(float(mean)).quantile(probability) for mean in np.ravel(monthly_kt)])


def _above(mean_kt: float) -> float:
    return min(mean_kt + _HEADROOM, (1 + mean_kt) / 2)


def _with_mean(
    mean_kt: float, low: float, high: float, log_density: Callable[[float], FloatArray]
) -> KtDistribution:
    """Bisect for the parameter, between -8 and 8, with which a density on the cells has a mean."""
    if not low < mean_kt < high <= 1:
        raise InputError(f"A monthly mean Kt must lie between 0 and 1: {mean_kt:g}.")
    wanted = (mean_kt - low) / (high - low)
    parameter, step = 0.0, 4.0
    while step > 1e-7:
        logarithm = log_density(parameter)
        # The floor keeps exp() away from subnormal numbers, which are slow.
        weight = np.exp(np.maximum(logarithm - logarithm.max(), -200.0))
        parameter += step if weight @ _CELLS < wanted * weight.sum() else -step
        step /= 2
    cumulative = np.concatenate([[0.0], np.cumsum(weight)])
    return KtDistribution(low + (high - low) * _GRID, cumulative / cumulative[-1])
