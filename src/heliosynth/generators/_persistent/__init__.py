"""The default daily generator: right in each month's distribution, in spells and between years."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from heliosynth._site import Site
from heliosynth._types import FloatArray
from heliosynth.generators._persistent._climate import measure_climate
from heliosynth.generators._persistent._marginal import with_means
from heliosynth.generators._persistent._memory import match_correlations
from heliosynth.generators._persistent._model import PersistentModel
from heliosynth.generators._persistent._prior import expected_climate

if TYPE_CHECKING:
    import pandas as pd

MODEL = PersistentModel


def from_means(method: str, site: Site, monthly_kt: ArrayLike) -> PersistentModel:
    """Return the generator for twelve monthly means of Kt."""
    means = np.asarray(monthly_kt, dtype=float)
    return _model(method, site, means, *expected_climate(site, means), None)


def from_record(method: str, site: Site, daily: "pd.DataFrame") -> PersistentModel:
    """Return the generator for a daily table, drawn towards the shipped model if it is short."""
    own = measure_climate(daily["kt"])
    seen = np.flatnonzero(own.days)
    means = np.interp(np.arange(12), seen, own.monthly_kt[seen], period=12)
    quantiles, correlations = expected_climate(site, means)
    trust = (own.days / (own.days + 60))[:, None]
    quantiles += trust * (own.quantiles - quantiles)
    correlations += trust * (own.correlations - correlations)
    return _model(method, site, means, quantiles, correlations, own.days.sum() / 365.25)


def _model(
    method: str,
    site: Site,
    means: FloatArray,
    quantiles: FloatArray,
    correlations: FloatArray,
    record_years: float | None,
) -> PersistentModel:
    quantiles = with_means(quantiles, means)
    phi, spell, swing = match_correlations(quantiles, correlations).T.round(4).tolist()
    return PersistentModel(
        method=method,
        site=site,
        monthly_kt=means.tolist(),
        record_years=record_years,
        quantiles=quantiles.round(4).tolist(),
        weather_phi=phi,
        spell_share=spell,
        swing_share=swing,
    )
