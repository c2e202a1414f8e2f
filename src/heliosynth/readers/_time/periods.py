"""Rows that state both ends of their interval: in one cell, as in ISO 8601, or in two columns."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from heliosynth._types import FloatArray
from heliosynth.readers._tables.decoding import fold
from heliosynth.readers._tables.table import Table, matches
from heliosynth.readers._time.dates import DAY_S

_START = r"start\w*|begin\w*|from|von|anfang|inicio|inicial|desde|debut"
_END = r"end|ending|ende|stop|to|until|bis|fim|fin|final|hasta|ate"
_DATE = r"(?:\d{4}-\d\d-\d\d|\d{8}|\d\d?[./]\d\d?[./]\d{4})"
_DURATION = r"p(?:\d+[ymwd])*(?:t(?:[\d.]+[hms])+)?"
_PERIOD = (
    rf"(?i)^(?P<start>{_DATE}(?:[t ]\d[^/]*?)?)(?: ?/ ?|--| [-–] | to )"
    rf"(?P<end>{_DATE}(?:[t ]\d[^/]*)?|{_DURATION})$"
)
_SAMPLE_ROWS = 20


def split_periods(cells: pa.Array) -> tuple[pa.Array, pa.Array | None]:
    """Return the start in each cell, and the ends or durations if the cells hold periods."""
    if not matches(cells[:: max(1, len(cells) // _SAMPLE_ROWS)], _PERIOD).any():
        return cells, None
    parts = pc.extract_regex(cells, _PERIOD)
    starts, ends = (pc.struct_field(parts, name) for name in ("start", "end"))
    return pc.coalesce(starts, cells), ends.fill_null("")


def durations_s(cells: pa.Array) -> FloatArray | None:
    """Return the lengths that cells such as ``PT30M`` give, or None if they hold none."""
    if not matches(cells[:_SAMPLE_ROWS], rf"(?i)^{_DURATION}$").any():
        return None
    coded = cells.dictionary_encode()
    lengths_s = [_duration_s(text.upper()) for text in coded.dictionary.to_pylist()]
    return np.array(lengths_s)[coded.indices.to_numpy()]


def _duration_s(text: str) -> float:
    # pandas knows no months or years, and would take P1M for a minute.
    if calendar := re.fullmatch(r"P(\d{1,3})([MY])", text):
        return int(calendar[1]) * (30 if calendar[2] == "M" else 365) * DAY_S
    try:
        return pd.Timedelta(text).total_seconds()
    except (ValueError, OverflowError):
        return np.nan


def paired_columns(table: Table) -> Iterator[tuple[int, int]]:
    """Yield the columns whose titles are alike, but for a word for the start and for the end."""
    spaced = [re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title) for title in table.titles[:40]]
    names = [" ".join(re.findall(r"[^\W_]+", title.lower())) for title in spaced]
    starts, ends = (
        {rest: column for column, name in enumerate(names) if (rest := _without(word, name))}
        for word in (_START, _END)
    )
    for rest, column in starts.items():
        if ends.get(rest, column) != column:
            yield column, ends[rest]


def _without(word: str, name: str) -> str:
    """Return a name with a star for the word, or nothing if it lacks it."""
    rest, count = re.subn(rf"\b(?:{word})(?=\b|date|time)", "*", fold(name))
    return rest if count else ""
