"""Good and bad days as a Markov chain, after Lestienne (1978) and Carvalho and Maciel.

A good day follows a good day with probability alpha, and a bad day a bad one with delta.
"""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from heliosynth._errors import InputError
from heliosynth._site import Site
from heliosynth._types import BoolArray, FloatArray
from heliosynth.solar import Angstrom, daily_relative_sunshine

if TYPE_CHECKING:
    import pandas as pd

SEASON_NAMES = ("Jan-Feb", "Mar-May", "Jun-Aug", "Sep-Dec")
SEASON_OF_MONTH = np.repeat(np.arange(4), [2, 3, 3, 4])
GOOD_RELATIVE_SUNSHINE = 0.5

# alpha + delta - 1, the chain's lag-1 autocorrelation: the mean of Carvalho and Maciel's Table 1.
_USUAL_PERSISTENCE = 0.33
_MIN_TRANSITIONS = 10
_MIN_YEARS_OF_SUNSHINE = 1.0
# An estimate of exactly 1 would hold the chain in one state for the whole season.
_MOST_PERSISTENT = 0.99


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


def observed_transitions(good: "pd.Series", fallback: FloatArray) -> FloatArray:
    """Return each season's alpha and delta by month, from days marked 1 (good), 0 or NaN.

    A pair of days counts for the season of its second day, and no pair spans a gap. Where a
    season has fewer than ten pairs that start in either state, ``fallback`` stands.
    """
    good = good.asfreq("D")
    before, after = good.to_numpy()[:-1], good.to_numpy()[1:]
    season_of_pair = SEASON_OF_MONTH[good.index.month[1:] - 1]
    transitions = fallback.copy()
    for season in range(len(SEASON_NAMES)):
        known = (season_of_pair == season) & ~np.isnan(after)
        stayed = [after[known & (before == state)] == state for state in (1, 0)]
        if min(pairs.size for pairs in stayed) >= _MIN_TRANSITIONS:
            shares = [[min(pairs.mean(), _MOST_PERSISTENT)] for pairs in stayed]
            transitions[:, season == SEASON_OF_MONTH] = shares
    return transitions


def uses_sunshine(daily: "pd.DataFrame") -> bool:
    """Tell whether a record has a year of sunshine, or at least no fewer days of it than of Kt."""
    days = daily["sunshine_h"].count() if "sunshine_h" in daily else 0
    return bool(days and days >= min(365 * _MIN_YEARS_OF_SUNSHINE, daily["kt"].count()))


def observed_good_days(site: Site, daily: "pd.DataFrame") -> "pd.Series":
    """Return 1 for a day with n/N of at least 0.5, 0 for a bad day and NaN for an unknown one.

    Without sunshine, n/N follows from Kt by the default Ångström relation: good is Kt >= 0.5.
    """
    relative = (
        daily_relative_sunshine(site, daily)
        if uses_sunshine(daily)
        else Angstrom().relative_sunshine(daily["kt"])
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
