"""Weather files for simulation programs: TMY3, TMY2 and EPW."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from heliosynth import InputError, Site
from heliosynth._types import FloatArray
from heliosynth.readers._columns.position import site_at
from heliosynth.readers._formats import via_pvlib
from heliosynth.readers._formats.origin import estimated_by, product_in
from heliosynth.readers._part import Part, read_rows
from heliosynth.readers._settings import Stamp
from heliosynth.readers._tables.decoding import fold
from heliosynth.readers._tables.document import Document, truncated
from heliosynth.readers._tables.table import Table, numbered_titles
from heliosynth.readers._time.dates import DAY_S, HOUR_S
from heliosynth.readers._time.stamps import dated_rows
from heliosynth.readers._time.steps import most_common
from heliosynth.readers._time.years import as_typical_year, is_pieced_together

_DATE_AND_HOUR = {"year": 0, "month": 1, "day": 2, "time": 3}
_TMY3_DATE, _TMY3_TIME = r"date \(mm/dd/yyyy\)", r"time \(hh:mm\)"
_TMY3_COLUMNS = {
    "ghi": r"ghi \(w/m.*",
    "dhi": r"dhi \(w/m.*",
    "dni": r"dni \(w/m.*",
    "temp_air_c": r"dry.bulb \(c\)",
    "temp_dew_c": r"dew.point \(c\)",
    "humidity_pct": r"rhum \(%\)",
    "pressure_hpa": r"pressure \(mbar\)",
    "wind_speed_m_s": r"wspd \(m/s\)",
    "wind_direction_deg": r"wdir \(degrees\)",
}
_AVERAGING: dict[Stamp, str] = {"start": "beginning|start", "middle": "middle|cent(?:er|re)"}


def read_tmy3(document: Document) -> Part | None:
    """NREL's TMY3 and real years in its layout: local standard time, stamped at the end.

    pvlib's reader would move 29 February onto 1 March, and take no choice of columns.
    """
    header = document.find_header(_TMY3_DATE, _TMY3_TIME, r"etrn? \(.*")
    above = document.filled_lines(stop=header or 0)
    if header is None or not above:
        return None
    station = next(filter(None, (_tmy3_station(document.cells_of(i)) for i in above)), None)
    if station is None:
        raise InputError(
            f"{document.name}, line {above[-1] + 1}: a TMY3 file has the station's number, name, "
            "state, time zone, latitude, longitude and elevation here. Restore the line."
        )
    table = document.table(header)
    when = _time_columns(
        table, {"date": table.find(_TMY3_DATE) or 0, "time": table.find(_TMY3_TIME) or 0}
    )
    part = read_rows(table, _TMY3_COLUMNS, when=when, usual_order="mdy")
    notes = fold(" ".join(document.head[:header]))
    told = (s for s, word in _AVERAGING.items() if re.search(rf"(?:{word}) of period", notes))
    hourly = not (part.stamps.clock_s % HOUR_S).any()
    part = replace(part, stamp=next(told, "end"), step_s=HOUR_S if hourly else None)
    part = replace(part, unit="Wh/m2" if hourly else "W/m2", site=station[1])
    part = estimated_by(replace(part, utc_offset_h=station[0]), product_in(document.head[:header]))
    if re.search(r"typical|\bt[mgd]y\b", notes) and np.ptp(part.stamps.clock_s) < 366 * DAY_S:
        return as_typical_year(part)
    return _on_one_year(part)


def _tmy3_station(cells: list[str]) -> tuple[float, Site | None] | None:
    """Return the zone and the site. Commas in the name, and notes after them, move the numbers."""
    for start in range(3, len(cells) - 3):
        if numbers := _numbers(cells[start : start + 4]):
            return (numbers[0], site_at(*numbers[1:], cells[1])) if abs(numbers[0]) <= 14 else None
    return None


def _numbers(cells: list[str]) -> tuple[float, float, float, float] | None:
    try:
        first, second, third, fourth = (float(cell.replace(",", ".")) for cell in cells)
    except ValueError:
        return None
    return first, second, third, fourth


def _time_columns(table: Table, fixed: dict[str, int]) -> dict[str, int]:
    """Return the format's columns of time, or those that the user names in their place."""
    chosen = {role: table.choice(role) for role in fixed}
    return fixed | {role: column for role, column in chosen.items() if column is not None}


def _on_one_year(part: Part) -> Part:
    return as_typical_year(part) if is_pieced_together(part.stamps, expected=True) else part


_TMY2_STATION = re.compile(
    r"\s*(?P<number>\d{5}) (?P<name>.*?) +"
    r"(?P<rest>\w\w +-?\d+ [NS] +\d+ +\d+ [EW] +\d+ +\d+ +-?\d+)\s*"
)
_TMY2_COLUMNS = {
    "ghi": "GHI",
    "dhi": "DHI",
    "dni": "DNI",
    "temp_air_c": "DryBulb",
    "temp_dew_c": "DewPoint",
    "humidity_pct": "RHum",
    "pressure_hpa": "Pressure",
    "wind_speed_m_s": "Wspd",
    "wind_direction_deg": "Wdir",
}
_TMY2_FACTORS = dict.fromkeys(("temp_air_c", "temp_dew_c", "wind_speed_m_s"), 0.1)
_TMY2_ROW_LENGTH = 141


def read_tmy2(document: Document) -> Part | None:
    """NREL's TMY2: a typical year of hours in fixed columns, in local standard time."""
    found = (_TMY2_STATION.fullmatch(line[:99]) for line in document.head[:9])
    station = next(filter(None, found), None)
    if station is None:
        return None
    from pvlib import iotools

    rows = [line.strip() for line in document.lines.to_pylist() if re.match(r"\s*\d{8}", line)]
    if rows and len(rows[-1]) < _TMY2_ROW_LENGTH:
        raise truncated(document.name, len(document.lines))
    # pvlib splits the first line at spaces, so a name of two words would shift its fields.
    lines = [f"{station['number']} NAME {station['rest']}", *(f" {row}" for row in rows)]
    with via_pvlib.refusing(document, "a TMY2 file"), via_pvlib.scratch_file(lines) as path:
        frame, meta = iotools.read_tmy2(path)
    # pvlib's own stamps are an hour early, and all in the first row's year.
    frame["year"] += 1900
    table = Document(document.name, frame.to_csv(index=False), document.options, ",").table(0)
    patterns = {variable: title.lower() for variable, title in _TMY2_COLUMNS.items()}
    part = read_rows(table, patterns, _TMY2_FACTORS, when=_time_columns(table, _DATE_AND_HOUR))
    site = site_at(meta["latitude"], meta["longitude"], meta["altitude"], station["name"])
    part = replace(part, utc_offset_h=meta["TZ"], stamp="end", step_s=HOUR_S)
    part = replace(part, unit="Wh/m2", site=site)
    # The layout serves only typical years, so rows of one year are a piece of one.
    return as_typical_year(part) if frame["year"].nunique() == 1 else _on_one_year(part)


# The titles that EnergyPlus's data dictionary gives the fields, by their place from 0.
_EPW_FIELDS = {
    "temp_air_c": (6, "Dry Bulb Temperature"),
    "temp_dew_c": (7, "Dew Point Temperature"),
    "humidity_pct": (8, "Relative Humidity"),
    "pressure_hpa": (9, "Atmospheric Station Pressure"),
    "ghi": (13, "Global Horizontal Radiation"),
    "dni": (14, "Direct Normal Radiation"),
    "dhi": (15, "Diffuse Horizontal Radiation"),
    "wind_direction_deg": (20, "Wind Direction"),
    "wind_speed_m_s": (21, "Wind Speed"),
}
_EPW_WIDTH = 35
_EPW_MINUTE = 4
_TYPICAL_SOURCES = re.compile(r"tmy|iwec|cwec|swera|\btry\b", re.IGNORECASE)
_PVGIS_OFFSET = re.compile(r"irradiance time offset \(h\)[^\d-]*(-?\d(?:[.,]\d+)?)")


def read_epw(document: Document) -> Part | None:
    """EnergyPlus weather files: local standard time, of a typical or a real year.

    pvlib's reader knows only whole hours, and takes no choice of columns.
    """
    location, periods = map(document.find_line, (r"\W*location\b", r"\W*data periods\b"))
    if location is None or periods is None:
        return None
    cells = document.cells_of(location)
    # A comma within the place's name would shift the position, which ends the line.
    place = _numbers(cells[6:][-4:])
    if place is None or not abs(place[2]) <= 14:
        raise InputError(
            f"{document.name}, line {location + 1}: an EPW file ends this line with the latitude, "
            "longitude, time zone and elevation. Restore them."
        )
    latitude, longitude, zone_h, elevation_m = place
    named = dict(_EPW_FIELDS.values())
    titles = [named.get(i, title) for i, title in enumerate(numbered_titles(_EPW_WIDTH))]
    table = document.table(periods, titles)
    when = _time_columns(table, _DATE_AND_HOUR)
    table, _ = dated_rows(table, when)
    patterns = {variable: title.lower() for variable, (_, title) in _EPW_FIELDS.items()}
    part = read_rows(table, patterns, {"pressure_hpa": 0.01}, when=when)
    part = replace(
        _within_hours(part, table.numbers(_EPW_MINUTE, essential=False)),
        unit="W/m2",
        utc_offset_h=zone_h,
        # Hours that are counted from 0, against the rule, may be stamped at either end.
        stamp="end" if table.numbers(when["time"]).all() else None,
        site=site_at(latitude, longitude, elevation_m, cells[1]),
        typical_year=bool(_TYPICAL_SOURCES.search(cells[4])),
    )
    offset = _PVGIS_OFFSET.search(fold(" ".join(document.head[:periods])))
    comments = [line for line in document.head[:periods] if "comments" in line[:12].lower()]
    # Our own synthetic years name the satellite that their model was fitted to.
    if "heliosynth" not in fold(" ".join(cells)):
        part = estimated_by(part, product_in([*cells[1:], *comments]))
    part = _on_one_year(part)
    return _at_pvgis_instants(part, float(offset[1].replace(",", ".")), zone_h) if offset else part


def _within_hours(part: Part, minutes: FloatArray) -> Part:
    """Return a part that is stamped with its hours' ends as one stamped with its rows' ends.

    Writers disagree on the minute (30 and 60, 0 and 30, or always 0), and some leave the header's
    count at 1. So the rows are counted, and placed in turn.
    """
    hours = pd.Series(minutes).groupby(part.stamps.clock_s)
    turns, counts = hours.cumcount().to_numpy(), hours.transform("size").to_numpy()
    per_hour = most_common(counts)
    repeated = (np.diff(part.stamps.clock_s) == 0).any()
    if per_hour == 1 or 60 % per_hour or not repeated:
        return replace(part, step_s=HOUR_S)
    whole = counts == per_hour
    # In an hour that lacks a row, only the minute tells which are left.
    by_minute = pd.Series(turns[whole]).groupby(minutes[whole])
    known = by_minute.first()[by_minute.nunique() == 1]
    turns = np.where(whole, turns, known.reindex(minutes).to_numpy(float))
    step_s = HOUR_S // per_hour
    ends_s = part.stamps.clock_s - HOUR_S + (np.nan_to_num(turns).astype(np.int64) + 1) * step_s
    return replace(part.stamped(ends_s), step_s=step_s).keep(~np.isnan(turns))


def _at_pvgis_instants(part: Part, offset_h: float, zone_h: float) -> Part:
    """Move to the instants that PVGIS's comment gives, from the end of each hour.

    Its hours may be those of UTC whatever zone the header names, so the sun decides.
    """
    part.note("stamp", f"an instant, {offset_h:+g} h from the hour's end", "stated")
    part = part.stamped(part.stamps.clock_s + round(offset_h * HOUR_S))
    return replace(part, stamp="middle", utc_offset_h=None, likely_zones_h=(0, zone_h))
