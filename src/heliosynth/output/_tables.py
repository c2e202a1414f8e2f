"""Result tables as Parquet or CSV."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, field
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pyarrow as pa

from heliosynth import __version__
from heliosynth._errors import InputError, check_format_version
from heliosynth.output._atomic import atomic_path

if TYPE_CHECKING:
    import pandas as pd

# Plain arrays are accepted so that `heliosynth generate` can do without importing pandas.
Columns: TypeAlias = "pd.DataFrame | pa.Table | Mapping[str, Any]"

TABLE_FORMAT_VERSION = 1
_METADATA_KEY = b"heliosynth"
_PARQUET_ENDINGS = (".parquet", ".pq")
_FORMULA_START = r"^([=+\-@\t\r])"
# The first ending that matches gives the unit, so longer endings come first.
UNIT_BY_ENDING = {
    "_kwh_m2": "kWh/m2",
    "_wh_m2": "Wh/m2",
    "_mj_m2": "MJ/m2",
    "_kj_m2": "kJ/m2",
    "_w_m2": "W/m2",
    "_m_s": "m/s",
    "_wp_per_wh": "Wp/Wh",
    "_kwh": "kWh",
    "_wh": "Wh",
    "_wp": "Wp",
    "_pct": "%",
    "_hpa": "hPa",
    "_deg": "degree",
    "latitude": "degree",
    "longitude": "degree",
    "_minutes": "min",
    "days": "day",
    "years": "year",
    "hours": "hour",
    "_km": "km",
    "_mm": "mm",
    "_c": "degC",
    "_h": "h",
    "_m": "m",
}


@dataclass(frozen=True)
class Provenance:
    """What a table was made from.

    Attributes:
        seed: That of its random numbers, if it has any.
        inputs: SHA-256 of each input, by name.
    """

    seed: int | None = None
    inputs: Mapping[str, str] = field(default_factory=dict)


def file_checksum(path: str | Path) -> str:
    """Return a file's SHA-256, as ``Provenance.inputs`` holds it.

    Args:
        path: An input.
    """
    with Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def check_table_path(path: Path) -> None:
    """Refuse, before any work is done, a name that ``write_table`` would refuse.

    Args:
        path: An output, whose ending must pick a format.
    """
    if path.suffix.lower() not in (*_PARQUET_ENDINGS, ".csv"):
        raise InputError(f"Cannot tell the format of {path}. End its name in .parquet or .csv.")


def write_table(
    table: "Columns | Iterator[Columns]",
    path: str | Path,
    provenance: Provenance | None = None,
    units: Mapping[str, str] | None = None,
    metadata: Mapping[str, Any] | None = None,
) -> None:
    """Write a table atomically.

    Args:
        table: A frame, whose named index becomes the first column; an Arrow table; or arrays by
            name. A long table may be an iterator of such pieces.
        path: Its ending picks Parquet or CSV. Parquet also holds the format version, the package
            version, the provenance and each column's unit.
        provenance: What the table was made from.
        units: The units of columns whose names do not end in theirs.
        metadata: Whatever else Parquet should hold, as values that JSON can.
    """
    path = Path(path)
    check_table_path(path)
    tables = map(_to_arrow, table if isinstance(table, Iterator) else [table])
    first = next(tables)
    with atomic_path(path) as scratch:
        if path.suffix.lower() == ".csv":
            _write_csv(chain([first], tables), scratch)
        else:
            about = {
                "format_version": TABLE_FORMAT_VERSION,
                "package_version": __version__,
                **asdict(provenance or Provenance()),
                "units": _units(first.schema) | dict(units or {}),
                **(metadata or {}),
            }
            schema = first.schema.with_metadata({_METADATA_KEY: json.dumps(about)})
            _write_parquet(chain([first], tables), schema, scratch)


def read_table(path: str | Path) -> "pd.DataFrame":
    """Read a table, with its metadata in the frame's ``attrs``.

    Args:
        path: A Parquet file that heliosynth wrote.
    """
    import pyarrow.parquet as pq

    metadata = read_metadata(path)
    frame = pq.ParquetFile(path).read().to_pandas()
    frame.attrs = metadata
    return frame


def read_metadata(path: str | Path) -> dict[str, Any]:
    """Return a Parquet table's versions, seed, input checksums and units, without its rows.

    Args:
        path: A Parquet file that heliosynth wrote.
    """
    import pyarrow.parquet as pq

    try:
        schema = pq.ParquetFile(path).schema_arrow
    except (OSError, pa.ArrowInvalid) as error:
        raise InputError(f"Cannot read {path} as a Parquet table: {error}") from error
    metadata = json.loads((schema.metadata or {}).get(_METADATA_KEY, "{}"))
    check_format_version(path, metadata.get("format_version", 0), TABLE_FORMAT_VERSION)
    return metadata


def _to_arrow(table: Columns) -> pa.Table:
    if isinstance(table, pa.Table):
        return table
    if isinstance(table, Mapping):
        return pa.Table.from_arrays([_arrow_array(table[name]) for name in table], list(table))
    frame = table.reset_index() if any(table.index.names) else table
    return pa.Table.from_pandas(frame, preserve_index=False).replace_schema_metadata()


def _arrow_array(values: Any) -> pa.Array:
    """Wrap numbers without ``pa.array``, which imports pandas. NaN becomes null."""
    if isinstance(values, list) and values and all(isinstance(value, float) for value in values):
        values = np.array(values)  # or else a column of NaN alone would have no type
    if not (isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "iuf"):
        return pa.array(values, from_pandas=True)
    known = ~np.isnan(values)
    validity = None if known.all() else pa.py_buffer(np.packbits(known, bitorder="little"))
    buffers = [validity, pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def _units(schema: pa.Schema) -> dict[str, str]:
    """Return the unit of each numeric column; "1" stands for a pure number."""
    return {
        column.name: next(
            (unit for ending, unit in UNIT_BY_ENDING.items() if column.name.endswith(ending)), "1"
        )
        for column in schema
        if pa.types.is_floating(column.type) or pa.types.is_integer(column.type)
    }


def _write_parquet(tables: Iterable[pa.Table], schema: pa.Schema, path: Path) -> None:
    import pyarrow.parquet as pq

    # Measured and synthetic values hardly repeat, so a dictionary of them only costs time.
    repeating = [column.name for column in schema if not pa.types.is_floating(column.type)]
    with pq.ParquetWriter(path, schema, use_dictionary=repeating) as writer:
        for table in tables:
            writer.write_table(table)


def _write_csv(tables: Iterable[pa.Table], path: Path) -> None:
    from pyarrow import csv

    with path.open("wb") as stream:
        for index, table in enumerate(tables):
            columns = [_csv_cells(column) for column in table.columns]
            cells = pa.Table.from_arrays(columns, table.column_names)
            options = csv.WriteOptions(include_header=index == 0, quoting_header="none")
            csv.write_csv(cells, stream, options)


def _csv_cells(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Spell times as ISO 8601, and keep text from being run as a spreadsheet formula."""
    kind = column.type
    if pa.types.is_floating(kind) or pa.types.is_integer(kind):
        return column
    import pyarrow.compute as pc

    if pa.types.is_timestamp(kind):
        seconds = column.cast(pa.timestamp("s", kind.tz), safe=False)
        if kind.tz:
            return seconds.cast(pa.timestamp("s", "UTC"))
        dates = seconds.cast(pa.date32(), safe=False)
        return dates if dates.cast(seconds.type).equals(seconds) else seconds
    if pa.types.is_dictionary(kind) or pa.types.is_string(kind) or pa.types.is_large_string(kind):
        return pc.replace_substring_regex(column.cast(pa.string()), _FORMULA_START, r"'\1")
    return column
