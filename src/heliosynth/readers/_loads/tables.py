"""The table in a load's file, and the column that holds the load."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from heliosynth._errors import InputError, did_you_mean, warn
from heliosynth._setting_names import named
from heliosynth._types import FloatArray
from heliosynth.readers._columns.header import find_header, header_above
from heliosynth.readers._columns.legend import Legend
from heliosynth.readers._columns.long_table import widened
from heliosynth.readers._columns.vocabulary import words
from heliosynth.readers._loads.undated import counts_rows, is_day_or_year, is_time_title
from heliosynth.readers._tables.decoding import Unrecognised, fold
from heliosynth.readers._tables.document import Document
from heliosynth.readers._tables.table import Table, column_name, matches, number_in, table_of
from heliosynth.readers._time.stamps import find_time_columns, without_summaries

_FIGURES = re.compile(r"[-+−'=]?[\d.,]*\d[-–\d.,:/+ hetzamp%]*", re.IGNORECASE)
_NUMBER = r"^\W*\d[\d.,' ’]*(?:[eE][-+]?\d+)?\W*$"
_FOOTER = r"(?i)^#|^\W*(?:tota|sum|soma|somme|gesamt|mean|average|m[eé]dia|daily)"
_SAMPLE_ROWS = 24
# What meters and data sets have beside the load.
_NOT_A_LOAD = re.compile(
    r"\b(?:cost\w*|kosten|custo|cout|pri[cx]e?|preis|preci?o|tarif\w*|temp|temperatur\w*|humid\w*"
    r"|volt\w*|spannung|tension|freq\w*|reactiv\w*|k?varh?|status|flags?|quality|id|cups|mpan"
    r"|export\w*|einspeis\w*|inject\w*|pv|solar|generation|production|weekday|weekend|holiday"
    r"|day of week|\w*feucht\w*|humedad|umidade|\w*strahlung|i?r?radia\w*|ghi|wind\w*|m2)\b"
    r"|^(?:year|month|week|day|minute|season)$"
)


@dataclass(frozen=True)
class LoadTable:
    """A table of loads, the notes around it, and its columns of dates by role, if it has any."""

    table: Table
    legend: Legend
    when: dict[str, int]


def load_table(document: Document) -> LoadTable:
    """Return the table as a station's is found; or, if that has no dates, the rows of figures."""
    with suppress(Unrecognised):
        header = find_header(document)
        table = document.table(header.last_line, header.titles)
        when = find_time_columns(table) if len(table) else {}
        # A count of rows or of seconds runs through the numbers that spreadsheets use for dates.
        if when and not ("date" in when and counts_rows(table.cells(when["date"]))):
            table = widened(without_summaries(table, when), when.values())
            return LoadTable(table, header.legend, when)
    return _undated_table(document)


def _undated_table(document: Document) -> LoadTable:
    lines = {index: document.cells_of(index) for index in document.filled_lines()}
    rows = {index: cells for index, cells in lines.items() if _is_row(cells)}
    if not rows:
        raise Unrecognised(f"{document.name} has no rows of numbers. Give a load for each hour.")
    if len(rows) <= 2 and len([*rows.values()][-1]) >= 24:
        return LoadTable(_turned(document, [*rows.values()]), Legend(), {})
    shapes = {index: (len(cells), _is_figure(cells[0])) for index, cells in rows.items()}
    usual = Counter(shapes.values()).most_common(1)[0][0]
    first = next(index for index, shape in shapes.items() if usual[1] == shape[1])
    above = [cells for index, cells in lines.items() if index < first and cells]
    above = [cells for cells in above if not cells[0].lower().startswith("sep=")]
    if document.separator == "," and _is_one_column(above, [*rows.values()]):
        text = "\n".join(document.lines.to_pylist())
        return _undated_table(Document(document.name, text, document.options, ";"))
    header = header_above(document, first)
    titles = header.titles
    if document.separator == " " and len(titles) > (width := usual[0]):
        titles = [*titles[: width - 1], " ".join(titles[width - 1 :])]
    table = document.table(first - 1, titles)
    table = table.keep(~matches(table.cells(0), _FOOTER))
    # Notes may follow the last row.
    has_digits = np.any([matches(table.cells(c), r"^\W*\d") for c in range(len(titles))], axis=0)
    table = table.keep(np.maximum.accumulate(has_digits[::-1])[::-1])
    # Without an index, pandas' default header looks like one more row.
    if rows[first] == list(map(str, range(usual[0]))) and is_day_or_year(len(table) - 1):
        table = replace(table.keep(np.arange(len(table)) > 0), titles=rows[first])
    table.check_widths()
    return LoadTable(table, header.legend, {})


def _is_figure(cell: str) -> bool:
    return bool(_FIGURES.fullmatch(fold(cell)))


def _is_row(cells: list[str]) -> bool:
    """Tell a row of values from a header, whose titles may be years or the numbers of meters."""
    if not cells or (len(cells) < 24 and is_time_title(column_name(cells[0]))):
        return False
    return _is_figure(cells[0]) or _is_figure(cells[-1])


def _is_one_column(above: list[list[str]], rows: list[list[str]]) -> bool:
    """Tell whether commas mark the decimals of one column, as in 0,5, and not two columns."""
    if max(map(len, rows)) != 2 or not all(cell.isdecimal() for row in rows for cell in row):
        return False
    has_two_titles = bool(above) and len(above[-1]) > 1
    return not (has_two_titles or counts_rows(pa.array([row[0] for row in rows])))


def _turned(document: Document, rows: list[list[str]]) -> Table:
    """Return a row of values, perhaps under a row of hours, as columns."""
    labelled = number_in(rows[-1][0]) is None
    columns = {rows[-1][0]: rows[-1][1:]} if labelled else {"load": rows[-1]}
    if len(rows) == 2:
        columns = {"time": rows[0][labelled:]} | columns
    if len(set(map(len, columns.values()))) > 1:
        raise InputError(f"{document.name} has two rows of different lengths. Give one of 24.")
    return table_of(document.name, columns, document.options)


def load_column(table: Table, wanted: str | None, of_time: list[int]) -> int:
    """Return the column that the user chose, or else the only one that can be the load."""
    others = [column for column in range(len(table.titles)) if column not in of_time]
    if wanted is not None:
        return _chosen_column(table, wanted, others)
    numeric = [column for column in others if matches(table.cells(column), _NUMBER).any()]
    likely = [column for column in numeric if not _NOT_A_LOAD.search(words(table.titles[column]))]
    likely = [column for column in likely if column or not _rises_evenly(table.cells(column))]
    if len(likely or numeric) == 1:
        return (likely or numeric)[0]
    if not numeric:
        raise Unrecognised(f"{table.name} has no column of load among: {table.listed_titles()}.")
    raise InputError(
        f"{table.name} has several columns that may be the load: "
        f"{'; '.join(table.titles[column] for column in (likely or numeric)[:30])}.",
        ["load_column"],
        cure=f"Choose one by its name or number with {named('load_column')}.",
    )


def _rises_evenly(cells: pa.Array) -> bool:
    """Tell an index, or hours with decimals, from a load."""
    numbers = [number_in(cell) for cell in cells[:_SAMPLE_ROWS].to_pylist()]
    rises = np.diff(np.array(numbers, dtype=float))
    return bool(rises.size and rises[0] > 0 and np.allclose(rises, rises[0], rtol=0.1))


def _chosen_column(table: Table, wanted: str, columns: list[int]) -> int:
    name = column_name(wanted)
    titled = [column for column in columns if table.names[column] == name] or [
        column for column in columns if re.match(rf"{re.escape(name)} ?[(\[]", table.names[column])
    ]
    numbered = [column for column in columns if str(column + 1) == name]
    if titled and numbered and titled[0] != numbered[0]:
        warn(
            f"In {table.name}, the load is the column with the title '{wanted}', which is column "
            f"number {titled[0] + 1}."
        )
    if titled or numbered:
        return (titled or numbered)[0]
    choice = did_you_mean(wanted, [table.titles[column] for column in columns])
    raise Unrecognised(f"{table.name} has no column of load '{wanted}'. {choice}", ["load_column"])


def load_values(table: Table, column: int, *, gaps: bool) -> FloatArray:
    """Return a column of loads, which may have ``gaps`` or not."""
    values = table.numbers(column)
    # Where no value may be missing, -999 is no mark of a gap.
    written = matches(table.cells(column), r"^\s*[-−][\d.,]*[1-9]")
    if (negative := (values < 0) | (written & (not gaps))).any():
        raise table.error(
            int(negative.argmax()),
            "a load cannot be negative.",
            cure="Correct the value. If the meter subtracts what a generator exports, add the "
            "generator's output to every row first.",
        )
    if not gaps and (missing := np.isnan(values)).any():
        raise table.error(int(missing.argmax()), "the load is missing. Write 0 if there is none.")
    return values


def check_not_running(table: Table, column: int, values: FloatArray) -> None:
    """Refuse a meter's register, whichever way its rows run."""
    known = values[~np.isnan(values)]
    for rises in (np.diff(known), -np.diff(known)):
        if known.size >= 48 and (rises >= 0).mean() > 0.999 and (rises > 0).mean() > 0.1:
            raise InputError(
                f"{table.name}: '{table.titles[column]}' only rises, like a meter's running total. "
                "Give the energy or the power of each interval."
            )
