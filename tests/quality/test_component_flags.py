"""Each published test of global, beam and diffuse, against hand values and pvanalytics."""

import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from component_records import component_record, scaled, with_fault, without
from hypothesis import given
from hypothesis import strategies as st
from pvanalytics.quality import irradiance
from pvlib import solarposition
from station_files import SITE

from heliosynth import HeliosynthWarning, Record, Site
from heliosynth.quality import (
    Code,
    QualitySettings,
    daily_totals,
    failure_shares_in_words,
    validate_record,
    without_failed_components,
)
from heliosynth.readers import ReadOptions, read_record
from heliosynth.solar import sun_over_intervals

TESTS_ONLY = QualitySettings(check_health=False)
EQUATOR, MINUTE = Site(0.0, 0.0, 1000.0), pd.Timedelta(minutes=1)
# At the equinox, with Sa = 1378 W/m², the zenith angle is 60° and 80° in these minutes.
HIGH, LOW = "2021-03-20 08:08", "2021-03-20 06:48"


def one_minute(end, ghi, dni, dhi):
    times = pd.date_range(end, periods=2, freq=MINUTE, tz="UTC", name="time")
    values = {"ghi_wh_m2": [ghi, np.nan], "dni_wh_m2": [dni, np.nan], "dhi_wh_m2": [dhi, np.nan]}
    return validate_record(
        Record(EQUATOR, pd.DataFrame(values, times) / 60, "subhourly"), TESTS_ONLY
    )


@pytest.mark.parametrize(
    ("test", "end", "passes", "fails"),
    [
        # 0.5^1.2 = 0.4353 and 0.5^0.2 = 0.8706; H0 is 689 W/m² at 60°, and 239 at 80°.
        ("dni_possible", HIGH, (800, 1370, 100), (800, 1386, 100)),
        ("dni_possible", HIGH, (100, -3.9, 100), (100, -4.1, 100)),
        ("dni_rare", HIGH, (700, 1143, 100), (700, 1157, 100)),  # 0.95 Sa 0.8706 + 10 = 1150
        ("dhi_possible", HIGH, (700, 0, 613), (700, 0, 627)),  # 0.95 Sa 0.4353 + 50 = 620
        ("dhi_rare", HIGH, (500, 0, 474), (500, 0, 486)),  # 0.75 Sa 0.4353 + 30 = 480
        ("dhi_rare", HIGH, (5, 0, -1.9), (5, 0, -2.1)),
        ("closure", HIGH, (535, 800, 100), (545, 800, 100)),
        ("closure", HIGH, (465, 800, 100), (455, 800, 100)),
        ("closure", LOW, (114, 0, 100), (116, 0, 100)),
        ("closure", HIGH, (0, 0, 49), (0, 0, 51)),  # a dead global sensor
        ("closure", HIGH, (49, 0, 0), (51, 0, 0)),  # dead beam and diffuse sensors
        ("diffuse_ratio", HIGH, (200, 0, 209), (200, 0, 211)),
        ("diffuse_ratio", LOW, (100, 0, 109), (100, 0, 111)),
        ("diffuse_ratio", HIGH, (49, 0, 100), (51, 0, 100)),
        ("clear_diffuse_ratio", HIGH, (450, 40, 430), (450, 40, 434)),
        ("clear_diffuse_ratio", HIGH, (408, 0, 408), (419, 0, 419)),  # Kt = 0.6 at 413
        ("kn_below_kt", HIGH, (400, 790, 10), (400, 810, 10)),
        ("kn_limit", HIGH, (650, 1129, 90), (650, 1131, 90)),  # 1100 + 0.03 × 1000 m
        ("kt_limit", LOW, (315, 900, 150), (330, 900, 150)),  # 1.35 × 239 = 323
        ("tracker", HIGH, (500, 25, 480), (500, 22, 480)),  # 0.835 × 0.8 Sa / 39 = 23.6
        ("tracker", HIGH, (362, 0, 362), (373, 0, 373)),  # two thirds of 0.8 H0 = 367
    ],
)
def test_each_limit_lies_where_it_is_published(test, end, passes, fails):
    found = [one_minute(end, *row).flags[f"fails_{test}"].tolist() for row in (passes, fails)]
    assert found == [[False, False], [True, False]]


def test_the_limits_of_an_hour_are_the_sums_of_those_of_its_seconds():
    ends = pd.date_range("2021-06-21 01:00", periods=24, freq="h", tz="UTC")
    site, step = Site(52.0, 5.0), pd.Timedelta(seconds=10)
    middles = pd.date_range(ends[0] - pd.Timedelta(hours=1) + step / 2, ends[-1], freq=step)
    cosine = np.cos(np.radians(solarposition.spa_python(middles, 52, 5)["zenith"])).clip(0)
    normal = 1367 / solarposition.nrel_earthsun_distance(middles) ** 2
    sun = sun_over_intervals(site, ends, pd.Timedelta(hours=1), components=True)
    for name, values in {
        "dni_possible": normal,
        "dni_rare": 0.95 * normal * cosine**0.2 + 10,
        "dhi_possible": 0.95 * normal * cosine**1.2 + 50,
        "dhi_rare": 0.75 * normal * cosine**1.2 + 30,
    }.items():
        expected = values.to_numpy().reshape(24, -1).mean(axis=1)
        np.testing.assert_allclose(sun[f"{name}_wh_m2"], expected, rtol=0.005)


@pytest.mark.parametrize("minutes", [5, 30, 60])
def test_sensors_that_agree_pass_at_any_step(minutes):
    record = component_record(minutes)
    validated = validate_record(record)
    assert validated.flags.index.equals(record.frame.index)
    assert validated.tests["failed"].sum() == 0
    assert (validated.tests["tested"] > 100).all()
    assert set(validated.frame["dni_code"]) == set(validated.frame["dhi_code"]) == {0, 9}


@pytest.mark.parametrize(
    ("lacking", "not_run", "reason"),
    [
        (
            ["dhi"],
            {"dhi_possible", "dhi_rare", "closure", "diffuse_ratio", "clear_diffuse_ratio"},
            "diffuse",
        ),
        (
            ["dni"],
            {"dni_possible", "dni_rare", "closure", "kn_below_kt", "kn_limit", "tracker"},
            "beam",
        ),
    ],
)
def test_a_test_that_lacks_a_component_is_reported_as_not_run(lacking, not_run, reason):
    validated = validate_record(without(component_record(), *lacking))
    skipped = validated.tests.query("not_run != ''")
    assert set(skipped["test"]) == not_run
    assert skipped["failed_pct"].isna().all()
    assert validated.flags[[f"fails_{name}" for name in not_run]].isna().all(axis=None)
    assert f"{lacking[0]}_code" not in validated.frame
    assert f"no {reason} radiation" in failure_shares_in_words(validated.tests)[-1]


def test_global_alone_gets_its_three_tests():
    tests = validate_record(without(component_record(), "dni", "dhi")).tests
    assert tests.query("not_run == ''")["test"].tolist() == ["ghi_possible", "ghi_rare", "kt_limit"]


def test_closure_is_not_run_on_a_global_that_is_the_sum(tmp_path):
    without(component_record(), "ghi").frame.rename_axis("period_end").to_csv(tmp_path / "a.csv")
    options = ReadOptions(latitude=SITE.latitude, longitude=SITE.longitude)
    with pytest.warns(HeliosynthWarning, match="computed as"):
        record = read_record(tmp_path / "a.csv", options)
    tests = validate_record(record).tests.set_index("test")
    assert "sum of beam and diffuse" in tests.loc["closure", "not_run"]


@pytest.mark.parametrize(("bad_rows", "code"), [(1, Code.GOOD), (3, Code.INCONSISTENT)])
def test_an_hour_rests_on_its_passing_minutes(bad_rows, code):
    record, noon = component_record(5), pd.Timestamp("2019-03-01 16:00", tz="UTC")
    first = noon - (bad_rows - 1) * pd.Timedelta(minutes=5)
    hour = validate_record(with_fault(record, scaled(0.3, "dni"), first, noon)).frame.loc[noon]
    true = validate_record(record).frame.loc[noon]
    assert (hour["code"], hour["dni_code"], hour["dhi_code"]) == (Code.GOOD, code, code)
    share = 1 if code == Code.GOOD else 1 - 0.7 * 3 / 12
    assert hour["dni_wh_m2"] == pytest.approx(share * true["dni_wh_m2"], rel=0.005)


@pytest.mark.filterwarnings("ignore:100% of the daytime values")
@given(st.tuples(*[st.floats(-10, 1600) | st.just(np.nan)] * 3), st.sampled_from([HIGH, LOW]))
def test_a_component_is_good_only_if_it_passes_every_test_that_involves_it(values, end):
    record = Record(
        EQUATOR,
        pd.DataFrame(
            [values],
            pd.DatetimeIndex([end], tz="UTC").ceil("h"),
            ["ghi_wh_m2", "dni_wh_m2", "dhi_wh_m2"],
        ),
        "hourly",
    )
    validated = validate_record(record, TESTS_ONLY)
    flags, row = validated.flags.iloc[0], without_failed_components(validated.frame).iloc[0]
    involved = {
        "dni": ["dni_possible", "dni_rare", "closure", "kn_below_kt", "kn_limit", "tracker"],
        "dhi": ["dhi_possible", "dhi_rare", "closure", "diffuse_ratio", "clear_diffuse_ratio"],
    }
    for name, tests in involved.items():
        if any(flags[f"fails_{test}"] is np.True_ for test in tests):
            assert row[f"{name}_code"] in (2, 29, 299)
        assert np.isnan(row[f"{name}_wh_m2"]) == (row[f"{name}_code"] != Code.GOOD)


def test_daily_totals_get_the_tests_that_hold_for_a_day():
    days = daily_totals(validate_record(component_record()))[
        ["ghi_wh_m2", "dni_wh_m2", "dhi_wh_m2"]
    ]
    days.loc["2019-03-04", "dni_wh_m2"] = 18_000  # 12.4 hours at 1390 W/m² give 17,200.
    days.loc["2019-03-06", "dhi_wh_m2"] = 1.1 * days.loc["2019-03-06", "ghi_wh_m2"]
    validated = validate_record(replace(component_record(), frame=days, resolution="daily"))
    frame = validated.frame
    assert frame["dni_code"][frame["dni_code"] != 9].to_dict() == {pd.Timestamp("2019-03-04"): 2}
    assert frame["dhi_code"][frame["dhi_code"] != 9].to_dict() == {pd.Timestamp("2019-03-06"): 299}
    assert "an hour or less" in validated.tests.set_index("test").loc["closure", "not_run"]
    assert daily_totals(validated)[["dni_wh_m2", "dhi_wh_m2"]].isna().sum().tolist() == [1, 1]


@pytest.mark.parametrize(
    "member", ["bsrn_archive/bsrn-pay0616.dat.gz", "bsrn_pangaea/BRB_radiation_2019-04.tab"]
)
def test_real_minutes_get_the_flags_of_pvanalytics(real_data, tmp_path, member):
    with zipfile.ZipFile(real_data / "formats.zip") as archive:
        record = read_record(archive.extract(member, tmp_path))
    flags, site = validate_record(record, TESTS_ONLY).flags, record.site
    flags = flags[flags["zenith_deg"] < 89.8].dropna(subset=["ghi_w_m2", "dni_w_m2", "dhi_w_m2"])
    flags = flags.set_axis(flags.index - MINUTE / 2)
    values = {name: flags[f"{name}_w_m2"].round(6) for name in ("ghi", "dhi", "dni")}
    zenith = solarposition.spa_python(flags.index, site.latitude, site.longitude)["zenith"]
    normal = 1367 / solarposition.nrel_earthsun_distance(flags.index) ** 2
    for limit, theirs, least in (("possible", "physical", -4), ("rare", "extreme", -2)):
        passes = irradiance.check_irradiance_limits_qcrad(zenith, normal, **values, limits=theirs)
        for (name, own), passed in zip(values.items(), passes, strict=True):
            # pvanalytics fails a value that lies exactly on the lower limit.
            assert flags[f"fails_{name}_{limit}"].equals(~passed & (own != least))
    closes, diffuse = irradiance.check_irradiance_consistency_qcrad(
        zenith, **values, outside_domain=True
    )
    total = values["dhi"] + values["dni"] * np.cos(np.radians(zenith))
    off = (values["ghi"] / total - 1).abs()
    clear_cut = (total > 50) & ~off.between(0.0799, 0.0801) & ~off.between(0.1499, 0.1501)
    assert flags["fails_closure"][clear_cut].equals(~closes[clear_cut])
    assert flags["fails_closure"].sum() > 300
    assert flags["fails_diffuse_ratio"].equals(~diffuse)
