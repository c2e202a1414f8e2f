import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats
from statsmodels.tsa.stattools import acf, pacf

from heliosynth import NotEnoughData
from heliosynth.statistics import (
    autocorrelation,
    describe,
    lag_correlation,
    partial_autocorrelation,
)


def red_noise(count, seed=0):
    return signal.lfilter([1], [1, -0.6], np.random.default_rng(seed).normal(size=count))


@given(st.integers(0, 1000), st.integers(30, 200))
def test_unbroken_series_agrees_with_statsmodels(seed, count):
    series = red_noise(count, seed)
    assert autocorrelation(series, 8) == pytest.approx(acf(series, nlags=8))
    assert partial_autocorrelation(series, 8) == pytest.approx(pacf(series, 8, method="ldb"))


@given(st.lists(st.sampled_from([0.1, 0.35, 0.5, 0.7, np.nan, np.inf]), max_size=12))
def test_one_lag_is_that_of_the_whole_function(series):
    single = [lag_correlation(series, lag) for lag in range(6)]
    assert single == pytest.approx(autocorrelation(series, 5), nan_ok=True)


def test_correlations_across_a_gap_by_hand():
    # Deviations -2, -1, gap, 1, 2: two pairs at lag 1 stand for three, one at lag 2 for two.
    series, r1, r2 = [1, 2, np.nan, 4, 5], 4 / 10 * 3 / 2, -1 / 10 * 2
    assert autocorrelation(series, 2) == pytest.approx([1, r1, r2])
    assert partial_autocorrelation(series, 2) == pytest.approx([1, r1, (r2 - r1**2) / (1 - r1**2)])


def test_missing_days_do_not_shrink_the_correlation():
    series = red_noise(40_000)
    series[np.random.default_rng(1).random(series.size) < 0.4] = np.nan
    assert autocorrelation(series, 2) == pytest.approx([1, 0.6, 0.36], abs=0.02)


def test_no_pair_spans_a_gap():
    r = autocorrelation([1, np.nan, 2, np.nan, 4, np.nan, 3], 9)
    assert np.isnan(r[[1, 3, 5, 7, 8, 9]]).all()
    assert np.isfinite(r[2])


def test_constant_series_has_no_correlation():
    assert np.isnan(autocorrelation([0.5] * 9, 2)).all()


def test_description_by_hand_and_by_scipy():
    values = [0.1, 0.2, 0.4, 0.7, 0.8]
    found = describe([*values, np.nan])
    expected = {"mean": 0.44, "median": 0.4, "q1": 0.2, "q3": 0.7, "quartile_deviation": 0.25}
    expected |= {"min": 0.1, "max": 0.8, "days": 5, "sd": (0.372 / 4) ** 0.5}
    expected |= {"skewness": stats.skew(values), "excess_kurtosis": stats.kurtosis(values)}
    expected |= {"r1": 0.1744 / 0.372, "r2": -0.0632 / 0.372}
    assert found == pytest.approx(expected)


@pytest.mark.parametrize("kt", [[], [np.nan, 0.5], [0.5, 0.5]])
def test_description_needs_days_that_differ(kt):
    with pytest.raises(NotEnoughData):
        describe(kt)
