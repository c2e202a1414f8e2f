"""Periods with both ends, typical and real years, and the order of dates."""

import numpy as np
import pandas as pd
import pytest
from station_files import daily_weather, hourly_weather

from heliosynth._errors import InputError
from heliosynth.readers import ReadOptions, read_record

HOUR = pd.Timedelta(hours=1)
HOURS = hourly_weather(days=4)["ghi_wh_m2"]
PERIODS = {
    "period": "{0:%FT%T}.0/{1:%FT%T}.0",
    "interval": "{0:%FT%TZ}/PT1H",
    "time": "{0:%d.%m.%Y %H:%M} - {1:%d.%m.%Y %H:%M}",
    "PeriodEnd,PeriodStart": "{1:%FT%TZ},{0:%FT%TZ}",
    "TIMESTAMP_START,TIMESTAMP_END": "{0:%Y%m%d%H%M},{1:%Y%m%d%H%M}",
    "from,to": "{0:%F %T},{2:%F %T}",
    "date,start time,end time": "{0:%F,%H:%M},{1:%H:%M}",
    "start date,start time,end date,end time": "{0:%F,%H:%M},{1:%F,%H:%M}",
}


def table(titles, rows, values):
    lines = (f"{row},{value}\n" for row, value in zip(rows, values, strict=True))
    return f"{titles},ghi_wh_m2\n" + "".join(lines)


def ghi(record):
    return record.frame["ghi_wh_m2"]


@pytest.mark.parametrize("titles", PERIODS)
def test_a_period_needs_no_guess_at_its_stamp(read, titles):
    ends = HOURS.index
    rows = [PERIODS[titles].format(end - HOUR, end, end - HOUR / 3600) for end in ends]
    record = read(table(titles, rows, HOURS), time_zone="UTC")
    pd.testing.assert_series_equal(ghi(record), HOURS, check_freq=False)
    assert read.told == ""
    assert record.reading.set_index("item").loc["stamp", "basis"] == "stated"


@pytest.mark.parametrize(
    ("rows", "resolution", "second"),
    [
        (["2020-01-01/2020-01-02", "2020-01-02/2020-01-03"], "daily", "2020-01-02"),
        (["2020-01-01/2020-01-01", "2020-01-02/2020-01-02"], "daily", "2020-01-02"),
        (["2020-01-01/2020-01-31", "2020-02-01/2020-02-29"], "monthly", "2020-02-01"),
        (["2021-01-01/P1M", "2021-02-01/P1M"], "monthly", "2021-02-01"),
    ],
)
def test_periods_of_days_and_months_are_dated_by_their_start(read, rows, resolution, second):
    record = read(table("period", rows, [6000, 7000]))
    assert (record.resolution, ghi(record)[second]) == (resolution, 7000)


def test_weeks_do_not_pass_for_days(read):
    with pytest.raises(InputError, match="periods of 168 hours"):
        read(table("start,end", ["2020-01-01,2020-01-08", "2020-01-08,2020-01-15"], [6000, 7000]))


@pytest.mark.parametrize("cut_h", [0, -7, 9])
@pytest.mark.parametrize("in_order_of_dates", [False, True])
def test_months_from_several_years_are_one_year_wherever_they_are_cut(
    read, cut_h, in_order_of_dates
):
    truth = hourly_weather("1990-01-01 01:00", 365)["ghi_wh_m2"]
    years = [2004, 2000, 2017, 1999, 2001, 2017, 2012, 2012, 2005, 2006, 1998, 2010]
    starts = truth.index - HOUR
    months = (starts - cut_h * HOUR).month
    stamps = [t.replace(year=years[m - 1]) + HOUR for t, m in zip(starts, months, strict=True)]
    series = truth.set_axis(stamps)
    record = read((series.sort_index() if in_order_of_dates else series).to_csv(), stamp="end")
    assert record.typical_year
    pd.testing.assert_series_equal(ghi(record), truth, check_freq=False)


@pytest.mark.parametrize(
    "spans",
    [
        [("2020-06-10", 20), ("2021-06-28", 20)],
        [("2020-06-01", 30), ("2021-07-01", 31)],
        [("2020-07-01", 100), ("2021-01-01", 181)],
        [("2015-03-01", 31), ("2017-07-01", 31), ("2019-10-01", 31)],
        [("2020-01-01", 31), ("2002-02-01", 1), ("2020-02-02", 90)],
    ],
)
def test_real_years_with_gaps_keep_their_dates(read, spans):
    days = pd.concat([daily_weather(start, count)["ghi_wh_m2"] for start, count in spans])
    record = read(days.to_csv())
    assert not record.typical_year
    assert ghi(record).dropna().to_dict() == days.to_dict()


@pytest.mark.parametrize(
    "last", ["2020-12-31 24:00", "2020-12-31 00:00", "2020-01-01 00:00", "2021-12-31 24:00"]
)
def test_the_last_midnight_closes_the_year(read, last):
    truth = hourly_weather("2020-12-29 01:00", 3)["ghi_wh_m2"] + np.arange(72)
    rows = [*truth.index[:-1].strftime("%F %H:%M"), last]
    record = read(table("time", rows, truth), time_zone="UTC", stamp="end")
    pd.testing.assert_series_equal(ghi(record), truth, check_freq=False)


@pytest.mark.parametrize("count", [3, 12, 40])
@pytest.mark.parametrize("titles", ["date;ghi_w_m2", "station_abbr;reference_timestamp;gre000m0"])
def test_dotted_firsts_of_the_month_are_months(read, titles, count):
    months = pd.date_range("2020-01-01", periods=count, freq="MS")
    code = "BAS;" * titles.startswith("station")
    record = read(titles + "\n" + "".join(f"{code}{m:%d.%m.%Y} 00:00;150\n" for m in months))
    assert record.resolution == "monthly"
    assert record.frame.index.tolist() == months.tolist()


@pytest.mark.parametrize(("year", "last_day"), [(1998, 365), (2000, 366)])
def test_a_years_last_midnight_may_be_numbered_as_one_more_day(tmp_path, year, last_day):
    options = ReadOptions(latitude=51, longitude=0, time_zone="UTC", stamp="end", unit="W/m2")
    rows = [f"{year},{last_day},{hour},{100 * (9 < hour < 15)}" for hour in range(1, 24)]
    path = tmp_path / "tower.csv"
    path.write_text("\n".join(["Year,DoY,Hour,Rg", *rows, f"{year},{last_day + 1},0,0"]))
    assert read_record(path, options).frame.index[-1] == pd.Timestamp(f"{year + 1}-01-01", tz="UTC")
    path.write_text("\n".join(["Year,DoY,Hour,Rg", *rows, f"{year},{last_day + 1},1,0"]))
    with pytest.raises(InputError, match="is not a date"):
        read_record(path, options)


def test_pandas_index_beside_local_midnights_is_neither_a_separator_nor_radiation(tmp_path):
    dates = pd.date_range("2024-05-31 22:00", periods=5, tz="UTC")
    days = pd.DataFrame({"date": dates, "Shortwave Radiation Sum": [21.5, 12, 28, 9, 25]})
    options, path = ReadOptions(latitude=47.5, longitude=12.1, unit="MJ/m2"), tmp_path / "days.csv"
    days.to_csv(path)
    assert read_record(path, options).frame["ghi_wh_m2"]["2024-06-01"] == pytest.approx(21500 / 3.6)
    days[["date"]].to_csv(path)
    with pytest.raises(InputError, match="no radiation column"):
        read_record(path, options)
