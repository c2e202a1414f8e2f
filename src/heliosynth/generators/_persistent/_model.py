"""The fitted generator: all that a model file holds, and the series that follows from it."""

from collections.abc import Iterable, Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from heliosynth._calendar import Calendar
from heliosynth._types import FloatArray
from heliosynth.generators._model import DailyModel
from heliosynth.generators._persistent._marginal import SCORES
from heliosynth.generators._persistent._memory import SPELL_DAYS, SWING_DAYS
from heliosynth.generators._persistent._seasons import between_months, daily_quantiles
from heliosynth.solar._geometry import daily_h0_wh_m2

_Fraction = Annotated[float, Field(ge=0, lt=1)]
_Monthly = Annotated[tuple[_Fraction, ...], Field(min_length=12, max_length=12)]
_Quantiles = Annotated[tuple[_Fraction, ...], Field(min_length=len(SCORES), max_length=len(SCORES))]


class PersistentModel(DailyModel):
    """Daily Kt as the day's quantile at a latent score that remembers days, weeks and seasons."""

    quantiles: tuple[_Quantiles, ...] = Field(min_length=12, max_length=12)
    weather_phi: _Monthly
    spell_share: _Monthly
    swing_share: _Monthly

    def stream(
        self, pieces: Iterable[Calendar], rng: np.random.Generator
    ) -> Iterator[dict[str, FloatArray]]:
        from heliosynth.generators._persistent._kernel import simulate

        sunlit = daily_h0_wh_m2(self.site.latitude, np.arange(1, 366)) > 0
        quantiles = daily_quantiles(np.array(self.quantiles), np.array(self.monthly_kt), sunlit)
        monthly = np.array([self.weather_phi, self.spell_share, self.swing_share]).T
        weather, spell, swing = (between_months() @ monthly).T
        slow = np.exp(-1 / np.array([SPELL_DAYS, SWING_DAYS]))
        phi = np.column_stack([weather, np.tile(slow, (365, 1))])
        loading = np.sqrt(np.column_stack([1 - spell - swing, spell, swing]))
        state = rng.standard_normal(3)
        for piece in pieces:
            yield {"kt": simulate(piece.month_lengths, quantiles, phi, loading, state, rng)}
