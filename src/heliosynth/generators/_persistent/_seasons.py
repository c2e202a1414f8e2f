"""From twelve monthly values to a value for each day, with no step at the ends of months."""

import numpy as np

from heliosynth._calendar import DAYS_IN_MONTH, MONTH_NAMES, MONTH_OF_DAY
from heliosynth._errors import InputError
from heliosynth._types import BoolArray, FloatArray
from heliosynth.generators._persistent._marginal import (
    KT_CEILING,
    MEAN_WEIGHTS,
    from_logit,
    to_logit,
)

_MID_MONTH = np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH / 2
_IN_MONTH = np.arange(1, 13)[:, None] == MONTH_OF_DAY
_MEAN_TOLERANCE = 1e-6
_MAX_STEPS = 60


def between_months(known: BoolArray | None = None) -> FloatArray:
    """Return the (365, known months) weights that join mid-month values with straight lines."""
    middles = _MID_MONTH if known is None else _MID_MONTH[known]
    days = np.arange(365) + 0.5
    return np.array([np.interp(days, middles, row, period=365) for row in np.eye(len(middles))]).T


def keeping_monthly_means(monthly: FloatArray) -> FloatArray:
    """Return an unbroken daily curve, or several side by side, with the given monthly means."""
    join = between_months()
    return join @ np.linalg.solve(_IN_MONTH / DAYS_IN_MONTH[:, None] @ join, monthly)


def daily_quantiles(
    quantiles: FloatArray, monthly_kt: FloatArray, day_weights: FloatArray
) -> FloatArray:
    """Return each day's quantiles, shifted so that every month has exactly the given mean.

    ``day_weights`` say how much each of the 365 days counts in its month's mean. A month in which
    no day counts, as in polar night, is left free.
    """
    logit = np.sort(keeping_monthly_means(to_logit(quantiles)))
    weights = _IN_MONTH * day_weights
    sunlit = weights.any(axis=1)
    average = weights[sunlit] / weights[sunlit].sum(axis=1, keepdims=True)
    join = between_months(sunlit)
    for _ in range(_MAX_STEPS):
        kt = from_logit(logit)
        error = monthly_kt[sunlit] - average @ kt @ MEAN_WEIGHTS
        if np.abs(error).max() < _MEAN_TOLERANCE:
            return kt
        slope = kt * (1 - kt / KT_CEILING) @ MEAN_WEIGHTS
        step = np.linalg.lstsq(average * slope @ join, error)[0]
        logit += (join @ step / max(1.0, np.abs(step).max()))[:, None]
    month = np.flatnonzero(sunlit)[np.abs(error).argmax()]
    raise InputError(
        f"No smooth year has a mean Kt of {monthly_kt[month]:.2f} in {MONTH_NAMES[month]} beside "
        "the means of the months around it. Check the twelve values, or use --method graham, "
        "which treats each month by itself."
    )
