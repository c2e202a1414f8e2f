"""Carvalho and Maciel's equations: the chain of good and bad days, their energy and weather.

The chain is Lestienne's (1978): a good day follows a good day with probability alpha, and a bad day
a bad one with delta. Beam and global energy are fractions of H0.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from heliosynth import InputError, Site, solar
from heliosynth._calendar import MONTH_STARTS
from heliosynth._types import BoolArray, FloatArray

if TYPE_CHECKING:
    import pandas as pd

SEASON_NAMES = ("Jan-Feb", "Mar-May", "Jun-Aug", "Sep-Dec")
SEASON_OF_MONTH = np.repeat(np.arange(4), [2, 3, 3, 4])
GOOD_RELATIVE_SUNSHINE = 0.5

# alpha + delta - 1, the chain's lag-1 autocorrelation: the mean of Carvalho and Maciel's Table 1.
_USUAL_PERSISTENCE = 0.33
_MIN_TRANSITIONS = 10
# An estimate of exactly 1 would hold the chain in one state for the whole season.
_MOST_PERSISTENT = 0.99

BEAMLESS_KT = 0.08

_GOOD_OVER_BAD = 5.0
_GOOD_SD_OVER_BAD_MEAN = 1.2
_GOOD_QUANTILES = (0.15, 0.85)
_BAD_CAP_OVER_MEAN = 2.0
_POLYNOMIAL = (0.1972, 3.5366, -19.0044, 61.2599, -95.6489, 57.3946)
_POLYNOMIAL_FACTOR = 0.94
# Not in the paper, whose good days would pass H0 in a sunny month with few of them. Kt is 0.91.
_HIGHEST_BEAM = 0.75
_MID_MONTH = MONTH_STARTS + 15
_QUANTILES = (np.arange(1000)[:, None] + 0.5) / 1000
_BISECTIONS = 28

_GOOD_DAY_WARMTH_C = 5.0
_BAD_DAY_HUMIDITY_PCT = 90.0
_DRIEST_DAY_PCT = 10.0


def good_day_share(alpha: FloatArray, delta: FloatArray) -> FloatArray:
    """Return Prb, the long-run share of good days."""
    return (1 - delta) / (2 - alpha - delta)


def given_transitions(alpha: ArrayLike | None, delta: ArrayLike | None) -> FloatArray:
    """Return alpha and delta by month, shaped (2, 12), from one, four or twelve values of each."""
    if alpha is None or delta is None:
        raise InputError("Give both alpha and delta, or neither.")
    return np.array([_by_month(alpha, "alpha"), _by_month(delta, "delta")])


def usual_transitions(monthly_relative_sunshine: FloatArray) -> FloatArray:
    """Return alpha and delta, shaped (2, 12), where only monthly means of n/N are known.

    The line for the share of good days is read from the sunshine records of De Bilt (KNMI),
    Mannheim (DWD) and Brasília (INMET).
    """
    good = np.clip(1.25 * monthly_relative_sunshine - 0.1, 0.05, 0.95)
    return np.array([good, 1 - good]) * (1 - _USUAL_PERSISTENCE) + _USUAL_PERSISTENCE


def counted_transitions(good: "pd.Series", months: BoolArray) -> FloatArray:
    """Return alpha and delta in some of the twelve months, from days marked 1 (good), 0 or NaN.

    A pair of days counts for the month of its second day, and no pair spans a gap. Both are NaN
    if fewer than ten pairs start in either state.
    """
    good = good.asfreq("D")
    before, after = good.to_numpy()[:-1], good.to_numpy()[1:]
    known = months[good.index.month[1:] - 1] & ~np.isnan(after)
    stayed = [after[known & (before == state)] == state for state in (1, 0)]
    if min(pairs.size for pairs in stayed) < _MIN_TRANSITIONS:
        return np.full(2, np.nan)
    return np.array([pairs.mean() for pairs in stayed])


def observed_transitions(good: "pd.Series", fallback: FloatArray) -> FloatArray:
    """Return each season's alpha and delta by month, or ``fallback`` where it has too few days."""
    transitions = fallback.copy()
    for season in range(len(SEASON_NAMES)):
        months = np.equal(SEASON_OF_MONTH, season)
        counted = counted_transitions(good, months)
        if not np.isnan(counted).any():
            transitions[:, months] = np.minimum(counted, _MOST_PERSISTENT)[:, None]
    return transitions


def uses_sunshine(daily: "pd.DataFrame") -> bool:
    """Tell whether a record has a year of sunshine, or at least no fewer days of it than of Kt."""
    days = daily["sunshine_h"].count() if "sunshine_h" in daily else 0
    return bool(days and days >= min(365, daily["kt"].count()))


def observed_good_days(site: Site, daily: "pd.DataFrame") -> "pd.Series":
    """Return 1 for a day with n/N of at least 0.5, 0 for a bad day and NaN for an unknown one.

    Without sunshine, n/N follows from Kt by the default Ångström relation: good is Kt >= 0.5.
    """
    relative = (
        solar.daily_relative_sunshine(site, daily)
        if uses_sunshine(daily)
        else solar.Angstrom().relative_sunshine(daily["kt"])
    )
    return (relative >= GOOD_RELATIVE_SUNSHINE).astype(float).where(relative.notna())


def run_chain(
    uniform: FloatArray, alpha: FloatArray, delta: FloatArray, day_before_was_good: bool
) -> BoolArray:
    """Return whether each day is good, given each day's random number, alpha and delta.

    Most numbers settle their day whatever came before. The others repeat or reverse the day
    before, so every day follows from the last settled one without a loop.
    """
    if_good = np.append(day_before_was_good, uniform < alpha)
    if_bad = np.append(day_before_was_good, uniform >= delta)
    settled = np.maximum.accumulate(np.where(if_good == if_bad, np.arange(if_good.size), 0))
    reversals = np.cumsum(if_bad & ~if_good)
    return (if_good[settled] ^ ((reversals - reversals[settled]) % 2 == 1))[1:]


def _by_month(values: ArrayLike, name: str) -> FloatArray:
    given = np.asarray(values, dtype=float).ravel()
    if given.size not in (1, 4, 12) or not ((given >= 0) & (given < 1)).all():
        raise InputError(
            f"Give {name} as probabilities from 0 to below 1: one for the year, four for "
            f"{', '.join(SEASON_NAMES)}, or twelve."
        )
    return given[SEASON_OF_MONTH] if given.size == 4 else np.broadcast_to(given, 12)


def published_mean_beam(latitude_deg: float, monthly_kt: FloatArray) -> FloatArray:
    """Return each month's mean beam, MED/H0, from its mean Kt. Eqs. 1 and 2."""
    sunset = solar.sunset_hour_angle(np.radians(latitude_deg), solar.declination(_MID_MONTH))
    return monthly_kt * (1 - solar.monthly_diffuse_fraction(monthly_kt, sunset))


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
    from scipy.special import ndtri

    bad_mean = mean_beam / (1 + (_GOOD_OVER_BAD - 1) * good_share)
    if_good = _GOOD_OVER_BAD + _GOOD_SD_OVER_BAD_MEAN * ndtri(np.clip(uniform, *_GOOD_QUANTILES))
    if_bad = np.minimum(-np.log1p(-uniform), _BAD_CAP_OVER_MEAN)
    return np.minimum(bad_mean * np.where(good, if_good, if_bad), _HIGHEST_BEAM)


def kt_of_beam(beam: FloatArray) -> FloatArray:
    """Return B = EG/H0 from A = ED/H0. As published, it jumps from 0.08 to 0.245 at A = 0.02."""
    middle = _POLYNOMIAL_FACTOR * polyval(beam, _POLYNOMIAL)
    return np.select([beam < 0.02, beam > 0.6], [BEAMLESS_KT, 1.21 * beam], middle)


def is_rainy(beam: FloatArray) -> BoolArray:
    """Under the second rain rule, it rains when the beam is below a fifth of H0."""
    return beam < 0.2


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
    """Bisect for all months at once, and end just above the target.

    SciPy's root finders need a root between the limits. Here a target may lie within a jump of the
    function, or beyond its reach, and the caller corrects from the upper side.
    """
    value, step = np.zeros_like(target), highest
    for _ in range(_BISECTIONS):
        step /= 2
        value = np.where(rising(value + step) < target, value + step, value)
    return value + step


def temperature_by_state(mean_c: FloatArray, good_share: FloatArray) -> FloatArray:
    """Return the mean temperature of bad days and of good days, which are 5 °C warmer."""
    bad = mean_c - _GOOD_DAY_WARMTH_C * good_share
    return np.array([bad, bad + _GOOD_DAY_WARMTH_C])


def humidity_by_state(mean_pct: FloatArray, good_share: FloatArray) -> FloatArray:
    """Return the humidity of bad days, 90 %, and of good days, which keeps the month's mean.

    Where that would put good days below 10 % or above the mean, they stay at that bound and the
    bad days give way.
    """
    published = (mean_pct - _BAD_DAY_HUMIDITY_PCT * (1 - good_share)) / good_share
    good = np.minimum(np.maximum(published, _DRIEST_DAY_PCT), mean_pct)
    return np.array([(mean_pct - good * good_share) / (1 - good_share), good])
