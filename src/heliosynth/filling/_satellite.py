"""The usual errors of a satellite's Kt, learned from places that also have a ground record.

A satellite sees the top of a cloud, over a wide cell, so it misses how dark the dullest days are.
``benchmarks/accuracy_satellite.py`` fits these constants, and scores them on places left out.
"""

import numpy as np
from numpy.typing import ArrayLike

from heliosynth._arguments import keeping_index
from heliosynth._types import FloatArray

# Above these, the pairs show no error that they share.
_CLEAR_DAY_KT = 0.55
_CLEAR_MONTH_KT = 0.5
DAY_COEFFICIENTS = (0.29, -1.04)
MONTH_COEFFICIENT = -0.17


@keeping_index
def correct_satellite_days(kt: ArrayLike) -> FloatArray:
    """Return a satellite's daily Kt as a ground station would usually have them.

    A day of 0.1 loses a third, one of 0.2 a fifth, and one above 0.4 next to nothing.

    Args:
        kt: Daily clearness index; NaN stays NaN.
    """
    return np.asarray(kt, dtype=float) * np.exp(day_terms(kt) @ DAY_COEFFICIENTS)


@keeping_index
def correct_satellite_means(monthly_kt: ArrayLike) -> FloatArray:
    """Return a satellite's monthly means of Kt as a ground station would usually have them.

    Args:
        monthly_kt: Means of the daily clearness index; NaN stays NaN.
    """
    return np.asarray(monthly_kt, dtype=float) * np.exp(
        month_terms(monthly_kt) @ [MONTH_COEFFICIENT]
    )


def day_terms(kt: ArrayLike) -> FloatArray:
    dullness = (1 - np.asarray(kt, dtype=float) / _CLEAR_DAY_KT).clip(0, 1)
    return np.stack([dullness, dullness**2], axis=-1)


def month_terms(monthly_kt: ArrayLike) -> FloatArray:
    return (1 - np.asarray(monthly_kt, dtype=float) / _CLEAR_MONTH_KT).clip(0, 1)[..., None]
