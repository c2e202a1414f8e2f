"""The times of a load's rows that have no dates: by a time of day, or by their place."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from heliosynth._errors import InputError, warn
from heliosynth._setting_names import named
from heliosynth._types import FloatArray, IntArray
from heliosynth.readers._loads.times import local_first, stamp_by_range
from heliosynth.readers._settings import Stamp
from heliosynth.readers._tables.table import Table, matches
from heliosynth.readers._time.clocks import STEPS_TO_END
from heliosynth.readers._time.dates import DAY_S, HOUR_S, seconds_of_day
from heliosynth.readers._time.statements import stamp_in
from heliosynth.readers._time.steps import most_common

_HOUR_TITLE = r"hours?|hrs?|h|horas?|heures?|stunden?|uur|or[ae]"
_TIME_TITLE = (
    rf"(?:local |utc )?(?:{_HOUR_TITLE}|time ?(?:s?tamp|step)?|zeit|uhrzeit|index|dat[ae]\w*)\b.*"
)
_CLOCK = r"^\d\d?([:h]|\s?[-–ap])"
_RANGE = re.compile(r"^(\d\d?(?:[:h]\d\d){0,2})h? ?(?:-|–|to) ?\d\d?(?:[:h]\d\d){0,2}h?$")
_ROWS_A_DAY = tuple(24 * rows for rows in range(1, 61) if 60 % rows == 0)
_YEAR_DAYS = (365, 366)
_MOST_YEARS = 4
# A day that resembles itself more than this, some rows later, may be several days of longer steps.
# The mean day of a year has no noise to hide that resemblance.
_ALIKE_IN_A_DAY, _ALIKE_IN_A_YEAR = 0.3, 0.9


@dataclass(frozen=True)
class RowTimes:
    """When each row begins, in seconds from the first midnight, and how that was told."""

    starts_s: IntArray
    step_s: int
    how: str


def is_time_title(name: str) -> bool:
    return bool(re.fullmatch(_TIME_TITLE, name))


def is_day_or_year(rows: int) -> bool:
    return any(rows == days * a_day for days in (1, *_YEAR_DAYS) for a_day in _ROWS_A_DAY)


def counts_rows(cells: pa.Array) -> bool:
    """Tell whole numbers that count up evenly from the start, once or day after day."""
    cells = cells.filter(matches(cells, r"\d"))
    if len(cells) < 3 or not matches(cells, r"^\d{1,9}$").all():
        return False
    numbers = cells.cast(pa.int64()).to_numpy()
    rises = np.diff(numbers)
    rise = most_common(rises)
    return bool(rise > 0 and numbers.min() <= rise and (rises == rise).mean() > 0.9)


def label_columns(table: Table) -> list[int]:
    """Return the columns that label or count the rows, those of a time of day first."""
    clocks: list[int] = []
    counts: list[int] = []
    chosen = [column for role in ("time", "hour") if (column := table.choice(role)) is not None]
    for column, name in enumerate(table.names):
        cells = table.cells(column)
        titled = is_time_title(name) and not re.search(r"\bk?wh?\b|load|demand|consum", name)
        if matches(cells, _CLOCK).all() or (titled and re.search(rf"\b(?:{_HOUR_TITLE})\b", name)):
            clocks.append(column)
        elif titled:
            counts.insert(0, column)
        elif column < min(2, len(table.names) - 1) and counts_rows(cells):
            counts.append(column)
    return chosen + local_first(table, clocks) + counts


def row_times(
    table: Table, labels: list[int], values: FloatArray, step_minutes: float | None
) -> RowTimes:
    """Return the times by a column of times of day; or else by the rows' order and their step."""
    if step_minutes is None and labels and (times := _by_clock(table, labels[0])):
        return times
    if step_minutes is None:
        step_s = _step_of_counts(table, labels) or _likely_step_s(table, values)
    elif HOUR_S % (step_s := max(round(step_minutes * 60), 1)):
        raise InputError(
            f"A step of {step_minutes:g} minutes does not divide an hour.",
            ["load_step_minutes"],
            cure=f"Correct {named('load_step_minutes')}.",
        )
    elif labels and (times := _by_clock(table, labels[0])) and times.step_s == step_s:
        return times
    how = "" if step_s == HOUR_S else f"rows of {step_s / 60:g} minutes"
    return RowTimes(np.arange(len(table)) * step_s, step_s, how)


def clock_seconds(texts: list[str]) -> tuple[FloatArray, bool]:
    """Return times of day [s], and whether they are the starts of ranges such as 09:00-10:00."""
    texts = [text.lower() for text in texts]
    starts = [_RANGE.sub(r"\1", text) for text in texts]
    return seconds_of_day(starts)[0], starts[0] != texts[0]


def _by_clock(table: Table, column: int) -> RowTimes | None:
    cells = table.cells(column)
    coded = cells.dictionary_encode()
    seconds, is_range = clock_seconds(coded.dictionary.to_pylist())
    seconds = seconds[coded.indices.to_numpy()]
    if not matches(cells, _CLOCK).any() and not (np.ptp(seconds) >= DAY_S - HOUR_S):
        return None
    if counts_rows(cells) and len(coded.dictionary) > 25:
        return None
    known = np.unique(np.rint(seconds[~np.isnan(seconds)]).astype(np.int64))
    step_s = most_common(np.diff(known)) if known.size > 1 else DAY_S
    if step_s > 60:
        # A spreadsheet's fractions of a day are rounded.
        step_s, seconds = round(step_s / 60) * 60, np.rint(seconds / 60) * 60
    if DAY_S % step_s or step_s == DAY_S:
        raise table.error(0, f"the times in '{table.titles[column]}' are not even steps of a day.")
    stamp: Stamp = table.options.stamp or stamp_in(table.titles[column]) or "start"
    if is_range:
        stamp = "start"
    elif not (table.options.stamp or stamp_in(table.titles[column])):
        by_range = stamp_by_range(seconds[0], seconds[-1], step_s, step_s)
        stamp = "end" if known.max() == DAY_S else by_range or "start"
    starts_s = (seconds - (1 - STEPS_TO_END[stamp]) * step_s) % DAY_S
    slots, a_day = np.nan_to_num(starts_s / step_s, nan=0.5), DAY_S // step_s
    if len(table) <= a_day:
        wrong = (slots % 1 > 0) | _repeats(slots)
        problem = f"is not one of {a_day} even steps of one day, or comes twice."
    else:
        wrong = slots != np.arange(len(table)) % a_day
        problem = (
            "is out of turn. Days without dates must run step by step from 00-01 h. Sort the rows, "
            "or give each its date."
        )
        slots = np.arange(len(table), dtype=float)
    if wrong.any():
        row = int(wrong.argmax())
        raise table.error(row, f"'{cells[row].as_py()}' {problem}")
    how = f"times mark the {stamp}s of intervals"
    return RowTimes(slots.astype(np.int64) * step_s, step_s, how)


def _repeats(slots: FloatArray) -> np.ndarray:
    return ~np.isin(np.arange(len(slots)), np.unique(slots, return_index=True)[1])


def _step_of_counts(table: Table, labels: list[int]) -> int | None:
    """Return the step that a count shows by starting again each day, or by counting hours."""
    for column in labels:
        if counts_rows(cells := table.cells(column)):
            distinct = len(cells.unique())
            if distinct < len(table) and distinct in _ROWS_A_DAY:
                return DAY_S // distinct
            of_hours = re.fullmatch(rf"(?:{_HOUR_TITLE})(?: of.*)?", table.names[column])
            if of_hours and distinct == len(table) <= 24 * max(_YEAR_DAYS):
                return HOUR_S
    return None


def _likely_step_s(table: Table, values: FloatArray) -> int:
    """Return the step that makes the rows one day or one year, if the values allow it."""
    rows = len(table)
    fitting = [a_day for a_day in _ROWS_A_DAY if rows % a_day == 0]
    usual = [a_day for a_day in fitting if rows // a_day in (1, *_YEAR_DAYS)]
    if usual == [24]:
        return HOUR_S
    if usual or len(fitting) == 1:
        a_day = (usual or fitting)[0]
        day = values.reshape(-1, a_day).mean(axis=0)
        rivals = [n for n in fitting if n < a_day and rows // n <= _MOST_YEARS * 366]
        limit = _ALIKE_IN_A_DAY if rows == a_day else _ALIKE_IN_A_YEAR
        if all(_resemblance(day, lag) <= limit for lag in rivals):
            warn(
                f"The {rows:,} rows of {table.name} have no times. They are taken as "
                f"{_in_words(rows, a_day)}. If that is wrong, set {named('load_step_minutes')}."
            )
            return DAY_S // a_day
    readings = [_in_words(rows, a_day) for a_day in dict.fromkeys([*usual, *fitting[:3]])]
    finding = f"may be {', or '.join(readings)}" if readings else "are not whole days"
    raise InputError(
        f"{table.name} has {rows:,} rows of load without times, which {finding}.",
        ["load_step_minutes"],
        cure=f"Give the minutes from one row to the next with {named('load_step_minutes')}, or "
        "give each row its date and time.",
    )


def _resemblance(day: FloatArray, lag: int) -> float:
    """Return the correlation of a day's course with itself, some rows later."""
    swing = day - day.mean()
    return float(swing @ np.roll(swing, lag) / (swing @ swing)) if swing.any() else 1.0


def _in_words(rows: int, rows_a_day: int) -> str:
    days = rows // rows_a_day
    return f"{'one day' if days == 1 else f'{days} days'} in steps of {1440 // rows_a_day} minutes"
