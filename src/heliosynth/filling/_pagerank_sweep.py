"""All 1,920 variants of the PageRank estimate at once, compiled.

Three things make it fast. Only the classes that some pair starts from enter the linear system,
so two pairs need two unknowns however many classes there are. The four dampings are solved side
by side. The three levels share one solution.
"""

import numpy as np
from numba import njit, prange

from heliosynth._types import FloatArray, IntArray
from heliosynth.filling._pagerank import (
    CLASS_COUNTS,
    DAMPINGS,
    EDGE_SLACK,
    LEVELS,
    TOLERANCES,
    VARIANTS,
    WINDOWS_DAYS,
)

_MOST_CLASSES = max(CLASS_COUNTS)
_LANES = len(DAMPINGS)
_GRID = (len(WINDOWS_DAYS), len(TOLERANCES), len(CLASS_COUNTS), _LANES, len(LEVELS))


def sweep(pairs: FloatArray, ceilings: FloatArray) -> FloatArray:
    """Return each variant's estimate of each gap, shaped (gaps, variants).

    The arguments are those of ``pagerank_estimate``, with a first axis over the gaps. Columns
    are in the order of ``VARIANTS``.
    """
    estimates = np.empty((len(pairs), *_GRID))
    _sweep(np.ascontiguousarray(pairs, float), np.ascontiguousarray(ceilings, float), estimates)
    return estimates.reshape(len(pairs), len(VARIANTS))


@njit(cache=True, parallel=True)
def _sweep(pairs: FloatArray, ceilings: FloatArray, estimates: FloatArray) -> None:
    for gap in prange(len(pairs)):
        _sweep_gap(pairs[gap], ceilings[gap], estimates[gap])


@njit(cache=True, error_model="numpy")
def _sweep_gap(pairs: FloatArray, ceiling: float, estimates: FloatArray) -> None:
    valid, places = np.empty((2, len(pairs))), np.empty((2, len(pairs)))
    links = np.empty((2, len(pairs)), np.int64)
    unknowns, outgoing = np.empty(_MOST_CLASSES, np.int64), np.empty(_MOST_CLASSES)
    system = np.empty((_MOST_CLASSES, _MOST_CLASSES + 1, _LANES))
    for w, window_days in enumerate(WINDOWS_DAYS):
        count = _keep_valid(pairs[: 2 * window_days], valid)
        if count == 0:
            estimates[w] = np.nan
            continue
        for t, tolerance in enumerate(TOLERANCES):
            _place(valid[0, :count], tolerance, np.inf, places[0])
            lowest, span = _place(valid[1, :count], tolerance, ceiling, places[1])
            for c, classes in enumerate(CLASS_COUNTS):
                size = _link(places, count, classes, links, unknowns, outgoing)
                _build_system(links, count, size, unknowns, outgoing, system)
                _solve(system, size)
                for lane in range(_LANES):
                    mean = _mean_class(links, count, classes, outgoing, system, size, lane)
                    for level in range(len(LEVELS)):
                        estimates[w, t, c, lane, level] = (
                            lowest + span * (mean + level / 2) / classes
                        )


@njit(cache=True)
def _keep_valid(window: FloatArray, valid: FloatArray) -> int:
    count = 0
    for day in range(len(window)):
        if not np.isnan(window[day, 0] + window[day, 1]):
            valid[0, count], valid[1, count] = window[day, 0], window[day, 1]
            count += 1
    return count


@njit(cache=True, error_model="numpy")
def _place(
    values: FloatArray, tolerance: float, ceiling: float, places: FloatArray
) -> tuple[float, float]:
    """Place the values between their limits, from 0 to 1. Return the lower limit and the span."""
    lowest, highest = values.min() * (1 - tolerance), values.max() * (1 + tolerance)
    if lowest > highest:
        lowest = highest = (lowest + highest) / 2
    lowest = min(lowest, ceiling)
    span = min(highest, ceiling) - lowest
    for pair in range(len(values)):
        places[pair] = (values[pair] - lowest) / span if span > 0 else 0.0
    return lowest, span


@njit(cache=True, error_model="numpy", inline="always")
def _link(
    places: FloatArray,
    count: int,
    classes: int,
    links: IntArray,
    unknowns: IntArray,
    outgoing: FloatArray,
) -> int:
    """Number the classes that pairs start from, and return how many there are.

    ``unknowns`` gets each class's number or -1, ``links`` each pair's number of origin and class
    of arrival, and ``outgoing`` one over the count of pairs that leave each numbered class.
    """
    size = 0
    for index in range(classes):
        unknowns[index], outgoing[index] = -1, 0.0
    for pair in range(count):
        origin = int(min(max(places[0, pair] * classes + EDGE_SLACK, 0.0), classes - 1.0))
        if unknowns[origin] < 0:
            unknowns[origin] = size
            size += 1
        outgoing[unknowns[origin]] += 1
        links[0, pair] = unknowns[origin]
        links[1, pair] = int(min(max(places[1, pair] * classes + EDGE_SLACK, 0.0), classes - 1.0))
    for index in range(size):
        outgoing[index] = 1 / outgoing[index]
    return size


@njit(cache=True, inline="always")
def _build_system(
    links: IntArray,
    count: int,
    size: int,
    unknowns: IntArray,
    outgoing: FloatArray,
    system: FloatArray,
) -> None:
    """Write (I - pGD | e) for the numbered classes. Scaling takes care of eq. 3.14's factor."""
    for row in range(size):
        for column in range(size + 1):
            for lane in range(_LANES):
                system[row, column, lane] = column == row or column == size
    for pair in range(count):
        row, column = unknowns[links[1, pair]], links[0, pair]
        if row >= 0:
            for lane in range(_LANES):
                system[row, column, lane] -= DAMPINGS[lane] * outgoing[column]


@njit(cache=True, error_model="numpy", inline="always")
def _solve(system: FloatArray, size: int) -> None:
    """Leave the solution in column ``size``. The diagonal dominates, so no pivoting is needed."""
    for pivot in range(size):
        for lane in range(_LANES):
            system[pivot, pivot, lane] = 1 / system[pivot, pivot, lane]
        for row in range(pivot + 1, size):
            if system[row, pivot, 0] == 0:
                continue
            for lane in range(_LANES):
                factor = system[row, pivot, lane] * system[pivot, pivot, lane]
                for column in range(pivot + 1, size + 1):
                    system[row, column, lane] -= factor * system[pivot, column, lane]
    for row in range(size - 1, -1, -1):
        for lane in range(_LANES):
            rest = system[row, size, lane]
            for column in range(row + 1, size):
                rest -= system[row, column, lane] * system[column, size, lane]
            system[row, size, lane] = rest * system[row, row, lane]


@njit(cache=True, error_model="numpy", inline="always")
def _mean_class(
    links: IntArray,
    count: int,
    classes: int,
    outgoing: FloatArray,
    system: FloatArray,
    size: int,
    lane: int,
) -> float:
    """Return the mean class under the ranks: each has 1, plus what flows to it along the links."""
    total, weighted = float(classes), classes * (classes - 1) / 2
    for pair in range(count):
        flow = DAMPINGS[lane] * outgoing[links[0, pair]] * system[links[0, pair], size, lane]
        total += flow
        weighted += flow * links[1, pair]
    return weighted / total
