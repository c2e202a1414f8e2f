"""The compiled loop of the daily balance."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from heliosynth._caches import kernel
from heliosynth._types import FloatArray
from heliosynth.sizing._lanes import LANES, run_designs

# A design's state stays in registers for this many days, which spares most trips to memory.
_DAYS_AT_ONCE = 4


def daily_shortfalls(
    supply: FloatArray, load: FloatArray, array: ArrayLike, storage: ArrayLike
) -> FloatArray:
    """Return the two totals of ``run_designs``. What exceeds a full battery is lost."""
    supply, load = (np.ascontiguousarray(days, dtype=float) for days in (supply, load))
    return run_designs(partial(_run_days, supply, load), array, storage, supply.size)


@kernel(nogil=True)
def _run_days(
    supply: FloatArray, load: FloatArray, array: FloatArray, storage: FloatArray
) -> FloatArray:
    """Return each design's count of failure days and its energy not served, as two rows."""
    designs = array.size
    padded = -(-designs // LANES) * LANES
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
                level = held + (size[design] * delivered[day] - asked[day])
                failed += 1.0 if level < 0.0 else 0.0
                kept = level if level > 0.0 else 0.0
                short += kept - level
                held = kept if kept < full[design] else full[design]
            charge[design], failures[design], unserved[design] = held, failed, short
    totals = np.empty((2, designs))
    for design in range(designs):
        totals[0, design], totals[1, design] = failures[design], unserved[design]
    return totals
