"""Validation codes by BSRN's limits, after Alvarez (2018), section 4.3.3 and Table 4.3."""

from enum import IntEnum

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._dated_tables import FAILING_CODE_NUMBERS, blank_failed_components
from heliosynth._record import HOUR
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.solar import elevation_m

# BSRN's lower limits; the upper ones come with the sun's position.
LEAST_POSSIBLE_W_M2 = -4.0
_LEAST_W_M2 = {"possible": LEAST_POSSIBLE_W_M2, "rare": -2.0}
_RARE_KT = 0.9
# The components that have a column of codes of their own, such as `dni_code`.
CODED_COMPONENTS = ("dni", "dhi")


class Code(IntEnum):
    """The values of a validated record's ``code`` column, after Alvarez (2018), Table 4.3.

    ``dni_code`` and ``dhi_code`` have the same values, and one more.

    Attributes:
        NIGHT: 0. The sun is below the horizon throughout.
        IMPOSSIBLE: 2. Beyond BSRN's physically possible limits.
        MISSING: 5. No value, although the sun is up.
        GOOD: 9. Within the limits. The value is valid unless it is also suspect.
        RARE: 29. Possible, but beyond BSRN's extremely rare limits.
        INCONSISTENT: 299. Beam or diffuse only: within the limits, but it fails a comparison with
            another component, or lies in a period in which such comparisons fail.
    """

    NIGHT = 0
    IMPOSSIBLE = 2
    MISSING = 5
    GOOD = 9
    RARE = 29
    INCONSISTENT = 299


FAILING_CODES = tuple(map(Code, FAILING_CODE_NUMBERS))


def beyond_limit(
    amounts_wh_m2: FloatArray, most_wh_m2: FloatArray, step: pd.Timedelta, limit: str
) -> BoolArray:
    """Tell the values beyond the "possible" or the "rare" limits, given the upper one."""
    return (amounts_wh_m2 / (step / HOUR) < _LEAST_W_M2[limit]) | (amounts_wh_m2 > most_wh_m2)


def interval_codes(ghi_wh_m2: FloatArray, sun: pd.DataFrame, step: pd.Timedelta) -> IntArray:
    """Return the code of each interval, given the frame of ``sun_over_intervals``."""
    beyond = [
        beyond_limit(ghi_wh_m2, sun[f"{limit}_wh_m2"].to_numpy(), step, limit)
        for limit in ("possible", "rare")
    ]
    conditions = [sun["sunlit_fraction"].to_numpy() == 0, np.isnan(ghi_wh_m2), *beyond]
    return np.select(conditions, [Code.NIGHT, Code.MISSING, Code.IMPOSSIBLE, Code.RARE], Code.GOOD)


def daily_limits_exceeded(
    ghi_wh_m2: FloatArray, h0_wh_m2: FloatArray, site: Site
) -> tuple[BoolArray, BoolArray]:
    """Tell the impossible daily totals, and the extremely rare ones.

    BSRN's limits allow for the brief lens effect of clouds, and summed over a day would pass a Kt
    of 1.2. A day is impossible outside 0 to H0, and rare above a Kt of 0.9 plus 0.02 per km.
    """
    rare = ghi_wh_m2 > _RARE_KT * h0_wh_m2
    if rare.any():  # looking the elevation up may import pvlib
        rare = ghi_wh_m2 > (_RARE_KT + 0.02 * max(elevation_m(site), 0.0) / 1000) * h0_wh_m2
    return (ghi_wh_m2 < 0) | (ghi_wh_m2 >= h0_wh_m2), rare


def daily_codes(ghi_wh_m2: FloatArray, h0_wh_m2: FloatArray, site: Site) -> IntArray:
    """Return the code of each day."""
    beyond = daily_limits_exceeded(ghi_wh_m2, h0_wh_m2, site)
    conditions = [h0_wh_m2 == 0, np.isnan(ghi_wh_m2), *beyond]
    return np.select(conditions, [Code.NIGHT, Code.MISSING, Code.IMPOSSIBLE, Code.RARE], Code.GOOD)


def without_failed_components(frame: pd.DataFrame) -> pd.DataFrame:
    """Blank the beam and diffuse values that failed a test, so that they count as missing.

    Args:
        frame: Rows of a validated record. A component without a column of codes is kept as it is.

    Returns:
        The same rows and columns. ``dni_wh_m2`` is NaN where ``dni_code`` is 2, 29 or 299, and
        likewise ``dhi_wh_m2``.
    """
    return blank_failed_components(frame)
