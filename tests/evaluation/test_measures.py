import numpy as np
import pandas as pd
import pytest
from regime_weather import SITE, regime_record
from scipy import stats

from heliosynth._errors import NotEnoughData
from heliosynth._site import Site
from heliosynth.evaluation._scoreboard.measures import ReferenceRecord, year_by_year
from heliosynth.sizing._design import required_array
from heliosynth.solar._geometry import daily_h0_wh_m2

DAYS = np.arange(1, 366)


def measured(years, **options):
    return year_by_year(regime_record(years, **options)["kt"])


def test_dates_fall_into_years_without_the_leap_day():
    dates = pd.date_range("2003-12-31", "2005-01-01")
    years = year_by_year(pd.Series(np.arange(len(dates)), dates))
    assert years.shape == (3, 365)
    assert years[1, [0, 58, 59, 364]].tolist() == [1, 59, 61, 366]
    assert np.isfinite(years).sum(axis=1).tolist() == [1, 365, 1]
    with pytest.raises(NotEnoughData, match="there are 20"):
        year_by_year(pd.Series(0.5, dates[:20]))


def test_errors_agree_with_independent_calculations():
    record, other = measured(8), measured(30, seed=1, stay=0.9).round(2)
    errors = ReferenceRecord(SITE, record).compare_synthetic(other.ravel()).errors

    def spread(kt):
        days = pd.DataFrame(kt.T, pd.date_range("2001-01-01", "2001-12-31"))
        return days.resample("MS").mean().std(axis=1).mean()

    def array(kt):
        return required_array(SITE, kt.ravel(), np.tile(DAYS, len(kt)), battery_days=8, llp=0.01)

    r1 = [pd.Series(kt.ravel()).autocorr() for kt in (other, record)]
    assert errors["ks"] == pytest.approx(stats.ks_2samp(record.ravel(), other.ravel()).statistic)
    assert errors["r1_error"] == pytest.approx(r1[0] - r1[1], abs=1e-3)
    assert errors["monthly_spread_pct"] == pytest.approx(100 * (spread(other) / spread(record) - 1))
    assert errors["array_8d_pct"] == pytest.approx(
        100 * (array(other) / array(record) - 1), abs=0.05
    )
    assert errors["array_8d_pct"] > 0


def test_spells_and_worst_totals_by_hand():
    kt = np.full((2, 365), 0.6)
    kt[0, 100:104] = kt[0, 200:202] = kt[1, 100:103] = 0.1
    values = ReferenceRecord(Site(0.0), kt).values
    assert values["mean_spell_days"] == 3
    assert values["longest_spell_days"] == 3.5
    h0 = daily_h0_wh_m2(0, DAYS)
    expected = 0.1 * (h0[101:104].sum() + h0[100:103].sum()) / 2
    assert values["worst_3d_wh_m2"] == pytest.approx(expected)


def test_no_spell_or_total_spans_a_gap():
    kt = np.full((1, 365), 0.6)
    kt[0, 100:105] = [0.1, 0.1, np.nan, 0.1, 0.1]
    values = ReferenceRecord(Site(0.0), kt).values
    assert values["longest_spell_days"] == 2
    assert values["worst_3d_wh_m2"] == pytest.approx(0.8 * daily_h0_wh_m2(0, 104), rel=0.005)


def test_the_records_gaps_are_not_held_against_a_generator():
    whole = measured(10, stay=0.9)
    holed = np.where(np.random.default_rng(0).random(whole.shape) < 0.1, np.nan, whole)
    errors = ReferenceRecord(SITE, holed).compare_synthetic(np.tile(whole.ravel(), 2)).errors
    for name in ("mean_spell_pct", "longest_spell_pct", "worst_3d_pct", "worst_30d_pct"):
        assert errors[name] == pytest.approx(0, abs=1e-6)


def test_polar_night_is_darkness_and_not_a_gap():
    site = Site(80.0)
    record = ReferenceRecord(site, measured(3, site=site))
    errors = record.compare_synthetic(np.nan_to_num(record.kt, nan=0.5)).errors
    assert record.values["worst_30d_wh_m2"] == pytest.approx(0, abs=1e-6)
    assert errors["ks"] == errors["monthly_spread_pct"] == 0
    assert np.isnan(errors["array_3d_pct"])


def test_noise_is_the_error_that_another_record_of_that_length_has():
    truth = ReferenceRecord(SITE, measured(200))
    records = [measured(15, seed=seed) for seed in range(1, 31)]
    errors = [truth.compare(kt, kt).errors for kt in records]
    expected = pd.DataFrame(errors).abs().mean()
    noise = ReferenceRecord(SITE, measured(15, seed=99)).sampling_noise(np.random.default_rng(0))
    for name in ("ks", "r1_error", "array_3d_pct", "worst_7d_pct"):
        assert 0.5 < noise[name] / expected[name] < 2


def test_one_year_has_no_spread_and_no_noise():
    record = ReferenceRecord(SITE, measured(1))
    assert np.isnan(record.values["monthly_sd"])
    assert np.isnan(list(record.sampling_noise(np.random.default_rng(0)).values())).all()
