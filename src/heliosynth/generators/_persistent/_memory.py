"""How long the weather is remembered: measured in a record, and matched by the latent process.

The latent process is a sum of three independent AR(1) series with a total variance of one:
passing weather, spells of a week or so, and a slow swing of seasons and years. Its three free
values, in each month, are set by three correlations of the daily anomalies of Kt.
"""

import math

import numpy as np
from numpy.polynomial.hermite_e import hermevander

from heliosynth._types import FloatArray
from heliosynth.generators._persistent._marginal import GRID, GRID_WEIGHTS, TO_GRID

SPELL_DAYS = 6.0
SWING_DAYS = 180.0

LAGS = np.arange(1, 365)
# Weights over the lags. The three mean correlations fix the lag-1 autocorrelation, the variance
# of a month's mean and the variance of a year's mean.
_BANDS = np.array([LAGS == 1, (LAGS > 1) * (30 - LAGS).clip(0), (LAGS >= 30) * (365 - LAGS)])
BANDS = _BANDS / _BANDS.sum(axis=1, keepdims=True)

_ORDERS = np.arange(1, 9)
_HERMITE = hermevander(GRID, _ORDERS[-1])[:, 1:] / np.sqrt([math.factorial(n) for n in _ORDERS])


def match_correlations(quantiles: FloatArray, correlations: FloatArray) -> FloatArray:
    """Return, a row a month, the weather's lag-1 coefficient and the shares of spell and swing."""
    # Mehler's formula: a latent correlation r becomes the sum of power[n] * r**n in Kt.
    power = (quantiles @ TO_GRID * GRID_WEIGHTS @ _HERMITE) ** 2
    power /= power.sum(axis=1, keepdims=True)
    spell_decay, swing_decay = np.exp(-LAGS / SPELL_DAYS), np.exp(-LAGS / SWING_DAYS)
    gain = 1 / np.array([1.0, BANDS[1] @ spell_decay, BANDS[2] @ swing_decay])
    latent = np.tile([0.3, 0.1, 0.02], (12, 1))
    for _ in range(40):
        phi, spell, swing = latent.T[:, :, None]
        weather = (1 - spell - swing) * phi**LAGS
        correlation = weather + spell * spell_decay + swing * swing_decay
        reached = np.zeros_like(correlation)
        for term in power.T[::-1]:
            reached = (reached + term[:, None]) * correlation
        latent += 0.6 * gain * (correlations - reached @ BANDS.T)
        latent = latent.clip(0.0, [0.8, 0.6, 0.3])
    return latent
