"""The one table that sets each published number beside ours."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from itertools import product

import pandas as pd

from heliosynth.evaluation._published import alvarez, macagnan, papers
from heliosynth.evaluation._published.alvarez import ALVAREZ
from heliosynth.evaluation._published.cells import (
    ARITHMETIC,
    DIFFERS,
    METHOD,
    PRINT,
    REPRODUCED,
    RUNS,
    STATUSES,
    WIDE,
    Cell,
    print_only,
    read_resource,
)
from heliosynth.evaluation._published.macagnan import MACAGNAN

UNEXPLAINED = "unexplained"
AT_THE_EDGE = (
    f"It misses the tolerance by no more than the sampling error of our {RUNS} runs allows, so its "
    "status depends on the seed."
)
_STANDARD_ERRORS = 4

Groups = dict[tuple[str, str], Callable[[], Iterable[Cell]]]


def published_comparison(seed: int = 0) -> pd.DataFrame:
    """Rebuild the printed numbers of the five works that the project follows.

    Args:
        seed: For the numbers that come from random runs, each of which is repeated 200 times.

    Returns:
        A row for each ``work``, ``table`` and ``cell``: ``published``, ``ours`` and ``tolerance``
        in the printed unit; the ``status``, which is "reproduced", "differs" or "needs data"; the
        ``reason`` for either of the last two, or "unexplained"; and the ``evidence``: "method" if
        the library computes a printed result, "print" if the cell only checks the print against
        itself, and empty if it needs data. ``check`` divides "method" further: it is "arithmetic"
        for a formula on printed numbers, "wide" for a run of a method whose tolerance is over 10 %
        of the printed value, and "method" for a run with a narrower one.

    References:
        Macagnan (1989), MSc thesis, UFRGS. Alvarez (2018), MSc thesis, University of Évora.
        Carvalho and Maciel, UNICAMP. Adaro and others, Río Cuarto. Souza and others, UFCG.
    """
    parts = [comparison_of(work, cells()) for (work, _), cells in cell_groups(seed).items()]
    works = pd.concat(parts).groupby("work", sort=False)
    by_table = [rows.sort_values("table", kind="stable") for _, rows in works]
    return pd.concat(by_table, ignore_index=True)


def cell_groups(seed: int) -> Groups:
    """Return what yields each group of cells, by work and name. No group depends on another."""
    series: Groups = {
        (MACAGNAN, f"{city} {name}"): partial(macagnan.synthetic_cells, city, name, seed)
        for city, name in product(macagnan.CITIES, macagnan.METHOD_OF_SERIES)
    }
    return {
        (MACAGNAN, "critical values"): macagnan.normality_cells,
        (MACAGNAN, "summaries"): lambda: print_only(macagnan.summary_cells()),
        (MACAGNAN, "measurements"): macagnan.measured_cells,
        **series,
        (MACAGNAN, "Annex II"): lambda: print_only(macagnan.annex_cells()),
        (ALVAREZ, "examples"): alvarez.example_cells,
        (ALVAREZ, "sunset"): alvarez.sunset_cells,
        (ALVAREZ, "inventory"): alvarez.inventory_cells,
        (ALVAREZ, "parameter counts"): lambda: print_only(alvarez.parameter_cells()),
        (ALVAREZ, "indicator tables"): alvarez.indicator_cells,
        ("Carvalho and Maciel", "Campinas"): partial(papers.carvalho_cells, seed),
        ("Adaro and others", "Río Cuarto"): lambda: print_only(papers.adaro_cells()),
        (papers.SOUZA, "Paraíba"): papers.souza_cells,
    }


def comparison_of(work: str, cells: Iterable[Cell]) -> pd.DataFrame:
    """Return the rows of some cells of one work."""
    numbers = ("table", "cell", "published", "ours", "tolerance", "status")
    return pd.DataFrame(
        {
            "work": work,
            **{name: getattr(cell, name) for name in numbers},
            "reason": _reason(work, cell) if cell.status == DIFFERS else cell.lacking,
            "evidence": "" if cell.lacking else cell.evidence,
            "check": cell.check,
        }
        for cell in cells
    )


def status_counts(comparison: pd.DataFrame) -> pd.DataFrame:
    """Count the ``reproduced``, ``differs`` and ``needs_data`` of each ``work`` and ``table``.

    Of those, ``print_reproduced`` and ``print_differs`` only check the print against itself, and
    the ``unexplained`` differ without a recorded reason. The rest are counted by their ``check``,
    in ``method_reproduced``, ``wide_reproduced``, ``arithmetic_reproduced`` and the same three
    with ``_differs``.

    Args:
        comparison: The result of ``published_comparison``.
    """
    marks = {status.replace(" ", "_"): comparison["status"] == status for status in STATUSES}
    # Tables stored by earlier releases have no evidence or check.
    notes = comparison.reindex(columns=["evidence", "reason", "check"])
    for status in (REPRODUCED, DIFFERS):
        marks[f"{PRINT}_{status}"] = marks[status] & (notes["evidence"] == PRINT)
    marks[UNEXPLAINED] = notes["reason"] == UNEXPLAINED
    for check, status in product((METHOD, WIDE, ARITHMETIC), (REPRODUCED, DIFFERS)):
        marks[f"{check}_{status}"] = marks[status] & (notes["check"] == check)
    counts = comparison[["work", "table"]].assign(**marks).groupby(["work", "table"], sort=False)
    return counts.sum().reset_index()


@cache
def known_differences() -> dict[tuple[str, str, str], str]:
    """Return the key in ``reasons.csv`` of each work, table and cell that is known to differ."""
    lines = read_resource("differences").itertuples()
    return {(line.work, line.table, line.Index): line.cause for line in lines}


def _reason(work: str, cell: Cell) -> str:
    if cause := known_differences().get((work, cell.table, cell.cell)):
        return read_resource("reasons").loc[cause, "reason"]
    beyond = abs(cell.ours - cell.published) - cell.tolerance
    return AT_THE_EDGE if beyond <= _STANDARD_ERRORS * cell.sampling_error else UNEXPLAINED
