"""EnergyPlus weather files: hours in local standard time, of a typical or a real year."""

import io
import re
from dataclasses import replace

from heliosynth.readers._columns.position import site_at
from heliosynth.readers._formats import via_pvlib
from heliosynth.readers._part import Part
from heliosynth.readers._tables.document import Document
from heliosynth.readers._tables.table import numbered_titles
from heliosynth.readers._time.dates import HOUR_S

_WIDTH = 35
_HEADER_LINES = 8
_TYPICAL_SOURCES = re.compile(r"tmy|iwec|cwec|swera|\btry\b", re.IGNORECASE)


def read(document: Document) -> Part | None:
    location, periods = map(document.find_line, (r"\W*location\b", r"\W*data periods\b"))
    if location is None or periods is None:
        return None
    from pvlib.iotools import read_epw

    table = document.table(periods, numbered_titles(_WIDTH))
    cells = document.cells_of(location)
    # A comma within the place's name would shift the position, which ends the line.
    header = [via_pvlib.tidy_line(cells[:6] + cells[6:][-4:]), *["-"] * (_HEADER_LINES - 1)]
    with via_pvlib.refusing(document, "an EPW file"):
        frame, meta = read_epw(io.StringIO("\n".join(header + via_pvlib.tidy_rows(table))))
        part = via_pvlib.frame_part(document, frame, {"pressure_hpa": "atmospheric_pressure"})
        step_s = HOUR_S // int(document.cells_of(periods)[2])
        # pvlib labels each row with the start of its hour.
        if step_s < HOUR_S:
            part = part.stamped(part.stamps.clock_s + 60 * frame["minute"].to_numpy(int) - step_s)
    part.values["pressure_hpa"] = part.values["pressure_hpa"] / 100
    site = site_at(meta["latitude"], meta["longitude"], meta["altitude"], meta["city"])
    part = replace(part, utc_offset_h=meta["TZ"], stamp="start", step_s=step_s, site=site)
    if via_pvlib.is_pieced_together(part.stamps):
        return via_pvlib.as_typical_year(part)
    return replace(part, typical_year=bool(_TYPICAL_SOURCES.search(meta["data_type"])))
