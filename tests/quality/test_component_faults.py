"""Faults of beam and diffuse are found, put down to a sensor, and kept out of later stages."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from component_records import (
    FIRST,
    LAST,
    component_record,
    scaled,
    stalled,
    unshaded,
    with_fault,
    without,
)
from station_files import SITE

from heliosynth.filling import FillSettings, fill_record
from heliosynth.quality import QualitySettings, daily_totals, validate_record
from heliosynth.readers import ReadOptions, read_record
from heliosynth.sizing import HourlyBalance, SizingSettings

TESTS_ONLY = QualitySettings(check_health=False)
POSITION = ("--lat", SITE.latitude, "--lon", SITE.longitude)


def component_events(validated):
    return validated.events.query("kind == 'components'")


def sunny(record):
    flags = validate_record(record, TESTS_ONLY).flags
    return flags.eval("kt > 0.6 and dni_w_m2 > 400 and zenith_deg < 80 and dhi_w_m2 > 0")


def marked(validated):
    return (validated.frame.filter(["dni_code", "dhi_code"]) != 9).any(axis=1)


@pytest.mark.parametrize("minutes", [5, 60])
@pytest.mark.parametrize(
    ("change", "cause", "size_pct"),
    [
        (stalled, "tracker", np.nan),
        (unshaded, "diffuse", np.nan),
        (scaled(0, "dni"), "beam", np.nan),
        (scaled(0.7, "dni"), "beam", -30),
        (scaled(2, "dni"), "beam", 100),
        (scaled(0.2, "dhi"), "diffuse", -80),
        (scaled(0.8, "ghi"), "global", -20),
        (scaled(3, "dni", "dhi"), "beam and diffuse", 200),
    ],
)
def test_a_fault_is_dated_and_put_down_to_its_sensor(minutes, change, cause, size_pct):
    validated = validate_record(with_fault(component_record(minutes), change), TESTS_ONLY)
    events = component_events(validated)
    longest = events.nlargest(1, "days").iloc[0]
    assert longest["cause"] == cause
    assert longest["size_pct"] == pytest.approx(size_pct, rel=0.05, nan_ok=True)
    assert events["start"].min() == pd.Timestamp("2019-03-11")
    assert pd.Timestamp("2019-03-24") <= events["end"].max() <= pd.Timestamp("2019-03-25")
    in_sun, found = sunny(component_record()), marked(validated)
    assert found[in_sun][FIRST:LAST].mean() >= 0.95
    assert not found[in_sun].drop(found[FIRST:LAST].index, errors="ignore").any()
    assert (validated.frame["code"][in_sun] == 9).all()


def test_a_wrong_clock_is_not_put_down_to_a_sensor():
    validated = validate_record(with_fault(component_record(), lambda rows: rows.shift(2)))
    assert set(component_events(validated)["cause"]) == {"clock"}


def test_broken_cloud_under_a_stalled_tracker_is_left_out_too():
    validated = validate_record(with_fault(component_record(), stalled))
    days = validated.flags["2019-03-11 06:00":"2019-03-24 06:00"].query("zenith_deg < 90")
    passing = ~days.filter(like="fails_").drop(columns="fails_fault_period").any(axis=1)
    lost_beam = component_record().frame["dni_wh_m2"][days.index] > 100
    assert (passing & lost_beam).sum() > 10
    assert (validated.frame["dni_code"][days.index] == 299).all()


def test_a_sound_day_between_two_faults_is_kept():
    record = with_fault(component_record(), stalled, "2019-03-11 06:00", "2019-03-12 06:00")
    validated = validate_record(with_fault(record, stalled, "2019-03-16 06:00", "2019-03-17 06:00"))
    assert component_events(validated)["days"].tolist() == [2]
    assert set(validated.frame["dni_code"]["2019-03-13":"2019-03-15"]) == {0, 9}


def test_two_faults_in_a_row_are_two_events():
    record = with_fault(component_record(), stalled)
    validated = validate_record(with_fault(record, scaled(2, "dni"), LAST, None))
    assert component_events(validated)["cause"].tolist() == ["tracker", "beam"]


@pytest.mark.parametrize(("lacking", "cause"), [("dhi", "tracker"), ("dni", "diffuse")])
def test_two_components_show_a_stalled_tracker(lacking, cause):
    validated = validate_record(without(with_fault(component_record(), stalled), lacking))
    assert component_events(validated)["cause"].tolist() == [cause]
    assert marked(validated)[sunny(component_record())][FIRST:LAST].mean() >= 0.95


def test_a_global_sensor_that_closure_convicts_is_suspect_and_can_be_corrected():
    record = with_fault(component_record(), scaled(0.8, "ghi"))
    days = daily_totals(validate_record(record))
    assert set(days["suspect"]["2019-03-11":"2019-03-25"]) == {"calibration"}
    assert days["kt"].isna().sum() == 15
    corrected = daily_totals(validate_record(record, QualitySettings(correct=True)))
    true = daily_totals(validate_record(component_record()))
    np.testing.assert_allclose(corrected["kt"], true["kt"], rtol=0.01)


def test_a_model_has_no_sensor_to_blame():
    record = replace(with_fault(component_record(), scaled(0.8, "ghi")), typical_year=True)
    validated = validate_record(record)
    assert validated.events["cause"].tolist() == ["unclear"]
    assert set(validated.frame["suspect"]) == {""}


def test_later_stages_take_a_failed_component_as_missing():
    record = with_fault(component_record(), stalled)
    record.frame.loc["2019-03-14 14:00":"2019-03-14 16:00", "ghi_wh_m2"] = np.nan
    faulty = validate_record(record)
    failed = faulty.frame["dni_code"] == 299
    blank = record.frame.assign(
        **{n: record.frame[n].mask(failed) for n in ("dni_wh_m2", "dhi_wh_m2")}
    )
    lacking = validate_record(replace(record, frame=blank))
    assert daily_totals(faulty)["dni_wh_m2"]["2019-03-11":"2019-03-24"].isna().all()
    pd.testing.assert_frame_equal(daily_totals(faulty), daily_totals(lacking))
    fills = (
        fill_record(one, settings=FillSettings(method="regression")) for one in (faulty, lacking)
    )
    pd.testing.assert_frame_equal(*fills)
    system = SizingSettings(load_profile="evening", tilt_deg=50)
    supplies = [HourlyBalance.of_record(one, system).supply for one in (faulty, lacking)]
    np.testing.assert_equal(*supplies)


def test_clean_writes_each_row_with_each_test(cli, tmp_path):
    record = with_fault(component_record(5), stalled)
    (12 * record.frame).rename(columns=lambda name: name.replace("wh", "w")).rename_axis(
        "period_end"
    ).to_csv(tmp_path / "in.csv")
    outputs = ("--output", tmp_path / "out.csv", "--flags", tmp_path / "flags.parquet")
    outcome = cli("clean", tmp_path / "in.csv", *POSITION, *outputs)
    flags = pd.read_parquet(tmp_path / "flags.parquet")
    assert flags["time"].tolist() == record.frame.index.tolist()
    assert flags.filter(like="fails_").dtypes.tolist() == [bool] * 14
    assert f"({flags['fails_tracker'].sum():,} of" in outcome.err
    assert "tracker stalls" in outcome.err
    # The columns of codes must not be taken for radiation when the table is read again.
    options = ReadOptions(latitude=SITE.latitude, longitude=SITE.longitude)
    again = validate_record(read_record(tmp_path / "out.csv", options))
    assert again.frame["dni_wh_m2"].sum() == pytest.approx(
        record.frame["dni_wh_m2"].sum(), rel=0.01
    )
    assert component_events(again)["cause"].tolist() == ["tracker"]


def test_clean_does_not_write_its_flags_over_its_input(cli, tmp_path):
    component_record().frame.to_csv(source := tmp_path / "in.csv")
    before = source.read_bytes()
    outcome = cli("clean", source, *POSITION, "--output", tmp_path / "o.csv", "--flags", source)
    assert outcome.status != 0
    assert source.read_bytes() == before


def test_simulate_warns_of_a_stalled_tracker(cli, tmp_path):
    frame = with_fault(component_record(), stalled).frame.rename_axis("period_end")
    frame.to_csv(tmp_path / "in.csv")
    system = ("--array-wp", 400, "--battery-wh", 3000, "--load-wh", 1000)
    outcome = cli("simulate", tmp_path / "in.csv", *POSITION, *system)
    assert outcome.status == 0
    assert "tracker stalls" in outcome.err


@pytest.mark.parametrize(
    ("station", "position", "month"),
    [
        ("gobabeb", (-23.561, 15.042, 407), "2014-06"),
        ("graaff_reinet", (-32.485, 24.586, 660), "2014-01"),
        ("lyngby", (55.791, 12.525, 50), "2016-05"),
    ],
)
def test_real_hours_with_a_fault_put_in(real_data, station, position, month):
    options = ReadOptions(
        **dict(zip(("latitude", "longitude", "elevation_m"), position, strict=True))
    )
    record = read_record(real_data / f"hourly/{station}.parquet", options)
    record = replace(record, frame=record.frame.loc[month])
    in_sun = sunny(record)
    assert marked(validate_record(record))[in_sun].mean() <= 0.02
    for change, cause in (
        (stalled, "tracker"),
        (scaled(0.7, "dni"), "beam"),
        (unshaded, "diffuse"),
    ):
        validated = validate_record(replace(record, frame=change(record.frame)))
        assert marked(validated)[in_sun].mean() >= 0.95
        assert component_events(validated).nlargest(1, "days")["cause"].item() == cause
