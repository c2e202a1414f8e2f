"""NOAA's SURFRAD: a day of one- or three-minute means in UTC, stamped at their end."""

import re

import numpy as np

from heliosynth.readers._columns.position import site_at
from heliosynth.readers._formats.via_pvlib import (
    frame_stamps,
    frame_values,
    refusing,
    scratch_file,
    tidy_rows,
)
from heliosynth.readers._part import Part
from heliosynth.readers._tables.document import Document

_POSITION = r"\W*(?:-?[\d.,]+[ ;,\"]+){3}m\W+version\W+\d"
_WIDTH = 48
_BAD = 1


def read(document: Document) -> Part | None:
    position = document.find_line(_POSITION)
    if position is None:
        return None
    from pvlib.iotools import read_surfrad

    above = [index for index in document.filled_lines() if index < position]
    name = " ".join(document.cells_of(above[-1])) if above else ""
    table = document.table(position, [f"column {n}" for n in range(1, _WIDTH + 1)])
    numbers = re.sub(r"(?<=\d),(?=\d)", ".", " ".join(document.cells_of(position)))
    with (
        refusing(document, "a SURFRAD file"),
        scratch_file(["name", numbers, *tidy_rows(document, table, " ")]) as path,
    ):
        frame, meta = read_surfrad(path)
        values = frame_values(frame)
    values["ghi"] = np.where(frame["ghi_flag"] == _BAD, np.nan, values["ghi"])
    return Part(
        document.name,
        frame_stamps(document, frame),
        values,
        unit="W/m2",
        utc_offset_h=0,
        stamp="end",
        # Every station is in the west, and older files leave out the sign.
        site=site_at(meta["latitude"], -abs(meta["longitude"]), meta["elevation"], name),
    )
