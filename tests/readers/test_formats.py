import gzip
import zipfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from download_files import LAYOUTS
from hypothesis import given, settings
from hypothesis import strategies as st
from provider_files import BDMEP_HEAD, PLACE
from station_files import SITE, hourly_weather, inmet_text

from heliosynth._errors import InputError

PVLIB_DATA = Path(pvlib.__file__).parent / "data"


@cache
def sample(name):
    weather = LAYOUTS[name].weather()
    if LAYOUTS[name].minutes == 1:
        weather = weather.iloc[600:660]
    return weather, LAYOUTS[name].write(weather)


def site_option(name):
    return None if LAYOUTS[name].has_position else PLACE


@pytest.mark.parametrize("name", LAYOUTS)
def test_format_is_recognised_and_gives_the_values_that_were_written(read, name):
    weather, text = sample(name)
    record = read(text, site_option(name))
    frame = record.frame.reindex(weather.index)
    assert (record.site.latitude, record.site.longitude) == (40.5, -75.25)
    assert record.step == pd.Timedelta(minutes=LAYOUTS[name].minutes)
    assert record.frame["ghi_wh_m2"].sum() == pytest.approx(weather["ghi_wh_m2"].sum())
    np.testing.assert_allclose(frame["ghi_wh_m2"].fillna(0), weather["ghi_wh_m2"], atol=1e-3)
    # MIDAS keeps its temperatures in other files.
    if name != "midas":
        temperature = frame["temp_min_c" if name == "dssat" else "temp_air_c"]
        np.testing.assert_allclose(temperature, weather["temp_air_c"], atol=0.01)


@pytest.mark.parametrize("name", LAYOUTS)
def test_format_survives_windows_and_a_title(read, name):
    _, text = sample(name)
    title = "" if name.endswith("json") else "Our station's data\n\n"
    saved = (title + text + "\n\n").replace("\n", "\r\n").encode("utf-16")
    expected = read(text, site_option(name)).frame
    pd.testing.assert_frame_equal(read(saved, site_option(name)).frame, expected)


@pytest.mark.parametrize("name", LAYOUTS)
def test_truncated_file_is_named(read, name):
    _, text = sample(name)
    text = text.partition("\nT2m: 2-m")[0]
    last_line = text.splitlines()[-1]
    with pytest.raises(InputError, match=r"station\.csv.*truncated"):
        read(text[: -len(last_line) // 2 - 3], site_option(name))


@settings(max_examples=200)
@given(
    name=st.sampled_from(sorted(LAYOUTS)),
    place=st.floats(0, 1),
    length=st.integers(0, 30),
    junk=st.text(' \t\n,;:"-./019eT@*²١', max_size=4),
)
def test_damage_gives_a_record_or_a_message_and_never_a_traceback(read, name, place, length, junk):
    _, text = sample(name)
    start = int(place**3 * len(text))
    with suppress(InputError):
        record = read(text[:start] + junk + text[start + length :], site_option(name))
        assert record.frame.index.is_monotonic_increasing
        assert not np.isinf(record.frame.to_numpy()).any()


@pytest.mark.parametrize(
    ("file", "column", "offset_h"),
    [("723170TYA.CSV", "ghi", 5), ("703165TY.csv", "ghi", 9), ("12839.tm2", "GHI", 5)],
)
def test_typical_years_lie_on_one_common_year_in_their_order(read, file, column, offset_h):
    reader = pvlib.iotools.read_tmy2 if file.endswith("tm2") else pvlib.iotools.read_tmy3
    record = read(PVLIB_DATA / file, None)
    assert record.typical_year
    assert record.frame.index[0] == pd.Timestamp(1990, 1, 1, 1 + offset_h, tz="UTC")
    assert record.frame["ghi_wh_m2"].tolist() == reader(PVLIB_DATA / file)[0][column].tolist()


def test_epw_of_months_from_several_years_is_a_typical_year(read):
    weather = hourly_weather("1990-02-27 06:00", 4, PLACE)
    text = LAYOUTS["epw"].write(weather).replace("\n1990,2,", "\n2004,2,")
    record = read(text, None)
    assert record.typical_year
    assert record.frame["ghi_wh_m2"].tolist() == weather["ghi_wh_m2"].tolist()


def test_inmet_hours_titled_in_watts_are_still_kilojoules(read):
    weather = hourly_weather(days=3)
    record = read(inmet_text(weather).replace("KJ/m²", "W/m²"), None)
    assert record.frame["ghi_wh_m2"].max() == pytest.approx(weather["ghi_wh_m2"].max())


def test_bdmep_monthly_totals_become_mean_days(read):
    titles = "Data Medicao;INSOLACAO TOTAL, MENSAL(h);PRECIPITACAO TOTAL, MENSAL(mm);\n"
    record = read(BDMEP_HEAD + titles + "2020-01-31;186;null;\n2020-02-29;145;58;\n", None)
    assert record.resolution == "monthly"
    assert record.frame.index.strftime("%F").tolist() == ["2020-01-01", "2020-02-01"]
    assert record.frame["sunshine_h"].tolist() == [6, 5]
    assert record.frame["rain_mm"].iloc[1] == 2
    assert "no radiation column" in read.told
    assert "INSOLACAO TOTAL" in read.told


def test_old_bdmep_joins_the_two_rows_of_a_day(read):
    text = (
        "Estação : VALE - SC (OMM: 83999)\nLatitude  (graus) : -27.5\nLongitude (graus) : -51\n"
        "Estacao;Data;Hora;Precipitacao;TempMaxima;Insolacao;\n"
        "83999;12/01/1970;0000;;30.5;7.5;\n83999;12/01/1970;1200;4.2;;;\n"
        "83999;13/01/1970;0000;;28;0;\n</pre>"
    )
    record = read(text, None)
    assert record.site.longitude == -51
    assert record.frame.loc["1970-01-12"].tolist() == [4.2, 7.5, 30.5]


def test_file_without_radiation_or_sunshine_lists_its_columns(read):
    text = BDMEP_HEAD + "Data Medicao;PRECIPITACAO TOTAL, DIARIO(mm);\n2020-01-01;3;\n"
    with pytest.raises(InputError, match=r"no radiation column.*PRECIPITACAO TOTAL.*--columns"):
        read(text)


def test_wide_workbook_warns_of_a_cut_afternoon(read, tmp_path):
    weather = hourly_weather(days=3, site=PLACE)
    weather.loc[weather.index.hour > 18, "ghi_wh_m2"] = np.nan
    rows = [line.split("\t") for line in LAYOUTS["inmet_wide"].write(weather).splitlines()]
    sheet = pd.DataFrame([dict(enumerate(row)) for row in rows])
    sheet.to_excel(tmp_path / "_SC_A900_VALE_.xlsx", header=False, index=False)
    record = read(tmp_path, None, inmet_code="A900")
    assert record.frame["ghi_wh_m2"].sum() == pytest.approx(weather["ghi_wh_m2"].sum())
    assert "to 18 UTC" in read.told


def test_dwd_solar_hours_and_the_position_beside_them(read, tmp_path):
    rows = [f"9;20200621{h:02}:{20 + h // 23};{100 * (h == 12)};30;x;eor\n" for h in range(24)]
    with zipfile.ZipFile(tmp_path / "st.zip", "w") as archive:
        titles = "STATIONS_ID;MESS_DATUM;FG_LBERG;SD_LBERG;MESS_DATUM_WOZ;eor\n"
        archive.writestr("produkt.txt", titles + "".join(rows))
        archive.writestr(
            "Metadaten_Geographie.txt",
            "Stations_id;Stationshoehe;Geogr.Breite;Geogr.Laenge;von_datum;Stationsname\n"
            "9;90;49.0;10.1;19500101;Alt\n9;100;50.0;10.0;19900101;Neu\n",
        )
    record = read(tmp_path / "st.zip", None)
    hours = record.frame["ghi_wh_m2"]
    assert (record.site.latitude, record.site.name) == (50, "Neu")
    # The hour from 11:20 to 12:20 lies two thirds before noon, and the sun is about level.
    assert hours["2020-06-21 12:00"] == pytest.approx(1000 / 3.6 * 2 / 3, rel=0.02)
    assert hours.sum() == pytest.approx(1000 / 3.6)
    assert record.frame["sunshine_h"]["2020-06-21 12:00"] == pytest.approx(0.5, rel=0.02)


def test_dwd_ten_minutes_are_in_utc_from_2000(read):
    rows = [f"9;2020062111{minute}0;3;6.0;36.0;0.167;-999;eor\n" for minute in range(6)]
    record = read("STATIONS_ID;MESS_DATUM;QN;DS_10;GS_10;SD_10;LS_10;eor\n" + "".join(rows))
    assert record.frame.index[0] == pd.Timestamp("2020-06-21 11:00", tz="UTC")
    assert record.frame.iloc[0].to_dict() == pytest.approx(
        {"ghi_wh_m2": 100, "dhi_wh_m2": 100 / 6, "sunshine_h": 0.167}
    )


def test_met_eireann_hours_hold_sunshine_and_knots(read):
    rows = [f"21-jun-2020 {hour}:00,0,0.2,0,15.5,2,10,0.8\n" for hour in (11, 12, 13)]
    record = read("date,ind,rain,ind,temp,ind,wdsp,sun\n" + "".join(rows))
    assert record.frame.loc["2020-06-21 11:00Z"].to_dict() == pytest.approx(
        {"rain_mm": 0.2, "sunshine_h": 0.8, "temp_air_c": 15.5, "wind_speed_m_s": 5.144}, abs=1e-3
    )


@pytest.mark.parametrize(
    "titles",
    [
        "SWD [W/m**2]\tDIR [W/m**2]\tPoPoPoPo [hPa]",
        "SWD [W/m**2]\tDIR [W/m**2]\tPPPP [hPa] (at the station)",
        "Short-wave downward (GLOBAL) radiation [W/m**2]\tDirect radiation [W/m**2]\t"
        "Station pressure [hPa]",
    ],
)
def test_pangaea_titles_may_be_short_or_full(read, titles):
    rows = [f"2020-06-21T12:0{minute}\t600\t300\t905\n" for minute in range(3)]
    record = read(f"Date/Time\t{titles}\n" + "".join(rows))
    assert record.frame.loc["2020-06-21 12:01Z"].to_dict() == pytest.approx(
        {"ghi_wh_m2": 10, "dni_wh_m2": 5, "pressure_hpa": 905}
    )


def test_pvgis_series_on_a_slope_is_refused(read):
    with pytest.raises(InputError, match="slope of 0"):
        read(sample("pvgis_series")[1].replace("Slope: 0", "Slope: 35"), None)


def test_daily_logger_table_stamped_at_midnight_is_the_day_before(read):
    text = (
        '"TOA5","Vale"\n"TIMESTAMP","SlrMJ_Tot"\n"TS","MJ/m^2"\n"","Tot"\n'
        '"2020-01-02 00:00:00",18\n"2020-01-03 00:00:00",27\n'
    )
    assert read(text).frame["ghi_wh_m2"]["2020-01-01"] == pytest.approx(5000)


def test_knmi_file_of_two_stations_needs_a_choice(read):
    _, text = sample("knmi_daily")
    both = text + "  260,19900511,   10,    0,  360\n  260,19900512,   10,    0,  720\n"
    with pytest.raises(InputError, match=r"260, 999.*--station"):
        read(both, None)
    assert read(both, SITE, inmet_code="260").frame["ghi_wh_m2"].round().tolist() == [1000, 2000]


def test_gzip_is_unpacked(read):
    _, text = sample("dssat")
    assert read(gzip.compress(text.encode()), None).frame.equals(read(text, None).frame)
