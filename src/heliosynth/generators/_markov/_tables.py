"""Libraries as tables."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pandas as pd

from heliosynth.generators._markov._library import (
    LEAST_ROW_COUNT,
    STATES,
    MarkovClass,
    MarkovLibrary,
)

Libraries = Mapping[str, MarkovLibrary]


def class_table(libraries: Libraries) -> pd.DataFrame:
    """Return a row for each class that has months: its range, its counts and its long-run mean."""
    rows = []
    for name, number, held in _held_classes(libraries):
        edges, totals = (0.0, *libraries[name].edges, 1.0), held.row_totals
        rows.append(
            {
                "library": name,
                "order": libraries[name].order,
                "class": number,
                "mean_kt_above": edges[number - 1],
                "mean_kt_up_to": edges[number],
                "kt_min": held.kt_min,
                "kt_max": held.kt_max,
                "months": held.months,
                "transitions": int(totals.sum()),
                "empty_rows": int((totals == 0).sum()),
                "thin_rows": int(((totals > 0) & (totals < LEAST_ROW_COUNT)).sum()),
                "stationary_mean_kt": held.stationary_mean_kt,
            }
        )
    return pd.DataFrame(rows)


def stationary_table(libraries: Libraries) -> pd.DataFrame:
    """Return each class's long-run share of days in each state."""
    states = np.arange(1, STATES + 1)
    return _stacked(
        {"library": name, "class": number, "state": states}
        | {"kt": held.midpoints, "probability": held.stationary}
        for name, number, held in _held_classes(libraries)
    )


def transition_table(libraries: Libraries) -> pd.DataFrame:
    """Return each cell of each row that was seen. ``history`` lists states, oldest first."""
    parts = []
    for name, number, held in _held_classes(libraries):
        seen = np.flatnonzero(held.row_totals)
        digits = np.transpose(np.unravel_index(seen, (STATES,) * libraries[name].order)) + 1
        parts.append(
            {
                "library": name,
                "class": number,
                "history": np.repeat([" ".join(map(str, row)) for row in digits.tolist()], STATES),
                "state": np.tile(np.arange(1, STATES + 1), seen.size),
                "count": np.array(held.transitions)[seen].ravel(),
                "probability": held.probabilities[seen].ravel(),
            }
        )
    return _stacked(parts)


def _held_classes(libraries: Libraries) -> Iterator[tuple[str, int, MarkovClass]]:
    for name, library in libraries.items():
        yield from ((name, i, held) for i, held in enumerate(library.classes, 1) if held)


def _stacked(parts: Iterable[dict[str, object]]) -> pd.DataFrame:
    return pd.concat(map(pd.DataFrame, parts), ignore_index=True)
