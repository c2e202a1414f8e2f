"""The usual errors of a satellite's Kt, learned from places that also have a ground record.

A satellite sees the top of a cloud, over a wide cell, so it misses how dark the dullest days are.
``fit_satellite_correction`` gave the constants, and the accuracy study scores it.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from heliosynth._arguments import keeping_index
from heliosynth._types import FloatArray

if TYPE_CHECKING:
    import pandas as pd

    from heliosynth import Site

# Above these, the pairs show no error that they share.
_CLEAR_DAY_KT = 0.55
_CLEAR_MONTH_KT = 0.5
_LEVELS = [0.01, 0.03, 0.07, 0.15, 0.25, 0.4, 0.55, 0.7, 0.85, 0.95]
_CROWD_KM = 700


class SatelliteCorrection(NamedTuple):
    """The coefficients by which a satellite's Kt is corrected. The defaults are the shipped ones.

    Attributes:
        days: Those of a day's dullness and of its square, in the logarithm of the factor.
        months: That of a month's dullness.
    """

    days: tuple[float, float] = (0.29, -1.04)
    months: float = -0.17


USUAL_CORRECTION = SatelliteCorrection()
NO_CORRECTION = SatelliteCorrection((0.0, 0.0), 0.0)


@keeping_index
def correct_satellite_days(
    kt: ArrayLike, correction: SatelliteCorrection = USUAL_CORRECTION
) -> FloatArray:
    """Return a satellite's daily Kt as a ground station would usually have them.

    A day of 0.1 loses a third, one of 0.2 a fifth, and one above 0.4 next to nothing.

    Args:
        kt: Daily clearness index; NaN stays NaN.
        correction: Other coefficients than the shipped ones.
    """
    return np.asarray(kt, dtype=float) * np.exp(day_terms(kt) @ correction.days)


@keeping_index
def correct_satellite_means(
    monthly_kt: ArrayLike, correction: SatelliteCorrection = USUAL_CORRECTION
) -> FloatArray:
    """Return a satellite's monthly means of Kt as a ground station would usually have them.

    Args:
        monthly_kt: Means of the daily clearness index; NaN stays NaN.
        correction: Other coefficients than the shipped ones.
    """
    return np.asarray(monthly_kt, dtype=float) * np.exp(
        month_terms(monthly_kt) @ [correction.months]
    )


def day_terms(kt: ArrayLike) -> FloatArray:
    dullness = (1 - np.asarray(kt, dtype=float) / _CLEAR_DAY_KT).clip(0, 1)
    return np.stack([dullness, dullness**2], axis=-1)


def month_terms(monthly_kt: ArrayLike) -> FloatArray:
    return (1 - np.asarray(monthly_kt, dtype=float) / _CLEAR_MONTH_KT).clip(0, 1)[..., None]


def fit_satellite_correction(
    places: "Sequence[tuple[Site, pd.Series, pd.Series]]",
) -> SatelliteCorrection:
    """Regress the ratio of the ground's Kt to the satellite's, at each season's quantiles.

    Places within about 700 km share one weight. A monthly mean is corrected as much as its days.

    Args:
        places: Each place's site, measured daily Kt and satellite's daily Kt, indexed by date.

    Returns:
        The coefficients for days and for monthly means.
    """
    import pandas as pd

    days, crowds = [], []
    for site, ground, satellite in places:
        both = pd.DataFrame({"ground": ground, "satellite": satellite}).dropna()
        days.append(both.groupby(both.index.month % 12 // 3).quantile(_LEVELS))
        distances_km = np.array([site.distance_km(other) for other, _, _ in places])
        crowds.append(np.exp(-((distances_km / _CROWD_KM) ** 2)).sum())

    def regress(
        tables: "list[pd.DataFrame]", terms: Callable[[ArrayLike], FloatArray]
    ) -> FloatArray:
        ground, satellite = pd.concat(tables).to_numpy().T
        weights = np.repeat(crowds, list(map(len, tables))) ** -0.5
        design = terms(satellite) * weights[:, None]
        return np.linalg.lstsq(design, np.log(ground / satellite) * weights)[0]

    linear, square = regress(days, day_terms).tolist()
    for_days = SatelliteCorrection((linear, square))
    months = [
        pd.DataFrame({"ground": correct_satellite_days(kt, for_days), "satellite": kt})
        .groupby(kt.index.month)
        .mean()
        for _, _, kt in places
    ]
    return for_days._replace(months=float(regress(months, month_terms)[0]))
