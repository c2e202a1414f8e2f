"""The daily energy balance of many stand-alone systems at once. Macagnan (1989), section 6.3."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import ArrayLike

from heliosynth._process import allowed_threads
from heliosynth._types import FloatArray

# Each day waits for the day before, so up to this many designs cost about as much as one.
DESIGNS_AT_ONCE = 32
# A design's state stays in registers for this many days, which spares most trips to memory.
_DAYS_AT_ONCE = 4
_DESIGN_DAYS_WORTH_A_THREAD = 20_000_000


class LossOfLoad(NamedTuple):
    """The two measures of loss of load, each a share from 0 to 1 for every design."""

    failure_days: FloatArray
    energy_not_served: FloatArray


def loss_of_load(
    supply: FloatArray, load: FloatArray, array: ArrayLike, storage: ArrayLike
) -> LossOfLoad:
    """Run the balance for every design, from a full battery.

    Each day adds the array's energy and takes the load. What exceeds a full battery is lost; a day
    that would end below the permitted discharge is a failure day, and its shortfall is not served.

    Args:
        supply: The energy that a unit of array delivers on each day.
        load: The energy asked on each day. A shorter run, such as one year, is repeated.
        array: Size of each design's array.
        storage: Usable energy of each design's battery; broadcast against ``array``.
    """
    array, storage = np.broadcast_arrays(array, storage)
    designs = np.array([array.ravel(), storage.ravel()], dtype=float)
    supply, load = (np.ascontiguousarray(days, dtype=float) for days in (supply, load))

    def run(block: FloatArray) -> FloatArray:
        return _run_days(supply, load, block[0].copy(), block[1].copy())

    threads = _thread_count(array.size, supply.size)
    if threads == 1:
        failures, unserved = run(designs)
    else:
        with ThreadPoolExecutor(threads) as pool:
            failures, unserved = np.hstack(list(pool.map(run, np.array_split(designs, threads, 1))))
    repeats, rest = divmod(supply.size, load.size)
    asked = repeats * load.sum() + load[:rest].sum()
    return LossOfLoad(
        failures.reshape(array.shape) / supply.size, unserved.reshape(array.shape) / asked
    )


def _thread_count(designs: int, days: int) -> int:
    worthwhile = min(designs // DESIGNS_AT_ONCE, designs * days // _DESIGN_DAYS_WORTH_A_THREAD)
    return max(1, min(allowed_threads(), worthwhile))


@numba.njit(cache=True, nogil=True)
def _run_days(
    supply: FloatArray, load: FloatArray, array: FloatArray, storage: FloatArray
) -> FloatArray:
    """Return each design's count of failure days and its energy not served, as two rows."""
    designs = array.size
    padded = -(-designs // DESIGNS_AT_ONCE) * DESIGNS_AT_ONCE
    size, full = np.zeros(padded), np.zeros(padded)
    for design in range(designs):
        size[design], full[design] = array[design], storage[design]
    charge, failures, unserved = full.copy(), np.zeros(padded), np.zeros(padded)
    delivered, asked = np.zeros(_DAYS_AT_ONCE), np.zeros(_DAYS_AT_ONCE)
    load_day = 0
    for first in range(0, supply.size, _DAYS_AT_ONCE):
        for day in range(_DAYS_AT_ONCE):
            # Past the last day, nothing comes and nothing is asked.
            real = first + day < supply.size
            delivered[day] = supply[first + day] if real else 0.0
            asked[day] = load[load_day] if real else 0.0
            load_day = load_day + 1 if load_day + 1 < load.size else 0
        # No branches and no remainder, so that the compiler runs designs side by side.
        for design in range(padded):
            held, failed, short = charge[design], failures[design], unserved[design]
            for day in range(_DAYS_AT_ONCE):
                balance = held + (size[design] * delivered[day] - asked[day])
                failed += 1.0 if balance < 0.0 else 0.0
                kept = balance if balance > 0.0 else 0.0
                short += kept - balance
                held = kept if kept < full[design] else full[design]
            charge[design], failures[design], unserved[design] = held, failed, short
    totals = np.empty((2, designs))
    for design in range(designs):
        totals[0, design], totals[1, design] = failures[design], unserved[design]
    return totals
