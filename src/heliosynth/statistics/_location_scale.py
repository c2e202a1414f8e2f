"""Maximum likelihood for the three families that need a search: logistic, t and GEV.

Rows are as in ``_estimators``. The search runs on rescaled values, so that it does not depend on
their unit, and from several shapes, since a measured sample's likelihood can have two peaks.
"""

from collections.abc import Sequence

import numpy as np
from scipy import special

from heliosynth._types import FloatArray
from heliosynth.statistics._newton import LogLikelihood, maximise_rows

# Below K = -1 the likelihood grows without bound as the end point nears the largest value.
GEV_SHAPE_LIMITS = (-0.99, 2.0)
# At the upper limit the t distribution cannot be told from the normal one.
T_FREEDOM_LIMITS = (0.5, 1000.0)


def fit_logistic(samples: FloatArray) -> FloatArray:
    return _fit_symmetric(_logistic, samples, [(0.0, np.log(np.sqrt(3) / np.pi))])


def fit_t(samples: FloatArray, shapes: Sequence[float] = (1000.0, 3.0)) -> FloatArray:
    """Return mu, sigma and nu. The search is over 1 / nu, in which the normal case is not far."""
    fewest, most = T_FREEDOM_LIMITS
    starts = [(0.0, -1 / freedom, 1 / freedom) for freedom in shapes]
    location, scale, inverse = _fit_symmetric(_t, samples, starts, (1 / most, 1 / fewest)).T
    return np.column_stack([location, scale, 1 / inverse])


def fit_gev(samples: FloatArray, shapes: Sequence[float] = (-0.6, -0.1, 0.5)) -> FloatArray:
    """Return K, sigma and mu, with K as in Souza and others (eq. 4): SciPy's c is -K.

    In place of mu and sigma, the search is over the Gumbel variates of the smallest and the
    largest value. No step can then put a value beyond the distribution's end point.
    """
    lowest, extent = samples.min(axis=1), np.ptp(samples, axis=1)
    log_count = np.log(samples.shape[1])
    starts = [(-np.log(log_count), log_count, shape) for shape in shapes]
    shares = (samples - lowest[:, None]) / extent[:, None]
    first, last, shape = _search(_gev, shares, starts, GEV_SHAPE_LIMITS).T
    reduced_first, reduced_last = (y * special.exprel(shape * y) for y in (first, last))
    scale = extent / (reduced_last - reduced_first)
    return np.column_stack([shape, scale, lowest - scale * reduced_first])


def _fit_symmetric(
    log_likelihood: LogLikelihood,
    samples: FloatArray,
    starts: Sequence[tuple[float, ...]],
    shape_limits: tuple[float, float] = (-np.inf, np.inf),
) -> FloatArray:
    """Search over the location, the logarithm of the scale and any shape."""
    centre, sd = np.median(samples, axis=1), samples.std(axis=1)
    scores = (samples - centre[:, None]) / sd[:, None]
    best = _search(log_likelihood, scores, starts, shape_limits)
    return np.column_stack([centre + sd * best[:, 0], sd * np.exp(best[:, 1]), best[:, 2:]])


def _search(
    log_likelihood: LogLikelihood,
    samples: FloatArray,
    starts: Sequence[tuple[float, ...]],
    shape_limits: tuple[float, float],
) -> FloatArray:
    """Return, for each row, the highest of the peaks that the starting points lead to."""
    lower, upper = np.array([(-np.inf, np.inf), (-np.inf, np.inf), shape_limits]).T
    count, size = len(samples), len(starts[0])
    with np.errstate(all="ignore"):
        peaks = [
            maximise_rows(log_likelihood, samples, start, lower[:size], upper[:size])
            for start in np.repeat(np.array(starts)[:, None], count, axis=1)
        ]
        heights = np.nan_to_num([log_likelihood(samples, peak) for peak in peaks], nan=-np.inf)
    return np.array(peaks)[heights.argmax(axis=0), np.arange(count)]


def _reduced(samples: FloatArray, parameters: FloatArray) -> FloatArray:
    return (samples - parameters[:, :1]) * np.exp(-parameters[:, 1:2])


def _logistic(samples: FloatArray, parameters: FloatArray) -> FloatArray:
    distance = np.abs(_reduced(samples, parameters))
    kernel = (distance + 2 * np.log(1 + np.exp(-distance))).sum(axis=1)
    return -kernel - samples.shape[1] * parameters[:, 1]


def _t(samples: FloatArray, parameters: FloatArray) -> FloatArray:
    freedom = 1 / parameters[:, 2]
    kernel = np.log1p(_reduced(samples, parameters) ** 2 * parameters[:, 2:]).sum(axis=1)
    # Beyond 100 the series of the gamma functions' ratio is smoother than their rounded values.
    constant = np.where(
        freedom > 100,
        -np.log(2) / 2 - 1 / (4 * freedom) + 1 / (24 * freedom**3) - 1 / (20 * freedom**5),
        np.log(special.poch(freedom / 2, 0.5) / np.sqrt(freedom)),
    )
    return samples.shape[1] * (constant - parameters[:, 1]) - (freedom + 1) / 2 * kernel


def _gev(shares: FloatArray, parameters: FloatArray) -> FloatArray:
    first, last, shape = parameters.T
    shape = np.where(shape == 0, 1e-12, shape)
    growth = np.expm1(shape * (last - first))
    gumbel = first[:, None] + np.log1p(shares * growth[:, None]) / shape[:, None]
    log_scale = -shape * first - np.log(growth / shape)
    kernel = (1 + shape) * gumbel.sum(axis=1) + np.exp(-gumbel).sum(axis=1)
    return -kernel - shares.shape[1] * log_scale
