"""Loads as meters, spreadsheets and pandas write them. Each is made from a known day."""

import csv
import io
import re
import shlex
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from heliosynth import InputError, Site
from heliosynth.readers import read_load_profile
from heliosynth.sizing import SizingSettings, apply_load_file

FOLDER = Path(__file__).parent / "cases" / "load"
with (FOLDER / "expected.tsv").open(encoding="utf-8") as table:
    ROWS = list(csv.DictReader(table, delimiter="\t"))
WATTS = np.array([12, 10, 11, 9, 8, 30, 95, 60, *range(40, 30, -1), 250, 310, 300, 180, 90, 45.0])
KT = ",".join(["0.5"] * 12)


@pytest.fixture
def read(tmp_path):
    def run(content, *arguments, **options):
        path = tmp_path / "load"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            profile = read_load_profile(path, *arguments, **options)
        run.told = " ".join(str(warning.message) for warning in caught)
        return profile

    return run


def meter(start="2023-03-13", days=4, minutes=60, offset_h=0):
    """Return watts by the start of each interval, in standard time or with its offset from UTC."""
    times = pd.date_range(start, periods=days * 1440 // minutes, freq=f"{minutes}min")
    watts = pd.Series(WATTS[times.hour], times.rename("time"), name="load (W)")
    return watts.tz_localize(f"Etc/GMT{-offset_h:+}") if offset_h else watts


def mean_day(profile):
    return np.reshape(profile.weights, (-1, 24)).mean(axis=0)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_a_case_gives_its_energy_and_its_highest_hour(row, cli, tmp_path):
    options = ["--load-profile", FOLDER / row["file"], *shlex.split(row["options"])]
    output = tmp_path / "design.parquet"
    done = cli("size", "--kt", KT, "--years", 2, "--llp", 0.1, *options, "--output", output)
    assert done.status == 0, done.err
    assert "highest from {} to {} h".format(*re.findall(r"\d+", row["highest"])) in done.err
    design = pd.read_parquet(output).iloc[0]
    assert design["battery_wh"] / 3 == pytest.approx(float(row["daily_wh"]), rel=0.005)


@pytest.mark.parametrize(
    ("note", "utc", "local"),
    [
        ("", "time", "local_time"),
        ("", "Zeit (UTC)", "Ortszeit"),
        ("", "utc_timestamp", "cet_cest_timestamp"),
        ("", "fecha GMT", "fecha"),
        ("# time in UTC\n", "time", "clock"),
    ],
)
@pytest.mark.parametrize(("offset_h", "order"), [(10, 1), (-5, -1)])
def test_of_two_clocks_the_local_one_sets_the_hours(read, note, utc, local, offset_h, order):
    watts = meter()
    clocks = [(utc, watts.index - pd.Timedelta(hours=offset_h)), (local, watts.index)]
    frame = pd.DataFrame(dict(clocks[::order])).assign(W=watts.to_numpy())
    assert read(note + frame.to_csv(index=False), None, offset_h).weights == pytest.approx(WATTS)


def test_of_two_times_of_day_the_local_one_is_read(read):
    watts = meter("2023-03-13 10:00")
    utc = watts.index - pd.Timedelta("10h")
    clocks = {"time": utc.time, "local time": watts.index.time, "W": watts.to_numpy()}
    frame = pd.DataFrame(clocks, pd.Index(utc.date, name="date"))
    assert read(frame.to_csv()).weights == pytest.approx(WATTS)
    assert read(frame[:24].to_csv(index=False)).weights == pytest.approx(WATTS)


def test_whole_days_in_utc_lose_no_hour_in_another_zone(read):
    watts = (meter(days=3) * np.repeat([5, 1, 1], 24)).tz_localize("UTC")
    assert read(watts.to_csv(), None, 2).weights == pytest.approx(np.roll(WATTS, 2) * 7 / 3)


def test_the_weather_beside_a_load_is_no_rival(read):
    weather = {"Temperatur [°C]": 14, "Luftfeuchtigkeit": 60, "Globalstrahlung [W/m²]": 100}
    assert read(meter().to_frame().assign(**weather).to_csv()).weights == pytest.approx(WATTS)


def test_two_clocks_without_a_hint_are_asked_about(read):
    watts = meter()
    frame = pd.DataFrame({"time a": watts.index - pd.Timedelta("3h"), "time b": watts.index})
    text = frame.assign(W=watts.to_numpy()).to_csv(index=False)
    with pytest.raises(InputError, match=r"'time a' and 'time b'.*--load-column date=NAME"):
        read(text)
    assert read(text, "date=time b").weights == pytest.approx(WATTS)


@pytest.mark.parametrize("steps", [(60, 30), (10, 60), (15, 30, 5)])
@pytest.mark.parametrize("stamp", ["start", "end"])
@pytest.mark.parametrize("unit", ["W", "Wh"])
def test_a_meter_that_changes_its_step_loses_no_day(read, steps, stamp, unit):
    pieces = []
    for number, minutes in enumerate(steps):
        watts = (1 + number) * meter(f"2023-03-{13 + 2 * number}", 2, minutes)
        watts = watts.shift(freq=f"{minutes}min") if stamp == "end" else watts
        pieces.append(watts * minutes / 60 if unit == "Wh" else watts)
    text = pd.concat(pieces).rename("Valeur").to_csv(sep=";", decimal=",")
    expected = WATTS * (1 + len(steps)) / 2
    assert read(text, unit=unit).weights == pytest.approx(expected)
    with pytest.raises(InputError, match=r"power or energy.*--load-unit"):
        read(text)


@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("days", [1, 365])
def test_the_default_header_of_pandas_is_no_row(read, index, days):
    values = np.tile(WATTS, days)
    assert read(pd.Series(values).to_csv(index=index)).weights == pytest.approx(values)
    text = pd.DataFrame(np.c_[values + 1, values + 2, values]).to_csv(index=index)
    assert read(text, "2").weights == pytest.approx(values)
    assert "the title '2'" in read.told


def test_dated_rows_under_numbers_as_titles(read):
    watts = meter().rename_axis(None)
    assert read(watts.rename(0).to_csv()).weights == pytest.approx(WATTS)
    meters = pd.DataFrame({1001: watts + 1, 1002: watts, 1003: 0}).rename_axis("Datum")
    assert read(meters.to_csv(), "1002").weights == pytest.approx(WATTS)


@pytest.mark.parametrize(("days", "minutes"), [(365, 30), (366, 15), (365, 10), (7, 60), (1, 30)])
@pytest.mark.parametrize("index", [True, False])
def test_rows_without_times_at_any_step(read, days, minutes, index):
    watts = meter("2020-01-01", days, minutes).reset_index(drop=True).rename_axis("index")
    assert mean_day(read(watts.to_csv(index=index))) == pytest.approx(WATTS)
    assert "--load-step-minutes" in read.told


@pytest.mark.parametrize(("days", "minutes"), [(2, 60), (730, 60), (12, 60), (7, 30)])
def test_rows_that_fit_several_steps_are_asked_about(read, days, minutes):
    text = meter(days=days, minutes=minutes).to_csv(index=False)
    with pytest.raises(InputError, match=rf"{days} days in steps of {minutes} .*--load-step-min"):
        read(text)
    assert mean_day(read(text, step_minutes=minutes)) == pytest.approx(WATTS)


def test_times_of_day_give_the_step_of_undated_days(read):
    watts = meter(days=3, minutes=20)
    text = watts.set_axis(watts.index.strftime("%H:%M")).to_csv()
    assert read(text).weights == pytest.approx(WATTS)
    text = "hour,Wh\n" + "".join(f"{hour},{WATTS[hour]}\n" for hour in range(0, 24, 2))
    assert read(text.replace(",", ":00,").replace("hour:00", "hour")).weights == pytest.approx(
        np.repeat(WATTS[::2], 2) / 2
    )


def test_an_undated_day_in_utc_turns_to_standard_time(read):
    text = pd.Series(np.roll(WATTS, 3), name="W").rename_axis("hour").to_csv()
    assert read(text, None, -3, time_zone="UTC").weights == pytest.approx(WATTS)
    assert read(text.replace("hour", "hour (UTC)"), None, -3).weights == pytest.approx(WATTS)


@pytest.mark.parametrize("spelling", ["%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d-%m-%y %H:%M"])
def test_a_week_early_in_the_month(read, spelling):
    profile = read(meter("2023-04-03", 7, 30).to_csv(date_format=spelling))
    assert profile.weights == pytest.approx(WATTS)
    assert "7 whole days" in profile.reading
    assert "--load-date-order" in read.told


def test_scattered_ambiguous_dates_are_asked_about(read):
    days = [meter(f"2023-{month}-{day}", 1) for month, day in [(1, 4), (5, 9), (10, 2)]]
    text = pd.concat(days).to_csv(date_format="%m/%d/%Y %H:%M")
    with pytest.raises(InputError, match=r"ambiguous.*--load-date-order"):
        read(text)
    assert read(text, date_order="mdy").weights == pytest.approx(WATTS)


@pytest.mark.parametrize(("corner", "factor"), [("[kWh]", 4000), ("W", 1), ("in kW", 1000)])
def test_a_unit_over_the_time_column_holds_for_the_load(read, corner, factor):
    watts = meter(days=1, minutes=15)
    ends = watts.index.shift(1).strftime("-%H:%M")
    spans = pd.Index(watts.index.strftime("%H:%M") + ends, name=corner)
    profile = read((watts / factor).rename("Werktag").set_axis(spans).to_csv(sep=";"))
    assert profile.daily_wh == pytest.approx(WATTS.sum())


@pytest.mark.parametrize(
    ("zone", "offset_h", "start"),
    [
        ("Europe/Berlin", 1, "2023-03-20"),
        ("America/Denver", -7, "2023-10-30"),
        ("Australia/Sydney", 10, "2023-03-28"),
    ],
)
def test_daylight_saving_is_undone(read, zone, offset_h, start):
    watts = meter(start, 12, 30, offset_h).tz_convert(zone)
    bare = watts.tz_localize(None).to_csv()
    for text, options in [(watts.to_csv(), {}), (bare, {"time_zone": zone}), (bare, {})]:
        assert read(text, None, offset_h, **options).weights == pytest.approx(WATTS)
    assert "daylight saving" in read.told


def test_ends_of_local_days_that_are_written_in_utc(read):
    ends = meter(offset_h=-5).shift(freq="h").tz_convert("UTC")
    assert read(ends.to_csv(), None, -5).weights == pytest.approx(WATTS)


def test_the_given_stamp_beats_the_guess(read):
    text = meter().to_csv()
    assert read(text, stamp="end").weights == pytest.approx(np.roll(WATTS, -1))


@pytest.mark.parametrize(
    "titles", ["{hour}:00", "H{end}", "{end}", "{hour:02}:00-{end:02}:00", "T{hour:02}00"]
)
def test_a_column_for_each_hour(read, titles):
    columns = [titles.format(hour=hour, end=hour + 1) for hour in range(24)]
    days = pd.DataFrame([WATTS, 3 * WATTS], pd.date_range("2023-03-13", periods=2), columns)
    text = "Unit: Wh\n" + days.rename_axis("Date").to_csv()
    assert read(text).daily_wh == pytest.approx(2 * WATTS.sum())
    assert read(text).weights == pytest.approx(2 * WATTS)


def test_a_date_and_the_number_of_the_half_hour(read):
    watts = meter(minutes=30)
    frame = pd.DataFrame({"date": watts.index.date, "period": np.arange(len(watts)) % 48 + 1})
    text = frame.assign(kW=watts.to_numpy() / 1000).to_csv(index=False)
    assert read(text).weights == pytest.approx(WATTS)


def test_a_utility_export_with_notes_costs_and_a_column_of_units(read):
    rows = [
        f"Electric usage,{time:%Y-%m-%d,%H:%M},{time + pd.Timedelta('14min'):%H:%M},"
        f"{watts / 4000},kWh,$0.02\n"
        for time, watts in meter(minutes=15).items()
    ]
    head = "Name,A\nAccount Number,12345\n\nTYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST\n"
    assert read(head + "".join(rows)).weights == pytest.approx(WATTS)


def test_a_table_about_the_meter_above_its_readings(read):
    about = "Compteur;Date de debut;Date de fin;Pas\n12345678901234;13/03/2023;17/03/2023;60\n"
    text = meter().rename("Valeur").rename_axis("Horodate").to_csv(sep=";")
    assert read(about + text).weights == pytest.approx(WATTS)


def test_an_index_is_no_load_and_a_note_may_give_the_unit(read):
    text = (meter() / 1000).rename("electricity").reset_index().to_csv()
    assert read("# Units: wind in m/s, electricity in kW\n" + text).weights == pytest.approx(WATTS)


def test_the_load_may_be_on_a_later_sheet(read):
    with pd.ExcelWriter(book := io.BytesIO(), engine="openpyxl") as writer:
        pd.DataFrame({"note": ["Measured in May"]}).to_excel(writer, sheet_name="A", index=False)
        meter().to_excel(writer, sheet_name="Data")
    profile = read(book.getvalue())
    assert profile.weights == pytest.approx(WATTS)
    assert "sheet Data" in profile.reading


def test_days_with_gaps_are_counted_and_a_few_lost_minutes_are_not(read):
    watts = meter(days=5, minutes=1)
    kept = watts.drop(watts.index[[100, 1500, *range(3000, 3100)]])
    profile = read(pd.concat([kept, kept.iloc[-3:]]).to_csv())
    assert profile.weights == pytest.approx(WATTS)
    assert "4 whole days, without 1 that have gaps" in profile.reading


def test_the_settings_of_a_study_reach_the_reader(tmp_path):
    watts = meter("2023-04-03", 3).shift(freq="4h").rename("value") / 1000
    watts.to_csv(path := tmp_path / "load.csv", date_format="%m/%d/%Y %H:%M")
    given = SizingSettings(
        load_profile=str(path),
        load_unit="kW",
        load_time_zone=0,
        load_stamp="end",
        load_date_order="mdy",
    )
    with pytest.warns(match="mean day"):
        system, _ = apply_load_file(given, Site(-20, -45))
    assert system == SizingSettings(load_profile=system.load_profile)
    assert system.load_profile == pytest.approx(WATTS)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"unit": "hp"}, "'hp' is not a unit of load.*--load-unit"),
        ({"time_zone": "Mars"}, "--load-time-zone Mars is not valid"),
        ({"column": "load=2,dat=1"}, "--load-column is not valid.*Did you mean 'date'"),
        ({"step_minutes": 30}, "no use for --load-step-minutes"),
    ],
)
def test_a_wrong_option_is_named(read, options, words):
    with pytest.raises(InputError, match=words):
        read(meter().to_csv(), **options)
