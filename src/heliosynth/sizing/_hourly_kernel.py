"""The compiled loops of the hourly balance.

All energies are in one unit, and counted as they would reach the load. Surplus goes into the
battery up to the charge limit, and bears the round trip's loss on its way in.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from heliosynth._caches import kernel
from heliosynth._types import FloatArray
from heliosynth.sizing._lanes import LANES, run_designs

# A design's state stays in registers for this many steps, which spares most trips to memory.
_STEPS_AT_ONCE = 4


class Hours(NamedTuple):
    """What the kernels need beside a design. Arrays have a row a day; the load's are repeated."""

    supply: FloatArray  # of a unit of array
    load: FloatArray  # as far as the inverter can carry it
    overload: FloatArray  # each day's total beyond that
    battery_efficiency: float
    most_stored: float  # in an hour


def shortfalls(hours: Hours, array: ArrayLike, storage: ArrayLike) -> FloatArray:
    """Return the two totals of ``run_designs``."""
    return run_designs(partial(_run_hours, *hours), array, storage, hours.supply.size)


@kernel(nogil=True)
def _run_hours(
    supply: FloatArray,
    load: FloatArray,
    overload: FloatArray,
    efficiency: float,
    most_stored: float,
    array: FloatArray,
    storage: FloatArray,
) -> FloatArray:
    designs = array.size
    padded = -(-designs // LANES) * LANES
    size, full = np.zeros(padded), np.zeros(padded)
    for design in range(designs):
        size[design], full[design] = array[design], storage[design]
    charge, today = full.copy(), np.zeros(padded)
    failures, unserved = np.zeros(padded), np.zeros(padded)
    delivered, asked = np.zeros(24 + _STEPS_AT_ONCE), np.zeros(24 + _STEPS_AT_ONCE)
    for day in range(len(supply)):
        load_day = day % len(load)
        steps = _merge_dark_hours(supply, day, load, load_day, delivered, asked)
        for first in range(0, steps, _STEPS_AT_ONCE):
            s0, s1, s2, s3 = delivered[first : first + _STEPS_AT_ONCE]
            a0, a1, a2, a3 = asked[first : first + _STEPS_AT_ONCE]
            # No branches and no remainder, so that the compiler runs designs side by side.
            for design in range(padded):
                state, limits = (charge[design], today[design]), (most_stored, full[design])
                state = _step(state, size[design] * s0 - a0, efficiency, limits)
                state = _step(state, size[design] * s1 - a1, efficiency, limits)
                state = _step(state, size[design] * s2 - a2, efficiency, limits)
                state = _step(state, size[design] * s3 - a3, efficiency, limits)
                charge[design], today[design] = state
        beyond = overload[load_day]
        for design in range(padded):
            short = today[design] + beyond
            failures[design] += 1.0 if short > 0.0 else 0.0
            unserved[design] += short
            today[design] = 0.0
    totals = np.empty((2, designs))
    for design in range(designs):
        totals[0, design], totals[1, design] = failures[design], unserved[design]
    return totals


@kernel(inline="always")
def _merge_dark_hours(
    supply: FloatArray,
    day: int,
    load: FloatArray,
    load_day: int,
    delivered: FloatArray,
    asked: FloatArray,
) -> int:
    """Write a day's steps, and return their number.

    The battery only falls in the dark, so the hours before sunrise are one step, as are those
    after sunset. That spares two fifths of the work.
    """
    first, last, morning, evening = 0, 23, 0.0, 0.0
    while first < 24 and supply[day, first] == 0:
        morning += load[load_day, first]
        first += 1
    while last > first and supply[day, last] == 0:
        evening += load[load_day, last]
        last -= 1
    delivered[0], asked[0], steps = 0.0, morning, 1
    for hour in range(first, last + 1):
        delivered[steps], asked[steps] = supply[day, hour], load[load_day, hour]
        steps += 1
    delivered[steps], asked[steps] = 0.0, evening
    # In the steps that fill the last block, nothing comes and nothing is asked.
    for spare in range(steps + 1, min(steps + _STEPS_AT_ONCE, delivered.size)):
        delivered[spare] = asked[spare] = 0.0
    return steps + 1


@kernel(inline="always")
def _step(
    state: tuple[float, float], surplus: float, efficiency: float, limits: tuple[float, float]
) -> tuple[float, float]:
    """Return the charge and the running shortfall after a step."""
    (held, short), (most_stored, full) = state, limits
    # The smaller of the two is a deficit as it is, and a surplus less its loss.
    gain = efficiency * surplus
    gain = surplus if surplus < gain else gain
    level = held + (gain if gain < most_stored else most_stored)
    kept = level if level > 0.0 else 0.0
    return kept if kept < full else full, short + (kept - level)


@kernel(nogil=True)
def trace(
    surplus: FloatArray, efficiency: float, most_stored: float, full: float, held: float
) -> FloatArray:
    """Return one battery's charge at the end of each hour, and the hour's shortfall, as rows."""
    course = np.empty((2, surplus.size))
    for hour in range(surplus.size):
        held, short = _step((held, 0.0), surplus[hour], efficiency, (most_stored, full))
        course[0, hour], course[1, hour] = held, short
    return course
