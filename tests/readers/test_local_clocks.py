"""Stamps that are not the whole UTC hours or plain dates that they stand for."""

import numpy as np
import pandas as pd
import pytest
from station_files import daily_weather, hourly_weather

from heliosynth import Site

HOUR = pd.Timedelta(hours=1)
PLACES = {
    "Europe/Berlin": Site(52.5, 13.4),
    "Europe/London": Site(51.5, -0.1),
    "Europe/Madrid": Site(42.9, -8.5),
    "America/New_York": Site(40.7, -74.0),
    "America/Santiago": Site(-33.4, -70.6),
    "Australia/Adelaide": Site(-34.9, 138.6),
    "Pacific/Auckland": Site(-36.8, 174.8),
}
WITHOUT_SUMMER_TIME = {"Asia/Kolkata": Site(23.0, 72.6), "Pacific/Honolulu": Site(21.3, -157.9)}


def ghi(record):
    return record.frame["ghi_wh_m2"]


def assert_same(record, expected):
    pd.testing.assert_series_equal(ghi(record), expected, check_freq=False)


def noted(record, item):
    return tuple(record.reading.set_index("item").loc[item, ["value", "basis"]])


@pytest.mark.parametrize("zone", PLACES | WITHOUT_SUMMER_TIME)
@pytest.mark.parametrize("unix", [False, True])
@pytest.mark.parametrize("with_longitude", [False, True])
def test_local_midnight_in_utc_is_the_local_date(read, zone, unix, with_longitude):
    site = (PLACES | WITHOUT_SUMMER_TIME)[zone]
    days = daily_weather("2021-03-01", 60, site)["ghi_wh_m2"]
    utc = days.index.tz_localize(zone).tz_convert("UTC")
    text = days.set_axis(utc.as_unit("s").asi8 if unix else utc).rename_axis("time").to_csv()
    record = read(text, site if with_longitude else Site(site.latitude))
    assert_same(record, days)
    assert "written in UTC" in noted(record, "time_zone")[0]


def test_months_at_local_midnight_are_not_the_month_before(read):
    months = pd.date_range("2021-01-01", periods=12, freq="MS")
    utc = months.tz_localize("Europe/Berlin").tz_convert("UTC")
    text = pd.Series(1000, utc, name="ghi_wh_m2").to_csv()
    assert read(text, PLACES["Europe/Berlin"]).frame.index.tolist() == months.tolist()


@pytest.mark.parametrize("clock", ["12:00Z", "23:59Z", "09:00Z", "23:00", "00:00+02:00"])
def test_other_times_of_day_leave_the_date_as_written(read, clock):
    site = PLACES["Europe/Berlin"]
    days = daily_weather("2021-06-01", 30, site)["ghi_wh_m2"]
    text = days.set_axis(days.index.strftime(f"%F {clock}")).to_csv()
    assert_same(read(text, site), days)
    assert ("--time-zone UTC" in read.told) == (clock == "23:00")


def test_bare_stamps_that_are_said_to_be_in_utc_move_to_the_local_date(read):
    site = PLACES["Europe/Berlin"]
    days = daily_weather("2021-01-01", 30, site)["ghi_wh_m2"]
    assert_same(read(days.shift(freq=-HOUR).to_csv(), site, time_zone="UTC"), days)


@pytest.mark.parametrize("zone", PLACES)
@pytest.mark.parametrize(("start", "days"), [("2021-03-01", 50), ("2021-01-01", 365)])
@pytest.mark.parametrize("at_start", [False, True])
def test_daylight_saving_is_undone_where_the_stamps_show_it(read, zone, start, days, at_start):
    minutes = 30 if "Adelaide" in zone else 60
    truth = hourly_weather(start, days, PLACES[zone], minutes=minutes)["ghi_wh_m2"]
    stamps = truth.index - pd.Timedelta(minutes=minutes * at_start)
    record = read(truth.set_axis(stamps.tz_convert(zone).tz_localize(None)).to_csv(), PLACES[zone])
    assert_same(record, truth)
    assert "daylight saving" in noted(record, "time_zone")[0]


def test_hours_that_end_on_the_clock_of_their_start_show_daylight_saving_too(read):
    site = PLACES["America/New_York"]
    truth = hourly_weather("2021-03-01", 270, site)["ghi_wh_m2"]
    ends = (truth.index - HOUR).tz_convert("America/New_York").tz_localize(None) + HOUR
    assert_same(read(truth.set_axis(ends).to_csv(), site), truth)


def test_an_hour_that_is_missing_by_chance_is_no_daylight_saving(read):
    site = PLACES["Europe/Berlin"]
    truth = hourly_weather("2021-03-01", 60, site)["ghi_wh_m2"]
    local = truth.tz_localize(None).shift(freq=HOUR).drop(pd.Timestamp("2021-03-28 02:00"))
    assert ghi(read(local.to_csv(), site)).dropna().to_dict().items() <= truth.to_dict().items()


@pytest.mark.parametrize(
    ("site", "zone_h", "spelled"),
    [
        (Site(23.0, 72.6), 5.5, "UTC+5:30"),
        (Site(27.7, 85.3), 5.75, "UTC+5:45"),
        (Site(47.6, -52.7), -3.5, "UTC-3:30"),
        (Site(-12.5, 130.8), 9.5, "UTC+9:30"),
        (Site(31.5, 74.3), 5, "UTC+5"),
    ],
)
def test_the_sun_tells_a_zone_of_half_hours(read, site, zone_h, spelled):
    quarters = hourly_weather("2021-03-01 00:15", 40, site, minutes=15)["ghi_wh_m2"]
    local = quarters.tz_localize(None).shift(freq=zone_h * HOUR)
    record = read(local.resample("h", closed="right", label="right").sum().to_csv(), site)
    assert noted(record, "time_zone") == (spelled, "guessed")
    truth = quarters.resample("h", closed="right", label="right").sum()
    assert (ghi(record) - truth).abs().mean() < 0.05 * truth[truth > 0].mean()


@pytest.mark.parametrize("minutes", [60, 30])
@pytest.mark.parametrize("with_offset", [False, True])
def test_values_at_an_instant_are_told_from_means(read, minutes, with_offset):
    site = Site(40.5, -108.5)
    fine = hourly_weather("2021-06-01", 30, site, minutes=5)["ghi_wh_m2"]
    instants = (6 * (fine + fine.shift(-1)))[:: minutes // 5].tz_convert("Etc/GMT+7")
    instants = instants.rename("ghi_w_m2").tz_localize(None) if not with_offset else instants
    record = read(instants.rename("ghi_w_m2").to_csv(), site)
    assert noted(record, "stamp") == ("middle", "guessed")
    assert ghi(record).sum() == pytest.approx(instants.sum() * minutes / 60, rel=0.003)


@pytest.mark.parametrize(("minutes", "early_s", "late_s"), [(5, 0, 59), (10, 40, 40), (1, 0, 45)])
def test_stamps_some_seconds_off_their_step_lose_no_row(read, minutes, early_s, late_s):
    truth = hourly_weather(days=5, minutes=minutes)["ghi_wh_m2"]
    off = pd.to_timedelta(np.random.default_rng(0).integers(-early_s, late_s, len(truth)), "s")
    assert_same(read(truth.set_axis(truth.index + off).to_csv()), truth)


@pytest.mark.parametrize(("late", "stamp"), [(0, ("middle", "stated")), (6, ("start", "guessed"))])
def test_the_sun_tells_whether_minute_0_in_a_sam_file_is_meant(read, late, stamp):
    fine = hourly_weather("2021-06-01 07:00", 30, Site(32.1, -110.9), minutes=5)["ghi_wh_m2"]
    watts = (6 * (fine + fine.shift(-1))).shift(-late)[::12].shift(freq=-7 * HOUR)
    head = "Source,Latitude,Longitude,Time Zone,Elevation\nNSRDB,32.1,-110.9,-7,770\n"
    rows = "".join(f"{time:%Y,%m,%d,%H},0,{value}\n" for time, value in watts.items())
    assert noted(read(f"{head}Year,Month,Day,Hour,Minute,GHI\n{rows}", None), "stamp") == stamp
