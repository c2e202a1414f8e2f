"""Cloud and the sky's infrared radiation to go with a year of irradiation."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.constants import Stefan_Boltzmann, zero_Celsius

from heliosynth import Site
from heliosynth._record import HOUR
from heliosynth._types import FloatArray
from heliosynth.solar import clear_sky_kt, elevation_m, sun_over_intervals, usual_turbidity

# Under a lower sun, the ratio to a clear sky tells more of the haze than of the cloud.
_LOWEST_COS_ZENITH = np.sin(np.radians(10))


def sky_cover_tenths(site: Site, ghi_wh_m2: pd.Series) -> FloatArray:
    """Return the cloud that would dim a clear sky to each of a year's hours, indexed by their ends.

    It inverts Kasten and Czeplak's (1980) G / G_clear = 1 - 0.75 N^3.4, where N is a fraction.
    Nights are interpolated. Days on which the sun stays low get the year's mean.
    """
    ends = ghi_wh_m2.index
    sun = sun_over_intervals(site, ends, HOUR)
    turbidity = usual_turbidity(site, ends.day_of_year)
    clear = sun["h0_wh_m2"] * clear_sky_kt(sun["cos_zenith"], elevation_m(site), turbidity)
    high = sun["cos_zenith"] > _LOWEST_COS_ZENITH
    cover = 10 * ((1 - ghi_wh_m2 / clear.where(high)) / 0.75).clip(0, 1) ** (1 / 3.4)
    dark = cover.rolling(25, center=True, min_periods=0).count() == 0
    return cover.mask(dark, cover.mean()).interpolate(limit_direction="both").to_numpy()


def infrared_w_m2(
    temp_air_c: ArrayLike, temp_dew_c: ArrayLike, opaque_tenths: ArrayLike
) -> FloatArray:
    """Return the sky's infrared on a level plane, as in EnergyPlus's Engineering Reference.

    The clear sky's emissivity is Clark and Allen's (1978), and the cloud's factor Walton's (1983).
    """
    air_k, dew_k = np.add(temp_air_c, zero_Celsius), np.add(temp_dew_c, zero_Celsius)
    clear = 0.787 + 0.764 * np.log(dew_k / 273)
    cloud = np.polyval([0.00028, -0.0035, 0.0224, 1], np.asarray(opaque_tenths))
    return clear * cloud * Stefan_Boltzmann * air_k**4
