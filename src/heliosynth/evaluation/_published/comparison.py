"""The one table that sets each published number beside ours."""

from collections.abc import Iterable
from fnmatch import fnmatchcase
from itertools import chain

import pandas as pd

from heliosynth.evaluation._published import alvarez, macagnan, papers
from heliosynth.evaluation._published.cells import DIFFERS, STATUSES, Cell, read_resource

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
        macagnan.MACAGNAN: chain(
            macagnan.measured_cells(), macagnan.synthetic_cells(seed), macagnan.annex_cells()
        ),
        alvarez.ALVAREZ: chain(
            alvarez.example_cells(),
            alvarez.inventory_cells(),
            alvarez.parameter_cells(),
            alvarez.indicator_cells(),
        ),
        "Carvalho and Maciel": papers.carvalho_cells(seed),
        "Adaro and others": papers.adaro_cells(),
        papers.SOUZA: papers.souza_cells(),
    }
    return pd.concat([comparison_of(work, cells[work]) for work in cells], ignore_index=True)


def comparison_of(work: str, cells: Iterable[Cell]) -> pd.DataFrame:
    """Return the rows of one work, table by table."""
    rows = []
    for cell in cells:
        numbers = {name: value for name, value in vars(cell).items() if name != "lacking"}
        reason = _reason(work, cell) if cell.status == DIFFERS else cell.lacking
        rows.append({"work": work, **numbers, "status": cell.status, "reason": reason})
    return pd.DataFrame(rows).sort_values("table", kind="stable", ignore_index=True)


def status_counts(comparison: pd.DataFrame) -> pd.DataFrame:
    """Count the ``reproduced``, ``differs`` and ``needs_data`` of each ``work`` and ``table``.

    Args:
        comparison: The result of ``published_comparison``.
    """
    marks = {status.replace(" ", "_"): comparison["status"] == status for status in STATUSES}
    counts = comparison[["work", "table"]].assign(**marks).groupby(["work", "table"], sort=False)
    return counts.sum().reset_index()


def _reason(work: str, cell: Cell) -> str:
    """Return the first recorded reason whose patterns, with wildcards, match the cell."""
    for line in read_resource("reasons").itertuples():
        same_table = line.work == work and fnmatchcase(cell.table, line.table)
        if same_table and fnmatchcase(cell.cell, line.Index):
            return line.reason
    return UNKNOWN_CAUSE
