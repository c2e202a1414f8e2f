"""A Parquet table as the text that a page or a paper shows."""

import math
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import takewhile
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from heliosynth._report.digits import column_cells
from heliosynth._report.pages.headings import Heading, heading
from heliosynth._report.paper_tables import TextTable
from heliosynth.generators import method_title
from heliosynth.output import read_metadata

_FIRST_ROWS = 60
_MOST_KEY_COLUMNS = 4
_METHOD_COLUMNS = (
    *("method", "series", "against", "reference", "library", "variant"),
    *("best_generator", "runner_up"),
)


@dataclass(frozen=True)
class Column:
    name: str
    heading: Heading
    numeric: bool
    values: list[Any]
    cells: list[str]


@dataclass(frozen=True)
class TableView:
    columns: list[Column]
    # Of the whole table, of which the columns may hold the first rows only.
    row_count: int

    @cached_property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))

    @property
    def is_whole(self) -> bool:
        return len(self.rows) == self.row_count

    def for_paper(self) -> TextTable:
        """Return the table's text. Its key is the first columns that tell all rows apart."""
        counts = range(1, min(_MOST_KEY_COLUMNS, len(self.columns)))
        too_few = takewhile(lambda n: len({row[:n] for row in self.rows}) < len(self.rows), counts)
        return TextTable(
            [str(column.heading) for column in self.columns],
            self.rows,
            [column.numeric for column in self.columns],
            key_columns=len(list(too_few)) + 1,
        )


def table_view(path: Path, *, most_rows: float = math.inf) -> TableView:
    """Return a whole table, or its first rows if it has more than ``most_rows``."""
    units, parquet = read_metadata(path)["units"], pq.ParquetFile(path)
    count = parquet.metadata.num_rows
    table = parquet.read() if count <= most_rows else next(parquet.iter_batches(_FIRST_ROWS))
    columns = []
    for name, array in zip(table.column_names, table.columns, strict=True):
        unit = units.get(name, "1")
        if pa.types.is_timestamp(array.type):
            values = cells = _time_cells(array)
        else:
            values = array.to_pylist()
            cells = column_cells(values, name, has_unit=unit != "1")
        if name in _METHOD_COLUMNS:
            cells = list(map(method_title, cells))
        columns.append(Column(name, heading(name, unit), name in units, values, cells))
    return TableView(columns, count)


def is_finite(value: float | None) -> bool:
    return value is not None and math.isfinite(value)


def _time_cells(array: pa.Array) -> list[str]:
    # Times with a zone or in nanoseconds would make pyarrow import pandas.
    times = array.cast(pa.timestamp("s"), safe=False).to_pylist()
    with_hours = bool(array.type.tz) or any(t and t.time() != datetime.min.time() for t in times)
    return [f"{t:%Y-%m-%d %H:%M}"[: 16 if with_hours else 10] if t else "" for t in times]
