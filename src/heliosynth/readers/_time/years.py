"""Which year a row belongs to: typical years, and the midnight that closes a day or a year."""

from dataclasses import replace

import numpy as np

from heliosynth._types import IntArray
from heliosynth.readers._part import Part
from heliosynth.readers._time.dates import DAY_S, HOUR_S, TYPICAL_YEAR
from heliosynth.readers._time.stamps import Stamps

_YEAR_S = 365 * DAY_S
_LEAP_YEAR = 2000
_SHORTEST_MONTH_S = 28 * DAY_S
# Months may be cut at midnight in any zone.
_FARTHEST_ZONE_S = 14 * HOUR_S
# So many pieces are no accident of a real record, even if rows are missing between them.
_MANY_PIECES = 6


def with_true_years(part: Part) -> Part:
    """Return a part with its closing midnights in place; on one year if it is a typical one."""
    part = _restamped(part, _with_closing_midnights(part.stamps.clock_s))
    return as_typical_year(part) if is_pieced_together(part.stamps) else part


def is_pieced_together(stamps: Stamps, *, expected: bool = False) -> bool:
    """Tell whether stamps are pieces of several years that join up to no more than one.

    Two pieces of successive years are a real record with a gap, unless a typical year is
    ``expected`` of the format.
    """
    clock_s = stamps.clock_s
    steps_s = np.diff(clock_s)
    if np.abs(steps_s).max(initial=0) < _SHORTEST_MONTH_S:
        return False
    laid_s = _laid_on(_LEAP_YEAR, clock_s)
    order = np.argsort(laid_s, kind="stable")
    laid_s, real_s = laid_s[order], clock_s[order]
    gaps_s = np.diff(laid_s)
    years_apart = np.rint((np.diff(real_s) - gaps_s) / _YEAR_S)
    seams = np.flatnonzero(years_apart)
    if not seams.size or not gaps_s[seams].all():
        return False
    # A leap day may be missing at a seam.
    joined = gaps_s[seams] <= 1.1 * np.median(gaps_s) + DAY_S
    before_s, after_s = (_laid_on(TYPICAL_YEAR, laid_s[rows]) for rows in (seams, seams + 1))
    between_months = _months(before_s - _FARTHEST_ZONE_S) != _months(after_s + _FARTHEST_ZONE_S)
    if seams.size > 1:
        # A mistyped year makes two seams close together.
        monthly = between_months.all() and np.diff(laid_s[seams]).min() > _SHORTEST_MONTH_S / 2
        return bool((monthly or expected) and (joined.all() or seams.size >= _MANY_PIECES))
    if abs(years_apart[seams[0]]) == 1:
        unbroken = np.diff(np.sort(clock_s)).max() < _YEAR_S / 2
        if unbroken or (not expected and (steps_s >= 0).all()):
            return False
    return bool(joined[0] and between_months[0])


def as_typical_year(part: Part) -> Part:
    """Return a part on ``TYPICAL_YEAR``, without 29 February."""
    clock_s = part.stamps.clock_s
    laid_s = _laid_on(TYPICAL_YEAR, clock_s)
    # 29 February has become 1 March. Its first moment may be the end of the 28th.
    leap_day = _months(laid_s) % 12 != _months(clock_s) % 12
    closing = (laid_s % DAY_S == 0) & ~np.isin(laid_s, laid_s[~leap_day]) & part.stamps.timed
    return replace(_restamped(part, laid_s).keep(~leap_day | closing), typical_year=True)


def _laid_on(year: int, clock_s: IntArray) -> IntArray:
    """Return stamps moved to one year. The midnight that follows 31 December stays its last."""
    months = _months(clock_s)
    laid_s = clock_s - _start_s(months) + _start_s((year - 1970) * 12 + months % 12)
    first_s, last_s = _start_s(np.array([year - 1970, year - 1969]) * 12)
    follows_december = np.append(False, laid_s[:-1] >= last_s - HOUR_S)
    return np.where((laid_s == first_s) & follows_december, last_s, laid_s)


def _with_closing_midnights(clock_s: IntArray) -> IntArray:
    """Correct a midnight after 23:00 that has the date of the day it closes, or a wrong year."""
    steps_s = np.diff(clock_s)
    jumps = (steps_s[1:] < 0) | (steps_s[1:] > _YEAR_S)
    rows = np.flatnonzero(jumps & (steps_s[:-1] > 0) & (steps_s[:-1] <= HOUR_S)) + 2
    due_s = clock_s[rows - 1] + steps_s[rows - 2]
    behind_s = due_s - clock_s[rows]
    new_year = (_months(due_s) % 12 == 0) & np.isin(behind_s, [_YEAR_S, _YEAR_S + DAY_S])
    # A logger may count the year on before it writes 31 December, 24:00. No row then follows on.
    after_s = np.append(clock_s, due_s[-1:] + 1)[rows + 1] - due_s
    ahead = np.isin(-behind_s, [_YEAR_S, _YEAR_S + DAY_S]) & (after_s <= HOUR_S)
    new_year |= (_months(due_s) % 12 == 0) & ahead
    closing = (due_s % DAY_S == 0) & ((behind_s == DAY_S) | new_year)
    if not closing.any():
        return clock_s
    moved_s = clock_s.copy()
    moved_s[rows[closing]] = due_s[closing]
    # Rows in no order may look so by chance, and would then land on others.
    return moved_s if len(np.unique(moved_s)) >= len(np.unique(clock_s)) else clock_s


def _restamped(part: Part, clock_s: IntArray) -> Part:
    return replace(part, stamps=replace(part.stamps, clock_s=clock_s))


def _months(clock_s: IntArray) -> IntArray:
    """Return months from January 1970."""
    return clock_s.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)


def _start_s(months: IntArray) -> IntArray:
    return months.astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)
