"""The inverse roots of an ARMA model, and the reasons that they give to set it aside."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

NON_STATIONARY = "nearly non-stationary"
NON_INVERTIBLE = "nearly non-invertible"
CANCELLING = "nearly cancelling"

# An effect that decays by this factor a day keeps over half its size for a month, the period
# within which Kt is standardised. It is a change of level rather than the memory of weather.
_LARGEST_ROOT = 0.98
# Dickey and Fuller's 5 % point of N (1 - root): a root nearer to 1 cannot be told from 1.
_DICKEY_FULLER_5_PCT = 14.1
# A pair of roots adds about its distance to the lag-1 autocorrelation. This is the standard error
# of that autocorrelation in a year of days.
LEAST_ROOT_DISTANCE = 0.05

Roots = NDArray[np.complex128]


def inverse_roots(ar: Sequence[float], ma: Sequence[float]) -> tuple[Roots, Roots]:
    """Return the inverse roots of 1 - Σ ar_i Bⁱ and of 1 + Σ ma_j Bʲ, the largest first."""
    ar_roots, ma_roots = (
        np.roots([1.0, *coefficients]).astype(complex) for coefficients in (np.negative(ar), ma)
    )
    return _largest_first(ar_roots), _largest_first(ma_roots)


def root_limit(days: int) -> float:
    """Return the largest modulus that an inverse root may have in a series of so many days."""
    return min(_LARGEST_ROOT, 1 - _DICKEY_FULLER_5_PCT / days)


def screen_roots(ar: Sequence[float], ma: Sequence[float], days: int) -> dict[str, float | str]:
    """Return the columns of ``orders`` that say whether a model is set aside, and why."""
    ar_roots, ma_roots = inverse_roots(ar, ma)
    largest_ar, largest_ma = (abs(one[0]) if one.size else np.nan for one in (ar_roots, ma_roots))
    distances = np.abs(np.subtract.outer(ar_roots, ma_roots))
    distance, limit = distances.min() if distances.size else np.nan, root_limit(days)
    faults = {
        NON_STATIONARY: largest_ar > limit,
        NON_INVERTIBLE: largest_ma > limit,
        CANCELLING: distance < LEAST_ROOT_DISTANCE,
    }
    return {
        "largest_ar_root": largest_ar,
        "largest_ma_root": largest_ma,
        "root_limit": limit,
        "root_distance": distance,
        "set_aside": ", ".join(fault for fault, found in faults.items() if found),
    }


def _largest_first(roots: Roots) -> Roots:
    return roots[np.argsort(-np.abs(roots), kind="stable")]
