import numpy as np
import pytest
from daily_tables import MEANS, SITE, autoregressive_table, lag_correlation, table_of
from scipy import stats
from statsmodels.tsa.arima_process import arma_acf

from heliosynth import HeliosynthWarning, InputError, NotEnoughData, Site
from heliosynth._calendar import Calendar
from heliosynth.generators import model_from_means, model_from_record
from heliosynth.solar import daily_h0_wh_m2
from heliosynth.statistics._kt_distribution import KtMapping, gumbel, hollands_huget


def sample(method, years=200, **options):
    model = model_from_means(SITE, [0.5] * 12, method, **options)
    return model.sample_kt(Calendar(years), np.random.default_rng(0))


@pytest.mark.parametrize(("method", "family"), [("graham", hollands_huget), ("gumbel", gumbel)])
def test_days_follow_the_months_distribution(method, family):
    assert stats.kstest(sample(method), family(0.5).cdf).statistic < 0.01


@pytest.mark.parametrize(("phi", "expected"), [(None, 0.442), (0.0, 0.0), (0.7, 0.7), (-0.3, -0.3)])
def test_chi_has_the_lag_1_correlation_asked_for(phi, expected):
    chi = KtMapping().to_chi(sample("graham", phi=phi), 0.5)
    assert lag_correlation(chi) == pytest.approx(expected, abs=0.015)


@pytest.mark.parametrize(("ar", "ma"), [((0.5, 0.2), (-0.3, 0.15)), ((), (0.6,)), ((), ())])
def test_an_arma_model_has_statsmodels_autocorrelation_and_variance_1(ar, ma):
    chi = KtMapping().to_chi(sample("graham-arma", arma=(ar, ma)), 0.5)
    expected = arma_acf([1, *np.negative(ar)], [1, *ma], 4)[1:]
    assert [lag_correlation(chi, lag) for lag in (1, 2, 3)] == pytest.approx(expected, abs=0.015)
    assert chi.std() == pytest.approx(1, abs=0.015)


def test_the_first_day_is_as_variable_as_any_other():
    model, rng = model_from_means(SITE, [0.5] * 12, "graham", phi=0.99), np.random.default_rng(0)
    first_days = [model.sample_kt(Calendar(1), rng)[0] for _ in range(60)]
    assert KtMapping().to_chi(first_days, 0.5).std() > 0.7  # a start from χ = 0 would give 0.14


def test_a_record_gives_its_own_phi_unless_the_method_fixes_it():
    daily = autoregressive_table(10, ar=(0.6,))
    assert model_from_record(SITE, daily, "graham").ar == pytest.approx([0.6], abs=0.04)
    assert model_from_record(SITE, daily, "graham", phi=0.3).ar == (0.3,)
    assert model_from_record(SITE, daily, "graham-fixed").ar == (0.442,)
    assert model_from_record(SITE, daily, "graham").record_years == pytest.approx(10, abs=0.01)


def test_the_identified_model_recovers_a_second_lag():
    daily = table_of(sample("graham-arma", years=20, arma=((0.3, 0.35), ())))
    model = model_from_record(SITE, daily, "graham-arma")
    fitted = arma_acf([1, *np.negative(model.ar)], [1, *model.ma], 3)
    assert fitted == pytest.approx(arma_acf([1, -0.3, -0.35], [1], 3), abs=0.05)


def test_twilight_beside_polar_night_is_not_taken_for_memory():
    site, daily = Site(-84.0), table_of(sample("graham", years=20, phi=0.3))
    daily["h0_wh_m2"] = daily_h0_wh_m2(site.latitude, daily.index.day_of_year)
    # The sun last rises in early April, when a pyranometer reads nothing.
    daily["kt"] = daily["kt"].mask(daily.index.month == 4, 0.0).where(daily["h0_wh_m2"] > 0)
    model = model_from_record(site, daily, "graham-arma")
    fitted = arma_acf([1, *np.negative(model.ar)], [1, *model.ma], 3)
    assert fitted == pytest.approx([1, 0.3, 0.09], abs=0.05)


def test_a_thin_month_is_named_and_an_empty_one_refused():
    daily = autoregressive_table(1)
    daily.loc["2001-03-06":"2001-03-31", "kt"] = np.nan
    with pytest.warns(HeliosynthWarning, match="Mar 5"):
        model_from_record(SITE, daily, "graham")
    daily.loc["2001-03", "kt"] = np.nan
    with pytest.raises(NotEnoughData, match="Mar"):
        model_from_record(SITE, daily, "graham")


def test_absent_rows_are_gaps_as_missing_values_are():
    daily = autoregressive_table(3)
    daily.loc[daily.index.day % 3 == 2, "kt"] = np.nan
    without_rows = model_from_record(SITE, daily.dropna(subset="kt"), "graham")
    assert without_rows.ar == pytest.approx(model_from_record(SITE, daily, "graham").ar)


def test_a_record_without_adjacent_days_has_no_phi():
    daily = autoregressive_table(2)
    daily.loc[daily.index[::2], "kt"] = np.nan
    with pytest.raises(NotEnoughData, match="Give one with `phi`"):
        model_from_record(SITE, daily, "graham")


@pytest.mark.parametrize("phi", [1.0, -1.2, np.nan])
def test_an_impossible_phi_is_refused(phi):
    with pytest.raises(InputError, match="not stationary"):
        model_from_means(SITE, MEANS, "graham", phi=phi)
