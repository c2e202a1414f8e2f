"""A latitude of the wrong sign."""

import numpy as np
import pandas as pd

from heliosynth.quality._health._fault import Fault
from heliosynth.quality._health._grid import DayGrid
from heliosynth.solar import monthly_h0_wh_m2

_LEAST_MONTHS = 6
# The standard deviation, between months, of log(brightest days / H0). Monsoons reach about 0.15.
_WORST_SEASONAL_MISFIT = 0.25


def position_faults(grid: DayGrid) -> list[Fault]:
    """Doubt the whole record if its seasons are clearly those of the other hemisphere."""
    totals = pd.Series(np.nansum(grid.ghi, axis=1), grid.dates.month - 1)
    months = totals[totals > 0].groupby(level=0)
    brightest = months.quantile(0.8)[months.count() >= 10]
    if len(brightest) < _LEAST_MONTHS:
        return []
    latitude = grid.site.latitude
    given, mirrored = (
        np.log(brightest / (monthly_h0_wh_m2(side)[brightest.index] + 100)).std()
        for side in (latitude, -latitude)
    )
    if given < max(_WORST_SEASONAL_MISFIT, 2 * mirrored):
        return []
    description = (
        f"the seasons are those of latitude {-latitude:g}, not {latitude:g}: "
        "check the latitude's sign (south is negative)"
    )
    return [Fault("position", "hemisphere", np.arange(grid.ghi.size), "high", description)]
