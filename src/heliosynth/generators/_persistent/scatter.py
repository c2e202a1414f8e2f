"""How a monthly statistic scatters about its expected value, and what a sample then tells of it."""

from dataclasses import dataclass

import numpy as np

from heliosynth._types import FloatArray, IntArray

_MONTHS_APART = np.arange(12)[:, None] - np.arange(12)
_SAME_SEASON = np.exp(2 * np.cos(_MONTHS_APART * np.pi / 6) - 2)


@dataclass(frozen=True)
class Scatter:
    """Standard deviations of a monthly statistic about its expected value, in any one unit.

    Attributes:
        station: The part that all months of a station share.
        season: The part that months of one season share.
        month: The part that is a month's own.
        sampling: The error of the statistic when it is taken from thirty days.
    """

    station: float
    season: float
    month: float = 0.0
    sampling: float = 0.0

    @property
    def real(self) -> FloatArray:
        """The covariance of the twelve departures, were they measured without error."""
        return self.station**2 + self.season**2 * _SAME_SEASON + self.month**2 * np.eye(12)

    def sampling_variance(self, days: FloatArray | IntArray) -> FloatArray:
        """Return the variance that so many days leave; it is vast without any."""
        return self.sampling**2 * 30 / np.maximum(days, 1e-6)

    def shrink(self, departures: FloatArray, days: FloatArray | IntArray) -> FloatArray:
        """Return the best linear estimate of the real departures, also for months without days."""
        seen = days > 0
        measured = (self.real + np.diag(self.sampling_variance(days)))[np.ix_(seen, seen)]
        return self.real[:, seen] @ np.linalg.solve(measured, departures[seen])
