"""How long the weather is remembered: measured in a record, and matched by the latent process.

The latent score is a sum of three independent series with a total variance of one. Passing weather
is AR(2), so that a front can be over within days. Spells of a week or so, and a slow swing of
seasons and years, are AR(1). Dull and clear days need not persist alike, so on one side of the
median a share of the days forget their score, and draw another on the same side. That leaves the
distribution as it is.

Each month has five free values, and five measured correlations of daily Kt that set them.
"""

import math

import numpy as np
from numpy.polynomial.hermite_e import hermevander

from heliosynth._types import FloatArray
from heliosynth.generators._persistent.latent import GRID, GRID_WEIGHTS, SCORES, TO_GRID

SPELL_DAYS = 6.0
SWING_DAYS = 180.0

LAGS = np.arange(1, 365)
# Weights over the lags. The four mean correlations fix the variance of the mean Kt of two days,
# of a few days, of a month and of a year.
_BANDS = np.array(
    [
        LAGS == 1,
        (LAGS == 2) | (LAGS == 3),
        (LAGS > 3) * (30 - LAGS).clip(0),
        (LAGS >= 30) * (365 - LAGS),
    ]
)
BANDS = _BANDS / _BANDS.sum(axis=1, keepdims=True)
# The fifth is by how much the lag-1 autocorrelation rises when Kt is capped at this quantile,
# so that only the dullest 31 % of the days vary.
DULL_QUANTILE = int(np.searchsorted(SCORES, -0.5))

_ORDERS = np.arange(1, 13)
_HERMITE = hermevander(GRID, _ORDERS[-1])[:, 1:] / np.sqrt([math.factorial(n) for n in _ORDERS])
_SPELL_DECAY, _SWING_DECAY = np.exp(-LAGS / SPELL_DAYS), np.exp(-LAGS / SWING_DAYS)
# The change in each free value that corrects about half of a unit error in its own correlation.
_GAIN = 0.6 / np.array([1.0, 0.7, BANDS[2] @ _SPELL_DECAY, BANDS[3] @ _SWING_DECAY, -0.3])
_LOWEST, _HIGHEST = (0.0, -0.4, 0.0, 0.0, -0.7), (0.8, 0.2, 0.6, 0.3, 0.7)
# Beyond so many days, nothing is left of the weather's own correlation.
_WEATHER_LAGS = 30


def match_correlations(quantiles: FloatArray, correlations: FloatArray) -> FloatArray:
    """Return, a row a month, the free values in the order of the model's ``MEMORY_FIELDS``."""
    kt = quantiles @ TO_GRID
    dull = np.minimum(kt, quantiles[:, [DULL_QUANTILE]])
    free = np.tile([0.3, 0.0, 0.1, 0.02, 0.0], (12, 1))
    for _ in range(40):
        spell, swing, forgetting = free.T[2:, :, None]
        weather = _weather_correlation(free[:, 0], free[:, 1])
        latent = (1 - spell - swing) * weather + spell * _SPELL_DECAY + swing * _SWING_DECAY
        bands = _correlation(kt, forgetting, latent) @ BANDS.T
        dull_excess = _correlation(dull, forgetting, latent[:, :1]) - bands[:, :1]
        free += _GAIN * (correlations - np.hstack([bands, dull_excess]))
        free = free.clip(_LOWEST, _HIGHEST)
    return free


def _weather_correlation(first: FloatArray, second: FloatArray) -> FloatArray:
    """Return the correlations at ``LAGS`` of AR(2) series, from their partial autocorrelations."""
    correlation = np.zeros((len(LAGS) + 1, len(first)))
    correlation[0], correlation[1] = 1, first
    on_yesterday = first * (1 - second)
    for lag in range(2, _WEATHER_LAGS):
        correlation[lag] = on_yesterday * correlation[lag - 1] + second * correlation[lag - 2]
    return correlation[1:].T


def _correlation(values: FloatArray, forgetting: FloatArray, latent: FloatArray) -> FloatArray:
    """Return the correlation of a function of the score, given on ``GRID``, by Mehler's formula."""
    values = values - values @ GRID_WEIGHTS[:, None]
    variance = np.maximum(values**2 @ GRID_WEIGHTS[:, None], 1e-12)
    side = GRID * forgetting < 0
    side_mean = 2 * (values * side) @ GRID_WEIGHTS[:, None]
    remembered = values + side * np.abs(forgetting) * (side_mean - values)
    powers = (remembered * GRID_WEIGHTS @ _HERMITE) ** 2 / variance
    correlation = np.zeros_like(latent)
    for power in powers.T[::-1]:
        correlation = (correlation + power[:, None]) * latent
    return correlation
