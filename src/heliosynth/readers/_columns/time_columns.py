"""Which columns say when a row was measured."""

import re
from collections.abc import Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from heliosynth.readers._tables.decoding import fold
from heliosynth.readers._tables.numbers import matches
from heliosynth.readers._tables.table import Table
from heliosynth.readers._time.dates import (
    CLOCK,
    TYPICAL_YEAR,
    ZONE,
    are_dates,
    full_year,
    month_number,
)

_NOTE = r"(?: ?(?:[(\[].*|utc.*|gmt.*|local|lst|[a-z]st|medicao|of day))?"
_NAMES = {
    "year": rf"(?:year|yr|yyyy|yy|ano|anio|annee|an|jahr|jaar|anno){_NOTE}",
    "month": rf"(?:month|mon|mo|mm|mes|mois|monat|maand|mese){_NOTE}",
    "day": rf"(?:day|dy|dd|dia|jour|tag|dag|giorno|day.of.month){_NOTE}",
    "day_of_year": rf"(?:doy|j|jday|yday|jul|day.?of.?year|julian.?(?:day)?|dia.juliano){_NOTE}",
    "hour": rf"(?:hours?|hr|hh|hh:?mm|hora|horario|heure|stunde|uur|ora|hour.?ending){_NOTE}",
    "minute": rf"(?:minutes?|min|mi|mn|minuto){_NOTE}",
    "time": rf"(?:(?:local|utc) ?)?(?:time|zeit|uhrzeit|tijd|tiempo|tempo){_NOTE}",
}
_DATE_NAME = re.compile(r"dat|time|fecha|stamp|period|zeit|epoch|unix|index|^(?:ts|dt|y+m+d*)$")
_WITH_CLOCK = (
    rf"^(?P<date>.*?\d\.?)(?:[ t_,]+|[ ,]+(?:-|at|as) )(?P<time>(?:{CLOCK}) ?(?:{ZONE})?)$"
)
_WITH_DIGITS = (
    r"^(?P<date>(?:1[89]|2[01])\d{6}|\d{1,4}[-/.]\d\d?[-/.]\d{1,4} )"
    rf"[ t_:]*(?P<time>(?:\d\d:\d\d|\d{{6}}|\d{{4}}|\d\d?)h? ?(?:{ZONE})?)$"
)
_UNIX_TIME = r"^(?:\d{9}|1[0-7]\d{8})(?:000)?(?:\.0+)?$"
_SAMPLE_ROWS = 60
_ROWS_AT_A_TIME = 100_000


def find_time_columns(table: Table) -> dict[str, int]:
    """Return the columns by role, or nothing if no date can be found.

    The roles are ``date`` (which may hold the time too) or some of ``year``, ``month``, ``day`` and
    ``day_of_year``; then ``time``, and ``minute`` beside a bare hour.
    """
    named = {role: table.find(pattern) for role, pattern in _NAMES.items()}
    chosen = {role: table.choice(role) for role in ("date", *_NAMES)}
    found = {role: i for role, i in (*named.items(), *chosen.items()) if i is not None}
    in_year = not {"month", "day", "day_of_year"}.isdisjoint(found)
    by_parts = ("year" in found and in_year) or {"month", "day"} <= found.keys()
    date = chosen["date"]
    if date is None and chosen["year"] is None:
        date = _date_column(table, set(found.values()))
    if date is None and not by_parts:
        return {}
    columns: dict[str, int]
    if date is None:
        columns = {role: found[role] for role in ("year", "month", "day") if role in found}
        if "day_of_year" in found and not {"month", "day"} <= columns.keys():
            columns = {"year": found["year"], "day_of_year": found["day_of_year"]}
        elif "month" not in columns:
            columns["day_of_year"] = columns.pop("day")
    else:
        columns = {"date": date}
    return columns | _clock_columns(table, found, date)


def split_stamps(cells: pa.Array) -> tuple[pa.Array, pa.Array]:
    """Return the date and the time of day in each cell; the time is empty where there is none."""
    if len(cells) > _ROWS_AT_A_TIME:
        # Splitting makes several copies, which for years of minutes would fill the memory.
        starts = range(0, len(cells), _ROWS_AT_A_TIME)
        pieces = [split_stamps(cells[start : start + _ROWS_AT_A_TIME]) for start in starts]
        dates, times = (pa.concat_arrays(arrays) for arrays in zip(*pieces, strict=True))
        return dates, times
    coded = cells.dictionary_encode()
    cells = pc.utf8_trim(pc.utf8_lower(coded.dictionary), "'")
    if not matches(cells, r"^.{11}|^[\d.]{9}$|^\d{10}|\s").any():
        return cells.take(coded.indices), pa.repeat(pa.scalar("", cells.type), len(coded))
    if matches(_sample(cells), _UNIX_TIME).mean() > 0.5:
        seconds = pc.replace_substring_regex(cells, r"^(\d{9,10})(?:000)?(?:\.0+)?$", r"\1")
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


def joined_dates(table: Table, columns: dict[str, int]) -> pa.Array:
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


def _date_column(table: Table, called_by_role: set[int]) -> int | None:
    """Return the column that holds dates: with times, in UTC, or else the first."""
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
    return min(ranks, key=ranks.__getitem__, default=None)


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
