"""The chain that generates one calendar month, and what is done when its mean is out of reach."""

import math
from dataclasses import dataclass, replace

import numpy as np

from heliosynth._types import FloatArray
from heliosynth.generators._markov._library import (
    STATES,
    MarkovClass,
    stationary_histories,
    stationary_states,
)

# Macagnan redraws a month until its mean is this close to the long-term one.
TOLERANCE = 0.01
# Below this chance that a drawn month is accepted, the matrix is shifted instead.
LEAST_CHANCE = 0.01
# At this tilt each state is 4.5 times as favoured as the one before; more would freeze the chain.
_STRONGEST_TILT = 1.5
_DAYS = 30
_CENTRES = (np.arange(STATES) + 0.5) / STATES


@dataclass(frozen=True)
class Chain:
    """A stochastic matrix whose states divide ``low`` to ``high`` equally."""

    probabilities: FloatArray
    low: float
    high: float
    # The month's mean is one that the class itself hardly ever gives.
    extrapolated: bool = False

    @property
    def midpoints(self) -> FloatArray:
        return self.low + _CENTRES * (self.high - self.low)

    @property
    def mean_kt(self) -> float:
        return float(stationary_states(self.probabilities) @ self.midpoints)


def chain_for(held: MarkovClass, target_kt: float, tolerance: float | None) -> Chain:
    """Return the class's own chain if redraws can reach the target, and else a shifted one.

    Without a tolerance there are no redraws, so only a shift makes the long-run mean right.
    """
    chain = Chain(held.probabilities, held.kt_min, held.kt_max)
    reachable = acceptance_chance(chain, target_kt, tolerance or TOLERANCE) >= LEAST_CHANCE
    if reachable and tolerance is not None:
        return chain
    return replace(_stretched(_tilted(chain, target_kt), target_kt), extrapolated=not reachable)


def acceptance_chance(chain: Chain, target_kt: float, tolerance: float) -> float:
    """Return the chance that a month's mean falls within the tolerance, taking it as normal."""
    share = stationary_histories(chain.probabilities)
    values = np.tile(chain.midpoints, len(share) // STATES)
    mean = share @ values
    deviation = expected = values - mean
    following = np.arange(chain.probabilities.size).reshape(-1, STATES) % len(share)
    variance = share @ deviation**2 + ((chain.high - chain.low) / STATES) ** 2 / 12
    for lag in range(1, _DAYS):
        expected = (chain.probabilities * expected[following]).sum(axis=1)
        variance += 2 * (1 - lag / _DAYS) * (share @ (deviation * expected))
    width, miss = math.sqrt(2 * variance / _DAYS), abs(target_kt - mean)
    return (math.erfc((miss - tolerance) / width) - math.erfc((miss + tolerance) / width)) / 2


def _tilted(chain: Chain, target_kt: float) -> Chain:
    """Weight column j by exp(tilt × j), with the tilt that brings the mean nearest the target.

    Keeping only the months with an unusual mean favours the states in nearly this way.
    """
    tilt, step = 0.0, _STRONGEST_TILT / 2
    for _ in range(10):
        weights = chain.probabilities * np.exp(tilt * np.arange(STATES))
        trial = replace(chain, probabilities=weights / weights.sum(axis=1, keepdims=True))
        tilt += step if trial.mean_kt < target_kt else -step
        step /= 2
    return trial


def _stretched(chain: Chain, target_kt: float) -> Chain:
    """Close what is left of the gap by drawing the states towards 0 or 1."""
    mean = chain.mean_kt
    anchor = float(target_kt > mean)
    factor = (target_kt - anchor) / (mean - anchor)
    low, high = (anchor + factor * (limit - anchor) for limit in (chain.low, chain.high))
    return Chain(chain.probabilities, low, high)
