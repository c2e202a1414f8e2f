"""Read many small files of one layout, such as a logger's file for each day, as one table.

Recognising a file's format, header and columns takes far longer than reading a day's rows. So the
rows of files with the same header are read together, and then cut into a part for each file. All
later steps see the same parts as if each file had been read alone.

Some choices rest on a column's values, such as a thousands mark or the unit of pressure. A file for
which they would differ stands out among the others, so the files with the highest and the lowest
values are also read alone, and so are the first and the last. After any difference, warning or
error, the batch is halved, until its files are read alone and a message can name file and line.
"""

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, is_dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from heliosynth._errors import HeliosynthWarning, InputError
from heliosynth._types import IntArray
from heliosynth.readers._formats import read_part
from heliosynth.readers._formats.registry import formats
from heliosynth.readers._part import Part
from heliosynth.readers._settings import ReadOptions
from heliosynth.readers._sources import Source
from heliosynth.readers._tables.document import open_documents

# With fewer files, or larger ones, the files that are read twice cost more than is saved.
FEWEST_FILES = 24
_LARGEST_FILE_BYTES = 2**19
_BATCH_BYTES = 2**24
# The headers of one logger's files may differ in the day, or in the time of the export.
_MOMENT = re.compile(
    rb"\b(?:\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})(?:[ T]\d\d?:\d\d(?::\d\d)?)?"
)
_SEPARATOR = re.compile(rb"[,;|\t]| +")


class _Text(NamedTuple):
    """A small file, whole and as its lines without the empty ones that end it."""

    source: Source
    data: bytes
    lines: list[bytes]


def read_in_batches(
    sources: Sequence[Source], options: ReadOptions
) -> Iterator[tuple[Source, bytes | None, Part | None]]:
    """Yield each file in order, with its bytes if they were read, and its part if that is known."""
    # A plug-in's format is shown each whole file.
    if len(sources) < FEWEST_FILES or formats("file"):
        yield from ((source, None, None) for source in sources)
        return
    batch: list[_Text] = []
    batch_bytes = 0
    for source in sources:
        text = _small_text(source)
        if text is not None:
            batch.append(text)
            batch_bytes += len(text.data)
        if text is None or batch_bytes > _BATCH_BYTES or source is sources[-1]:
            for each, part in zip(batch, _parts(batch, options), strict=True):
                yield each.source, each.data, part
            batch, batch_bytes = [], 0
        if text is None:
            yield source, None, None


def _small_text(source: Source) -> _Text | None:
    if source.size_bytes > _LARGEST_FILE_BYTES:
        return None
    try:
        data = source.read()
    except InputError:
        return None
    if len(data) > _LARGEST_FILE_BYTES or 0 in data:
        return None
    lines = data.rstrip(b"\r\n").splitlines()
    widths = {len(_SEPARATOR.findall(line)) for line in lines[-2:]}
    may_be_truncated = len(widths) > 1 and not data.endswith(b"\n")
    return None if may_be_truncated else _Text(source, data, lines)


def _parts(texts: list[_Text], options: ReadOptions) -> list[Part | None]:
    """Return each file's part, or None where the file must be read alone."""
    if len(texts) < FEWEST_FILES:
        return [None] * len(texts)
    first = quietly_read(texts[0].source.name, texts[0].data, options)
    if first is not None and (header_lines := len(texts[0].lines) - len(first)) >= 0:
        headers = [_MOMENT.sub(b"", b"\n".join(text.lines[:header_lines])) for text in texts]
        alike = [
            i
            for i, text in enumerate(texts)
            if headers[i] == headers[0] and len(text.lines) > header_lines
        ]
        if len(alike) >= FEWEST_FILES and (
            joint := _joint_parts([texts[i] for i in alike], header_lines, options)
        ):
            found = dict(zip(alike, joint, strict=True))
            others = iter(_parts([text for i, text in enumerate(texts) if i not in found], options))
            return [found[i] if i in found else next(others) for i in range(len(texts))]
    middle = len(texts) // 2
    return _parts(texts[:middle], options) + _parts(texts[middle:], options)


def _joint_parts(texts: list[_Text], header_lines: int, options: ReadOptions) -> list[Part] | None:
    """Return the parts of files that share a header, if reading them together changes nothing."""
    rows = [line for text in texts for line in text.lines[header_lines:]]
    data = b"\n".join([*texts[0].lines[:header_lines], *rows, b""])
    whole = quietly_read(texts[0].source.name, data, options)
    if whole is None or len(whole) != len(rows):
        return None
    edges = np.cumsum([0, *(len(text.lines) - header_lines for text in texts)])
    parts = [
        replace(whole.keep(span), name=text.source.name, reading=dict(whole.reading))
        for text, span in zip(texts, _spans(edges), strict=True)
    ]
    for i in _telling_files(whole, edges):
        if not are_equal(parts[i], quietly_read(texts[i].source.name, texts[i].data, options)):
            return None
    return parts


def _spans(edges: IntArray) -> Iterable[Any]:
    return (np.arange(start, stop) for start, stop in pairwise(edges))


def _telling_files(whole: Part, edges: IntArray) -> set[int]:
    """Return the first and the last file, and those with a column's highest and lowest peak."""
    telling = {0, len(edges) - 2}
    for column in (whole.stamps.clock_s, *whole.values.values()):
        peaks = np.fmax.reduceat(column, edges[:-1])
        if not np.isnan(peaks).all():
            telling |= {int(np.nanargmin(peaks)), int(np.nanargmax(peaks))}
    return telling


def quietly_read(name: str, data: bytes, options: ReadOptions) -> Part | None:
    """Return a text's one part, unless there is anything to tell the user about it."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", HeliosynthWarning)
        try:
            parts = [read_part(document) for document in open_documents(name, data, options)]
        except InputError:
            return None
    return parts[0] if len(parts) == 1 and not caught else None


def are_equal(one: Any, other: Any) -> bool:
    if type(one) is not type(other):
        return False
    if isinstance(one, np.ndarray):
        return np.array_equal(one, other, equal_nan=one.dtype.kind == "f")
    if isinstance(one, dict):
        return list(one) == list(other) and all(are_equal(one[key], other[key]) for key in one)
    if is_dataclass(one):
        return all(are_equal(getattr(one, f.name), getattr(other, f.name)) for f in fields(one))
    return bool(one == other)
