"""Daily irradiation on a plane that faces the equator."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from heliosynth import InputError
from heliosynth._types import FloatArray
from heliosynth.solar._decomposition import daily_diffuse_fraction
from heliosynth.solar._geometry import daily_h0_wh_m2, declination, lit_h0_wh_m2, sunset_hour_angle

_DAYS_OF_YEAR = np.arange(1, 367)


def default_tilt_deg(latitude_deg: float) -> float:
    """Return one and a half times the latitude, up to 45 degrees. Macagnan (1989), eq. 6.1.

    Args:
        latitude_deg: Degrees, positive in the north.
    """
    return min(1.5 * abs(latitude_deg), 45.0)


def tilted_h0_wh_m2(latitude_deg: float, tilt_deg: float, day_of_year: ArrayLike) -> FloatArray:
    """Return a day's irradiation on the plane above the atmosphere, which is Rb times H0.

    Macagnan (1989), eqs. 6.3 and 6.4, mirrored in the south. On the equator the plane faces
    south. Unlike Rb, this product stays finite as polar night approaches.
    """
    sun = declination(day_of_year)
    # The plane is parallel to the ground at this latitude.
    parallel = np.radians(latitude_deg - tilt_deg if latitude_deg >= 0 else latitude_deg + tilt_deg)
    sunset = np.minimum(
        sunset_hour_angle(np.radians(latitude_deg), sun), sunset_hour_angle(parallel, sun)
    )
    return lit_h0_wh_m2(parallel, day_of_year, sunset)


def tilted_wh_m2(
    latitude_deg: float,
    kt: ArrayLike,
    day_of_year: ArrayLike,
    *,
    tilt_deg: float | None = None,
    albedo: float = 0.2,
    anisotropy: Literal["hay", "kt"] = "hay",
) -> FloatArray:
    """Return daily global irradiation [Wh/m²] on a plane facing the equator, by Hay's model.

    Args:
        latitude_deg: Degrees, positive in the north.
        kt: Daily clearness index. NaN gives NaN, except in polar night, which gives 0.
        day_of_year: 1 to 366, for each value of ``kt``.
        tilt_deg: 0 to 90 degrees from the horizontal; by default 1.5 times the latitude, up to 45.
        albedo: Reflectance of the ground, 0 to 1.
        anisotropy: The share of diffuse light that comes from the sun's direction: Hay's own
            index, (H - Hd)/H0, or Kt as Macagnan prints it.

    References:
        Hay (1979), as in Macagnan (1989), eq. 6.2; the diffuse fraction of
        Erbs, Klein and Duffie (1982), Solar Energy 28, 293-302.
    """
    tilt_deg = default_tilt_deg(latitude_deg) if tilt_deg is None else tilt_deg
    if not 0 <= tilt_deg <= 90:
        raise InputError(f"The tilt must be between 0 and 90 degrees, not {tilt_deg}.")
    kt, day = np.asarray(kt, dtype=float), np.asarray(day_of_year) - 1
    h0 = daily_h0_wh_m2(latitude_deg, _DAYS_OF_YEAR)[day]
    tilted_h0 = tilted_h0_wh_m2(latitude_deg, tilt_deg, _DAYS_OF_YEAR)[day]
    sunset = sunset_hour_angle(np.radians(latitude_deg), declination(_DAYS_OF_YEAR))[day]

    diffuse = daily_diffuse_fraction(kt, sunset)
    circumsolar = np.minimum(kt * (1 - diffuse) if anisotropy == "hay" else kt, 1.0)
    isotropic = diffuse * (1 - circumsolar)
    sky_view = (1 + np.cos(np.radians(tilt_deg))) / 2
    scattered = isotropic * sky_view + albedo * (1 - sky_view)
    return np.where(h0 > 0, kt * ((1 - isotropic) * tilted_h0 + scattered * h0), 0.0)
