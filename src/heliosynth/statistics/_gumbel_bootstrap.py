"""Intervals of Gumbel's parameters from a bootstrap over whole years.

Dull days come in spells, and years differ, so a record holds less information than as many
independent days would. A whole year keeps its seasons and its spells when it is resampled.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import special

from heliosynth._seeds import seeded_rng
from heliosynth._types import BoolArray, FloatArray, IntArray

LEAST_YEARS = 3
_RESAMPLES = 1000
_TERMS = 12
_NEWTON_STEPS = 5
# The series in ``refit`` converges only while 1 / scale changes by less than its own size.
_LARGEST_CHANGE = 0.6


def year_of_each_day(month: IntArray, usable: BoolArray) -> IntArray:
    """Number the years of consecutive days. Each begins in the month of the first usable day."""
    begins = (month == month[usable.argmax()]) & (np.diff(month, prepend=0) != 0)
    return np.cumsum(begins)


def bootstrap_margins(
    kt: FloatArray, year: IntArray, location: float, scale: float
) -> tuple[float, FloatArray]:
    """Return the effective number of years, and half the 95 % intervals of location and scale.

    The margins are NaN with under three years. With few years the bootstrap's spread is too small
    and is itself uncertain, so it is scaled by √(n / (n - 1)) and by Student's t.

    Args:
        kt: The usable days.
        year: The year of each, in rising order.
        location: Of the fit to all of them.
        scale: Likewise.
    """
    starts = np.flatnonzero(np.diff(year, prepend=year[0] - 1))
    days = np.diff(starts, append=year.size).astype(float)
    # Kish's effective number: a year with few usable days counts for little.
    years = float(days.sum() ** 2 / (days**2).sum())
    if round(years) < LEAST_YEARS:
        return years, np.full(2, np.nan)
    spread = refit(kt, starts, _draws(starts.size), location, scale).std(axis=1, ddof=1)
    return years, special.stdtrit(years - 1, 0.975) * (years / (years - 1)) ** 0.5 * spread


@lru_cache(maxsize=8)
def _draws(years: int) -> FloatArray:
    """Return how often each resample holds each year. A record always gets the same intervals."""
    rng = seeded_rng(0, "gumbel")
    return rng.multinomial(years, np.full(years, 1 / years), _RESAMPLES).astype(float)


def refit(
    kt: FloatArray, starts: IntArray, draws: FloatArray, location: float, scale: float
) -> FloatArray:
    """Return the maximum-likelihood location and scale of each resample, as two rows.

    With z = (kt - location) / scale, a resample's scale is ``scale / (1 + d)``, where d solves
    M'(d) / M(d) - mean(z) = 1 / (1 + d) and M(d) is the mean of exp((1 + d) z). The Taylor series
    of M needs only a few sums for each year. For a century of days, that takes milliseconds where
    fitting each resample takes seconds.
    """
    z = (kt - location) / scale
    terms = [np.ones(z.size), z, np.exp(z)]
    for power in range(1, _TERMS):
        terms.append(terms[-1] * z / power)
    by_year = np.array([np.add.reduceat(term, starts) for term in terms])
    # einsum, unlike a threaded BLAS, adds in the same order on any number of cores.
    sums = np.einsum("ty,ry->tr", by_year, draws)
    mean_z, series = sums[1] / sums[0], sums[2:] / sums[0]
    powers = np.arange(1, _TERMS)[:, None]
    slopes = series[1:] * powers
    curvatures = slopes[1:] * powers[:-1]
    d = np.zeros(len(draws))
    for _ in range(_NEWTON_STEPS):
        m, slope, curvature = (
            polyval(d, one, tensor=False) for one in (series, slopes, curvatures)
        )
        excess = slope / m - mean_z - 1 / (1 + d)
        d -= excess / (curvature / m - (slope / m) ** 2 + 1 / (1 + d) ** 2)
        d = d.clip(-_LARGEST_CHANGE, _LARGEST_CHANGE)
    scales = scale / (1 + d)
    return np.array([location + scales * np.log(polyval(d, series, tensor=False)), scales])
