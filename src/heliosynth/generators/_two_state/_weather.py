"""Rain, temperature and humidity that agree with the day's state. Carvalho and Maciel.

Each function takes monthly means and shares, and returns what a day of either state gets.
"""

import numpy as np

from heliosynth._types import FloatArray

# Under the second rain rule, it rains when the beam is below this fraction of H0.
RAINY_BEAM = 0.2

_GOOD_DAY_WARMTH_C = 5.0
_BAD_DAY_HUMIDITY_PCT = 90.0
_DRIEST_DAY_PCT = 10.0


def temperature_by_state(mean_c: FloatArray, good_share: FloatArray) -> FloatArray:
    """Return the mean temperature of bad days and of good days, which are 5 °C warmer."""
    bad = mean_c - _GOOD_DAY_WARMTH_C * good_share
    return np.array([bad, bad + _GOOD_DAY_WARMTH_C])


def humidity_by_state(mean_pct: FloatArray, good_share: FloatArray) -> FloatArray:
    """Return the humidity of bad days, 90 %, and of good days, which keeps the month's mean.

    Where that would put good days below 10 % or above the mean, they stay at that bound and the
    bad days give way.
    """
    published = (mean_pct - _BAD_DAY_HUMIDITY_PCT * (1 - good_share)) / good_share
    good = np.minimum(np.maximum(published, _DRIEST_DAY_PCT), mean_pct)
    return np.array([(mean_pct - good * good_share) / (1 - good_share), good])
