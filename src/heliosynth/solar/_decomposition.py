"""The beam and diffuse parts of global irradiation, and their sum on a tilted plane."""

import warnings
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from heliosynth import InputError
from heliosynth._arguments import keeping_index
from heliosynth._types import FloatArray
from heliosynth.solar._geometry import daily_h0_wh_m2, declination, lit_h0_wh_m2, sunset_hour_angle

if TYPE_CHECKING:
    import pandas as pd

_SHORT_DAY_SUNSET_RAD = 1.4208
_DAYS_OF_YEAR = np.arange(1, 367)


@keeping_index
def beam_and_diffuse(
    ghi_wh_m2: FloatArray,
    sun: "pd.DataFrame",
    elevation_m: float = 0.0,
    *,
    consecutive: bool = True,
) -> tuple[FloatArray, FloatArray]:
    """Return direct normal and diffuse horizontal irradiation [Wh/m²] of consecutive hours.

    The model is pvlib's DIRINT, applied to the sunlit part of each hour.
    Global equals diffuse plus direct normal times the mean cosine of the zenith angle.

    Args:
        ghi_wh_m2: Global horizontal irradiation of each hour.
        sun: The same hours, from ``sun_over_intervals``.
        elevation_m: Metres above sea level.
        consecutive: Each hour follows the one before, so that the sky's steadiness can be used.

    References:
        Perez, Ineichen, Maxwell, Seals and Zelenka (1992), ASHRAE Transactions, 354-369.
    """
    import pandas as pd
    from pvlib import atmosphere, irradiance

    sunlit = sun["sunlit_fraction"].to_numpy()
    up = sunlit > 0
    cos_zenith = np.where(up, sun["cos_zenith"], np.nan)
    with warnings.catch_warnings():
        # pvlib's use of pandas is no concern of our users.
        warnings.simplefilter("ignore", DeprecationWarning)
        dni_w_m2 = irradiance.dirint(
            pd.Series(ghi_wh_m2 / np.where(up, sunlit, np.nan), sun.index),
            pd.Series(np.degrees(np.arccos(cos_zenith)), sun.index),
            sun.index,
            pressure=atmosphere.alt2pres(elevation_m),
            use_delta_kt_prime=consecutive,
        )
    # DIRINT has no answer at night, nor for the only sunlit hour of a day.
    most = np.minimum(ghi_wh_m2, sun["h0_wh_m2"].to_numpy()) / cos_zenith
    dni = np.nan_to_num(np.clip(dni_w_m2.to_numpy() * sunlit, 0.0, most))
    return dni, np.maximum(ghi_wh_m2 - dni * np.nan_to_num(cos_zenith), 0.0)


def daily_diffuse_fraction(kt: FloatArray, sunset_rad: FloatArray) -> FloatArray:
    """Return Hd/H of single days, by Erbs, Klein and Duffie (1982).

    Macagnan (1989), eqs. 6.5 to 6.8. The polynomial for long days exceeds 1 by up to 0.008 below
    Kt = 0.115, which would make the beam negative, so it is held at 1.
    """
    short = np.where(kt >= 0.715, 0.143, polyval(kt, (1.0, -0.2727, 2.4495, -11.9514, 9.3879)))
    long = np.where(kt >= 0.722, 0.175, polyval(kt, (1.0, 0.2832, -2.5557, 0.8448)))
    return np.minimum(np.where(sunset_rad < _SHORT_DAY_SUNSET_RAD, short, long), 1.0)


@keeping_index
def monthly_diffuse_fraction(kt: FloatArray, sunset_rad: FloatArray) -> FloatArray:
    """Return the ratio of the monthly means of diffuse and global irradiation, Hd/H.

    Args:
        kt: The month's mean clearness index.
        sunset_rad: The hour angle of sunset.

    References:
        Collares-Pereira and Rabl (1979); Carvalho and Maciel, eq. 1, where the bracket
        multiplies the cosine.
    """
    excess = sunset_rad - np.pi / 2
    fraction = 0.775 + 0.347 * excess - (0.505 + 0.261 * excess) * np.cos(2 * (kt - 0.9))
    return np.clip(fraction, 0.0, 1.0)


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
    latitude, sun = np.radians(latitude_deg), declination(day_of_year)
    # The plane is parallel to the ground at this latitude.
    parallel = np.radians(latitude_deg - tilt_deg if latitude_deg >= 0 else latitude_deg + tilt_deg)
    sunset = np.minimum(sunset_hour_angle(latitude, sun), sunset_hour_angle(parallel, sun))
    return lit_h0_wh_m2(parallel, day_of_year, sunset)


@keeping_index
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
