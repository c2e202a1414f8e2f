"""NASA POWER's CSV for one point: daily, or hourly and stamped at the hour's start."""

import re
from dataclasses import replace

from heliosynth.readers._columns.position import site_in
from heliosynth.readers._columns.units import unit_in
from heliosynth.readers._part import Part, read_rows
from heliosynth.readers._tables.decoding import fold
from heliosynth.readers._tables.document import Document

_COLUMNS = {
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


def read(document: Document) -> Part | None:
    header = document.find_header("year", "mo|doy", "|".join(_COLUMNS.values()))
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
        read_rows(table, _COLUMNS, factors),
        unit=unit_in(unit[1]) if unit else None,
        unit_is_certain=False,
        # POWER's "local solar time" is a whole number of hours from UTC, which the sun shows.
        utc_offset_h=0 if " in utc" in above else None,
        stamp="start" if hourly else None,
        site=site,
    )
