import numpy as np
import pandas as pd
import pytest
from scipy import stats

from heliosynth import HeliosynthWarning, NotEnoughData, Site
from heliosynth.quality._validated import ValidatedRecord
from heliosynth.statistics import DistributionSettings
from heliosynth.statistics._fitting.ranking import fitted_distribution
from heliosynth.statistics._fitting.typical_year import (
    TypicalYearFits,
    daily_means,
    fit_typical_year,
    typical_year,
)

EQUATOR = Site(0.0, -120.0)


def daily_record(days, **columns):
    index = pd.date_range("2003-01-01", periods=days, name="date")
    ghi = np.random.default_rng(0).uniform(2000, 7000, days)
    daily = pd.DataFrame({"ghi_wh_m2": ghi, "kt": ghi / 10_000, **columns}, index=index)
    return ValidatedRecord(EQUATOR, daily, "daily", pd.DataFrame()), daily


def test_hours_are_averaged_over_the_local_days_valid_daylight():
    # Local noon is 20 UTC, so the afternoon runs into the next UTC day.
    times = pd.date_range("2003-01-01 22:00", periods=6, freq="h", tz="UTC", name="time")
    hours = pd.DataFrame(
        {
            "ghi_wh_m2": [600, 5000, 900, 300, 9, 0],
            "code": [9, 2, 9, 9, 9, 0],
            "suspect": ["", "", "spike", "", "", ""],
        },
        index=times,
    )
    validated = ValidatedRecord(EQUATOR, hours, "hourly", pd.DataFrame())
    _, daily = daily_record(2)
    assert daily_means(validated, daily, 10)["irradiance_w_m2"].tolist() == pytest.approx(
        [450, np.nan], nan_ok=True
    )
    assert daily_means(validated, daily.assign(kt=np.nan), 10)["irradiance_w_m2"].isna().all()


def test_a_daily_total_is_spread_over_daylight_and_faulty_wind_is_dropped():
    validated, daily = daily_record(4, wind_speed_m_s=[3, 0, -1, 99])
    means = daily_means(validated, daily, 10)
    assert means["irradiance_w_m2"].tolist() == pytest.approx((daily["ghi_wh_m2"] / 12).tolist())
    assert means["wind_speed_m_s"].dropna().tolist() == [3]


def test_a_leap_day_does_not_shift_the_typical_year():
    dates = pd.date_range("2003-01-01", "2004-12-31")
    year = typical_year(pd.DataFrame({"x": 100 * dates.month + dates.day + dates.year}, dates))
    assert len(year) == 365
    assert (year["x"] == 100 * year["month"] + year["day"] + 2003.5).all()


def test_boxes_by_hand():
    days = pd.DataFrame(
        {"wind_speed_m_s": [1.0, 2, 3, 4, 9]}, pd.date_range("2003-05-01", periods=5)
    )
    result = TypicalYearFits(days, typical_year(days), pd.DataFrame(), {}, {})
    assert result.boxes.iloc[0].tolist() == ["wind", 2003, 5, 1, 2, 3, 4, 9, 5]


def test_a_short_record_without_wind_says_what_it_lacks():
    with pytest.warns(HeliosynthWarning, match="only 90 of its 365 days"):
        result = fit_typical_year(*daily_record(90), DistributionSettings(resamples=0))
    assert result.fits["variable"].tolist() == ["irradiance"] * 15
    assert result.left_out == {"wind": "The record has no usable wind."}
    assert "sunrise to sunset" in result.samples["irradiance"]


def test_a_few_days_are_refused():
    with pytest.raises(NotEnoughData, match="at least 30"):
        fit_typical_year(*daily_record(10))


def test_curves_of_the_fits_are_scipys():
    validated, daily = daily_record(365)
    result = fit_typical_year(validated, daily, DistributionSettings(resamples=0))
    values = np.sort(daily["ghi_wh_m2"] / 12)
    densities, quantiles = result.curves()
    normal = densities.query("distribution == 'normal'")
    expected = stats.norm.pdf(normal["value"], values.mean(), values.std())
    assert normal["density"].tolist() == pytest.approx(expected)
    assert quantiles["rank"].unique().tolist() == [1, 2, 3, 4]
    best = quantiles.query("rank == 1")
    assert best["value"].tolist() == pytest.approx(values)
    shares = fitted_distribution(result.fits.iloc[0]).cdf(best["fitted"])
    assert shares == pytest.approx((np.arange(365) + 0.5) / 365)
    assert f"irradiance, {best['label'].iloc[0]} ranks first." in result.finding
