import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from heliosynth.quality._health.day_grid import best_segments, spans


@given(st.lists(st.integers(10, 40), min_size=1, max_size=6))
def test_clean_steps_are_found_to_the_day(lengths):
    levels = np.repeat(np.arange(len(lengths)) % 3, lengths)
    costs = (levels[:, None] != np.arange(3)).astype(float)
    assert [stop - start for start, stop in best_segments(costs, penalty=2)] == lengths


@given(st.integers(1, 60), st.integers(0, 1000))
def test_segments_tile_any_series(days, seed):
    segments = best_segments(10 * np.random.default_rng(seed).random((days, 4)), penalty=1)
    assert [day for start, stop in segments for day in range(start, stop)] == list(range(days))
    assert all(start < stop for start, stop in segments)


def test_days_without_evidence_go_with_the_nearer_segment():
    days = np.array([100, 101, 110, 111])
    assert spans([(0, 2), (2, 4)], days, np.ones(120, bool)) == [(55, 106), (106, 120)]
