import numpy as np
import pandas as pd
import pytest
from scipy.linalg import solve_triangular
from scipy.signal import lfilter
from scipy.special import ndtri
from statsmodels.stats.diagnostic import acorr_ljungbox

from heliosynth import NotEnoughData
from heliosynth.statistics import BoxJenkinsSettings, identify_arma
from heliosynth.statistics._box_jenkins import (
    correlograms,
    ljung_box,
    mapped_series,
    mapping_moments,
)
from heliosynth.statistics._kt_distribution import hollands_huget


def arma(ar, ma, days=3000, missing=0.0):
    rng = np.random.default_rng(0)
    series = lfilter([1, *ma], [1, *(-np.array(ar))], rng.normal(size=days))
    return np.where(rng.random(days) < missing, np.nan, series)


@pytest.mark.parametrize(
    ("ar", "ma"), [((), ()), ((0.45,), ()), ((), (0.6,)), ((0.5, -0.4), ()), ((0.9,), (-0.5,))]
)
def test_finds_the_true_order_and_coefficients_despite_gaps(ar, ma):
    search = identify_arma(3 + arma(ar, ma, missing=0.15))
    best = search.best
    assert (len(best.ar), len(best.ma)) == (len(ar), len(ma))
    assert np.all(
        np.abs(np.subtract(best.ar + best.ma, ar + ma)) < 3 * np.array(best.standard_errors)
    )
    assert best.noise_variance == pytest.approx(1, abs=0.1)
    assert search.orders.loc[search.orders["chosen"], "model"].tolist() == [best.name]
    assert best.name in search.reason


def dense_fit(series, ar, ma):
    """Log-likelihood, noise variance and residuals from the covariance matrix of the known days."""
    impulse = lfilter([1, *ma], [1, *np.negative(ar)], np.eye(1, 20_000)[0])
    covariances = np.array([impulse[k:] @ impulse[: -k or None] for k in range(series.size)])
    days = np.flatnonzero(np.isfinite(series))
    root = np.linalg.cholesky(covariances[np.abs(days[:, None] - days)])
    shocks = solve_triangular(root, series[days] - series[days].mean(), lower=True)
    variance = np.mean(shocks**2)
    height = -days.size / 2 * (np.log(2 * np.pi * variance) + 1) - np.log(np.diag(root)).sum()
    return height, variance, shocks / variance**0.5


def test_each_order_is_at_a_peak_of_the_dense_gaussian_likelihood():
    series = arma((1.0, -0.2), (-0.6,), days=500, missing=0.3)
    search = identify_arma(series)
    for row in search.orders.itertuples():
        found = search.estimates.loc[search.estimates["model"] == row.model, "estimate"].to_numpy()
        height, variance, _ = dense_fit(series, *np.split(found, [row.p]))
        assert [row.log_likelihood, row.noise_variance] == pytest.approx([height, variance])
        for step in 0.002 * np.r_[np.eye(found.size), -np.eye(found.size)]:
            assert dense_fit(series, *np.split(found + step, [row.p]))[0] < height
    best = search.best
    residuals = dense_fit(series, best.ar, best.ma)[2]
    assert best.residuals[np.isfinite(series)] == pytest.approx(residuals, abs=1e-6)


def test_standard_errors_are_those_of_box_and_jenkins():
    search = identify_arma(arma((0.45,), ()), BoxJenkinsSettings(max_ar_order=1, max_ma_order=0))
    assert search.best.standard_errors == pytest.approx([((1 - 0.45**2) / 3000) ** 0.5], rel=0.05)


def test_a_slow_component_near_the_unit_root_is_found():
    # Roots of 0.995 and 0.55 over 0.985 and 0.2, much as in a long record of weather.
    ar, ma = -np.poly([0.995, 0.55])[1:], np.poly([0.985, 0.2])[1:]
    series = arma(ar, ma, days=2000, missing=0.05)
    heights = identify_arma(series).orders.set_index(["p", "q"])["log_likelihood"]
    assert heights[2, 2] >= dense_fit(series, ar, ma)[0]
    for axis in (0, 1):
        assert (np.diff(heights.unstack(), axis=axis) > -1e-6).all()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "series",
    [
        np.arange(200.0),
        np.tile([1.0, -1.0], 100),
        np.sin(np.arange(200) / 5),
        np.eye(1, 200, 70)[0],
        np.diff(arma((), (), days=200)),
        1e-8 * arma((0.5,), (), days=200),
    ],
)
def test_an_awkward_series_gives_a_stationary_model_and_no_warning(series):
    best = identify_arma(series).best
    assert np.isfinite(best.log_likelihood)
    assert (np.abs(np.roots([1, *np.negative(best.ar)])) < 1).all()


def test_residuals_are_missing_where_the_days_are():
    series = arma((0.4,), (), days=400, missing=0.2)
    assert (np.isnan(identify_arma(series).best.residuals) == np.isnan(series)).all()


def test_says_so_when_no_order_is_adequate():
    weekly = arma((0, 0, 0, 0, 0, 0, 0.6), (), days=800)
    search = identify_arma(weekly, BoxJenkinsSettings(max_ar_order=1, max_ma_order=0))
    assert "none leaves residuals that pass" in search.reason


def test_a_random_walk_still_gives_a_stationary_model():
    search = identify_arma(np.cumsum(arma((), (), days=500)))
    assert (np.abs(np.roots([1, *np.negative(search.best.ar)])) < 1).all()
    assert search.orders.query("p > 0")["set_aside"].str.contains("non-stationary").all()
    assert "none leaves residuals that pass" in search.reason


def test_ljung_box_agrees_with_statsmodels():
    series = arma((0.1,), (), days=300)
    reference = acorr_ljungbox(series, lags=[12], model_df=2).iloc[0].tolist()
    assert ljung_box(series, 12, 2) == pytest.approx(reference)


def test_ljung_box_keeps_its_size_with_gaps():
    rng = np.random.default_rng(0)
    noise = np.where(rng.random((400, 600)) < 0.4, np.nan, rng.normal(size=(400, 600)))
    assert 0.02 < np.mean([ljung_box(row, 10, 0)[1] < 0.05 for row in noise]) < 0.09


@pytest.mark.parametrize(
    "series", [np.ones(200), np.arange(20.0), np.tile([1, np.nan, 2, np.nan], 99)]
)
def test_too_little_is_refused(series):
    with pytest.raises(NotEnoughData, match="consecutive"):
        identify_arma(series)


def test_both_mappings_take_out_the_seasons():
    dates = pd.date_range("2001-01-01", "2010-12-31")
    chance = np.random.default_rng(0).random(len(dates))
    kt = np.where(
        dates.month < 7, *(hollands_huget(mean).quantile(chance) for mean in (0.35, 0.65))
    )
    series = mapped_series(pd.DataFrame({"kt": kt}, index=dates))
    moments = mapping_moments(series).set_index("series")
    assert moments.loc["kt", "r1"] > 0.4
    for name in ("analytic", "empirical"):
        assert moments.loc[name, ["mean", "sd"]].tolist() == pytest.approx([0, 1], abs=0.05)
        assert np.corrcoef(series[name], ndtri(chance))[0, 1] > 0.99
    assert correlograms(series, 10)["limit"].tolist() == pytest.approx([1.96 / 3652**0.5] * 30)
