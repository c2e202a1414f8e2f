import csv
import tracemalloc

import numpy as np
import pytest
from daily_tables import autoregressive_table, table_of
from hypothesis import given
from hypothesis import strategies as st

from heliosynth import InputError, NotEnoughData
from heliosynth._bundle import bundled
from heliosynth.generators import build_library, published_library
from heliosynth.generators._markov.counting import (
    build_libraries,
    choose_order,
    library_plan,
    order_tables,
)
from heliosynth.generators._markov.diagnostics import library_tables
from heliosynth.generators._markov.library import MarkovClass, class_index, published_class

# From 0.1 to 0.9 the states are 0.08 wide, so these values are in states 0, 5 and 9.
LOW, MIDDLE, HIGH = 0.1, 0.52, 0.9


def only_class(library):
    (held,) = filter(None, library.classes)
    return held


def counted(cells, rows=10):
    counts = np.zeros((rows, 10), dtype=int)
    for cell, count in cells.items():
        counts[cell] = count
    return MarkovClass(kt_min=0, kt_max=1, months=1, transitions=counts.tolist())


def shipped(name):
    with bundled(f"resources/markov/{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_transitions_are_counted_as_by_hand():
    held = only_class(build_library([table_of([LOW, MIDDLE, HIGH] * 10 + [HIGH])], "fixed10"))
    assert (held.kt_min, held.kt_max) == (LOW, HIGH)
    assert held.transitions == counted({(0, 5): 10, (5, 9): 10, (9, 0): 9, (9, 9): 1}).transitions


def test_order_2_counts_histories_oldest_first():
    held = only_class(build_library([table_of([LOW, MIDDLE, HIGH] * 10)], "fixed10", order=2))
    assert held.transitions == counted({(5, 9): 10, (59, 0): 9, (90, 5): 9}, 100).transitions


@pytest.mark.parametrize("drop_the_row", [False, True])
def test_no_transition_spans_a_gap(drop_the_row):
    daily = table_of([LOW] * 15 + [np.nan] + [HIGH] * 15)
    held = only_class(build_library([daily.dropna() if drop_the_row else daily], "fixed10"))
    assert held.transitions == counted({(0, 0): 14, (9, 9): 14}).transitions


def test_pooling_adds_counts_and_never_joins_two_stations():
    january = table_of([LOW] * 15 + [HIGH] * 15)
    held = only_class(build_library([january, january], "fixed10"))
    assert held.transitions == counted({(0, 0): 28, (0, 9): 2, (9, 9): 28}).transitions
    assert held.months == 2


def test_pooling_holds_one_station_at_a_time():
    def peak_bytes(stations):
        tracemalloc.start()
        build_libraries(
            lambda: (autoregressive_table(10, seed=s) for s in range(stations)),
            [library_plan("equal10")],
        )
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    assert peak_bytes(20) < 1.5 * peak_bytes(2)


def test_a_month_with_few_days_gets_no_class():
    with pytest.raises(NotEnoughData, match="20 usable days"):
        build_library([table_of([LOW, HIGH] * 9)])


def test_a_constant_record_is_refused():
    with pytest.raises(NotEnoughData, match="varies"):
        build_library([table_of([0.5] * 90)])


@pytest.mark.parametrize(("scheme", "classes"), [("equal10", 10), ("equal20", 20)])
def test_equal_classes_split_the_days_or_the_months_equally(scheme, classes):
    daily = autoregressive_table(20)
    shares = np.arange(1, classes) / classes
    months = daily["kt"].resample("MS").mean()
    by_days, by_months = (
        build_library([daily], scheme, edges_from=s) for s in ("daily", "monthly")
    )
    assert by_days.edges == pytest.approx(daily["kt"].quantile(shares).tolist(), abs=0.0015)
    assert by_months.edges == pytest.approx(months.quantile(shares).tolist(), abs=0.003)
    assert by_days.months == by_months.months == 240


def test_fixed_classes_are_those_of_section_5_3_2():
    daily = autoregressive_table(1)
    assert build_library([daily], "fixed10").edges == pytest.approx(np.arange(30, 71, 5) / 100)
    twenty = np.array([30, *range(34, 67, 2), 70]) / 100
    assert build_library([daily], "fixed20").edges == pytest.approx(twenty)


def test_an_edge_belongs_to_the_class_below():
    assert class_index([0.3, 0.35], [0.3, 0.1 + 0.2, 0.3001, 0.9]).tolist() == [0, 0, 1, 2]


def test_an_empty_class_borrows_the_nearest():
    library = build_library([table_of([0.1, 0.5] * 15 + [0.3] + [0.5, 0.8] * 14)], "fixed10")
    assert library.class_for(0.42).kt_max == 0.5
    assert library.class_for(0.8).kt_max == 0.8


def test_thin_rows_are_topped_up_from_the_states_frequency():
    # Arrivals: 6 in state 0, 3 in state 1, 1 in state 2.
    rows = counted({(0, 0): 6, (0, 1): 3, (2, 2): 1}).probabilities
    assert rows[0, :3] == pytest.approx([2 / 3, 1 / 3, 0])
    assert rows[1, :3] == pytest.approx([0.6, 0.3, 0.1])
    assert rows[2, :3] == pytest.approx([4 * 0.6 / 5, 4 * 0.3 / 5, (1 + 4 * 0.1) / 5])


def test_an_unseen_history_falls_back_on_its_newest_day():
    rows = counted({(3, 7): 8, (14, 2): 9}, 100).probabilities
    assert (rows[93, 7], rows[84, 2]) == (1, 1)


def test_stationary_distribution_of_the_two_state_chain_of_section_4_4():
    alpha, beta = 0.2, 0.6
    held = counted({(0, 0): 8, (0, 1): 2, (1, 0): 6, (1, 1): 4})
    assert held.stationary[:2] == pytest.approx([beta / (alpha + beta), alpha / (alpha + beta)])


def test_a_periodic_chain_has_a_stationary_distribution():
    assert counted({(0, 9): 9, (9, 0): 8}).stationary[[0, 9]] == pytest.approx([0.5, 0.5])


@given(seed=st.integers(0, 1000), order=st.integers(1, 3), missing=st.floats(0, 0.2))
def test_any_record_gives_stochastic_matrices(seed, order, missing):
    daily = autoregressive_table(1, seed=seed)
    daily.loc[np.random.default_rng(seed).random(len(daily)) < missing, "kt"] = np.nan
    for held in filter(None, build_library([daily], order=order).classes):
        assert held.probabilities.sum(axis=1) == pytest.approx(1)
        assert held.kt_min < held.stationary_mean_kt < held.kt_max


def test_the_matrix_of_a_higher_order_keeps_the_stationary_distribution():
    tables = library_tables({"own": build_library([autoregressive_table(4)], order=2)})
    for number, cells in tables["matrices"][0].groupby("class"):
        matrix = cells.pivot(index="state", columns="next_state", values="probability").to_numpy()
        shares = tables["stationary"][0].set_index("class").loc[number, "probability"].to_numpy()
        assert shares @ matrix == pytest.approx(shares, abs=1e-8)


def test_tables_account_for_every_transition():
    libraries = {"own": build_library([autoregressive_table(2)], order=2)}
    tables = library_tables(libraries)
    cells = tables["transitions"][0]
    assert cells["count"].sum() == tables["classes"][0]["transitions"].sum() == 730 - 2
    assert cells.groupby(["class", "history"])["probability"].sum().to_numpy() == pytest.approx(1)
    shares = tables["stationary"][0].groupby("class")["probability"].sum()
    assert shares.to_numpy() == pytest.approx(1)


@pytest.mark.parametrize(("ar", "order"), [((), 1), ((0.4,), 1), ((0.3, 0.3), 2), ((0.15,) * 5, 3)])
def test_order_follows_the_partial_autocorrelation(ar, order):
    assert choose_order(autoregressive_table(10, ar)) == order


def test_seasons_are_not_taken_for_memory():
    daily = autoregressive_table(10, ar=())
    daily["kt"] += 0.15 * (daily.index.month > 6)
    assert order_tables(daily)["order"]["significant_lags"].item() == 0


def test_each_correction_replaces_the_printed_value():
    lines = {(r["library"], r["matrix"], r["row"]): r for r in shipped("matrices")}
    lines |= {(r["library"], r["matrix"], ""): r for r in shipped("classes")}
    for mend in shipped("corrections"):
        printed = lines[mend["library"], mend["matrix"], mend["row"]][mend["column"]]
        assert printed == mend["printed"] != mend["corrected"]
    assert published_class("mtm3", 9, corrected=False).transitions[6][7] == 0.337
    assert published_class("mtm3", 9).transitions[6][7] == 0.387
    assert published_class("mtm3", 2).kt_max == 0.694


def test_aguiars_corrected_matrices_sum_to_1_and_have_their_class_means():
    classes = published_library("mtm3").classes
    assert np.array([held.row_totals for held in classes]) == pytest.approx(1, abs=0.0035)
    means = [held.stationary_mean_kt for held in classes]
    assert class_index(published_library("mtm3").edges, means).tolist() == list(range(10))


def test_lost_matrices_of_mtm4_have_stand_ins():
    classes = published_library("mtm4").classes
    assert [bool(held.stand_in) for held in classes] == [True] * 3 + [False] * 17
    assert classes[1].transitions == published_class("mtm1", 1).transitions


def test_adaros_matrix_has_his_step():
    assert np.diff(published_class("adaro", 3).midpoints) == pytest.approx(0.077)


def test_unknown_names_get_a_suggestion():
    with pytest.raises(InputError, match="Did you mean"):
        published_library("mtm6")
    with pytest.raises(InputError, match="equal10"):
        build_library([], "equal1")
