"""The table of a record's faults."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

_TYPES = {str: "str", pd.Timestamp: "datetime64[us]", int: "int64", float: "float64"}


class Event(NamedTuple):
    """A row of the table of events."""

    kind: str
    cause: str
    start: pd.Timestamp
    end: pd.Timestamp
    days: int
    size_pct: float
    offset_minutes: float
    confidence: str
    status: str
    sentence: str


def event_table(events: Iterable[Event]) -> pd.DataFrame:
    """Return the events in order of their first days."""
    ordered = sorted(events, key=lambda event: event.start)
    return pd.DataFrame(
        {
            name: pd.array([getattr(event, name) for event in ordered], dtype=_TYPES[kind])
            for name, kind in Event.__annotations__.items()
        }
    )


def period_in_words(start: pd.Timestamp, end: pd.Timestamp) -> str:
    return f"On {start:%Y-%m-%d}" if start == end else f"From {start:%Y-%m-%d} to {end:%Y-%m-%d}"
