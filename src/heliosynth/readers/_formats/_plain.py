"""Any other table, with its columns and units recognised from the header."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from heliosynth._errors import warn
from heliosynth._site import Site
from heliosynth._types import FloatArray
from heliosynth.readers._document import Document
from heliosynth.readers._header import find_titles
from heliosynth.readers._numbers import matches
from heliosynth.readers._part import RADIATION, Part
from heliosynth.readers._position import site_at, site_in
from heliosynth.readers._settings import Stamp, option_hint
from heliosynth.readers._stamps import dated_rows, no_dates
from heliosynth.readers._stations import station_rows
from heliosynth.readers._table import Table
from heliosynth.readers._text import Unrecognised, fold
from heliosynth.readers._time_columns import find_time_columns
from heliosynth.readers._times import DAY_S
from heliosynth.readers._units import unit_in
from heliosynth.readers._vocabulary import find_variables, in_project_unit, words
from heliosynth.readers._zones import parse_zone

_STATION = r"(?:station|stn|site|estacao|estacion)(?: ?(?:id|code|name))?"
_ZONE_IN_TITLE = re.compile(r"(?<![a-z])(?:utc|gmt)(?: ?[-+] ?\d\d?(?::?\d\d)?)?(?![a-z\d])")
_STAMP_IN_TITLE: dict[Stamp, str] = {
    "end": r"\b(?:end|ending|fim|ende)\b",
    "start": r"\b(?:start|starting|begin\w*|inicio)\b",
}
_SMALL_UNITS = ("Wh/m2", "kJ/m2")


def read(document: Document) -> Part:
    header, titles = find_titles(document)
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
    timed = "time" in when or bool((stamps.clock_s % DAY_S).any())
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
        typical_year="date" not in when and "year" not in when,
    )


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
