"""Whether the best generator's lead over the runner-up is more than chance.

Both are held against the same records, so the tests are paired: what a record's luck does to both
alike is no part of the margin. Leads are in the unit of ``times_noise``.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from heliosynth._types import FloatArray
from heliosynth.evaluation._scoreboard.measures import ERRORS, Comparison

# Two-sided at 95 %, because the winner is picked after the fact.
_QUANTILE = 0.975


class Lead(NamedTuple):
    """How far the winner is ahead, and how far chance could put it; NaN if that is unknown."""

    runner_up: str
    size: float
    margin: float

    def in_words(self) -> str:
        if np.isnan(self.margin):
            verdict = "cannot be told from chance without a second station"
        else:
            verdict = "is more than chance" if self.size > self.margin else "is within chance"
        return f"Its lead over the runner-up, {self.runner_up}, {verdict}."


@dataclass(frozen=True)
class Bootstrap:
    """A record's years, drawn with replacement and compared with the record itself."""

    draws: Sequence[Comparison]
    record_years: int
    synthetic_years: int
    # How many times the whole record's noise the protocol has.
    factor: float = 1

    def margin(self, winner: Comparison, runner_up: Comparison, noise: pd.Series) -> float:
        """Return the lead that chance could give: the SD of the lead over the draws, times t.

        Each draw moves the record under both methods. The two synthetic series are samples too,
        so each is moved on its own by another draw, scaled to its length.
        """
        shifts = np.array([_signed_errors(draw) for draw in self.draws])
        own = np.sqrt(self.record_years / self.synthetic_years) * shifts
        sizes = [
            _sizes(_signed_errors(method) - self.factor * shifts + np.roll(own, turn, axis=0))
            for turn, method in enumerate((winner, runner_up), start=1)
        ]
        freedom = self.record_years - 1
        # A bootstrap of n years gives only (n - 1) / n of the variance.
        sd = _in_noise(sizes[1] - sizes[0], noise).std() * np.sqrt(self.record_years / freedom)
        return _t(freedom) * sd


def lead_at_station(
    ranking: pd.Series,
    comparisons: Mapping[str, Comparison],
    noise: pd.Series,
    bootstrap: Bootstrap,
) -> Lead:
    """Test the first two of a ranking, which holds ``times_noise`` by method, on one record."""
    winner, runner_up = ranking.index[:2]
    margin = bootstrap.margin(comparisons[winner], comparisons[runner_up], noise)
    return Lead(runner_up, ranking[runner_up] - ranking[winner], margin)


def lead_over_stations(ranking: pd.Series, errors: pd.DataFrame, noise: pd.Series) -> Lead:
    """Test the first two of a ranking by a paired t test, on the stations that score both."""
    winner, runner_up = ranking.index[:2]
    sizes = errors.set_index(["method", "station"])[list(ERRORS)].abs()
    leads = _in_noise(sizes.loc[runner_up] - sizes.loc[winner], noise).dropna()
    return Lead(runner_up, leads.mean(), _t(len(leads) - 1) * leads.sem())


def _signed_errors(comparison: Comparison) -> FloatArray:
    """Return the errors, with the KS distance, which has no sign, spelt out as the CDF's errors."""
    return np.r_[[comparison.errors[name] for name in ERRORS[1:]], comparison.cdf_errors]


def _sizes(signed_errors: FloatArray) -> pd.DataFrame:
    others, cdf = np.split(np.abs(signed_errors), [len(ERRORS) - 1], axis=1)
    return pd.DataFrame(np.c_[cdf.max(axis=1), others], columns=list(ERRORS))


def _in_noise(differences: pd.DataFrame, noise: pd.Series) -> pd.Series:
    unit = noise[list(ERRORS)].astype(float)
    return (differences / unit.where(unit > 0)).mean(axis=1)


def _t(freedom: int) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(freedom, _QUANTILE))
