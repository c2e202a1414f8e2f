"""Store the present value of every cell, and its counts in docs/reproduction.md.

Run `python -m tests.published.record`, and read the difference before you commit it. A value that
is within its drift stays as it is stored, so the difference shows only what moved.
"""

import sys
from pathlib import Path

import pandas as pd

from heliosynth.evaluation import status_counts
from heliosynth.evaluation._published.comparison import cell_groups, known_differences

from . import guard
from .snapshots import SNAPSHOTS

PAGE = Path(__file__).parents[2] / "docs" / "reproduction.md"
_CHECKS = {
    "method": "Method",
    "wide": "Method, wide tolerance",
    "arithmetic": "Arithmetic",
    "print": "Print",
}
_HEADINGS = ["Work", "Status", *_CHECKS.values(), "Needs data"]
_KEYS = {"printed": ["work", "group", "table", "cell"], "snapshots": ["method", "cell"]}


def counts_as_markdown(printed, snapshots):
    counts = status_counts(printed).groupby("work", sort=False).sum(numeric_only=True)
    counts.loc["**All**"] = counts.sum()
    rows = [_HEADINGS, ["---", "---", *["--:"] * (len(_CHECKS) + 1)]]
    for work, cells in counts.iterrows():
        for status in ("reproduced", "differs"):
            name, lacking = (work, cells["needs_data"]) if status == "reproduced" else ("", "")
            rows.append([name, status, *(cells[f"{check}_{status}"] for check in _CHECKS), lacking])
    table = "\n".join(f"| {' | '.join(map(str, row))} |" for row in rows)
    return f"{table}\n\nThe tests also hold {len(snapshots):,} snapshots."


def _store(name, now):
    key, path = _KEYS[name], guard.STORED / f"{name}.csv"
    now = now.drop(columns="reason", errors="ignore").set_index(key)
    if path.exists():
        before = guard.stored(name).set_index(key).reindex(now.index)
        now["ours"] = now["ours"].mask(
            (now["ours"] - before["ours"]).abs() <= now["drift"], before["ours"]
        )
    now["drift"] = now["drift"].map(lambda drift: float(f"{drift:.1e}"))
    now.to_csv(path, float_format="%.9g", lineterminator="\n", encoding="utf-8")


def main():
    printed = pd.concat(guard.printed_now(*group) for group in cell_groups(guard.SEED))
    snapshots = pd.concat(map(guard.snapshot_now, SNAPSHOTS))
    _store("printed", printed)
    _store("snapshots", snapshots)
    page = PAGE.read_text(encoding="utf-8")
    start = page.index(f"| {_HEADINGS[0]} | {_HEADINGS[1]}")
    end = page.index(" snapshots.", start) + len(" snapshots.")
    page = page[:start] + counts_as_markdown(printed, snapshots) + page[end:]
    PAGE.write_text(page, encoding="utf-8", newline="\n")
    return "\n".join(guard.misplaced_reasons(printed, known_differences())) or 0


if __name__ == "__main__":
    sys.exit(main())
