"""All 1,920 variants of the PageRank estimate at once, compiled.

Three things make it fast. Only the classes that some pair starts from enter the linear system,
so two pairs need two unknowns however many classes there are. The four dampings are solved side
by side. The three levels share one solution.
"""

from concurrent.futures import ThreadPoolExecutor
from itertools import product
from math import isnan, prod

import numpy as np
from numba import njit

from heliosynth._caches import kernel
from heliosynth._process import allowed_threads
from heliosynth._types import FloatArray, IntArray
from heliosynth.filling._pagerank.method import (
    CLASS_COUNTS,
    DAMPINGS,
    EDGE_SLACK,
    LEVELS,
    TOLERANCES,
    WINDOWS_DAYS,
    Variant,
)

_GAPS_PER_TASK = 250
_LANES = len(DAMPINGS)
_step = njit(error_model="numpy", forceinline=True)


def widened(estimates: FloatArray) -> FloatArray:
    """Let a window without a valid pair take the estimate of the next wider one that has any."""
    per_window = estimates.shape[1] // len(WINDOWS_DAYS)
    by_window = estimates.reshape(len(estimates), len(WINDOWS_DAYS), per_window).copy()
    for window in reversed(range(len(WINDOWS_DAYS) - 1)):
        empty = np.isnan(by_window[:, window, 0])
        by_window[empty, window] = by_window[empty, window + 1]
    return by_window.reshape(estimates.shape)


def widened_estimates(pairs: FloatArray, ceilings: FloatArray, variant: Variant) -> FloatArray:
    """Return one variant's column of the widened sweep, without computing all the others."""
    estimates = widened(sweep(pairs, ceilings, (variant.tolerance,), (variant.classes,)))
    swept = list(product(WINDOWS_DAYS, DAMPINGS, LEVELS))
    return estimates[:, swept.index((variant.window_days, variant.damping, variant.level))]


def sweep(
    pairs: FloatArray,
    ceilings: FloatArray,
    tolerances: tuple[float, ...] = TOLERANCES,
    class_counts: tuple[int, ...] = CLASS_COUNTS,
) -> FloatArray:
    """Return a column for each of ``VARIANTS``, from gaps' ``window_pairs`` and BSRN limits."""
    grid = (len(WINDOWS_DAYS), len(tolerances), len(class_counts), _LANES, len(LEVELS))
    estimates = np.empty((len(pairs), *grid))
    pairs, ceilings = np.ascontiguousarray(pairs, float), np.ascontiguousarray(ceilings, float)
    choices = np.array(tolerances), np.array(class_counts)

    def sweep_part(start: int) -> None:
        part = slice(start, start + _GAPS_PER_TASK)
        _sweep(pairs[part], ceilings[part], *choices, estimates[part])

    # Numba's own parallel loops would take several times as long to compile.
    with ThreadPoolExecutor(allowed_threads()) as pool:
        list(pool.map(sweep_part, range(0, len(pairs), _GAPS_PER_TASK)))
    return estimates.reshape(len(pairs), prod(grid))


@kernel(nogil=True, error_model="numpy")
def _sweep(
    pairs: FloatArray,
    ceilings: FloatArray,
    tolerances: FloatArray,
    class_counts: IntArray,
    estimates: FloatArray,
) -> None:
    days, most = pairs.shape[1], class_counts.max()
    valid, places, links = np.empty((2, days)), np.empty((2, days)), np.empty((2, days), np.int64)
    unknowns, outgoing = np.empty(most, np.int64), np.empty(most)
    system = np.empty((most, most + 1, _LANES))
    for gap in range(len(pairs)):
        for w in range(len(WINDOWS_DAYS)):
            count = _keep_valid(pairs, gap, 2 * WINDOWS_DAYS[w], valid)
            for t in range(len(tolerances)):
                _place(valid[0], count, tolerances[t], np.inf, places[0])
                lowest, span = _place(valid[1], count, tolerances[t], ceilings[gap], places[1])
                for c in range(len(class_counts)):
                    classes = class_counts[c]
                    size = _link(places, count, classes, links, unknowns, outgoing)
                    _build_system(links, count, size, unknowns, outgoing, system)
                    _solve(system, size)
                    for lane in range(_LANES):
                        mean = _mean_class(links, count, classes, outgoing, system, size, lane)
                        for level in range(len(LEVELS)):
                            height = (mean + level / 2) / classes
                            estimates[gap, w, t, c, lane, level] = lowest + span * height


@_step
def _keep_valid(pairs: FloatArray, gap: int, days: int, valid: FloatArray) -> int:
    count = 0
    for day in range(days):
        before, during = pairs[gap, day, 0], pairs[gap, day, 1]
        if not isnan(before + during):
            valid[0, count], valid[1, count] = before, during
            count += 1
    return count


@_step
def _place(
    values: FloatArray, count: int, tolerance: float, ceiling: float, places: FloatArray
) -> tuple[float, float]:
    """Place the values between their limits, from 0 to 1. Return the lower limit and the span."""
    if count == 0:
        return np.nan, np.nan
    lowest = highest = values[0]
    for pair in range(count):
        lowest, highest = min(lowest, values[pair]), max(highest, values[pair])
    lowest, highest = lowest * (1 - tolerance), highest * (1 + tolerance)
    if lowest > highest:
        lowest = highest = (lowest + highest) / 2
    lowest = min(lowest, ceiling)
    span = min(highest, ceiling) - lowest
    for pair in range(count):
        places[pair] = (values[pair] - lowest) / span if span > 0 else 0.0
    return lowest, span


@_step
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


@_step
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
                system[row, column, lane] = (column == row) | (column == size)
    for pair in range(count):
        row, column = unknowns[links[1, pair]], links[0, pair]
        if row >= 0:
            for lane in range(_LANES):
                system[row, column, lane] -= DAMPINGS[lane] * outgoing[column]


@_step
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


@_step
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
