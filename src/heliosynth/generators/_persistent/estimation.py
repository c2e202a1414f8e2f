"""The generator from twelve means, or from a record of any length.

The prior is what the training stations lead one to expect of a site. Each statistic of a month is a
Gaussian-process regression (kriging) on a few features of that month, over all months of all
stations, with the features held within the trained range. A record's own statistics are shrunk
towards that prior.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from heliosynth import Site
from heliosynth._calendar import DAYS_IN_MONTH, MONTH_NAMES, MONTH_OF_DAY
from heliosynth._errors import warn
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.generators._monthly_means import dark_months
from heliosynth.generators._persistent import latent
from heliosynth.generators._persistent.memory import (
    BANDS,
    SPELL_DAYS,
    SWING_DAYS,
    match_correlations,
)
from heliosynth.generators._persistent.stations import (
    MonthlyStatistics,
    Station,
    monthly_statistics,
    shipped_stations,
    stations_away_from,
)
from heliosynth.solar import declination, monthly_h0_wh_m2
from heliosynth.statistics import MEAN_KT_RANGE

if TYPE_CHECKING:
    import pandas as pd

MODEL = latent.PersistentModel

_MONTHS_APART = np.arange(12)[:, None] - np.arange(12)
_SAME_SEASON = np.exp(2 * np.cos(_MONTHS_APART * np.pi / 6) - 2)
# With so many days of a calendar month, about four years, its measured mean stands as it is.
_SETTLED_DAYS = 100

# From -1 to 1: how far each month is into the northern spring.
_SPRING = np.bincount(MONTH_OF_DAY - 1, declination(np.arange(1, 366) + 91)) / DAYS_IN_MONTH / 0.41
# Nearer to the equator than this, the seasons of the two hemispheres fade into each other.
_SEASONS_FADE_DEG = 20.0
_LIKE_LATITUDE_DEG = 12.0
_MARGIN_LATITUDE_DEG = 5.0
_MARGIN_KT = 0.05
# The share of the training days whose slow swing is taken for weather, and not for drift.
_DRIFT_FREE_SHARE = 0.75


@dataclass(frozen=True)
class Scatter:
    """Standard deviations of a monthly statistic about its expected value, in any one unit.

    Attributes:
        station: The part that all months of a station share.
        season: The part that months of one season share.
        month: The part that is a month's own.
        sampling: The error of the statistic when it is taken from thirty days.
    """

    station: float
    season: float
    month: float
    sampling: float

    def covariance(self, days: IntArray) -> FloatArray:
        """Return the covariance of twelve departures, each measured on so many days."""
        return self._real + np.diag(self.sampling**2 * 30 / days)

    def shrink(self, departures: FloatArray, days: IntArray) -> FloatArray:
        """Return the best linear estimate of the real departures, also for months without days."""
        seen = days > 0
        measured = self.covariance(np.where(seen, days, 1))[np.ix_(seen, seen)]
        return self._real[:, seen] @ np.linalg.solve(measured, departures[seen])

    @property
    def _real(self) -> FloatArray:
        return self.station**2 + self.season**2 * _SAME_SEASON + self.month**2 * np.eye(12)


@dataclass(frozen=True)
class _Regression:
    """A Matérn 3/2 kernel of variance one with a length for each feature, and what it leaves."""

    lengths: tuple[float, ...]
    scatter: Scatter

    def predict(
        self, features: FloatArray, trained: FloatArray, values: FloatArray, days: IntArray
    ) -> FloatArray:
        covariance = self._kernel(trained, trained)
        for first in range(0, len(days), 12):
            months = slice(first, first + 12)
            covariance[months, months] += self.scatter.covariance(days[months])
        weights = np.linalg.solve(covariance, self._kernel(trained, features))
        return values.mean(axis=0) + weights.T @ (values - values.mean(axis=0))

    def _kernel(self, these: FloatArray, those: FloatArray) -> FloatArray:
        squares = (
            ((this[:, None] - that) / length) ** 2
            for this, that, length in zip(these.T, those.T, self.lengths, strict=True)
        )
        distance = np.sqrt(3 * sum(squares))
        return (1 + distance) * np.exp(-distance)


# In the order of ``_features``. These are maximum-likelihood values with more scatter and longer
# lengths, which predict stations that are left out better.
_SHAPE_PRIOR = _Regression((0.37, 0.52, 20.0, 0.38, 8.0, 1.0), Scatter(0.2, 0.2, 0.3, 0.37))
_MEMORY_PRIOR = _Regression((0.4, 0.3, 30.0, 0.4, 6.0, 0.06), Scatter(0.3, 0.3, 0.5, 1.8))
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
    stations = stations or (stations_away_from(site) if blind else shipped_stations())
    means = np.asarray(monthly_kt, dtype=float)
    _warn_if_untrained(site, means, ~dark_months(site), stations)
    model = _model(method, site, means, *_prior(site, means, stations))
    return model.model_copy(update={"h0_weighted": h0_weighted})


def from_record(
    method: str,
    site: Site,
    daily: "pd.DataFrame",
    *,
    typical_year: bool = False,
    blind: bool = False,
    stations: Sequence[Station] | None = None,
) -> latent.PersistentModel:
    """Return the generator for a daily table: the shorter it is, the nearer to the shipped model.

    A typical year's means stand, and it says nothing of the variation between years.
    """
    stations = stations or (stations_away_from(site) if blind else shipped_stations())
    own = monthly_statistics(daily["kt"])
    means = _posterior_means(site, own, stations, typical_year)
    sunlit = ~dark_months(site)
    missing = sunlit & (own.days == 0)
    if missing.any():
        warn(
            f"The record has too few usable days in {', '.join(np.array(MONTH_NAMES)[missing])}. "
            "Those months are guessed from the others and from stations at a like latitude, and "
            "may be far off. If you know twelve long-term means, generate from those instead."
        )
    _warn_if_untrained(site, means, sunlit & (own.days < _SETTLED_DAYS), stations)

    quantiles, correlations = _prior(site, means, stations)
    shape = latent.to_logit(latent.with_means(quantiles, means))
    shape += _posterior_shape(site, own, means, stations)
    departures = own.correlations - correlations
    if typical_year:
        departures[:, 2:4] = 0
    for band, scatter in enumerate(_CORRELATIONS):
        correlations[:, band] += scatter.shrink(departures[:, band], own.days)
    model = _model(method, site, means, latent.from_logit(shape), correlations)
    return model.model_copy(update={"record_years": round(int(own.days.sum()) / 365.25, 2)})


def _posterior_means(
    site: Site, own: MonthlyStatistics, stations: Sequence[Station], typical_year: bool
) -> FloatArray:
    usual = _prior_means(site, stations)
    smooth = usual + _MEANS.shrink(own.monthly_kt - usual, own.days)
    # Nothing of a single year's mean stands unsmoothed, and all of a settled one does.
    settled = np.clip((own.days - DAYS_IN_MONTH) / (_SETTLED_DAYS - DAYS_IN_MONTH), 0, 1)
    if typical_year:
        settled = own.days > 0
    means = settled * own.monthly_kt + (1 - settled) * smooth
    return means.clip(*MEAN_KT_RANGE)


def _posterior_shape(
    site: Site, own: MonthlyStatistics, means: FloatArray, stations: Sequence[Station]
) -> FloatArray:
    """Return how the quantiles depart, as logits, from those expected of the measured means."""
    measured = np.where(own.days > 0, own.monthly_kt, means)
    expected = latent.with_means(_prior(site, measured, stations)[0], measured)
    return _SHAPE.shrink(latent.to_logit(own.quantiles) - latent.to_logit(expected), own.days)


def _model(
    method: str, site: Site, means: FloatArray, quantiles: FloatArray, correlations: FloatArray
) -> latent.PersistentModel:
    quantiles = latent.with_means(quantiles, means)
    memory = match_correlations(quantiles, correlations).T.round(4).tolist()
    return latent.PersistentModel(
        method=method,
        site=site,
        monthly_kt=means.round(6).tolist(),
        quantiles=quantiles.round(4).tolist(),
        spell_days=SPELL_DAYS,
        swing_days=SWING_DAYS,
        **dict(zip(latent.MEMORY_FIELDS, memory, strict=True)),
    )


def _prior(
    site: Site, monthly_kt: FloatArray, stations: Sequence[Station]
) -> tuple[FloatArray, FloatArray]:
    """Return each month's expected quantiles and correlations, as in ``MonthlyStatistics``."""
    trained = np.concatenate([_features(s.site, s.climate.monthly_kt) for s in stations])
    features = _features(site, monthly_kt).clip(trained.min(axis=0), trained.max(axis=0))
    days = np.concatenate([s.climate.days for s in stations])
    shapes = np.concatenate([s.climate.quantiles for s in stations]) - trained[:, :1]
    quantiles = features[:, :1] + _SHAPE_PRIOR.predict(features, trained, shapes, days)
    return quantiles, _MEMORY_PRIOR.predict(features, trained, _without_drift(stations), days)


def _prior_means(site: Site, stations: Sequence[Station]) -> FloatArray:
    """Return the twelve means that are usual at the site's latitude."""
    latitudes = np.array([station.site.latitude for station in stations])
    means = np.array([station.climate.monthly_kt for station in stations])
    opposite = latitudes * site.latitude < 0
    means[opposite] = np.roll(means[opposite], 6, axis=1)
    apart = (np.abs(latitudes) - abs(site.latitude)) / _LIKE_LATITUDE_DEG
    return np.average(means, axis=0, weights=np.exp(-(apart**2)))


def _warn_if_untrained(
    site: Site, monthly_kt: FloatArray, chosen: BoolArray, stations: Sequence[Station]
) -> None:
    """Warn if no training station has a latitude, or a mean, like those of the chosen months."""
    latitudes = np.abs([station.site.latitude for station in stations])
    apart = np.abs(latitudes - abs(site.latitude))
    means = np.array([station.climate.monthly_kt for station in stations])
    means = means[apart <= apart.min() + _LIKE_LATITUDE_DEG]
    outside = chosen & (np.abs(monthly_kt - monthly_kt.clip(means.min(), means.max())) > _MARGIN_KT)
    reasons = []
    if abs(site.latitude) > latitudes.max() + _MARGIN_LATITUDE_DEG:
        reasons.append(f"its stations lie within {latitudes.max():.0f}° of the equator")
    if outside.any():
        reasons.append(
            f"their monthly mean Kt near this latitude is {means.min():.2f} to {means.max():.2f}, "
            f"unlike that of {', '.join(np.array(MONTH_NAMES)[outside])}"
        )
    if reasons and chosen.any():
        warn(
            "This site is outside the climates that the persistent model was trained on: "
            f"{'; '.join(reasons)}. The monthly means hold, but the spread of the days and the "
            "dull spells are extrapolated. A few years of measurements would settle them."
        )


def _features(site: Site, monthly_kt: FloatArray) -> FloatArray:
    """Return a row a month. The first column is the month's mean."""
    hemisphere = np.clip(site.latitude / _SEASONS_FADE_DEG, -1, 1)
    columns = (
        monthly_kt,
        # Follows the change from tropical showers, within a day, to fronts that last for days.
        abs(np.sin(np.radians(site.latitude))),
        # A low sun lowers the Kt of a clear day.
        monthly_h0_wh_m2(site.latitude) / 1000,
        # The clearest months tell of clean, dry or high air.
        np.sort(monthly_kt)[-3:].mean(),
        # Spring air is drier than autumn air under the same sun.
        hemisphere * _SPRING,
        # Strong seasons go with settled weather.
        monthly_kt.std(),
    )
    return np.column_stack(np.broadcast_arrays(*columns))


def _without_drift(stations: Sequence[Station]) -> FloatArray:
    """Return the stations' correlations, with a cap on the slowest band.

    A drifting sensor adds the same amount at every lag, and passes for a slow swing of the weather.
    """
    correlations = np.array([station.climate.correlations for station in stations])
    slowest = correlations[:, :, len(BANDS) - 1].mean(axis=1)
    days = np.array([station.climate.days.sum() for station in stations])
    cap = np.quantile(slowest, _DRIFT_FREE_SHARE, weights=days, method="inverted_cdf")
    correlations[:, :, : len(BANDS)] -= np.maximum(slowest - cap, 0)[:, None, None]
    return np.concatenate(correlations)
