"""Piece a typical year together from a generator's months."""

import numpy as np

from heliosynth._calendar import MONTH_OF_DAY, Calendar
from heliosynth._types import FloatArray
from heliosynth.generators._model import DailyModel
from heliosynth.generators._series import daily_pieces

CANDIDATE_YEARS = 400
_SHORTLIST = 8


def daily_ghi_of_year(model: DailyModel, rng: np.random.Generator, *, typical: bool) -> FloatArray:
    """Return 365 days of irradiation [Wh/m²]: a typical year, or the series' first."""
    pieces = daily_pieces(model, Calendar(CANDIDATE_YEARS if typical else 1), rng)
    years = np.concatenate([piece["ghi_wh_m2"] for piece in pieces]).reshape(-1, 365)
    return np.concatenate(
        [typical_month(years[:, month == MONTH_OF_DAY]) for month in range(1, 13)]
    )


def typical_month(candidates: FloatArray) -> FloatArray:
    """Of the rows whose total is nearest the mean, return the one with the most usual spread."""
    totals = candidates.sum(axis=1)
    shortlist = candidates[np.argsort(np.abs(totals - totals.mean()), kind="stable")[:_SHORTLIST]]
    usual = np.sort(candidates, axis=None).reshape(-1, len(candidates)).mean(axis=1)
    return shortlist[np.abs(np.sort(shortlist) - usual).sum(axis=1).argmin()]
