"""The generator from twelve means, or from a record of any length.

A record's own statistics are shrunk towards the prior, which twelve means take as it is.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from heliosynth import Site
from heliosynth._calendar import DAYS_IN_MONTH, MONTH_NAMES
from heliosynth._errors import warn
from heliosynth._types import FloatArray
from heliosynth.generators._info import GeneratorInfo
from heliosynth.generators._monthly_means import dark_months
from heliosynth.generators._persistent import latent
from heliosynth.generators._persistent.memory import SPELL_DAYS, SWING_DAYS, match_correlations
from heliosynth.generators._persistent.prior import Prior
from heliosynth.generators._persistent.scatter import Scatter
from heliosynth.generators._persistent.stations import (
    MonthlyStatistics,
    Station,
    monthly_statistics,
    shipped_stations,
    stations_away_from,
)
from heliosynth.statistics import MEAN_KT_RANGE

if TYPE_CHECKING:
    import pandas as pd

# With so many days of a calendar month, about four years, its measured mean stands as it is.
_SETTLED_DAYS = 100
# Twelve means leave the persistence of dull days uncertain by twice this. Erring by so much towards
# longer spells adds 1 to 2 % to an array, and costs nothing in the mean absolute error.
_DULL_DAYS_MARGIN = np.array([0, 0, 0, 0, 0.025])
# How much each band of correlations adds to the variance of the mean of thirty days.
_LAGS_IN_A_MONTH = 2 * np.array([29, 55, 351]) / 30

# A year whose monthly means have no larger an SD than this is smoothed as far as the prior asks.
_MILD_SEASON_KT = 0.07
# How a station departs from the prior: in its means, for each unit of the SD of its own season; in
# shape; and in each correlation.
_SEASON = Scatter(station=0.0, season=0.75, month=0.2)
_SHAPE = Scatter(station=0.1, season=0.12, month=0.08, sampling=0.25)
_CORRELATIONS = (
    Scatter(station=0.06, season=0.05, month=0.02, sampling=0.18),
    Scatter(station=0.05, season=0.04, month=0.015, sampling=0.16),
    Scatter(station=0.02, season=0.015, month=0.005, sampling=0.08),
    Scatter(station=0.01, season=0.003, month=0.0, sampling=0.04),
    Scatter(station=0.03, season=0.03, month=0.01, sampling=0.12),
)
# From 26 places with both: a satellite's usual excess in each correlation, and the shares of its
# departures from the prior that the ground does not have. Adaptation corrects the shape alone.
_SATELLITE_MEMORY = np.array([0.04, 0.02, 0, 0, -0.03])
_SATELLITE_MEMORY_DOUBT = 0.5
_SATELLITE_SHAPE_DOUBT = 0.7
_YEARS_TO_HALVE_DOUBT = 1.3


def from_means(
    method: str,
    site: Site,
    monthly_kt: ArrayLike,
    *,
    h0_weighted: bool = False,
    blind: bool = False,
    stations: Sequence[Station] | None = None,
) -> latent.PersistentModel:
    """Return the generator for twelve means. ``stations`` replace the shipped ones."""
    prior = Prior(site, stations) if stations else _shipped_prior(site, blind)
    means = np.asarray(monthly_kt, dtype=float)
    prior.warn_if_untrained(means, ~dark_months(site))
    quantiles, correlations = prior.given_means(means)
    model = _model(method, prior, means, quantiles, correlations + _DULL_DAYS_MARGIN)
    return model.model_copy(update={"h0_weighted": h0_weighted})


def from_record(
    method: str,
    site: Site,
    daily: "pd.DataFrame",
    *,
    typical_year: bool = False,
    satellite: bool = False,
    ground_years: float | None = None,
    blind: bool = False,
    stations: Sequence[Station] | None = None,
) -> latent.PersistentModel:
    """Return the generator for a daily table: the shorter it is, the nearer to the shipped model.

    A typical year's means stand, and it says nothing of the variation between years. Filled days
    enter the statistics, but add nothing to their weight. A satellite's days, however many, tell
    only part of how the ground's are spread and how they persist.
    """
    from heliosynth.quality import measured_days

    prior = Prior(site, stations) if stations else _shipped_prior(site, blind)
    own = monthly_statistics(daily["kt"])
    if "filled" in daily:
        own = replace(own, days=monthly_statistics(measured_days(daily)["kt"]).days)
    means = _posterior_means(prior, own, typical_year)
    sunlit = ~dark_months(site)
    missing = sunlit & (own.days == 0)
    if missing.any():
        warn(
            f"The record has too few usable days in {', '.join(np.array(MONTH_NAMES)[missing])}. "
            "Those months are guessed from the others and from the training stations, and may be "
            "far off. If you know twelve long-term means, generate from those instead."
        )
    prior.warn_if_untrained(means, sunlit & (own.days < _SETTLED_DAYS))

    years = round(int(own.days.sum()) / 365.25, 2)
    quantiles, correlations = prior.given_means(means)
    shape, departures = _posterior_shape(prior, own, means), own.correlations - correlations
    if satellite:
        measured = ground_years or 0.0
        estimated_share = max(1 - measured / years, 0)
        shape *= 1 - _SATELLITE_SHAPE_DOUBT / (1 + measured / _YEARS_TO_HALVE_DOUBT)
        departures -= estimated_share * _SATELLITE_MEMORY
        departures *= 1 - estimated_share * _SATELLITE_MEMORY_DOUBT
    if typical_year:
        departures[:, 2:4] = 0
    for band, scatter in enumerate(_CORRELATIONS):
        correlations[:, band] += scatter.shrink(departures[:, band], own.days)
    shape += latent.to_logit(latent.with_means(quantiles, means))
    model = _model(method, prior, means, latent.from_logit(shape), correlations)
    return model.model_copy(update={"record_years": years})


GENERATOR = GeneratorInfo("persistent", latent.PersistentModel, from_means, from_record)


# A station's scores fit it several times.
@lru_cache(maxsize=2)
def _shipped_prior(site: Site, blind: bool) -> Prior:
    return Prior(site, stations_away_from(site) if blind else shipped_stations())


def _posterior_means(prior: Prior, own: MonthlyStatistics, typical_year: bool) -> FloatArray:
    """Return the twelve means. The stronger the record's own season, the less it is smoothed.

    A monsoon or a winter's fog then stands, where the same dip in an even year is taken for chance.
    """
    seen = own.days > 0
    expected, covariance = prior.means()
    rough = np.interp(np.arange(12), np.flatnonzero(seen), own.monthly_kt[seen], period=12)
    rough = (2 * rough + np.roll(rough, 1) + np.roll(rough, -1)) / 4
    spread = _spread_between_years(prior, rough.clip(*MEAN_KT_RANGE))
    noise = spread[seen] ** 2 * 30 / own.days[seen]
    season_variance = max(own.monthly_kt[seen].var() - noise.mean() - _MILD_SEASON_KT**2, 0)
    # Months that vary more from year to year also differ more from place to place.
    covariance += season_variance * _SEASON.real * np.outer(spread, spread) / np.mean(spread**2)
    measured = covariance[np.ix_(seen, seen)] + np.diag(noise)
    departures = (own.monthly_kt - expected)[seen]
    smooth = expected + covariance[:, seen] @ np.linalg.solve(measured, departures)
    # Nothing of a single year's mean stands unsmoothed, and all of a settled one does.
    settled = np.clip((own.days - DAYS_IN_MONTH) / (_SETTLED_DAYS - DAYS_IN_MONTH), 0, 1) ** 2
    if typical_year:
        settled = seen
    means = settled * own.monthly_kt + (1 - settled) * smooth
    return means.clip(*MEAN_KT_RANGE)


def _spread_between_years(prior: Prior, means: FloatArray) -> FloatArray:
    """Return the expected SD of the mean Kt of thirty days of each month."""
    quantiles, correlations = prior.given_means(means)
    kt = latent.with_means(quantiles, means) @ latent.TO_GRID
    variance = (kt - means[:, None]) ** 2 @ latent.GRID_WEIGHTS
    return np.sqrt(variance * (1 + correlations[:, :3].clip(0) @ _LAGS_IN_A_MONTH) / 30)


def _posterior_shape(prior: Prior, own: MonthlyStatistics, means: FloatArray) -> FloatArray:
    """Return how the quantiles depart, as logits, from those expected of the measured means."""
    measured = np.where(own.days > 0, own.monthly_kt, means)
    expected = latent.with_means(prior.given_means(measured)[0], measured)
    return _SHAPE.shrink(latent.to_logit(own.quantiles) - latent.to_logit(expected), own.days)


def _model(
    method: str, prior: Prior, means: FloatArray, quantiles: FloatArray, correlations: FloatArray
) -> latent.PersistentModel:
    quantiles = latent.with_means(quantiles, means)
    memory = match_correlations(quantiles, correlations).T.round(4).tolist()
    return latent.PersistentModel(
        method=method,
        site=prior.site,
        nearest_station_km=prior.nearest_station_km,
        monthly_kt=means.round(6).tolist(),
        quantiles=quantiles.round(4).tolist(),
        spell_days=SPELL_DAYS,
        swing_days=SWING_DAYS,
        **dict(zip(latent.MEMORY_FIELDS, memory, strict=True)),
    )
