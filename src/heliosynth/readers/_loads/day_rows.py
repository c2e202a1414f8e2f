"""Meters' tables that date only the day: with a column for each interval, or its number."""

import re

import numpy as np

from heliosynth._types import IntArray
from heliosynth.readers._loads.undated import clock_seconds, counts_rows
from heliosynth.readers._tables.table import Table
from heliosynth.readers._time.dates import DAY_S, HOUR_S
from heliosynth.readers._time.steps import most_common

_NUMBERED = re.compile(r"(?:[a-z]{1,8}\W{0,2})?(\d{1,3})(?: ?[(\[].*)?")
_DIGITS = re.compile(r"^[a-z]{0,4} ?([0-2]\d) ?([0-5]\d)$")
_CLOCK = re.compile(r"\d\d?[:h]\d\d(?::\d\d)?(?: ?[-–] ?\d\d?[:h]\d\d| ?[ap]m)?|\d\d? ?[ap]m")


def interval_columns(table: Table) -> list[int]:
    """Return the columns of a day's intervals, in their order, if the table has one for each."""
    names = [_DIGITS.sub(r"\1:\2", name) for name in table.names]
    clocks = {i: found[0] for i, name in enumerate(names) if (found := _CLOCK.search(name))}
    if _divides_day(len(clocks)):
        seconds = clock_seconds(list(clocks.values()))[0]
        step_s = DAY_S // len(clocks)
        if seconds[0] <= step_s and (np.diff(seconds) % DAY_S == step_s).all():
            return list(clocks)
    numbers = {
        i: int(found[1])
        for i, name in enumerate(table.names)
        if (found := _NUMBERED.fullmatch(name)) and not name.startswith("column ")
    }
    counted = list(numbers.values())
    in_turn = counted and counted[0] <= 1 and (np.diff(counted) == 1).all()
    return list(numbers) if in_turn and _divides_day(len(numbers)) else []


def numbered_intervals(table: Table, of_time: list[int]) -> tuple[int, IntArray, int] | None:
    """Return the column that numbers each day's intervals, their starts [s] and their step [s]."""
    for column in range(len(table.titles)):
        if column not in of_time and counts_rows(table.cells(column)):
            numbers = table.numbers(column)
            numbers -= np.nanmin(numbers)
            last = numbers[:-1][np.diff(numbers) < 0]
            a_day = (most_common(last.astype(np.int64)) if last.size else int(numbers[-1])) + 1
            if _divides_day(a_day) and not np.isnan(numbers).any():
                return column, numbers.astype(np.int64) * (DAY_S // a_day), DAY_S // a_day
    return None


def _divides_day(intervals: int) -> bool:
    return intervals > 0 and intervals % 24 == 0 and HOUR_S % (intervals // 24) == 0
