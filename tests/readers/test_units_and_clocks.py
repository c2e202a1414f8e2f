import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from station_files import SITE, daily_weather, hourly_weather

from heliosynth._errors import InputError
from heliosynth._site import Site

DAYS = daily_weather(days=400)["ghi_wh_m2"]
HOURS = hourly_weather(days=120)["ghi_wh_m2"]
HOUR = pd.Timedelta(hours=1)
# How many of each unit make 1 Wh/m² in a day.
PER_WH_M2 = {
    "ghi_wh_m2": 1,
    "GHI [kWh/m²/day]": 0.001,
    "rad_kj_m2": 3.6,
    "Rs (MJ m-2 d-1)": 0.0036,
    "Globalstrahlung J/cm2": 0.36,
    "solar (langleys)": 3600 / 41840,
    "mean irradiance, W/m^2": 1 / 24,
}


def on_clock(series, shift):
    return series.tz_localize(None).shift(freq=shift).to_csv()


def assert_same(record, expected):
    pd.testing.assert_series_equal(record.frame["ghi_wh_m2"], expected, check_freq=False)


@pytest.mark.parametrize(("title", "factor"), PER_WH_M2.items())
def test_unit_is_taken_from_the_title_or_told_by_size(read, title, factor):
    assert_same(read((DAYS * factor).rename(title).to_csv()), DAYS)
    assert read.told == ""
    assert_same(read((DAYS * factor).rename("radiation").to_csv()), DAYS)
    assert "does not state its unit" in read.told


def test_irradiance_counts_for_the_length_of_its_interval(read):
    amounts = hourly_weather(days=3, minutes=10)["ghi_wh_m2"]
    record = read((6 * amounts).rename("ghi").to_csv())
    assert (record.resolution, record.step) == ("subhourly", pd.Timedelta(minutes=10))
    assert_same(record, amounts)


def test_unit_that_a_few_days_leave_open_is_asked_for(read):
    text = "date,radiation\n2020-01-01,2500\n2020-01-02,2700\n"
    with pytest.raises(InputError, match=r"fit Wh/m2 or kJ/m2 or J/cm2.*--unit"):
        read(text)
    assert read(text, unit="J/cm²").frame["ghi_wh_m2"].iloc[1] == pytest.approx(7500)


def test_a_week_is_enough_to_tell_megajoules_from_watts(read):
    week = DAYS.iloc[:7]
    assert_same(read((week * 0.0036).rename("ghi").to_csv()), week)


def test_three_dull_weeks_keep_their_stated_unit(read):
    weeks = DAYS.iloc[:21] * 0.3
    assert_same(read(weeks.to_csv()), weeks)


def test_yearly_values_do_not_pass_for_januaries(read):
    with pytest.raises(InputError, match="one value a year"):
        read("date,ghi_mj_m2\n2001-01-01,17\n2002-01-01,18\n2003-01-01,17\n")


def test_title_that_the_sun_rules_out_is_refused_but_an_option_stands(read):
    text = (DAYS * 3.6).rename("ghi_mj_m2").to_csv()
    with pytest.raises(InputError, match=r"In MJ/m2.*fit kJ/m2.*--unit"):
        read(text)
    assert_same(read(text, unit="kj"), DAYS)
    assert_same(read(text, unit="wh"), DAYS * 3.6)
    assert "fit kJ/m2" in read.told


def test_change_of_unit_within_a_record_is_left_for_the_health_check(read):
    mixed = DAYS * np.where(np.arange(len(DAYS)) < 250, 3.6, 1)
    assert_same(read(mixed.to_csv()), mixed)


@given(
    latitude=st.floats(-60, 60),
    longitude=st.floats(-179, 179),
    from_nominal_h=st.sampled_from([None, 0, 1]),
    at_start=st.booleans(),
    minutes=st.sampled_from([60, 30]),
    month=st.integers(1, 12),
)
def test_zone_and_stamp_are_told_by_the_sun_and_reported(
    read, latitude, longitude, from_nominal_h, at_start, minutes, month
):
    site = Site(latitude, longitude)
    truth = hourly_weather(f"2021-{month}-01", 10, site, month, minutes)["ghi_wh_m2"]
    offset_h = 0 if from_nominal_h is None else site.utc_offset_h + from_nominal_h
    text = on_clock(truth, offset_h * HOUR - pd.Timedelta(minutes=at_start * minutes))
    assert_same(read(text, site), truth)
    assert "The stamps are taken as in UTC" in read.told
    assert "--time-zone" in read.told


def test_utc_stamps_at_the_end_need_no_remark_and_at_the_start_get_one(read):
    assert_same(read(HOURS.to_csv()), HOURS)
    assert read.told == ""
    assert_same(read(HOURS.shift(freq=-HOUR).to_csv()), HOURS)
    assert "at the start of each interval" in read.told


def test_options_are_followed_even_against_the_sun(read):
    assert_same(read(on_clock(HOURS, 0 * HOUR), time_zone="-3", stamp="start"), HOURS.shift(4, "h"))
    assert read.told == ""


def test_a_clock_fault_in_part_of_a_record_is_not_taken_for_its_convention(read):
    faulty = pd.concat([HOURS[: 24 * 45], HOURS.shift(-1)[24 * 45 :]])
    assert_same(read(on_clock(faulty, 0 * HOUR)), faulty)
    assert "misses solar noon" in read.told


def test_wrong_sign_of_longitude_is_pointed_out_and_moves_nothing(read):
    assert_same(read(on_clock(HOURS, 0 * HOUR), Site(SITE.latitude, 51.0)), HOURS)
    assert "longitude's sign" in read.told


@pytest.mark.parametrize("start", ["2021-03-10", "2021-11-03"])
def test_named_zone_undoes_daylight_saving(read, start):
    site = Site(40.7, -74.0)
    truth = hourly_weather(start, 8, site)["ghi_wh_m2"] + np.arange(192)
    text = truth.tz_convert("America/New_York").tz_localize(None).to_csv()
    assert_same(read(text, site, time_zone="america/new_york", stamp="end"), truth)


def test_hours_of_a_half_hour_zone_are_shared_out_with_their_sum_kept(read):
    site = Site(20.0, 78.0)
    halves = hourly_weather("2021-03-01 19:00", 5, site, minutes=30)["ghi_wh_m2"]
    local = halves.rolling(2).sum()[1::2].replace(0, np.nan)
    record = read(on_clock(local, 5.5 * HOUR), site, time_zone="+05:30", stamp="end")
    hours, true_hours = record.frame["ghi_wh_m2"], halves.rolling(2).sum()[2::2]
    assert (hours.index.minute == 0).all()
    assert hours.sum() == pytest.approx(local.sum(), rel=1e-3)
    assert (hours - true_hours).abs().mean() < 0.1 * true_hours[true_hours > 0].mean()
    assert "sums are kept" in read.told


def test_logger_whose_step_was_changed_is_totalled_to_the_longer_step(read):
    amounts = hourly_weather(days=6, minutes=15)["ghi_wh_m2"]
    hours = amounts.rolling(4).sum()[4::4]
    text = pd.concat([hours[:72], 4 * amounts[72 * 4 + 1 : -3]]).rename("ghi_w_m2").to_csv()
    assert_same(read(text), hours)
    assert "step changes" in read.told


def test_polar_night_and_day_are_read(read):
    site = Site(78.9, 11.9)
    for start in ("2021-01-01", "2021-06-15"):
        truth = hourly_weather(start, 10, site)["ghi_wh_m2"]
        assert_same(read(truth.to_csv(), site), truth)
