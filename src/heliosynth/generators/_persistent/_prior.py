"""What the training stations lead one to expect of a site, given its latitude and twelve means.

Each statistic of a month is a Gaussian-process regression (kriging) on a few features of that
month, over all months of all stations. The features are held within the trained range.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heliosynth._calendar import MONTH_NAMES
from heliosynth._errors import warn
from heliosynth._site import Site
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.generators._persistent._memory import BANDS
from heliosynth.generators._persistent._scatter import Scatter
from heliosynth.generators._persistent._stations import Station
from heliosynth.solar import declination, mean_by_month, monthly_h0_wh_m2

_DAYS = np.arange(1, 366)
# From -1 to 1: how far each month is into the northern summer, and into the northern spring.
_SUMMER, _SPRING = (mean_by_month(declination(_DAYS + ahead)) / 0.41 for ahead in (0, 91))
# Nearer to the equator than this, the seasons of the two hemispheres fade into each other.
_SEASONS_FADE_DEG = 20.0
_LIKE_LATITUDE_DEG = 12.0
_MARGIN_LATITUDE_DEG = 5.0
_MARGIN_KT = 0.05
# The share of the training days whose slow swing is taken for weather, and not for drift.
_SOUND_SHARE = 0.75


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
_SHAPE = _Regression((0.37, 0.52, 20.0, 0.38, 8.0, 1.0), Scatter(0.2, 0.2, 0.3, 0.37))
_MEMORY = _Regression((0.4, 0.3, 30.0, 0.4, 6.0, 0.06), Scatter(0.3, 0.3, 0.5, 1.8))


def expected_climate(
    site: Site, monthly_kt: FloatArray, stations: Sequence[Station]
) -> tuple[FloatArray, FloatArray]:
    """Return each month's expected quantiles and correlations, as ``Climate`` holds them."""
    trained = np.concatenate([_features(s.site, s.climate.monthly_kt) for s in stations])
    features = _features(site, monthly_kt).clip(trained.min(axis=0), trained.max(axis=0))
    days = np.concatenate([s.climate.days for s in stations])
    shapes = np.concatenate([s.climate.quantiles for s in stations]) - trained[:, :1]
    quantiles = features[:, :1] + _SHAPE.predict(features, trained, shapes, days)
    return quantiles, _MEMORY.predict(features, trained, _without_drift(stations), days)


def expected_means(site: Site, stations: Sequence[Station]) -> FloatArray:
    """Return the twelve means that are usual at the site's latitude."""
    latitudes = np.array([station.site.latitude for station in stations])
    means = np.array([station.climate.monthly_kt for station in stations])
    opposite = latitudes * site.latitude < 0
    means[opposite] = np.roll(means[opposite], 6, axis=1)
    apart = (np.abs(latitudes) - abs(site.latitude)) / _LIKE_LATITUDE_DEG
    return np.average(means, axis=0, weights=np.exp(-(apart**2)))


def warn_if_untrained(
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
    cap = np.quantile(slowest, _SOUND_SHARE, weights=days, method="inverted_cdf")
    correlations[:, :, : len(BANDS)] -= np.maximum(slowest - cap, 0)[:, None, None]
    return np.concatenate(correlations)
