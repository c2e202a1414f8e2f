"""Lines of text to cells, whatever separates them."""

import csv
import re
from itertools import groupby, islice, pairwise
from pathlib import Path

from heliosynth.readers._tables.decoding import decode, is_spreadsheet, read_bytes, read_sheets

SPACES = " "
# Commas and spaces also occur inside cells, so they are tried last.
_SEPARATORS = ("\t", ";", "|", ",", SPACES)
_DECLARED = re.compile(r'"?sep=(.)"?\s*$', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_QUOTED_LINE = re.compile(r'^"((?:[^"\n]|"")*+)"$', re.MULTILINE)
_OPEN_CELL = re.compile(r'(?:^|[,;\t|]) ?"(?:[^"]|"")*+$')
_CELL_END = re.compile(r'(?:[^"]|"")*+" *(?:[,;\t|]|$)')
_MOST_WRAPPED_LINES = 200
WORD = re.compile(r"\W*[^\W\d]")
_SAMPLE_LINES = 300
_SAMPLE_ROWS = 25


def read_cells(path: str | Path) -> list[list[str]]:
    """Return the trimmed cells of a text table, or of a workbook's first filled sheet.

    There is one list for each line of the file; that of an empty line is empty.

    Args:
        path: The file, in any usual encoding and with any usual separator.
    """
    data = read_bytes(Path(path))
    if is_spreadsheet(data):
        rows = next(iter(read_sheets(data, str(path)).values()), [])
    else:
        text = unquote_lines(decode(data, str(path)))
        lines = join_wrapped_cells(text.removesuffix("\n").split("\n"))
        separator = find_separator(lines)
        rows = [[] if _DECLARED.match(line) else split_line(line, separator) for line in lines]
    return [row if any(row) else [] for row in rows]


def unquote_lines(text: str) -> str:
    """Undo what a spreadsheet does to a table that it opened as one column: quote each line."""
    first = [line for line in text[:4096].split("\n")[:-1][:5] if line]
    if not (first and all(map(_QUOTED_LINE.fullmatch, first))):
        return text
    return _QUOTED_LINE.sub(lambda line: line[1].replace('""', '"'), text)


def join_wrapped_cells(lines: list[str]) -> list[str]:
    """Put a quoted cell that runs over a few lines on its first, and leave the others empty."""
    lines = list(lines)
    unpaired = [index for index, line in enumerate(lines) if line.count('"') % 2]
    for start, end in pairwise(unpaired):
        if end - start < _MOST_WRAPPED_LINES and _is_wrapped(lines[start : end + 1]):
            lines[start : end + 1] = [" ".join(lines[start : end + 1])] + [""] * (end - start)
    return lines


def _is_wrapped(lines: list[str]) -> bool:
    """Tell one row from several, of which the first and last have a stray quote or a ditto mark."""
    opening = _OPEN_CELL.search(lines[0])
    if opening is None or not _CELL_END.match(" ".join(lines[1:])):
        return False
    before = lines[0][: opening.start() + 1]
    separator = before[-1]

    def is_row(line: str) -> bool:
        alike = re.sub(r"\d+", "0", line).startswith(
            re.sub(r"\d+", "0", before.split(separator)[0])
        )
        return alike and line.count(separator) >= before.count(separator)

    return not (re.search(r"\d", before) and all(map(is_row, filter(None, lines[1:]))))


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
    sample = [line for line in lines if line.strip(' \t,;|"')][:_SAMPLE_LINES]
    sample = [_QUOTED.sub(_first_letter, line) if '"' in line else line for line in sample]
    rows = _data_lines(sample)
    usual = [mark for mark in _SEPARATORS if sum(mark in row for row in rows) > len(rows) / 2]
    if "," in usual and SPACES in usual and any(", " in row for row in rows):
        usual.remove(SPACES)
    for mark in usual:
        widths = sorted(len(split_line(row.rstrip(mark), mark)) for row in rows[-9:])
        # A comma or a space in a title is chance, unless it gives about as many words as values.
        least = max(2, 0.7 * widths[len(widths) // 2]) if mark in (",", SPACES) else 2
        if any(_count_words(line, mark) >= least for line in sample):
            return mark
    in_first_line = [mark for mark in _SEPARATORS[:-1] if sample and mark in sample[0]]
    return ([mark for mark in usual if mark != SPACES] or in_first_line or usual or [","])[0]


def _first_letter(quoted: re.Match[str]) -> str:
    """Stand in for a quoted cell, whose own commas separate nothing."""
    return quoted[0][1:2].strip(',;| \t"')


def _data_lines(sample: list[str]) -> list[str]:
    """Return lines of the table's body. Titles and legends have separators of their own."""
    longest: list[str] = []
    for numeric, lines in groupby(sample, _is_mostly_digits):
        if numeric and len(run := list(islice(lines, _SAMPLE_ROWS))) >= len(longest):
            longest = run
        if len(longest) == _SAMPLE_ROWS:
            break
    if len(longest) >= 3 or (longest and longest[-1] is sample[-1]):
        return longest
    return sample[len(sample) // 2 :]


def _is_mostly_digits(line: str) -> bool:
    return sum(map(str.isdigit, line[:60])) > sum(map(str.isalpha, line[:60]))


def _count_words(line: str, separator: str) -> int:
    """Count a header's titles, with the empty one over an index; other lines have none."""
    titles = line.removeprefix(separator) if separator != SPACES else line
    if not WORD.match(titles):
        return 0
    return (titles != line) + sum(bool(WORD.match(cell)) for cell in split_line(titles, separator))
