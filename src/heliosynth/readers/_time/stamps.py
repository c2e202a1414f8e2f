"""The time stamp of each row of a table, and the columns that hold it."""

import re
import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from heliosynth._errors import HeliosynthWarning, InputError, warn
from heliosynth._setting_names import named
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.readers._settings import TIME_ROLES, DateOrder
from heliosynth.readers._tables.decoding import Unrecognised, fold
from heliosynth.readers._tables.table import Table, matches, rows_with_numbers, shorten
from heliosynth.readers._time.date_order import days_of
from heliosynth.readers._time.dates import (
    CLOCK,
    DAY_S,
    TYPICAL_YEAR,
    ZONE,
    are_dates,
    days_since_epoch,
    full_year,
    month_number,
    seconds_of_day,
)
from heliosynth.readers._time.periods import durations_s, paired_columns, split_periods

TimeColumns = Mapping[str, int | None]
_NOTE = r"(?: ?(?:[(\[].*|utc.*|gmt.*|local|lst|[a-z]st|medicao|of day))?"
_NAMES = {
    "year": rf"(?:year|yr|yyyy|yy|ano|anio|annee|an|jahr|jaar|anno){_NOTE}",
    "month": rf"(?:month|mnth|mon|mo|mm|mes|mois|monat|maand|mese){_NOTE}",
    "day": rf"(?:day|dy|dd|dia|jour|tag|dag|giorno|day.of.month){_NOTE}",
    "day_of_year": rf"(?:doy|j|jday|yday|jul|day.?of.?year|julian.?(?:day)?|dia.juliano){_NOTE}",
    "hour": rf"(?:hours?|hr|hh|hh:?mm|hora|horario|heure|stunde|uur|ora|hour.?ending){_NOTE}",
    "minute": rf"(?:minutes?|min|mi|mn|minuto){_NOTE}",
    "time": rf"(?:(?:local|utc) ?)?(?:time|zeit|uhrzeit|tijd|tiempo|tempo){_NOTE}",
}
_DATE_NAME = re.compile(
    r"dat|time|fecha|stamp|period|interval|zeit|epoch|unix|index|^(?:ts|dt|y+m+d*|start|from)$"
)
_WITH_CLOCK = (
    rf"^(?P<date>.*?\d\.?)(?:[ t_,]+|[ ,]+(?:-|at|as) )(?P<time>(?:{CLOCK}) ?(?:{ZONE})?)$"
)
_WITH_DIGITS = (
    r"^(?P<date>(?:1[89]|2[01])\d{6}|\d{1,4}[-/.]\d\d?[-/.]\d{1,4} )"
    rf"[ t_:]*(?P<time>(?:\d\d:\d\d|\d{{6}}|\d{{4}}|\d\d?)h? ?(?:{ZONE})?)$"
)
# Seconds or milliseconds, up to 2030. Numbers that begin with 19 or 20 are dates like 1990013113.
_UNIX_TIME = r"^(?:\d{9}|[3-9]\d{8}000|1[0-8]\d{8}(?:\d{3})?)(?:\.\d+)?$"
_UNIX_SECONDS = r"^(\d{9,10})(?:\d{3})?(?:\.\d+)?$"
_SUMMARY = (
    r"(?i)^\W*(?:(?:grand|sub|annual|monthly|yearly|daily)\W?)?(?:tota(?:l\w*|is|ux)|sum(?:s|me|a)?"
    r"|som(?:a|me)?|gesamt\w*|mean|average|avg|m[eé]dia|promedio|mittel\w*|moyenne|annual|year|ann"
    r"|(?:min|max)(?:imum)?)\b\D*$"
)
_SAMPLE_ROWS = 60
_ROWS_AT_A_TIME = 100_000


@dataclass(frozen=True)
class Stamps:
    """Time stamps as written."""

    clock_s: IntArray  # seconds from 1970-01-01 00:00 on the file's own clock
    utc_offset_s: IntArray | None = None  # each stamp's offset from UTC, if the stamps state one
    # Each interval's length, where rows state both of its ends. The stamps are then the starts.
    length_s: FloatArray | None = None

    @property
    def times(self) -> NDArray[np.datetime64]:
        return self.clock_s.astype("datetime64[s]")

    @property
    def timed(self) -> bool:
        """Whether any stamp has a time of day other than midnight."""
        return bool((self.clock_s % DAY_S).any())

    def keep(self, rows: BoolArray) -> "Stamps":
        offsets_s = None if self.utc_offset_s is None else self.utc_offset_s[rows]
        lengths_s = None if self.length_s is None else self.length_s[rows]
        return Stamps(self.clock_s[rows], offsets_s, lengths_s)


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
    cells = table.cells(columns["date"]) if "date" in columns else None
    table, stamps = _stamped_rows(table, cells, columns, usual_order)
    return table, replace(stamps, length_s=_lengths_s(table, stamps, columns, usual_order))


def _lengths_s(
    table: Table, starts: Stamps, columns: dict[str, int], usual_order: DateOrder | None
) -> FloatArray | None:
    """Return the length of each row's period, if the rows state their ends."""
    if "date" not in columns:
        return None
    if "end_date" in columns or "end_time" in columns:
        ends = table.cells(columns.get("end_date", columns["date"]))
    elif (ends := split_periods(table.cells(columns["date"]))[1]) is None:
        return None
    elif (stated_s := durations_s(ends)) is not None:
        return stated_s
    if not (dated := matches(ends, r"^\d")).all():
        raise table.error(int(dated.argmin()), "the period lacks its end. Add it.")
    clock = {"time": columns["end_time"]} if "end_time" in columns else {}
    with warnings.catch_warnings():
        # Whatever there is to say about the dates was said of the starts.
        warnings.simplefilter("ignore", HeliosynthWarning)
        ended, stamps = _stamped_rows(table, ends, clock, usual_order)
    if len(ended) < len(table):
        raise no_dates(table)
    lengths_s = stamps.clock_s - starts.clock_s
    if stamps.utc_offset_s is not None and starts.utc_offset_s is not None:
        lengths_s -= stamps.utc_offset_s - starts.utc_offset_s
    # 23:00 to 00:00 on one date ends on the next.
    return np.where(lengths_s < 0, lengths_s % DAY_S, lengths_s).astype(float)


def _stamped_rows(
    table: Table, cells: pa.Array | None, columns: dict[str, int], usual_order: DateOrder | None
) -> tuple[Table, Stamps]:
    """Return the rows with a date, which is in ``cells`` or else spread over columns."""
    if cells is not None:
        dates, times = split_stamps(cells)
    else:
        dates = _joined_dates(table, columns)
        times = pa.repeat("", len(dates))
    if "time" in columns:
        dates = _carried_down(dates, table.cells(columns["time"]))
    days = days_of(table, dates, usual_order)
    if {"day_of_year", "time"} <= columns.keys():
        days = _with_last_midnights(days, dates, table.cells(columns["time"]))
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


def _with_last_midnights(days: FloatArray, dates: pa.Array, times: pa.Array) -> FloatArray:
    """Date the midnight that ends a year, where it is numbered as one more day of that year."""
    beyond = ~np.isfinite(days) & matches(dates, r"^\d{4}-36[67]$") & matches(times, r"^0[0:.,]*$")
    eves = [f"{text[:5]}{int(text[5:]) - 1}" for text in dates.filter(beyond).to_pylist()]
    if eves:
        days[beyond] = days_since_epoch(eves, "ymd") + 1
    return days


def without_summaries(table: Table, when: dict[str, int]) -> Table:
    """Leave out the rows that have a word such as "Total" in place of a part of their date."""
    summary = np.any([matches(table.cells(column), _SUMMARY) for column in when.values()], axis=0)
    return table.keep(~summary) if summary.any() else table


def no_dates(table: Table) -> InputError:
    if not len(table):
        return Unrecognised(f"{table.name} has no rows of data under its header.")
    return Unrecognised(
        f"{table.name} has no column of dates that can be read. Its columns are: "
        f"{table.listed_titles()}.",
        ["columns"],
        cure="Write dates like 2020-01-31 13:00, or name their columns with "
        f"{named('columns', 'date=NAME,time=NAME')}.",
    )


def _carried_down(dates: pa.Array, times: pa.Array) -> pa.Array:
    """Give a row that has a time but no date the date above it, as merged cells mean."""
    empty = pc.equal(dates, "")
    if not pc.any(empty).as_py():
        return dates
    above = pc.fill_null_forward(pc.if_else(empty, None, dates)).fill_null("")
    return pc.if_else(matches(times, r"^\d\d?(?:$|[:h]?\d\d)"), above, dates)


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
                f"'{shorten(text)}' is not a date, or not spelled like the others.",
                ["date_order"],
                cure=f"Correct it, or give the order of day and month with {named('date_order')}.",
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
            row,
            f"'{shorten(times[row].as_py())}' is not a time of day.",
            cure="Write it like 13:00.",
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


def find_time_columns(table: Table) -> dict[str, int]:
    """Return the columns by role, or nothing if no date can be found.

    The roles are ``date`` (which may hold the time too) or some of ``year``, ``month``, ``day`` and
    ``day_of_year``; then ``time``, and ``minute`` beside a bare hour. Where rows give their
    period's end too, ``end_date`` and ``end_time`` hold it.
    """
    # A column that the user names as a quantity is no part of the date, whatever its title.
    quantities = {table.choice(role) for role in table.chosen if role not in TIME_ROLES}
    named = {role: table.find(pattern) for role, pattern in _NAMES.items()}
    named = {role: column for role, column in named.items() if column not in quantities}
    chosen = {role: table.choice(role) for role in ("date", *_NAMES)}
    found = {role: i for role, i in (*named.items(), *chosen.items()) if i is not None}
    in_year = not {"month", "day", "day_of_year"}.isdisjoint(found)
    by_parts = ("year" in found and in_year) or {"month", "day"} <= found.keys()
    date = chosen["date"]
    if date is None and chosen["year"] is None:
        dates = date_columns(table, found.values())
        date = next((column for column in dates if column not in quantities), None)
    if date is not None:
        columns = {"date": date} | _clock_columns(table, found, date)
        by_user = any(column is not None for column in chosen.values())
        return columns if by_user else _with_period(table, columns)
    if not by_parts:
        return {}
    columns = {role: found[role] for role in ("year", "month", "day") if role in found}
    if "day_of_year" in found and not {"month", "day"} <= columns.keys():
        columns = {"year": found["year"], "day_of_year": found["day_of_year"]}
    elif "month" not in columns:
        columns["day_of_year"] = columns.pop("day")
    return columns | _clock_columns(table, found, date)


def split_stamps(cells: pa.Array) -> tuple[pa.Array, pa.Array]:
    """Return the date and the time of day, or an empty one, in each cell or at a period's start."""
    if len(cells) > _ROWS_AT_A_TIME:
        # Splitting makes several copies, which for years of minutes would fill the memory.
        starts = range(0, len(cells), _ROWS_AT_A_TIME)
        pieces = [split_stamps(cells[start : start + _ROWS_AT_A_TIME]) for start in starts]
        dates, times = (pa.concat_arrays(arrays) for arrays in zip(*pieces, strict=True))
        return dates, times
    coded = cells.dictionary_encode()
    cells = pc.utf8_trim(pc.utf8_lower(coded.dictionary), "'")
    cells, _ = split_periods(cells)
    if not matches(cells, r"^.{11}|^[\d.]{9}$|^\d{10}|\s").any():
        return cells.take(coded.indices), pa.repeat(pa.scalar("", cells.type), len(coded))
    if matches(_sample(cells), _UNIX_TIME).mean() > 0.5:
        seconds = pc.replace_substring_regex(cells, _UNIX_SECONDS, r"\1")
        is_unix = pc.match_substring_regex(seconds, r"^\d{9,10}$")
        times = pc.if_else(is_unix, seconds, None).cast(pa.int64()).cast(pa.timestamp("s", "UTC"))
        cells = pc.coalesce(pc.utf8_lower(times.cast(cells.type)), cells)
    dates, times = cells, pa.repeat(pa.scalar("", cells.type), len(cells))
    for pattern in (_WITH_CLOCK, _WITH_DIGITS):
        parts = pc.extract_regex(dates, pattern)
        if parts.null_count < len(parts):
            dates = pc.coalesce(pc.struct_field(parts, "date"), dates)
            times = pc.coalesce(pc.struct_field(parts, "time"), times)
            break
    return pc.utf8_trim_whitespace(dates).take(coded.indices), times.take(coded.indices)


def _with_period(table: Table, columns: dict[str, int]) -> dict[str, int]:
    """Return the columns of each period's start and end, if those found are of such a pair."""
    period = dict(columns)
    for pair in paired_columns(table):
        samples = [pc.utf8_lower(_sample(table.cells(column))) for column in pair]
        if columns["date"] in pair:
            if all(are_dates(split_stamps(each)[0].to_pylist()).mean() > 0.9 for each in samples):
                period["date"], period["end_date"] = pair
        elif columns.get("time") in pair and all(
            matches(each, rf"^(?:{CLOCK})").mean() > 0.9 for each in samples
        ):
            period["time"], period["end_time"] = pair
    # An end's date without its time of day tells no length.
    return columns if "time" in period and "end_time" not in period else period


def _joined_dates(table: Table, columns: dict[str, int]) -> pa.Array:
    """Return dates that are spread over columns as one text a row."""
    parts = [
        pc.replace_substring_regex(table.cells(columns[role]), r"[.,]0*$", "")
        for role in ("year", "month", "day", "day_of_year")
        if role in columns
    ]
    if "year" not in columns:
        parts.insert(0, pa.repeat(pa.scalar(str(TYPICAL_YEAR), parts[0].type), len(table)))
    parts[0] = _map_distinct(parts[0], _four_digit_years)
    if "day_of_year" in columns:
        parts[1] = pc.utf8_lpad(parts[1], 3, "0")
    else:
        parts[1] = _map_distinct(parts[1], _month_numbers)
    return pc.binary_join_element_wise(*parts, pa.scalar("-", parts[0].type))


def _clock_columns(table: Table, found: dict[str, int], date: int | None) -> dict[str, int]:
    candidates = [found[role] for role in ("time", "hour") if found.get(role, date) != date]
    candidates = [column for column in candidates if matches(table.cells(column), r"\d").any()]
    if "hour" in table.chosen:
        candidates.reverse()
    if not candidates and date is not None:
        # An untitled or oddly titled column of clock times, right after the dates.
        beside = pc.utf8_lower(_sample(table.cells(date + 1)))
        candidates = [date + 1] if matches(beside, rf"^(?:{CLOCK})").mean() > 0.9 else []
        if table.names[date + 1 :] and re.search(r"sun|sol|max|min|dur", table.names[date + 1]):
            candidates = []
    if not candidates:
        return {}
    return {"time": candidates[0]} | ({"minute": found["minute"]} if "minute" in found else {})


def with_time_columns(table: Table, date: int) -> dict[str, int]:
    """Return a second column of dates by role, with any column of clock times right after it."""
    return {"date": date} | _clock_columns(table, {}, date)


def date_columns(table: Table, called_by_role: Collection[int]) -> list[int]:
    """Return the columns that hold dates, the best first: with times, in UTC, or leftmost."""
    ranks = {}
    rows = np.zeros(len(table), dtype=bool)
    rows[:: max(1, len(table) // _SAMPLE_ROWS)] = True
    sample = table.keep(rows)
    for column, name in enumerate(table.names[:40]):
        cells = sample.cells(column)
        cells = cells.filter(matches(cells, r"\d"))
        called_date = bool(_DATE_NAME.search(name)) or column in called_by_role
        # A bare number is a date only if the title says so, or it has all eight digits.
        shape = r"\d{5}|\D" if called_date else r"^(19|20)\d\d[01]\d[0-3]\d|\d[-/ ]|\..*\.|[a-zA-Z]"
        if len(cells) == 0 or matches(cells, shape).mean() < 0.5:
            continue
        dates, times = split_stamps(cells)
        if are_dates(dates.to_pylist()).mean() >= 0.5:
            of_an_extreme = bool(re.search(r"m(?:ax|in|x|n)\b|sun|creat|updat|modif", name))
            timed = matches(times, r"[1-9]").any()
            unnamed = not (called_date or column == 0)
            ranks[column] = (of_an_extreme, unnamed, not timed, "utc" not in name)
    return sorted(ranks, key=ranks.__getitem__)


def _sample(cells: pa.Array) -> pa.Array:
    return cells.take(np.arange(0, len(cells), max(1, len(cells) // _SAMPLE_ROWS)))


def _map_distinct(cells: pa.Array, change: Callable[[list[str]], list[str]]) -> pa.Array:
    coded = cells.dictionary_encode()
    return pa.array(change(coded.dictionary.to_pylist()), cells.type).take(coded.indices)


def _four_digit_years(texts: list[str]) -> list[str]:
    """Spell out short years. Years counted 1, 2, 3, as in a synthetic series, start at 2001."""
    years = {text: int(text) for text in texts if re.fullmatch(r"[0-9]{1,3}", text)}
    counted = sorted(years.values()) == list(range(1, len(years) + 1))
    return [
        str(years[text] + 2000 if counted else full_year(years[text])) if text in years else text
        for text in texts
    ]


def _month_numbers(texts: list[str]) -> list[str]:
    return [str(month_number(fold(text)) or text) for text in texts]
