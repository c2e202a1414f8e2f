"""Hand many designs to a compiled balance: each one once, side by side, and on all cores."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import ArrayLike

from heliosynth._process import allowed_threads
from heliosynth._types import FloatArray

# Each step waits for the step before, so this many designs cost about as much as one.
LANES = 16

_DESIGN_STEPS_WORTH_A_THREAD = 20_000_000


def run_designs(
    run: Callable[[FloatArray, FloatArray], FloatArray],
    array: ArrayLike,
    storage: ArrayLike,
    steps: int,
) -> FloatArray:
    """Return each design's count of failure days and its energy not served, along a first axis.

    Args:
        run: Gives those two rows for flat arrays and storages.
        array: The arrays.
        storage: The batteries' usable energy; broadcast against ``array``.
        steps: The length of the series, which says whether threads pay.
    """
    array, storage = np.broadcast_arrays(array, storage)
    # Searches for several targets try the same designs until they part.
    designs, places = np.unique(array.ravel() + 1j * storage.ravel(), return_inverse=True)

    def run_block(block: np.ndarray) -> FloatArray:
        return run(block.real.copy(), block.imag.copy())

    worthwhile = designs.size * steps // _DESIGN_STEPS_WORTH_A_THREAD
    threads = min(allowed_threads(), designs.size // LANES, worthwhile)
    if threads <= 1:
        totals = run_block(designs)
    else:
        with ThreadPoolExecutor(threads) as pool:
            totals = np.hstack(list(pool.map(run_block, np.array_split(designs, threads))))
    return totals[:, places.reshape(array.shape)]
