"""How well estimates match measurements: Alvarez's (2018) indicators, and the KS distance."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from heliosynth import NotEnoughData
from heliosynth._arguments import keeping_index
from heliosynth._types import FloatArray

INDICATORS = (
    "ermax",
    "mbe_wh_m2",
    "mae_wh_m2",
    "mare",
    "rmse_wh_m2",
    "rrmse_pct",
    "rmsre",
    "t_statistic",
    "r",
    "u95_wh_m2",
)
# Differences below this share of the values are rounding, and must not decide a ranking.
_ROUNDING = 1e-9


def indicators(measured: ArrayLike, estimated: ArrayLike) -> dict[str, FloatArray]:
    """Return ten indicators of how well estimates match measurements, by name.

    Args:
        measured: n irradiations [Wh/m2], without NaN.
        estimated: n estimates [Wh/m2], or one row of n for each of several models.

    Returns:
        A value of each indicator for each model. The three relative ones skip measurements of
        zero. One that is undefined, such as the correlation with a constant, is NaN. The names are
        ``ermax``, ``mbe_wh_m2``, ``mae_wh_m2``, ``mare``, ``rmse_wh_m2``, ``rrmse_pct``, ``rmsre``,
        ``t_statistic``, ``r`` and ``u95_wh_m2``.

    References:
        Alvarez (2018), eqs. 3.15 to 3.25.
    """
    truth, estimate = np.asarray(measured, dtype=float), np.asarray(estimated, dtype=float)
    if truth.size == 0:
        raise NotEnoughData("There are no measured values to compare the estimates with.")
    error = estimate - truth
    bias = error.mean(axis=-1)
    rmse = np.sqrt((error**2).mean(axis=-1))
    nonzero = truth != 0
    relative = np.abs(error[..., nonzero] / truth[nonzero]) if nonzero.any() else error * np.nan
    return {
        "ermax": relative.max(axis=-1),
        "mbe_wh_m2": bias,
        "mae_wh_m2": np.abs(error).mean(axis=-1),
        "mare": relative.mean(axis=-1),
        "rmse_wh_m2": rmse,
        "rrmse_pct": 100 * _ratio(rmse, truth.mean()),
        "rmsre": np.sqrt((relative**2).mean(axis=-1)),
        "t_statistic": t_statistic(bias, rmse, truth.size),
        "r": _correlation(truth, estimate),
        "u95_wh_m2": uncertainty_95(error.std(axis=-1), rmse),
    }


@keeping_index
def t_statistic(bias: ArrayLike, rmse: ArrayLike, count: int) -> FloatArray:
    """Return the t-statistic of a mean bias; NaN if the errors are all alike but not zero.

    Args:
        bias: The mean error, in any unit.
        rmse: The root-mean-square error, in that unit.
        count: The number of errors.

    References:
        Stone (1993). Alvarez (2018), eq. 3.22.
    """
    bias_squared, rmse_squared = np.square(bias), np.square(rmse)
    variance = rmse_squared - bias_squared
    variance = np.where(variance > _ROUNDING * rmse_squared, variance, 0.0)
    return np.where(rmse_squared == 0, 0.0, np.sqrt(_ratio((count - 1) * bias_squared, variance)))


@keeping_index
def uncertainty_95(deviation: ArrayLike, rmse: ArrayLike) -> FloatArray:
    """Return the expanded uncertainty U95, in the unit of the errors.

    Args:
        deviation: The standard deviation of the errors, in any unit.
        rmse: The root-mean-square error, in that unit.

    References:
        Alvarez (2018), eq. 3.24. Its Table 5.2 was computed with the deviation of the estimates.
    """
    return 1.96 * np.hypot(deviation, rmse)


def global_performance_index(by_indicator: Mapping[str, ArrayLike]) -> FloatArray:
    """Return the global performance index (GPI) of each of several models. The highest is the best.

    Each indicator is scaled from 0 for the best model to 1 for the worst, and a model earns what
    it lies below the median. The bias counts by its size, or a model would gain by being too
    low. An undefined value counts as the worst.

    Args:
        by_indicator: What ``indicators`` returns for several models.

    References:
        Despotovic, Nedic, Despotovic and Cvetanovic (2015), Review and statistical analysis of
        different global solar radiation sunshine models, Renewable and Sustainable Energy
        Reviews 52. Alvarez (2018), eq. 3.26.
    """
    penalties = np.array([by_indicator[name] for name in INDICATORS], dtype=float)
    penalties[INDICATORS.index("r")] *= -1
    penalties[INDICATORS.index("mbe_wh_m2")] = np.abs(by_indicator["mbe_wh_m2"])
    best = np.fmin.reduce(penalties, axis=1, keepdims=True)
    span = np.fmax.reduce(penalties, axis=1, keepdims=True) - best
    span = np.where(span > _ROUNDING * np.abs(best), span, np.inf)
    scaled = np.nan_to_num((penalties - best) / span, nan=1.0)
    return (np.median(scaled, axis=1, keepdims=True) - scaled).sum(axis=0)


def ks_distance(cdf: FloatArray, cdf_just_below: FloatArray | None = None) -> FloatArray:
    """Return D of sorted samples along the last axis. A discrete law gives its left limits too."""
    count = cdf.shape[-1]
    rank = np.arange(count)
    below = cdf if cdf_just_below is None else cdf_just_below
    return np.maximum((rank + 1) / count - cdf, below - rank / count).max(axis=-1)


def two_sample_ks(ordered: FloatArray, other_ordered: FloatArray) -> float:
    """Return the Kolmogorov-Smirnov distance D between two samples, from 0 to 1.

    Args:
        ordered: A sorted sample without NaN, in any unit.
        other_ordered: Another, in the same unit.
    """
    # SciPy's ks_2samp sorts again and works out a p-value: 8 times as slow on ten years of days.
    at, below = (other_ordered.searchsorted(ordered, side) for side in ("right", "left"))
    return float(ks_distance(at / other_ordered.size, below / other_ordered.size))


def _correlation(truth: FloatArray, estimate: FloatArray) -> FloatArray:
    """Return Pearson's r, eq. 3.23, which the thesis calls R²."""
    deviations = estimate - estimate.mean(axis=-1, keepdims=True)
    covariance = (deviations * (truth - truth.mean())).mean(axis=-1)
    return _ratio(covariance, _spread(truth) * _spread(estimate))


def _spread(values: FloatArray) -> FloatArray:
    deviation = values.std(axis=-1)
    return np.where(deviation > _ROUNDING * np.abs(values.mean(axis=-1)), deviation, 0.0)


def _ratio(numerator: ArrayLike, denominator: ArrayLike) -> FloatArray:
    return np.divide(numerator, np.where(np.equal(denominator, 0), np.nan, denominator))
