"""Map daily Kt to a standard normal variable χ and back. Macagnan (1989), section 5.1.1."""

import math

import numpy as np
from numpy.typing import ArrayLike

from heliosynth._types import FloatArray
from heliosynth.statistics._kt_distribution import Family, hollands_huget

# Real days fall outside the analytic limits, where χ would be infinite. This holds it to ±3.09.
_LEAST_TAIL = 0.001


def analytic_chi(kt: ArrayLike, mean_kt: ArrayLike, family: Family = hollands_huget) -> FloatArray:
    """Return χ through an analytic distribution (eq. 5.6); NaN stays NaN.

    ``mean_kt`` is, for each day, the mean Kt of its month.
    """
    from scipy.special import ndtri

    values, means = np.broadcast_arrays(np.asarray(kt, float), np.asarray(mean_kt, float))
    probability = np.full(values.shape, np.nan)
    for mean in np.unique(means[np.isfinite(means) & np.isfinite(values)]):
        days = means == mean
        probability[days] = family(float(mean)).cdf(values[days])
    return ndtri(np.clip(probability, _LEAST_TAIL, 1 - _LEAST_TAIL))


def empirical_chi(kt: ArrayLike, month: ArrayLike) -> FloatArray:
    """Return χ from each day's rank among the days of its calendar month; NaN stays NaN."""
    from scipy.special import ndtri

    values, months = np.asarray(kt, float), np.asarray(month)
    probability = np.full(values.shape, np.nan)
    for label in np.unique(months):
        days = (months == label) & np.isfinite(values)
        ordered = np.sort(values[days])
        # The middle of a run of equal values, so that ties share one χ.
        below, up_to = (ordered.searchsorted(values[days], side) for side in ("left", "right"))
        probability[days] = (below + up_to) / (2 * max(ordered.size, 1))
    return ndtri(probability)


def kt_from_chi(chi: ArrayLike, monthly_kt: ArrayLike, family: Family) -> FloatArray:
    """Return the Kt of each χ (eq. 5.11): a row for each monthly mean, a column for each χ."""
    # SciPy would do this faster, but importing it takes longer than generating a century.
    probability = [math.erfc(-value / math.sqrt(2)) / 2 for value in np.ravel(chi)]
    return np.array([family(float(mean)).quantile(probability) for mean in np.ravel(monthly_kt)])
