"""Read a large text file a piece at a time, since its cells take many times its size in memory.

Each piece is read under the file's header, as a file of its own. If the pieces are not all read in
the same way, or there is a warning or an error, the file is read whole, so that the message can
name the line.
"""

from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Any

import numpy as np
import pyarrow as pa

from heliosynth.readers._batches import are_equal, quietly_read
from heliosynth.readers._formats.registry import formats
from heliosynth.readers._part import Part
from heliosynth.readers._settings import ReadOptions
from heliosynth.readers._tables.document import HEAD_LINES

_PIECE_BYTES = 2**22
_FEWEST_PIECES = 6


def read_in_pieces(name: str, data: bytes, options: ReadOptions) -> Part | None:
    """Return the part of a large text file, or None if the file must be read whole."""
    # Workbooks and UTF-16 have zero bytes, and a plug-in's format is shown the whole file.
    if len(data) < _FEWEST_PIECES * _PIECE_BYTES or 0 in data[:4096] or formats("file"):
        return None
    parts: list[Part] = []
    header = b""
    for piece in _pieces(data):
        part = quietly_read(name, header + piece, options)
        if part is None or (parts and not are_equal(_without_rows(part), _without_rows(parts[0]))):
            return None
        # Lines that are no rows: the header, and notes or empty lines among the rows.
        others = piece.count(b"\n") - len(part)
        if not parts:
            header = b"".join(line + b"\n" for line in piece.split(b"\n", others)[:others])
        if others > HEAD_LINES or (not parts and not _is_header(header, piece, part, options)):
            return None
        parts.append(part)
    pa.default_memory_pool().release_unused()
    return _joined(parts)


def _pieces(data: bytes) -> Iterator[bytes]:
    """Yield runs of whole lines. The last run takes a short rest with it."""
    start = 0
    while start < len(data):
        stop = data.find(b"\n", start + _PIECE_BYTES) + 1
        stop = stop if stop and len(data) - stop > _PIECE_BYTES // 2 else len(data)
        yield data[start:stop]
        start = stop


def _is_header(header: bytes, piece: bytes, part: Part, options: ReadOptions) -> bool:
    """Tell whether some first lines hold no row, which every later piece would repeat."""
    rest = piece[piece.find(b"\n", len(piece) // 2) + 1 :]
    later = quietly_read(part.name, header + rest, options)
    return later is not None and np.array_equal(
        later.stamps.clock_s, part.stamps.clock_s[-len(later) :]
    )


def _without_rows(part: Part) -> Part:
    return part.keep(np.zeros(len(part), dtype=bool))


def _joined(parts: list[Part]) -> Part:
    first = parts[0]
    stamps: dict[str, Any] = {
        each.name: np.concatenate([getattr(part.stamps, each.name) for part in parts])
        for each in fields(first.stamps)
        if isinstance(getattr(first.stamps, each.name), np.ndarray)
    }
    # Each column leaves the pieces as it is joined.
    values = {
        name: np.concatenate([part.values.pop(name) for part in parts])
        for name in list(first.values)
    }
    return replace(first, stamps=replace(first.stamps, **stamps), values=values)
