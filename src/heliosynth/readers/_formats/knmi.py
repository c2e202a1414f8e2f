"""KNMI's daily and hourly station data: UTC, hours 1 to 24, mostly in tenths of a unit."""

import re
from dataclasses import replace

import numpy as np

from heliosynth import Site
from heliosynth.readers._columns.position import site_at
from heliosynth.readers._part import Part, read_rows
from heliosynth.readers._stations import station_rows
from heliosynth.readers._tables.document import Document
from heliosynth.readers._time.dates import DAY_S, HOUR_S

_COMMON = {"ghi": "q", "sunshine_h": "sq", "rain_mm": "rh"}
_DAILY = _COMMON | {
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
_HOURLY = _COMMON | {
    "temp_air_c": "t",
    "temp_dew_c": "td",
    "humidity_pct": "u",
    "wind_speed_m_s": "fh",
    "wind_gust_m_s": "fx",
    "wind_direction_deg": "dd",
}
_TENTHS = {
    name: 0.1
    for name in _DAILY | _HOURLY
    if name.startswith(("temp", "sunshine", "rain", "wind_speed", "wind_gust"))
}
_POSITION = re.compile(r"[#\s]*(\d{3}):?\s+(-?\d+\.\d+)\s+(-?\d+\.\d+)\s+(-?\d+\.\d+)\s+([^,;]*)")


def read(document: Document) -> Part | None:
    header = document.find_header("stn", "yyyymmdd")
    if header is None:
        return None
    table = station_rows(document.table(header), "stn")
    when = {"date": table.find("yyyymmdd"), "time": table.find("hh?")}
    hourly = when["time"] is not None
    part = read_rows(table, _HOURLY if hourly else _DAILY, _TENTHS, when=when)
    for name in part.values.keys() & {"sunshine_h", "rain_mm"}:
        # -1 stands for less than half a tenth.
        part.values[name] = np.maximum(part.values[name], 0)
    site = _site(document.head[:header], table.station)
    part = replace(part, unit="J/cm2", utc_offset_h=0, site=site)
    return replace(part, stamp="end", step_s=HOUR_S) if hourly else replace(part, step_s=DAY_S)


def _site(lines: list[str], station: str) -> Site | None:
    """Return the position that a selection from KNMI's site lists; its zips have none."""
    for match in filter(None, map(_POSITION.match, lines)):
        if station in ("", match[1]):
            return site_at(float(match[3]), float(match[2]), float(match[4]), match[5].strip())
    return None
