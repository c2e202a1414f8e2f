import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from station_files import daily_weather, hourly_weather

from heliosynth._errors import InputError
from heliosynth.output._tables import write_table

DAYS = daily_weather("2020-02-01", 45)["ghi_wh_m2"]
HOURS = hourly_weather("2020-02-27", 4)["ghi_wh_m2"]
DATE_SPELLINGS = ["%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y%m%d", "%d-%b-%Y"]
TIME_SPELLINGS = ["T%H:%M:%SZ", " %H:%M:%S+00:00", " %H:%M", " %I:%M:%S %p", " %Hh%M", " %H%M"]


def radiation(record):
    return record.frame["ghi_wh_m2"]


def assert_same(record, expected):
    assert radiation(record).index.equals(expected.index)
    np.testing.assert_allclose(radiation(record), expected, rtol=1e-4)


def daily_text(title="ghi_wh_m2", factor=1.0, spelling="%F"):
    rows = (f"{day:{spelling}};{value * factor:.6g}\n" for day, value in DAYS.items())
    return f"date;{title}\n" + "".join(rows)


@settings(max_examples=120)
@given(
    hourly=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "latin-1"]),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", "|.", ",,"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    date=st.sampled_from(DATE_SPELLINGS),
    time=st.sampled_from(TIME_SPELLINGS),
    case=st.sampled_from([str, str.upper, str.lower]),
    title=st.sampled_from(["", "Estação 12, São João", "# exported 2024-05-06", "From;2020-02-01"]),
    footer=st.sampled_from(["", "Total;123456", "Source: INMET, 2021"]),
    missing=st.sampled_from(["", "NA", "null", "-9999", "#N/A", "--", "NaN", "-999.0", "#DIV/0!"]),
    quoted=st.booleans(),
    shuffler=st.randoms(use_true_random=False),
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(
    read,
    hourly,
    encoding,
    marks,
    line_end,
    date,
    time,
    case,
    title,
    footer,
    missing,
    quoted,
    shuffler,
):
    separator, decimal = marks
    expected = (HOURS if hourly else DAYS).copy()
    expected.iloc[14] = np.nan
    rows = [
        [f"{stamp:{date + time * hourly}}", missing if np.isnan(value) else f"{value * 3.6:.2f}"]
        for stamp, value in expected.items()
    ]
    rows = [[stamp, value.replace(".", decimal)] for stamp, value in rows]
    shuffler.shuffle(rows)
    header = [case(" Data "), case("Radiação  Global (kJ/m²) ")]
    quote = '"' if quoted or separator == decimal else ""
    table = [separator.join(f"{quote}{cell}{quote}" for cell in row) for row in [header, *rows]]
    lines = [title.replace(";", separator), *table, footer.replace(";", separator), ""]
    assert_same(read(line_end.join(lines).encode(encoding)), expected)


@pytest.mark.parametrize(
    "spelling", ["%d/%m/%y", "%y-%m-%d", "%b %d, %Y", "%A %d %B %Y", "%Y%j", "%Y-%j", "%F 12:00"]
)
def test_more_date_spellings(read, spelling):
    assert_same(read(daily_text(spelling=spelling)), DAYS)


def test_month_names_in_portuguese(read):
    assert_same(read(daily_text(spelling="%d de %b de %Y").replace("Feb", "fevereiro")), DAYS)


@pytest.mark.parametrize(
    ("titles", "spell"),
    [
        ("year,month,day,hour", lambda t: f"{t:%Y,%m,%d,%H}"),
        ("Ano,Mês,Dia,Hora,Minuto", lambda t: f"{t:%Y,%m,%d,%H},0"),
        ("year,doy,hhmm", lambda t: f"{t:%Y,%j},{100 * t.hour}"),
        ("date,time", lambda t: f"{t:%F,%T}"),
        ("date,time", lambda t: f"{t:%F},{t.hour / 24:.8f}"),
        ("date,hour", lambda t: f"{t - pd.Timedelta('1h'):%F},{(t.hour - 1) % 24 + 1}"),
        ("time", lambda t: f"{t - pd.Timedelta('1h'):%F} {(t.hour - 1) % 24 + 1:02}:00"),
        ("time", lambda t: f"{t:%F %H:%M}".removesuffix(" 00:00")),
        ("time", lambda t: f"{t:%Y%m%d%H}"),
        ("time", lambda t: f"{t.tz_convert('-03:00'):%F %T} BRT"),
        ("local,utc", lambda t: f"{t.tz_convert('-03:00'):%F %T},{t:%F %T}"),
        ("date,hour", lambda t: f"{t - pd.Timedelta('1h'):%F,%H:%M}-{t:%H:%M}"),
        ("date,hour", lambda t: f"{t.date() if t.hour == 0 else ''},{t.hour}"),
        ("TIMESTAMP_END", lambda t: f"{t:%Y%m%d%H%M}"),
        ("unix_time", lambda t: f"{t.timestamp():.0f}"),
        ("datetime", lambda t: f"{t.timestamp() / 86400 + 25569:.6f}"),
        ("", lambda t: f"{t.tz_convert('Asia/Kolkata').isoformat()}"),
        ("time", lambda t: f"{t + pd.Timedelta(seconds=t.hour % 5 - 2):%F %T}"),
    ],
)
def test_ways_to_give_the_time(read, titles, spell):
    rows = "".join(f"{spell(time)},{value}\n" for time, value in HOURS.items())
    assert_same(read(f"{titles},ghi_wh_m2\n{rows}"), HOURS)


@pytest.mark.parametrize(
    "change",
    [
        lambda text: "".join(f'"{line}"\n' for line in text.splitlines()),
        lambda text: text.replace("ghi_wh_m2", '"Global radiation\n(Wh/m2)"'),
        lambda text: text.replace("date;ghi_wh_m2", "Day;Solar\ndate;ghi\n;Wh/m2"),
        lambda text: "Station;12;-27.5;-51\n2020-02-01;2020-03-16\n" + text,
        lambda text: text + "\n2024-05-06 10:31\n45 rows exported",
        lambda text: text.replace("\n2020-03-01", "\ndate;ghi_wh_m2\n;\n2020-03-01"),
        lambda text: "sep=;\n" + text.replace("\n", ";;\n") + "\x1a",
        lambda text: text.replace(";", "   "),
    ],
)
def test_what_spreadsheets_and_exports_do_to_a_table(read, change):
    assert_same(read(change(daily_text())), DAYS)
    assert read.told == ""


def test_table_without_years_is_a_typical_year(read):
    record = read("month,day,ghi_kwh_m2\n2,28,5\n3,1,6\n")
    assert record.typical_year
    assert radiation(record).tolist() == [5000, 6000]


def test_daymet_irradiance_is_a_mean_of_the_daylight(read):
    text = "year,yday,dayl (s),srad (W/m^2)\n2020,1,43200,500\n2020,2,43200,400\n"
    assert radiation(read(text)).tolist() == [6000, 4800]


def test_long_column_of_stamps_is_read_in_pieces(read, monkeypatch):
    monkeypatch.setattr("heliosynth.readers._time.stamps._ROWS_AT_A_TIME", 24)
    assert_same(read(HOURS.to_csv()), HOURS)


def test_ambiguous_day_and_month_are_refused_until_the_order_is_given(read):
    text = "date,ghi_mj_m2\n01/02/2020,18\n02/02/2020,9\n03/02/2020,18\n"
    with pytest.raises(InputError, match=r"line 2.*01/02/2020.*dmy or mdy with --date-order"):
        read(text)
    assert radiation(read(text, date_order="dmy"))["2020-02-02"] == pytest.approx(2500)
    assert radiation(read(text, date_order="mdy")).index.month.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2020-02-30;5000", "line 4: '2020-02-30' is not a date"),
        ("2O20-02-03;5000", "line 4: '2o20-02-03' is not a date"),
        (";5000", "line 4: '' is not a date"),
        ("2020-02-03;5O00", "line 4: '5O00' in 'ghi_wh_m2' is not a number"),
        ("2020-02-03;5000;5", "line 4: the row has more values"),
    ],
)
def test_a_broken_row_is_named_by_its_line(read, row, message):
    lines = daily_text().splitlines(keepends=True)
    with pytest.raises(InputError, match=message):
        read("".join([*lines[:3], row + "\n", *lines[4:]]))


@pytest.mark.parametrize("spelling", ["{:,.0f}", "{:,.1f}", "{:_.1f}"])
@pytest.mark.parametrize("european", [False, True])
def test_thousands_marks(read, spelling, european):
    marks = str.maketrans(",._", ".,\xa0" if european else ",.'")
    rows = (f"{day:%F};{spelling.format(value).translate(marks)}\n" for day, value in DAYS.items())
    assert_same(read("date;ghi_wh_m2\n" + "".join(rows)), DAYS)


def test_three_decimals_are_not_thousands(read):
    rows = (f"{day:%F};{value / 1000:.3f}\n" for day, value in DAYS.items())
    assert_same(read("date;ghi_kwh_m2\n" + "".join(rows).replace(".", ",")), DAYS)


def test_9999_is_missing_only_where_it_cannot_be_a_value(read):
    text = "date,ghi_{}_m2\n2020-01-01,{}\n2020-01-02,9999\n2020-01-03,{}\n"
    assert radiation(read(text.format("kj", 20000, 21000))).iloc[1] == pytest.approx(2777.5)
    assert np.isnan(radiation(read(text.format("mj", 20, 21))).iloc[1])


def test_weather_is_converted_and_other_radiation_is_left_alone(read):
    titles = "Date,Net Radiation,PAR,Solar Rad.,Soil Temp,Temp,Wind Speed,Rain,RH,Pressure,Sunshine"
    units = ",W/m2,umol,ly,F,°F,km/h,in,,kPa,min"
    text = f"{titles}\n{units}\n2020-01-01,1,2,500,3,68,18,1,0.5,95,90\n2020-01-02,1,2,0,3,,,,,,\n"
    assert read(text).frame.iloc[0].to_dict() == pytest.approx(
        {
            "ghi_wh_m2": 500 * 11.6222,
            "rain_mm": 25.4,
            "sunshine_h": 1.5,
            "temp_air_c": 20,
            "humidity_pct": 50,
            "pressure_hpa": 950,
            "wind_speed_m_s": 5,
        },
        rel=1e-5,
    )


def test_two_pyranometers_need_a_choice(read):
    text = "date,Solar A (MJ/m2),Solar B (MJ/m2)\n2020-01-01,18,27\n2020-01-02,18,27\n"
    with pytest.raises(InputError, match=r"'Solar A.*'Solar B.*--columns ghi=NAME"):
        read(text)
    assert radiation(read(text, columns="ghi=solar b")).iloc[0] == pytest.approx(7500)
    with pytest.raises(InputError, match=r"no column 'Solar C'.*solar b"):
        read(text, columns="Solar C")


def test_file_without_a_header_is_read_by_column_numbers(read):
    text = "".join(f"7 {day:%F} 20.5 {value}\n" for day, value in DAYS.items())
    assert_same(read(text, columns="date=2,ghi=4", unit="wh/m²"), DAYS)


def test_position_comes_from_the_title_or_the_columns_or_is_asked_for(read):
    assert read("Lat: 27°30'S  Long: 51 W\n" + daily_text(), None).site.latitude == -27.5
    in_columns = "date,lat,lon,ghi_mj_m2\n2020-01-01,-27.5,309,20\n2020-01-02,-27.5,309,20\n"
    assert read(in_columns, None).site.longitude == -51
    with pytest.raises(InputError, match=r"no position.*--lat and --lon"):
        read(daily_text(), None)
    with pytest.raises(InputError, match="--lon"):
        read(HOURS.to_csv(), None, latitude=-27.5)


@pytest.mark.parametrize("factor", [1, 31])
def test_monthly_means_and_totals_give_the_mean_day(read, factor):
    rows = "".join(f"2020,{name},{5 * factor}\n" for name in ("Jan", "Mar", "Oct"))
    record = read("year,month,ghi_kwh_m2\n" + rows)
    assert record.resolution == "monthly"
    assert radiation(record).dropna().tolist() == pytest.approx([5000] * 3)
    assert len(record.frame) == 10


def test_parquet_and_workbooks(read, tmp_path):
    write_table(HOURS.to_frame(), tmp_path / "hours.parquet")
    assert_same(read(tmp_path / "hours.parquet"), HOURS)
    with pd.ExcelWriter(tmp_path / "days.xlsx") as book:
        pd.DataFrame({"Notes": ["Cleaned by hand"]}).to_excel(book, sheet_name="About")
        DAYS[:20].to_excel(book, sheet_name="First", startrow=2, startcol=1)
        DAYS[20:].to_excel(book, sheet_name="Second")
    assert_same(read(tmp_path / "days.xlsx"), DAYS)
    assert "sheet About" in read.told


@pytest.mark.parametrize("ending", ["parquet", "xlsx"])
def test_truncated_binary_file_is_named(read, tmp_path, ending):
    path = tmp_path / f"days.{ending}"
    (DAYS.to_excel if ending == "xlsx" else DAYS.to_frame().to_parquet)(path)
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(InputError, match=rf"days\.{ending}.*damaged"):
        read(path)


def test_filled_values_do_not_pass_as_measured(read):
    text = DAYS.to_frame().assign(filled=DAYS.index.day == 5, low_wh_m2=0.0).to_csv()
    assert radiation(read(text)).isna().sum() == 2
    assert_same(read(text, columns="ghi=ghi_wh_m2"), DAYS)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("date,ghi_mj_m2\n", "no rows"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x01", "is not text"),
        ("name,ghi\na,1\nb,2\n", "no rows of dates"),
        ("a,b,c\n1,2,3\n4,5,6\n", "no column of dates.*a; b; c"),
        ("date,colour\n2020-01-01,3\n2020-01-02,4\n", "no radiation column.*date; colour"),
        ("time,ghi_w_m2\n2020-01-01 09:00,3\n2020-01-01 12:00,4\n", "every 180 minutes"),
    ],
)
def test_what_is_no_record_says_why(read, content, message):
    with pytest.raises(InputError, match=rf"station\.csv.*{message}"):
        read(content)
