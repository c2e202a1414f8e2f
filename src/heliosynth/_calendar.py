"""Runs of whole years, day by day."""

from calendar import isleap
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from heliosynth._types import IntArray

DAYS_IN_MONTH = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
# The day of a 365-day year, counted from 0, on which each month begins.
MONTH_STARTS = np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH
# The month (1 to 12) of each day of a 365-day year.
MONTH_OF_DAY = np.repeat(np.arange(1, 13), DAYS_IN_MONTH)


@dataclass(frozen=True)
class Calendar:
    """Consecutive whole years: of 365 days each, or real ones with their leap days.

    Attributes:
        years: The number of years.
        first_year: The number of the first year.
        leap_days: Leap years have 29 February.
    """

    years: int
    first_year: int = 1
    leap_days: bool = False

    @property
    def month_lengths(self) -> IntArray:
        """Days in each month, shaped (years, 12)."""
        lengths = np.tile(DAYS_IN_MONTH, (self.years, 1))
        if self.leap_days:
            lengths[:, 1] += [isleap(self.first_year + i) for i in range(self.years)]
        return lengths

    @property
    def days(self) -> int:
        """The number of days."""
        return int(self.month_lengths.sum())

    @property
    def year(self) -> IntArray:
        """The year of each day."""
        return np.repeat(self.first_year + np.arange(self.years), self.month_lengths.sum(axis=1))

    @property
    def month(self) -> IntArray:
        """The month of each day, from 1 to 12."""
        return np.repeat(np.tile(np.arange(1, 13), self.years), self.month_lengths.ravel())

    @property
    def day(self) -> IntArray:
        """Each day's number in its month, from 1."""
        return _count_within(self.month_lengths.ravel())

    @property
    def day_of_year(self) -> IntArray:
        """Each day's number in its year, from 1."""
        return _count_within(self.month_lengths.sum(axis=1))

    def pieces(self, years_each: int) -> Iterator["Calendar"]:
        """Split into consecutive calendars, so that a long series needs little memory.

        Args:
            years_each: The length of each piece but the last [years].
        """
        for start in range(0, self.years, years_each):
            years = min(years_each, self.years - start)
            yield Calendar(years, self.first_year + start, self.leap_days)


def _count_within(lengths: IntArray) -> IntArray:
    starts = np.cumsum(lengths) - lengths
    return np.arange(1, lengths.sum() + 1) - np.repeat(starts, lengths)
