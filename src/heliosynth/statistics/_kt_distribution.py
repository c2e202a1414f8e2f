"""Distributions of daily Kt that depend only on the month's mean, and the mapping to a normal χ.

Each is tabulated on a fine grid, and its free parameter is solved so that the mean is exact. The
closed forms in the literature need a fitted approximation that fails for very dull or clear months.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from heliosynth import InputError
from heliosynth._short_repr import short_repr
from heliosynth._types import BoolArray, FloatArray

# Wider than any climate. A mean beyond it belongs to twilight beside polar night, or to a fault.
MEAN_KT_RANGE = (0.03, 0.90)

_GRID = np.linspace(0.0, 1.0, 2001)
_CELLS = (_GRID[1:] + _GRID[:-1]) / 2
_BENDT_KT_MIN = 0.05
# The room that Macagnan's eq. 2.17 leaves above a mean of 0.75, where its fit ends.
_HEADROOM = 0.08
_GUMBEL_KT_MAX = 0.9
# Beyond the means of Aguiar's ten matrices, Gumbel's scale is held.
_GUMBEL_MEANS = (0.24, 0.73)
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


@short_repr
@dataclass(frozen=True)
class KtMapping:
    """Maps daily Kt to a standard normal variable χ and back, through its month's distribution.

    Attributes:
        gumbel_scale: For Gumbel's distribution of minima, its scale as a polynomial in the month's
            mean Kt, constant term first. None stands for Hollands and Huget's distribution.
        GUMBEL_SCALE: A polynomial fitted to the stationary distributions of Aguiar's ten matrices,
            and so to no station that it is scored on.

    References:
        Hollands and Huget (1983), A probability density function for the clearness index, with
        applications, Solar Energy 30. Graham, Hollands and Unny (1988), A time series model for Kt
        with application to global synthetic weather generation, Solar Energy 40.
        Macagnan (1989), eqs. 2.12, 2.17, 5.6, 5.11 and 5.14.
    """

    gumbel_scale: Sequence[float] | None = None
    GUMBEL_SCALE: ClassVar[tuple[float, ...]] = (0.161, 0.137, -0.392)

    def __post_init__(self) -> None:
        if self.gumbel_scale and np.polyval(self.gumbel_scale[::-1], _GUMBEL_MEANS).min() < 0.02:
            raise ValueError("Gumbel's scale must be positive, and at least 0.02")

    def to_chi(self, kt: ArrayLike, mean_kt: ArrayLike) -> FloatArray:
        """Return χ, within ±3.09; NaN where the mean is outside 0.03 to 0.90, as by polar night.

        Args:
            kt: Daily clearness indices; NaN marks a missing day, and stays NaN.
            mean_kt: For each day, the mean Kt of its month.
        """
        from scipy.special import ndtri

        values, means = np.broadcast_arrays(np.asarray(kt, float), np.asarray(mean_kt, float))
        probability = np.full(values.shape, np.nan)
        for mean in np.unique(means[is_climatic(means) & np.isfinite(values)]):
            days = means == mean
            probability[days] = self._law(float(mean)).cdf(values[days])
        return ndtri(np.clip(probability, _LEAST_TAIL, 1 - _LEAST_TAIL))

    def to_kt(self, chi: ArrayLike, monthly_kt: ArrayLike) -> FloatArray:
        """Return daily Kt, with a row for each monthly mean and a column for each χ.

        Args:
            chi: Values of χ.
            monthly_kt: Monthly mean clearness indices, above 0 and below 1.
        """
        from scipy.special import ndtr

        shares = ndtr(np.ravel(chi))
        return np.array([self._law(float(mean)).quantile(shares) for mean in np.ravel(monthly_kt)])

    def _law(self, mean_kt: float) -> KtDistribution:
        return gumbel(mean_kt, self.gumbel_scale) if self.gumbel_scale else hollands_huget(mean_kt)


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
    """Return the density C (1 - k/u) exp(λk) of Hollands and Huget, up to u = ``highest_kt``."""
    high = highest_kt(mean_kt)
    return _with_mean(mean_kt, 0.0, high, lambda rate: np.log1p(-_CELLS) + np.sinh(rate) * _CELLS)


def bendt(mean_kt: float) -> KtDistribution:
    """Return the density C exp(γk) of Bendt and others (1981), from 0.05 to ``highest_kt``."""
    low = min(_BENDT_KT_MIN, mean_kt / 2)
    return _with_mean(mean_kt, low, highest_kt(mean_kt), lambda rate: np.sinh(rate) * _CELLS)


def gumbel(mean_kt: float, polynomial: Sequence[float] = KtMapping.GUMBEL_SCALE) -> KtDistribution:
    """Return Gumbel's distribution of minima, cut to possible values and placed at the mean."""
    high = max(_GUMBEL_KT_MAX, _above(mean_kt))
    scale = float(np.polyval(polynomial[::-1], np.clip(mean_kt, *_GUMBEL_MEANS)))
    # Wherever it is placed, the cut distribution's mean stays more than one scale below the cut.
    scale = min(scale, 0.8 * (high - mean_kt))

    def log_density(position: float) -> FloatArray:
        reduced = np.minimum((_CELLS * high - position) / scale, 700.0)  # exp() must not overflow
        return reduced - np.exp(reduced)

    return _with_mean(mean_kt, 0.0, high, log_density)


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
