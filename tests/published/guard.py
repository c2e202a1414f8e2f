"""Our value of every printed cell and snapshot, and how far it may drift from the stored one."""

import warnings
from functools import cache
from pathlib import Path

import pandas as pd
import scipy.linalg  # noqa: F401 (loads the BLAS whose threads are limited below)
from threadpoolctl import threadpool_limits

from heliosynth import HeliosynthWarning

from .snapshots import SNAPSHOTS, Searched

SEED = 1  # the default study's
RECORD = "If the change is meant, run `python -m tests.published.record`."
STORED = Path(__file__).parent / "stored"

# Shares of the value, or of 1 if that is more. Rounding differs between platforms by far less than
# the first, also in a seeded run. An optimiser may stop a step earlier, which the second allows.
_DRIFT, _SEARCHED_DRIFT = 1e-6, 1e-3
_NUMBERS = ["published", "ours", "tolerance"]


def allowed_drift(value):
    return (_SEARCHED_DRIFT if isinstance(value, Searched) else _DRIFT) * max(abs(value), 1)


@cache
def printed_cells(work, group):
    from heliosynth.evaluation._published.comparison import cell_groups

    return tuple(cell_groups(SEED)[work, group]())


def printed_now(work, group):
    from heliosynth.evaluation._published.comparison import comparison_of

    table = comparison_of(work, printed_cells(work, group))
    return table.assign(group=group, drift=table["ours"].map(allowed_drift))


def snapshot_now(method):
    # The warnings are advice to those who use a result. BLAS's threads only slow such small work.
    with warnings.catch_warnings(action="ignore", category=HeliosynthWarning), threadpool_limits(1):
        cells = [(cell, float(ours), allowed_drift(ours)) for cell, ours in SNAPSHOTS[method]()]
    return pd.DataFrame(cells, columns=["cell", "ours", "drift"]).assign(method=method)


def stored(name):
    """Return ``printed`` or ``snapshots``."""
    table = pd.read_csv(STORED / f"{name}.csv", dtype={"table": str}, encoding="utf-8")
    return table.fillna({"evidence": "", "check": ""})


def changes(before, now):
    """Return a line for each cell that is lost, new, without a value, or not as it was stored."""
    key = [name for name in ("work", "table", "cell") if name in before]
    both = before.merge(now, "outer", key, suffixes=("_before", ""), indicator="in", validate="1:1")
    lines = []
    for row in both.to_dict("records"):
        label = ", ".join(row[name] for name in key)
        lines += [f"{label}: {fault}" for fault in _faults(row)]
    return lines


def _faults(row):
    if row["in"] != "both":
        yield "lost" if row["in"] == "left_only" else "new"
        return
    if pd.isna(row["ours"]) and row.get("status") != "needs data":
        yield "no value"
    for name in [name for name in _NUMBERS if name in row]:
        was, value = row[f"{name}_before"], row[name]
        drift = row["drift_before"] if name == "ours" else allowed_drift(was)
        if not (abs(value - was) <= drift or (pd.isna(was) and pd.isna(value))):
            yield f"{name} moved from {was:.9g} to {value:.9g}"
    for name in ("status", "evidence", "check"):
        if row.get(name) != row.get(f"{name}_before"):
            yield f"{name} was '{row[f'{name}_before']}' and is '{row[name]}'"


def misplaced_reasons(now, known):
    """Return a line for each cell that differs without a reason, or has one and does not differ."""
    lines = []
    for row in now.itertuples():
        cell = row.work, row.table, row.cell
        if (row.status == "differs") != (cell in known):
            fault = "has a reason, but does not differ" if cell in known else "unexplained"
            lines.append(f"{', '.join(cell)}: {fault}; see resources/published/differences.csv")
    return lines
