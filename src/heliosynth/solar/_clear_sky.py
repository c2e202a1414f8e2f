"""Global irradiation under a cloudless sky, by the ESRA model (Rigollier and others 2000)."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from heliosynth import Site
from heliosynth._arguments import as_site, converting, keeping_index
from heliosynth._calendar import DAYS_IN_MONTH
from heliosynth._types import FloatArray
from heliosynth.solar._geometry import daily_h0_wh_m2, declination, sunset_hour_angle

_TYPICAL_TURBIDITY = 3.0
_SCALE_HEIGHT_M = 8434.5
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(8)


@keeping_index
def clear_sky_kt(
    cos_zenith: ArrayLike, elevation_m: float = 0.0, turbidity: ArrayLike = _TYPICAL_TURBIDITY
) -> FloatArray:
    """Return the Kt of a cloudless sky, by ESRA's model (Rigollier et al. 2000).

    Args:
        cos_zenith: The cosine of the sun's zenith angle.
        elevation_m: Metres above sea level.
        turbidity: Linke's turbidity factor at air mass 2.
    """
    # Below 3 degrees the ratio means little, and the model's diffuse part would make it infinite.
    cosine = np.maximum(cos_zenith, 0.05)
    pressure = np.exp(-elevation_m / _SCALE_HEIGHT_M)
    air_mass = pressure / (cosine + 0.50572 * (np.degrees(np.arcsin(cosine)) + 6.07995) ** -1.6364)
    rayleigh_depth = 1 / np.polyval([-0.00013, 0.0065, -0.1202, 1.7513, 6.6296], air_mass)
    beam = np.exp(-0.8662 * np.asarray(turbidity) * air_mass * rayleigh_depth)
    haze = np.maximum(np.asarray(turbidity) * pressure, 1.0)
    at_zenith = np.polyval([3.797e-4, 3.0543e-2, -1.5843e-2], haze)
    a0 = np.maximum(np.polyval([3.1408e-3, -6.1581e-2, 0.26463], haze), 2e-3 / at_zenith)
    a1 = np.polyval([-1.1161e-2, 1.8945e-2, 2.0402], haze)
    a2 = np.polyval([8.5079e-3, 3.9231e-2, -1.3025], haze)
    return beam + at_zenith * (a0 / cosine + a1 + a2 * cosine)


@converting(site=as_site)
@keeping_index
def daily_clear_sky_wh_m2(site: Site, day_of_year: ArrayLike) -> FloatArray:
    """Return cloudless days' irradiation [Wh/m²], by ESRA's model (Rigollier et al. 2000).

    Args:
        site: The place. Its turbidity, and its elevation if it has none, come from pvlib's maps.
        day_of_year: 1 to 366.
    """
    latitude, sun = np.radians(site.latitude), declination(day_of_year)
    angles = np.multiply.outer((_GAUSS_POINTS + 1) / 2, sunset_hour_angle(latitude, sun))
    cosines = np.sin(latitude) * np.sin(sun) + np.cos(latitude) * np.cos(sun) * np.cos(angles)
    cosines = np.clip(cosines, 1e-9, 1)
    kt = clear_sky_kt(cosines, elevation_m(site), usual_turbidity(site, day_of_year))
    kt = (_GAUSS_WEIGHTS @ (kt * cosines)) / (_GAUSS_WEIGHTS @ cosines)
    return kt * daily_h0_wh_m2(site.latitude, day_of_year)


@converting(site=as_site)
def elevation_m(site: Site) -> float:
    """Return a site's height above sea level [m].

    Args:
        site: If it has no elevation, that of pvlib's map is taken; without a longitude, 0.
    """
    if site.elevation_m is not None:
        return float(np.clip(site.elevation_m, -450, 9000))
    if site.longitude is None:
        return 0.0
    from pvlib.location import lookup_altitude

    return float(lookup_altitude(*_map_position(site)))


@converting(site=as_site)
@keeping_index
def usual_turbidity(site: Site, day_of_year: ArrayLike) -> FloatArray:
    """Return Linke's turbidity factor, interpolated between pvlib's monthly maps.

    Args:
        site: The place. Without a longitude it gets a typical value, 3.
        day_of_year: 1 to 366.
    """
    if site.longitude is None:
        return np.full(np.shape(day_of_year), _TYPICAL_TURBIDITY)
    monthly = _monthly_turbidity(*_map_position(site))
    middles = np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH / 2
    return np.interp(np.asarray(day_of_year), middles, monthly, period=365)


@lru_cache(maxsize=64)  # Each look-up opens and unpacks pvlib's map.
def _monthly_turbidity(latitude: float, longitude: float) -> tuple[float, ...]:
    import pandas as pd
    from pvlib.clearsky import lookup_linke_turbidity

    months = pd.date_range("2001-01-01", periods=12, freq="MS")
    return tuple(lookup_linke_turbidity(months, latitude, longitude, interp_turbidity=False))


def _map_position(site: Site) -> tuple[float, float]:
    """Put a site on the edge of two map cells into the south-eastern one, whichever edge it is."""
    return site.latitude - 1e-9, site.require_longitude() + 1e-9
