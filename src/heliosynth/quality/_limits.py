"""Validation codes, after Alvarez (2018), section 4.3.3 and Table 4.3."""

import numpy as np
import pandas as pd

from heliosynth._types import FloatArray, IntArray

NIGHT = 0
IMPOSSIBLE = 2
MISSING = 5
GOOD = 9
RARE = 29

# BSRN's lower limits; the upper ones come with the sun's position.
_LEAST_POSSIBLE_W_M2 = -4.0
_LEAST_USUAL_W_M2 = -2.0


def interval_codes(ghi_wh_m2: FloatArray, sun: pd.DataFrame, step: pd.Timedelta) -> IntArray:
    """Return the code of each interval, given the frame of ``sun_over_intervals``."""
    mean_w_m2 = ghi_wh_m2 / (step / pd.Timedelta(hours=1))
    return _first_that_holds(
        night=sun["sunlit_fraction"].to_numpy() == 0,
        missing=np.isnan(ghi_wh_m2),
        impossible=(mean_w_m2 < _LEAST_POSSIBLE_W_M2)
        | (ghi_wh_m2 > sun["possible_wh_m2"].to_numpy()),
        rare=(mean_w_m2 < _LEAST_USUAL_W_M2) | (ghi_wh_m2 > sun["rare_wh_m2"].to_numpy()),
    )


def daily_codes(ghi_wh_m2: FloatArray, h0_wh_m2: FloatArray, elevation_m: float) -> IntArray:
    """Return the code of each day.

    BSRN's limits allow for the brief lens effect of clouds, and summed over a day would pass a Kt
    of 1.2. A day is impossible outside 0 to H0, and rare above a Kt of 0.9 plus 0.02 per km.
    """
    rare_kt = 0.9 + 0.02 * max(elevation_m, 0.0) / 1000
    return _first_that_holds(
        night=h0_wh_m2 == 0,
        missing=np.isnan(ghi_wh_m2),
        impossible=(ghi_wh_m2 < 0) | (ghi_wh_m2 >= h0_wh_m2),
        rare=ghi_wh_m2 > rare_kt * h0_wh_m2,
    )


def _first_that_holds(
    *, night: np.ndarray, missing: np.ndarray, impossible: np.ndarray, rare: np.ndarray
) -> IntArray:
    return np.select([night, missing, impossible, rare], [NIGHT, MISSING, IMPOSSIBLE, RARE], GOOD)
