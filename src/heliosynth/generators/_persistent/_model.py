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
from heliosynth.solar._geometry import daily_h0_wh_m2

_Fraction = Annotated[float, Field(ge=0, lt=1)]
_Monthly = Annotated[tuple[_Fraction, ...], Field(min_length=12, max_length=12)]
_SignedMonthly = Annotated[
    tuple[Annotated[float, Field(ge=-1, le=1)], ...], Field(min_length=12, max_length=12)
]
_Quantiles = Annotated[tuple[_Fraction, ...], Field(min_length=len(SCORES), max_length=len(SCORES))]


class PersistentModel(DailyModel):
    """Daily Kt as the day's quantile at a latent score that remembers days, weeks and seasons.

    Attributes:
        h0_weighted: ``monthly_kt`` is the ratio of irradiation to H0, not the mean of daily Kt.
        quantiles: Each month's Kt at normal scores from -3 to 3, in steps of 0.25.
        weather_phi: Each month's lag-1 coefficient of the fastest AR(1) series.
        spell_share: Each month's share of the latent variance in the middle series.
        swing_share: The same for the slowest series. The fastest has the rest.
        forgetting: Each month's share of the days below the median that draw a fresh score below
            it; if negative, the same for the days above.
        spell_days: Days in which the middle series' correlation falls to 1/e.
        swing_days: The same for the slowest series.
    """

    h0_weighted: bool = False
    quantiles: tuple[_Quantiles, ...] = Field(min_length=12, max_length=12)
    weather_phi: _Monthly
    spell_share: _Monthly
    swing_share: _Monthly
    forgetting: _SignedMonthly
    spell_days: float = Field(gt=0)
    swing_days: float = Field(gt=0)

    @model_validator(mode="after")
    def _check_shares(self) -> Self:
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
        monthly = np.array([self.weather_phi, self.spell_share, self.swing_share, self.forgetting])
        weather, spell, swing, forgetting = monthly @ between_months().T
        slow = np.exp(-1 / np.array([self.spell_days, self.swing_days]))
        phi = np.column_stack([weather, np.tile(slow, (365, 1))])
        loading = np.sqrt(np.column_stack([1 - spell - swing, spell, swing]))
        # A start from the stationary distribution makes the first day like any other.
        state = rng.standard_normal(3)
        for piece in pieces:
            lengths = piece.month_lengths
            yield {"kt": simulate(lengths, quantiles, phi, loading, forgetting, state, rng)}
