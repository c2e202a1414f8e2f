"""The rows under a header line, and their cells as numbers, in one way for every text format."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from heliosynth._errors import InputError, did_you_mean, warn
from heliosynth._setting_names import named
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.readers._settings import ReadOptions, parse_columns
from heliosynth.readers._tables.decoding import fold

_LISTED_COLUMNS = 30
_NUMBER = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
# Most columns have nothing but these, which need none of the further care.
_PLAIN = r"^(-?\d+|-?\d*[.,]\d\d?)?$"
# Negative, these mark a missing value of any quantity; positive, only where it cannot be one.
_NINES = [99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999]
MARKS = np.array([*_NINES, 6999, 7999])
_NEGATIVE_MARKS = -np.array([*MARKS, 888, 8888, 9900, 32767, 32768])
# NetCDF fills gaps with 1e36 or so.
_LARGEST = 1e15


class MissingColumn(InputError):
    """A table lacks a column that the user named. Another sheet of a workbook may have it."""


@dataclass(frozen=True)
class Table:
    """Cells of text by row and column. Rows may differ in length."""

    name: str  # of the file, for messages
    titles: list[str]  # the header's cells as written
    options: ReadOptions
    by_spaces: bool  # spaces separate the cells, so an empty cell leaves no trace
    flat: pa.Array  # the cells of all rows, one row after another
    starts: IntArray  # where each row begins in `flat`
    widths: IntArray  # how many cells each row has
    line_numbers: IntArray  # each row's line in the file, from 1
    station: str = ""  # the provider's code, if a column gives it
    row_word: str = "line"  # what messages call a row
    # The format's one mark of a missing value. Without it, all the usual marks count as such.
    missing_mark: float | None = None

    def __len__(self) -> int:
        return len(self.starts)

    @cached_property
    def names(self) -> list[str]:
        return list(map(column_name, self.titles))

    @cached_property
    def chosen(self) -> dict[str, str]:
        """The user's choice of a column, by name or number, for some roles."""
        return parse_columns(self.options.columns)

    def find(self, pattern: str) -> int | None:
        """Return the first column whose whole name, folded, matches."""
        return find_name(self.names, pattern)

    def choice(self, role: str) -> int | None:
        """Return the column that the user chose for a role."""
        if role not in self.chosen:
            return None
        wanted = column_name(self.chosen[role])
        for pattern in (re.escape(wanted), re.escape(wanted) + r" ?[(\[].*"):
            if (column := self.find(pattern)) is not None:
                return column
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.titles):
            return int(wanted) - 1
        raise MissingColumn(
            f"{self.name} has no column '{self.chosen[role]}', which {named('columns')} names. "
            f"{did_you_mean(wanted, self.names[:_LISTED_COLUMNS])}",
            ["columns"],
        )

    def cells(self, column: int) -> pa.Array:
        """Return a column's trimmed cells; those that a short row lacks are empty."""
        return pc.utf8_trim_whitespace(self._untrimmed(column))

    def _untrimmed(self, column: int) -> pa.Array:
        if (short := self.widths <= column).any():
            return self.flat.take(pa.array(self.starts + column, mask=short)).fill_null("")
        return self.flat.take(self.starts + column)

    def keep(self, rows: BoolArray) -> "Table":
        return replace(
            self,
            starts=self.starts[rows],
            widths=self.widths[rows],
            line_numbers=self.line_numbers[rows],
        )

    def with_cells(self, column: int, cells: pa.Array) -> "Table":
        """Return the table with other cells in a column, one for each row."""
        present = self.widths > column
        places = np.zeros(len(self.flat), dtype=bool)
        places[self.starts[present] + column] = True
        cells = cells.filter(present).cast(self.flat.type)
        return replace(self, flat=pc.replace_with_mask(self.flat, pa.array(places), cells))

    def starting_with_digit(self, column: int) -> "Table":
        """Return the rows with a leading digit in a column: no units, totals or legend."""
        return self.keep(matches(self.cells(column), r"^\d"))

    def numbers(self, column: int, *, essential: bool = True) -> FloatArray:
        """Return a column's values. A garbled cell is refused, or else missing with a warning."""
        cells = self._untrimmed(column)
        values, garbled = _parse_numbers(cells, self.missing_mark)
        if garbled.any():
            row = int(garbled.argmax())
            cell = shorten(cells[row].as_py().strip())
            problem = f"'{cell}' in '{self.titles[column]}' is not a number"
            if essential:
                raise self.error(row, f"{problem}.", cure="Correct the cell, or empty it.")
            warn(f"{self.place(row)}: {problem}. {garbled.sum()} such cells are left out.")
        return values

    def check_widths(self) -> None:
        """Refuse rows whose values cannot be under the right titles."""
        width = len(self.titles)
        for column in range(width, min(int(self.widths.max(initial=0)), width + 3)):
            if (surplus := matches(self.cells(column), r"\d")).any():
                raise self.error(
                    int(surplus.argmax()),
                    f"the row has more values than the header's {width} columns.",
                    cure="If commas both separate cells and mark decimals, save the file with "
                    "semicolons.",
                )
        if self.by_spaces and (short := self.widths < width).any():
            raise self.error(
                int(short.argmax()),
                f"the row has fewer values than the header's {width} columns, and spaces do not "
                "show which one is missing.",
                cure="Save the file with commas, or write NA in each gap.",
            )

    def place(self, row: int) -> str:
        return f"{self.name}, {self.row_word} {self.line_numbers[row]}"

    def error(
        self, row: int, problem: str, settings: Sequence[str] = (), *, cure: str = ""
    ) -> InputError:
        return InputError(f"{self.place(row)}: {problem}", settings, cure=cure)

    def listed_titles(self) -> str:
        titles = [shorten(title, 60) for title in self.titles if title]
        return "; ".join(titles[:_LISTED_COLUMNS]) + ("; ..." if titles[_LISTED_COLUMNS:] else "")


def table_of(name: str, columns: Mapping[str, Sequence[object]], options: ReadOptions) -> Table:
    """Return columns of one length, by title, as a table. It serves files that have no rows."""
    rows = list(zip(*columns.values(), strict=True))
    cells = ["" if cell is None else str(cell) for row in rows for cell in row]
    places = np.arange(len(rows))
    return Table(
        name,
        list(columns),
        options,
        False,
        pa.array(cells, pa.large_string()),
        places * len(columns),
        np.full(len(rows), len(columns)),
        places + 1,
        row_word="entry",
    )


def column_name(title: str) -> str:
    """Return a title as names are compared: folded, and without a comment mark before it."""
    return fold(title.replace("_", " ")).lstrip("#@ ").strip("'\" ")


def numbered_titles(width: int) -> list[str]:
    return [f"column {number}" for number in range(1, width + 1)]


def find_name(names: list[str], pattern: str) -> int | None:
    """Return the place of the first name that matches. An underscore stands for a space too."""
    whole = re.compile(pattern.replace("_", " ")).fullmatch
    return next((place for place, name in enumerate(names) if whole(name)), None)


def number_in(cell: str) -> float | None:
    """Return the number that a lone cell is, with a decimal point or comma, if it is one."""
    spelled = cell.strip().replace(",", ".")
    return float(spelled) if re.fullmatch(_NUMBER, spelled) else None


def shorten(text: str, length: int = 40) -> str:
    """Return a cell as a message can show it."""
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else " " for letter in text[: length + 1])
    return text if len(text) <= length else text[:length] + "..."


def rows_with_numbers(table: Table) -> BoolArray:
    """Tell which rows have a number in any cell."""
    running = np.concatenate([[0], np.cumsum(matches(table.flat, r"^[-\s.,]*\d[-\d.,:/\s]*$"))])
    return running[table.starts + table.widths] > running[table.starts]


def matches(cells: pa.Array, pattern: str) -> BoolArray:
    return pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)


def _parse_numbers(cells: pa.Array, mark: float | None) -> tuple[FloatArray, BoolArray]:
    """Return the values, and which cells have digits but are not a number.

    A cell without any digit (``null``, ``N/A``, ``--``) is a missing value.
    """
    # A column has far fewer distinct cells than rows.
    coded = cells.dictionary_encode()
    places = coded.indices.to_numpy()
    distinct = pc.utf8_trim_whitespace(coded.dictionary)
    if matches(distinct, _PLAIN).all():
        filled = pc.if_else(pc.binary_length(distinct).cast(pa.bool_()), distinct, None)
        numbers = pc.replace_substring(filled, ",", ".").cast(pa.float64())
        values = without_missing_marks(numbers.to_numpy(zero_copy_only=False), mark)
        return values[places], np.zeros(len(places), dtype=bool)
    spelled = with_decimal_points(distinct)
    is_number = matches(spelled, _NUMBER)
    values = np.full(len(spelled), np.nan)
    values[is_number] = spelled.filter(is_number).cast(pa.float64()).to_numpy()
    garbled = ~is_number & matches(spelled, r"^[^#]*\d")
    return without_missing_marks(values, mark)[places], garbled[places]


def without_missing_marks(values: FloatArray, only: float | None = None) -> FloatArray:
    missing = np.abs(values) > _LARGEST
    if only is not None:
        missing |= values == only
    elif (low := values <= _NEGATIVE_MARKS.max()).any():
        missing[low] |= (values[low, None] == _NEGATIVE_MARKS).any(axis=1)
    return np.where(missing, np.nan, values)


def with_decimal_points(cells: pa.Array) -> pa.Array:
    """Return a column's cells with a point for the decimal mark and no thousands marks."""
    if matches(cells, r"[^-\d.,]").any():
        cells = pc.utf8_normalize(cells, "NFKC")
        cells = pc.replace_substring_regex(cells, r"(\d)[ '’](\d{3})", r"\1\2")
        cells = pc.replace_substring_regex(cells, r"^['=\"]+| *[%\"]$", "")
        cells = pc.replace_substring(cells, "−", "-")
    for mark in ",.":
        if _marks_thousands(cells, mark):
            cells = pc.replace_substring(cells, mark, "")
    return pc.replace_substring(cells, ",", ".")


def _marks_thousands(cells: pa.Array, mark: str) -> bool:
    """Tell whether every use of a mark groups thousands, and the other cells bear that out."""
    marked = pc.match_substring(cells, mark).to_numpy(zero_copy_only=False)
    other = "." if mark == "," else ","
    grouped = rf"^-?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([{other}]\d*)?$"
    candidates = cells.filter(marked)
    if not (marked.any() and matches(candidates[:8], grouped + r"|^\D*$").all()):
        return False
    if not matches(candidates, grouped + r"|^\D*$").all():
        return False
    # 1,234 beside 987 or 12.5 is over a thousand; among its like alone it is taken as 1.234.
    evidence = rf"[{other}]\d|[{mark}]\d+[{mark}]|^[1-9]\d\d$"
    return bool(matches(cells, evidence).any())
