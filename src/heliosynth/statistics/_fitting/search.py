"""Maximum likelihood for the three families that need a search: logistic, t and GEV.

Rows are as in ``estimators``. The search runs on rescaled values, so that it does not depend on
their unit, and from several shapes, since a measured sample's likelihood can have two peaks.
"""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np
from scipy import special

from heliosynth._types import BoolArray, FloatArray

# The log-likelihood of each row of samples, given a row of parameters for each.
LogLikelihood = Callable[[FloatArray, FloatArray], FloatArray]

_DIFFERENCE = 1e-5
_NEGLIGIBLE_GAIN = 1e-5
_MAX_STEPS = 200
_MAX_HALVINGS = 30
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
    limits = np.array([(-np.inf, np.inf), (-np.inf, np.inf), shape_limits])[: len(starts[0])]
    with np.errstate(all="ignore"):
        peaks = [_maximise_rows(log_likelihood, samples, start, limits) for start in starts]
        heights = np.nan_to_num([log_likelihood(samples, peak) for peak in peaks], nan=-np.inf)
    return np.array(peaks)[heights.argmax(axis=0), np.arange(len(samples))]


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


def _maximise_rows(
    log_likelihood: LogLikelihood, samples: FloatArray, start: tuple[float, ...], limits: FloatArray
) -> FloatArray:
    """Return the most likely parameters of each row within bounds, or NaN where none was found.

    Newton's method with numerical derivatives, so parameters should be of the order of one.
    SciPy's optimisers take one problem at a time; ``ranking._bootstrap`` gives what this gains.
    """
    lower, upper = limits.T
    best = np.tile(np.clip(start, lower, upper), (len(samples), 1))
    height = log_likelihood(samples, best)
    found = np.zeros(len(best), dtype=bool)
    rows = np.flatnonzero(np.isfinite(height))
    for _ in range(_MAX_STEPS):
        if rows.size == 0:
            break
        gradient, hessian = _derivatives(log_likelihood, samples[rows], best[rows], height[rows])
        held = np.where(gradient < 0, best[rows] <= lower, best[rows] >= upper)
        smooth = np.isfinite(hessian).all(axis=(1, 2))
        rows, gradient = rows[smooth], np.where(held, 0.0, gradient)[smooth]
        step = _uphill_step(gradient, hessian[smooth], held[smooth])
        found[rows] = (gradient * step).sum(axis=1) < _NEGLIGIBLE_GAIN
        rows, step = rows[~found[rows]], step[~found[rows]]
        waiting = rows
        for _ in range(_MAX_HALVINGS):
            if waiting.size == 0:
                break
            trial = np.clip(best[waiting] + step, lower, upper)
            trial_height = log_likelihood(samples[waiting], trial)
            higher = trial_height > height[waiting]
            best[waiting[higher]], height[waiting[higher]] = trial[higher], trial_height[higher]
            waiting, step = waiting[~higher], step[~higher] / 2
        rows = np.setdiff1d(rows, waiting)
    return np.where(found[:, None], best, np.nan)


def _derivatives(
    log_likelihood: LogLikelihood, samples: FloatArray, at: FloatArray, height: FloatArray
) -> tuple[FloatArray, FloatArray]:
    shifts = _DIFFERENCE * np.eye(at.shape[1])
    above = np.column_stack([log_likelihood(samples, at + shift) - height for shift in shifts])
    below = np.column_stack([log_likelihood(samples, at - shift) - height for shift in shifts])
    curvature = (above + below)[:, :, None] * np.eye(len(shifts))
    for i, j in combinations(range(len(shifts)), 2):
        both = log_likelihood(samples, at + shifts[i] + shifts[j]) - height
        curvature[:, i, j] = curvature[:, j, i] = both - above[:, i] - above[:, j]
    return (above - below) / (2 * _DIFFERENCE), curvature / _DIFFERENCE**2


def _uphill_step(gradient: FloatArray, hessian: FloatArray, held: BoolArray) -> FloatArray:
    """Return Newton's step in the free parameters, turned uphill where the surface is no dome."""
    free = ~held[:, :, None] & ~held[:, None, :]
    curvatures, axes = np.linalg.eigh(np.where(free, hessian, np.eye(held.shape[1])))
    along_axes = np.einsum("rij,ri->rj", axes, gradient) / np.maximum(np.abs(curvatures), 1e-3)
    return np.einsum("rij,rj->ri", axes, along_axes)
