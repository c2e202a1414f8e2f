"""A sensor that is dead or covered, and reads noise near zero instead of exactly zero.

The darkest real spells decide the size of a stand-alone system, so they must be kept. In the 400
records that were examined, storms lower a day to 1.3 % of the clear sky, and three days to 2.3 %
(southern Brazil in May 2024). The limits here lie well below those.
"""

import numpy as np

from heliosynth._types import FloatArray, IntArray
from heliosynth.quality._health.day_grid import DayGrid, Fault, runs

# A value may belong to a dark spell up to this share of the clear sky, plus the noise [Wh/m²].
_DARK_SHARE, _NOISE_WH_M2 = 0.03, {True: 10.0, False: 60.0}  # an hour; a day
# A spell of so many days is no weather if its total is below this share of the clear sky.
_DAYS, _LEAST_SHARE = (1, 3, 7), (0.007, 0.013, 0.022)
# Under a low sun, noise is a larger share. But its daily totals hardly vary, and dull days do.
_STEADY_DAYS, _STEADY_SHARE, _STEADY_VARIATION = 7, 0.05, 0.2
# With less clear-sky irradiation than this in all, a coarse logger can round a dull spell down.
_LEAST_CLEAR_WH_M2 = {True: 1500.0, False: 5000.0}
_SUN_CORRELATION = 0.4
_TWILIGHT_SHARE = 0.03


def dead_sensor_faults(grid: DayGrid, *, only_noise: bool = False) -> list[Fault]:
    """Find spells that are darker than any weather.

    With ``only_noise``, hours that still rise and fall with the sun are passed over: they may be
    in a wrong unit, which the check of the calibration can undo.
    """
    cells = np.flatnonzero(~np.isnan(grid.ghi) & (grid.clear > 0))
    values, clear = grid.ghi.flat[cells], grid.clear.flat[cells]
    spells = np.reshape(runs(values <= _DARK_SHARE * clear + _NOISE_WH_M2[grid.hourly]), (-1, 2))
    # Most spells are a single dusk, so they are dismissed together.
    so_far = np.concatenate([[0], np.cumsum(clear)])
    long_enough = np.diff(so_far[spells.astype(int)])[:, 0] > _LEAST_CLEAR_WH_M2[grid.hourly]
    faults = []
    for start, stop in spells[long_enough]:
        own = _without_twilight_ends(grid, cells[start:stop])
        read, sky = grid.ghi.flat[own], grid.clear.flat[own]
        # Plain zeros are another check's.
        if not len(own) or (read > 0).mean() < 0.25 or not _is_no_weather(grid, own):
            continue
        if only_noise and np.ptp(read) > 0 and np.corrcoef(read, sky)[0, 1] > _SUN_CORRELATION:
            continue
        description = (
            f"the reading stays near zero, at {100 * max(read.sum(), 0) / sky.sum():.1f} % of a "
            f"clear sky, as when the {grid.source} is dead or covered"
        )
        faults.append(Fault("stuck", "near zero", own, "high", description))
    return faults


def _shares_of_day(grid: DayGrid, cells: IntArray) -> FloatArray:
    """Return each cell's share of its day's clear-sky irradiation."""
    return np.asarray(grid.clear.flat[cells] / grid.clear[cells // grid.width].sum(axis=1))


def _without_twilight_ends(grid: DayGrid, cells: IntArray) -> IntArray:
    """Leave out the dusk before a spell and the dawn after it, which are dark anyway."""
    days = cells // grid.width - cells[0] // grid.width
    covered = np.bincount(days, _shares_of_day(grid, cells))[days]
    return cells[(covered > _TWILIGHT_SHARE) | ((days > 0) & (days < days[-1]))]


def _is_no_weather(grid: DayGrid, cells: IntArray) -> bool:
    read, sky, days = grid.ghi.flat[cells], grid.clear.flat[cells], cells // grid.width
    length_days, share = _shares_of_day(grid, cells).sum(), read.sum() / sky.sum()
    # One low daily total may be a day that was measured only in part.
    if length_days < (0.9 if grid.hourly else 2):
        return False
    if share < np.interp(length_days, _DAYS, _LEAST_SHARE):
        return True
    return length_days >= _STEADY_DAYS and share < _STEADY_SHARE and _is_steady(read, days)


def _is_steady(values: FloatArray, days: IntArray) -> bool:
    """Tell whether the daily totals hardly vary. The first and last days may be real ones."""
    totals = np.bincount(np.unique(days, return_inverse=True)[1], values)[1:-1]
    return bool(totals.std() < _STEADY_VARIATION * totals.mean())
