"""Choose the known stretches that a trial hides."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from heliosynth._types import IntArray
from heliosynth.filling._gaps import real_gaps
from heliosynth.filling._series import Series

GAP_KINDS = ("1 hour", "3 hours", "1 day", "1 week", "own pattern")
NOT_HIDDEN = -1
# The share of the record's days that each kind takes. Together they leave three quarters of the
# values to learn from.
_SHARES = {"1 week": 0.08, "own pattern": 0.08, "1 day": 0.08, "3 hours": 0.15, "1 hour": 0.3}
_LONGEST_OWN_DAYS = 30
_LEAST_KNOWN_SHARE = 0.8
_TRIES = 40


def own_outages(series: Series) -> IntArray:
    """Return a row for each real outage: the row of its day at which it begins, and its length."""
    gaps = real_gaps(series, np.flatnonzero(np.isnan(series.ghi_wh_m2) & (series.h0_wh_m2 > 0)))
    starts, stops = np.unique([gaps.first, gaps.last + 1], axis=1)
    midnights = np.searchsorted(series.day_number, series.day_number[starts])
    return np.column_stack([starts - midnights, stops - starts])


def choose_stretches(series: Series, outages: IntArray, rng: np.random.Generator) -> IntArray:
    """Return, for each row, the position in ``GAP_KINDS`` of the stretch that hides it, or -1.

    No two stretches share a day, and those of a day or more have a free day on either side. The
    choice depends on which rows are known, never on their values.
    """
    kinds = np.full(len(series.index), NOT_HIDDEN)
    known_days = np.unique(series.day_number[series.known])
    taken = np.zeros(series.day_number[-1] + 1, dtype=bool)
    for kind, share in _SHARES.items():
        budget_days = share * len(known_days)
        candidates = _candidates(series, kind, known_days, outages, rng)
        for start, stop in islice(candidates, int(_TRIES * max(budget_days, 1))):
            if start < 0 or stop > len(kinds) or not _mostly_known(series, start, stop):
                continue
            first_day, last_day = series.day_number[[start, stop - 1]]
            margin = int(stop - start >= series.rows_per_day / 2)
            days = slice(max(first_day - margin, 0), last_day + margin + 1)
            if taken[days].any() or last_day - first_day >= len(known_days) / 4:
                continue
            taken[days], kinds[start:stop] = True, GAP_KINDS.index(kind)
            budget_days -= last_day - first_day + 1
            if budget_days <= 0:
                break
    return kinds


def _candidates(
    series: Series, kind: str, days: IntArray, outages: IntArray, rng: np.random.Generator
) -> Iterator[tuple[int, int]]:
    """Yield the first row, and the row after the last, of random stretches of a kind."""
    per_day = series.rows_per_day
    known = np.flatnonzero(series.known)
    if kind == "own pattern":
        while len(outages):
            offset, length = outages[rng.integers(len(outages))]
            start = np.searchsorted(series.day_number, days[rng.integers(len(days))]) + offset
            yield start, start + min(length, _LONGEST_OWN_DAYS * per_day)
    elif kind in ("1 day", "1 week"):
        while True:
            day = days[rng.integers(len(days))]
            start = int(np.searchsorted(series.day_number, day))
            yield start, start + per_day * (7 if kind == "1 week" else 1)
    else:
        while per_day > 1:
            start = known[rng.integers(len(known))]
            stop = start + (3 if kind == "3 hours" else 1)
            yield (start, stop) if series.known[start:stop].all() else (-1, 0)


def _mostly_known(series: Series, start: int, stop: int) -> bool:
    sunlit = (series.h0_wh_m2[start:stop] > 0).sum()
    return series.known[start:stop].sum() >= max(_LEAST_KNOWN_SHARE * sunlit, 1)
