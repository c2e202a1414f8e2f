"""What the training stations lead one to expect of a site.

Each statistic of a month is a Gaussian-process regression on a few features of that month, over
all months of all stations. What that leaves at the stations near the site is then added by kriging.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heliosynth import Site
from heliosynth._calendar import DAYS_IN_MONTH, MONTH_NAMES, MONTH_OF_DAY
from heliosynth._errors import warn
from heliosynth._site import EARTH_RADIUS_KM
from heliosynth._types import BoolArray, FloatArray
from heliosynth.generators._persistent.latent import from_logit, to_logit
from heliosynth.generators._persistent.memory import BANDS
from heliosynth.generators._persistent.scatter import Scatter
from heliosynth.generators._persistent.stations import Station
from heliosynth.solar import declination, monthly_h0_wh_m2

# From -1 to 1: how far each month is into the northern spring.
_SPRING = np.bincount(MONTH_OF_DAY - 1, declination(np.arange(1, 366) + 91)) / DAYS_IN_MONTH / 0.41
# Nearer to the equator than this, the seasons of the two hemispheres fade into each other.
_SEASONS_FADE_DEG = 20.0
_LIKE_LATITUDE_DEG = 12.0
_MARGIN_LATITUDE_DEG = 5.0
_MARGIN_KT = 0.05
# The share of the training days whose slow swing is taken for weather, and not for drift.
_DRIFT_FREE_SHARE = 0.75

# Of the Matérn 3/2 kernel, in the order of ``_features``.
_LENGTHS = np.array([0.4, 0.45, 25.0, 0.4, 8.0, 0.3, 6000.0])
# The regression is spanned by so many months. More score no better, and slow every command.
_BASIS_MONTHS = 120
# Stations within about this distance share the weight of one, so no dense network rules.
_CROWD_KM = 700.0
_NEAR_STATIONS = 25
_NOWHERE_KM = 1e6


@dataclass(frozen=True)
class _Residuals:
    """How what a regression leaves is shared by stations, and over what distance and height."""

    regional: Scatter
    local: Scatter
    length_km: float
    height_m: float


# The regression's kernel has a variance of one, and these are relative to it.
_SHAPE_NOISE, _MEMORY_NOISE = Scatter(0.7, 0, 0, 0.6), Scatter(1.0, 0, 0, 2.5)
_SHAPE = _Residuals(Scatter(0.2, 0.25), Scatter(0.1, 0.1, 0.1, 0.37), 1000, 1000)
_MEMORY = _Residuals(Scatter(0.3, 0.3), Scatter(0.2, 0.15, 0.2, 1.8), 1200, 3000)
_MEANS = _Residuals(Scatter(0.06, 0.06, 0.01), Scatter(0.025, 0.012, 0.004, 0.045), 1500, 4000)


class Prior:
    """The expected climate of one site, from some training stations."""

    def __init__(self, site: Site, stations: Sequence[Station]) -> None:
        self.site = site
        self._latitudes = np.array([station.site.latitude for station in stations])
        self._days = np.array([station.climate.days for station in stations])
        self._means = np.array([station.climate.monthly_kt for station in stations])
        longitudes = np.array([station.site.longitude for station in stations], dtype=float)
        heights_m = np.array([station.site.elevation_m or 0.0 for station in stations])
        places = _directions(self._latitudes, longitudes)
        apart_km = _arcs_km(places, places)
        np.fill_diagonal(apart_km, 0)
        self._weights = 1 / np.exp(-((apart_km / _CROWD_KM) ** 2)).sum(axis=1)

        here = np.array([[site.latitude], [site.longitude]], dtype=float)
        away_km = _arcs_km(_directions(*here), places)[0]
        self._near = near = np.argsort(away_km)[:_NEAR_STATIONS]
        self.nearest_station_km = round(away_km.min()) if away_km.min() < _NOWHERE_KM else None
        self._height_m = site.elevation_m
        if self._height_m is None:
            # pvlib's map of elevations would double the time of a command, for little gain.
            nearness = self._weights * np.exp(-((away_km / 300) ** 2)) + 1e-3 * self._weights
            self._height_m = float(np.average(heights_m, weights=nearness))
        self._apart = apart_km[np.ix_(near, near)], heights_m[near, None] - heights_m[near]
        self._away = away_km[near, None], heights_m[near, None] - self._height_m

        features = _features(self._latitudes, self._means, heights_m)
        measured = features[self._days > 0]
        self._limits = measured.min(axis=0), measured.max(axis=0)
        self._basis = _spread_out(measured, _BASIS_MONTHS)
        self._design = _kernel(features, self._basis)
        quantiles = np.array([station.climate.quantiles for station in stations])
        shapes = to_logit(quantiles) - to_logit(self._means)[..., None]
        correlations = np.array([station.climate.correlations for station in stations])
        self._shape = self._fit(shapes, _SHAPE_NOISE, _SHAPE)
        self._memory = self._fit(self._without_drift(correlations), _MEMORY_NOISE, _MEMORY)

    def given_means(self, monthly_kt: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return each month's expected quantiles and correlations, as in ``MonthlyStatistics``."""
        place = np.array([self.site.latitude]), monthly_kt[None], np.array([self._height_m])
        design = _kernel(_features(*place)[0].clip(*self._limits), self._basis)
        shape, memory = (design @ slopes + level for slopes, level in (self._shape, self._memory))
        return from_logit(to_logit(monthly_kt)[:, None] + shape), memory

    def means(self) -> tuple[FloatArray, FloatArray]:
        """Return the expected twelve means of Kt, and the covariance of the site's about them."""
        near = self._near
        usual = self._usual_means(np.append(self.site.latitude, self._latitudes[near]))
        weights, left = self._kriging(_MEANS)
        return usual[0] + weights @ (self._means[near] - usual[1:]).ravel(), left

    def warn_if_untrained(self, monthly_kt: FloatArray, chosen: BoolArray) -> None:
        """Warn if no training station has a latitude, or a mean, like those of chosen months."""
        latitudes, latitude = np.abs(self._latitudes), abs(self.site.latitude)
        apart = np.abs(latitudes - latitude)
        means = self._means[(apart <= apart.min() + _LIKE_LATITUDE_DEG)[:, None] & (self._days > 0)]
        beyond = np.abs(monthly_kt - monthly_kt.clip(means.min(), means.max()))
        outside, reasons = chosen & (beyond > _MARGIN_KT), []
        if latitude > latitudes.max() + _MARGIN_LATITUDE_DEG:
            reasons.append(f"its stations lie within {latitudes.max():.0f}° of the equator")
        if outside.any():
            reasons.append(
                f"their monthly mean Kt near this latitude is {means.min():.2f} to "
                f"{means.max():.2f}, unlike that of {', '.join(np.array(MONTH_NAMES)[outside])}"
            )
        if reasons and chosen.any():
            warn(
                "This site is outside the climates that the persistent model was trained on: "
                f"{'; '.join(reasons)}. The monthly means hold, but the spread of the days and the "
                "dull spells are extrapolated. A few years of measurements would settle them."
            )

    def _fit(
        self, values: FloatArray, noise: Scatter, residuals: _Residuals
    ) -> tuple[FloatArray, FloatArray]:
        """Return the weights of the basis, and each month's level at the site."""
        variance = noise.station**2 + noise.sampling_variance(self._days)
        weights = (self._weights[:, None] / variance).ravel()
        design, rows = self._design.reshape(weights.size, -1), values.reshape(weights.size, -1)
        mean, weighted = np.average(rows, axis=0, weights=weights), design.T * weights
        penalty = _kernel(self._basis, self._basis) + 1e-6 * np.eye(len(self._basis))
        slopes = np.linalg.solve(weighted @ design + penalty, weighted @ (rows - mean))
        left = values[self._near] - mean - self._design[self._near] @ slopes
        return slopes, mean + self._kriging(residuals)[0] @ np.concatenate(left)

    def _kriging(self, residuals: _Residuals) -> tuple[FloatArray, FloatArray]:
        """Return the weights of the near stations' months, and the covariance that is left."""
        regional, local = residuals.regional.real, residuals.local
        between, towards = (
            np.kron(np.exp(-np.hypot(km / residuals.length_km, m / residuals.height_m)), regional)
            for km, m in (self._apart, self._away)
        )
        between += np.kron(np.eye(len(self._near)), local.real)
        between += np.diag(local.sampling_variance(self._days[self._near].ravel()))
        weights = np.linalg.solve(between, towards).T
        return weights, regional + local.real - weights @ towards

    def _usual_means(self, latitudes: FloatArray) -> FloatArray:
        """Return the twelve means that are usual at each latitude, from both hemispheres."""
        southern = self._latitudes[:, None] < 0
        northern = np.where(southern, np.roll(self._means, 6, axis=1), self._means)
        apart = (np.abs(self._latitudes) - np.abs(latitudes)[:, None]) / _LIKE_LATITUDE_DEG
        weights = np.exp(-(apart**2)) * self._weights
        usual = weights @ northern / weights.sum(axis=1, keepdims=True)
        return np.where(latitudes[:, None] < 0, np.roll(usual, 6, axis=1), usual)

    def _without_drift(self, correlations: FloatArray) -> FloatArray:
        """Return the stations' correlations, with a cap on the slowest band.

        A drifting sensor adds the same amount at every lag, and passes for a slow swing.
        """
        slowest = np.average(correlations[:, :, len(BANDS) - 1], axis=1, weights=self._days)
        days = self._days.sum(axis=1)
        cap = np.quantile(slowest, _DRIFT_FREE_SHARE, weights=days, method="inverted_cdf")
        correlations[:, :, : len(BANDS)] -= np.maximum(slowest - cap, 0)[:, None, None]
        return correlations


def _directions(latitudes: FloatArray, longitudes: FloatArray) -> FloatArray:
    north, east = np.radians([latitudes, longitudes])
    return np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def _arcs_km(these: FloatArray, those: FloatArray) -> FloatArray:
    """Return the distances between directions; a place without a longitude is near no other."""
    return np.nan_to_num(
        EARTH_RADIUS_KM * np.arccos((these.T @ those).clip(-1, 1)), nan=_NOWHERE_KM
    )


def _features(latitudes: FloatArray, monthly_kt: FloatArray, heights_m: FloatArray) -> FloatArray:
    """Return the features of each site's months, in units of the kernel's lengths."""
    latitude = latitudes[:, None]
    whole_degrees = np.arange(np.floor(latitudes.min()), latitudes.max() + 1).clip(-90, 90)
    h0 = np.array([monthly_h0_wh_m2(degree) for degree in whole_degrees])
    columns = (
        monthly_kt,
        # Follows the change from tropical showers, within a day, to fronts that last for days.
        np.abs(np.sin(np.radians(latitude))),
        # A low sun lowers the Kt of a clear day.
        np.column_stack([np.interp(latitudes, whole_degrees, month) for month in h0.T]) / 1000,
        # The clearest months tell of clean or dry air.
        np.sort(monthly_kt)[:, -3:].mean(axis=1, keepdims=True),
        # Spring air is drier than autumn air under the same sun.
        np.clip(latitude / _SEASONS_FADE_DEG, -1, 1) * _SPRING,
        # Strong seasons go with settled weather.
        monthly_kt.std(axis=1, keepdims=True),
        heights_m[:, None],
    )
    return np.stack(np.broadcast_arrays(*columns), axis=-1) / _LENGTHS


def _kernel(these: FloatArray, those: FloatArray) -> FloatArray:
    squares = (these**2).sum(axis=-1, keepdims=True) + (those**2).sum(axis=1) - 2 * these @ those.T
    distance = np.sqrt(3 * squares.clip(0))
    return (1 + distance) * np.exp(-distance)


def _spread_out(rows: FloatArray, count: int) -> FloatArray:
    """Pick rows one by one, each the farthest from those before it."""
    picked, norms = [0], (rows**2).sum(axis=1)
    nearest = np.full(len(rows), np.inf)
    while len(picked) < min(count, len(rows)):
        nearest = np.minimum(nearest, norms + norms[picked[-1]] - 2 * rows @ rows[picked[-1]])
        picked.append(int(nearest.argmax()))
    return rows[picked]
