"""EnergyPlus weather files: hours in local standard time, of a typical or a real year."""

import io
import re
from dataclasses import replace

from heliosynth.readers._columns.position import site_at
from heliosynth.readers._formats.via_pvlib import (
    as_typical_year,
    frame_stamps,
    frame_values,
    is_pieced_together,
    refusing,
    tidy_line,
    tidy_rows,
)
from heliosynth.readers._part import Part
from heliosynth.readers._tables.document import Document
from heliosynth.readers._time.dates import HOUR_S
from heliosynth.readers._time.stamps import Stamps

_WIDTH = 35
_HEADER_LINES = 8
_TYPICAL_SOURCES = re.compile(r"tmy|iwec|cwec|swera|\btry\b", re.IGNORECASE)


def read(document: Document) -> Part | None:
    location, periods = map(document.find_line, (r"\W*location\b", r"\W*data periods\b"))
    if location is None or periods is None:
        return None
    from pvlib.iotools import read_epw

    table = document.table(periods, [f"column {n}" for n in range(1, _WIDTH + 1)])
    cells = document.cells_of(location)
    # A comma within the place's name would shift the position, which ends the line.
    header = [tidy_line(cells[:6] + cells[6:][-4:]), *["-"] * (_HEADER_LINES - 1)]
    with refusing(document, "an EPW file"):
        frame, meta = read_epw(io.StringIO("\n".join(header + tidy_rows(document, table))))
        values = frame_values(frame, {"pressure_hpa": "atmospheric_pressure"})
        step_s = HOUR_S // int(document.cells_of(periods)[2])
        # pvlib labels each row with the start of its hour.
        into_hour_s = 60 * frame["minute"].to_numpy(int) - step_s if step_s < HOUR_S else 0
    part = Part(
        document.name,
        Stamps(frame_stamps(document, frame).clock_s + into_hour_s),
        values | {"pressure_hpa": values["pressure_hpa"] / 100},
        unit="W/m2",
        utc_offset_h=meta["TZ"],
        stamp="start",
        step_s=step_s,
        site=site_at(meta["latitude"], meta["longitude"], meta["altitude"], meta["city"]),
    )
    if is_pieced_together(part.stamps):
        return as_typical_year(part)
    return replace(part, typical_year=bool(_TYPICAL_SOURCES.search(meta["data_type"])))
