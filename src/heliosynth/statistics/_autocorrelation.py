"""Persistence in a regular series that may have gaps. This module is cheap to import."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from heliosynth._gaps import at_equal_steps
from heliosynth._types import BoolArray, FloatArray

if TYPE_CHECKING:
    from pandas import DataFrame


def autocorrelation(values: ArrayLike, max_lag: int) -> FloatArray:
    """Return the autocorrelation of a series that may have gaps, at lags 0 to ``max_lag``.

    A pair counts only if both its values exist, and the sum of products is scaled up to the
    N - k pairs of an unbroken series, so that gaps do not pull r towards zero. A lag without a
    pair, and each lag of a constant series, is NaN.

    Args:
        values: A series at equal steps, in any unit. NaN marks a gap, and so does a missing row
            of a Series that is indexed by time.
        max_lag: The longest lag [steps].

    References:
        Macagnan (1989), eq. 2.20.
    """
    from statsmodels.tsa.stattools import acf

    series = at_equal_steps(values)
    present = np.isfinite(series)
    r = np.full(max_lag + 1, np.nan)
    if _varies(series[present]):
        found = acf(np.where(present, series, np.nan), nlags=max_lag, missing="conservative")
        r[: found.size] = found
    return r * [_gap_factor(present, lag) for lag in range(max_lag + 1)]


def partial_autocorrelation(values: ArrayLike, max_lag: int) -> FloatArray:
    """Return phi_kk at lags 0 to ``max_lag``; NaN from the first lag without ``autocorrelation``.

    Args:
        values: A series at equal steps, in any unit. NaN marks a gap, and so does a missing row
            of a Series that is indexed by time.
        max_lag: The longest lag [steps].

    References:
        Durbin (1960). Macagnan (1989), eqs. 3.14 and 3.15.
    """
    from statsmodels.tsa.stattools import levinson_durbin

    r = autocorrelation(values, max_lag)
    if max_lag > 0:
        with np.errstate(divide="ignore", invalid="ignore"):
            r[1:] = levinson_durbin(r, max_lag, isacov=True)[2][1:]
    return r


def lag_correlation(values: ArrayLike, lag: int) -> float:
    """Return ``autocorrelation`` at one lag, cheaply; NaN without a pair, or for a constant.

    Args:
        values: A series at equal steps, in any unit. NaN marks a gap, and so does a missing row
            of a Series that is indexed by time.
        lag: The distance between the two values of a pair [steps].
    """
    # On a century of days this is 52 times as fast as statsmodels' acf, and it spares a job that
    # library's import, which takes twice as long as that of pandas.
    series = at_equal_steps(values)
    present = np.isfinite(series)
    if not _varies(known := series[present]):
        return np.nan
    centred = np.where(present, series - known.mean(), 0.0)
    # einsum, unlike a threaded BLAS, adds in the same order on any number of cores.
    products = np.einsum("i,i", centred[lag:], centred[: -lag or None])
    return float(products / np.einsum("i,i", centred, centred) * _gap_factor(present, lag))


def chosen_arma(orders: "DataFrame", estimates: "DataFrame") -> tuple[list[float], list[float]]:
    """Return the autoregressive and the moving-average coefficients of the chosen model.

    Args:
        orders: The table ``orders`` of ``identify_arma``.
        estimates: Its table ``estimates``.
    """
    best = orders[orders["chosen"]].iloc[0]
    values = estimates.loc[estimates["model"] == best["model"], "estimate"].tolist()
    return values[: best["p"]], values[best["p"] :]


def count_pairs(present: BoolArray, lag: int) -> int:
    """Return how many pairs of existing values lie ``lag`` steps apart."""
    return int(np.count_nonzero(present[lag:] & present[: -lag or None]))


def _gap_factor(present: BoolArray, lag: int) -> float:
    """Return the pairs that the values would form without gaps, over those that they do form."""
    pairs = count_pairs(present, lag)
    return max(int(np.count_nonzero(present)) - lag, 0) / pairs if pairs else np.nan


def _varies(known: FloatArray) -> bool:
    return bool(known.size and np.ptp(known) > 0)
