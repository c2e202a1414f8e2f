"""Any other table: its header is found among titles and notes, and tells columns and units."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from heliosynth import Site
from heliosynth._errors import InputError, warn
from heliosynth._setting_names import named
from heliosynth._types import FloatArray
from heliosynth.readers._columns.header import find_header, with_units
from heliosynth.readers._columns.legend import Legend, scale_in
from heliosynth.readers._columns.long_table import widened
from heliosynth.readers._columns.position import is_west_positive, site_at, site_in, utc_offset_h_in
from heliosynth.readers._columns.vocabulary import (
    find_variables,
    is_other_by_legend,
    no_radiation_column,
    unused_titles,
    words,
)
from heliosynth.readers._columns.weather import in_project_unit, without_scale
from heliosynth.readers._formats.origin import estimated_by, product_in, with_origin_in_columns
from heliosynth.readers._part import RADIATION, Part, station_rows
from heliosynth.readers._settings import (
    DAYLIGHT_MEAN,
    full_unit_in,
    unit_in,
)
from heliosynth.readers._tables.decoding import Unrecognised
from heliosynth.readers._tables.document import Document
from heliosynth.readers._tables.table import Table, matches, numbered_titles, shorten
from heliosynth.readers._time.dates import DAY_S, HOUR_S
from heliosynth.readers._time.stamps import (
    Stamps,
    dated_rows,
    find_time_columns,
    no_dates,
    without_summaries,
)
from heliosynth.readers._time.statements import offset_h_in, stamp_in

_STATION = r"(?:station|stn|site|estacao|estacion)(?: ?(?:id|code|name))?"
_SMALL_UNITS = ("Wh/m2", "kJ/m2")
_SHOWN_CELLS = 20


def read_plain(document: Document) -> Part:
    header = find_header(document)
    part = _read_table(document.table(header.last_line, header.titles), header.legend)
    notes = document.head[: max(header.last_line, 0)]
    offset_h = utc_offset_h_in(notes) if part.utc_offset_h is None else part.utc_offset_h
    if offset_h is not None and _are_local_midnights(part.stamps, offset_h):
        local_s = part.stamps.clock_s + round(offset_h * HOUR_S)
        part = part.stamped((local_s + DAY_S // 2) // DAY_S * DAY_S)
    is_sub_daily = part.stamps.timed and not _is_daily(part.stamps)
    if is_sub_daily and any("utc_offset_seconds" in line for line in notes):
        # Open-Meteo's radiation is the mean of the interval before the stamp, or an instant.
        title = part.reading.get("ghi", part.reading.get("dhi", ("",)))[0]
        part = replace(part, stamp="middle" if "_instant" in title else "end")
    part = estimated_by(part, product_in(notes), "guessed")
    return replace(part, site=part.site or site_in(notes), utc_offset_h=offset_h)


def _are_local_midnights(stamps: Stamps, offset_h: float) -> bool:
    """Tell days that are stamped in UTC, as Unix times are, at midnight of the file's own zone."""
    if stamps.utc_offset_s is None or stamps.utc_offset_s.any() or not offset_h:
        return False
    # The file states one offset, which daylight saving may change for part of the days.
    after_s = (stamps.clock_s + round(offset_h * HOUR_S) + HOUR_S) % DAY_S
    return _is_daily(stamps) and bool((after_s <= 2 * HOUR_S).all())


def _is_daily(stamps: Stamps) -> bool:
    return bool((np.abs(np.diff(stamps.clock_s)) >= DAY_S - HOUR_S).all())


def _read_table(table: Table, legend: Legend) -> Part:
    """Read a table by what its titles say. Formats with free columns come here too."""
    table = station_rows(table, _STATION)
    when = find_time_columns(table) if len(table) else {}
    if not when:
        raise _no_header(table) or no_dates(table)
    table = widened(without_summaries(table, when), when.values())
    found = find_variables(table, when.values(), legend)
    if not (columns := found.places):
        raise _no_header(table) or no_radiation_column(table.name, _listed_titles(table, legend))
    table, stamps = dated_rows(_until_next_table(table, when, columns), when)
    titles = {variable: table.titles[column] for variable, column in columns.items()}
    described = {name: f"{title} {legend.unit_text(title)}" for name, title in titles.items()}
    units = {
        name: full_unit_in(title) or legend.unit(title, table.titles)
        for name, title in titles.items()
        if name in RADIATION
    }
    unit = units["ghi"] if "ghi" in units else units.get("dhi") or units.get("dni")
    values = _values(table, columns, described, units, unit)
    time_titles = " ".join(table.titles[column] for column in when.values())
    part = Part(
        table.name,
        stamps,
        _without_filled(table, values),
        titles=_listed_titles(table, legend),
        unit=unit,
        unit_is_certain=False,
        utc_offset_h=offset_h_in(time_titles),
        stamp=stamp_in(time_titles) if "time" in when or stamps.timed else None,
        site=_site_in_columns(table),
        station=table.station,
        typical_year="date" not in when and "year" not in when,
        beam=found.beam,
        unsure_degrees=without_scale(described),
    )
    for variable, title in titles.items():
        part.note(variable, title, found.bases[variable])
    used = [*when.values(), *(columns[name] for name in values)]
    if unused := unused_titles(table, used):
        part.note("columns_not_used", unused, "guessed")
    return _over_whole_days(with_origin_in_columns(part, table), table)


def _listed_titles(table: Table, legend: Legend) -> str:
    """List the titles for a message, with the legend's entry where that rules a column out."""
    titles = [
        f"{title} ({legend.about(title)})" if is_other_by_legend(title, legend) else title
        for title in table.titles
    ]
    return replace(table, titles=titles).listed_titles()


def _no_header(table: Table) -> InputError | None:
    """Ask for all the columns at once, since none of them has a title to go by."""
    if not len(table) or table.titles != numbered_titles(len(table.titles)):
        return None
    first = table.keep(np.arange(len(table)) == 0)
    shown = range(min(len(table.titles), _SHOWN_CELLS))
    row = "; ".join(f"{i + 1}: {shorten(first.cells(i)[0].as_py(), 20)}" for i in shown)
    return Unrecognised(
        f"{table.name} has no header, so its columns are not known. By number, line "
        f"{table.line_numbers[0]} holds {row}.",
        ["columns"],
        cure="Give the numbers of the date, of any time of day and of the radiation with "
        f"{named('columns', 'date=1,time=2,ghi=3')}. A date in parts takes year=, month= and "
        "day=, or year= and day_of_year=; a time in parts takes hour= and minute=.",
    )


def _until_next_table(table: Table, when: dict[str, int], columns: dict[str, int]) -> Table:
    """End the table at a header that has something else in the radiation's place."""
    dates, column = next(iter(when.values())), columns.get("ghi")
    if column is None or not (title := table.titles[dates].partition(" (")[0]):
        return table
    headers = np.flatnonzero(pc.equal(table.cells(dates), title).to_numpy(zero_copy_only=False))
    cells = table.cells(column).take(headers).to_pylist()
    for row, cell in zip(map(int, headers), cells, strict=True):
        if row and not (cell and words(cell) in words(table.titles[column])):
            warn(f"{table.place(row)} begins a table with other columns, which is left out.")
            return table.keep(np.arange(len(table)) < row)
    return table


def _values(
    table: Table,
    columns: dict[str, int],
    described: dict[str, str],
    units: dict[str, str | None],
    unit: str | None,
) -> dict[str, FloatArray]:
    """Return each variable's numbers, the radiation in ``unit``."""
    values = {}
    summed = "ghi" not in columns and {"dni", "dhi"} <= columns.keys()
    for variable, column in columns.items():
        scale = scale_in(described[variable])
        if variable not in RADIATION:
            numbers = table.numbers(column, essential=False) * scale
            values[variable] = in_project_unit(variable, described[variable], numbers)
        elif summed or "ghi" in columns:
            if unit_in(units[variable] or "") in (unit_in(unit or ""), None):
                values[variable] = (
                    table.numbers(column, essential=summed or variable == "ghi") * scale
                )
            elif summed:
                raise InputError(
                    f"{table.name} has no global radiation, and its beam and diffuse are in "
                    f"{units['dni']} and {units['dhi']}.",
                    cure="Convert them to one unit.",
                )
    small = "ghi" in columns and unit_in(unit or "") in _SMALL_UNITS
    if small and _all_in_thousands(table.cells(columns["ghi"])):
        values["ghi"] *= 1000
    return values


def _over_whole_days(part: Part, table: Table) -> Part:
    """Spread the irradiance of Daymet and CAMELS, a mean of the daylight only, over 24 hours."""
    column = table.find(r"dayl(?:\W+s(?:ec\w*)?\W*)?")
    if column is None or "ghi" not in part.values or table.options.unit == DAYLIGHT_MEAN:
        return part
    seconds = table.numbers(column)
    if part.unit not in ("W/m2", DAYLIGHT_MEAN, None) or not (seconds > 24 * 60).any():
        return part
    title, basis = part.reading["ghi"]
    part.note("ghi", f"{title}, a mean of the daylight in {table.titles[column]}", basis)
    values = part.values | {"ghi": part.values["ghi"] * seconds / DAY_S}
    return replace(part, values=values, unit=part.unit and "W/m2")


def _all_in_thousands(cells: pa.Array) -> bool:
    """Tell whether every value is like 5,123, which in so small a unit is not five and a bit."""
    grouped = matches(cells, r"^[1-4]?\d[.,]\d{3}$") & ~matches(cells, "^0")
    return bool(grouped.any() and (grouped | matches(cells, r"^(?:\D*|-9+)$")).all())


def _without_filled(table: Table, values: dict[str, FloatArray]) -> dict[str, FloatArray]:
    """Keep the estimates in a table from ``heliosynth fill`` from passing as measurements."""
    column = table.find("filled")
    if column is None or "ghi" not in values:
        return values
    filled = matches(table.cells(column), r"(?i)^(?:true|1|verdadeiro|wahr)$")
    if table.chosen.get("ghi"):
        return values | {"filled": filled.astype(float)}
    if filled.any():
        warn(
            f"{filled.sum()} values in {table.name} are marked as filled and are left out. To use "
            f"them in a fit, give {named('columns', 'ghi=ghi_wh_m2')}."
        )
    return values | {"ghi": np.where(filled, np.nan, values["ghi"])}


def _site_in_columns(table: Table) -> Site | None:
    position: list[float | None] = []
    for pattern in (
        r"lat(?:itude)?",
        r"lon(?:g|gitude)?|lng",
        r"(?:elev(?:ation)?|altitude)(?:_m)?",
    ):
        column = table.find(rf"(?:{pattern})(?: ?[(\[].*| deg\w*(?: \w+)?)?")
        values = np.empty(0) if column is None else table.numbers(column, essential=False)
        values = values[~np.isnan(values)]
        if column is not None and len(position) < 2 and is_west_positive(table.titles[column]):
            values = -values if "pos" in table.names[column] else -np.abs(values)
        position.append(float(values[-1]) if values.size and np.ptp(values) < 0.1 else None)
    return site_at(position[0], position[1], position[2])


def read_toa5(document: Document) -> Part | None:
    """Campbell Scientific's TOA5: a logger's own columns, stamped at the end of each interval."""
    start, header = document.find_line(r"\W*toa5\b"), document.find_header("timestamp|tmstamp")
    if start is None or header is None:
        return None
    units = [*document.filled_lines(header), header][1]
    titles = with_units(document.cells_of(header), document.cells_of(units))
    return replace(_read_table(document.table(units, titles), Legend()), stamp="end")
