"""Campbell Scientific's TOA5: a logger's own columns, stamped at the end of each interval."""

from dataclasses import replace

from heliosynth.readers._document import Document
from heliosynth.readers._formats._plain import read_table, with_units
from heliosynth.readers._part import Part


def read(document: Document) -> Part | None:
    start = document.find_line(r"\W*toa5\b")
    lines = [] if start is None else document.filled_lines(start)
    if len(lines) < 3:
        return None
    titles = with_units(document.cells_of(lines[1]), document.cells_of(lines[2]))
    return replace(read_table(document, document.table(lines[2], titles)), stamp="end")
