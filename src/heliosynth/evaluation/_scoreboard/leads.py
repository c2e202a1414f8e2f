"""Whether the best generator's lead over the runner-up is more than chance.

Both are held against the same records, so the tests are paired: what a record's luck does to both
alike is no part of the margin. Leads are in the unit of ``times_noise``.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from heliosynth._types import FloatArray
from heliosynth.evaluation._scoreboard.measures import ERRORS, Comparison, ReferenceRecord

# Two-sided at 95 %, because the winner is picked after the fact.
_QUANTILE = 0.975
# Together these cost as much as one score of 400 years.
_SUBSAMPLES, _SUBSAMPLE_YEARS = 20, 20


class Lead(NamedTuple):
    """How far the winner is ahead, and how far chance could put it; NaN if that is unknown."""

    runner_up: str
    size: float
    margin: float

    def in_words(self) -> str:
        from heliosynth.evaluation._scoreboard.wording import lead_in_words

        return lead_in_words(self.facts)

    @property
    def facts(self) -> dict[str, Any]:
        """The fields in a form that JSON can hold, with None in place of NaN."""
        numbers = {"size": self.size, "margin": self.margin}
        known = {name: None if np.isnan(value) else float(value) for name, value in numbers.items()}
        return {"runner_up": self.runner_up, **known}


@dataclass(frozen=True)
class Bootstrap:
    """A record's years, drawn with replacement and compared with the record itself."""

    draws: Sequence[Comparison]
    record_years: int
    # How many times the whole record's noise the protocol has.
    factor: float = 1

    def margin(self, winner: FloatArray, runner_up: FloatArray, noise: pd.Series) -> float:
        """Return the lead that chance could give: the SD of the lead over the draws, times t.

        Each draw moves the record under both methods, which are given by their ``likely_errors``.
        """
        shifts = self.factor * np.array([_signed_errors(draw) for draw in self.draws])
        sizes = [_sizes(np.resize(own, shifts.shape) - shifts) for own in (winner, runner_up)]
        freedom = self.record_years - 1
        # A bootstrap of n years gives only (n - 1) / n of the variance.
        sd = _in_noise(sizes[1] - sizes[0], noise).std() * np.sqrt(self.record_years / freedom)
        return _t(freedom) * sd


def likely_errors(
    record: ReferenceRecord, kt: FloatArray, whole: Comparison, rng: np.random.Generator
) -> FloatArray:
    """Return rows of the signed errors that a synthetic series might have had with other seeds."""
    years = kt.reshape(-1, 365)
    draws = (rng.choice(years, _SUBSAMPLE_YEARS) for _ in range(_SUBSAMPLES))
    errors = pd.DataFrame([_signed_errors(record.compare_synthetic(draw)) for draw in draws])
    deviations = (errors - errors.mean()).fillna(0).to_numpy()
    return _signed_errors(whole) + np.sqrt(_SUBSAMPLE_YEARS / len(years)) * deviations


def lead_at_station(
    ranking: pd.Series,
    errors: Sequence[FloatArray],
    noise: pd.Series,
    bootstrap: Bootstrap,
) -> Lead:
    """Test the first two of a ranking, which holds ``times_noise`` by method, by their errors."""
    winner, runner_up = ranking.index[:2]
    margin = bootstrap.margin(errors[0], errors[1], noise)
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
