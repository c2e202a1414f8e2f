"""Estimates from satellites: PVGIS, NSRDB and NASA POWER."""

import io
import re
from dataclasses import replace
from typing import Any

import pandas as pd

from heliosynth import InputError, Site
from heliosynth.readers._columns.position import site_at, site_in
from heliosynth.readers._formats import via_pvlib
from heliosynth.readers._part import Part, read_rows
from heliosynth.readers._settings import Stamp, unit_in
from heliosynth.readers._tables.decoding import fold
from heliosynth.readers._tables.document import Document
from heliosynth.readers._time.dates import HOUR_S
from heliosynth.readers._time.years import as_typical_year

_PVGIS_COLUMNS = {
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


def read_pvgis(document: Document) -> Part | None:
    """PVGIS's typical years and hourly series, as CSV or JSON: irradiance at an instant, in UTC."""
    if _JSON_START.match("".join(document.head[:4])):
        return _pvgis_json(document)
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
    return _pvgis_part(document, frame, site_in(document.head[:header]), offset_h, level)


def _pvgis_json(document: Document) -> Part:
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
    return _pvgis_part(document, frame, site, place.get("irradiance_time_offset"), level)


def _pvgis_part(
    document: Document, frame: pd.DataFrame, site: Site | None, offset_h: float | None, level: bool
) -> Part:
    typical = "g(h)" in frame
    part = via_pvlib.frame_part(document, frame, _PVGIS_COLUMNS)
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
    part = as_typical_year(part) if typical else part
    return part.stamped(part.stamps.clock_s + round((offset_h or 0) * HOUR_S))


_TIME_TITLES = ("year", "month", "day", "hour", "minute")
_NSRDB_COLUMNS = {
    "ghi": r"ghi|gh|global",
    "dhi": r"dhi|df|diffuse",
    "dni": r"dni|dn|beam",
    "temp_air_c": r"temperature|tdry|dry bulb",
    "temp_dew_c": r"dew point|tdew",
    "humidity_pct": r"relative humidity|rh|rhum",
    "pressure_hpa": r"pressure|pres",
    "wind_speed_m_s": r"wind speed|wspd",
    "wind_direction_deg": r"wind direction|wdir",
}
# pvlib takes only whole hours and metres here, so the file's own values are read beside it.
_NSRDB_METADATA = ["Latitude,Longitude,Elevation,Time Zone,Local Time Zone", "0,0,0,0,0"]


def read_nsrdb(document: Document) -> Part | None:
    """NREL's NSRDB, and other weather files in SAM's CSV layout: values at an instant."""
    fields = document.find_header("latitude", "longitude", "time zone")
    header = document.find_header(*_TIME_TITLES[:4])
    if fields is None or header is None or header <= fields + 1:
        return None
    from pvlib import iotools

    table = document.table(header)
    stated = document.cells_of(document.filled_lines(fields)[1])
    meta = dict(zip(document.wordy_lines[fields], stated, strict=False))
    titles = [
        name.title() if name in _TIME_TITLES else f"column {column}"
        for column, name in enumerate(table.names)
    ]
    rows = via_pvlib.tidy_rows(table, key=table.names.index("year"))
    if "Minute" not in titles:
        # SAM takes a bare hour for the one that begins then.
        titles, rows = [*titles, "Minute"], [f"{row},30" for row in rows]
    lines = [*_NSRDB_METADATA, ",".join(titles), *rows]
    with via_pvlib.refusing(document, "an NSRDB or SAM file"):
        frame, _ = iotools.read_nsrdb_psm4(io.StringIO("\n".join(lines)))
        latitude, longitude, offset_h, elevation_m = (
            float((meta.get(field) or "nan").replace(",", "."))
            for field in ("latitude", "longitude", "time zone", "elevation")
        )
        if not abs(offset_h) <= 14:
            raise ValueError("its time zone is missing or wrong")
    columns = {name: f"column {table.find(pattern)}" for name, pattern in _NSRDB_COLUMNS.items()}
    site = site_at(latitude, longitude, elevation_m, meta.get("city", "").strip("-"))
    part = replace(via_pvlib.frame_part(document, frame, columns), titles=table.listed_titles())
    return replace(part, utc_offset_h=offset_h, stamp="middle", site=site)


_NASA_POWER_COLUMNS = {
    "ghi": "allsky_sfc_sw_dwn",
    "dhi": "allsky_sfc_sw_diff",
    "dni": "allsky_sfc_sw_dni",
    "rain_mm": "prectot(?:corr)?",
    "temp_air_c": "t2m",
    "temp_min_c": "t2m_min",
    "temp_max_c": "t2m_max",
    "temp_dew_c": "t2mdew",
    "humidity_pct": "rh2m",
    "pressure_hpa": "ps",
    "wind_speed_m_s": "ws(?:2|10)m",
    "wind_direction_deg": "wd(?:2|10)m",
}
_HPA_PER_KPA = 10.0


def read_nasa_power(document: Document) -> Part | None:
    """NASA POWER's CSV for one point: daily, or hourly and stamped at the hour's start."""
    header = document.find_header("year", "mo|doy", "|".join(_NASA_POWER_COLUMNS.values()))
    if header is None or not any("header-" in line.lower() for line in document.head[:header]):
        return None
    table = document.table(header)
    above = "\n".join(map(fold, document.head[:header]))
    hourly = table.find("hr") is not None
    unit = re.search(r"allsky_sfc_sw_dwn\b.*\((.*)\)", above)
    rain_per_day = hourly and re.search(r"prectot.*mm/day", above)
    site = site_in(document.head[:header])
    if site and (elevation := re.search(r"= (\d{1,4}(?:[.,]\d+)?) meters", above)):
        site = replace(site, elevation_m=float(elevation[1].replace(",", ".")))
    factors = {"pressure_hpa": _HPA_PER_KPA, "rain_mm": 1 / 24 if rain_per_day else 1.0}
    return replace(
        read_rows(table, _NASA_POWER_COLUMNS, factors),
        unit=unit_in(unit[1]) if unit else None,
        unit_is_certain=False,
        # POWER's "local solar time" is a whole number of hours from UTC, which the sun shows.
        utc_offset_h=0 if " in utc" in above else None,
        stamp="start" if hourly else None,
        site=site,
    )
