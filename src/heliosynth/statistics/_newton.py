"""Maximise many small likelihoods at once, which is what makes a bootstrap affordable."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from heliosynth._types import BoolArray, FloatArray

# The log-likelihood of each row of samples, given a row of parameters for each.
LogLikelihood = Callable[[FloatArray, FloatArray], FloatArray]

_DIFFERENCE = 1e-5
_NEGLIGIBLE_GAIN = 1e-5
_MAX_STEPS = 200
_MAX_HALVINGS = 30


def maximise_rows(
    log_likelihood: LogLikelihood,
    samples: FloatArray,
    start: FloatArray,
    lower: FloatArray,
    upper: FloatArray,
) -> FloatArray:
    """Return the most likely parameters of each row within bounds, or NaN where none was found.

    Newton's method with numerical derivatives, so parameters should be of the order of one.
    """
    best = np.clip(start, lower, upper)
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
