"""Campbell Scientific's TOA5: a logger's own columns, stamped at the end of each interval."""

from dataclasses import replace

from heliosynth.readers._formats.plain import read_table, with_units
from heliosynth.readers._part import Part
from heliosynth.readers._tables.document import Document


def read(document: Document) -> Part | None:
    start, header = document.find_line(r"\W*toa5\b"), document.find_header("timestamp|tmstamp")
    if start is None or header is None:
        return None
    units = [*document.filled_lines(header), header][1]
    titles = with_units(document.cells_of(header), document.cells_of(units))
    return replace(read_table(document.table(units, titles)), stamp="end")
