"""Daily Kt from a Markov library: a chain for each month, shifted if its mean is out of reach."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from pydantic import Field

from heliosynth._calendar import MONTH_NAMES, Calendar
from heliosynth._errors import warn
from heliosynth._types import FloatArray
from heliosynth.generators._markov.library import (
    DEFAULT_STATES,
    MarkovClass,
    MarkovLibrary,
    stationary_histories,
    stationary_states,
)
from heliosynth.generators._model import DailyModel

Placement = Literal["midpoint", "uniform", "interpolated"]
# Macagnan redraws a month until its mean is this close to the long-term one.
TOLERANCE = 0.01
# Below this chance that a drawn month is accepted, the matrix is shifted instead.
LEAST_CHANCE = 0.01
# At this tilt each of ten states is 4.5 times as favoured as the one before; more would freeze the
# chain.
_STRONGEST_TILT = 1.5
_DAYS = 30


@dataclass(frozen=True)
class Chain:
    """A stochastic matrix whose states divide ``low`` to ``high`` equally."""

    probabilities: FloatArray
    low: float
    high: float
    # The month's mean is one that the class itself hardly ever gives.
    extrapolated: bool = False

    @property
    def states(self) -> int:
        return self.probabilities.shape[1]

    @property
    def midpoints(self) -> FloatArray:
        return self.low + (np.arange(self.states) + 0.5) / self.states * (self.high - self.low)

    @property
    def mean_kt(self) -> float:
        return float(stationary_states(self.probabilities) @ self.midpoints)


class MarkovModel(DailyModel):
    """A library, and how it is walked."""

    placement: Placement = "interpolated"
    # None lets monthly means vary freely, as Adaro and others do.
    tolerance: float | None = Field(default=TOLERANCE, ge=0.001)
    library: MarkovLibrary

    def stream(
        self, pieces: Iterable[Calendar], rng: np.random.Generator
    ) -> Iterator[dict[str, FloatArray]]:
        from heliosynth.generators._markov.walk import MAX_DRAWS, PLACEMENT_CODES, walk_months

        chains = self._monthly_chains()
        cumulative = np.array([_cumulative(chain.probabilities) for chain in chains])
        limits = np.array([(chain.low, chain.high) for chain in chains])
        targets, tolerance = np.array(self.monthly_kt), self.tolerance or np.inf
        placement = PLACEMENT_CODES[self.placement]
        recent = np.full(self.library.order, targets[-1])
        for piece in pieces:
            lengths = piece.month_lengths.ravel()
            kt = np.empty(lengths.sum())
            if walk_months(
                rng, lengths, cumulative, limits, targets, tolerance, placement, recent, kt
            ):
                warn(
                    f"{self.method}: some months were not within {tolerance:g} of their mean after "
                    f"{MAX_DRAWS} draws, so the nearest draw was kept."
                )
            yield {"kt": kt}

    def _monthly_chains(self) -> list[Chain]:
        """Return the twelve chains, and say where one is not the library's own."""
        classes = [self.library.class_for(mean) for mean in self.monthly_kt]
        for note in sorted({held.stand_in for held in classes} - {""}):
            warn(f"{self.method}: {note}.")
        chains = [
            chain_for(held, mean, self.tolerance)
            for held, mean in zip(classes, self.monthly_kt, strict=True)
        ]
        shifted = [MONTH_NAMES[month] for month in range(12) if chains[month].extrapolated]
        if shifted:
            warn(
                f"{self.method}: the library hardly ever gives a month with the mean Kt of "
                f"{', '.join(shifted)}, so its matrix was shifted to that mean. The mean is right; "
                "the spread of the days is extrapolated."
            )
        return chains


def _cumulative(probabilities: FloatArray) -> FloatArray:
    """Return each row's running sum from exactly 0 to exactly 1."""
    sums = np.pad(np.cumsum(probabilities, axis=1), ((0, 0), (1, 0)))
    return sums / sums[:, -1:]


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
    values = np.tile(chain.midpoints, len(share) // chain.states)
    mean = share @ values
    deviation = expected = values - mean
    following = np.arange(chain.probabilities.size).reshape(-1, chain.states) % len(share)
    variance = share @ deviation**2 + ((chain.high - chain.low) / chain.states) ** 2 / 12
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
    # A tilt favours the same range of Kt equally, however many states divide it.
    ranks = np.arange(chain.states) * (DEFAULT_STATES / chain.states)
    for _ in range(10):
        weights = chain.probabilities * np.exp(tilt * ranks)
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
