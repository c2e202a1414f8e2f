"""Met Éireann's daily and hourly station files: a legend above the table, and wind in knots."""

from heliosynth.readers._columns.position import site_in
from heliosynth.readers._columns.vocabulary import M_S_PER_KNOT
from heliosynth.readers._part import Part, pick_values
from heliosynth.readers._tables.document import Document
from heliosynth.readers._time.dates import DAY_S
from heliosynth.readers._time.stamps import dated_rows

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
    table, stamps = dated_rows(document, document.table(header), usual_order="dmy")
    return Part(
        document.name,
        stamps,
        pick_values(table, _COLUMNS, _FACTORS),
        titles=table.listed_titles(),
        unit="J/cm2",
        utc_offset_h=0,
        stamp="end" if (stamps.clock_s % DAY_S).any() else None,
        site=site_in(document.head[:header]),
    )
