"""Turn a result file into its pin: a small table whole, and a long series as statistics.

A pin is a dictionary that JSON can hold, with some of these keys:

- ``rows``: the length of a table.
- ``columns`` and ``cells``: the headings and the rows of a whole table.
- ``values``: the numbers and short lists of a JSON file, by their place in it.
- ``series``: the statistics of each long column or list.
"""

import hashlib
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from pyarrow import csv

from heliosynth import InputError
from heliosynth._types import FloatArray

Pin = dict[str, Any]

ENDINGS = (".parquet", ".json", ".csv", ".tsv", ".epw")
NUMBER_STATISTICS = ("count", "mean", "sd", "min", "max", "order")
TEXT_STATISTICS = ("count", "first", "last", "digest")
DIGITS = 8
MOST_WHOLE_CELLS = 200
_MOST_WHOLE_VALUES = 12
_MOST_CHARACTERS = 60
# The lines above the hours of a weather file name the release that wrote it.
_EPW_HEADER_LINES, _SAM_HEADER_LINES = 8, 2
_SAM_FILE = "weather_sam.csv"
# The rest of a stage's facts is wording, lists of files, and the inputs' checksums.
_FACTS = ("status", "facts", "headline")
# These say how, where and when a file was made. They may differ between equal builds.
_NOT_RESULTS = ("package_version", "format_version", "inputs", "fetched", "url", "reading_warnings")
# Every model and stage repeats it. The overview's table of stations pins it once.
_SITE = "site"


def pin_of(path: Path, most_whole_cells: float = MOST_WHOLE_CELLS) -> Pin:
    """Return the pin of a table, a model, a weather file or a stage's facts.

    Args:
        path: A file with one of the ``ENDINGS``.
        most_whole_cells: A table with more cells than this is stored as statistics.
    """
    try:
        if path.suffix == ".json" or _is_placeholder(path):
            return _document_pin(path)
        return table_pin(_read(path), most_whole_cells)
    except (OSError, ValueError, pa.ArrowException) as error:
        raise InputError(
            f"Cannot read {path}: {error}. Delete the file, and run the study again."
        ) from None


def table_pin(table: pa.Table, most_whole_cells: float = MOST_WHOLE_CELLS) -> Pin:
    """Return the pin of a table."""
    names, columns = _unique(table.column_names), map(_plain_column, table.columns)
    if table.num_rows * table.num_columns <= most_whole_cells or not table.num_rows:
        cells = zip(*(map(_plain, column.to_pylist()) for column in columns), strict=True)
        return {"rows": table.num_rows, "columns": names, "cells": list(map(list, cells))}
    statistics = map(_column_statistics, columns)
    return {"rows": table.num_rows, "series": dict(zip(names, statistics, strict=True))}


def number_statistics(values: FloatArray) -> list[Any]:
    """Return the ``NUMBER_STATISTICS`` of a series' finite values.

    ``order`` is the sum of the values, each with a fixed pseudo-random weight for its row, over
    the root of their count. It changes when values or gaps change places, which leaves the other
    statistics as they are. Unlike a checksum, it hardly changes with the values' last digits.
    """
    rows = np.flatnonzero(np.isfinite(values))
    if not len(rows):
        return [0, None, None, None, None, None]
    known = values[rows]
    # Without the scaling, the squares of very large values would overflow.
    peak = float(np.abs(known).max()) or 1.0
    scaled = known / peak
    mean, sd = float(scaled.mean()) * peak, float(scaled.std()) * peak
    order = float((_weights(rows) * scaled).sum()) / math.sqrt(len(rows)) * peak
    decimals = DIGITS - 1 - math.floor(math.log10(math.hypot(mean, sd) or 1.0))
    mean, sd, order = (round(value, decimals) for value in (mean, sd, order))
    return [len(rows), *map(_plain, (mean, sd, float(known.min()), float(known.max()), order))]


def _weights(rows: np.ndarray) -> FloatArray:
    """Return a number from -1 to 1 for each row, by the mixing function of SplitMix64.

    The pins depend on these numbers, and NumPy does not promise to keep its random streams.
    """
    mixed = (rows.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        mixed = (mixed ^ (mixed >> np.uint64(shift))) * np.uint64(factor)
    return (mixed >> np.uint64(11)) / 2.0**52 - 1


def _text_statistics(values: list[Any]) -> list[Any]:
    count = len(values) - values.count(None)
    return [count, _plain(values[0]), _plain(values[-1]), _digest(json.dumps(values, default=str))]


def _column_statistics(column: pa.ChunkedArray) -> list[Any]:
    kind = column.type
    if pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_boolean(kind):
        values = column.cast(pa.float64(), safe=False).to_numpy()
        # An infinite value is not counted. The extremes show it.
        statistics = number_statistics(values)
        statistics[3] = "-inf" if (values == -np.inf).any() else statistics[3]
        statistics[4] = "inf" if (values == np.inf).any() else statistics[4]
        return statistics
    if pa.types.is_timestamp(kind):
        # Making a Python object of each time would take most of the time of a check.
        ticks = column.cast(pa.int64()).fill_null(0).to_numpy().astype("<i8").tobytes()
        ends = (_plain(column[row].as_py()) for row in (0, -1))
        return [len(column) - column.null_count, *ends, _digest(ticks)]
    return _text_statistics(column.to_pylist())


def _plain_column(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Remove the differences of type that come from a library's version."""
    kind = column.type
    if pa.types.is_dictionary(kind):
        return column.cast(kind.value_type)
    if pa.types.is_timestamp(kind):
        return column.cast(pa.timestamp("us", kind.tz), safe=False)
    return column


def _plain(value: Any) -> Any:
    """Return a cell as a pin holds it. A long text keeps its start and a digest."""
    if isinstance(value, float):
        if math.isfinite(value):
            return float(f"{value:.{DIGITS}g}") + 0.0  # The sum turns -0.0 into 0.0.
        return None if math.isnan(value) else str(value)
    if value is None or isinstance(value, int):
        return value
    text = str(value).removesuffix(" 00:00:00")
    if len(text) <= _MOST_CHARACTERS:
        return text
    return f"{text[: _MOST_CHARACTERS - 12]}... {_digest(text)}"


def _digest(content: str | bytes) -> str:
    data = content.encode() if isinstance(content, str) else content
    return hashlib.sha256(data).hexdigest()[:8]


def _unique(names: list[str]) -> list[str]:
    return [f"{name} ({i + 1})" if name in names[:i] else name for i, name in enumerate(names)]


def _is_placeholder(path: Path) -> bool:
    """Say whether a weather file was left out, and holds the reason as JSON."""
    if path.suffix != ".epw" and path.name != _SAM_FILE:
        return False
    with path.open("rb") as stream:
        return stream.read(1) == b"{"


def _read(path: Path) -> pa.Table:
    if path.suffix == ".parquet":
        return pq.ParquetFile(path).read(use_threads=False)
    options = csv.ReadOptions(use_threads=False)
    if path.suffix == ".epw":
        options.skip_rows, options.autogenerate_column_names = _EPW_HEADER_LINES, True
    elif path.name == _SAM_FILE:
        options.skip_rows = _SAM_HEADER_LINES
    delimiter = "\t" if path.suffix == ".tsv" else ","
    return csv.read_csv(
        path, options, csv.ParseOptions(delimiter=delimiter, newlines_in_values=True)
    )


def _document_pin(path: Path) -> Pin:
    document = json.loads(path.read_bytes())
    if path.name in ("facts.json", "stage.json") and isinstance(document, dict):
        left_out = {"left_out": sorted(document.get("left_out", ()))}
        document = {key: document.get(key) for key in _FACTS} | left_out
    lists: dict[str, list[Any]] = {}
    for place, value in _leaves(document, ""):
        lists.setdefault(place, []).append(value)
    pin: Pin = {"values": {}, "series": {}}
    for place, values in lists.items():
        if len(values) <= _MOST_WHOLE_VALUES:
            pin["values"][place] = list(map(_plain, values)) if values[1:] else _plain(values[0])
        elif any(isinstance(value, str) for value in values):
            pin["series"][place] = _text_statistics(values)
        else:
            pin["series"][place] = number_statistics(np.array(values, dtype=float))
    return {kind: part for kind, part in pin.items() if part}


def _leaves(node: Any, place: str) -> Iterator[tuple[str, Any]]:
    """Yield each value with the keys that lead to it. The items of a list share a place."""
    if isinstance(node, dict):
        for key, value in node.items():
            if key not in _NOT_RESULTS and key != _SITE:
                yield from _leaves(value, f"{place}.{key}" if place else key)
    elif isinstance(node, list):
        for value in node:
            yield from _leaves(value, place)
    else:
        yield place, node
