"""The statuses that the published comparison must keep.

Run this file to record the present ones, in the baseline and in docs/reproduction.md.
"""

from pathlib import Path

import pandas as pd

from heliosynth.evaluation._published.cells import STATUSES
from heliosynth.evaluation._published.comparison import published_comparison, status_counts

SEED = 1  # the default study's
KEY = ["work", "table", "cell"]
BASELINE = Path(__file__).parent / "evaluation" / "statuses.csv"
PAGE = Path(__file__).parents[1] / "docs" / "reproduction.md"


def read_baseline():
    return pd.read_csv(BASELINE, dtype=str, encoding="utf-8")


def worse_than(baseline, comparison):
    """Return the cells whose status has fallen, or that are gone."""
    both = baseline.merge(comparison, "left", KEY, suffixes=("_before", ""), validate="1:1")
    rank = {status: place for place, status in enumerate(STATUSES)}
    return both[~(both["status"].map(rank) <= both["status_before"].map(rank))]


def counts_as_markdown(comparison):
    counts = status_counts(comparison)
    rows = [
        ["Work", "Table", "Reproduced", "Differs", "Needs data"],
        ["---", "---", "--:", "--:", "--:"],
        *counts.to_numpy().tolist(),
        ["**All**", "", *counts.iloc[:, 2:].sum()],
    ]
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in rows)


if __name__ == "__main__":
    now = published_comparison(SEED)
    now[[*KEY, "status"]].to_csv(BASELINE, index=False, lineterminator="\n")
    page = PAGE.read_text(encoding="utf-8")
    start = page.index("| Work | Table | Reproduced")
    end = page.index("\n\n", start)
    PAGE.write_text(page[:start] + counts_as_markdown(now) + page[end:], encoding="utf-8")
