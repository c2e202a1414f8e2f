"""BSRN's data as PANGAEA publishes them: minutes in UTC, stamped at their start."""

import re
from dataclasses import replace

from heliosynth.readers._columns.position import site_in
from heliosynth.readers._part import Part, read_rows
from heliosynth.readers._tables.document import Document

# Each parameter has a short and a full name. Pressure is the only one in hPa.
_COLUMNS = {
    "ghi": r"(?:swd|short-wave downward \(global\) radiation) \[w/m.*",
    "dhi": r"(?:dif|diffuse radiation) \[w/m.*",
    "dni": r"(?:dir|direct radiation) \[w/m.*",
    "temp_air_c": r"(?:t2|ttt|air temperature at 2 m height) \[.*",
    "humidity_pct": r"(?:rh|humidity, relative) \[.*",
    "pressure_hpa": r".*\[hpa\].*",
}
_EVENT = re.compile(r"Event\(s\):[^(]*\(([^)]*)\)")


def read(document: Document) -> Part | None:
    header = document.find_header("date/time", _COLUMNS["ghi"])
    if header is None:
        return None
    part = read_rows(document.table(header), _COLUMNS)
    event = _EVENT.search("\n".join(document.head[:header]))
    site = site_in(document.head[:header], event[1] if event else "")
    return replace(part, unit="W/m2", utc_offset_h=0, stamp="start", site=site)
