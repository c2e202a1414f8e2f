"""The fitted generator: all that a model file holds, and the series that follows from it.

A month's distribution of daily Kt is held as its quantiles at evenly spaced normal scores. Between
two scores the quantile is linear, and beyond the outer ones it is constant.
"""

from collections.abc import Iterable, Iterator
from statistics import NormalDist
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from heliosynth import InputError
from heliosynth._calendar import MONTH_NAMES, Calendar
from heliosynth._setting_names import named
from heliosynth._types import FloatArray
from heliosynth.generators._model import DailyModel, Monthly
from heliosynth.generators._monthly_means import IN_MONTH, between_months, keeping_monthly_means
from heliosynth.solar import daily_h0_wh_m2

SCORE_LIMIT = 3.0
SCORE_STEP = 0.25
SCORES = np.arange(-SCORE_LIMIT, SCORE_LIMIT + SCORE_STEP / 2, SCORE_STEP)
PROBABILITIES = np.array([NormalDist().cdf(score) for score in SCORES])
# No generated day reaches this Kt.
KT_CEILING = 0.95
_KT_MARGIN = 0.003
# A tail goes on at the slope that it has over this many scores.
_TAIL_STEPS = 4

# A fine grid of scores turns any expectation into a weighted sum.
GRID = np.linspace(-6.0, 6.0, 480)
GRID_WEIGHTS = np.exp(-(GRID**2) / 2) / np.exp(-(GRID**2) / 2).sum()
TO_GRID = np.array([np.interp(GRID, SCORES, row) for row in np.eye(len(SCORES))])
# ``quantiles @ MEAN_WEIGHTS`` is the distribution's mean.
MEAN_WEIGHTS = TO_GRID @ GRID_WEIGHTS

_Fraction = Annotated[float, Field(ge=0, lt=1)]
_SignedMonthly = Monthly[Annotated[float, Field(ge=-1, le=1)]]
_Quantiles = Annotated[tuple[_Fraction, ...], Field(min_length=len(SCORES), max_length=len(SCORES))]
MEMORY_FIELDS = ("weather_lag_1", "weather_lag_2", "spell_share", "swing_share", "forgetting")

_MEAN_TOLERANCE = 1e-6
_MAX_STEPS = 60


class PersistentModel(DailyModel):
    """Daily Kt as the day's quantile at a latent score that remembers days, weeks and seasons.

    Attributes:
        h0_weighted: ``monthly_kt`` is the ratio of irradiation to H0, not the mean of daily Kt.
        quantiles: Each month's Kt at normal scores from -3 to 3, in steps of 0.25.
        weather_lag_1: Each month's lag-1 autocorrelation of the fastest latent series.
        weather_lag_2: Its partial autocorrelation at lag 2.
        spell_share: Each month's share of the latent variance in the middle series.
        swing_share: The same for the slowest series. The fastest has the rest.
        forgetting: Each month's share of the days below the median that draw a fresh score below
            it; if negative, the same for the days above.
        spell_days: Days in which the middle series' correlation falls to 1/e.
        swing_days: The same for the slowest series.
        nearest_station_km: The distance to the nearest training station; None if it is not known.
    """

    h0_weighted: bool = False
    quantiles: Monthly[_Quantiles]
    weather_lag_1: Monthly[_Fraction]
    weather_lag_2: _SignedMonthly
    spell_share: Monthly[_Fraction]
    swing_share: Monthly[_Fraction]
    forgetting: _SignedMonthly
    spell_days: float = Field(gt=0)
    swing_days: float = Field(gt=0)
    nearest_station_km: float | None = Field(default=None, ge=0)

    @model_validator(mode="after")
    def _check_months(self) -> Self:
        if np.diff(self.quantiles).min() < 0:
            raise ValueError("a month's quantiles fall, and they must rise")
        if np.add(self.spell_share, self.swing_share).max() >= 1:
            raise ValueError("a month's spell_share and swing_share add up to 1 or more")
        return self

    def daily_quantiles(self) -> FloatArray:
        """Return the quantiles of Kt on each of 365 days."""
        h0 = daily_h0_wh_m2(self.site.latitude, np.arange(1, 366))
        weights = h0 if self.h0_weighted else np.sign(h0)
        return _daily_quantiles(np.array(self.quantiles), np.array(self.monthly_kt), weights)

    def stream(
        self, pieces: Iterable[Calendar], rng: np.random.Generator
    ) -> Iterator[dict[str, FloatArray]]:
        from heliosynth.generators._persistent.kernel import simulate

        quantiles = self.daily_quantiles()
        monthly = np.array([getattr(self, name) for name in MEMORY_FIELDS])
        first, second, spell, swing, forgetting = monthly @ between_months().T
        slow = np.exp(-1 / np.array([self.spell_days, self.swing_days]))
        phi = np.column_stack([first, np.tile(slow, (365, 1)), second])
        loading = np.sqrt(np.column_stack([1 - spell - swing, spell, swing]))
        # A start from the stationary distribution makes the first day like any other.
        state = rng.standard_normal(4)
        for piece in pieces:
            lengths = piece.month_lengths
            yield {"kt": simulate(lengths, quantiles, phi, loading, forgetting, state, rng)}


def to_logit(kt: FloatArray) -> FloatArray:
    """Map Kt onto the real line, where it can be shifted and blended without leaving its range."""
    kt = np.clip(kt, _KT_MARGIN, KT_CEILING - _KT_MARGIN)
    return np.log(kt / (KT_CEILING - kt))


def from_logit(logit: FloatArray) -> FloatArray:
    return KT_CEILING / 2 * (1 + np.tanh(logit / 2))


def with_means(quantiles: FloatArray, means: FloatArray) -> FloatArray:
    """Shift each row of quantiles, on the logit scale, until it has the given mean."""
    logit = to_logit(np.sort(quantiles))
    for _ in range(12):
        reached = from_logit(logit) @ MEAN_WEIGHTS
        logit += (to_logit(means) - to_logit(reached))[:, None]
    return from_logit(logit)


def sample_quantiles(kt: FloatArray) -> FloatArray:
    """Return the quantiles of ten or more days, with tails that go on beyond their extremes."""
    logit = to_logit(np.quantile(kt, PROBABILITIES, method="hazen"))
    low = int(np.searchsorted(PROBABILITIES, 0.5 / len(kt)))
    high = len(SCORES) - 1 - low
    beyond = np.arange(1, low + 1) / _TAIL_STEPS
    logit[:low] = logit[low] - beyond[::-1] * (logit[low + _TAIL_STEPS] - logit[low])
    logit[high + 1 :] = logit[high] + beyond * (logit[high] - logit[high - _TAIL_STEPS])
    return from_logit(logit)


def _daily_quantiles(
    quantiles: FloatArray, monthly_kt: FloatArray, day_weights: FloatArray
) -> FloatArray:
    """Return each day's quantiles, shifted so that every month has exactly the given mean.

    ``day_weights`` say how much each of the 365 days counts in its month's mean. A month in which
    no day counts, as in polar night, is left free.
    """
    logit = np.sort(keeping_monthly_means(to_logit(quantiles)))
    weights = IN_MONTH * day_weights
    sunlit = weights.any(axis=1)
    average = weights[sunlit] / weights[sunlit].sum(axis=1, keepdims=True)
    join = between_months(sunlit)
    for _ in range(_MAX_STEPS):
        kt = from_logit(logit)
        error = monthly_kt[sunlit] - average @ kt @ MEAN_WEIGHTS
        if np.abs(error).max() < _MEAN_TOLERANCE:
            return kt
        slope = kt * (1 - kt / KT_CEILING) @ MEAN_WEIGHTS
        step = np.linalg.lstsq(average * slope @ join, error)[0]
        logit += (join @ step / max(1.0, np.abs(step).max()))[:, None]
    month = np.flatnonzero(sunlit)[np.abs(error).argmax()]
    raise InputError(
        f"No smooth year has a mean Kt of {monthly_kt[month]:.2f} in {MONTH_NAMES[month]} beside "
        "the means of the months around it. Check the twelve values, or use "
        f"{named('method', 'graham')}, which treats each month by itself.",
        settings=["method"],
    )
