"""A plain table's titles, among the notes above its rows."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
import pyarrow as pa

from heliosynth.readers._columns.legend import Legend
from heliosynth.readers._columns.lookalikes import lookalike
from heliosynth.readers._columns.vocabulary import words
from heliosynth.readers._tables.cells import SPACES, WORD, split_line
from heliosynth.readers._tables.decoding import Unrecognised
from heliosynth.readers._tables.document import HEAD_LINES, Document
from heliosynth.readers._tables.table import numbered_titles
from heliosynth.readers._time.dates import are_dates
from heliosynth.readers._time.stamps import split_stamps

_NUMBER = re.compile(r"[-+]?[\d.,]*\d\.?")
_KNOWN_TITLE = re.compile(
    r"\b(?:dat[aeu]\w*|time(?:stamp)?|fecha|year|ghi|glob\w*|s?rad\w*|irrad\w*|solar|temp\w*|sun\w*)\b"
)
_TIME_TITLE = re.compile(r"\b(?:dat[aeu]\w*|time(?:stamp)?|fecha|year)\b")
_QUALIFIER = re.compile(r"(?i)hi|high|low?|max\.?|min\.?|clear|net")
_ENERGY_UNIT = re.compile(r"(?i)[(\[]?[km]?wh?[)\]]?")
# A header may be followed by lines of units and notes.
_HEADER_LINES = 4
_MOST_STRAY_LINES = 8
_FOOT_LINES = 60


@dataclass(frozen=True)
class Header:
    """What stands around a table's rows."""

    last_line: int  # the index of the line before the first row
    titles: list[str]  # with the words over them and the units under them
    legend: Legend


def find_header(document: Document) -> Header:
    """Return a title for each column. Without a header or a legend they are ``column 1`` etc."""
    first_row = _past_stray_numbers(document, _first_row(document))
    rows = document.filled_lines(first_row)[:2]
    if len(rows) == 2 and _is_header_of_numbers(document, *rows):
        header = header_above(document, rows[1])
        if header_above(document, first_row).titles == numbered_titles(len(header.titles)):
            return header
    return header_above(document, first_row)


def header_above(document: Document, first_row: int) -> Header:
    """Return the titles and the notes of the rows that begin at a line."""
    widths = [len(document.cells_of(index)) for index in document.filled_lines(first_row)[:20]]
    least = max(min(2, int(np.median(widths))), int(np.median(widths)) - 1)
    above = document.filled_lines(stop=first_row)
    wide = [index for index in above[-_HEADER_LINES:] if len(document.cells_of(index)) >= least]
    wide = [index for index in wide if _share_of_words(document, index) > 0]
    wide = [index for index in wide if not document.head[index].lower().startswith("sep=")]
    header = max(
        reversed(wide),
        key=lambda index: (_likeness(document, index), not _is_units(document, index)),
        default=None,
    )
    if header is None and above and _is_header_of_numbers(document, above[-1], first_row):
        header = above[-1]
    foot = [line[:500] for line in document.lines[first_row:][-_FOOT_LINES:].to_pylist()]
    foot = [line for line in foot if WORD.match(line)]
    legend = Legend([document.head[index] for index in above if index != header] + foot)
    listed = Legend([document.head[index] for index in above]).titles(max(widths))
    if header is None or (listed and _is_prose(document, header, widths)):
        return Header(first_row - 1, listed or numbered_titles(max(widths)), legend)
    titles, place = document.cells_of(header), above.index(header)
    if place and _belongs_to_titles(document, above[place - 1], header, wide):
        over = zip_longest(_under_titles(document, above[place - 1], header), titles, fillvalue="")
        titles = [f"{first} {second}".strip() for first, second in over]
    if above[place + 1 :] and len(document.cells_of(above[place + 1])) >= min(2, len(titles)):
        titles = with_units(titles, _under_titles(document, above[place + 1], header))
    for index in above[place + 2 :]:
        cells = _under_titles(document, index, header)
        titles = with_units(titles, [cell if lookalike(cell) else "" for cell in cells])
    return Header(first_row - 1, titles + _untitled(document, header, first_row, titles), legend)


def with_units(titles: list[str], units: list[str]) -> list[str]:
    """Return titles with the units from the line under them."""
    pairs = zip(titles, units + [""] * len(titles), strict=False)
    return [f"{title} ({unit})" if unit.strip("-=_") else title for title, unit in pairs]


def _untitled(document: Document, header: int, first_row: int, titles: list[str]) -> list[str]:
    """Return an empty title for each side column, for which the header has an empty cell.

    A separator that merely ends every line gives none, or decimal commas would pass for columns.
    """
    width = len(split_line(document.head[header], document.separator))
    rows = document.filled_lines(first_row)[:20]
    if any(len(split_line(document.head[index], document.separator)) > width for index in rows):
        return []
    beside = [document.cells_of(index)[len(titles) :][:1] for index in rows]
    if document.separator == "," and sum(c[0].isdecimal() for c in beside if c) > len(rows) / 2:
        return []
    return [""] * (width - len(titles))


def _is_header_of_numbers(document: Document, index: int, row: int) -> bool:
    """Tell titles that are numbers, such as pandas' defaults, by the cell over the times."""
    titles, cells = document.cells_of(index), document.cells_of(row)
    if len(titles) != len(cells) or len(titles) < 2 or re.search(r"\d", titles[0]):
        return False
    return cells[0][:1].isdecimal() and all(title.isdecimal() for title in titles[1:])


def _is_units(document: Document, index: int) -> bool:
    """Tell a line of units of power or energy from the line of names above it."""
    return bool(_ENERGY_UNIT.fullmatch(document.cells_of(index)[-1]))


def _is_prose(document: Document, index: int, widths: list[int]) -> bool:
    is_entry = re.match(r"\W*(?:col\w*\W*)?\d", document.head[index], re.IGNORECASE)
    return bool(is_entry) or len(document.cells_of(index)) not in widths


def _belongs_to_titles(document: Document, index: int, header: int, wide: list[int]) -> bool:
    """Tell the first line of a two-line header from a note."""
    titles, cells = document.cells_of(header), document.cells_of(index)
    if len(set(titles)) < len(titles) and index in wide:
        return True
    line = document.head[index]
    # Nothing stands over the dates.
    indented = line.startswith("    ") if document.separator == SPACES else not cells[0]
    filled = [cell for cell in cells if cell]
    if not indented or index != header - 1 or ":" in line or any(map(_NUMBER.fullmatch, cells)):
        return False
    return (len(filled) > 1 and _likeness(document, index)[1] > 0) or any(map(lookalike, filled))


def _under_titles(document: Document, index: int, header: int) -> list[str]:
    """Return a line's text for each title. Where spaces separate, it is the text nearest to it."""
    cells, titles = document.cells_of(index), document.cells_of(header)
    spans = [word.span() for word in re.finditer(r"\S+", document.head[header])]
    if document.separator != SPACES or len(spans) != len(titles):
        return cells
    found = list(re.finditer(r"\S+", document.head[index]))
    if len(cells) == len(titles) and found[0].start() < spans[0][1]:
        return cells
    overlaps = np.array([[min(w.end(), b) - max(w.start(), a) for a, b in spans] for w in found])
    # Titles stand to the right, as their numbers do, so a tie goes that way.
    columns = len(spans) - 1 - overlaps[:, ::-1].argmax(axis=1)
    for place in range(len(found) - 2, -1, -1):
        # The first word of "Hi Solar" may reach over the column before, or over none.
        is_next = found[place + 1].start() - found[place].end() == 1
        if is_next and (_QUALIFIER.fullmatch(found[place][0]) or overlaps[place].max() <= 0):
            columns[place] = columns[place + 1]
    return [
        " ".join(word[0] for word, its in zip(found, columns, strict=True) if its == column)
        for column in range(len(titles))
    ]


def _first_row(document: Document) -> int:
    """Return the index of the first line of data: after a clear header, or the first of two."""
    lines = document.filled_lines()
    for place, index in enumerate(lines):
        if index in document.wordy_lines and _likeness(document, index) >= (True, 2):
            following = lines[place + 1 : place + 1 + _HEADER_LINES]
            rows = [row for row in following if _is_row(document, row)]
            if rows and not _is_lone_row(document, rows[0]):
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


def _is_lone_row(document: Document, index: int) -> bool:
    """Tell the one row of a table about the station or the meter, above a table of other width."""
    below = document.filled_lines(index + 1)[:3]
    if len(below) < 3 or _is_row(document, below[0]) or _share_of_words(document, below[0]) < 1:
        return False
    widths = {len(document.cells_of(line)) for line in below}
    is_other = len(widths) == 1 and len(document.cells_of(index)) not in widths
    return is_other and all(_is_row(document, line) for line in below[1:])


def _past_stray_numbers(document: Document, first_row: int) -> int:
    """Pass over lines of numbers that are unlike the rows: a position, or numbers of columns."""
    lines = document.filled_lines(first_row)[: 4 * _MOST_STRAY_LINES]
    spaced = document.separator == SPACES
    shapes = [
        (
            _has_date(cells := document.cells_of(index)),
            len(cells) * spaced,
            _is_row(document, index),
        )
        for index in lines
    ]
    usual = Counter(shapes).most_common(1)[0][0]
    count = shapes.index(usual)
    if not (usual[2] and 0 < count <= _MOST_STRAY_LINES) or any(s[0] for s in shapes[:count]):
        return first_row
    before = document.filled_lines(stop=first_row)[-1:]
    has_header = any(
        _share_of_words(document, index) > 0.5 and len(document.cells_of(index)) > 1
        for index in lines[:count]
    )
    # Under a header, a line of another width is a broken row, which is for the table to refuse.
    under_header = any(len(document.cells_of(index)) == usual[1] for index in before)
    under_header &= not any(document.head[index].startswith(("*", "#")) for index in before)
    return lines[count] if has_header or (spaced and not under_header) else first_row


def _has_date(cells: list[str]) -> bool:
    texts = [cell for cell in cells[:6] if not re.fullmatch(r"[-+]?\d{0,7}(?:[.,]\d*)?", cell)]
    return bool(texts and are_dates(split_stamps(pa.array(texts))[0].to_pylist()).any())


def _is_row(document: Document, index: int) -> bool:
    cells = document.cells_of(index)
    if cells and cells[0].startswith(("#", "*")):
        return False
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    if numbers >= 3 or (numbers == 2 and len(cells) <= 3):
        return True
    is_date = are_dates(split_stamps(pa.array(cells[:6] or [""]))[0].to_pylist())
    # "Start:, 2020-01-01" is a note: a row's date comes first, or has values beside it.
    return bool(is_date[0] or (is_date.any() and (numbers or len(cells) > 2)))


def _share_of_words(document: Document, index: int) -> float:
    cells = document.cells_of(index)
    return sum(bool(WORD.match(cell)) for cell in cells) / max(len(cells), 1)


def _likeness(document: Document, index: int) -> tuple[bool, int, bool]:
    """Return whether a line without numbers names a time, its usual titles, and if it has words."""
    cells = document.cells_of(index)
    names = list(map(words, cells))
    timed = any(map(_TIME_TITLE.search, names)) and not any(map(_NUMBER.fullmatch, cells))
    known = sum(bool(_KNOWN_TITLE.search(name)) for name in names)
    return timed, known, _share_of_words(document, index) >= 0.5
