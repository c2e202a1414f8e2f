"""Lines of text to cells, whatever separates them."""

import csv
import re
from pathlib import Path

from heliosynth.readers._spreadsheet import is_spreadsheet, read_sheets
from heliosynth.readers._text import decode, read_bytes

SPACES = " "
# Commas and spaces also occur inside cells, so they are tried last.
_SEPARATORS = ("\t", ";", "|", ",", SPACES)
_DECLARED = re.compile(r'"?sep=(.)"?\s*$', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r"\W*[^\W\d]")
_SAMPLE_LINES = 300


def read_cells(path: str | Path) -> list[list[str]]:
    """Return the trimmed cells of a text table, or of a workbook's first filled sheet.

    There is one list for each line of the file; that of an empty line is empty.
    """
    data = read_bytes(Path(path))
    if is_spreadsheet(data):
        rows = next(iter(read_sheets(data, str(path)).values()), [])
    else:
        lines = decode(data, str(path)).removesuffix("\n").split("\n")
        separator = find_separator(lines)
        rows = [[] if _DECLARED.match(line) else split_line(line, separator) for line in lines]
    return [row if any(row) else [] for row in rows]


def split_line(line: str, separator: str) -> list[str]:
    """Return a line's trimmed cells. A stray quote never reaches into the next line."""
    if '"' not in line or len(line) > csv.field_size_limit():
        cells = line.split(None if separator == SPACES else separator)
    else:
        line = line.replace("\t", " ").strip() if separator == SPACES else line
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def find_separator(lines: list[str]) -> str:
    """Return the separator that most lines have, preferring one that a header line shares."""
    if lines and (declared := _DECLARED.match(lines[0])):
        return declared[1]
    sample = [line for line in lines if line.strip()][:_SAMPLE_LINES]
    sample = [_QUOTED.sub(lambda quoted: quoted[0][1:2].strip(",;| \t"), line) for line in sample]
    # Titles and legends come before and after the rows, and have separators of their own.
    rows = [line for line in sample if not _WORD.match(line)] or sample[len(sample) // 2 :]
    usual = [mark for mark in _SEPARATORS if sum(mark in row for row in rows) > len(rows) / 2]
    for mark in usual:
        widths = sorted(len(split_line(row, mark)) for row in rows[-9:])
        if any(_is_header(line, mark, widths[len(widths) // 2]) for line in sample):
            return mark
    if usual and usual != [SPACES]:
        return usual[0]
    return next(
        (mark for mark in _SEPARATORS if sample and mark in sample[0]), SPACES if usual else ","
    )


def _is_header(line: str, separator: str, width: int) -> bool:
    if not _WORD.match(line):
        return False
    words = sum(bool(_WORD.match(cell)) for cell in split_line(line, separator))
    return words >= max(2, 0.7 * width)
