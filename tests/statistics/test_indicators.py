import numpy as np
import pytest
from scipy import stats

from heliosynth._errors import NotEnoughData
from heliosynth.statistics._indicators import (
    INDICATORS,
    global_performance_index,
    indicators,
    uncertainty_95,
)

MEASURED = np.array([100.0, 200.0, 400.0, 500.0])
ESTIMATED = np.array([110.0, 180.0, 440.0, 510.0])


def test_indicators_match_a_calculation_by_hand():
    # The errors are 10, -20, 40 and 10; relative to the measurements 0.1, 0.1, 0.1 and 0.02.
    expected = {
        "ermax": 0.1,
        "mbe_wh_m2": 10,
        "mae_wh_m2": 20,
        "mare": 0.08,
        "rmse_wh_m2": 550**0.5,
        "rrmse_pct": 100 * 550**0.5 / 300,
        "rmsre": 0.0076**0.5,
        "t_statistic": stats.ttest_rel(ESTIMATED, MEASURED).statistic,
        "r": stats.pearsonr(ESTIMATED, MEASURED).statistic,
        "u95_wh_m2": 1.96 * (450 + 550) ** 0.5,
    }
    assert tuple(expected) == INDICATORS
    assert indicators(MEASURED, ESTIMATED) == pytest.approx(expected)


def test_u95_of_table_5_2_follows_from_the_deviation_of_the_estimates():
    assert uncertainty_95(795.21, 436.10) == pytest.approx(1777.61, abs=0.02)


def test_relative_indicators_skip_zeros_and_undefined_ones_are_nan():
    assert indicators([0, 100], [5, 120])["ermax"] == pytest.approx(0.2)
    found = indicators([0, 0], [3, 3])
    assert np.isnan([found[name] for name in ("mare", "rrmse_pct", "r", "t_statistic")]).all()
    with pytest.raises(NotEnoughData):
        indicators([], [])


def test_gpi_matches_a_calculation_by_hand():
    # Every indicator scales to 0, 0.25 and 1, with a median of 0.25; r runs the other way.
    table = dict.fromkeys(INDICATORS, (1.0, 2.0, 5.0)) | {"r": (0.9, 0.8, 0.5)}
    assert global_performance_index(table) == pytest.approx([2.5, 0, -7.5])


def test_gpi_prefers_the_truth_and_does_not_reward_a_low_bias():
    error = np.array([10, 20, 10, 30])
    gpi = global_performance_index(indicators(MEASURED, MEASURED + np.outer([0, 1, -1], error)))
    assert gpi[0] > gpi[1:].max()
    only_bias = dict.fromkeys(INDICATORS, (1.0, 1.0, 1.0)) | {"mbe_wh_m2": (0.0, 9.0, -9.0)}
    assert global_performance_index(only_bias) == pytest.approx([1, 0, 0])
