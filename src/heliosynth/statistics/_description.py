"""The descriptive statistics of daily Kt in Macagnan (1989), chapter 2."""

import numpy as np
from numpy.typing import ArrayLike

from heliosynth._errors import NotEnoughData
from heliosynth.statistics._autocorrelation import lag_correlation


def describe(kt: ArrayLike) -> dict[str, float]:
    """Return the descriptive statistics of daily Kt.

    Args:
        kt: The clearness index of consecutive days; NaN marks a missing day.

    Returns:
        ``mean``, ``median``, ``sd``, ``q1``, ``q3``, ``quartile_deviation``, ``skewness``,
        ``excess_kurtosis``, ``min``, ``max``, ``days``, and the autocorrelations ``r1`` and ``r2``.

    References:
        Macagnan (1989), Tables 2.2 and 2.4.
    """
    series = np.asarray(kt, dtype=float)
    values = series[np.isfinite(series)]
    if values.size < 2 or np.ptp(values) == 0:
        raise NotEnoughData("Statistics of daily Kt need at least two usable days that differ.")
    low, q1, median, q3, high = np.quantile(values, [0, 0.25, 0.5, 0.75, 1]).tolist()
    scores = (values - values.mean()) / values.std()
    squares = scores * scores
    return {
        "mean": float(values.mean()),
        "median": median,
        "sd": float(values.std(ddof=1)),
        "q1": q1,
        "q3": q3,
        "quartile_deviation": (q3 - q1) / 2,
        "skewness": float(np.mean(squares * scores)),
        "excess_kurtosis": float(np.mean(squares * squares) - 3),
        "min": low,
        "max": high,
        "days": values.size,
        "r1": lag_correlation(series, 1),
        "r2": lag_correlation(series, 2),
    }
