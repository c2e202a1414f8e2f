"""Markov libraries as tables: the printed ones, and those counted from a study's records."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from heliosynth._bundle import bundled
from heliosynth.generators import MarkovLibrary, published_library

STATE_COLUMNS = [f"p{state}" for state in range(1, 11)]


def printed_libraries(names: list[str]) -> pd.DataFrame:
    """Return each printed limit and probability as text, beside the value that the library uses.

    A limit has the ``row`` 0. A matrix that the print lacks has no ``printed`` text, and its
    ``stand_in`` says what is used instead. ``correction`` is the evidence for a misprint.
    """
    used = pd.DataFrame(cell for name in names for cell in _used_cells(name))
    key = ["library", "matrix", "row", "column"]
    texts = pd.concat([_as_cells(_read("classes").assign(row="")), _as_cells(_read("matrices"))])
    corrections = _read("corrections").rename(columns={"evidence": "correction"})
    for table in (texts, corrections[[*key, "correction"]]):
        numbered = table.replace({"row": {"": "0"}}).astype({"matrix": int, "row": int})
        used = used.merge(numbered, "left", key)
    return used.fillna({"printed": "", "correction": ""})


def counted_matrices(library: MarkovLibrary) -> pd.DataFrame:
    """Return a line for each row of each matrix that has months, with the plain frequencies.

    A row from which no day started has no frequencies.
    """
    lines, edges = [], (0.0, *library.edges, 1.0)
    for number, held in enumerate(library.classes, start=1):
        if held is None:
            continue
        about = {
            "matrix": number,
            "mean_kt_above": edges[number - 1],
            "mean_kt_up_to": edges[number],
        }
        about |= {"months": held.months or 0, "kt_min": held.kt_min, "kt_max": held.kt_max}
        for row, counts in enumerate(held.transitions, start=1):
            total = sum(counts)
            shares = np.divide(counts, total or np.nan)
            frequencies = dict(zip(STATE_COLUMNS, shares, strict=True))
            lines.append(about | {"row": row, "transitions": total} | frequencies)
    return pd.DataFrame(lines)


def _used_cells(name: str) -> Iterator[dict[str, Any]]:
    for number, held in enumerate(published_library(name).classes, start=1):
        assert held
        matrix = {"library": name, "matrix": number, "stand_in": held.stand_in}
        for column in ("kt_min", "kt_max"):
            yield matrix | {"row": 0, "column": column, "ours": getattr(held, column)}
        for row, shares in enumerate(held.probabilities.tolist(), start=1):
            for column, share in zip(STATE_COLUMNS, shares, strict=True):
                yield matrix | {"row": row, "column": column, "ours": share}


def _as_cells(table: pd.DataFrame) -> pd.DataFrame:
    return table.melt(["library", "matrix", "row"], var_name="column", value_name="printed")


def _read(name: str) -> pd.DataFrame:
    path = bundled("resources/markov") / f"{name}.csv"
    return pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8")
