"""Station files of Europe's weather services: KNMI, DWD, Met Éireann, MeteoSwiss and ECA&D."""

import re
from dataclasses import replace

import numpy as np

from heliosynth import Site
from heliosynth._setting_names import named
from heliosynth.readers._columns.position import site_at, site_in
from heliosynth.readers._columns.vocabulary import M_S_PER_KNOT
from heliosynth.readers._part import Part, read_rows, same_code, station_rows
from heliosynth.readers._tables.cells import split_line
from heliosynth.readers._tables.decoding import Unrecognised
from heliosynth.readers._tables.document import Document
from heliosynth.readers._tables.flags import without_flagged
from heliosynth.readers._tables.table import number_in
from heliosynth.readers._time.dates import DAY_S, HOUR_S
from heliosynth.readers._time.stamps import Stamps

_KNMI_COMMON = {"ghi": "q", "sunshine_h": "sq", "rain_mm": "rh"}
_KNMI_DAILY = _KNMI_COMMON | {
    "temp_air_c": "tg",
    "temp_min_c": "tn",
    "temp_max_c": "tx",
    "humidity_pct": "ug",
    "humidity_min_pct": "un",
    "humidity_max_pct": "ux",
    "wind_speed_m_s": "fg",
    "wind_gust_m_s": "fxx",
    "wind_direction_deg": "ddvec",
}
_KNMI_HOURLY = _KNMI_COMMON | {
    "temp_air_c": "t",
    "temp_dew_c": "td",
    "humidity_pct": "u",
    "wind_speed_m_s": "fh",
    "wind_gust_m_s": "fx",
    "wind_direction_deg": "dd",
}
# KNMI, which also keeps ECA&D, writes these in tenths.
_TENTHS = {
    name: 0.1
    for name in _KNMI_DAILY | _KNMI_HOURLY
    if name.startswith(("temp", "sunshine", "rain", "wind_speed", "wind_gust"))
}
_POSITION = re.compile(r"[#\s]*(\d{3}):?\s+(-?\d+\.\d+)\s+(-?\d+\.\d+)\s+(-?\d+\.\d+)\s+([^,;]*)")


def read_knmi(document: Document) -> Part | None:
    """KNMI's daily and hourly station data: UTC, hours 1 to 24, mostly in tenths of a unit."""
    header = document.find_header("stn", "yyyymmdd")
    if header is None:
        return None
    # -99 is a temperature of -9.9 degrees here.
    table = station_rows(replace(document.table(header), missing_mark=-9999), "stn")
    when = {"date": table.find("yyyymmdd"), "time": table.find("hh?")}
    hourly = when["time"] is not None
    part = read_rows(table, _KNMI_HOURLY if hourly else _KNMI_DAILY, _TENTHS, when=when)
    for name in part.values.keys() & {"sunshine_h", "rain_mm"}:
        # -1 stands for less than half a tenth.
        part.values[name] = np.maximum(part.values[name], 0)
    site = _knmi_site(document.head[:header], table.station)
    part = replace(part, unit="J/cm2", utc_offset_h=0, site=site)
    return replace(part, stamp="end", step_s=HOUR_S) if hourly else replace(part, step_s=DAY_S)


def _knmi_site(lines: list[str], station: str) -> Site | None:
    """Return the position that a selection from KNMI's site lists; its zips have none."""
    for match in filter(None, map(_POSITION.match, lines)):
        if station in ("", match[1]):
            return site_at(float(match[3]), float(match[2]), float(match[4]), match[5].strip())
    return None


_DWD_COLUMNS = {
    "ghi": "fg_strahl|fg_lberg|gs_10|global_kw_j",
    "dhi": "fd_strahl|fd_lberg|ds_10|diffus_himmel_kw_j",
    "sunshine_h": "sd_strahl|sd_lberg|sd_10|sdk|sonnenscheindauer",
    "rain_mm": "rsk",
    "temp_air_c": "tmk|tt_10",
    "temp_min_c": "tnk",
    "temp_max_c": "txk",
    "humidity_pct": "upm",
    "pressure_hpa": "pm",
    "wind_speed_m_s": "fm",
    "wind_gust_m_s": "fx",
}
_DWD_GEOGRAPHY = (r"geogr\.breite", r"geogr\.laenge", "stationshoehe", "stationsname")
# Ten-minute values are in Central European Time before 2000.
_UTC_FROM_S = np.datetime64("2000-01-01", "s").astype(np.int64)


def read_dwd(document: Document) -> Part | None:
    """DWD's Climate Data Center: solar days, hours and ten minutes, and daily climate."""
    header = document.find_header("stations_id", "mess_datum")
    if header is None:
        return _dwd_geography(document)
    table = station_rows(document.table(header), "stations_id")
    solar_hours = table.find("mess_datum_woz") is not None
    factors = {"sunshine_h": 1 / 60} if solar_hours else None
    part = read_rows(table, _DWD_COLUMNS, factors, when={"date": table.find("mess_datum")})
    part = replace(part, unit="J/cm2", utc_offset_h=0)
    if table.find(".*_10") is not None:
        clock_s = part.stamps.clock_s
        part = replace(part, stamps=Stamps(clock_s, HOUR_S * (clock_s < _UTC_FROM_S)), stamp="end")
    return replace(part, stamp="end", step_s=HOUR_S, in_solar_time=True) if solar_hours else part


def _dwd_geography(document: Document) -> Part | None:
    """Return the latest position in the station history that comes with the data."""
    header = document.find_header("stations_id", *_DWD_GEOGRAPHY)
    table = None if header is None else document.table(header)
    if table is None or not len(table):
        return None
    *position, name = (table.find(pattern) or 0 for pattern in _DWD_GEOGRAPHY)
    latitude, longitude, elevation_m = (table.numbers(column)[-1] for column in position)
    site = site_at(latitude, longitude, elevation_m, table.cells(name)[-1].as_py())
    return Part(document.name, Stamps(np.empty(0, np.int64)), {}, site=site)


_MET_EIREANN_COLUMNS = {
    "ghi": "g_rad|glorad",
    "sunshine_h": "sun",
    "rain_mm": "rain",
    "temp_air_c": "temp",
    "temp_min_c": "mintp",
    "temp_max_c": "maxtp",
    "temp_dew_c": "dewpt",
    "humidity_pct": "rhum",
    "pressure_hpa": "cbl",
    "wind_speed_m_s": "wdsp",
    "wind_gust_m_s": "hg",
    "wind_direction_deg": "wddir",
}
_IN_KNOTS = {"wind_speed_m_s": M_S_PER_KNOT, "wind_gust_m_s": M_S_PER_KNOT}


def read_met_eireann(document: Document) -> Part | None:
    """Met Éireann's daily and hourly station files: a legend above the table, and wind in knots."""
    header = document.find_header("date", "ind", "rain")
    if header is None:
        return None
    part = read_rows(document.table(header), _MET_EIREANN_COLUMNS, _IN_KNOTS, usual_order="dmy")
    part = replace(part, unit="J/cm2", utc_offset_h=0, site=site_in(document.head[:header]))
    return replace(part, stamp="end") if part.stamps.timed else part


_METEOSWISS_COLUMNS = {
    "ghi": "gre000.0",
    "dhi": "ods000.0",
    "sunshine_h": "sre000[dhz]0",
    "rain_mm": "rre150.0",
    "temp_air_c": "tre200.0",
    "temp_min_c": "tre200.n",
    "temp_max_c": "tre200.x",
    "temp_dew_c": "tde200.0",
    "humidity_pct": "ure200.0",
    "pressure_hpa": "presta.0",
    "wind_speed_m_s": "fkl010.0",
    "wind_direction_deg": "dkl010.0",
}
_METEOSWISS_STATION = "station/location|station_abbr|stn"


def read_meteoswiss(document: Document) -> Part | None:
    """MeteoSwiss's tables, whose column codes end in the step: d for days, h for hours, z or s."""
    header = document.find_header("|".join(_METEOSWISS_COLUMNS.values()))
    if header is None:
        return None
    table = station_rows(document.table(header), _METEOSWISS_STATION)
    part = read_rows(table, _METEOSWISS_COLUMNS, {"sunshine_h": 1 / 60}, usual_order="dmy")
    return replace(part, unit="W/m2", utc_offset_h=0, stamp="end" if part.stamps.timed else None)


_ECAD_COLUMNS = {
    "ghi": "qq",
    "sunshine_h": "ss",
    "rain_mm": "rr",
    "temp_air_c": "tg",
    "temp_min_c": "tn",
    "temp_max_c": "tx",
    "humidity_pct": "hu",
    "wind_speed_m_s": "fg",
    "wind_gust_m_s": "fx",
    "wind_direction_deg": "dd",
}
_ECAD_STATION = re.compile(r"\(STAID: *(\d+)\)")
_SEXAGESIMAL = re.compile(r"([-+]?)(\d+):(\d\d):(\d\d)")


def read_ecad(document: Document) -> Part | None:
    """ECA&D's daily series, a file an element. Its flag is 0 if valid, 1 suspect and 9 missing."""
    header = document.find_header("staid|souid", "date", "q_[a-z]{2}")
    if header is None:
        return _ecad_station(document)
    table = station_rows(replace(document.table(header), missing_mark=-9999), "staid")
    flags = {table.find(name): table.find(f"q_{name}") for name in _ECAD_COLUMNS.values()}
    flagged = {column: table.numbers(flag) > 0 for column, flag in flags.items() if column and flag}
    table = without_flagged(table, flagged)
    part = read_rows(table, _ECAD_COLUMNS, _TENTHS, when={"date": table.find("date")})
    named = _ECAD_STATION.search(" ".join(document.head[:header]))
    station = part.station or (named[1] if named else "")
    return replace(part, unit="W/m2", step_s=DAY_S, station=station)


def _ecad_station(document: Document) -> Part | None:
    """Return the position in the list of stations that comes with the series."""
    header = document.find_header("staid", "staname", "lat", "lon")
    if header is None:
        return None
    table = document.table(header).starting_with_digit(0)
    # A name may hold a comma, so the position is counted from the row's end.
    rows = [document.lines[int(number) - 1].as_py() for number in table.line_numbers]
    listed = dict(zip(table.cells(0).to_pylist(), rows, strict=True))
    wanted = document.options.inmet_code
    codes = [code for code in listed if wanted is None or same_code(code, wanted)]
    cells = split_line(listed[codes[0]], document.separator) if len(codes) == 1 else []
    angles = [found for found in map(_SEXAGESIMAL.fullmatch, cells) if found]
    if len(angles) != 2:
        raise Unrecognised(
            f"{document.name} lists ECA&D's stations. To take a position from it, give it beside "
            f"the series, and name the station's STAID with {named('inmet_code')}.",
            ["inmet_code"],
        )
    latitude, longitude = (
        float(f"{sign}1") * round(int(degrees) + int(minutes) / 60 + int(seconds) / 3600, 4)
        for sign, degrees, minutes, seconds in (angle.groups() for angle in angles)
    )
    site = site_at(latitude, longitude, number_in(cells[-1]), cells[1])
    return Part(document.name, Stamps(np.empty(0, np.int64)), {}, site=site, station=codes[0])
