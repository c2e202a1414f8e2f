"""The time stamp of each row of a table."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from heliosynth._errors import InputError, warn
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.readers._columns.time_columns import find_time_columns, joined_dates, split_stamps
from heliosynth.readers._settings import DateOrder, option_hint
from heliosynth.readers._tables.decoding import Unrecognised
from heliosynth.readers._tables.numbers import matches
from heliosynth.readers._tables.table import Table, rows_with_numbers, shorten
from heliosynth.readers._time.dates import (
    DAY_S,
    ORDERS,
    days_since_epoch,
    depends_on_order,
    seconds_of_day,
)

TimeColumns = Mapping[str, int | None]


@dataclass(frozen=True)
class Stamps:
    """Time stamps as written.

    Attributes:
        clock_s: Seconds from 1970-01-01 00:00 on the file's own clock.
        utc_offset_s: Each stamp's offset from UTC, if the stamps state one.
    """

    clock_s: IntArray
    utc_offset_s: IntArray | None = None

    @property
    def times(self) -> NDArray[np.datetime64]:
        return self.clock_s.astype("datetime64[s]")

    @property
    def timed(self) -> bool:
        """Whether any stamp has a time of day other than midnight."""
        return bool((self.clock_s % DAY_S).any())

    def keep(self, rows: BoolArray) -> "Stamps":
        offsets = self.utc_offset_s
        return Stamps(self.clock_s[rows], None if offsets is None else offsets[rows])


def dated_rows(
    table: Table, when: TimeColumns | None = None, usual_order: DateOrder | None = None
) -> tuple[Table, Stamps]:
    """Return the rows that hold data, without repeated headers and footers, and their stamps.

    ``when`` is as ``find_time_columns`` returns it. ``usual_order`` is the format's own.
    """
    columns = {role: column for role, column in (when or {}).items() if column is not None}
    columns = columns or (find_time_columns(table) if len(table) else {})
    if not (columns and len(table)):
        raise no_dates(table)
    if "date" in columns:
        dates, times = split_stamps(table.cells(columns["date"]))
    else:
        dates = joined_dates(table, columns)
        times = pa.repeat("", len(dates))
    if "time" in columns:
        dates = _carried_down(dates, table.cells(columns["time"]))
    days = _days(table, dates, usual_order)
    is_data = _data_rows(table, dates, days)
    # A date alone on a line, after the last values, tells when the file was made.
    is_data &= np.maximum.accumulate((is_data & (table.widths > 1))[::-1])[::-1]
    if not is_data.any():
        raise no_dates(table)
    table, days, times = table.keep(is_data), days[is_data], times.filter(is_data)
    table.check_widths()
    seconds, offsets = _seconds(table, times, required=False)
    if "time" in columns and not seconds.any():
        seconds, offsets = _seconds(table, table.cells(columns["time"]), required=True)
        if "minute" in columns and not (seconds % 3600).any():
            seconds = seconds + 60 * np.nan_to_num(table.numbers(columns["minute"]))
    clock_s = np.rint(days * DAY_S + seconds).astype(np.int64)
    return table, Stamps(clock_s, _stated_offsets(table, offsets))


def no_dates(table: Table) -> InputError:
    if not len(table):
        return Unrecognised(f"{table.name} has no rows of data under its header.")
    return Unrecognised(
        f"{table.name} has no column of dates that can be read. Its columns are: "
        f"{table.listed_titles()}. Write dates like 2020-01-31 13:00, or name their columns "
        f"with {option_hint('columns', 'date=NAME,time=NAME')}."
    )


def _carried_down(dates: pa.Array, times: pa.Array) -> pa.Array:
    """Give a row that has a time but no date the date above it, as merged cells mean."""
    empty = pc.equal(dates, "")
    if not pc.any(empty).as_py():
        return dates
    above = pc.fill_null_forward(pc.if_else(empty, None, dates)).fill_null("")
    return pc.if_else(matches(times, r"^\d\d?(?:$|[:h]?\d\d)"), above, dates)


def _days(table: Table, dates: pa.Array, usual: DateOrder | None) -> FloatArray:
    given = table.options.date_order
    coded = dates.dictionary_encode()
    texts, places = coded.dictionary.to_pylist(), coded.indices.to_numpy()
    if given or not any(map(depends_on_order, texts)):
        return days_since_epoch(texts, given or "dmy")[places]
    readings = {order: days_since_epoch(texts, order) for order in ORDERS}
    orders = _likely_orders(readings)
    if len(orders) > 1 and usual:
        orders.sort(key=lambda order: (_span(readings[order]), order != usual))
        if not any(_span(readings[order]) for order in orders):
            warn(
                f"The date '{texts[0]}' in {table.name} is read in the order {orders[0]}. If that "
                f"is wrong, give {option_hint('date_order')}."
            )
        orders = orders[:1]
    dotted = all("." in text for text in texts if depends_on_order(text))
    if dotted and orders == ["dmy", "mdy"]:
        orders = ["dmy"]
    differ = np.isfinite(readings[orders[0]]) & (readings[orders[0]] != readings[orders[-1]])
    if differ.any():
        row = int(differ[places].argmax())
        raise table.error(
            row,
            f"the date '{dates[row]}' is ambiguous, and no other date shows whether the day or the "
            f"month comes first. Say so with {option_hint('date_order', ' or '.join(orders))}.",
        )
    return readings[orders[0]][places]


def _likely_orders(readings: dict[DateOrder, FloatArray]) -> list[DateOrder]:
    """Return the orders that read most dates, less those that scatter days over many years."""
    counts = {order: np.isfinite(days).sum() for order, days in readings.items()}
    orders = [order for order in readings if counts[order] == max(counts.values())]
    longest = max(4 * 366, 2 * min(_span(readings[order]) for order in orders))
    return [order for order in orders if _span(readings[order]) <= longest]


def _span(days: FloatArray) -> float:
    known = days[np.isfinite(days)]
    return float(np.ptp(known)) if known.size else 0.0


def _data_rows(table: Table, dates: pa.Array, days: FloatArray) -> BoolArray:
    """Tell data from notes, and refuse a row that is meant as data but has no true date."""
    is_data = np.isfinite(days)
    if is_data.all():
        return is_data
    before_last = np.maximum.accumulate(is_data[::-1])[::-1]
    among_data = np.maximum.accumulate(is_data) & before_last
    undated = np.flatnonzero(
        ~is_data & (np.isinf(days) | rows_with_numbers(table) | matches(dates, r"^\d"))
    )
    notes = []
    for row in map(int, undated):
        text = dates[row].as_py()
        meant_as_date = text[:1].isdecimal() and (among_data[row] or table.widths[row] > 1)
        if np.isinf(days[row]) or meant_as_date or (among_data[row] and not text.strip("-0")):
            raise table.error(
                row,
                f"'{shorten(text)}' is not a date, or not spelled like the others. Correct it, or "
                f"give the order of day and month with {option_hint('date_order')}.",
            )
        if before_last[row]:
            notes.append(row)
    if notes:
        warn(f"{table.place(notes[0])} has no date. {len(notes)} such lines are left out.")
    return is_data


def _seconds(table: Table, times: pa.Array, *, required: bool) -> tuple[FloatArray, FloatArray]:
    """Return the seconds of the day and the offsets. Spreadsheets omit midnight from a stamp."""
    coded = times.dictionary_encode()
    texts, places = coded.dictionary.to_pylist(), coded.indices.to_numpy()
    seconds, offsets = seconds_of_day(texts)
    if "" in texts and not required:
        seconds[texts.index("")] = 0
    if (unread := np.isnan(seconds)[places]).any():
        row = int(unread.argmax())
        raise table.error(
            row, f"'{shorten(times[row].as_py())}' is not a time of day. Write it like 13:00."
        )
    return seconds[places], offsets[places]


def _stated_offsets(table: Table, offsets: FloatArray) -> IntArray | None:
    unstated = np.isnan(offsets)
    if unstated.all():
        return None
    if unstated.any() and np.nanmin(offsets) != np.nanmax(offsets):
        raise table.error(
            int(unstated.argmax()), "the time lacks the offset from UTC that others have. Add it."
        )
    return np.where(unstated, np.nanmin(offsets), offsets).astype(np.int64)
