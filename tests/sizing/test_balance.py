import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from heliosynth.sizing import _lanes
from heliosynth.sizing._balance import loss_of_load


def plain_balance(supply, load, array, capacity, depth):
    """The state of charge of the whole battery, as Macagnan describes it."""
    charge, failures, unserved, asked = capacity, 0, 0.0, 0.0
    for day, delivered in enumerate(supply):
        asked += load[day % len(load)]
        charge = min(charge + array * delivered - load[day % len(load)], capacity)
        if charge < (1 - depth) * capacity:
            failures += 1
            unserved += (1 - depth) * capacity - charge
            charge = (1 - depth) * capacity
    return failures / len(supply), unserved / asked


def test_by_hand():
    # The charge runs 1.5 (surplus lost), 0.5, short by 0.5, short by 0.75, 1, 0 (just enough).
    loss = loss_of_load(np.array([3, 0, 0, 0.25, 2, 0]), np.ones(1), 1.0, 1.5)
    assert loss.failure_days == pytest.approx(2 / 6)
    assert loss.energy_not_served == pytest.approx(1.25 / 6)


def test_a_day_without_load_is_no_failure():
    loss = loss_of_load(np.zeros(4), np.array([2.0, 0.0]), 1.0, 1.0)
    assert loss == (0.5, 0.75)


@given(st.integers(0, 1000), st.integers(1, 70), st.integers(1, 150), st.integers(1, 9))
def test_the_kernel_equals_a_plain_loop(seed, designs, days, load_days):
    rng = np.random.default_rng(seed)
    supply, load = rng.exponential(1, days), rng.uniform(0.5, 1.5, load_days)
    arrays, capacities = rng.uniform(0.3, 2, designs), rng.uniform(0.1, 8, designs)
    expected = [
        plain_balance(supply, load, *pair, 0.8) for pair in zip(arrays, capacities, strict=True)
    ]
    loss = loss_of_load(supply, load, arrays, 0.8 * capacities)
    np.testing.assert_allclose(np.transpose(loss), expected, atol=1e-12)


def test_a_design_that_comes_twice_gets_its_answer_twice():
    # Without sun, the batteries last one, three and one of the four days.
    loss = loss_of_load(np.zeros(4), np.ones(1), 1.0, [1.0, 3.0, 1.0])
    assert loss.failure_days.tolist() == [0.75, 0.25, 0.75]


@pytest.mark.parametrize(("steps", "blocks"), [(365, [60]), (10_000_000, [20, 20, 20])])
def test_only_a_long_series_is_shared_among_threads(monkeypatch, steps, blocks):
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    sizes = []

    def run(array, storage):
        sizes.append(array.size)
        return np.array([array, storage])

    arrays = np.arange(60.0)[::-1]
    np.testing.assert_array_equal(_lanes.run_designs(run, arrays, 2.0, steps), [arrays, [2] * 60])
    assert sizes == blocks


def test_threads_change_nothing(monkeypatch):
    monkeypatch.setattr(_lanes, "_DESIGN_STEPS_WORTH_A_THREAD", 1)
    supply = np.random.default_rng(0).exponential(1, 2000)
    results = []
    for threads in (1, 3):
        monkeypatch.setenv("OMP_NUM_THREADS", str(threads))
        results.append(
            loss_of_load(supply, np.ones(1), np.linspace(1, 2, 11)[:, None], np.arange(1, 21))
        )
    assert results[0].failure_days.shape == (11, 20)
    np.testing.assert_array_equal(*results)
