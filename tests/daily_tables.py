"""Daily tables with known properties, for the tests of the generators."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from heliosynth import Site
from heliosynth.solar._geometry import daily_h0_wh_m2

SITE = Site(-30.0, -51.2)
# Porto Alegre, from Macagnan (1989), Table 6.2.
MEANS = (0.525, 0.508, 0.526, 0.486, 0.482, 0.456, 0.438, 0.413, 0.450, 0.477, 0.489, 0.514)


def table_of(kt, start="2001-01-01"):
    dates = pd.date_range(start, periods=len(kt), name="date")
    h0 = daily_h0_wh_m2(SITE.latitude, dates.day_of_year)
    return pd.DataFrame({"ghi_wh_m2": np.multiply(kt, h0), "kt": kt, "h0_wh_m2": h0}, index=dates)


def autoregressive_table(years, ar=(0.4,), seed=0):
    """Kt of mean 0.5 and SD 0.1 that follows the given autoregression."""
    noise = np.random.default_rng(seed).standard_normal(365 * years)
    values = lfilter([1], [1, *np.negative(ar)], noise)
    return table_of(np.clip(0.5 + 0.1 * values / values.std(), 0.05, 0.8))


def lag_correlation(values, lag=1):
    return np.corrcoef(values[lag:], values[:-lag])[0, 1]
