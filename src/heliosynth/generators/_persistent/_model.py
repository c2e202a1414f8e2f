"""The fitted generator: all that a model file holds, and the series that follows from it."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from heliosynth._calendar import Calendar
from heliosynth._types import FloatArray
from heliosynth.generators._model import DailyModel
from heliosynth.generators._persistent._marginal import SCORES
from heliosynth.generators._persistent._seasons import between_months, daily_quantiles
from heliosynth.solar import daily_h0_wh_m2

_Fraction = Annotated[float, Field(ge=0, lt=1)]
_Monthly = Annotated[tuple[_Fraction, ...], Field(min_length=12, max_length=12)]
_SignedMonthly = Annotated[
    tuple[Annotated[float, Field(ge=-1, le=1)], ...], Field(min_length=12, max_length=12)
]
_Quantiles = Annotated[tuple[_Fraction, ...], Field(min_length=len(SCORES), max_length=len(SCORES))]
MEMORY_FIELDS = ("weather_lag_1", "weather_lag_2", "spell_share", "swing_share", "forgetting")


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
    """

    h0_weighted: bool = False
    quantiles: tuple[_Quantiles, ...] = Field(min_length=12, max_length=12)
    weather_lag_1: _Monthly
    weather_lag_2: _SignedMonthly
    spell_share: _Monthly
    swing_share: _Monthly
    forgetting: _SignedMonthly
    spell_days: float = Field(gt=0)
    swing_days: float = Field(gt=0)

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
        return daily_quantiles(np.array(self.quantiles), np.array(self.monthly_kt), weights)

    def stream(
        self, pieces: Iterable[Calendar], rng: np.random.Generator
    ) -> Iterator[dict[str, FloatArray]]:
        from heliosynth.generators._persistent._kernel import simulate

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
