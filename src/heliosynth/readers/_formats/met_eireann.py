"""Met Éireann's daily and hourly station files: a legend above the table, and wind in knots."""

from dataclasses import replace

from heliosynth.readers._columns.position import site_in
from heliosynth.readers._columns.vocabulary import M_S_PER_KNOT
from heliosynth.readers._part import Part, read_rows
from heliosynth.readers._tables.document import Document

_COLUMNS = {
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
_FACTORS = {"wind_speed_m_s": M_S_PER_KNOT, "wind_gust_m_s": M_S_PER_KNOT}


def read(document: Document) -> Part | None:
    header = document.find_header("date", "ind", "rain")
    if header is None:
        return None
    part = read_rows(document.table(header), _COLUMNS, _FACTORS, usual_order="dmy")
    part = replace(part, unit="J/cm2", utc_offset_h=0, site=site_in(document.head[:header]))
    return replace(part, stamp="end") if part.stamps.timed else part
