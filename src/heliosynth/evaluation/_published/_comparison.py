"""The one table that sets each published number beside ours."""

from collections.abc import Iterable
from fnmatch import fnmatchcase
from itertools import chain

import pandas as pd

from heliosynth.evaluation._published import _alvarez as alvarez
from heliosynth.evaluation._published import _macagnan as macagnan
from heliosynth.evaluation._published import _papers as papers
from heliosynth.evaluation._published._cells import DIFFERS, STATUSES, Cell
from heliosynth.evaluation._published._macagnan_series import synthetic_cells
from heliosynth.evaluation._published._printed import (
    ADARO,
    ALVAREZ,
    CARVALHO,
    MACAGNAN,
    SOUZA,
    reasons,
)

UNKNOWN_CAUSE = "The cause is unknown."


def published_comparison(seed: int) -> pd.DataFrame:
    """Rebuild the numbers of all five works."""
    cells = {
        MACAGNAN: chain(macagnan.measured_cells(), synthetic_cells(seed), macagnan.annex_cells()),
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
    """Count the cells of each status, table by table."""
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
