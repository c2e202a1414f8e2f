"""How a station departs from what is expected of it, and how far its record can be believed."""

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
    month: float
    sampling: float

    def covariance(self, days: IntArray) -> FloatArray:
        """Return the covariance of twelve departures, each measured on so many days."""
        return self._real + np.diag(self.sampling**2 * 30 / days)

    def believed(self, departures: FloatArray, days: IntArray) -> FloatArray:
        """Return the best linear estimate of the real departures, also for months without days."""
        seen = days > 0
        measured = self.covariance(np.where(seen, days, 1))[np.ix_(seen, seen)]
        return self._real[:, seen] @ np.linalg.solve(measured, departures[seen])

    @property
    def _real(self) -> FloatArray:
        return self.station**2 + self.season**2 * _SAME_SEASON + self.month**2 * np.eye(12)
