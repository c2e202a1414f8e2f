"""TMY3, TMY2, EPW and DSSAT files as others than their inventors write them."""

import pandas as pd
import pytest
from provider_files import LAYOUTS, PLACE
from station_files import hourly_weather

HOUR = pd.Timedelta(hours=1)
LOCAL = -5 * HOUR
TMY3_TITLES = "Date (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),GHI (W/m^2),Own\n"


def ghi(record):
    return record.frame["ghi_wh_m2"]


def tmy3(truth, station="1,VALE,PA,-5,40.5,-75.25,120"):
    starts = truth.index + LOCAL - HOUR
    rows = (
        f"{t:%m/%d/%Y},{t.hour + 1:02}:00,1,{g},{g / 2}\n"
        for t, g in zip(starts, truth, strict=True)
    )
    return f"{station}\n{TMY3_TITLES}" + "".join(rows)


def epw(starts, watts, minute=lambda start: 60, per_hour=1, comment=""):
    head = f"LOCATION,VALE,PA,USA,Custom,0,40.5,-75.25,-5,120\nCOMMENTS 2,{comment}\n"
    rows = (
        f"{t:%Y,%m,%d},{t.hour + 1},{minute(t)},?9,9,9,50,100000,0,0,0,{g}" + ",9999" * 21 + "\n"
        for t, g in zip(starts, watts, strict=True)
    )
    return f"{head}DATA PERIODS,1,{per_hour},Data,Sunday,1/1,12/31\n" + "".join(rows)


def test_real_years_in_tmy3_layout_keep_their_dates_and_leap_day(read):
    years = [hourly_weather(f"{year}-02-27 06:00", 4, PLACE)["ghi_wh_m2"] for year in (2020, 2021)]
    files = [read.save(tmy3(year), f"{number}.csv") for number, year in enumerate(years)]
    for record in (read(files, None), read(tmy3(pd.concat(years)), None)):
        assert not record.typical_year
        assert ghi(record).dropna().to_dict() == pd.concat(years).to_dict()


@pytest.mark.parametrize(
    "station", ["1,VALE,PA,-5,40.5,-75.25,120,Version 2,7", "1,VALE,UPPER,PA,-5,40.5,-75.25,120"]
)
def test_more_fields_in_the_first_line_of_tmy3_move_nothing(read, station):
    truth = hourly_weather(days=2, site=PLACE)["ghi_wh_m2"]
    record = read(tmy3(truth, station), None)
    assert (record.site.latitude, record.site.longitude) == (40.5, -75.25)
    assert ghi(record).to_dict() == truth.to_dict()


@pytest.mark.parametrize("per_hour", [1, 2])
@pytest.mark.parametrize(
    "minute", [lambda t: t.minute + 30, lambda t: t.minute, lambda t: 30 - t.minute, lambda t: 60]
)
def test_half_hours_of_an_epw_follow_in_turn_whatever_their_minute(read, minute, per_hour):
    truth = hourly_weather("2021-05-01 05:30", 3, PLACE, minutes=30)["ghi_wh_m2"]
    record = read(epw(truth.index + LOCAL - HOUR / 2, 2 * truth, minute, per_hour), None)
    assert ghi(record).to_dict() == truth.to_dict()


@pytest.mark.parametrize("clock", [0 * HOUR, LOCAL])
def test_pvgis_epw_is_read_in_utc_or_its_own_zone_as_the_sun_shows(read, clock):
    truth = hourly_weather(days=20, site=PLACE)["ghi_wh_m2"]
    text = epw(truth.index + clock - HOUR, truth, comment="Irradiance Time Offset (h):-0.5")
    assert ghi(read(text, None)).to_dict() == truth.to_dict()


@pytest.mark.parametrize(
    ("layout", "column"),
    [("tmy3", "ETR"), ("tmy2", "ETRN"), ("epw", "12"), ("dssat", "TMIN")],
)
def test_a_column_can_be_chosen(read, layout, column):
    weather = hourly_weather(days=3, site=PLACE)
    weather = weather.resample("D").mean() if layout == "dssat" else weather
    record = read(LAYOUTS[layout].write(weather), None, columns=f"ghi={column}")
    assert record.reading.set_index("item").loc["ghi", "basis"] == "given"
    assert ghi(record).sum() != pytest.approx(weather["ghi_wh_m2"].sum())


@pytest.mark.parametrize(
    ("digits", "years"),
    [
        ([35], [2035]),
        ([36], [1936]),
        ([99, 0], [1999, 2000]),
        ([34, 35, 36, 37], [2034, 2035, 2036, 2037]),
        ([5, 98], [1998, 2005]),
        ([year % 100 for year in range(1930, 2011)], list(range(1930, 2011))),
    ],
)
def test_dssat_years_turn_at_35_and_keep_their_order(read, digits, years):
    rows = "".join(f"{year:02}{day}  20.0\n" for year in digits for day in (180, 181))
    record = read("@DATE  SRAD\n" + rows)
    assert ghi(record).dropna().index.year.unique().tolist() == years
    assert ("century" in read.told) == ({35, 36} <= set(digits))
