"""MeteoSwiss's tables, whose column codes end in the step: d for days, h for hours, z or s."""

from dataclasses import replace

from heliosynth.readers._part import Part, read_rows
from heliosynth.readers._stations import station_rows
from heliosynth.readers._tables.document import Document

_COLUMNS = {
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
_STATION = "station/location|station_abbr|stn"


def read(document: Document) -> Part | None:
    header = document.find_header("|".join(_COLUMNS.values()))
    if header is None:
        return None
    table = station_rows(document.table(header), _STATION)
    part = read_rows(table, _COLUMNS, {"sunshine_h": 1 / 60}, usual_order="dmy")
    return replace(part, unit="W/m2", utc_offset_h=0, stamp="end" if part.stamps.timed else None)
