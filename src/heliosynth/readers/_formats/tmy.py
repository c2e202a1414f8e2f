"""Weather files for simulation programs: TMY3, TMY2 and EPW."""

import io
import re
from dataclasses import replace

from heliosynth import InputError
from heliosynth.readers._columns.position import site_at
from heliosynth.readers._formats import via_pvlib
from heliosynth.readers._part import Part
from heliosynth.readers._tables.document import Document, truncated
from heliosynth.readers._tables.table import numbered_titles
from heliosynth.readers._time.dates import HOUR_S
from heliosynth.readers._time.years import as_typical_year

_TMY3_TITLES = ("Date (MM/DD/YYYY)", "Time (HH:MM)")
_TMY3_COLUMNS = {
    "ghi": "ghi (w/m^2)",
    "dhi": "dhi (w/m^2)",
    "dni": "dni (w/m^2)",
    "temp_air_c": "dry bulb (c)",
    "temp_dew_c": "dew point (c)",
    "humidity_pct": "rhum (%)",
    "pressure_hpa": "pressure (mbar)",
    "wind_speed_m_s": "wspd (m/s)",
    "wind_direction_deg": "wdir (degrees)",
}
_STATION_CELLS = 7


def read_tmy3(document: Document) -> Part | None:
    """NREL's TMY3: a typical year of hours in local standard time, stamped at their end."""
    header = document.find_header(r"date \(mm/dd/yyyy\)", r"time \(hh:mm\)", r"etrn? \(.*")
    above = document.filled_lines(stop=header or 0)
    if header is None or not above:
        return None
    from pvlib import iotools

    station = next((c for c in map(document.cells_of, above) if len(c) == _STATION_CELLS), None)
    if station is None:
        raise InputError(
            f"{document.name}, line {above[-1] + 1}: a TMY3 file has the station's number, name, "
            "state, time zone, latitude, longitude and elevation here. Restore the line."
        )
    table = document.table(header)
    names = [name.replace("-", " ") for name in table.names]
    # Most of the 71 columns are of no use here, and take most of the time.
    wanted = [column for column, name in enumerate(names) if name in _TMY3_COLUMNS.values()]
    lines = [
        via_pvlib.tidy_line(station),
        ",".join([*_TMY3_TITLES, *(names[column] for column in wanted)]),
        *via_pvlib.tidy_rows(table, columns=[0, 1, *wanted]),
    ]
    with via_pvlib.refusing(document, "a TMY3 file"):
        frame, meta = iotools.read_tmy3(io.StringIO("\n".join(lines)), map_variables=False)
        part = as_typical_year(via_pvlib.frame_part(document, frame, _TMY3_COLUMNS))
    part = replace(part, utc_offset_h=meta["TZ"], stamp="end", step_s=HOUR_S)
    site = site_at(meta["latitude"], meta["longitude"], meta["altitude"], meta["Name"])
    return replace(part, titles=table.listed_titles(), unit="Wh/m2", site=site)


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
_TMY2_IN_TENTHS = ("temp_air_c", "temp_dew_c", "wind_speed_m_s")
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
    part = as_typical_year(via_pvlib.frame_part(document, frame, _TMY2_COLUMNS))
    part.values.update({name: part.values[name] / 10 for name in _TMY2_IN_TENTHS})
    site = site_at(meta["latitude"], meta["longitude"], meta["altitude"], station["name"])
    # pvlib labels the file's hour 1 as 00:00.
    part = replace(part, utc_offset_h=meta["TZ"], stamp="start", step_s=HOUR_S)
    return replace(part, unit="Wh/m2", site=site)


_EPW_WIDTH = 35
_EPW_HEADER_LINES = 8
_TYPICAL_SOURCES = re.compile(r"tmy|iwec|cwec|swera|\btry\b", re.IGNORECASE)


def read_epw(document: Document) -> Part | None:
    """EnergyPlus weather files: hours in local standard time, of a typical or a real year."""
    location, periods = map(document.find_line, (r"\W*location\b", r"\W*data periods\b"))
    if location is None or periods is None:
        return None
    from pvlib import iotools

    table = document.table(periods, numbered_titles(_EPW_WIDTH))
    cells = document.cells_of(location)
    # A comma within the place's name would shift the position, which ends the line.
    header = [via_pvlib.tidy_line(cells[:6] + cells[6:][-4:]), *["-"] * (_EPW_HEADER_LINES - 1)]
    with via_pvlib.refusing(document, "an EPW file"):
        frame, meta = iotools.read_epw(io.StringIO("\n".join(header + via_pvlib.tidy_rows(table))))
        part = via_pvlib.frame_part(document, frame, {"pressure_hpa": "atmospheric_pressure"})
        step_s = HOUR_S // int(document.cells_of(periods)[2])
        # pvlib labels each row with the start of its hour.
        if step_s < HOUR_S:
            part = part.stamped(part.stamps.clock_s + 60 * frame["minute"].to_numpy(int) - step_s)
    part.values["pressure_hpa"] = part.values["pressure_hpa"] / 100
    site = site_at(meta["latitude"], meta["longitude"], meta["altitude"], meta["city"])
    part = replace(part, utc_offset_h=meta["TZ"], stamp="start", step_s=step_s, site=site)
    return replace(part, typical_year=bool(_TYPICAL_SOURCES.search(meta["data_type"])))
