"""A distribution of daily Kt, held as its quantiles at evenly spaced normal scores.

Between two scores the quantile is linear, and beyond the outer ones it is constant.
"""

import math

import numpy as np

from heliosynth._types import FloatArray

SCORE_LIMIT = 3.0
SCORE_STEP = 0.25
SCORES = np.arange(-SCORE_LIMIT, SCORE_LIMIT + SCORE_STEP / 2, SCORE_STEP)
PROBABILITIES = np.array([0.5 * math.erfc(-score / math.sqrt(2)) for score in SCORES])
# No generated day reaches this Kt.
KT_CEILING = 0.95
_KT_MARGIN = 0.003
# A tail goes on at the slope that it has over this many scores.
_TAIL_STEPS = 4

# A fine grid of scores turns any expectation into a weighted sum.
GRID = np.linspace(-6.0, 6.0, 480)
GRID_WEIGHTS = np.exp(-(GRID**2) / 2) / np.exp(-(GRID**2) / 2).sum()
TO_GRID = np.array([np.interp(GRID, SCORES, row) for row in np.eye(len(SCORES))])
# ``quantiles @ MEAN_WEIGHTS`` is the distribution's mean.
MEAN_WEIGHTS = TO_GRID @ GRID_WEIGHTS


def to_logit(kt: FloatArray) -> FloatArray:
    """Map Kt onto the real line, where it can be shifted and blended without leaving its range."""
    kt = np.clip(kt, _KT_MARGIN, KT_CEILING - _KT_MARGIN)
    return np.log(kt / (KT_CEILING - kt))


def from_logit(logit: FloatArray) -> FloatArray:
    return KT_CEILING / 2 * (1 + np.tanh(logit / 2))


def with_means(quantiles: FloatArray, means: FloatArray) -> FloatArray:
    """Shift each row of quantiles, on the logit scale, until it has the given mean."""
    logit = to_logit(np.sort(quantiles))
    for _ in range(12):
        reached = from_logit(logit) @ MEAN_WEIGHTS
        logit += (to_logit(means) - to_logit(reached))[:, None]
    return from_logit(logit)


def sample_quantiles(kt: FloatArray) -> FloatArray:
    """Return the quantiles of ten or more days, with tails that go on beyond their extremes."""
    logit = to_logit(np.quantile(kt, PROBABILITIES, method="hazen"))
    low = int(np.searchsorted(PROBABILITIES, 0.5 / len(kt)))
    high = len(SCORES) - 1 - low
    beyond = np.arange(1, low + 1) / _TAIL_STEPS
    logit[:low] = logit[low] - beyond[::-1] * (logit[low + _TAIL_STEPS] - logit[low])
    logit[high + 1 :] = logit[high] + beyond * (logit[high] - logit[high - _TAIL_STEPS])
    return from_logit(logit)
