"""The generator from twelve means, or from a record of any length."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from heliosynth._calendar import DAYS_IN_MONTH, MONTH_NAMES
from heliosynth._errors import warn
from heliosynth._site import Site
from heliosynth._types import BoolArray, FloatArray
from heliosynth.generators._monthly_means import HIGHEST_MEAN_KT, LOWEST_MEAN_KT, dark_months
from heliosynth.generators._persistent._climate import Climate, measure_climate
from heliosynth.generators._persistent._marginal import from_logit, to_logit, with_means
from heliosynth.generators._persistent._memory import SPELL_DAYS, SWING_DAYS, match_correlations
from heliosynth.generators._persistent._model import MEMORY_FIELDS, PersistentModel
from heliosynth.generators._persistent._prior import (
    expected_climate,
    expected_means,
    warn_if_untrained,
)
from heliosynth.generators._persistent._scatter import Scatter
from heliosynth.generators._persistent._stations import Station, shipped_stations

if TYPE_CHECKING:
    import pandas as pd

# How a station departs from the shipped model: in mean Kt, in shape, and in each correlation.
_MEANS = Scatter(station=0.07, season=0.05, month=0.012, sampling=0.045)
_SHAPE = Scatter(station=0.1, season=0.12, month=0.08, sampling=0.25)
_CORRELATIONS = (
    Scatter(station=0.06, season=0.05, month=0.02, sampling=0.18),
    Scatter(station=0.05, season=0.04, month=0.015, sampling=0.16),
    Scatter(station=0.02, season=0.015, month=0.005, sampling=0.08),
    Scatter(station=0.01, season=0.003, month=0.0, sampling=0.04),
    Scatter(station=0.03, season=0.03, month=0.01, sampling=0.12),
)
# With so many days of a calendar month, about four years, its measured mean stands as it is.
_SETTLED_DAYS = 100


def from_means(
    method: str,
    site: Site,
    monthly_kt: ArrayLike,
    *,
    h0_weighted: bool = False,
    stations: Sequence[Station] | None = None,
) -> PersistentModel:
    """Return the generator for twelve monthly means.

    Args:
        method: The name that the model keeps.
        site: Only its latitude is used.
        monthly_kt: Means of daily Kt, January to December.
        h0_weighted: The means are ratios of a month's irradiation to its H0, so that the monthly
            irradiation is what the series must return.
        stations: The stations to learn from, in place of the shipped ones.
    """
    stations = stations or shipped_stations()
    means = np.asarray(monthly_kt, dtype=float)
    warn_if_untrained(site, means, ~dark_months(site), stations)
    model = _model(method, site, means, *expected_climate(site, means, stations))
    return model.model_copy(update={"h0_weighted": h0_weighted})


def from_record(
    method: str,
    site: Site,
    daily: "pd.DataFrame",
    *,
    typical_year: bool = False,
    stations: Sequence[Station] | None = None,
) -> PersistentModel:
    """Return the generator for a daily table: the shorter it is, the nearer to the shipped model.

    Args:
        method: The name that the model keeps.
        site: Only its latitude is used.
        daily: Indexed by date, with NaN in ``kt`` on unusable days.
        typical_year: The record's months were picked to be typical. Its means then stand, and it
            says nothing of the variation between years.
        stations: The stations to learn from, in place of the shipped ones.
    """
    stations = stations or shipped_stations()
    own = measure_climate(daily["kt"])
    means = _believed_means(site, own, stations, typical_year)
    sunlit = ~dark_months(site)
    _warn_if_short(own, sunlit)
    warn_if_untrained(site, means, sunlit & (own.days < _SETTLED_DAYS), stations)

    quantiles, correlations = expected_climate(site, means, stations)
    shape = to_logit(with_means(quantiles, means)) + _believed_shape(site, own, means, stations)
    departures = own.correlations - correlations
    if typical_year:
        departures[:, 2:4] = 0
    for band, scatter in enumerate(_CORRELATIONS):
        correlations[:, band] += scatter.believed(departures[:, band], own.days)
    model = _model(method, site, means, from_logit(shape), correlations)
    return model.model_copy(update={"record_years": round(int(own.days.sum()) / 365.25, 2)})


def _believed_means(
    site: Site, own: Climate, stations: Sequence[Station], typical_year: bool
) -> FloatArray:
    usual = expected_means(site, stations)
    smooth = usual + _MEANS.believed(own.monthly_kt - usual, own.days)
    # Nothing of a single year's mean stands unsmoothed, and all of a settled one does.
    settled = np.clip((own.days - DAYS_IN_MONTH) / (_SETTLED_DAYS - DAYS_IN_MONTH), 0, 1)
    if typical_year:
        settled = own.days > 0
    means = settled * own.monthly_kt + (1 - settled) * smooth
    return means.clip(LOWEST_MEAN_KT, HIGHEST_MEAN_KT)


def _believed_shape(
    site: Site, own: Climate, means: FloatArray, stations: Sequence[Station]
) -> FloatArray:
    """Return how the quantiles depart, as logits, from those expected of the measured means."""
    measured = np.where(own.days > 0, own.monthly_kt, means)
    expected = with_means(expected_climate(site, measured, stations)[0], measured)
    return _SHAPE.believed(to_logit(own.quantiles) - to_logit(expected), own.days)


def _warn_if_short(own: Climate, sunlit: BoolArray) -> None:
    missing = sunlit & (own.days == 0)
    if missing.any():
        warn(
            f"The record has too few usable days in {', '.join(np.array(MONTH_NAMES)[missing])}. "
            "Those months are guessed from the others and from stations at a like latitude, and "
            "may be far off. If you know twelve long-term means, generate from those instead."
        )


def _model(
    method: str, site: Site, means: FloatArray, quantiles: FloatArray, correlations: FloatArray
) -> PersistentModel:
    quantiles = with_means(quantiles, means)
    memory = match_correlations(quantiles, correlations).T.round(4).tolist()
    return PersistentModel(
        method=method,
        site=site,
        monthly_kt=means.round(6).tolist(),
        quantiles=quantiles.round(4).tolist(),
        spell_days=SPELL_DAYS,
        swing_days=SWING_DAYS,
        **dict(zip(MEMORY_FIELDS, memory, strict=True)),
    )
