"""Where the header of an unknown table is, among titles, notes and lines of units."""

import re
from itertools import zip_longest

import numpy as np
import pyarrow as pa

from heliosynth.readers._dates import are_dates
from heliosynth.readers._document import HEAD_LINES, Document
from heliosynth.readers._text import Unrecognised
from heliosynth.readers._time_columns import split_stamps
from heliosynth.readers._vocabulary import words

_NUMBER = re.compile(r"[-+]?[\d.,]*\d")
_KNOWN_TITLE = re.compile(
    r"\b(?:dat[aeu]\w*|time(?:stamp)?|fecha|year|ghi|glob\w*|s?rad\w*|irrad\w*|solar|temp\w*|sun\w*)\b"
)
_TIME_TITLE = re.compile(r"\b(?:dat[aeu]\w*|time(?:stamp)?|fecha|year)\b")
# A header may be followed by lines of units and notes.
_HEADER_LINES = 4


def find_titles(document: Document) -> tuple[int, list[str]]:
    """Return the index of the last line before the data, and a title for each column.

    Titles take in the units under them. Without a header they are ``column 1`` and so on.
    """
    first_row = _first_row(document)
    widths = [len(document.cells_of(index)) for index in document.filled_lines(first_row)[:20]]
    least = max(2, int(np.median(widths)) - 1)
    above = [index for index in document.filled_lines() if index < first_row]
    wide = [index for index in above[-_HEADER_LINES:] if len(document.cells_of(index)) >= least]
    if not wide:
        return first_row - 1, [f"column {number}" for number in range(1, max(widths) + 1)]
    header = max(reversed(wide), key=lambda index: _likeness_to_header(document, index))
    titles, place = document.cells_of(header), above.index(header)
    if len(set(titles)) < len(titles) and above[place - 1] in wide[: wide.index(header)]:
        # Titles that repeat are told apart by the line over them.
        over = zip_longest(document.cells_of(above[place - 1]), titles, fillvalue="")
        titles = [f"{first} {second}".strip() for first, second in over]
    if above[place + 1 :] and len(units := document.cells_of(above[place + 1])) > 1:
        titles = with_units(titles, units)
    return first_row - 1, titles


def with_units(titles: list[str], units: list[str]) -> list[str]:
    """Return titles with the units from the line under them."""
    pairs = zip(titles, units + [""] * len(titles), strict=False)
    return [f"{title} ({unit})" if unit else title for title, unit in pairs]


def _first_row(document: Document) -> int:
    """Return the index of the first line of data: after a clear header, or the first of two."""
    lines = document.filled_lines()
    for place, index in enumerate(lines):
        if index in document.wordy_lines and _likeness_to_header(document, index) >= (True, 2):
            following = lines[place + 1 : place + 1 + _HEADER_LINES]
            if rows := [row for row in following if _is_row(document, row)]:
                return rows[0]
    for index, following_index in zip_longest(lines, lines[1:]):
        if _is_row(document, index) and _is_row(document, following_index or index):
            return index
    if rows := [index for index in lines if _is_row(document, index)]:
        return rows[0]
    if not lines:
        raise Unrecognised(f"{document.name} is empty, so it is no station record.")
    searched = f" in its first {HEAD_LINES} lines" if len(document.lines) > HEAD_LINES else ""
    raise Unrecognised(
        f"{document.name} has no rows of dates and numbers{searched}, so it is no station record."
    )


def _is_row(document: Document, index: int) -> bool:
    cells = document.cells_of(index)
    if cells and cells[0].startswith("#"):
        return False
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    if numbers >= 3 or (numbers == 2 and len(cells) <= 3):
        return True
    is_date = are_dates(split_stamps(pa.array(cells[:6] or [""]))[0].to_pylist())
    # "Start:, 2020-01-01" is a note: a row's date comes first, or has values beside it.
    return bool(is_date[0] or (is_date.any() and (numbers or len(cells) > 2)))


def _likeness_to_header(document: Document, index: int) -> tuple[bool, int]:
    """Return whether a line without numbers names a time, and how many usual titles it has."""
    cells = document.cells_of(index)
    names = list(map(words, cells))
    timed = any(map(_TIME_TITLE.search, names)) and not any(map(_NUMBER.fullmatch, cells))
    return timed, sum(bool(_KNOWN_TITLE.search(name)) for name in names)
