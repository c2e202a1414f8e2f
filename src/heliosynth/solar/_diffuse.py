"""The diffuse share of a day's, or a month's, global irradiation."""

import numpy as np
from numpy.polynomial.polynomial import polyval

from heliosynth._types import FloatArray

_SHORT_DAY_SUNSET_RAD = 1.4208


def daily_diffuse_fraction(kt: FloatArray, sunset_rad: FloatArray) -> FloatArray:
    """Return Hd/H of single days, by Erbs, Klein and Duffie (1982).

    Macagnan (1989), eqs. 6.5 to 6.8. The polynomial for long days exceeds 1 by up to 0.008 below
    Kt = 0.115, which would make the beam negative, so it is held at 1.
    """
    short = np.where(kt >= 0.715, 0.143, polyval(kt, (1.0, -0.2727, 2.4495, -11.9514, 9.3879)))
    long = np.where(kt >= 0.722, 0.175, polyval(kt, (1.0, 0.2832, -2.5557, 0.8448)))
    return np.minimum(np.where(sunset_rad < _SHORT_DAY_SUNSET_RAD, short, long), 1.0)


def monthly_diffuse_fraction(kt: FloatArray, sunset_rad: FloatArray) -> FloatArray:
    """Return the ratio of monthly means Hd/H, by Collares-Pereira and Rabl (1979).

    Carvalho and Maciel, eq. 1, where the bracket multiplies the cosine.
    """
    excess = sunset_rad - np.pi / 2
    fraction = 0.775 + 0.347 * excess - (0.505 + 0.261 * excess) * np.cos(2 * (kt - 0.9))
    return np.clip(fraction, 0.0, 1.0)
