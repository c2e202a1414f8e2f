"""How long a file's intervals are."""

from dataclasses import replace

import numpy as np

from heliosynth._errors import InputError
from heliosynth._types import IntArray
from heliosynth.readers._part import Part
from heliosynth.readers._settings import option_hint
from heliosynth.readers._times import DAY_S, HOUR_S

# Stands for a calendar month, whatever its length.
MONTH_S = 30 * DAY_S
_DIVISORS_OF_AN_HOUR = np.array([step for step in range(1, HOUR_S + 1) if HOUR_S % step == 0])
_JITTER = 0.04
# A stretch at another step counts as such once it has this many rows.
_STEADY_ROWS = 24
_STEPS_READ = (
    "heliosynth reads monthly, daily and hourly values, and those at a step that divides an hour."
)


def with_steps(part: Part) -> list[Part]:
    """Return the part with its ``step_s``; as several if the logger's step was changed."""
    if part.step_s is not None:
        return [part]
    times = np.unique(part.stamps.clock_s)
    gaps = np.diff(times)
    if not (times % DAY_S).any() or (gaps.size and np.quantile(gaps, 0.1) > 16 * HOUR_S):
        return [replace(part, step_s=_calendar_step(part, gaps))]
    steps = _nearest_steps(gaps)
    if not steps.any():
        found = f"every {most_common(gaps) / 60:g} minutes" if gaps.size else "at only one time"
        raise InputError(f"{part.name} has values {found}. {_STEPS_READ}")
    stretches = _stretches(times, steps, usual=most_common(steps[steps > 0]))
    step_of_row = stretches[np.searchsorted(times, part.stamps.clock_s)]
    return [replace(part.keep(step_of_row == s), step_s=int(s)) for s in np.unique(stretches)]


def most_common(values: IntArray) -> int:
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[counts.argmax()])


def _calendar_step(part: Part, gaps: IntArray) -> int:
    rows, days = len(part), len(gaps) + 1
    if rows > 3 * days:
        raise InputError(
            f"{part.name} has {rows} rows on only {days} dates, and no column with the time of "
            f"day is recognised among: {part.titles}. "
            f"Name it with {option_hint('columns', 'time=NAME')}."
        )
    if gaps.size > 1 and gaps.min() >= 365 * DAY_S:
        raise InputError(f"{part.name} has one value a year. {_STEPS_READ}")
    return MONTH_S if gaps.size and gaps.min() >= 28 * DAY_S else DAY_S


def _nearest_steps(gaps: IntArray) -> IntArray:
    """Return the step that each gap is, allowing for a clock's jitter, or 0 if it is none."""
    distinct, places = np.unique(gaps, return_inverse=True)
    # Loggers use whole minutes; 225 s and its like would only catch jitter around 240 s.
    usual = _DIVISORS_OF_AN_HOUR[
        (_DIVISORS_OF_AN_HOUR % 60 == 0) | (60 % _DIVISORS_OF_AN_HOUR == 0)
    ]
    errors = np.abs(distinct[:, None] / usual - 1)
    return np.where(errors.min(axis=1) <= _JITTER, usual[errors.argmin(axis=1)], 0)[places]


def _stretches(times: IntArray, steps: IntArray, usual: int) -> IntArray:
    """Return the step of each time: that of the last steady run that began at or before it."""
    starts = np.flatnonzero(np.diff(steps, prepend=-1))
    lengths = np.diff(starts, append=len(steps))
    steady = starts[(lengths >= _STEADY_ROWS) & (steps[starts] > 0)]
    if not (steps[steady] == usual).any():
        return np.full(len(times), usual)
    # A value belongs to the gap before its stamp.
    latest = np.searchsorted(steady + 1, np.arange(len(times)), side="right") - 1
    return steps[steady][np.maximum(latest, 0)]
