"""Which column is taken, in which unit, and what a plain table may have around it."""

import numpy as np
import pandas as pd
import pvlib
import pytest
from station_files import SITE, daily_weather, hourly_weather

from heliosynth._errors import InputError
from heliosynth._site import Site
from heliosynth.solar import daily_h0_wh_m2, day_length_h

DAYS = daily_weather(days=365)["ghi_wh_m2"]
HOURS = hourly_weather(days=30)["ghi_wh_m2"]
# A thermochemical langley is 41,840 J/m2.
WH_M2_PER_LANGLEY = 41840 / 3600


def table(columns, index=DAYS.index):
    return pd.DataFrame(columns, index=index).to_csv(float_format="%.6g")


def assert_same(record, expected):
    assert record.frame.index.equals(expected.index)
    np.testing.assert_allclose(record.frame["ghi_wh_m2"], expected, rtol=1e-4, atol=0.01)


def said(record, item):
    return tuple(record.reading.set_index("item").loc[item, ["value", "basis"]])


@pytest.mark.parametrize(
    "title",
    [
        *("Plane of Array Irradiance", "POA", "Gpoa", "poa_global", "GlobInc", "G(i)", "GTI"),
        *("global_tilted_irradiance", "Irradiance 30°", "Radiação no plano inclinado", "G_Gk"),
        *("Einstrahlung Modulebene", "Globalstrahlung geneigt", "Rayonnement plan des modules"),
        *("Solar South", "倾斜面辐射", "Top of atmosphere radiation", "TOA", "tisr", "rsdt"),
        *("Radiação no topo da atmosfera", "Radiación extraterrestre", "SW_IN_POT", "ETR", "H_0"),
        *("Clearsky GHI", "GHIcs", "ghi_clear", "CLRSKY_SFC_SW_DWN", "Radiación cielo despejado"),
        *("Rayonnement ciel clair", "Globalstrahlung wolkenlos", "ssrdc", "Rso", "Ra"),
        "Radiação de céu claro",
    ],
)
def test_a_lookalike_is_never_global_radiation(read, title):
    title += " (Wh/m2)"
    for others in ({}, {"temp": 20.0}):
        with pytest.raises(InputError, match="no radiation column that is global and horizontal"):
            read(table({title: DAYS} | others))
    assert_same(read(table({title: 1.1 * DAYS, "radiation (Wh/m2)": DAYS})), DAYS)


@pytest.mark.parametrize(
    ("title", "basis"),
    [
        ("Global radiation on a horizontal plane (Wh/m2)", "stated"),
        ("GHI north field (Wh/m2)", "stated"),
        ("Globalstrahlung Potsdam (Wh/m2)", "stated"),
        ("Surface solar radiation (Watt hours/m2)", "stated"),
        ("Radiación incidente (Wh/m2)", "guessed"),
        ("CMP11 (Wh/m2)", "guessed"),
        ("Solar power (Wh/m2)", "guessed"),
    ],
)
def test_a_level_sensor_is_taken_and_a_vague_title_is_a_guess(read, title, basis):
    record = read(table({title: DAYS, "temp": 20.0}))
    assert_same(record, DAYS)
    assert said(record, "ghi") == (title, basis)


def test_a_lookalike_that_the_user_names_is_read_with_a_warning(read):
    assert_same(read(table({"POA (Wh/m2)": DAYS}), columns="ghi=POA"), DAYS)
    assert "tilted plane" in read.told


def test_a_guessed_column_is_held_against_the_sun(read):
    h0 = daily_h0_wh_m2(SITE.latitude, DAYS.index.day_of_year)
    with pytest.raises(InputError, match=r"no weather.*--columns"):
        read(table({"X (Wh/m2)": 0.75 * h0}))
    # A steep plane gets about as much in winter as in summer.
    steep = DAYS * h0.max() / h0 * 0.9
    with pytest.raises(InputError, match="winter is too bright"):
        read(table({"X (Wh/m2)": steep}))
    assert_same(read(table({"X (Wh/m2)": steep}), columns="ghi=X"), steep)


def components(site, start):
    """Return hours of pvlib's clear sky under passing clouds, averaged from five-minute values."""
    times = pd.date_range(start, periods=25 * 288, freq="5min", tz="UTC") + pd.Timedelta("150s")
    place = pvlib.location.Location(site.latitude, site.longitude)
    sky = place.get_clearsky(times, model="simplified_solis")
    sky["dni"] *= np.repeat(np.random.default_rng(1).uniform(0.1, 1, 25), 288)
    sky["bhi"] = sky["dni"] * np.cos(np.radians(place.get_solarposition(times)["zenith"])).clip(0)
    sky["ghi"] = sky["bhi"] + sky["dhi"]
    return sky.resample("h", label="right").mean().rename_axis("time")


@pytest.mark.parametrize("beam", ["dni", "bhi"])
@pytest.mark.parametrize(
    ("site", "start"),
    [(SITE, "2021-01-01"), (Site(52.0, 5.0), "2021-12-01"), (Site(1.0, 104.0), "2021-03-10")],
)
def test_beam_and_diffuse_give_global_radiation_and_the_sun_tells_the_plane(
    read, site, start, beam
):
    sky = components(site, start)
    local = sky.index.tz_localize(None) + pd.Timedelta(hours=site.utc_offset_h)
    columns = {"Direct (W/m2)": sky[beam].to_numpy(), "Diffuse (W/m2)": sky["dhi"].to_numpy()}
    record = read(table(columns, local), site)
    assert record.frame.index.equals(sky.index)
    assert record.frame["ghi_wh_m2"].sum() == pytest.approx(sky["ghi"].sum(), rel=0.02)
    assert ("dni_wh_m2" in record.frame) == (beam == "dni")
    assert ("cos(zenith)" in said(record, "ghi")[0]) == (beam == "dni")
    assert "computed" in read.told


def test_days_are_summed_only_from_a_beam_on_the_horizontal(read):
    text = table({"Direct (Wh/m2)": 0.6 * DAYS, "Diffuse (Wh/m2)": 0.4 * DAYS})
    with pytest.raises(InputError, match="--columns bhi=NAME"):
        read(text)
    assert_same(read(text, columns="bhi=Direct"), DAYS)
    assert_same(read(text.replace("Direct", "Direct horizontal")), DAYS)


@pytest.mark.parametrize(
    ("title", "written", "celsius"),
    [
        ("TA_F", 20, 20),
        ("TA_F_MDS", 20, 20),
        ("temp_f", 41, 5),
        ("Ta (F)", 41, 5),
        ("temp", 59, 15),
        ("temp", 33, 33),
        ("temp (C)", 59, 59),
    ],
)
def test_the_scale_of_temperature(read, title, written, celsius):
    record = read(table({"ghi_wh_m2": DAYS, title: written, "Wind Tx": 1}))
    assert record.frame.columns.tolist() == ["ghi_wh_m2", "temp_air_c"]
    assert record.frame["temp_air_c"].mean() == pytest.approx(celsius)


def test_a_northern_winter_in_fahrenheit_is_no_heat_wave(read):
    text = "date,ghi_mj_m2,tavg\n2021-01-10,5,41\n2021-01-11,4,32\n"
    assert read(text, Site(47.0)).frame["temp_air_c"].tolist() == pytest.approx([5, 0])
    assert "°F" in read.told


def test_a_position_from_the_file_is_suspected_before_the_sensor(read):
    with pytest.raises(InputError, match=r"latitude.*is read as.*before the sensor.*--lat"):
        read(f"Latitude: {-SITE.latitude}\n{DAYS.to_csv()}", None)
    with pytest.raises(InputError, match=r"longitude.*by night.*--lon"):
        read(f"Lat: {SITE.latitude} Lon: {-SITE.longitude}\n{HOURS.to_csv()}", None)


@pytest.mark.parametrize(
    ("unit", "factor"),
    [
        ("Ly/day", 24 / WH_M2_PER_LANGLEY),
        ("ly/min", 1 / 60 / WH_M2_PER_LANGLEY),
        ("cal cm-2 min-1", 1 / 60 / WH_M2_PER_LANGLEY),
        ("MJ m-2 d-1", 24 * 0.0036),
        ("MJ m-2 d-1", 0.0036),
    ],
)
def test_hours_as_a_rate(read, unit, factor):
    assert_same(read((HOURS * factor).rename(f"Sol Rad ({unit})").to_csv()), HOURS)


def test_unstated_langleys_a_day_are_not_taken_for_kilojoules(read):
    text = (HOURS * 24 / WH_M2_PER_LANGLEY).rename("ghi").to_csv()
    with pytest.raises(InputError, match="or langley/day"):
        read(text)
    assert_same(read(text, unit="langley/day"), HOURS)


def test_monthly_totals_without_a_unit_are_not_taken_for_irradiance(read):
    text = (DAYS.resample("MS").sum() / 1000).rename("ghi").to_csv()
    with pytest.raises(InputError, match=r"kWh/m2 as each month's total, or W/m2 as its mean"):
        read(text)
    means = DAYS.resample("MS").mean()
    assert_same(read(text, unit="kWh/m2"), means)
    assert_same(read(f"{text}\nghi: monthly sum (kWh/m2)\n"), means)


def test_a_mean_of_the_daylight(read):
    means = DAYS / day_length_h(SITE.latitude, DAYS.index.day_of_year)
    text = table({"srad (W/m2)": means})
    with pytest.raises(InputError, match="'W/m2 daylight'"):
        read(text)
    assert_same(read(text, unit="W/m2 daylight"), DAYS)
    assert_same(read(table({"Daylight mean solar radiation (W/m2)": means})), DAYS)


@pytest.mark.parametrize("restart_h", [0, 3, 15, None])
def test_a_running_total_is_differenced(read, restart_h):
    periods = (HOURS.index - pd.Timedelta(hours=1 + (restart_h or 0))).floor("D")
    totals = HOURS.cumsum() if restart_h is None else HOURS.groupby(periods).cumsum()
    expected = HOURS.copy()
    expected.iloc[[39, 40]] = np.nan
    ghi = read((3600 * totals).rename("ssrd").drop(HOURS.index[39]).to_csv()).frame["ghi_wh_m2"]
    np.testing.assert_allclose(ghi[1:], expected[1:], atol=1e-6)
    assert "running total" in read.told


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("# Q : global radiation in 0.1 MJ/m2\n# X : clear-sky radiation in MJ/m2\n", ""),
        ("", "\nQ = Globalstrahlung [0.1 MJ/m^2]\nX = Globalstrahlung, geneigt [MJ/m^2]\n"),
    ],
)
def test_a_legend_tells_column_and_unit(read, above, below):
    record = read(above + table({"X": 30.0, "Q": DAYS * 0.036}) + below)
    assert_same(record, DAYS)
    assert said(record, "unit") == ("MJ/m2", "stated")


def test_a_note_on_the_unit_counts(read):
    record = read("Radiation is in kJ/m2\ndate,rad\n2020-01-01,2700\n2020-01-02,3600\n")
    assert record.frame["ghi_wh_m2"].tolist() == pytest.approx([750, 1000])


def test_numbered_notes_stand_for_a_header(read):
    notes = "* 1 station\n* 2 year\n* 3 day\n* 4 irradiation (kJ m-2 d-1)\n 5.67 -27.5 7.\n"
    rows = "".join(f" 1 {day:%Y %j} {3.6 * value:.2f} 1.5\n" for day, value in DAYS.items())
    assert_same(read(notes + rows), DAYS)


def test_the_advice_for_a_table_without_a_header_works(read):
    text = "".join(f"7,{day:%Y,%j},{value},3\n" for day, value in DAYS.items())
    with pytest.raises(InputError, match=r"no header.*1: 7; 2: \d{4};.*year= and day_of_year="):
        read(text)
    assert_same(read(text, columns="year=2,day_of_year=3,ghi=4"), DAYS)


@pytest.mark.parametrize("footer", ["Totals,,,123456", "2021,Total,,123456", "Mean,-,-,4000"])
def test_a_totals_row_is_a_footer(read, footer):
    rows = "".join(f"{day:%Y,%m,%d},{value}\n" for day, value in DAYS.items())
    assert_same(read(f"year,month,day,ghi_wh_m2\n{rows}{footer}\n"), DAYS)


@pytest.mark.parametrize(
    ("header", "separator"),
    [
        (",Clear sky,Global\nDate,Radiation,Rad.", ","),
        ("\tHi Solar\tSolar\nDate\tRad.\tRad.", "\t"),
        ("            Hi Solar     Solar\nDate            Rad.      Rad.", "    "),
        ("0,1,2\n5,6,7\n日付,甲,CMP11 (Wh/m2)", ","),
    ],
)
def test_lines_over_the_header(read, header, separator):
    rows = (
        separator.join([f"{day:%F}", "9000.0", f"{value:.2f}\n"]) for day, value in DAYS.items()
    )
    assert_same(read(f"{header}\n{''.join(rows)}"), DAYS)


def test_a_long_table_gets_a_column_for_each_parameter(read):
    wide = pd.DataFrame({"radiation_global,kJ/m2": 3.6 * DAYS, "temperature_air,F": 50.0})
    rows = (f"{day:%F},{name},{value}\n" for name in wide for day, value in wide[name].items())
    record = read("date,parameter,unit,value\n" + "".join(rows))
    assert_same(record, DAYS)
    assert record.frame["temp_air_c"].mean() == pytest.approx(10)


def test_open_meteo_states_position_and_clock_and_may_add_a_table_of_days(read):
    head = "latitude,longitude,elevation,utc_offset_seconds\n"
    head += f"{SITE.latitude},{SITE.longitude},500,-7200\n\n"
    hours = HOURS.tz_localize(None).shift(-2, "h").rename("shortwave_radiation (W/m²)")
    days = f"\ntime,temperature_2m_max (°C)\n{HOURS.index[30]:%F},31\n"
    record = read(head + hours.to_csv() + days, None)
    assert_same(record, HOURS)
    assert said(record, "time_zone") == ("UTC-2", "stated")
    assert said(record, "stamp") == ("end", "stated")


@pytest.mark.parametrize(
    "head",
    [
        "Irradiance on the plane of array\ndate,irradiance (Wh/m2)",
        "date,Global\n,Wh/m2\n,tilted",
        "Global: on the inclined plane (Wh/m2)\ndate,Global",
    ],
)
def test_a_tilt_that_only_the_notes_tell(read, head):
    with pytest.raises(InputError, match="is on a tilted plane"):
        read(f"{head}\n{DAYS.to_csv(header=False)}")


def test_prose_gives_the_weather_no_unit(read):
    notes = "Rain in the valley is rare\nRain: caught in a gauge\n"
    frame = read(notes + table({"ghi_wh_m2": DAYS, "Rain": 2, "Temperature of air": 20})).frame
    assert frame[["rain_mm", "temp_air_c"]].mean().tolist() == [2, 20]


def test_decimal_commas_do_not_pass_for_an_untitled_column(read):
    with pytest.raises(InputError, match="more values than the header"):
        read("date,ghi_mj_m2,\n2020-01-01,12,5\n2020-01-02,13,7\n")
