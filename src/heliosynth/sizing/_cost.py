"""The cheapest pair of array and battery that meets a target."""

import numpy as np

from heliosynth._errors import warn
from heliosynth._process import track
from heliosynth.sizing._design import smallest_arrays
from heliosynth.sizing._duty import DailyBalance
from heliosynth.sizing._settings import MAX_BATTERY_DAYS

_CANDIDATES = 16
_ROUNDS = 3


def cheapest_battery_days(
    duty: DailyBalance, llp: float, price_per_wp: float, price_per_wh: float
) -> float:
    """Return the battery with which battery and smallest array together cost least.

    A daily balance does not see the night, so at least one day of load is kept usable. The cost
    along an iso-reliability curve has one valley, on which each round closes in.
    """
    least = min(1 / duty.system.depth_of_discharge, MAX_BATTERY_DAYS)
    low, high = least, MAX_BATTERY_DAYS
    for _ in track(range(_ROUNDS), "Seeking the cheapest design", _ROUNDS):
        batteries = np.geomspace(low, high, _CANDIDATES)
        battery_wh = batteries / duty.system.inverter_efficiency
        cost = price_per_wp * smallest_arrays(duty, batteries, llp) + price_per_wh * battery_wh
        best = int(cost.argmin()) if np.isfinite(cost).any() else _CANDIDATES - 1
        low, high = batteries[max(best - 1, 0)], batteries[min(best + 1, _CANDIDATES - 1)]
    if best == 0 and low == least:
        warn(
            f"At these prices the cheapest battery is the smallest considered: {least:.3g} days, "
            "which leaves one day usable to carry the night."
        )
    return float(batteries[best])
