"""DWD's Climate Data Center: solar days, hours and ten minutes, and daily climate."""

from dataclasses import replace

import numpy as np

from heliosynth.readers._columns.position import site_at
from heliosynth.readers._part import Part, read_rows
from heliosynth.readers._stations import station_rows
from heliosynth.readers._tables.document import Document
from heliosynth.readers._time.dates import HOUR_S
from heliosynth.readers._time.stamps import Stamps

_COLUMNS = {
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
_GEOGRAPHY = (r"geogr\.breite", r"geogr\.laenge", "stationshoehe", "stationsname")
# Ten-minute values are in Central European Time before 2000.
_UTC_FROM_S = np.datetime64("2000-01-01", "s").astype(np.int64)


def read(document: Document) -> Part | None:
    header = document.find_header("stations_id", "mess_datum")
    if header is None:
        return _read_geography(document)
    table = station_rows(document.table(header), "stations_id")
    solar_hours = table.find("mess_datum_woz") is not None
    factors = {"sunshine_h": 1 / 60} if solar_hours else None
    part = read_rows(table, _COLUMNS, factors, when={"date": table.find("mess_datum")})
    part = replace(part, unit="J/cm2", utc_offset_h=0)
    if table.find(".*_10") is not None:
        clock_s = part.stamps.clock_s
        part = replace(part, stamps=Stamps(clock_s, HOUR_S * (clock_s < _UTC_FROM_S)), stamp="end")
    return replace(part, stamp="end", step_s=HOUR_S, in_solar_time=True) if solar_hours else part


def _read_geography(document: Document) -> Part | None:
    """Return the latest position in the station history that comes with the data."""
    header = document.find_header("stations_id", *_GEOGRAPHY)
    table = None if header is None else document.table(header)
    if table is None or not len(table):
        return None
    *position, name = (table.find(pattern) or 0 for pattern in _GEOGRAPHY)
    latitude, longitude, elevation_m = (table.numbers(column)[-1] for column in position)
    site = site_at(latitude, longitude, elevation_m, table.cells(name)[-1].as_py())
    return Part(document.name, Stamps(np.empty(0, np.int64)), {}, site=site)
