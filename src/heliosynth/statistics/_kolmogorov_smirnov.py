"""The Kolmogorov-Smirnov distance of a sample from a distribution, or from another sample."""

import numpy as np

from heliosynth._types import FloatArray


def ks_distance(cdf: FloatArray, cdf_just_below: FloatArray | None = None) -> FloatArray:
    """Return the Kolmogorov-Smirnov distance D of sorted samples from a distribution.

    Args:
        cdf: The distribution function at each sorted value; a sample lies along the last axis.
        cdf_just_below: Its limit from the left, if the distribution is discrete.

    Returns:
        D of each sample, from 0 to 1.
    """
    count = cdf.shape[-1]
    rank = np.arange(count)
    below = cdf if cdf_just_below is None else cdf_just_below
    return np.maximum((rank + 1) / count - cdf, below - rank / count).max(axis=-1)


def two_sample_ks(ordered: FloatArray, other_ordered: FloatArray) -> float:
    """Return the Kolmogorov-Smirnov distance D between two samples.

    Args:
        ordered: A sorted sample without NaN, in any unit.
        other_ordered: Another, in the same unit.

    Returns:
        The largest gap between their cumulative curves, from 0 to 1.
    """
    # SciPy's ks_2samp sorts again and works out a p-value: 8 times as slow on ten years of days.
    at, below = (other_ordered.searchsorted(ordered, side) for side in ("right", "left"))
    return float(ks_distance(at / other_ordered.size, below / other_ordered.size))
