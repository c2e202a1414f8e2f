"""A text file, a sheet or a Parquet table as lines, for a format to recognise and decode."""

import re
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from heliosynth import InputError
from heliosynth.readers._settings import ReadOptions
from heliosynth.readers._tables.cells import (
    SPACES,
    find_separator,
    join_wrapped_cells,
    split_line,
    unquote_lines,
)
from heliosynth.readers._tables.decoding import (
    decode,
    fold,
    is_spreadsheet,
    parquet_as_csv,
    read_sheets,
)
from heliosynth.readers._tables.json_text import parse_json
from heliosynth.readers._tables.table import Table, column_name, find_name, matches

# A header is looked for in this many lines.
HEAD_LINES = 300
_LONGEST_HEAD_LINE = 50_000
_SPLIT_AT_A_TIME = 20_000
_BLANK = ' \t,;|"'
_PARQUET_MARK = b"PAR1"
_STARTS_WITH_NUMBER = re.compile(r"\W*\d")
_PLAINLY_QUOTED = r'^(("[^"{0}]*"|[^"{0}]*)({0}|$))*$'


class Document:
    """The lines of one file or sheet, and what the user said about them."""

    def __init__(self, name: str, text: str, options: ReadOptions, separator: str = "") -> None:
        self.name = name
        self.options = options
        self._has_quotes = '"' in text
        self._ends_mid_line = not text.endswith("\n")
        self.lines: pa.Array = pc.split_pattern(pa.array([text], pa.large_string()), "\n").values
        self.json = parse_json(name, text)
        if self._has_quotes and (pc.count_substring(self.lines, '"').to_numpy() % 2).any():
            self.lines = pa.array(join_wrapped_cells(self.lines.to_pylist()), pa.large_string())
        self.head = [line[:_LONGEST_HEAD_LINE] for line in self.lines[:HEAD_LINES].to_pylist()]
        self.separator = separator or find_separator(self.head)

    @cached_property
    def wordy_lines(self) -> dict[int, list[str]]:
        """The folded cells of each first line that may be a title or a header, by index."""
        return {
            index: list(map(column_name, self.cells_of(index)))
            for index, line in enumerate(self.head)
            if line.strip() and not _STARTS_WITH_NUMBER.match(line)
        }

    @cached_property
    def _folded_head(self) -> dict[int, str]:
        return {
            i: fold(line) for i, line in enumerate(self.head) if i < 20 or i in self.wordy_lines
        }

    def cells_of(self, index: int) -> list[str]:
        """Return the cells of one of the first lines, without the empty ones that end it."""
        cells = split_line(self.head[index], self.separator) if index < len(self.head) else []
        while cells and not cells[-1].strip(",;"):
            cells.pop()
        return cells

    def filled_lines(self, start: int = 0, stop: int = HEAD_LINES) -> list[int]:
        """Return the indices of those first lines, from ``start`` to ``stop``, that hold a cell."""
        return [i for i, line in enumerate(self.head[:stop]) if i >= start and line.strip(_BLANK)]

    def find_header(self, *patterns: str) -> int | None:
        """Return the index of the first line that has a cell for each pattern."""
        for index, names in self.wordy_lines.items():
            if all(find_name(names, pattern) is not None for pattern in patterns):
                return index
        return None

    def find_line(self, pattern: str) -> int | None:
        """Return the index of the first line whose folded text begins with the pattern."""
        begins = re.compile(pattern).match
        return next((i for i, line in self._folded_head.items() if begins(line)), None)

    def values_under(self, header: int) -> dict[str, str]:
        """Return the cells of the next filled line, by the folded names in a header line."""
        below = self.filled_lines(header + 1)
        cells = self.cells_of(below[0]) if below else []
        return dict(zip(self.wordy_lines[header], cells, strict=False))

    def table(self, header: int, titles: list[str] | None = None) -> Table:
        """Return the rows after a line, under that line's titles or under those given."""
        body = self.lines[header + 1 :]
        filled = pc.binary_length(pc.ascii_ltrim(body, _BLANK)).to_numpy() > 0
        rows = _split(body.filter(filled), self.separator, quoted=self._has_quotes)
        offsets = rows.offsets.to_numpy().astype(np.int64)
        table = Table(
            self.name,
            self.cells_of(header) if titles is None else titles,
            self.options,
            self.separator == SPACES,
            rows.values,
            offsets[:-1],
            np.diff(offsets),
            np.flatnonzero(filled) + header + 2,
        )
        self._check_whole(table)
        return table

    def _check_whole(self, table: Table) -> None:
        """Refuse a file whose last line breaks off before the width of the rows above it."""
        if not self._ends_mid_line or len(table) < 2 or table.line_numbers[-1] < len(self.lines):
            return
        last, before = (self.lines[int(n) - 1].as_py() for n in table.line_numbers[[-1, -2]])
        alike = re.sub(r"\d", "0", last[:3]) == re.sub(r"\d", "0", before[: len(last[:3])])
        is_row = _STARTS_WITH_NUMBER.match(last) or (alike and table.widths[-1] > 1)
        is_footer = table.widths[-1] == 1 and re.search(r" [^\W\d]{4}", last)
        if is_row and not is_footer and table.widths[-1] < table.widths[-200:-1].min():
            raise truncated(self.name, len(self.lines))


def open_documents(name: str, data: bytes, options: ReadOptions) -> Iterator[Document]:
    """Yield a file as one document, or a workbook as one for each sheet."""
    if data.startswith(_PARQUET_MARK):
        yield Document(name, parquet_as_csv(data, name), options, ",")
    elif is_spreadsheet(data):
        sheets = read_sheets(data, name) or {"": []}
        for title, rows in sheets.items():
            text = "".join("\t".join(row) + "\n" for row in rows)
            # A CSV file that was opened with the wrong separator has each line in one cell.
            separator = "\t" if rows and len(rows[0]) > 1 else ""
            label = f"{name}, sheet {title}" if len(sheets) > 1 else name
            yield Document(label, text, options, separator)
    else:
        yield Document(name, unquote_lines(decode(data, name)), options)


def truncated(name: str, line_number: int) -> InputError:
    return InputError(
        f"{name} is truncated: it breaks off in line {line_number}.",
        cure="Download or copy it again, or delete that last line to read the rest.",
    )


def _split(lines: pa.Array, separator: str, *, quoted: bool) -> pa.Array:
    """Return each line as a list of cells."""
    between = r"\s" if separator == SPACES else re.escape(separator)
    if quoted and not matches(lines, _PLAINLY_QUOTED.format(between)).all():
        kind = pa.large_list(pa.large_string())
        pieces = (lines[i : i + _SPLIT_AT_A_TIME] for i in range(0, len(lines), _SPLIT_AT_A_TIME))
        return pa.concat_arrays(
            pa.array([split_line(line, separator) for line in piece.to_pylist()], kind)
            for piece in pieces
        )
    if quoted:
        lines = pc.replace_substring(lines, '"', "")
    if separator == SPACES:
        return pc.utf8_split_whitespace(pc.utf8_trim_whitespace(lines))
    return pc.split_pattern(lines, separator)
