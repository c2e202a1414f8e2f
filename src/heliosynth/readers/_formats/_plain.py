"""Any other table, with its columns and units recognised from the header."""

import re
from dataclasses import replace
from itertools import zip_longest

import numpy as np
import pyarrow as pa

from heliosynth._errors import warn
from heliosynth._site import Site
from heliosynth._types import FloatArray
from heliosynth.readers._dates import are_dates
from heliosynth.readers._document import Document
from heliosynth.readers._numbers import matches
from heliosynth.readers._part import RADIATION, Part
from heliosynth.readers._position import site_at, site_in
from heliosynth.readers._settings import Stamp, option_hint
from heliosynth.readers._stamps import dated_rows, no_dates
from heliosynth.readers._stations import station_rows
from heliosynth.readers._table import Table
from heliosynth.readers._text import Unrecognised, fold
from heliosynth.readers._time_columns import find_time_columns, split_stamps
from heliosynth.readers._units import unit_in
from heliosynth.readers._vocabulary import find_variables, in_project_unit, words
from heliosynth.readers._zones import parse_zone

_STATION = r"(?:station|stn|site|estacao|estacion)(?: ?(?:id|code|name))?"
_NUMBER = re.compile(r"[-+]?[\d.,]*\d")
_ZONE_IN_TITLE = re.compile(r"(?<![a-z])(?:utc|gmt)(?: ?[-+] ?\d\d?(?::?\d\d)?)?(?![a-z\d])")
_STAMP_IN_TITLE: dict[Stamp, str] = {
    "end": r"\b(?:end|ending|fim|ende)\b",
    "start": r"\b(?:start|starting|begin\w*|inicio)\b",
}
# A header may be followed by lines of units and notes.
_HEADER_LINES = 4
_SMALL_UNITS = ("Wh/m2", "kJ/m2")


def read(document: Document) -> Part:
    first_row = _first_row(document)
    header, titles = _header(document, first_row)
    part = read_table(document, document.table(header, titles))
    return replace(part, site=part.site or site_in(document.head[: max(header, 0)]))


def read_table(document: Document, table: Table) -> Part:
    """Read a table by what its titles say. Formats with free columns come here too."""
    table, station = station_rows(table, _STATION, document.options)
    when = find_time_columns(table) if len(table) else {}
    if not when:
        raise no_dates(table)
    columns = find_variables(table, when.values()) or _only_other_column(table, when)
    if not columns:
        raise Unrecognised(
            f"{table.name} has no radiation column. Its columns are: {table.listed_titles()}. If "
            f"one of them is global radiation, name it with {option_hint('columns', 'ghi=NAME')}."
        )
    table, stamps = dated_rows(document, table, when)
    unit = unit_in(table.titles[columns["ghi"]]) if "ghi" in columns else None
    time_titles = " ".join(table.titles[column] for column in when.values())
    timed = "time" in when or bool((stamps.clock_s % 86_400).any())
    return Part(
        document.name,
        stamps,
        _values(table, columns, unit),
        titles=table.listed_titles(),
        unit=unit,
        unit_is_certain=False,
        utc_offset_h=_offset_h(time_titles),
        stamp=_stamp(time_titles) if timed else None,
        site=_site_in_columns(table),
        station=station,
    )


def _first_row(document: Document) -> int:
    """Return the index of the first line of data: one with numbers or a date, as is the next."""
    lines = document.filled_lines()
    for index, following in zip_longest(lines, lines[1:]):
        if _is_row(document, index) and (following is None or _is_row(document, following)):
            return index
    rows = [index for index in lines if _is_row(document, index)]
    if rows:
        return rows[0]
    problem = "has no rows of dates and numbers" if lines else "is empty"
    raise Unrecognised(f"{document.name} {problem}, so it is no station record.")


def _is_row(document: Document, index: int) -> bool:
    cells = document.cells_of(index)
    if cells and cells[0].startswith("#"):
        return False
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    if numbers >= 3 or (numbers == 2 and len(cells) <= 3):
        return True
    dates = split_stamps(pa.array(cells[:6] or [""]))[0].to_pylist()
    is_date = are_dates(dates)
    # "Start:, 2020-01-01" is a note, and a row's date comes first or has values beside it.
    return bool(is_date[0] or (is_date.any() and (numbers or len(cells) > 2)))


def _header(document: Document, first_row: int) -> tuple[int, list[str]]:
    """Return the last line before the data, and the titles with any units under them."""
    rows = document.filled_lines(first_row)[:20]
    width = int(np.median([len(document.cells_of(index)) for index in rows]))
    above = [index for index in document.filled_lines() if index < first_row]
    wide = [i for i in above[-_HEADER_LINES:] if len(document.cells_of(i)) >= max(2, width - 1)]
    if not wide:
        widest = max(len(document.cells_of(index)) for index in rows)
        return first_row - 1, [f"column {number}" for number in range(1, widest + 1)]
    header = max(reversed(wide), key=lambda index: _known_titles(document, index))
    titles = document.cells_of(header)
    for index in above[above.index(header) + 1 :][:1]:
        if len(units := document.cells_of(index)) > 1:
            titles = with_units(titles, units)
    return first_row - 1, titles


def with_units(titles: list[str], units: list[str]) -> list[str]:
    """Return titles with the units from the line under them."""
    pairs = zip(titles, units + [""] * len(titles), strict=False)
    return [f"{title} ({unit})" if unit else title for title, unit in pairs]


def _known_titles(document: Document, index: int) -> int:
    known = (
        r"\b(?:dat[aeu]\w*|time\w*|fecha|year|ghi|glob\w*|s?rad\w*|irrad\w*|solar|temp\w*|sun\w*)\b"
    )
    return sum(bool(re.search(known, words(cell))) for cell in document.cells_of(index))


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
