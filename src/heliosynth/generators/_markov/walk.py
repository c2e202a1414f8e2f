"""Draw months from Markov chains. Macagnan (1989), section 5.3.3."""

import numpy as np

from heliosynth._caches import kernel
from heliosynth._types import FloatArray, IntArray
from heliosynth.generators._markov.library import DEFAULT_STATES

MAX_DRAWS = 2000
MIDPOINT, UNIFORM, INTERPOLATED = range(3)
PLACEMENT_CODES = {"midpoint": MIDPOINT, "uniform": UNIFORM, "interpolated": INTERPOLATED}


@kernel(error_model="numpy")
def walk_months(  # noqa: C901 (a helper for the inner loop doubles the time)
    rng: np.random.Generator,
    month_lengths: IntArray,
    cumulative: FloatArray,
    limits: FloatArray,
    targets: FloatArray,
    tolerance: float,
    placement: int,
    recent: FloatArray,
    kt: FloatArray,
) -> int:
    """Fill ``kt``, and return how many months stayed outside the tolerance.

    ``cumulative`` is shaped (12, histories, states + 1) and ``limits`` (12, 2). ``recent`` holds
    the last values, oldest first, and is updated for the next piece. A month is drawn again until
    its mean is within the tolerance; after ``MAX_DRAWS`` the nearest is kept.
    """
    histories, states = cumulative.shape[1], cumulative.shape[2] - 1
    # The row after each history, but for the new state; a table is faster than a division.
    shifted = np.arange(histories) * states % histories
    drawn = np.empty(31)
    first = missed = 0
    for index in range(month_lengths.size):
        month, days = index % 12, month_lengths[index]
        rows, low = cumulative[month], limits[month, 0]
        width = (limits[month, 1] - low) / states
        start = 0
        for value in recent:
            start = start * states + min(max(int((value - low) / width), 0), states - 1)
        nearest = np.inf
        for _ in range(MAX_DRAWS):
            history, total = start, 0.0
            for day in range(days):
                chance = rng.random()
                state = 0
                # With a constant bound the loop is unrolled, and the walk takes a third less time.
                if states == DEFAULT_STATES:
                    for edge in range(1, DEFAULT_STATES):
                        state += chance >= rows[history, edge]
                else:
                    for edge in range(1, states):
                        state += chance >= rows[history, edge]
                if placement == INTERPOLATED:
                    below = rows[history, state]
                    within = (chance - below) / (rows[history, state + 1] - below)
                else:
                    within = rng.random() if placement == UNIFORM else 0.5
                drawn[day] = low + (state + within) * width
                total += drawn[day]
                history = shifted[history] + state
            miss = abs(total / days - targets[month])
            if miss < nearest:
                nearest = miss
                for day in range(days):
                    kt[first + day] = drawn[day]
            if miss <= tolerance:
                break
        missed += nearest > tolerance
        first += days
        for back in range(recent.size):
            recent[back] = kt[first - recent.size + back]
    return missed
