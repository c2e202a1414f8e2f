"""Any other table: its header is found among titles and notes, and tells columns and units."""

import re
from dataclasses import replace
from itertools import zip_longest

import numpy as np
import pyarrow as pa

from heliosynth import Site
from heliosynth._errors import warn
from heliosynth._types import FloatArray
from heliosynth.readers._columns.position import site_at, site_in
from heliosynth.readers._columns.vocabulary import (
    find_variables,
    in_project_unit,
    no_radiation_column,
    words,
)
from heliosynth.readers._part import RADIATION, Part, station_rows
from heliosynth.readers._settings import Stamp, option_hint, parse_zone, unit_in
from heliosynth.readers._tables.decoding import Unrecognised, fold
from heliosynth.readers._tables.document import HEAD_LINES, Document
from heliosynth.readers._tables.table import Table, matches, numbered_titles
from heliosynth.readers._time.dates import DAY_S, are_dates
from heliosynth.readers._time.stamps import dated_rows, find_time_columns, no_dates, split_stamps

_STATION = r"(?:station|stn|site|estacao|estacion)(?: ?(?:id|code|name))?"
_ZONE_IN_TITLE = re.compile(r"(?<![a-z])(?:utc|gmt)(?: ?[-+] ?\d\d?(?::?\d\d)?)?(?![a-z\d])")
_STAMP_IN_TITLE: dict[Stamp, str] = {
    "end": r"\b(?:end|ending|fim|ende)\b",
    "start": r"\b(?:start|starting|begin\w*|inicio)\b",
}
_SMALL_UNITS = ("Wh/m2", "kJ/m2")

_NUMBER = re.compile(r"[-+]?[\d.,]*\d")
_KNOWN_TITLE = re.compile(
    r"\b(?:dat[aeu]\w*|time(?:stamp)?|fecha|year|ghi|glob\w*|s?rad\w*|irrad\w*|solar|temp\w*|sun\w*)\b"
)
_TIME_TITLE = re.compile(r"\b(?:dat[aeu]\w*|time(?:stamp)?|fecha|year)\b")
# A header may be followed by lines of units and notes.
_HEADER_LINES = 4


def read_plain(document: Document) -> Part:
    header, titles = _find_titles(document)
    part = _read_table(document.table(header, titles))
    return replace(part, site=part.site or site_in(document.head[: max(header, 0)]))


def _read_table(table: Table) -> Part:
    """Read a table by what its titles say. Formats with free columns come here too."""
    table = station_rows(table, _STATION)
    when = find_time_columns(table) if len(table) else {}
    if not when:
        raise no_dates(table)
    columns = find_variables(table, when.values()) or _only_other_column(table, when)
    if not columns:
        raise Unrecognised(no_radiation_column(table.name, table.listed_titles()))
    table, stamps = dated_rows(table, when)
    unit = unit_in(table.titles[columns["ghi"]]) if "ghi" in columns else None
    time_titles = " ".join(table.titles[column] for column in when.values())
    part = Part(
        table.name,
        stamps,
        _values(table, columns, unit),
        titles=table.listed_titles(),
        unit=unit,
        unit_is_certain=False,
        utc_offset_h=_offset_h(time_titles),
        stamp=_stamp(time_titles) if "time" in when or stamps.timed else None,
        site=_site_in_columns(table),
        station=table.station,
        typical_year="date" not in when and "year" not in when,
    )
    part.note_columns(table, columns, "guessed")
    return part


def _only_other_column(table: Table, when: dict[str, int]) -> dict[str, int]:
    """Take the one column beside the dates as radiation, if its title says nothing else."""
    others = [column for column in range(len(table.titles)) if column not in when.values()]
    if len(others) != 1:
        return {}
    title = table.titles[others[0]]
    if not (unit_in(title) or re.fullmatch(r"column \d+|val\w+|[ghiqre]|", words(title))):
        return {}
    warn(f"In {table.name}, '{title}' is taken as global radiation: there is no other column.")
    return {"ghi": others[0]}


def _values(table: Table, columns: dict[str, int], unit: str | None) -> dict[str, FloatArray]:
    values = {}
    for variable, column in columns.items():
        title = table.titles[column]
        if variable not in RADIATION:
            numbers = table.numbers(column, essential=False)
            values[variable] = in_project_unit(variable, title, numbers)
        elif "ghi" in columns and unit_in(title) in (unit, None):
            values[variable] = table.numbers(column, essential=variable == "ghi")
    if unit in _SMALL_UNITS and _all_in_thousands(table.cells(columns["ghi"])):
        values["ghi"] *= 1000
    if "ghi" in values and (daylight := table.find(r"dayl \(s\)")) is not None:
        # Daymet's irradiance is the mean of the daylight only.
        values["ghi"] *= table.numbers(daylight) / DAY_S
    return _without_filled(table, values)


def _all_in_thousands(cells: pa.Array) -> bool:
    """Tell whether every value is like 5,123, which in so small a unit is not five and a bit."""
    grouped = matches(cells, r"^[1-4]?\d[.,]\d{3}$") & ~matches(cells, "^0")
    return bool(grouped.any() and (grouped | matches(cells, r"^(?:\D*|-9+)$")).all())


def _without_filled(table: Table, values: dict[str, FloatArray]) -> dict[str, FloatArray]:
    """Keep the estimates in a table from ``heliosynth fill`` from passing as measurements."""
    column = table.find("filled")
    if column is None or "ghi" not in values or table.chosen.get("ghi"):
        return values
    filled = matches(table.cells(column), r"(?i)^(?:true|1|verdadeiro|wahr)$")
    if filled.any():
        warn(
            f"{filled.sum()} values in {table.name} are marked as filled and are left out. To use "
            f"them, give {option_hint('columns', 'ghi=ghi_wh_m2')}."
        )
    return values | {"ghi": np.where(filled, np.nan, values["ghi"])}


def _offset_h(time_titles: str) -> float | None:
    named = _ZONE_IN_TITLE.search(fold(time_titles))
    try:
        zone = parse_zone(named[0]) if named else None
    except ValueError:
        return None
    return zone if isinstance(zone, float) else None


def _stamp(time_titles: str) -> Stamp | None:
    name = words(time_titles)
    return next((stamp for stamp, word in _STAMP_IN_TITLE.items() if re.search(word, name)), None)


def _site_in_columns(table: Table) -> Site | None:
    position: list[float | None] = []
    for pattern in (r"lat(?:itude)?", r"lon(?:g|gitude)?", r"(?:elev(?:ation)?|altitude)(?:_m)?"):
        column = table.find(pattern + r"(?: ?[(\[].*)?")
        values = np.empty(0) if column is None else table.numbers(column, essential=False)
        values = values[~np.isnan(values)]
        position.append(float(values[-1]) if values.size and np.ptp(values) < 0.1 else None)
    return site_at(position[0], position[1], position[2])


def _find_titles(document: Document) -> tuple[int, list[str]]:
    """Return the index of the last line before the data, and a title for each column.

    Titles take in the units under them. Without a header they are ``column 1`` and so on.
    """
    first_row = _first_row(document)
    widths = [len(document.cells_of(index)) for index in document.filled_lines(first_row)[:20]]
    least = max(2, int(np.median(widths)) - 1)
    above = document.filled_lines(stop=first_row)
    wide = [index for index in above[-_HEADER_LINES:] if len(document.cells_of(index)) >= least]
    if not wide:
        return first_row - 1, numbered_titles(max(widths))
    header = max(reversed(wide), key=lambda index: _likeness_to_header(document, index))
    titles, place = document.cells_of(header), above.index(header)
    if len(set(titles)) < len(titles) and above[place - 1] in wide[: wide.index(header)]:
        # Titles that repeat are told apart by the line over them.
        over = zip_longest(document.cells_of(above[place - 1]), titles, fillvalue="")
        titles = [f"{first} {second}".strip() for first, second in over]
    if above[place + 1 :] and len(units := document.cells_of(above[place + 1])) > 1:
        titles = _with_units(titles, units)
    return first_row - 1, titles


def _with_units(titles: list[str], units: list[str]) -> list[str]:
    """Return titles with the units from the line under them."""
    pairs = zip(titles, units + [""] * len(titles), strict=False)
    return [f"{title} ({unit})" if unit else title for title, unit in pairs]


def _first_row(document: Document) -> int:
    """Return the index of the first line of data: after a clear header, or the first of two."""
    lines = document.filled_lines()
    for place, index in enumerate(lines):
        if index in document.wordy_lines and _likeness_to_header(document, index) >= (True, 2):
            following = lines[place + 1 : place + 1 + _HEADER_LINES]
            if rows := [row for row in following if _is_row(document, row)]:
                return rows[0]
    for index, following_index in zip_longest(lines, lines[1:]):
        if _is_row(document, index) and _is_row(document, following_index or index):
            return index
    if rows := [index for index in lines if _is_row(document, index)]:
        return rows[0]
    if not lines:
        raise Unrecognised(f"{document.name} is empty, so it is no station record.")
    searched = f" in its first {HEAD_LINES} lines" if len(document.lines) > HEAD_LINES else ""
    raise Unrecognised(
        f"{document.name} has no rows of dates and numbers{searched}, so it is no station record."
    )


def _is_row(document: Document, index: int) -> bool:
    cells = document.cells_of(index)
    if cells and cells[0].startswith("#"):
        return False
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    if numbers >= 3 or (numbers == 2 and len(cells) <= 3):
        return True
    is_date = are_dates(split_stamps(pa.array(cells[:6] or [""]))[0].to_pylist())
    # "Start:, 2020-01-01" is a note: a row's date comes first, or has values beside it.
    return bool(is_date[0] or (is_date.any() and (numbers or len(cells) > 2)))


def _likeness_to_header(document: Document, index: int) -> tuple[bool, int]:
    """Return whether a line without numbers names a time, and how many usual titles it has."""
    cells = document.cells_of(index)
    names = list(map(words, cells))
    timed = any(map(_TIME_TITLE.search, names)) and not any(map(_NUMBER.fullmatch, cells))
    return timed, sum(bool(_KNOWN_TITLE.search(name)) for name in names)


def read_toa5(document: Document) -> Part | None:
    """Campbell Scientific's TOA5: a logger's own columns, stamped at the end of each interval."""
    start, header = document.find_line(r"\W*toa5\b"), document.find_header("timestamp|tmstamp")
    if start is None or header is None:
        return None
    units = [*document.filled_lines(header), header][1]
    titles = _with_units(document.cells_of(header), document.cells_of(units))
    return replace(_read_table(document.table(units, titles)), stamp="end")
