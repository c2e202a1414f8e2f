"""The beam and diffuse parts of an hour's, a day's or a month's global irradiation."""

import warnings
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial.polynomial import polyval

from heliosynth._types import FloatArray

if TYPE_CHECKING:
    import pandas as pd

_SHORT_DAY_SUNSET_RAD = 1.4208


def beam_and_diffuse(
    ghi_wh_m2: FloatArray, sun: "pd.DataFrame", elevation_m: float = 0.0
) -> tuple[FloatArray, FloatArray]:
    """Return direct normal and diffuse horizontal irradiation [Wh/m²] of consecutive hours.

    The model is pvlib's DIRINT, applied to the sunlit part of each hour.
    Global equals diffuse plus direct normal times the mean cosine of the zenith angle.

    Args:
        ghi_wh_m2: Global horizontal irradiation of each hour.
        sun: The same hours, from ``sun_over_intervals``.
        elevation_m: Metres above sea level.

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
