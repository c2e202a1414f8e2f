"""A Parquet table as the text that a page shows."""

import math
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from heliosynth._report.pages.headings import Heading, heading
from heliosynth.output import read_metadata

_SHOWN_ROWS = 60
POSITION = ("latitude", "longitude")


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

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))


def table_view(path: Path, *, whole: bool = False) -> TableView:
    """Return a table's first rows, or all of them with the decimal points of a column in line."""
    units, parquet = read_metadata(path)["units"], pq.ParquetFile(path)
    first = None if whole else next(parquet.iter_batches(batch_size=_SHOWN_ROWS), None)
    table = parquet.read() if first is None else first
    columns = []
    for name, array in zip(table.column_names, table.columns, strict=True):
        if pa.types.is_timestamp(array.type):
            values = cells = _time_cells(array)
        else:
            values = array.to_pylist()
            aligned = whole and name in units
            cells = _aligned_cells(name, values) if aligned else list(map(_cell, values))
        title = heading(name, units.get(name, "1"))
        columns.append(Column(name, title, name in units, values, cells))
    return TableView(columns, parquet.metadata.num_rows)


def is_finite(value: float | None) -> bool:
    return value is not None and math.isfinite(value)


def _time_cells(array: pa.Array) -> list[str]:
    # Times with a zone or in nanoseconds would make pyarrow import pandas.
    times = array.cast(pa.timestamp("s"), safe=False).to_pylist()
    with_hours = bool(array.type.tz) or any(t and t.time() != datetime.min.time() for t in times)
    return [f"{t:%Y-%m-%d %H:%M}"[: 16 if with_hours else 10] if t else "" for t in times]


def _aligned_cells(name: str, values: list[Any]) -> list[str]:
    """Give the largest number three digits, or fewer if no number has more."""
    known = list(filter(is_finite, values))
    largest = max(map(abs, known), default=0) or 1
    most = max(0, 2 - math.floor(math.log10(largest)))
    enough = (n for n in range(most) if all(round(value, n) == value for value in known))
    decimals = 2 if name in POSITION else next(enough, most)
    return [f"{value:z.{decimals}f}" if is_finite(value) else _cell(value) for value in values]


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and math.isfinite(value):
        return f"{value:.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.4g}"
    return str(value)
