"""Beam and diffuse irradiation from hourly global irradiation."""

import warnings

import numpy as np
import pandas as pd
from pvlib import atmosphere, irradiance

from heliosynth._types import FloatArray


def beam_and_diffuse(
    ghi_wh_m2: FloatArray, sun: pd.DataFrame, elevation_m: float = 0.0
) -> tuple[FloatArray, FloatArray]:
    """Return direct normal and diffuse horizontal irradiation [Wh/m²] of consecutive hours.

    The model is pvlib's DIRINT (Perez et al. 1992), applied to the sunlit part of each hour.
    Global equals diffuse plus direct normal times the mean cosine of the zenith angle.

    Args:
        sun: The same hours, from ``sun_over_intervals``.
    """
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
