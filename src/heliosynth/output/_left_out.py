"""Placeholders for the outputs that the data do not allow. A rule must write all its files."""

import json
from pathlib import Path

import pyarrow as pa

from heliosynth.output._stage_tables import Paths, as_paths

_TYPES = {
    "": pa.float64(),
    "text": pa.large_string(),
    "date": pa.timestamp("us"),
    "time": pa.timestamp("us", "UTC"),
}
_LEFT_OUT_START = b'{"left_out"'


def empty_table(columns: str) -> pa.Table:
    """Return a table without rows, whose columns are given as ``NAME`` or ``NAME:TYPE``.

    With the usual columns, it can be read together with the same table of other stations.
    """
    words = (word.partition(":") for word in columns.split())
    types = {name: _TYPES.get(kind) or pa.type_for_alias(kind) for name, _, kind in words}
    return pa.schema(types).empty_table()


def left_out_text(reason: str) -> str:
    """Return the text that stands in for a model or a weather file."""
    return json.dumps({"left_out": reason}, ensure_ascii=False) + "\n"


def is_left_out(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(len(_LEFT_OUT_START)) == _LEFT_OUT_START


def available_files(paths: Paths) -> dict[str, Path]:
    """Return the model or library files that were not left out.

    Args:
        paths: A named input of a rule.

    Returns:
        The paths by file name, without the ending.
    """
    return {path.stem: path for path in as_paths(paths) if not is_left_out(path)}
