"""NREL's NSRDB, and other weather files in SAM's CSV layout: values at an instant."""

import io
from dataclasses import replace

from heliosynth.readers._columns.position import site_at
from heliosynth.readers._formats import via_pvlib
from heliosynth.readers._part import Part
from heliosynth.readers._tables.document import Document

_TIME_TITLES = ("year", "month", "day", "hour", "minute")
_COLUMNS = {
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
_METADATA = ["Latitude,Longitude,Elevation,Time Zone,Local Time Zone", "0,0,0,0,0"]


def read(document: Document) -> Part | None:
    fields = document.find_header("latitude", "longitude", "time zone")
    header = document.find_header(*_TIME_TITLES[:4])
    if fields is None or header is None or header <= fields + 1:
        return None
    from pvlib.iotools import read_nsrdb_psm4

    table = document.table(header)
    stated = document.cells_of(document.filled_lines(fields)[1])
    meta = dict(zip(document.wordy_lines[fields], stated, strict=False))
    titles = [
        name.title() if name in _TIME_TITLES else f"column {column}"
        for column, name in enumerate(table.names)
    ]
    rows = via_pvlib.tidy_rows(table, key=table.names.index("year"))
    by_minute = "Minute" in titles
    if not by_minute:
        # SAM takes a bare hour for the one that begins then.
        titles, rows = [*titles, "Minute"], [f"{row},30" for row in rows]
    with via_pvlib.refusing(document, "an NSRDB or SAM file"):
        frame, _ = read_nsrdb_psm4(io.StringIO("\n".join([*_METADATA, ",".join(titles), *rows])))
        latitude, longitude, offset_h, elevation_m = (
            float((meta.get(field) or "nan").replace(",", "."))
            for field in ("latitude", "longitude", "time zone", "elevation")
        )
        if not abs(offset_h) <= 14:
            raise ValueError("its time zone is missing or wrong")
    columns = {name: f"column {table.find(pattern)}" for name, pattern in _COLUMNS.items()}
    site = site_at(latitude, longitude, elevation_m, meta.get("city", "").strip("-"))
    part = replace(via_pvlib.frame_part(document, frame, columns), titles=table.listed_titles())
    part = replace(part, utc_offset_h=offset_h, stamp="middle", site=site)
    return via_pvlib.as_typical_year(part) if via_pvlib.is_pieced_together(part.stamps) else part
