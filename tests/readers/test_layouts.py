"""Tables of months, CWEEDS, JMA's dates in kanji, and positions without the usual labels."""

import re

import numpy as np
import pandas as pd
import pytest
from download_files import LAYOUTS
from provider_files import CWEEDS_STATION, PLACE

from heliosynth import InputError, Site
from heliosynth.readers._columns.position import site_in

MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
KWH = np.array([4.81, 5.4, 4.46, 4.13, 4.84, 3.8, 4.49, 4.37, 4.5, 3.89, 4.8, 4.92])
DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
TROPICS = Site(10.9, -74.8)


def row(values):
    return ",".join(f"{value:g}" for value in values)


STATIONS = (
    "Estacion,Latitud,Longitud,ENE,FEB,MAR,ABR,MAY,JUN,JUL,AGO,SEP,OCT,NOV,DIC,Fecha_Inicio\n"
    f"Alto Uno,4.6,-74.1,{row(KWH[::-1])},Jan 15\nBajo Dós,10.9,-74.8,{row(KWH)},Mar 12\n"
)


def test_a_station_is_chosen_from_a_table_of_months(read):
    record = read(STATIONS, None, inmet_code="bajo dos", unit="kWh/m2/day")
    assert (record.site.latitude, record.site.longitude) == (10.9, -74.8)
    assert (record.resolution, record.typical_year) == ("monthly", True)
    np.testing.assert_allclose(record.frame["ghi_wh_m2"], 1000 * KWH)


@pytest.mark.parametrize(
    "text",
    [
        f"Global radiation (kWh/m2/day)\n{MONTHS},Year\n{row(KWH)},4.5\n",
        f"Global radiation, kWh/m2\nYear,{MONTHS},Total\n2019,{row(KWH * DAYS)},1653\n",
        f"MJ/m2/day\n,{MONTHS}\n2019,{row(3.6 * KWH)}\nMean,{row(KWH)}\n",
        f"Quantity,Unit,{MONTHS}\nRain,mm,{row(DAYS)}\nGlobal radiation,kWh/m2,{row(KWH)}\n",
        f",{MONTHS}\nDiffuse (kWh/m2),{row(KWH / 2)}\nGHI (kWh/m2),{row(KWH)}\n",
        f"kWh/m2\nYear,{MONTHS}\n2019,{row(KWH)}\n".replace(",", ";").replace(".", ","),
        f"kWh/m2\n{','.join(MONTHS.split(',')[::-1])}\n{row(KWH[::-1])}\n",
        f"kWh/m2\n{MONTHS[24:]},{MONTHS[:23]}\n{row(np.roll(KWH, 6))}\n",
    ],
)
def test_tables_of_months_give_each_months_mean_day(read, text):
    np.testing.assert_allclose(read(text, TROPICS).frame["ghi_wh_m2"], 1000 * KWH, rtol=1e-5)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (STATIONS, {"unit": "kWh/m2"}, "2 stations.*Alto Uno, Bajo Dós.*--station"),
        (STATIONS, {}, "column for each month.*--unit kWh/m2/day"),
        (f"Rainfall\n{MONTHS}\n{row(KWH)}\n", {"unit": "kWh/m2"}, "other weather"),
        (f"kWh/m2\n{MONTHS}\n{row(KWH)}\n{row(KWH)}\n", {}, "line 4: the row repeats"),
        (f"kWh/m2\n{MONTHS}\n{row(KWH)}\n{MONTHS}\n{row(KWH)}\n", {}, "line 4 begins a second"),
        (f"kWh/m2\n{MONTHS}\n{row(KWH)}\n".replace("5.4", "5.4x"), {}, "line 3: '5.4x' in 'Feb'"),
    ],
)
def test_an_unclear_table_of_months_is_refused(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, TROPICS, **options)


@pytest.mark.parametrize("cells", ["10°54'N,74°48'W", "1.09E+01,-7.48E+01"])
def test_spellings_of_a_position_beside_the_months(read, cells):
    site = read(f"GHI (kWh/m2)\nLat,Lon,{MONTHS}\n{cells},{row(KWH)}\n", None).site
    assert (site.latitude, site.longitude) == pytest.approx((10.9, -74.8))


def test_monthly_means_in_the_notes_do_not_hide_a_table(read):
    text = f"{MONTHS}\n{row(KWH)}\n\ndate,ghi_kwh_m2\n2020-01-01,5\n2020-01-02,4\n"
    assert read(text, TROPICS).frame["ghi_wh_m2"].tolist() == [5000, 4000]


def test_cweeds_fields_that_touch_are_told_apart(read):
    hour = (
        "6100001B199807011243603318S 3080S  486S 1024Q 932Q 166Q9999945 7777 2230  322 00000000 "
        " 9876  226  -96 340   92  8  4 0\n"
    )
    record = read(CWEEDS_STATION + hour, None)
    expected = {
        **{"ghi_wh_m2": 3318 / 3.6, "dni_wh_m2": 3080 / 3.6, "dhi_wh_m2": 135, "sunshine_h": 0.75},
        **{"pressure_hpa": 987.6, "temp_air_c": 22.6, "temp_dew_c": -9.6},
        **{"wind_direction_deg": 340, "wind_speed_m_s": 9.2},
    }
    assert record.frame.loc["1998-07-01 17:00Z"].to_dict() == pytest.approx(expected)
    assert record.satellite


def test_jma_dates_in_kanji_are_read_like_those_in_columns(read):
    text = LAYOUTS["jma_hourly"].write(LAYOUTS["jma_hourly"].weather())
    kanji = re.sub(r"(?m)^(\d+),0?(\d+),(\d+),(\d+)", r"\1年\2月\3日\4時", text)
    kanji = kanji.replace("年,月,日,時", "年月日時").replace("\n,,,", "\n")
    assert "日24時" in kanji
    pd.testing.assert_frame_equal(read(kanji.encode("cp932"), PLACE).frame, read(text, PLACE).frame)


@pytest.mark.parametrize(
    ("dates", "last"),
    [(["2021年3月1日", "2021年3月2日"], "2021-03-02"), (["2021年3月", "2021年4月"], "2021-04-01")],
)
def test_jma_days_and_months_in_kanji(read, dates, last):
    text = "年月日,合計全天日射量(MJ/㎡)\n" + "".join(f"{date},18\n" for date in dates)
    assert read(text, PLACE).frame.loc[last, "ghi_wh_m2"] == pytest.approx(5000)


@pytest.mark.parametrize(
    "text",
    [
        "33.5 [deg N], -112.25 [deg E], 360 [m], -7 [timezone h], -30 [time ref. min]",
        "33,5 [°N]; 112,25 [°W]; 360 [m]",
        "location,G,33.5,-112.25\nheight,G,360,m",
        '"location","G","33.5","-112.25"\nheight, G, 360, m',
        "latitude,G,33.5\nlongitude,G,-112.25\nheight,G,360,m",
        '722780, "PHOENIX, SKY HARBOR", AZ, -7.0, 33.500, -112.250, 360',
        " 360.0000000 Weather station elevation (z) (m)\n"
        "  33.5000000 Weather station latitude (decimal degrees)\n"
        "-112.2500000 Weather station longitude\n   3.0000000 Wind speed measurement height (m)",
    ],
)
def test_positions_of_providers(text):
    site = site_in(text.split("\n"))
    assert (site.latitude, site.longitude, site.elevation_m) == (33.5, -112.25, 360)
