"""Columns and clocks of loggers' own tables, written from known weather."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from station_files import SITE, daily_weather, hourly_weather

from heliosynth import InputError, Site

CASES = Path(__file__).parent / "cases"
GHI = hourly_weather("2020-03-13", 12)["ghi_wh_m2"]
DIFFUSE = (GHI * np.random.default_rng(0).uniform(0.3, 0.6, len(GHI))).round(1)
BEAM = GHI - DIFFUSE


def table(**columns):
    return pd.DataFrame(columns, GHI.index.rename("time_end")).round(1).to_csv()


def total(record, column="ghi_wh_m2"):
    return record.frame[column].sum()


def test_a_dead_sensors_noise_is_not_usable(cli, tmp_path):
    output = tmp_path / "days.parquet"
    done = cli(
        "clean", CASES / "dead_sensor_noise.csv", "--lat", 12.4, "--lon", -1.5, "--output", output
    )
    hours = pd.read_parquet(output).set_index("time")
    suspect_days = hours.index[hours["suspect"] != ""].normalize().unique()
    assert list(suspect_days.strftime("%m-%d")) == [f"03-{day:02}" for day in range(5, 10)]
    assert "55 of 60" in done.out + done.err


def test_the_case_of_the_planes_diffuse(read):
    record = read([CASES / "diffuse_of_the_plane.csv"], site=None)
    assert total(record, "dhi_wh_m2") == pytest.approx(22714, abs=1)


def test_the_case_of_summer_time_without_nights(read):
    path, site = [CASES / "summer_time_no_night_rows.csv"], Site(45, 8)
    record = read(path, site)
    assert "read with daylight saving" in read.told
    pd.testing.assert_frame_equal(record.frame, read(path, site, time_zone="Europe/Rome").frame)


@pytest.mark.parametrize("other", [{"RG": 4}, {"rs": GHI / 2}, {"radiation": GHI / 2}])
def test_named_beam_and_diffuse_beat_a_guess_at_global(read, other):
    record = read(table(**other, B=BEAM, D=DIFFUSE), columns="bhi=B,dhi=D", unit="W/m2")
    assert total(record) == pytest.approx(GHI.sum())


def test_a_constant_code_is_not_radiation(read):
    assert total(read(table(GH=7, solar=GHI), unit="W/m2")) == pytest.approx(GHI.sum())


def test_a_named_column_is_no_part_of_the_date(read):
    days = daily_weather(days=40)["ghi_wh_m2"]
    frame = pd.DataFrame({"year": days.index.year, "day": days.index.day_of_year, "J": days})
    record = read(frame.to_csv(index=False), columns="ghi=J", unit="Wh/m2")
    assert total(record) == pytest.approx(days.sum())


@pytest.mark.parametrize("title", ["glbl_irad_amt", "GlbRad", "gbl_irr", "gl_hor", "glb"])
def test_abbreviations_of_global(read, title):
    text = table(**{title: GHI, f"{title}_q": 6}, diffuse=DIFFUSE, direct=BEAM / 2)
    assert total(read(text, unit="W/m2")) == pytest.approx(GHI.sum())


def test_an_unknown_column_that_behaves_like_global_is_asked_about(read):
    text = table(kokonais=GHI, bhi=0.8 * BEAM, dhi=DIFFUSE, battery=12.5)
    with pytest.raises(InputError, match=r"'kokonais' behave.*--columns ghi=kokonais.*bhi=bhi"):
        read(text, unit="W/m2")
    assert total(read(text, columns="ghi=kokonais", unit="W/m2")) == pytest.approx(GHI.sum())
    summed = read(text, columns="bhi=bhi,dhi=dhi", unit="W/m2")
    assert total(summed) == pytest.approx((0.8 * BEAM + DIFFUSE).sum(), rel=1e-3)


@pytest.mark.parametrize(
    ("plane", "level"),
    [
        ("dif", "difh"),
        ("Diffuse", "Diffuse horizontal"),
        ("DiffInc", "DiffHor"),
        ("difusa", "difusa 2"),
        ("dif", None),
    ],
)
def test_the_diffuse_of_a_tilted_plane_is_not_the_horizontal(read, plane, level):
    tilted = {"glb": 1.4 * BEAM + 0.8 * DIFFUSE, "dir": 1.4 * BEAM, plane: 0.8 * DIFFUSE}
    record = read(table(**tilted, ghi=GHI, **({level: DIFFUSE} if level else {})), unit="W/m2")
    assert record.frame.filter(like="dhi").sum().sum() == pytest.approx(
        DIFFUSE.sum() if level else 0
    )


@pytest.mark.parametrize("title", ["Tamb", "te_amb", "T_Ambient", "AmbTemp", "Außentemperatur"])
@pytest.mark.parametrize("zero", [0, 273.15])
def test_the_ambient_temperature(read, title, zero):
    record = read(
        table(te_in=330, rd_ghi=GHI, rd_dti=DIFFUSE, **{title: 14.05 + zero}), unit="W/m2"
    )
    assert record.frame["temp_air_c"].mean() == pytest.approx(14.05, abs=0.06)
    assert "dhi_wh_m2" not in record.frame
    assert "Columns not used: te_in; rd_dti (guessed)" in record.reading_in_words()


def test_codes_and_flags_are_neither_radiation_nor_listed(read):
    flags = dict.fromkeys(["dni_code", "dhi_code", "fails_diffuse_limit", "fails_dni", "id"], 1)
    record = read(table(ghi_wh_m2=GHI, **flags))
    assert list(record.frame) == ["ghi_wh_m2"]
    assert "columns_not_used" not in set(record.reading["item"])


@pytest.mark.parametrize(
    "zone", ["Asia/Tokyo", "America/Lima", "Europe/Berlin", "Pacific/Auckland"]
)
def test_days_in_unix_time_keep_their_local_dates(read, zone):
    dates = pd.date_range("2023-03-20", periods=20, tz=zone)
    offset_s = int(dates[0].utcoffset().total_seconds())
    text = (
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        f"5,{min(offset_s / 240, 175)},50,{offset_s},{zone},X\n\n"
        "time,shortwave_radiation_sum (MJ/m²)\n"
    ) + "".join(f"{date.timestamp():.0f},{10 + date.day / 2}\n" for date in dates)
    ghi = read(text, site=None).frame["ghi_wh_m2"]
    assert list(ghi.index) == list(dates.tz_localize(None))


@pytest.mark.parametrize(("minutes", "moves"), [(15, [0, 7]), (10, [3, 6, 9]), (60, [0, 0, 0, 25])])
def test_a_logger_that_restarts_on_another_minute_loses_no_rows(read, minutes, moves):
    watts = hourly_weather("2020-03-13 03:00", 12, minutes=1)["ghi_wh_m2"] * 60
    means = watts.rolling(minutes, min_periods=1).mean().round(1).rename("ghi W/m2")
    size = len(means) // len(moves)
    pieces = [means[n * size + move : (n + 1) * size : minutes] for n, move in enumerate(moves)]
    record = read(pd.concat(pieces).rename_axis("time_end").to_csv())
    assert total(record) == pytest.approx(watts.sum() / 60, rel=0.01)
    assert "left out" not in read.told


@pytest.mark.parametrize(
    ("site", "zone", "start", "minutes"),
    [
        (Site(40, -105), "America/Denver", "2021-03-01", 60),
        (Site(-34, 151), "Australia/Sydney", "2021-03-20", 10),
        (Site(52, 5), "Europe/Amsterdam", "2021-10-20", 30),
        (Site(52, 5), "Etc/GMT-1", "2021-10-20", 30),
    ],
)
def test_the_sun_shows_daylight_saving_without_night_rows(read, site, zone, start, minutes):
    ghi = hourly_weather(start, 26, site, minutes=minutes)["ghi_wh_m2"]
    lit = ghi[ghi > 0]
    local = lit.tz_convert(zone).tz_localize(None).rename_axis("time_end")
    read_ghi = read(local.to_csv(), site).frame["ghi_wh_m2"].dropna()
    assert list(read_ghi.index) == list(lit.index)
    assert ("daylight saving" in read.told) != zone.startswith("Etc")


def test_hours_early_in_the_month_follow_one_another(read):
    ghi = hourly_weather("2020-04-03", 6)["ghi_wh_m2"].rename_axis("time_end_utc")
    for spelling in ("%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"):
        assert list(read(ghi.to_csv(date_format=spelling), SITE).frame.index) == list(ghi.index)
        assert "--date-order" in read.told
