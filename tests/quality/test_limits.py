from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pvanalytics.quality.irradiance import check_ghi_limits_qcrad
from pvlib import solarposition
from sensor_records import daily_record, hourly_record, spoiled
from station_files import SITE, hourly_weather

from heliosynth import HeliosynthWarning, InputError, NotEnoughData, Record, Site
from heliosynth.quality import Code, QualitySettings, ValidatedRecord, inventory, validate_record
from heliosynth.quality._codes import daily_codes, interval_codes
from heliosynth.solar._intervals import sun_over_intervals

LIMITS_ONLY = QualitySettings(check_health=False)
NOON, MIDNIGHT = "2019-01-02 16:00", "2019-01-02 04:00"


def test_codes_agree_with_pvanalytics():
    step = pd.Timedelta(seconds=10)
    times = pd.date_range("2020-03-01", periods=3000, freq="170min", tz="UTC")
    ghi_w_m2 = np.random.default_rng(0).choice([-6, -3, 5, 80, 300, 900, 1400, 1800, 2300], 3000)
    codes = interval_codes(ghi_w_m2 / 360, sun_over_intervals(SITE, times, step), step)
    middles = times - step / 2
    zenith = solarposition.spa_python(middles, SITE.latitude, SITE.longitude)["zenith"]
    normal = 1367 / solarposition.nrel_earthsun_distance(middles) ** 2
    possible, usual = (
        check_ghi_limits_qcrad(pd.Series(ghi_w_m2, middles), zenith, normal, limits)
        for limits in ("physical", "extreme")
    )
    expected = np.select([zenith > 90, ~possible, ~usual], [0, 2, 29], 9)
    clear_cut = (zenith - 90).abs() > 0.05
    assert set(expected) == {0, 2, 9, 29}
    np.testing.assert_array_equal(codes[clear_cut], expected[clear_cut])


@pytest.mark.parametrize(
    ("stamp", "value", "code", "shown"),
    [
        (NOON, 900.0, 9, 900),
        (NOON, 1900.0, 29, 1900),
        (NOON, 2500.0, 2, 2500),
        (NOON, -3.0, 29, -3),
        (NOON, -5.0, 2, -5),
        (NOON, np.nan, 5, np.nan),
        (MIDNIGHT, np.nan, 0, 0),
        (MIDNIGHT, -1.0, 0, 0),
    ],
)
def test_each_code_and_the_raw_value_is_kept(stamp, value, code, shown):
    record = spoiled(hourly_record(3), stamp, stamp, lambda _: value)
    row = validate_record(record, LIMITS_ONLY).hourly.loc[stamp]
    np.testing.assert_array_equal(
        row[["code", "ghi_wh_m2", "raw_ghi_wh_m2"]].to_numpy(float), [code, shown, value]
    )


def test_daily_limits():
    ghi = np.array([np.nan, np.nan, -1, 0, 899, 901, 1000])
    h0 = np.array([0, *[1000] * 6])
    assert daily_codes(ghi, h0, Site(0, 0, 0)).tolist() == [0, 5, 2, 9, 9, 29, 2]
    assert daily_codes(ghi, h0, Site(0, 0, 4000))[5] == 9


def test_values_that_do_not_fit_the_latitude_are_announced():
    with pytest.warns(HeliosynthWarning, match="Check the position"):
        validate_record(replace(daily_record(), site=Site(-70.0)), LIMITS_ONLY)


def test_an_empty_record_is_refused():
    with pytest.raises(NotEnoughData):
        validate_record(Record(SITE, daily_record().frame[:0], "daily"))


def minutes(step=1):
    return Record(SITE, hourly_weather("2019-01-01", 3, minutes=step), "subhourly")


@pytest.mark.parametrize("step", [1, 15, 30])
def test_short_intervals_are_summed_to_hours(step):
    record = minutes(step)
    hours = validate_record(record).hourly
    within = record.frame["2019-01-02 15:00:01" : NOON + ":00"]
    assert len(within) == 60 // step
    assert hours.loc[NOON, "ghi_wh_m2"] == pytest.approx(within["ghi_wh_m2"].sum())
    assert hours.loc[NOON, "temp_air_c"] == pytest.approx(within["temp_air_c"].mean())
    assert hours["ghi_wh_m2"].sum() == pytest.approx(record.frame["ghi_wh_m2"].sum(), rel=1e-4)


@pytest.mark.parametrize(
    ("last", "value", "code"),
    [("15:12", 50.0, 9), ("15:12", np.nan, 9), ("15:30", np.nan, 5), ("15:25", 45.0, 2)],
)
def test_minutes_are_judged_before_they_are_summed(last, value, code):
    steady = spoiled(minutes(), "2019-01-02 15:01", NOON, lambda _: 10.0)
    record = spoiled(steady, "2019-01-02 15:11", f"2019-01-02 {last}", lambda _: value)
    hour = validate_record(record, LIMITS_ONLY).hourly.loc[NOON]
    assert hour["code"] == code
    if code == 9:
        assert hour["ghi_wh_m2"] == pytest.approx(600, rel=0.002)


def test_a_step_that_does_not_divide_an_hour_is_refused():
    with pytest.raises(InputError, match="does not divide an hour"):
        validate_record(replace(minutes(), frame=minutes().frame[::7]))


def test_inventory_counts_every_hour_once():
    record = spoiled(hourly_record(400), NOON, NOON, lambda _: 2500.0)
    record = spoiled(record, "2020-01-05 14:00", "2020-01-05 16:00", lambda _: np.nan)
    validated = validate_record(record, LIMITS_ONLY)
    counts = inventory(validated).iloc[0]
    assert counts[["days", "missing", "impossible", "rare"]].tolist() == [400, 3, 1, 0]
    assert counts["night"] + counts["good"] + 4 == 400 * 24
    assert inventory(validated, by_year=True)["missing"].to_dict() == {2019: 0, 2020: 3}


def test_shares_are_those_of_alvarez_table_4_5():
    codes = np.repeat([Code.MISSING, Code.IMPOSSIBLE, Code.RARE, Code.GOOD], [3236, 155, 47, 38852])
    frame = pd.DataFrame({"code": codes, "suspect": ""}, pd.date_range("1900", periods=42290))
    counts = inventory(ValidatedRecord(SITE, frame, "daily", pd.DataFrame())).iloc[0]
    shares = counts[["missing_pct", "impossible_pct", "rare_pct", "good_pct"]]
    assert shares.round(3).tolist() == [7.652, 0.367, 0.111, 91.870]
