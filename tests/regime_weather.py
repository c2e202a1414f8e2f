"""Daily tables from a process that none of the generators is: two regimes with beta noise."""

import numpy as np
import pandas as pd

from heliosynth._site import Site
from heliosynth.solar._geometry import daily_h0_wh_m2

SITE = Site(40.0, 20.0, name="Test hill")


def regime_record(years, *, seed=0, stay=0.75, site=SITE, first_year=1981):
    """Dull and clear regimes that last with probability ``stay``; July is the clearest month."""
    dates = pd.date_range(f"{first_year}-01-01", f"{first_year + years - 1}-12-31", name="date")
    rng = np.random.default_rng(seed)
    clear = np.cumsum(rng.random(len(dates)) > stay) % 2 == 0
    kt = 0.78 * np.where(clear, rng.beta(9, 2, len(dates)), rng.beta(3, 4, len(dates)))
    kt *= 0.92 - 0.08 * np.cos(2 * np.pi * (dates.day_of_year.to_numpy() - 15) / 365)
    h0 = daily_h0_wh_m2(site.latitude, dates.day_of_year)
    kt = np.where(h0 > 0, kt, np.nan)
    return pd.DataFrame({"ghi_wh_m2": kt * h0, "kt": kt, "h0_wh_m2": h0}, index=dates)
