"""The one table that sets each published number beside ours."""

from collections.abc import Iterable
from fnmatch import fnmatchcase
from itertools import chain

import pandas as pd

from heliosynth.evaluation._published import alvarez, macagnan, papers
from heliosynth.evaluation._published.cells import (
    ADARO,
    ALVAREZ,
    CARVALHO,
    DIFFERS,
    MACAGNAN,
    SOUZA,
    STATUSES,
    Cell,
    reasons,
)

UNKNOWN_CAUSE = "The cause is unknown."


def published_comparison(seed: int = 0) -> pd.DataFrame:
    """Rebuild the printed numbers of the five works that the project follows.

    Args:
        seed: For the numbers that come from random runs, each of which is repeated 200 times.

    Returns:
        A row for each ``work``, ``table`` and ``cell``: ``published``, ``ours`` and ``tolerance``
        in the printed unit; the ``status``, which is "reproduced", "differs" or "needs data"; and
        the ``reason`` for either of the last two.

    References:
        Macagnan (1989), MSc thesis, UFRGS. Alvarez (2018), MSc thesis, University of Évora.
        Carvalho and Maciel, UNICAMP. Adaro and others, Río Cuarto. Souza and others, UFCG.
    """
    cells = {
        MACAGNAN: chain(
            macagnan.measured_cells(), macagnan.synthetic_cells(seed), macagnan.annex_cells()
        ),
        ALVAREZ: chain(
            alvarez.example_cells(),
            alvarez.inventory_cells(),
            alvarez.parameter_cells(),
            alvarez.indicator_cells(),
        ),
        CARVALHO: papers.carvalho_cells(seed),
        ADARO: papers.adaro_cells(),
        SOUZA: papers.souza_cells(),
    }
    return pd.concat([comparison_of(work, cells[work]) for work in cells], ignore_index=True)


def comparison_of(work: str, cells: Iterable[Cell]) -> pd.DataFrame:
    """Return the rows of one work, table by table."""
    rows = [
        {
            "work": work,
            "table": cell.table,
            "cell": cell.cell,
            "published": cell.published,
            "ours": cell.ours,
            "tolerance": cell.tolerance,
            "status": cell.status,
            "reason": _reason(work, cell) if cell.status == DIFFERS else cell.lacking,
        }
        for cell in cells
    ]
    return pd.DataFrame(rows).sort_values("table", kind="stable", ignore_index=True)


def status_counts(comparison: pd.DataFrame) -> pd.DataFrame:
    """Count the cells of each status, table by table.

    Args:
        comparison: The result of ``published_comparison``.

    Returns:
        For each ``work`` and ``table``: ``reproduced``, ``differs`` and ``needs_data``.
    """
    marks = {status.replace(" ", "_"): comparison["status"] == status for status in STATUSES}
    counts = comparison[["work", "table"]].assign(**marks).groupby(["work", "table"], sort=False)
    return counts.sum().reset_index()


def _reason(work: str, cell: Cell) -> str:
    """Return the first recorded reason whose patterns match the cell."""
    for line in reasons().itertuples():
        same_table = line.work == work and fnmatchcase(cell.table, line.table)
        if same_table and fnmatchcase(cell.cell, line.row):
            return line.reason
    return UNKNOWN_CAUSE
