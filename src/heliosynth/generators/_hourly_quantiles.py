"""The default hourly method: a Gaussian AR(1) through quantiles learned from measured hours."""

import math
from collections.abc import Sequence

import numpy as np
from numba import njit

from heliosynth._types import FloatArray, IntArray
from heliosynth.generators._hourly_sun import SunDays
from heliosynth.generators._hourly_table import (
    DAY_INDEX,
    NORMAL_SCORES,
    StationTable,
    clear_kt,
    height_position,
    pooled_quantiles,
    position_on,
    shipped_tables,
)
from heliosynth.generators._hourly_total import scale_to_day

# Lag-1 autocorrelation of the normal scores, which gives the ramps of the INMET stations.
_PERSISTENCE = 0.67
# A day's scores are centred on zero, which takes away some of their spread; this gives it back.
_SPREAD = 1.15
_STEPS_A_SCORE = 1 / (NORMAL_SCORES[1] - NORMAL_SCORES[0])


class Quantiles:
    """Splits days into hours by the tables of some stations, or of all that are shipped."""

    def __init__(self, sun: SunDays, stations: Sequence[StationTable] | None = None) -> None:
        self._table = pooled_quantiles(shipped_tables() if stations is None else stations)
        self._h0 = sun.h0_wh_m2
        self._height = height_position(sun)
        hour_clear, self._day_clear = clear_kt(sun)
        self._clear_shape = hour_clear / self._day_clear[:, None]

    def hourly_kt(self, daily_kt: FloatArray, rows: IntArray, normals: FloatArray) -> FloatArray:
        clearness = position_on(daily_kt / self._day_clear[rows], DAY_INDEX)
        sky = self._h0, self._height, self._clear_shape
        return _split(daily_kt, clearness, rows, normals, self._table, *sky)


@njit(cache=True, error_model="numpy")
def _split(
    daily_kt: FloatArray,
    clearness: FloatArray,
    rows: IntArray,
    normals: FloatArray,
    table: FloatArray,
    h0: FloatArray,
    height: FloatArray,
    clear_shape: FloatArray,
) -> FloatArray:
    kt = np.zeros((len(rows), 24))
    scores, ceiling, plane = np.zeros(24), np.zeros(24), np.empty_like(table[0])
    middle = (table.shape[2] - 1) / 2
    drawn = 0
    for day, row in enumerate(rows):
        drawn = _draw_scores(scores, h0[row], normals, drawn)
        _blend(plane, table, clearness[day])
        for hour in range(24):
            ceiling[hour] = 0.0
            if h0[row, hour] > 0:
                level = middle + _STEPS_A_SCORE * scores[hour]
                ratio, highest = _look_up(plane, height[row, hour], level)
                even_kt = daily_kt[day] * clear_shape[row, hour]
                kt[day, hour], ceiling[hour] = even_kt * ratio, min(even_kt * highest, 1.0)
        scale_to_day(kt[day], h0[row], ceiling, daily_kt[day])
    return kt


@njit(cache=True, error_model="numpy", inline="always")
def _draw_scores(scores: FloatArray, h0: FloatArray, normals: FloatArray, drawn: int) -> int:
    """Fill a day's sunlit hours with scores that average zero; return the count of draws used."""
    state, memory, shock = 0.0, 0.0, _SPREAD
    weighted = day_h0 = 0.0
    for hour in range(24):
        if h0[hour] > 0:
            scores[hour] = state = memory * state + shock * normals[drawn]
            memory, shock, drawn = _PERSISTENCE, _SPREAD * math.sqrt(1 - _PERSISTENCE**2), drawn + 1
            weighted += state * h0[hour]
            day_h0 += h0[hour]
    mean = weighted / day_h0 if day_h0 > 0 else 0.0
    for hour in range(24):
        scores[hour] -= mean
    return drawn


@njit(cache=True, inline="always")
def _between(position: float, size: int) -> tuple[int, float]:
    """Return the node below a fractional index, and the share of the way to the next."""
    position = min(max(position, 0.0), size - 1.0)
    below = min(int(position), size - 2)
    return below, position - below


@njit(cache=True, inline="always")
def _blend(plane: FloatArray, table: FloatArray, clearness: float) -> None:
    """Fill ``plane`` with the table at a day's clearness."""
    below, share = _between(clearness, len(table))
    for i in range(plane.shape[0]):
        for j in range(plane.shape[1]):
            plane[i, j] = (1 - share) * table[below, i, j] + share * table[below + 1, i, j]


@njit(cache=True, inline="always")
def _look_up(plane: FloatArray, height: float, level: float) -> tuple[float, float]:
    """Return the quantile at a level, and the highest one, at a height of the sun."""
    i, up = _between(height, plane.shape[0])
    j, along = _between(level, plane.shape[1])
    low = (1 - along) * plane[i, j] + along * plane[i, j + 1]
    high = (1 - along) * plane[i + 1, j] + along * plane[i + 1, j + 1]
    return (1 - up) * low + up * high, (1 - up) * plane[i, -1] + up * plane[i + 1, -1]
