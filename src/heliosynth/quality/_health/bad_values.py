"""Values that no weather gives: stuck, zero by day, lit by night, copied, or far too high."""

import numpy as np
import pandas as pd

from heliosynth._types import FloatArray, IntArray
from heliosynth.quality._health.day_grid import DayGrid, Fault, clusters, confidence_of, runs

# The accepted chance that a whole record holds one such repeat by accident.
_CHANCE = 0.001
_SHORTEST_STUCK = 4
_SHORTEST_COPY = {True: 12, False: 7}  # hours of light; days
# With less clear-sky irradiation than this, a dull sky and a coarse logger can give a true zero.
_BRIGHT_WH_M2 = 200.0
_HASH_BASE = np.uint64(0x9E3779B97F4A7C15)

_LEAST_DARK_HOURS, _LEAST_RAISED_DAYS = 3, 3
# A wrong unit magnifies the night's noise too, but leaves it a trifle beside the day's peak.
_LEAST_SHARE_OF_PEAK = 0.05

# Bright clouds and snow lift an hour or a day above the clear sky, but not by more than this.
TIMES_CLEAR_SKY = 1.3
_MARGIN_WH_M2 = {True: 60.0, False: 300.0}  # an hour; a day


def stuck_faults(grid: DayGrid) -> list[Fault]:
    """Find runs of one value, too long for the record's resolution to explain.

    Blanks and zeros do not end a run, since many loggers write nothing or zero at night.
    """
    cells = np.flatnonzero(grid.ghi > 0)
    values, clear = grid.ghi.flat[cells], grid.clear.flat[cells]
    starts = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
    lengths = np.diff(starts, append=len(values))
    long_enough = lengths >= _shortest_telling_run(values[starts], lengths)
    stuck = [
        cells[start : start + length]
        for start, length in zip(starts[long_enough], lengths[long_enough], strict=True)
        if not grid.hourly or np.ptp(clear[start : start + length]) > _BRIGHT_WH_M2 / 2
    ]
    faults = []
    for found in clusters(np.concatenate([cells[:0], *stuck]), 7 * grid.width):
        levels = np.unique(grid.ghi.flat[found])
        value = f"{levels[0]:.6g} Wh/m²" if len(levels) == 1 else "one value"
        description = f"the reading stays at {value} for {_counted(found, grid)}"
        faults.append(Fault("stuck", "constant", found, "high", description))
    return faults


def zero_faults(grid: DayGrid) -> list[Fault]:
    """Find runs of zero, or less, that reach into broad daylight."""
    cells = np.flatnonzero(~np.isnan(grid.ghi) & (grid.clear > 0))
    values = grid.ghi.flat[cells]
    smallest = values[values > 0].min(initial=np.inf)
    resolution = smallest if grid.hourly and smallest < _BRIGHT_WH_M2 else 0.0
    bright = grid.clear.flat[cells] > max(_BRIGHT_WH_M2, 25 * resolution)
    bright_so_far = np.concatenate([[0], np.cumsum(bright)])
    zeros = [cells[a:b] for a, b in runs(values <= 0) if bright_so_far[b] > bright_so_far[a]]
    faults = []
    for found in clusters(np.concatenate([cells[:0], *zeros]), 30 * grid.width):
        text = f"the reading is zero in daylight for {_counted(found, grid)}"
        faults.append(Fault("stuck", "zero", found, "high" if found.size > 3 else "medium", text))
    return faults


def raised_zero_faults(grid: DayGrid) -> list[Fault]:
    """Find days on which the sensor reads light all night, and so too much all day.

    The lowest hours are taken for the night, wherever the clock puts them.
    """
    ordered = np.sort(grid.ghi, axis=1)
    lit_hours = (grid.clear > 0).sum(axis=1)
    dark_hours = (~np.isnan(ordered)).sum(axis=1) - lit_hours
    zero = ordered[np.arange(len(ordered)), dark_hours.clip(min=0) // 2]
    least = np.maximum(_MARGIN_WH_M2[True], _LEAST_SHARE_OF_PEAK * np.fmax.reduce(ordered, axis=1))
    # One truly dark hour clears the sensor: a wrong latitude also puts light into the night.
    raised = (dark_hours >= _LEAST_DARK_HOURS) & (ordered[:, 0] > least)
    faults = []
    for days in clusters(np.flatnonzero(raised), 30):
        light = np.nansum(ordered[days] - zero[days, None])
        if len(days) < _LEAST_RAISED_DAYS or light <= 0:
            continue
        factor = 1 + zero[days] @ lit_hours[days] / light
        description = (
            f"the sensor reads about {np.median(zero[days]):.0f} W/m² in the dark, which makes "
            f"the totals of {len(days)} days {factor:.1f} times too high"
        )
        cells = (24 * days[:, None] + np.arange(24)).ravel()
        size_pct = round(100 * (factor - 1), 1)
        faults.append(Fault("calibration", "raised zero", cells, "high", description, size_pct))
    return faults


def copied_faults(grid: DayGrid) -> list[Fault]:
    """Find stretches that repeat earlier ones value for value. The first of two is trusted."""
    cells = np.flatnonzero(grid.ghi > 0)
    values = grid.ghi.flat[cells]
    length = _shortest_telling_copy(grid, values)
    count = len(values) - length + 1
    if count < 2:
        return []
    symbols = pd.util.hash_array(values)
    hashes = np.zeros(count, dtype=np.uint64)
    for shift in range(length):
        hashes = hashes * _HASH_BASE + symbols[shift : shift + count]
    copied = np.zeros(len(values), dtype=bool)
    for start, stop in runs(pd.Index(hashes).duplicated()):
        stretch = slice(start, stop + length - 1)
        # A few values in turn, as in a clear spell at a coarse resolution, are no copy.
        copied[stretch] |= len(np.unique(values[stretch])) > 0.6 * length
    faults = []
    for found in clusters(cells[copied], 30 * grid.width):
        original = cells[np.argmax(hashes == hashes[np.searchsorted(cells, found[0])])]
        date = grid.dates[original // grid.width]
        description = (
            f"the readings of {_counted(found, grid)} repeat earlier ones, first those of "
            f"{date:%Y-%m-%d}"
        )
        faults.append(Fault("copied", "copy", found, "high", description))
    return faults


def _counted(cells: IntArray, grid: DayGrid) -> str:
    return f"{len(cells)} {'hour' if grid.hourly else 'day'}{'' if len(cells) == 1 else 's'}"


def _shortest_telling_run(values: FloatArray, lengths: IntArray) -> FloatArray:
    """Return, for each run, the length that ties among values of its size would not reach."""
    if not len(values):
        return values
    group = np.searchsorted(np.quantile(values, [0.1, 0.3, 0.5, 0.7, 0.9]), values)
    # Counting runs, not values, keeps a long stuck stretch from passing as the record's habit.
    ties = np.bincount(group, weights=lengths > 1) / (np.bincount(group) + 10)
    chance_of_tie = np.clip(2 * ties[group], 1e-3, 0.8)
    return np.maximum(1 + np.log(_CHANCE / len(values)) / np.log(chance_of_tie), _SHORTEST_STUCK)


def _shortest_telling_copy(grid: DayGrid, values: FloatArray) -> int:
    """Return how many values in a row would not match any other stretch by accident."""
    ties = ((grid.ghi[1:] == grid.ghi[:-1]) & (grid.ghi[1:] > 0)).sum() / max(len(values), 1)
    chance_of_match = np.clip(2 * ties, 1e-3, 0.6)
    needed = np.log(_CHANCE / max(len(values), 1) ** 2) / np.log(chance_of_match)
    return max(int(np.ceil(needed)), _SHORTEST_COPY[grid.hourly])


def ceiling_wh_m2(clear_by_day: FloatArray, gain: FloatArray | float = 1.0) -> FloatArray:
    """Return, for each cell, the value above which a reading is a spike."""
    clear, hourly = clear_by_day.ravel(), clear_by_day.shape[1] > 1
    if hourly:  # allow for a clock that is up to half an hour off
        brighter = np.maximum(np.roll(clear, 1), np.roll(clear, -1))
        clear = np.maximum(clear, (clear + brighter) / 2)
    return TIMES_CLEAR_SKY * gain * clear + _MARGIN_WH_M2[hourly]


def spike_faults(grid: DayGrid, gain: FloatArray) -> list[Fault]:
    """Find spikes, given how much too high the sensor reads on each day."""
    excess = grid.ghi.ravel() / ceiling_wh_m2(grid.clear, np.repeat(gain, grid.width))
    faults = []
    for found in clusters(np.flatnonzero(excess > 1), 30 * grid.width):
        description = (
            f"the reading is far above the clear sky for {_counted(found, grid)}, "
            f"at up to {grid.ghi.flat[found].max():.0f} Wh/m²"
        )
        confidence = confidence_of(excess[found].max())
        faults.append(Fault("spike", "spike", found, confidence, description))
    return faults
