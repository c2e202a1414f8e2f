"""PVGIS's typical years and hourly series, as CSV or JSON: irradiance at an instant, in UTC."""

import io
import re
from dataclasses import replace
from typing import Any

import pandas as pd

from heliosynth import InputError, Site
from heliosynth.readers._columns.position import site_at, site_in
from heliosynth.readers._formats import via_pvlib
from heliosynth.readers._part import Part
from heliosynth.readers._settings import Stamp
from heliosynth.readers._tables.decoding import fold
from heliosynth.readers._tables.document import Document
from heliosynth.readers._time.dates import HOUR_S

_COLUMNS = {
    "ghi": "g(h)",
    "dhi": "gd(h)",
    "dni": "gb(n)",
    "temp_air_c": "t2m",
    "humidity_pct": "rh",
    "pressure_hpa": "sp",
    "wind_speed_m_s": "ws10m",
    "wind_direction_deg": "wd10m",
}
_ON_THE_PLANE = ["g(i)", "gb(i)", "gd(i)", "gr(i)"]
_JSON_START = re.compile(r'\s*\{\s*"inputs"\s*:\s*\{\s*"location"')
_OFFSET = re.compile(r"irradiance time offset \(h\)[^\d-]*(-?[\d.,]*\d)")
_SLOPE = re.compile(r"slope\W+(\d+)")
# pvlib's reader of series takes any number of rows, so it serves typical years too.
_SERIES_START = ["Latitude: 0", "Longitude: 0", "Elevation: 0", "Radiation database: -"]


def read(document: Document) -> Part | None:
    if _JSON_START.match("".join(document.head[:4])):
        return _read_json(document)
    header = document.find_header(r"time(?: ?\(utc\))?", r"g\(h\)|gb?\(i\)")
    if header is None:
        return None
    from pvlib.iotools import read_pvgis_hourly

    table = document.table(header)
    titles = ",".join(["time", *table.names[1:], "Int"])
    lines = [*_SERIES_START, titles, *(f"{row},0" for row in via_pvlib.tidy_rows(table))]
    with via_pvlib.refusing(document, "a PVGIS file"):
        frame, _ = read_pvgis_hourly(io.StringIO("\n".join(lines)), "csv", map_variables=False)
    above = fold(" ".join(document.head[:header]))
    offset, slope = _OFFSET.search(above), _SLOPE.search(above)
    offset_h = float(offset[1].replace(",", ".")) if offset else None
    level = bool(slope and int(slope[1]) == 0)
    return _part(document, frame, site_in(document.head[:header]), offset_h, level=level)


def _read_json(document: Document) -> Part:
    from pvlib.iotools import read_pvgis_hourly, read_pvgis_tmy

    text = "\n".join(document.lines.to_pylist())
    reader: Any = read_pvgis_tmy if '"tmy_hourly"' in text else read_pvgis_hourly
    with via_pvlib.refusing(document, "a PVGIS file"):
        frame, meta = reader(io.StringIO(text), "json", map_variables=False)
        place = meta["inputs"]["location"]
        site = site_at(place["latitude"], place["longitude"], place["elevation"])
        fixed = meta["inputs"].get("mounting_system", {}).get("fixed", {})
        level = fixed.get("slope", {}).get("value") == 0
        frame = frame.rename(columns=str.lower).astype(float)
    return _part(document, frame, site, place.get("irradiance_time_offset"), level=level)


def _part(
    document: Document,
    frame: pd.DataFrame,
    site: Site | None,
    offset_h: float | None,
    *,
    level: bool,
) -> Part:
    typical = "g(h)" in frame
    part = via_pvlib.frame_part(document, frame, _COLUMNS)
    values = part.values
    if not typical:
        if not level:
            raise InputError(
                f"{document.name} gives irradiance on a tilted or tracking plane. Download the "
                "series from PVGIS again, with a fixed slope of 0."
            )
        values["ghi"] = frame.filter(_ON_THE_PLANE).sum(axis=1, skipna=False).to_numpy()
    if "pressure_hpa" in values:
        values["pressure_hpa"] = values["pressure_hpa"] / 100
    # Older typical years do not say when in the hour the satellite looked.
    stamp: Stamp | None = None if typical and offset_h is None else "middle"
    part = replace(part, utc_offset_h=0, stamp=stamp, step_s=HOUR_S, site=site)
    part = via_pvlib.as_typical_year(part) if typical else part
    return part.stamped(part.stamps.clock_s + round((offset_h or 0) * HOUR_S))
