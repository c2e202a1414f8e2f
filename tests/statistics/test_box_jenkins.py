import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from scipy.special import ndtri
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.statespace.sarimax import SARIMAX

from heliosynth import NotEnoughData
from heliosynth.statistics import BoxJenkinsSettings, identify_arma
from heliosynth.statistics._box_jenkins import ljung_box
from heliosynth.statistics._kt_distribution import hollands_huget
from heliosynth.statistics._mapped_series import correlograms, mapped_series, mapping_moments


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


def test_reaches_the_likelihood_of_statsmodels_own_optimiser():
    series = arma((1.0, -0.2), (-0.6,), days=1500, missing=0.3)
    search = identify_arma(series)
    for row in search.orders.itertuples():
        reference = SARIMAX(series - np.nanmean(series), order=(row.p, 0, row.q)).fit(disp=False)
        assert row.log_likelihood > reference.llf - 0.05
        if row.model == "ARMA(1,1)":
            ours = search.estimates.query("model == 'ARMA(1,1)'")
            assert ours["estimate"].tolist() == pytest.approx(reference.params[:2], abs=0.01)
            assert ours["standard_error"].tolist() == pytest.approx(reference.bse[:2], rel=0.05)


def test_residuals_are_missing_where_the_days_are():
    series = arma((0.4,), (), days=400, missing=0.2)
    assert (np.isnan(identify_arma(series).best.residuals) == np.isnan(series)).all()


def test_says_so_when_no_order_is_adequate():
    weekly = arma((0, 0, 0, 0, 0, 0, 0.6), (), days=800)
    search = identify_arma(weekly, BoxJenkinsSettings(max_ar_order=1, max_ma_order=0))
    assert "none leaves residuals that pass" in search.reason


def test_a_random_walk_still_gives_a_stationary_model():
    best = identify_arma(np.cumsum(arma((), (), days=500))).best
    assert np.abs(np.roots([1, *(-np.array(best.ar))])).max() < 1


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
