"""Our value of every printed cell and snapshot, and how far it may drift from the stored one."""

import warnings
from functools import cache
from pathlib import Path

import pandas as pd
import scipy.linalg  # noqa: F401 (loads the BLAS whose threads are limited below)
from threadpoolctl import threadpool_limits

from heliosynth import HeliosynthWarning
from heliosynth._workflow.pins.compare import compare_values

from .snapshots import SNAPSHOTS, Searched

SEED = 1  # the default study's
RECORD = "If the change is meant, run `python -m tests.published.record`."
STORED = Path(__file__).parent / "stored"

# Shares of the value, or of 1 if that is more. Rounding differs between platforms by far less than
# the first, also in a seeded run. An optimiser may stop a step earlier, which the second allows.
_DRIFT, _SEARCHED_DRIFT = 1e-6, 1e-3
_NUMBERS = ["published", "ours", "tolerance"]
_WORDS = ["status", "evidence", "check"]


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
    """Return a line for each cell that is lost, new, without a value, or not as it was stored.

    The comparison is that of `heliosynth check`, with each cell's stored drift as its tolerance.
    """
    old, new = _values(before), _values(now)
    drifts = dict(zip(_labels(before), before["drift"], strict=True))

    def allowed(place):
        return drifts[place[0]] if place[1] == "ours" else allowed_drift(old[place])

    lines = [
        f"{label}: no value"
        for label, row in zip(_labels(now), now.to_dict("records"), strict=True)
        if label in drifts and pd.isna(row["ours"]) and row.get("status") != "needs data"
    ]
    lines += (f"{one.row}: {_in_words(one)}" for one in compare_values("", old, new, allowed))
    return list(dict.fromkeys(lines))


def _labels(table):
    key = [name for name in ("work", "table", "cell") if name in table]
    labels = [", ".join(row) for row in table[key].to_numpy()]
    assert len(set(labels)) == len(labels), "two cells have the same name"
    return labels


def _values(table):
    return {
        (label, name): None if pd.isna(row[name]) else row[name]
        for label, row in zip(_labels(table), table.to_dict("records"), strict=True)
        for name in (*_NUMBERS, *_WORDS)
        if name in row
    }


def _in_words(one):
    if one.kind != "moved":
        return "lost" if one.kind == "vanished" else "new"
    if one.column in _WORDS:
        return f"{one.column} was '{one.before}' and is '{one.now}'"
    was, value = ("nan" if x is None else f"{x:.9g}" for x in (one.before, one.now))
    return f"{one.column} moved from {was} to {value}"


def misplaced_reasons(now, known):
    """Return a line for each cell that differs without a reason, or has one and does not differ."""
    lines = []
    for row in now.itertuples():
        cell = row.work, row.table, row.cell
        if (row.status == "differs") != (cell in known):
            fault = "has a reason, but does not differ" if cell in known else "unexplained"
            lines.append(f"{', '.join(cell)}: {fault}; see resources/published/differences.csv")
    return lines
