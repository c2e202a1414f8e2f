from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sensor_records import daily_record, hourly_record, spoiled
from station_files import SITE

from heliosynth import NotEnoughData, Record, Site
from heliosynth.quality import (
    QualitySettings,
    daily_totals,
    long_term_monthly_kt,
    monthly_means,
    validate_record,
)

DAY = "2019-01-03"


def days_of(record, **settings):
    settings = QualitySettings(check_health=False, **settings)
    return daily_totals(validate_record(record, settings), settings)


@pytest.mark.parametrize(
    ("site", "first", "last"),
    [
        (SITE, "2019-01-03 04:00", "2019-01-04 03:00"),
        (Site(-37.0, 175.0), "2019-01-02 13:00", "2019-01-03 12:00"),
    ],
)
def test_a_day_is_the_sum_of_its_local_hours(site, first, last):
    record = hourly_record(5, site)
    hours, day = record.frame[first:last], days_of(record).loc[DAY]
    assert day["ghi_wh_m2"] == pytest.approx(hours["ghi_wh_m2"].sum())
    assert day["kt"] == pytest.approx(day["ghi_wh_m2"] / day["h0_wh_m2"])
    assert day["rain_mm"] == pytest.approx(hours["rain_mm"].sum())
    assert day["temp_air_c"] == pytest.approx(hours["temp_air_c"].mean())


def test_dark_hours_before_the_first_day_make_no_day():
    assert days_of(hourly_record(5)).index.day.tolist() == [1, 2, 3, 4, 5]


def test_blank_twilight_keeps_the_day():
    record = hourly_record(5)
    blank = spoiled(record, None, None, lambda ghi: ghi.where(ghi > 25))
    assert (validate_record(blank).hourly["code"] == 5).sum() >= 5
    np.testing.assert_allclose(days_of(blank)["kt"], days_of(record)["kt"], rtol=0.015)


@pytest.mark.parametrize("value", [np.nan, 3000.0])
def test_a_day_without_a_sound_noon_is_not_a_dull_day(value):
    record = spoiled(hourly_record(5), f"{DAY} 16:00", f"{DAY} 16:00", lambda _: value)
    assert days_of(record)["kt"].isna().tolist() == [False, False, True, False, False]
    lenient = days_of(record, max_missing_share=0.2).loc[DAY, "kt"]
    assert lenient == pytest.approx(days_of(hourly_record(5)).loc[DAY, "kt"], rel=0.05)


def test_a_record_that_starts_at_noon_lacks_its_first_day():
    record = hourly_record(5)
    days = days_of(replace(record, frame=record.frame["2019-01-01 15:00":]))
    assert days["kt"].notna().tolist() == [False, True, True, True, True]


def test_directions_and_extremes_are_gathered_in_their_own_way():
    frame = hourly_record(5).frame
    swing = np.resize([350.0, 30.0], len(frame))
    frame = frame.assign(wind_direction_deg=swing, temp_min_c=swing, wind_gust_m_s=swing)
    day = days_of(Record(SITE, frame, "hourly")).loc[DAY]
    assert day["wind_direction_deg"] == pytest.approx(10)
    assert (day["temp_min_c"], day["wind_gust_m_s"]) == (30, 350)


@given(
    latitude=st.floats(-90, 90),
    longitude=st.floats(-180, 180),
    start=st.dates(pd.Timestamp("1950-01-01").date(), pd.Timestamp("2049-01-01").date()),
    hours=st.integers(1, 200),
    blanks=st.floats(0, 1),
)
@pytest.mark.filterwarnings("ignore::heliosynth.HeliosynthWarning")
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_any_short_record_anywhere_gives_sane_tables(latitude, longitude, start, hours, blanks):
    site = Site(latitude, longitude)
    frame = hourly_record(9, site, start=str(start)).frame[:hours]
    frame = frame.mask(np.random.default_rng(hours).random(frame.shape) < blanks)
    validated = validate_record(Record(site, frame, "hourly"), QualitySettings(correct=True))
    np.testing.assert_array_equal(validated.hourly["raw_ghi_wh_m2"], frame["ghi_wh_m2"])
    days = daily_totals(validated)
    assert days["kt"].dropna().between(0, 1).all()
    assert days["kt"].isna().equals(days["ghi_wh_m2"].isna())


def test_a_month_needs_enough_days():
    record = spoiled(daily_record(90), "2019-02-01", "2019-02-09", lambda _: np.nan)
    days = days_of(record)
    months = monthly_means(days)
    assert months["usable_days"].tolist() == [31, 19, 31]
    assert months["kt"].iloc[0] == pytest.approx(days["kt"][:31].mean())
    assert np.isnan(months["kt"].iloc[1])
    assert monthly_means(days, QualitySettings(min_days_per_month=19))["kt"].notna().all()


def test_long_term_means_name_the_months_that_lack():
    days = days_of(daily_record(730))
    assert long_term_monthly_kt(days)[2] == pytest.approx(days["kt"][days.index.month == 3].mean())
    with pytest.raises(NotEnoughData, match="Nov, Dec"):
        long_term_monthly_kt(days[:304])


def test_polar_night_has_no_kt_but_its_months_get_one():
    days = days_of(daily_record(site=Site(78.0)))
    assert days.loc["2019-12", "kt"].isna().all()
    assert np.isfinite(long_term_monthly_kt(days)).all()


def test_sunshine_alone_passes_through():
    frame = pd.DataFrame({"sunshine_h": [5.0, 20.0, -1.0]}, daily_record(3).frame.index)
    days = daily_totals(validate_record(Record(SITE, frame, "daily")))
    np.testing.assert_array_equal(days["sunshine_h"], [5, np.nan, np.nan])
    assert days["kt"].isna().all()


def test_monthly_means_get_codes_but_no_days():
    frame = daily_record().frame.resample("MS").mean()
    frame.iloc[5] = 9000
    validated = validate_record(Record(SITE, frame, "monthly"))
    assert validated.frame["code"].tolist() == [9] * 5 + [2] + [9] * 6
    with pytest.raises(NotEnoughData, match="monthly means"):
        daily_totals(validated)
