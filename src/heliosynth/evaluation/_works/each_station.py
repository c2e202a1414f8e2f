"""Repeat one computation of a work at each of its stations."""

from collections.abc import Callable, Iterable

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth.evaluation._works.sources import WorkSources, WorkStation


def at_each_station(
    sources: WorkSources,
    stations: Iterable[WorkStation],
    tables_of: Callable[[WorkSources, WorkStation], dict[str, pd.DataFrame]],
) -> dict[str, pd.DataFrame]:
    """Return the tables of the stations that allow them, joined, with a column ``station``.

    Raises:
        NotEnoughData: No station does. The message has each one's reason.
    """
    parts: dict[str, dict[str, pd.DataFrame]] = {}
    reasons = []
    for station in stations:
        try:
            for name, table in tables_of(sources, station).items():
                parts.setdefault(name, {})[station.label] = table
        except NotEnoughData as error:
            reasons.append(f"{station.label}: {error}")
    if not parts:
        raise NotEnoughData(" ".join(reasons))
    return {
        name: pd.concat(tables, names=["station"]).reset_index("station").reset_index(drop=True)
        for name, tables in parts.items()
    }
