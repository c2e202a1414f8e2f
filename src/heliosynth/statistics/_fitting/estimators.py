"""Maximum-likelihood estimators that have a closed form or need one root.

Each takes one sample in each row and returns a row of parameters for each, in the order and
meaning of ``families.FAMILIES``. NaN marks a failure.
"""

from collections.abc import Callable

import numpy as np
from scipy import special
from scipy.optimize.elementwise import find_root

from heliosynth._types import FloatArray, IntArray


def fit_normal(samples: FloatArray) -> FloatArray:
    return np.column_stack([samples.mean(axis=1), samples.std(axis=1)])


def fit_lognormal(samples: FloatArray) -> FloatArray:
    return fit_normal(np.log(samples))


def fit_mean(samples: FloatArray) -> FloatArray:
    """Fit the exponential or the Poisson distribution, whose one parameter is the mean."""
    return samples.mean(axis=1, keepdims=True)


def fit_rayleigh(samples: FloatArray) -> FloatArray:
    return np.sqrt(fit_mean(samples**2) / 2)


def fit_inverse_gaussian(samples: FloatArray) -> FloatArray:
    mean = samples.mean(axis=1)
    return np.column_stack([mean, 1 / ((1 / samples).mean(axis=1) - 1 / mean)])


def fit_gamma(samples: FloatArray) -> FloatArray:
    mean = samples.mean(axis=1)
    gap = np.log(mean) - np.log(samples).mean(axis=1)
    # log(a) - digamma(a) lies between 1/(2a) and 1/a.
    shape = _roots(lambda a, rows: np.log(a) - special.digamma(a) - gap[rows], 0.4 / gap, 1 / gap)
    return np.column_stack([shape, mean / shape])


def fit_nakagami(samples: FloatArray) -> FloatArray:
    """The square of a Nakagami variable has a gamma distribution."""
    shape, scale = fit_gamma(samples**2).T
    return np.column_stack([shape, shape * scale])


def fit_gumbel_minimum(samples: FloatArray) -> FloatArray:
    top = samples.max(axis=1)
    below_top = samples - top[:, None]  # keeps the exponentials from overflowing
    depth = -below_top.mean(axis=1)

    def excess(scale: FloatArray, rows: IntArray) -> FloatArray:
        weights = np.exp(below_top[rows] / scale[:, None])
        return (weights * below_top[rows]).sum(axis=1) / weights.sum(axis=1) + depth[rows] - scale

    scale = _roots(excess, depth / (samples.shape[1] + 1), depth)
    location = top + scale * np.log(np.exp(below_top / scale[:, None]).mean(axis=1))
    return np.column_stack([location, scale])


def fit_weibull(samples: FloatArray) -> FloatArray:
    """The logarithm of a Weibull variable has a Gumbel distribution for minima."""
    location, scale = fit_gumbel_minimum(np.log(samples)).T
    return np.column_stack([np.exp(location), 1 / scale])


def fit_birnbaum_saunders(samples: FloatArray) -> FloatArray:
    """Birnbaum and Saunders (1969): the scale lies between the harmonic and arithmetic means."""
    mean, harmonic = samples.mean(axis=1), 1 / (1 / samples).mean(axis=1)

    def excess(scale: FloatArray, rows: IntArray) -> FloatArray:
        shifted = 1 / (1 / (samples[rows] + scale[:, None])).mean(axis=1)
        low, high = harmonic[rows], mean[rows]
        return scale**2 - scale * (2 * low + shifted) + low * (high + shifted)

    scale = _roots(excess, harmonic, mean)
    return np.column_stack([scale, np.sqrt(mean / scale + scale / harmonic - 2)])


def fit_rician(samples: FloatArray) -> FloatArray:
    """At the maximum s^2 + 2 sigma^2 is the mean square, which leaves one equation in s."""
    rms = np.sqrt((samples**2).mean(axis=1))
    unit = samples / rms[:, None]

    def excess(share: FloatArray, rows: IntArray) -> FloatArray:
        argument = unit[rows] * (2 * share / (1 - share**2))[:, None]
        ratio = special.i1e(argument) / special.i0e(argument)
        return (unit[rows] * ratio).mean(axis=1) / share - 1

    # A sample as spread out as a Rayleigh one, or more, is most likely with s = 0.
    peaked = (unit**4).mean(axis=1) < 2 - 1e-4
    unit = unit[peaked]
    share = np.zeros(len(samples))
    share[peaked] = _roots(excess, np.full(len(unit), 1e-3), unit.mean(axis=1))
    return np.column_stack([share * rms, rms * np.sqrt((1 - share**2) / 2)])


def _roots(
    excess: Callable[[FloatArray, IntArray], FloatArray], low: FloatArray, high: FloatArray
) -> FloatArray:
    """Return each row's zero of ``excess(value, rows)`` between two bounds."""
    rows = np.arange(len(low))
    result = find_root(
        lambda value, row: excess(value, row.astype(np.int64)),
        (low, high),
        args=(rows,),
        tolerances={"xrtol": 1e-9},
    )
    return np.where(result.success, result.x, np.nan)
