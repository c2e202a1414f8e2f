"""Generators whose days are known exactly, so that sizes can be worked out by hand."""

import numpy as np

from heliosynth import Site
from heliosynth.generators._model import DailyModel


class CoinModel(DailyModel):
    """Each day is dark with a fixed chance, and otherwise has its month's Kt."""

    dark_share: float = 0.0

    def stream(self, pieces, rng):
        for piece in pieces:
            bright = rng.random(piece.days) >= self.dark_share
            yield {"kt": np.array(self.monthly_kt)[piece.month - 1] * bright}


class YearModel(DailyModel):
    """All days of a year share one Kt, uniform from 0.4 to 0.6."""

    def stream(self, pieces, rng):
        for piece in pieces:
            yield {"kt": np.repeat(rng.uniform(0.4, 0.6, piece.years), 365)}


def known_model(kind=CoinModel, latitude=0.0, **fields):
    return kind(method="known", site=Site(latitude), monthly_kt=(0.5,) * 12, **fields)
