"""The rules for a cell's tolerance, status and reason, and those of the guard itself."""

import numpy as np
import pandas as pd
import pytest
from published import guard
from published.snapshots import Searched

from heliosynth.evaluation import status_counts
from heliosynth.evaluation._published.cells import Cell, derived, half_unit, one_run, print_only
from heliosynth.evaluation._published.comparison import AT_THE_EDGE, comparison_of


@pytest.mark.parametrize(("text", "half"), [("0.470", 5e-4), ("3481", 0.5), ("1.07e-3", 5e-6)])
def test_half_a_unit_of_the_last_printed_digit(text, half):
    assert half_unit(text) == pytest.approx(half)


def test_tolerances_by_hand():
    product = derived("1", "a", "6.3", lambda x, y: x * y, "2.0", "3.00")
    assert product.tolerance == pytest.approx(0.05 + 0.05 * 3 + 0.005 * 2)
    assert product.status == "differs"
    run = one_run("1", "a", "5.0", [1, 2, 3])
    assert (run.ours, run.tolerance, run.status) == (2, 3.05, "reproduced")
    assert one_run("1", "a", "5.0", [np.nan] * 3).status == "differs"


def test_the_sampling_error_is_the_spread_between_seeds():
    seeds = np.random.default_rng(0).normal(size=(2000, 200))
    cells = [one_run("1", "a", "3.000", runs) for runs in seeds]
    beyond = [cell.published - cell.ours - cell.tolerance for cell in cells]
    assert np.mean([cell.sampling_error for cell in cells]) == pytest.approx(np.std(beyond), 0.05)


def test_a_reason_belongs_to_its_cell_alone():
    cells = [
        Cell("5.5", "MTM-5, mean", 1, 2, 0.1),
        Cell("5.5", "MTM-4, sd", 1, 2, 0.1, sampling_error=0.01),
        Cell("5.5", "MTM-4, sd", 1, np.nan, 0.1, sampling_error=0.01),
        Cell("5.5", "MTM-4, sd", 1, 1.11, 0.1),
        Cell("5.5", "MTM-4, sd", 1, 1.11, 0.1, sampling_error=0.01),
        Cell("5.5", "MTM-5, mean", 1, 1, 0.1),
    ]
    known, *others = comparison_of("Macagnan", cells)["reason"]
    assert known.startswith("He himself singles out")
    assert others == [*["unexplained"] * 3, AT_THE_EDGE, ""]


def test_the_print_is_counted_apart_and_a_released_table_still_counts():
    cells = [Cell("1", "a", 1, 1, 0), Cell("1", "b", 1, 2, 0)]
    table = comparison_of("w", [*cells, *print_only(cells[:1]), Cell("1", "c", 1, lacking="Data.")])
    assert table["evidence"].tolist() == ["method", "method", "print", ""]
    released = {"reproduced": 2, "differs": 1, "needs_data": 1}
    added = {"print_reproduced": 1, "print_differs": 0, "unexplained": 1}
    assert dict(status_counts(table).iloc[0, 2:8]) == released | added
    stored = table.drop(columns=["evidence", "check"])
    assert dict(status_counts(stored).iloc[0, 2:5]) == released


def test_arithmetic_and_wide_tolerances_are_counted_apart_from_a_method():
    product = derived("1", "product", "6.0", lambda x, y: x * y, "2.0", "3.00")
    cells = [
        Cell("1", "10 % of the value", -2, -2.1, 0.2),
        Cell("1", "11 % of the value", -2, -2.1, 0.22),
        Cell("1", "outside 11 %", 2, 3, 0.22),
        product,
        *print_only([product]),
        Cell("1", "measured", 1, lacking="Data."),
    ]
    table = comparison_of("w", cells)
    assert table["check"].tolist() == ["method", "wide", "wide", "arithmetic", "print", ""]
    assert dict(status_counts(table).iloc[0, 8:]) == {
        **{"method_reproduced": 1, "method_differs": 0},
        **{"wide_reproduced": 1, "wide_differs": 1},
        **{"arithmetic_reproduced": 1, "arithmetic_differs": 0},
    }


def table_of(*cells):
    table = comparison_of("w", cells)
    return table.assign(drift=table["ours"].map(guard.allowed_drift))


@pytest.mark.parametrize(
    ("cells", "faults"),
    [
        ([Cell("1", "a", 1, 2 + 1e-9, 0.1)], []),
        ([Cell("1", "a", 1, 2.00001, 0.1)], ["a: ours moved from 2 to 2.00001"]),
        ([Cell("1", "a", 1.5, 2, 0.1)], ["a: published moved from 1 to 1.5"]),
        (
            [Cell("1", "a", 1, 2, 0.2)],
            ["a: tolerance moved from 0.1 to 0.2", "a: check was 'method' and is 'wide'"],
        ),
        ([Cell("1", "a", 1, np.nan, 0.1)], ["a: no value", "a: ours moved from 2 to nan"]),
        ([Cell("1", "b", 1, 2, 0.1)], ["a: lost", "b: new"]),
        (
            print_only([Cell("1", "a", 1, 2, 0.1)]),
            [f"a: {name} was 'method' and is 'print'" for name in ("evidence", "check")],
        ),
    ],
)
def test_a_cell_that_differs_may_not_change(cells, faults):
    found = guard.changes(table_of(Cell("1", "a", 1, 2, 0.1)), table_of(*cells))
    assert found == [f"w, 1, {fault}" for fault in faults]


def test_a_snapshot_without_a_value_fails_even_if_it_was_stored_so():
    table = pd.DataFrame({"cell": ["a"], "ours": np.nan, "drift": np.nan})
    assert guard.changes(table, table) == ["a: no value"]


def test_a_missing_and_a_stale_reason_both_fail():
    table = table_of(Cell("1", "a", 1, 2, 0.1), Cell("1", "b", 1, 1, 0.1))
    assert guard.misplaced_reasons(table, {("w", "1", "a")}) == []
    missing, stale = guard.misplaced_reasons(table, {("w", "1", "b")})
    assert missing.startswith("w, 1, a: unexplained")
    assert stale.startswith("w, 1, b: has a reason, but does not differ")


def test_the_drift_that_is_allowed():
    drifts = map(guard.allowed_drift, [0.0, -2000.0, Searched(2.0)])
    assert list(drifts) == pytest.approx([1e-6, 2e-3, 2e-3])
