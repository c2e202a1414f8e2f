"""NOAA's SURFRAD: a day of one- or three-minute means in UTC, stamped at their end."""

import re
from dataclasses import replace

import numpy as np

from heliosynth.readers._columns.position import site_at
from heliosynth.readers._formats import via_pvlib
from heliosynth.readers._part import Part
from heliosynth.readers._tables.document import Document
from heliosynth.readers._tables.table import numbered_titles

_POSITION = r"\W*(?:-?[\d.,]+[ ;,\"]+){3}m\W+version\W+\d"
_WIDTH = 48
_BAD = 1


def read(document: Document) -> Part | None:
    position = document.find_line(_POSITION)
    if position is None:
        return None
    from pvlib.iotools import read_surfrad

    above = document.filled_lines(stop=position)
    name = " ".join(document.cells_of(above[-1])) if above else ""
    table = document.table(position, numbered_titles(_WIDTH))
    numbers = re.sub(r"(?<=\d),(?=\d)", ".", " ".join(document.cells_of(position)))
    with (
        via_pvlib.refusing(document, "a SURFRAD file"),
        via_pvlib.scratch_file(["name", numbers, *via_pvlib.tidy_rows(table, " ")]) as path,
    ):
        frame, meta = read_surfrad(path)
        part = via_pvlib.frame_part(document, frame)
    part.values["ghi"] = np.where(frame["ghi_flag"] == _BAD, np.nan, part.values["ghi"])
    # Every station is in the west, and older files leave out the sign.
    site = site_at(meta["latitude"], -abs(meta["longitude"]), meta["elevation"], name)
    return replace(part, utc_offset_h=0, stamp="end", site=site)
