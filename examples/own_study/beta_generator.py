"""An example plug-in: a generator that draws each day's Kt from a beta distribution.

Its days are independent, so it has too few dull spells. The scoreboard shows what that costs.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from heliosynth import Site
from heliosynth.generators import Calendar, DailyModel, register_generator

CLEAREST_KT = 0.85


class BetaModel(DailyModel):
    """The fields of a model are what its file holds."""

    concentration: float

    def stream(
        self, pieces: Iterable[Calendar], rng: np.random.Generator
    ) -> Iterator[dict[str, np.ndarray]]:
        for calendar in pieces:
            share = np.array(self.monthly_kt)[calendar.month - 1] / CLEAREST_KT
            days = rng.beta(self.concentration * share, self.concentration * (1 - share))
            yield {"kt": CLEAREST_KT * days}


def from_means(
    method: str, site: Site, monthly_kt: np.ndarray, *, concentration: float = 5.0
) -> BetaModel:
    """Make the model. A larger concentration gives days that differ less."""
    return BetaModel(
        method=method, site=site, monthly_kt=tuple(monthly_kt), concentration=concentration
    )


register_generator("beta", BetaModel, from_means=from_means)
