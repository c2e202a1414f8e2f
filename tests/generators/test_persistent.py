import warnings

import numpy as np
import pandas as pd
import pytest
from daily_tables import lag_correlation, table_of
from hypothesis import given
from hypothesis import strategies as st
from regime_weather import SITE, regime_record
from scipy import stats

from heliosynth._calendar import MONTH_OF_DAY, Calendar
from heliosynth._errors import HeliosynthWarning, InputError, NotEnoughData
from heliosynth._site import Site
from heliosynth.generators._methods import model_from_means, model_from_record
from heliosynth.generators._persistent import estimation
from heliosynth.generators._persistent.latent import MEAN_WEIGHTS
from heliosynth.output._models import load_model, save_model
from heliosynth.solar._geometry import daily_h0_wh_m2, mean_by_month

pytestmark = pytest.mark.filterwarnings("ignore::heliosynth._errors.HeliosynthWarning")

# Macagnan (1989), Tables 6.2 and 2.4. No training station is within 300 km of Madrid.
MADRID = Site(40.58, -3.75)
MADRID_KT = [0.466, 0.506, 0.568, 0.562, 0.601, 0.632, 0.688, 0.664, 0.635, 0.570, 0.543, 0.464]
MADRID_R1 = 0.491
NORTHERN_KT = [0.25, 0.33, 0.41, 0.46, 0.50, 0.50, 0.48, 0.46, 0.41, 0.34, 0.26, 0.21]


def from_means(site, means, **options):
    return model_from_means(site, means, "persistent", **options)


def from_record(daily, site=SITE, **options):
    return model_from_record(site, daily, "persistent", **options)


def years_of(model, years, seed=0):
    return model.sample_kt(Calendar(years), np.random.default_rng(seed)).reshape(years, 365)


def lag_1(kt):
    return lag_correlation(kt.ravel())


def monthly_spread(kt):
    return np.array([mean_by_month(year) for year in kt]).std(axis=0, ddof=1).mean()


@pytest.mark.parametrize("means", [MADRID_KT, [0.10] * 12, [0.85] * 12, [0.10, 0.85] * 6])
def test_long_run_means_are_the_input(means):
    kt = years_of(from_means(MADRID, means), 20_000)
    assert mean_by_month(kt.mean(axis=0)) == pytest.approx(means, rel=0.005)
    assert kt.min() > 0
    assert kt.max() < 0.95


@given(st.floats(-90, 90), st.lists(st.floats(0.10, 0.85), min_size=12, max_size=12))
def test_any_means_anywhere_are_met_on_sunlit_days_or_refused(latitude, means):
    try:
        quantiles = from_means(Site(latitude), means).daily_quantiles()
    except InputError as error:
        assert "No smooth year" in str(error)
        assert np.abs(np.diff(means)).max() > 0.3
        return
    sunlit = daily_h0_wh_m2(latitude, np.arange(1, 366)) > 0
    reached = pd.Series(quantiles @ MEAN_WEIGHTS)[sunlit].groupby(MONTH_OF_DAY[sunlit] - 1).mean()
    assert reached.to_numpy() == pytest.approx(np.array(means)[reached.index], abs=1e-5)
    assert (np.diff(quantiles) >= 0).all()


def test_means_of_irradiation_come_back_as_irradiation():
    h0 = daily_h0_wh_m2(60, np.arange(1, 366))

    def error(**options):
        kt = from_means(Site(60), NORTHERN_KT, **options).daily_quantiles() @ MEAN_WEIGHTS
        return np.abs(mean_by_month(kt * h0) / mean_by_month(h0) / NORTHERN_KT - 1).max()

    assert error(h0_weighted=True) < 1e-4
    assert error() > 0.005


def test_no_jump_at_the_ends_of_months():
    kt = years_of(from_means(MADRID, MADRID_KT), 4000)
    ends = np.diff(MONTH_OF_DAY, append=1) != 0
    steps = np.abs(np.diff(kt.mean(axis=0), append=kt[:, 0].mean()))
    # Months differ by up to 0.079; the noise of a step is about 0.003.
    assert steps[ends].max() < 0.012
    changes = np.abs(np.diff(kt.ravel(), append=kt[0, 0])).reshape(kt.shape).mean(axis=0)
    assert changes[ends].mean() == pytest.approx(changes[~ends].mean(), rel=0.02)


def test_persistence_at_madrid_is_near_the_published_one():
    kt = years_of(from_means(MADRID, MADRID_KT), 400)
    assert lag_1(kt) == pytest.approx(MADRID_R1, abs=0.055)


def test_pieces_are_one_unbroken_series_with_leap_days():
    model, calendar = from_means(MADRID, MADRID_KT), Calendar(9, 1999, leap_days=True)
    whole = model.sample_kt(calendar, np.random.default_rng(3))
    pieces = model.stream(calendar.pieces(2), np.random.default_rng(3))
    assert len(whole) == 9 * 365 + 2
    assert np.array_equal(np.concatenate([piece["kt"] for piece in pieces]), whole)


def test_the_south_mirrors_the_north():
    north = from_means(Site(45), NORTHERN_KT)
    south = from_means(Site(-45), np.roll(NORTHERN_KT, 6))
    assert np.roll(south.quantiles, 6, axis=0) == pytest.approx(np.array(north.quantiles), abs=0.02)


@pytest.mark.parametrize(
    ("latitude", "means", "words"),
    [(80, NORTHERN_KT, "of the equator"), (5, [0.82] * 12, "Jan"), (25, [0.12] * 12, "Dec")],
)
def test_untrained_climates_get_a_warning(latitude, means, words):
    with pytest.warns(HeliosynthWarning, match=f"outside the climates.*{words}"):
        from_means(Site(latitude), means)


def test_a_trained_climate_gets_none():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        from_means(MADRID, MADRID_KT)
    assert not caught


def test_a_saved_model_does_not_need_the_shipped_one(tmp_path, monkeypatch):
    model = from_means(MADRID, MADRID_KT, h0_weighted=True)
    save_model(model, tmp_path / "model.json")
    monkeypatch.delattr(estimation, "shipped_stations")
    assert np.array_equal(years_of(load_model(tmp_path / "model.json"), 3), years_of(model, 3))


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        ({"spell_share": (0.6,) * 12, "swing_share": (0.6,) * 12}, "add up to 1"),
        ({"quantiles": ((0.5,) * 24 + (0.0,),) * 12}, "must rise"),
    ],
)
def test_impossible_values_in_a_model_file_are_refused(tmp_path, damage, words):
    damaged = from_means(MADRID, MADRID_KT).model_copy(update=damage)
    save_model(damaged, tmp_path / "model.json")
    with pytest.raises(InputError, match=words):
        load_model(tmp_path / "model.json")


@pytest.mark.parametrize("stay", [0.6, 0.85])
def test_a_long_record_gives_its_distribution_persistence_and_spread(stay):
    daily = regime_record(60, stay=stay)
    model = from_record(daily)
    kt, by_month = years_of(model, 600), daily["kt"].groupby(daily.index.month)
    assert model.monthly_kt == pytest.approx(by_month.mean().to_numpy(), abs=1e-6)
    assert model.record_years == 60
    for month, measured in by_month:
        assert stats.ks_2samp(measured, kt[:, month == MONTH_OF_DAY].ravel()).statistic < 0.03
    assert lag_1(kt) == pytest.approx(daily["kt"].autocorr(), abs=0.02)
    means = daily["kt"].groupby([daily.index.year, daily.index.month]).mean().unstack()
    assert monthly_spread(kt) == pytest.approx(means.std().mean(), rel=0.1)


@pytest.mark.parametrize("forgetting", [-0.4, 0.4])
def test_a_fit_to_its_own_series_returns_the_slow_swing_and_the_forgetting(forgetting):
    changes = {"swing_share": (0.12,) * 12, "forgetting": (forgetting,) * 12}
    truth = from_means(MADRID, MADRID_KT).model_copy(update=changes)
    kt = truth.sample_kt(Calendar(300, 1701, leap_days=True), np.random.default_rng(1))
    daily = pd.DataFrame({"kt": kt}, pd.date_range("1701-01-01", "2000-12-31"))
    fitted = from_record(daily, MADRID)
    assert np.mean(fitted.swing_share) == pytest.approx(0.12, abs=0.025)
    assert np.mean(fitted.forgetting) == pytest.approx(forgetting, abs=0.06)


def test_fronts_that_pass_quickly_are_reproduced():
    # A moving average of two days has no memory at all beyond the next day.
    noise = np.random.default_rng(0).standard_normal(30_001)
    daily = table_of(0.5 + 0.06 * (noise[1:] + 0.5 * noise[:-1]))
    kt = years_of(from_record(daily), 400).ravel()
    assert lag_correlation(kt) == pytest.approx(0.4, abs=0.02)
    # An autoregression of order one would have 0.16.
    assert lag_correlation(kt, 2) == pytest.approx(0, abs=0.06)


def test_gaps_do_not_weaken_persistence():
    daily = regime_record(40, stay=0.85)
    holed = daily.mask(np.random.default_rng(0).random(daily.shape) < 0.3)
    assert lag_1(years_of(from_record(holed), 300)) == pytest.approx(
        daily["kt"].autocorr(), abs=0.03
    )


def test_the_shorter_the_record_the_nearer_the_shipped_model():
    # Days without any persistence, which no training station has.
    daily = regime_record(30, stay=0.5)
    phi = [np.mean(from_record(daily[:days]).weather_lag_1) for days in (90, 730, len(daily))]
    shipped = np.mean(from_means(SITE, from_record(daily).monthly_kt).weather_lag_1)
    assert shipped > phi[0] > phi[1] > phi[2]


def test_one_year_of_means_is_smoothed_unless_it_is_a_typical_year():
    daily = regime_record(40)
    truth = daily["kt"].groupby(daily.index.month).mean().to_numpy()
    raw, smoothed = [], []
    for year in map(str, range(1981, 1991)):
        raw.append(from_record(daily.loc[year], typical_year=True).monthly_kt)
        smoothed.append(from_record(daily.loc[year]).monthly_kt)
    last = daily.loc["1990", "kt"]
    assert raw[-1] == pytest.approx(last.groupby(last.index.month).mean().to_numpy(), abs=1e-6)
    assert np.abs(smoothed - truth).mean() < 0.8 * np.abs(raw - truth).mean()


def test_a_dip_stands_in_a_sharp_season_and_is_smoothed_in_an_even_year():
    def kept_of_the_dip(season):
        year = regime_record(1)
        month = year.index.month - 1
        level = year["kt"].groupby(month).transform("mean")
        with_dip, without = (
            from_record(year.assign(kt=year["kt"] / level * np.array(means)[month])).monthly_kt[6]
            for means in (season - 0.1 * np.eye(12)[6], season)
        )
        return (without - with_dip) / 0.1

    monsoon = np.array([0.66, 0.66, 0.66, 0.64, 0.6, 0.42, 0.4, 0.4, 0.5, 0.6, 0.64, 0.66])
    assert kept_of_the_dip(monsoon) > 1.5 * kept_of_the_dip(np.full(12, 0.5))


def test_filled_days_add_no_weight():
    # The filled years have no persistence, and no training station is like that.
    daily = regime_record(24, stay=0.5)
    filled = from_record(daily.assign(filled=daily.index.year > 1983))
    assert filled.record_years == 3
    assert np.mean(filled.weather_lag_1) > np.mean(from_record(daily).weather_lag_1) + 0.02


def test_missing_months_are_guessed_and_named():
    daily = regime_record(1).loc["1981-04":"1981-09"]
    with pytest.warns(HeliosynthWarning, match="Jan, Feb, Mar, Oct, Nov, Dec"):
        model = from_record(daily)
    assert model.record_years == 0.5
    assert 0.3 < model.monthly_kt[0] < model.monthly_kt[6]


def test_polar_night_is_not_a_missing_month():
    site = Site(80.0)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        kt = years_of(from_record(regime_record(12, site=site), site), 5)
    assert np.isfinite(kt).all()
    assert not caught


def test_too_few_days_or_a_stuck_sensor_are_refused():
    with pytest.raises(NotEnoughData, match=r"needs 45 usable days.*has 31"):
        from_record(regime_record(1)[:35])
    with pytest.raises(NotEnoughData, match="same on every day"):
        from_record(regime_record(1).assign(kt=0.5))
