"""A record's days as a normal variable, ready for Box-Jenkins analysis."""

import numpy as np
import pandas as pd

from heliosynth.statistics._autocorrelation import autocorrelation, partial_autocorrelation
from heliosynth.statistics._description import describe
from heliosynth.statistics._gaussian_mapping import analytic_chi, empirical_chi


def mapped_series(daily: pd.DataFrame) -> pd.DataFrame:
    """Return each day's ``kt`` and its ``analytic`` and ``empirical`` χ (Macagnan 1989, eq. 5.6).

    Both refer a day to its calendar month over the whole record, as a generator does, so a month
    that was duller than usual stays so in χ.
    """
    kt, month = daily["kt"], daily.index.month
    return daily[["kt"]].assign(
        analytic=analytic_chi(kt, kt.groupby(month).transform("mean")),
        empirical=empirical_chi(kt, month),
    )


def mapping_moments(series: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each column: a good mapping has mean 0, SD 1, no skew and no excess."""
    shown = ["series", "mean", "sd", "skewness", "excess_kurtosis", "r1", "r2"]
    return pd.DataFrame([{"series": name, **describe(series[name])} for name in series])[shown]


def correlograms(series: pd.DataFrame, lags: int) -> pd.DataFrame:
    """Return the ACF and PACF of each column, with the 95 % limit for independent days."""
    return pd.concat(
        [
            pd.DataFrame(
                {
                    "series": name,
                    "lag_days": np.arange(1, lags + 1),
                    "acf": autocorrelation(values, lags)[1:],
                    "pacf": partial_autocorrelation(values, lags)[1:],
                    "limit": 1.96 / np.sqrt(values.count()),
                }
            )
            for name, values in series.items()
        ],
        ignore_index=True,
    )
