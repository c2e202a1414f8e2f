"""Minutes from the radiation networks: SONDA, BSRN and SURFRAD."""

import io
import re
from dataclasses import replace

import numpy as np

from heliosynth.readers._columns.position import site_at, site_in
from heliosynth.readers._formats import via_pvlib
from heliosynth.readers._part import Part, read_rows, station_rows
from heliosynth.readers._tables.document import Document, truncated
from heliosynth.readers._tables.flags import flags_beside, without_flagged
from heliosynth.readers._tables.table import number_in
from heliosynth.readers._time.dates import FIRST_YEAR, LAST_YEAR
from heliosynth.readers._time.stamps import Stamps, dated_rows

_TITLES = ["id", "year", "day", "min"]
_MEASURED = ["glo", "dir", "diff", "lw", "par", "lux", "tp", "humid", "press", "rain", "ws", "wd"]
_SONDA_COLUMNS = {
    "ghi": "glo",
    "dni": "dir",
    "dhi": "diff",
    "temp_air_c": "tp",
    "humidity_pct": "humid",
    "pressure_hpa": "press",
    "rain_mm": "rain",
    "wind_speed_m_s": "ws",
    "wind_direction_deg": "wd",
}
_SONDA_ROW_START = re.compile(r"\d{1,5} (?:19|20)\d\d \d{1,3} (?P<stamp>\d{4}-\S+ \S+ )?\d{1,4} ")
_SONDA_MISSING = (3333, -5555)


def read_sonda(document: Document) -> Part | None:
    """INPE's SONDA network: minutes in UTC, without a header or a position."""
    rows = [index for index in document.filled_lines() if index not in document.wordy_lines][:3]
    starts = [_SONDA_ROW_START.match(" ".join(document.cells_of(index)) + " ") for index in rows]
    if not (rows and starts[0] and all(starts)) or document.options.columns:
        return None
    # Some years have a full time stamp before the minute.
    titles = [*_TITLES[:3], *(["stamp"] if starts[0]["stamp"] else []), _TITLES[3], *_MEASURED]
    titled = any(i < rows[0] and len(names) > 8 for i, names in document.wordy_lines.items())
    table = None if titled else document.table(rows[0] - 1, titles)
    if table is None or not len(titles) <= np.median(table.widths) <= len(titles) + 1:
        return None
    when = {"year": 1, "day_of_year": 2}
    table, _ = dated_rows(station_rows(table, "id"), when)
    minutes = table.numbers(titles.index("min"))
    if (wrong := ~((minutes >= 0) & (minutes <= 1440))).any():
        raise table.error(int(wrong.argmax()), "the minute of the day is not from 0 to 1440.")
    part = read_rows(table, _SONDA_COLUMNS, when=when)
    for values in part.values.values():
        values[np.isin(values, _SONDA_MISSING)] = np.nan
    part = part.stamped(part.stamps.clock_s + 60 * minutes.astype(np.int64))
    return replace(part, unit="W/m2", unit_is_certain=False, utc_offset_h=0, stamp="start")


# Each variable's name in pvlib, and its field in the archive.
_BSRN_FIELDS = {
    "ghi": ("ghi", "mean global radiation"),
    "dhi": ("dhi", "mean diffuse radiation"),
    "dni": ("dni", "mean direct radiation"),
    "temp_air_c": ("temp_air", "air temperature"),
    "humidity_pct": ("relative_humidity", "relative humidity"),
    "pressure_hpa": ("pressure", "pressure"),
}


def read_bsrn(document: Document) -> Part | None:
    """BSRN's station-to-archive files: a month of minutes in UTC, stamped at their start."""
    start = document.find_line(r"\*[uc]0001$")
    if start is None:
        return None
    from pvlib import iotools

    lines = [line for line in document.lines[start:].to_pylist() if line.strip()]
    records = [line[2:6] for line in lines if re.match(r"\*[UC]\d{4}", line)]
    if records[-1:] == ["0100"] and len(lines[-1].split()) != len(lines[-3].split()):
        raise truncated(document.name, len(document.lines))
    with via_pvlib.refusing(document, "a BSRN archive file"):
        frame, meta = iotools.read_bsrn(io.StringIO("\n".join(lines) + "\n"))
        if frame.empty:
            raise ValueError("it lacks record 0100, the basic measurements")
        if not frame.index.year.isin(range(FIRST_YEAR, LAST_YEAR + 1)).all():
            raise ValueError("a row has no true date")
        values = {ours: frame[name].to_numpy(float) for ours, (name, _) in _BSRN_FIELDS.items()}
    part = Part(document.name, Stamps(frame.index.as_unit("s").asi8), values, unit="W/m2")
    for variable, (_, field) in _BSRN_FIELDS.items():
        part.note(variable, f"{field} in record 0100", "stated")
    site = site_at(round(meta["latitude"], 3), round(meta["longitude"], 3), meta["altitude"])
    station = str(meta["station identification number"])
    return replace(part, utc_offset_h=0, stamp="start", site=site, station=station)


# Each parameter has a short and a full name. Pressure is the only one in hPa.
_PANGAEA_COLUMNS = {
    "ghi": r"(?:swd|short-wave downward \(global\) radiation) \[w/m.*",
    "dhi": r"(?:dif|diffuse radiation) \[w/m.*",
    "dni": r"(?:dir|direct radiation) \[w/m.*",
    "temp_air_c": r"(?:t2|ttt|air temperature at 2 m height) \[.*",
    "humidity_pct": r"(?:rh|humidity, relative) \[.*",
    "pressure_hpa": r".*\[hpa\].*",
}
_PANGAEA_EVENT = re.compile(r"Event\(s\):[^(]*\(([^)]*)\)")


def read_pangaea(document: Document) -> Part | None:
    """BSRN's data as PANGAEA publishes them: minutes in UTC, stamped at their start."""
    header = document.find_header("date/time", _PANGAEA_COLUMNS["ghi"])
    if header is None:
        return None
    part = read_rows(document.table(header), _PANGAEA_COLUMNS)
    event = _PANGAEA_EVENT.search("\n".join(document.head[:header]))
    site = site_in(document.head[:header], event[1] if event else "")
    return replace(part, unit="W/m2", utc_offset_h=0, stamp="start", site=site)


_SURFRAD_POSITION = r"\W*(?:-?[\d.,]+[ ;,\"]+){3}m\W+version\W+\d"
_SURFRAD_TIMES = ["year", "jday", "month", "day", "hour", "min", "dt", "zen"]
# The names in NOAA's notes. Each value is followed by its flag: 0 good, 1 bad, 2 questionable.
_SURFRAD_MEASURED = [
    *("dw_solar", "uw_solar", "direct_n", "diffuse", "dw_ir", "dw_casetemp", "dw_dometemp"),
    *("uw_ir", "uw_casetemp", "uw_dometemp", "uvb", "par", "netsolar", "netir", "totalnet"),
    *("temp", "rh", "windspd", "winddir", "pressure"),
]
_SURFRAD_COLUMNS = {
    "ghi": "dw_solar",
    "dni": "direct_n",
    "dhi": "diffuse",
    "temp_air_c": "temp",
    "humidity_pct": "rh",
    "pressure_hpa": "pressure",
    "wind_speed_m_s": "windspd",
    "wind_direction_deg": "winddir",
}
_BAD_FLAG = 1


def read_surfrad(document: Document) -> Part | None:
    """NOAA's SURFRAD: a day of one- or three-minute means in UTC, stamped at their end."""
    position = document.find_line(_SURFRAD_POSITION)
    if position is None:
        return None
    measured = [title for name in _SURFRAD_MEASURED for title in (name, f"qc_{name}")]
    table = document.table(position, _SURFRAD_TIMES + measured).starting_with_digit(0)
    table = without_flagged(table, flags_beside(table, _SURFRAD_COLUMNS, _BAD_FLAG))
    when = {"year": 0, "day_of_year": 1, "time": 4, "minute": 5}
    part = read_rows(table, _SURFRAD_COLUMNS, when=when)
    above = document.filled_lines(stop=position)
    name = " ".join(document.cells_of(above[-1])) if above else ""
    numbers = " ".join(document.cells_of(position)).split()
    latitude, longitude, elevation_m = map(number_in, [*numbers, "", ""][:3])
    # Every station is in the west, and older files leave out the sign.
    site = site_at(latitude, longitude and -abs(longitude), elevation_m, name)
    return replace(part, unit="W/m2", utc_offset_h=0, stamp="end", site=site)
