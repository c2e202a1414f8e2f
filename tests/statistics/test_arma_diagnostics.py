"""The roots, the tests of stationarity, the equation and the check of the mapping."""

import warnings

import numpy as np
import pandas as pd
import pytest
from daily_tables import table_of
from scipy.signal import lfilter
from scipy.special import ndtr
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.arima_process import ArmaProcess
from statsmodels.tsa.stattools import adfuller, kpss

from heliosynth import HeliosynthWarning, NotEnoughData
from heliosynth.statistics import (
    BoxJenkinsSettings,
    analyse_box_jenkins,
    arma_equation_in_words,
    identify_arma,
    order_choice_in_words,
    stationarity_in_words,
    stationarity_tests,
)
from heliosynth.statistics._arma_roots import screen_roots
from heliosynth.statistics._kt_distribution import hollands_huget

AR1 = BoxJenkinsSettings(max_ar_order=1, max_ma_order=0)


def noise(shape):
    return np.random.default_rng(0).normal(size=shape)


def red_noise(shape, phi=0.4):
    return lfilter([1], [1, -phi], noise(shape))


@pytest.fixture(scope="module")
def drifting():
    """AR(1) weather, measured by a sensor whose level drifts."""
    return identify_arma(red_noise(1500) + np.linspace(0, 1.2, 1500))


@pytest.mark.parametrize(
    ("ar_roots", "ma_roots", "days", "reason"),
    [
        ([], [], 61, ""),
        ([0.58], [0.25], 8600, ""),
        ([0.97], [], 8600, ""),
        ([0.97], [], 365, "nearly non-stationary"),
        ([0.99j, -0.99j], [], 8600, "nearly non-stationary"),
        ([0.4], [-0.99], 8600, "nearly non-invertible"),
        ([0.4, -0.7], [-0.66], 8600, "nearly cancelling"),
        ([0.4, -0.7], [0.7], 8600, ""),
        ([0.5 + 0.5j, 0.5 - 0.5j], [0.5 + 0.52j, 0.5 - 0.52j], 8600, "nearly cancelling"),
        (
            [0.9985, 0.56],
            [0.9956, 0.23],
            8600,
            "nearly non-stationary, nearly non-invertible, nearly cancelling",
        ),
    ],
)
def test_reasons_to_set_a_model_aside(ar_roots, ma_roots, days, reason):
    ar, ma = (np.atleast_1d(np.poly(roots))[1:] for roots in (ar_roots, ma_roots))
    assert screen_roots(-ar, ma, days)["set_aside"] == reason


def test_roots_agree_with_statsmodels(drifting):
    for order in drifting.orders.itertuples():
        values = drifting.estimates.query("model == @order.model")["estimate"].to_numpy()
        process = ArmaProcess.from_coeffs(values[: order.p], values[order.p :])
        for part, expected in {"ar": 1 / process.arroots, "ma": 1 / process.maroots}.items():
            rows = drifting.roots.query("model == @order.model and part == @part")
            found = np.sort_complex(rows["real"] + 1j * rows["imaginary"])
            assert found == pytest.approx(np.sort_complex(expected))
            largest = pytest.approx(max(abs(expected), default=np.nan), nan_ok=True)
            assert getattr(order, f"largest_{part}_root") == largest
            assert rows["modulus"].max() == largest


def test_the_model_of_a_drift_is_set_aside_with_the_reason(drifting):
    orders = drifting.orders
    lowest = orders.loc[orders["bic"].idxmin()]
    assert "nearly non-stationary" in lowest["set_aside"]
    assert orders.loc[orders["chosen"], "set_aside"].tolist() == [""]
    assert f"{lowest['model']} is set aside, although its BIC is lower" in drifting.reason
    assert f"modulus {lowest['largest_ar_root']:.4f}, above 0.98" in drifting.reason
    assert "slow change of level" in drifting.reason


def test_tables_of_earlier_releases_are_still_worded(drifting):
    orders = drifting.orders.loc[:, :"chosen"]
    assert "aside" not in order_choice_in_words(orders, {"criterion": "bic", "lags": 20})
    assert "robust" not in arma_equation_in_words(orders, drifting.estimates.iloc[:, :4])


@pytest.mark.parametrize(
    ("p", "terms", "right"),
    [
        (0, {}, "w(t)"),
        (0, {"ma1": 0.3}, "w(t) + 0.300 (±0.020) w(t−1)"),
        (1, {"ar1": 0.5, "ma1": -0.25}, "0.500 (±0.020) x(t−1) + w(t) − 0.250 (±0.020) w(t−1)"),
        (2, {"ar1": -0.5, "ar2": 0.1}, "− 0.500 (±0.020) x(t−1) + 0.100 (±0.020) x(t−2) + w(t)"),
    ],
)
def test_the_equation(p, terms, right):
    orders = pd.DataFrame([{"model": "m", "p": p, "noise_variance": 0.7, "chosen": True}])
    estimates = pd.DataFrame(terms.items(), columns=["term", "estimate"])
    said = arma_equation_in_words(orders, estimates.assign(model="m", standard_error=0.02))
    assert said.startswith(f"x(t) = {right}, where")
    assert "variance 0.700" in said


def test_robust_standard_errors_agree_with_whites():
    seasonal_sd = 1 + 0.8 * np.sin(np.arange(3000) * 2 * np.pi / 365)
    series = lfilter([1], [1, -0.4], seasonal_sd * noise(3000))
    search, centred = identify_arma(series, AR1), series - series.mean()
    white = OLS(centred[1:], centred[:-1]).fit(cov_type="HC0").bse[0]
    assert search.estimates["robust_standard_error"].item() == pytest.approx(white, rel=0.02)
    assert search.best.standard_errors[0] < 0.8 * white
    assert f"gives ±{white:.3f}" in search.equation


@pytest.mark.filterwarnings("ignore")
def test_stationarity_tests_are_those_of_statsmodels_on_the_known_days():
    series = red_noise(400)
    series[[0, 50, 51, 200]] = np.nan
    found, known = stationarity_tests(series), series[np.isfinite(series)]
    for row, (statistic, p_value, lags, *_) in enumerate([adfuller(known), kpss(known)]):
        assert found.loc[row, ["statistic", "p_value", "lags"]].tolist() == [
            statistic,
            p_value,
            lags,
        ]
    assert found.loc[0, ["values", "gaps"]].tolist() == [396, 2]
    assert "2 gaps were closed up" in stationarity_in_words(found)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("series", "bound", "said"),
    [
        (np.diff(noise(1001)), "p ≥ 0.1, where", "consistent with a stationary series"),
        (red_noise(1000) + np.repeat([0, 0.6], 500), "p ≤ 0.01, where", "level changes slowly"),
        (np.cumsum(noise(1000) + 0.1), "p ≤ 0.01, where", "not stationary"),
    ],
)
def test_the_two_tests_are_read_together(series, bound, said):
    sentences = stationarity_in_words(stationarity_tests(series))
    assert bound in sentences
    assert said in sentences


def test_closing_gaps_keeps_the_size_of_both_tests():
    lost = np.random.default_rng(1).random((600, 500)) < 0.3
    for row, series in enumerate([noise(lost.shape).cumsum(axis=1), red_noise(lost.shape)]):
        tests = (stationarity_tests(one, max_lag=0) for one in np.where(lost, np.nan, series))
        assert 0.02 < np.mean([table["rejected"][row] for table in tests]) < 0.09


@pytest.mark.parametrize("series", [np.ones(100), np.arange(29.0)])
def test_too_little_for_a_test_is_refused(series):
    with pytest.raises(NotEnoughData, match="30 values"):
        stationarity_tests(series)


def mapping_warnings(sd, days=1500, settings=AR1):
    daily = table_of(hollands_huget(0.5).quantile(ndtr(sd * noise(days))))
    with warnings.catch_warnings(record=True, action="always") as caught:
        analyse_box_jenkins(daily, settings)
    return " ".join(str(one.message) for one in caught if one.category is HeliosynthWarning)


def test_a_mapping_that_does_not_suit_the_record_is_reported():
    assert "standard deviation is 0.7" in mapping_warnings(0.73)
    assert "vary more than the record's" in mapping_warnings(0.73)
    assert "vary less than the record's" in mapping_warnings(1.4)
    assert mapping_warnings(1.0) == ""
    assert mapping_warnings(1.0, days=62) == ""
    assert mapping_warnings(0.73, settings=AR1.model_copy(update={"mapping": "empirical"})) == ""
