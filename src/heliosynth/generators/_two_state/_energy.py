"""Beam and global energy of good and bad days, as fractions of H0. Carvalho and Maciel."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import ndtri

from heliosynth._calendar import DAYS_IN_MONTH
from heliosynth._types import BoolArray, FloatArray
from heliosynth.solar import declination, monthly_diffuse_fraction, sunset_hour_angle

BEAMLESS_KT = 0.08

_GOOD_OVER_BAD = 5.0
_GOOD_SD_OVER_BAD_MEAN = 1.2
_GOOD_QUANTILES = (0.15, 0.85)
_BAD_CAP_OVER_MEAN = 2.0
_POLYNOMIAL = (0.1972, 3.5366, -19.0044, 61.2599, -95.6489, 57.3946)
_POLYNOMIAL_FACTOR = 0.94
# Not in the paper, whose good days would pass H0 in a sunny month with few of them. Kt is 0.91.
_HIGHEST_BEAM = 0.75
_MID_MONTH = np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH + 15
_QUANTILES = (np.arange(1000)[:, None] + 0.5) / 1000
_BISECTIONS = 28


def published_mean_beam(latitude_deg: float, monthly_kt: FloatArray) -> FloatArray:
    """Return each month's mean beam, MED/H0, from its mean Kt. Eqs. 1 and 2."""
    sunset = sunset_hour_angle(np.radians(latitude_deg), declination(_MID_MONTH))
    return monthly_kt * (1 - monthly_diffuse_fraction(monthly_kt, sunset))


def monthly_kt_of_beam(latitude_deg: float, mean_beam: FloatArray) -> FloatArray:
    """Return the mean Kt that eqs. 1 and 2 turn into this mean beam."""
    return _solve(lambda kt: published_mean_beam(latitude_deg, kt), mean_beam, 1.0)


def conserving_mean_beam(
    monthly_kt: FloatArray, good_share: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return the MED/H0, and a factor on Kt, with which the simulated days have the given mean.

    The authors correct the mean with one factor, 0.94, which suits Campinas alone. Here the factor
    is 1, except in a month so dull that the jump in ``kt_of_beam`` steps over its mean.
    """
    beam = _solve(lambda beam: expected(kt_of_beam, beam, good_share), monthly_kt, 64.0)
    return beam, np.minimum(monthly_kt / expected(kt_of_beam, beam, good_share), 1.0)


def daily_beam(
    good: BoolArray | bool, uniform: FloatArray, mean_beam: FloatArray, good_share: FloatArray
) -> FloatArray:
    """Return A = ED/H0: a clipped Gaussian on good days, a capped exponential on bad ones.

    Eqs. 3 and 4, with 1 + 4 Prb as the denominator, which alone conserves the month's mean.
    """
    bad_mean = mean_beam / (1 + (_GOOD_OVER_BAD - 1) * good_share)
    if_good = _GOOD_OVER_BAD + _GOOD_SD_OVER_BAD_MEAN * ndtri(np.clip(uniform, *_GOOD_QUANTILES))
    if_bad = np.minimum(-np.log1p(-uniform), _BAD_CAP_OVER_MEAN)
    return np.minimum(bad_mean * np.where(good, if_good, if_bad), _HIGHEST_BEAM)


def kt_of_beam(beam: FloatArray) -> FloatArray:
    """Return B = EG/H0 from A = ED/H0. As published, it jumps from 0.08 to 0.245 at A = 0.02."""
    middle = _POLYNOMIAL_FACTOR * polyval(beam, _POLYNOMIAL)
    return np.select([beam < 0.02, beam > 0.6], [BEAMLESS_KT, 1.21 * beam], middle)


def expected(
    of_beam: Callable[[FloatArray], FloatArray | BoolArray],
    mean_beam: FloatArray,
    good_share: FloatArray,
) -> FloatArray:
    """Return each month's long-run mean of a function of the daily beam."""
    if_good, if_bad = (
        of_beam(daily_beam(good, _QUANTILES, mean_beam, good_share)).mean(axis=0)
        for good in (True, False)
    )
    return good_share * if_good + (1 - good_share) * if_bad


def _solve(
    rising: Callable[[FloatArray], FloatArray], target: FloatArray, highest: float
) -> FloatArray:
    """Bisect for all months at once; scipy.optimize would add half a second to start-up."""
    value, step = np.zeros_like(target), highest
    for _ in range(_BISECTIONS):
        step /= 2
        value = np.where(rising(value + step) < target, value + step, value)
    return value + step
