"""The day-by-day loop, compiled."""

import numpy as np

from heliosynth._caches import kernel
from heliosynth._calendar import DAYS_IN_MONTH
from heliosynth._types import FloatArray, IntArray
from heliosynth.generators._persistent.latent import SCORE_LIMIT, SCORE_STEP


@kernel()
def simulate(
    month_lengths: IntArray,
    quantiles: FloatArray,
    phi: FloatArray,
    loading: FloatArray,
    forgetting: FloatArray,
    state: FloatArray,
    rng: np.random.Generator,
) -> FloatArray:
    """Return daily Kt for whole years, and leave the last day's values in ``state``.

    ``phi`` and ``state`` have the weather, the spell and the swing, and last the weather's second
    stage: the AR(2) series is a lattice of rotations, whose variance stays one as ``phi`` changes.
    The tables have a row for each of 365 days; 29 February takes the row of the day before.
    """
    kt = np.empty(month_lengths.sum())
    noise = np.sqrt(1 - phi**2)
    last_interval = quantiles.shape[1] - 2
    today = 0
    for lengths in month_lengths:
        first_row = 0
        for month in range(12):
            for day in range(lengths[month]):
                row = first_row + min(day, DAYS_IN_MONTH[month] - 1)
                keep, renew = phi[row], noise[row]
                shock = keep[3] * state[3] + renew[3] * rng.standard_normal()
                state[3] = renew[0] * state[0] - keep[0] * shock
                state[0] = keep[0] * state[0] + renew[0] * shock
                score = loading[row, 0] * state[0]
                for i in (1, 2):
                    state[i] = keep[i] * state[i] + renew[i] * rng.standard_normal()
                    score += loading[row, i] * state[i]
                if rng.random() < -np.sign(score) * forgetting[row]:
                    score = np.sign(score) * abs(rng.standard_normal())
                place = (min(max(score, -SCORE_LIMIT), SCORE_LIMIT) + SCORE_LIMIT) / SCORE_STEP
                below = min(int(place), last_interval)
                low, high = quantiles[row, below], quantiles[row, below + 1]
                kt[today] = low + (place - below) * (high - low)
                today += 1
            first_row += DAYS_IN_MONTH[month]
    return kt
