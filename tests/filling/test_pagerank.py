import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from plain_pagerank import pagerank, pagerank_estimate

from heliosynth.filling._pagerank.method import FIXED_VARIANT, VARIANTS, Variant, class_levels
from heliosynth.filling._pagerank.sweep import sweep, widened, widened_estimates


def window(*pairs):
    return np.array([*pairs, *[(np.nan, np.nan)] * (20 - len(pairs))], dtype=float)


def random_windows(count):
    rng = np.random.default_rng(0)
    pairs = rng.uniform(0, 900, (count, 20, 2))
    pairs[rng.random(pairs.shape) < 0.2] = np.nan
    return pairs, rng.uniform(600, 1200, count)


def test_there_are_1920_distinct_variants():
    assert len(set(VARIANTS)) == 1920
    assert FIXED_VARIANT in VARIANTS


def test_levels_give_table_4_7():
    assert class_levels(0, 3600, 6)[[0, 5]].tolist() == [[0, 300, 600], [3000, 3300, 3600]]


def test_ranks_are_those_of_a_surfer_who_jumps_anywhere_from_an_empty_class():
    counts = np.array([[0, 2, 1], [0, 0, 0], [1, 0, 3]], dtype=float)
    links = np.array([[0, 2 / 3, 1 / 3], [1 / 3, 1 / 3, 1 / 3], [1 / 4, 0, 3 / 4]])
    stationary = np.linalg.matrix_power(0.85 * links + 0.15 / 3, 200)[0]
    assert pagerank(counts, 0.85) == pytest.approx(stationary)


def test_an_estimate_matches_a_calculation_by_hand():
    # The hours before are equal, so both pairs start in class 0, and end in classes 0 and 4.
    # Unscaled ranks: x0 = 1 + p x0 / 2 = 1.6, x4 = 1 + p x0 / 2 = 1.6, and 1 for the others.
    ranks, bottoms = np.array([1.6, 1, 1, 1, 1.6]), np.array([100, 200, 300, 400, 500])
    variant = Variant(window_days=1, tolerance=0, classes=5, damping=0.75, level=1)
    estimate = pagerank_estimate(window((50, 100), (50, 600)), 1000, variant)
    assert estimate == pytest.approx(ranks @ bottoms / ranks.sum())


@pytest.mark.parametrize("tolerance", [-0.1, 0.0])
def test_a_window_of_equal_values_gives_that_value(tolerance):
    variant = FIXED_VARIANT._replace(tolerance=tolerance)
    assert pagerank_estimate(window((5, 300), (7, 300)), 1000, variant) == pytest.approx(300)


def test_an_empty_window_has_no_estimate_and_borrows_from_the_next_wider_one():
    pairs = window((np.nan, 1), (1, np.nan), (200, 300))[None]
    estimates = sweep(pairs, np.array([1000.0]))
    column = VARIANTS.index(FIXED_VARIANT)
    assert np.isnan(estimates[0, column])
    assert widened(estimates)[0, column] == pytest.approx(300)
    assert np.isnan(widened(sweep(window()[None], np.array([1000.0])))).all()


def test_the_kernel_equals_the_plain_version_for_every_variant():
    pairs, ceilings = random_windows(3)
    plain = [
        [pagerank_estimate(*gap, variant) for variant in VARIANTS]
        for gap in zip(pairs, ceilings, strict=True)
    ]
    np.testing.assert_allclose(sweep(pairs, ceilings), plain, rtol=1e-10)


@given(
    pairs=arrays(float, (20, 2), elements=st.sampled_from([np.nan, 0, 100, 105, 200, 300, 600])),
    ceiling=st.sampled_from([50.0, 300.0, 1000.0]),
)
def test_the_kernel_agrees_on_ties_and_edges_and_stays_under_the_ceiling(pairs, ceiling):
    estimates = sweep(pairs[None], np.array([ceiling]))[0]
    plain = [pagerank_estimate(pairs, ceiling, variant) for variant in VARIANTS[::37]]
    np.testing.assert_allclose(estimates[::37], plain, rtol=1e-10, atol=1e-10)
    assert not ((estimates < 0) | (estimates > ceiling * (1 + 1e-12))).any()


def test_one_variant_is_its_column_of_the_sweep():
    pairs, ceilings = random_windows(40)
    whole = widened(sweep(pairs, ceilings))
    for column in range(0, len(VARIANTS), 101):
        one = widened_estimates(pairs, ceilings, VARIANTS[column])
        np.testing.assert_array_equal(one, whole[:, column])


def test_the_number_of_threads_changes_nothing(monkeypatch):
    results = []
    for threads in (1, 3):
        monkeypatch.setenv("OMP_NUM_THREADS", str(threads))
        results.append(sweep(*random_windows(600)))
    np.testing.assert_array_equal(*results)
