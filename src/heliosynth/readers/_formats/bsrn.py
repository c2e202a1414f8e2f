"""BSRN's station-to-archive files: a month of minutes in UTC, stamped at their start."""

import io
import re
from dataclasses import replace

from heliosynth.readers._columns.position import site_at
from heliosynth.readers._formats import via_pvlib
from heliosynth.readers._part import Part
from heliosynth.readers._tables.document import Document, truncated


def read(document: Document) -> Part | None:
    start = document.find_line(r"\*[uc]0001$")
    if start is None:
        return None
    from pvlib.iotools import read_bsrn

    lines = [line for line in document.lines[start:].to_pylist() if line.strip()]
    records = [line[2:6] for line in lines if re.match(r"\*[UC]\d{4}", line)]
    if records[-1:] == ["0100"] and len(lines[-1].split()) != len(lines[-3].split()):
        raise truncated(document.name, len(document.lines))
    with via_pvlib.refusing(document, "a BSRN archive file"):
        frame, meta = read_bsrn(io.StringIO("\n".join(lines) + "\n"))
        if frame.empty:
            raise ValueError("it lacks record 0100, the basic measurements")
        part = via_pvlib.frame_part(document, frame)
    site = site_at(round(meta["latitude"], 3), round(meta["longitude"], 3), meta["altitude"])
    station = str(meta["station identification number"])
    return replace(part, utc_offset_h=0, stamp="start", site=site, station=station)
