"""What sets each provider's downloads apart. ``test_formats`` has their usual layouts."""

import json

import numpy as np
import pandas as pd
import pvlib
import pytest
from download_files import LAYOUTS, open_meteo, power_json
from provider_files import PLACE, power_head

from heliosynth._errors import InputError

MONTHS = "JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC"
KWH_M2_A_DAY = [2, 3, 4, 5, 5.5, 6, 6, 5.5, 4.5, 3.5, 2.5, 2]


def written(name):
    return LAYOUTS[name].write(LAYOUTS[name].weather())


def taken(record, item="ghi"):
    return tuple(record.reading.set_index("item").loc[item, ["value", "basis"]])


def power_months(form, years):
    """Return two parameters for each year, or for the climatology if the year is ''."""
    values = {"ALLSKY_SFC_SW_DWN": [*KWH_M2_A_DAY, 4.1], "PRECTOTCORR": [-999, *[2] * 12]}
    if form == "csv":
        head = power_head("kW-hr/m^2/day").replace("-END", "PRECTOTCORR  Rain (mm/day)\n-END")
        rows = [["PARAMETER", years[0] and "YEAR", MONTHS, "ANN"]]
        rows += [[name, year, *map(str, values[name])] for name in values for year in years]
        return head + "".join(",".join(filter(None, row)) + "\n" for row in rows)
    keys = [f"{year}{month:02}" for year in years for month in range(1, 14)]
    keys = keys if years[0] else [*MONTHS.split(","), "ANN"]
    series = {name: dict(zip(keys, row * len(years), strict=True)) for name, row in values.items()}
    return power_json(series, {"ALLSKY_SFC_SW_DWN": "kW-hr/m^2/day", "PRECTOTCORR": "mm/day"})


@pytest.mark.parametrize("form", ["csv", "json"])
@pytest.mark.parametrize("years", [["2019", "2020"], [""]])
def test_power_months_leave_out_the_annual_mean(read, form, years):
    record = read(power_months(form, years), None)
    assert (record.resolution, record.typical_year) == ("monthly", years == [""])
    assert (record.frame["ghi_wh_m2"] / 1000).tolist() == KWH_M2_A_DAY * len(years)
    np.testing.assert_allclose(record.frame["rain_mm"][:3], [np.nan, 2, 2])
    assert taken(record) == ("ALLSKY_SFC_SW_DWN", "stated")


def test_several_places_are_refused(read):
    region = power_head("MJ/m^2/day") + "LAT,LON,YEAR,DOY,ALLSKY_SFC_SW_DWN\n"
    region += "40,-75,2020,1,8\n41,-75,2020,1,9\n"
    for text in (region, json.dumps([json.loads(written("open_meteo_json"))] * 2)):
        with pytest.raises(InputError, match="several places"):
            read(text)


def pvgis_months(form, title="H(h)_m"):
    days = pd.date_range("2020-01", periods=12, freq="MS").days_in_month
    rows = [
        {"year": 2020, "month": month, title: mean * length, "Kd": 0.25}
        for month, (mean, length) in enumerate(zip(KWH_M2_A_DAY, days, strict=True), 1)
    ]
    if form == "json":
        inputs = {"location": {"latitude": 40.5, "longitude": -75.25}}
        return json.dumps({"inputs": inputs, "outputs": {"monthly": rows}})
    table = pd.DataFrame(rows).assign(month=MONTHS.title().split(",")).to_csv(index=False)
    legend = f"\n{title}: Irradiation (kWh/m2/mo)\n\nPVGIS (c) European Union, 2001-2024"
    return "Latitude (decimal degrees):\t40.5\n\n" + table.replace(",", "\t\t") + legend


@pytest.mark.parametrize("form", ["csv", "json"])
def test_pvgis_months_are_totals_on_the_horizontal(read, form):
    frame = read(pvgis_months(form), None).frame
    np.testing.assert_allclose(frame["ghi_wh_m2"] / 1000, KWH_M2_A_DAY)
    np.testing.assert_allclose(frame["dhi_wh_m2"] / 250, KWH_M2_A_DAY)
    with pytest.raises(InputError, match="Global horizontal irradiation"):
        read(pvgis_months(form, "H(i_opt)_m"), None)


def test_open_meteo_days_in_unix_time_keep_their_local_date(read):
    midnight = int(pd.Timestamp("2024-06-01 00:00+09:00").timestamp())
    columns = {
        "time": [midnight, midnight + 86_400],
        "shortwave_radiation_sum": [18, None],
        "sunshine_duration": [7200, 0],
        "wind_speed_10m_mean": [36, 18],
    }
    units = dict(zip(columns, ["unixtime", "MJ/m²", "s", "km/h"], strict=True))
    frame = read(open_meteo("daily", columns, units, 9 * 3600), None).frame
    assert frame.loc["2024-06-01"].tolist() == pytest.approx([5000, 2, 10])


def open_meteo_hours(**factors):
    ghi = LAYOUTS["nsrdb"].weather()["ghi_wh_m2"]
    columns = {title: list(factor * ghi) for title, factor in factors.items()}
    times = {"time": ghi.index.as_unit("s").asi8.tolist()}
    return ghi, open_meteo("hourly", times | columns, dict.fromkeys(factors, "W/m²"))


def test_open_meteo_instants_lie_half_an_hour_later_than_means(read):
    ghi, text = open_meteo_hours(shortwave_radiation_instant=1)
    found = read(text, None).frame["ghi_wh_m2"]
    centres = [np.average(s.index.as_unit("s").asi8, weights=s.fillna(0)) for s in (found, ghi)]
    assert centres[0] - centres[1] == pytest.approx(1800, abs=300)


def test_open_meteo_direct_radiation_is_on_the_horizontal(read):
    ghi, text = open_meteo_hours(direct_radiation=0.75, diffuse_radiation=0.25)
    np.testing.assert_allclose(read(text, None).frame["ghi_wh_m2"], ghi)


def test_open_meteo_models_need_a_choice(read):
    ghi, text = open_meteo_hours(shortwave_radiation_era5=1, shortwave_radiation_cerra=0.9)
    with pytest.raises(InputError, match="--columns ghi=shortwave_radiation_era5"):
        read(text, None)
    record = read(text, None, columns="ghi=shortwave_radiation_cerra")
    np.testing.assert_allclose(record.frame["ghi_wh_m2"], 0.9 * ghi)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"station": {"ghi": [1, 2, 3]}}', "is JSON, but not a download from NASA POWER"),
        ('[\n{"date": "2020-01-01", "ghi": 5}\n]', "is JSON, but not"),
        ('[["2020-01-01", 5]]', "is JSON, but not"),
        ('{"ghi": 5}\n{"ghi": 6}\n', "several pieces of JSON"),
        ('{"error": true, "reason": "Latitude is out of range"}', "Latitude is out of range"),
        ('{"properties": {"parameter": {"T2M": {}}}}', "NASA POWER's JSON, but is damaged"),
        ("[" * 5000 + "]", "JSON|no rows"),
    ],
    ids=range(7),
)
def test_other_json_is_refused_as_such(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def cams(edges, values, reference="Universal time (UT)", titles="Clear sky GHI;GHI"):
    head = (
        "# Latitude (positive North, ISO 19115): 40.5\n"
        "# Longitude (positive East, ISO 19115): -75.25\n"
        f"# Time reference: {reference}\n# Observation period;{titles}\n"
    )
    stamps = edges.strftime("%Y-%m-%dT%H:%M:%S.0")
    rows = zip(stamps, stamps[1:], values, strict=False)
    return head + "".join(f"{start}/{end};{2 * value};{value}\n" for start, end, value in rows)


@pytest.mark.parametrize(
    ("step", "value", "first", "expected"),
    [
        ("min", 10, "2020-06-01 00:01Z", 10),
        ("15min", 150, "2020-06-01 00:15Z", 150),
        ("D", 6000, "2020-06-01", 6000),
        ("MS", 180_000, "2020-06-01", 6000),
    ],
)
def test_cams_gives_totals_of_each_period(read, step, value, first, expected):
    frame = read(cams(pd.date_range("2020-06-01", periods=4, freq=step), [value] * 3), None).frame
    assert (frame.index[0], len(frame)) == (pd.Timestamp(first), 3)
    assert frame["ghi_wh_m2"].iloc[0] == pytest.approx(expected)


def test_cams_in_true_solar_time_has_its_noon_at_the_suns_transit(read):
    edges = pd.date_range("2020-11-03 11:00", periods=121, freq="min")
    record = read(cams(edges, 8 * (np.arange(120) == 59), "True solar time (TST)"), None)
    day = pd.DatetimeIndex(["2020-11-03"], tz="UTC")
    transit = pvlib.solarposition.sun_rise_set_transit_spa(day, 40.5, -75.25)["transit"].iloc[0]
    assert abs(record.frame["ghi_wh_m2"].idxmax() - transit) < pd.Timedelta(minutes=1)
    assert taken(record, "time_zone") == ("true solar time", "stated")


def test_mcclear_is_no_record(read):
    edges = pd.date_range("2020-06-01", periods=4)
    with pytest.raises(InputError, match="clear sky"):
        read(cams(edges, [6000] * 3, titles="TOA;Clear sky GHI"), None)


def clear_days():
    """Return the sky of January's first days at the middle of each hour, in standard time."""
    middles = pd.date_range("1990-01-01 00:30", periods=240, freq="h", tz="Etc/GMT+5")
    return pvlib.location.Location(40.5, -75.25, altitude=120).get_clearsky(middles)


@pytest.mark.parametrize(
    "position",
    [
        "Lat (deg N):,40.5\nLong (deg W):,75.25\n",
        '"Latitude (DD)","40.5"\n"Longitude (DD)","-75.25"\n',
        None,
    ],
)
def test_pvwatts_is_summed_from_beam_and_diffuse(read, position):
    sky = clear_days()
    rows = [f"{t.month},{t.day},{t.hour},{s.dni:.0f},{s.dhi:.0f},900,0" for t, s in sky.iterrows()]
    text = (
        f'PVWatts: Hourly PV Performance Data\nLocation:,"Lat, Lon: 41, -76"\n{position}\n'
        "Month,Day,Hour,Beam Irradiance (W/m^2),Diffuse Irradiance (W/m^2),"
        "Plane of Array Irradiance (W/m^2),AC System Output (W)\n"
    ) + "\n".join([*rows, "Totals, , ,9,9,9,9\n"])
    if position is None:
        outputs = {"dn": list(sky["dni"]), "df": list(sky["dhi"])}
        station = {"lat": 40.5, "lon": -75.25, "tz": -5}
        text = json.dumps({"inputs": {}, "station_info": station, "outputs": outputs})
    record = read(text, None)
    assert (record.site.latitude, record.site.longitude, record.typical_year) == (
        40.5,
        -75.25,
        True,
    )
    assert record.frame.index[0] == pd.Timestamp("1990-01-01 06:00Z")
    assert record.frame["ghi_wh_m2"].sum() == pytest.approx(sky["ghi"].sum(), rel=0.02)


def test_pvwatts_months_are_on_the_arrays_plane(read):
    titles = "Month,AC System Output(kWh),Solar Radiation (kWh/m^2/day),DC array Output (kWh)\n"
    with pytest.raises(InputError, match="hourly results"):
        read(titles + "".join(f"{month},400,5.1,420\n" for month in range(1, 13)))


def test_sam_rows_without_minutes_share_their_hour(read):
    rows = "".join(f"2020,6,1,{10 + row // 2},{100 * row}\n" for row in range(4))
    frame = read("lat,lon,tz\n40.5,-75.25,-5\nyear,month,day,hour,gh\n" + rows, None).frame
    assert frame.index[0] == pd.Timestamp("2020-06-01 15:30Z")
    assert frame["ghi_wh_m2"].tolist() == [0, 50, 100, 150]


def test_meteonorm_may_count_the_hours_of_the_year(read):
    ghi = clear_days()["ghi"].round()
    rows = "".join(f"{hour};{value}\n" for hour, value in enumerate(ghi, 1))
    record = read("hy;G_Gh\n" + rows, PLACE)
    assert record.frame.index[0] == pd.Timestamp("1990-01-01 06:00Z")
    assert record.frame["ghi_wh_m2"].tolist() == ghi.tolist()


def test_meteonorm_without_times_is_a_year_of_hours(read):
    middles = pd.date_range("1990-01-01 05:30", periods=8760, freq="h", tz="UTC")
    zenith = pvlib.solarposition.get_solarposition(middles, 40.5, -75.25)["apparent_zenith"]
    ghi = (0.8 * pvlib.clearsky.haurwitz(zenith)["ghi"]).round()
    record = read("G_Gh;Ta\n" + "".join(f"{value};10\n" for value in ghi), PLACE)
    assert (record.typical_year, record.frame.index[0].hour) == (True, 6)
    assert record.frame["ghi_wh_m2"].tolist() == ghi.tolist()


def test_ecad_joins_its_elements_and_heeds_their_flags(read, tmp_path):
    for element, values in {"QQ": (50, 60, -9999), "TN": (-99, 12, 3)}.items():
        rows = zip((1, 2, 3), values, (0, 1, 9), strict=True)
        (tmp_path / f"{element}.txt").write_text(
            "EUROPEAN CLIMATE ASSESSMENT & DATASET (ECA&D), file created on 01-02-2020\n\n"
            f"30-34 Q_{element} : quality code (0='valid'; 1='suspect'; 9='missing')\n\n"
            f"This is the blended series of station VALE (STAID: 7).\n\n"
            f"STAID, SOUID,    DATE,   {element}, Q_{element}\n"
            + "".join(
                f"     7,   100,2020010{day},{value:5},{flag:5}\n" for day, value, flag in rows
            )
        )
    (tmp_path / "stations.txt").write_text(
        "STAID,STANAME  ,CN,      LAT,       LON,HGHT\n\n"
        "    7,VALE, TOP,GB,+51:30:00,-000:15:00,  25\n    8,HILL     ,GB,+52:00:00,+001:00:00, 9\n"
    )
    record = read(tmp_path, None, inmet_code="7")
    assert (record.site.latitude, record.site.longitude) == (51.5, -0.25)
    assert record.frame.iloc[0].tolist() == pytest.approx([1200, -9.9])
    assert record.frame.iloc[1:].isna().all(axis=None)
    assert "1 in 'QQ'" in read.told


JMA_DAYS = ",東,東,西,西\n年月日,{0},{0},{0},{0}\n,,品質情報,,品質情報\n".format(
    "合計全天日射量(MJ/㎡)"
)


@pytest.mark.parametrize("encoding", ["cp932", "euc_jp", "utf-8-sig"])
def test_jma_days_of_two_stations(read, encoding):
    text = JMA_DAYS + "2021/5/1,9,8,18,8\n2021/5/2,9,8,3.6,4\n2021/5/3,9,8,27,5\n"
    data = text.replace("㎡", "㎡" if encoding != "euc_jp" else "m2").encode(encoding)
    with pytest.raises(InputError, match="--station"):
        read(data, PLACE)
    frame = read(data, PLACE, inmet_code="西").frame
    np.testing.assert_allclose(frame["ghi_wh_m2"], [5000, np.nan, 7500])


def test_jma_months_with_signs_of_quality(read):
    text = ",東\n年月,平均全天日射量(MJ/㎡)\n2021/5,18\n2021/6,9 ]\n2021/7,21.6 )\n"
    frame = read(text.encode("cp932"), PLACE).frame
    np.testing.assert_allclose(frame["ghi_wh_m2"], [5000, np.nan, 6000])


@pytest.mark.parametrize(
    ("encoding", "titles"),
    [
        ("gbk", "日期,总辐射"),
        ("big5", "日期,全天空日射量"),
        ("euc_kr", "일시,일사량"),
        ("cp1251", "Дата,Радиация"),
        ("cp1253", "Ημερομηνία,Ακτινοβολία"),
        ("cp1252", "Início,Radiação"),
    ],
)
def test_titles_in_other_code_pages_can_be_named(read, encoding, titles):
    title = titles.split(",")[1]
    data = f"{titles}\n2020-01-01,18\n2020-01-02,27\n".encode(encoding)
    assert taken(read(data, columns=f"ghi={title}", unit="MJ/m2")) == (title, "given")


@pytest.mark.parametrize(
    "notes",
    [
        ('"dome\ncleaned"', "", ""),
        ("", '"on\n\n2020-01-09, see ""log"""', '"a\nb"'),
        ('"', '"', ""),
        ('"left open', "", '"again'),
    ],
)
@pytest.mark.parametrize("first", [0, 400])
def test_quotes_and_line_breaks_in_notes_lose_no_row(read, notes, first):
    days = pd.date_range("2020-01-01", periods=first + 4)
    rows = zip(days, [*[""] * first, *notes, ""], strict=True)
    text = "date,ghi_mj_m2,note\n" + "".join(f"{day:%F},18,{note}\n" for day, note in rows)
    assert read(text).frame["ghi_wh_m2"].tolist() == pytest.approx([5000] * len(days))


def test_a_value_after_a_wrapped_cell_is_kept(read):
    text = 'date,note,ghi_mj_m2\n2020-01-01,"dome\ncleaned",18\n2020-01-02,,27\n'
    assert read(text).frame["ghi_wh_m2"].tolist() == pytest.approx([5000, 7500])


def test_surfrad_flags_apply_to_each_variable(read):
    pairs = ["600 0", "1 0", "300 1", "120 2", *["1 0"] * 11, "20 1", "50 0", *["-9999.9 1"] * 3]
    rows = "".join(f" 2020 153 6 1 17 {minute} 0 30 {' '.join(pairs)}\n" for minute in (1, 2))
    frame = read(" Vale\n 40.5 75.25 120 m version 1\n" + rows, None).frame
    assert frame.iloc[0].to_dict() == {"ghi_wh_m2": 10, "dhi_wh_m2": 2, "humidity_pct": 50}


def test_uscrn_leaves_out_flagged_values_and_padding(read):
    row = "04999 20200601 {}00 20200601 1200 2.6 -75.25 40.50 20 21 22 19 0.0 500 {} 600 0 400 0\n"
    frame = read(row.format(17, 0) + "\0" * 900 + row.format(18, 3), None).frame
    np.testing.assert_allclose(frame["ghi_wh_m2"], [500, np.nan])
    assert frame["temp_air_c"].tolist() == [21, 21]


def test_uscrn_months_are_mean_days(read):
    rows = [
        f"04999 20200{month} 2.6 -75.25 40.50 25 9 17 16 62.0 18.0 C 30 8 19\n" for month in (7, 8)
    ]
    frame = read("".join(rows), None).frame
    assert frame.loc["2020-07-01", ["ghi_wh_m2", "rain_mm"]].tolist() == pytest.approx([5000, 2])


def test_srml_agrees_with_pvlib(read):
    times = [(hour, minute) for hour in range(11, 14) for minute in range(0, 60, 5)]
    rows = [f"9\t{h}{m:02}\t{12 * (h + m)}\t{99 if m == 20 else 12}\n" for h, m in times[1:]]
    path = read.save("94999\t2018\t1000\t0\n" + "".join(rows))
    expected = pvlib.iotools.read_srml(path)["ghi_0"].shift(freq="5min")
    frame = read(path, None, latitude=44.0, longitude=-123.1).frame
    assert list(frame.index) == list(expected.index)
    np.testing.assert_allclose(12 * frame["ghi_wh_m2"], expected)


def test_knmi_minus_99_is_a_temperature(read):
    text = "# STN,YYYYMMDD,   TN,    Q\n  260,20100101,  -99,  360\n  260,20100102,  -98,  360\n"
    assert read(text).frame["temp_min_c"].tolist() == pytest.approx([-9.9, -9.8])


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("nsrdb", "Clearsky GHI"),
        ("sam_aliases", "POA"),
        ("solaranywhere", "Clear Sky GHI"),
        ("open_meteo_json", "shortwave_radiation_clear_sky"),
        ("pvgis_series", "Gd(i)"),
        ("meteonorm", "G_Gk"),
        ("srml", "1360"),
        ("surfrad", "dw_solar"),
    ],
)
def test_a_column_can_be_chosen(read, name, title):
    assert taken(read(written(name), PLACE, columns=f"ghi={title}")) == (title, "given")


def test_columns_of_time_can_be_chosen(read):
    text = written("nasa_power_hourly")
    chosen = read(text.replace(",HR,", ",Std,"), None, columns="time=Std", stamp="start")
    assert chosen.frame.equals(read(text, None).frame)


def test_a_choice_without_effect_is_told(read):
    read(written("bsrn_archive"), None, columns="ghi=5")
    assert "has no effect on its ghi" in read.told


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_format_names_the_column_that_it_takes(read, name):
    record = read(written(name), PLACE)
    assert "the format's own column" not in record.reading["value"].tolist()
