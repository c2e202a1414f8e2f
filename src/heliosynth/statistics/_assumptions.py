"""Check what an ARMA model of χ assumes: that χ is stationary, and standard normal."""

import warnings
from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from heliosynth._errors import NotEnoughData, warn
from heliosynth._gaps import at_equal_steps

_LEAST_VALUES = 30
# statsmodels interpolates the p-value of KPSS in a table that ends at these values.
_KPSS_BOUNDS = {0.01: "at most", 0.1: "at least"}
# For each moment of a standard normal variable: its name, its value, the departure that matters,
# and its variance in a sample, times the number of independent values.
_MOMENTS = {
    "mean": ("mean", 0.0, 0.25, 1.0),
    "sd": ("standard deviation", 1.0, 0.2, 0.5),
    "skewness": ("skewness", 0.0, 1.0, 6.0),
    "excess_kurtosis": ("excess kurtosis", 0.0, 2.0, 24.0),
}
_STANDARD_ERRORS = 3


def stationarity_tests(values: ArrayLike, max_lag: int = 20) -> pd.DataFrame:
    """Test a series for a unit root (ADF) and for a constant level (KPSS), at 5 %.

    Both tests have a constant and no trend. They need an unbroken series, so the gaps are closed
    up. A random walk then remains one and a stationary series remains stationary, whereas
    interpolation would change the distribution of the statistics.

    Args:
        values: A series at equal steps, in any unit. NaN or a missing dated row marks a gap.
        max_lag: The most lagged differences among which AIC chooses for ADF [steps].

    Returns:
        A row for each ``test``: its ``null_hypothesis``, ``statistic``, ``critical_value`` and
        ``p_value``, whether the null hypothesis is ``rejected``, the ``lags`` that it used, and the
        numbers of ``values`` and of ``gaps``. The table of KPSS covers p from 0.01 to 0.1; beyond
        it, ``p_bound`` says that p is "at most" or "at least" the ``p_value``.

    Raises:
        NotEnoughData: There are under 30 values, or they are all equal.

    References:
        Dickey and Fuller (1979). Kwiatkowski, Phillips, Schmidt and Shin (1992). Ryan and Giles
        (1998), Testing for unit roots in economic time series with missing observations,
        Advances in Econometrics 13.
    """
    from statsmodels.tsa.stattools import adfuller, kpss

    series = at_equal_steps(values)
    places = np.flatnonzero(np.isfinite(series))
    known = series[places]
    if known.size < _LEAST_VALUES or np.ptp(known) == 0:
        raise NotEnoughData(
            f"A test of stationarity needs {_LEAST_VALUES} values that are not all equal; there "
            f"are {known.size}."
        )
    # Schwert's rule, which is statsmodels' default, allows a short series fewer lags.
    most_lags = min(max_lag, int(np.ceil(12 * (known.size / 100) ** 0.25)))
    with warnings.catch_warnings(action="ignore"):  # ``p_bound`` tells what they would
        adf, adf_p, adf_lags, _, adf_critical, *_ = adfuller(known, most_lags)
        level, level_p, level_lags, level_critical, *_ = kpss(known)
    table = {
        "test": ["ADF", "KPSS"],
        "null_hypothesis": ["unit root", "constant level"],
        "statistic": [adf, level],
        "critical_value": [adf_critical["5%"], level_critical["5%"]],
        "p_value": [adf_p, level_p],
        "p_bound": ["", _KPSS_BOUNDS.get(level_p, "")],
        "rejected": [adf < adf_critical["5%"], level > level_critical["5%"]],
        "lags": [adf_lags, level_lags],
    }
    return pd.DataFrame(table).assign(values=known.size, gaps=int((np.diff(places) > 1).sum()))


def warn_unless_standard_normal(moments: Mapping[str, float], days: int) -> None:
    """Warn if a moment of χ is off by an amount that matters and that chance does not explain."""
    r1 = float(np.clip(np.nan_to_num(moments["r1"]), 0, 0.99))
    independent_days = days * (1 - r1) / (1 + r1)
    found = {}
    for key, (name, normal, matters, variance) in _MOMENTS.items():
        chance = _STANDARD_ERRORS * (variance / independent_days) ** 0.5
        if abs(moments[key] - normal) > max(matters, chance):
            found[key] = f"its {name} is {moments[key]:.2f} instead of {normal:g}"
    if not found:
        return
    effect = "will not be distributed like the record's"
    if "sd" in found:
        effect = f"will vary {'more' if moments['sd'] < 1 else 'less'} than the record's"
    warn(
        f"The mapped series χ is far from standard normal: {', and '.join(found.values())}. "
        "Hollands and Huget's distribution does not suit this record, so the daily Kt of Graham's "
        f"generators {effect}. Prefer a method that learns the record's own distribution, such as "
        "'persistent', and the empirical mapping for the ARMA model."
    )
