"""Days that are kept in spite of a wrong clock, or of a fault of low confidence."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sensor_records import daily_record, hourly_record, spoiled
from station_files import SITE

from heliosynth import Record, Site
from heliosynth.filling import FillSettings, fill_record, with_filled_values
from heliosynth.quality import QualitySettings, daily_totals, validate_record
from heliosynth.statistics._fitting.typical_year import daily_means

pytestmark = pytest.mark.filterwarnings("ignore::heliosynth.HeliosynthWarning")

DAYS = slice("2019-01-03", "2019-04-25")


def mistimed(hours, site=SITE, blank_nights=False):
    def change(ghi):
        places = np.arange(len(ghi))
        moved = 0 * ghi + np.interp(places - hours, places, ghi)
        return moved.where(moved > 0) if blank_nights else moved

    return spoiled(hourly_record(120, site), None, None, change)


def days_of(record, **settings):
    return daily_totals(validate_record(record, QualitySettings(**settings)))[DAYS]


def true_totals(site=SITE):
    return pytest.approx(days_of(hourly_record(120, site))["ghi_wh_m2"].to_numpy(), rel=0.01)


@pytest.mark.parametrize("site", [SITE, Site(52.0, 5.0)])
@pytest.mark.parametrize("blank_nights", [False, True])
@pytest.mark.parametrize("hours", [-3, -1, 0.6, 2])
def test_a_wrong_clock_costs_the_hours_and_leaves_the_totals(hours, blank_nights, site):
    validated = validate_record(mistimed(hours, site, blank_nights))
    days = daily_totals(validated)[DAYS]
    assert validated.events["status"].tolist() == ["hours excluded"]
    assert not validated.valid[DAYS].any()
    assert days["ghi_wh_m2"].to_numpy() == true_totals(site)
    assert (set(days["suspect"]), set(days["flag"])) == ({""}, {"clock"})


def test_shorter_intervals_keep_their_totals_too():
    hours = mistimed(2).frame
    halves = pd.concat([hours.shift(freq="-30min"), hours]).sort_index() / 2
    assert days_of(Record(SITE, halves, "subhourly"))["ghi_wh_m2"].to_numpy() == true_totals()


@pytest.mark.parametrize("hours", [-9, 12])
def test_light_moved_past_midnight_costs_the_day(hours):
    validated = validate_record(mistimed(hours))
    days = daily_totals(validated)[DAYS]
    assert validated.events.query("kind == 'clock'")["status"].item() == "excluded"
    assert (days["kt"].count(), set(days["suspect"])) == (0, {"clock"})


def test_only_the_long_days_cross_midnight():
    record = spoiled(hourly_record(site=Site(52.0, 0.0)), None, None, lambda ghi: ghi.shift(7))
    validated = validate_record(record)
    usable = daily_totals(validated)["kt"].notna()
    assert (usable["2019-06"].any(), usable["2019-11"].all()) == (False, True)
    assert "crosses midnight" in validated.events.query("kind == 'clock'")["sentence"].item()


@pytest.mark.parametrize(
    ("first", "last", "value", "suspect"),
    [("15:00", "15:00", 5000.0, "spike"), ("23:00", "23:59", np.nan, "")],
    ids=["a spike", "daylight lost where the stamps say night"],
)
def test_other_faults_still_cost_a_mistimed_day(first, last, value, suspect):
    record = spoiled(mistimed(4), f"2019-03-20 {first}", f"2019-03-20 {last}", lambda _: value)
    assert validate_record(record).frame["code"]["2019-03-20 23:00"] == 0
    lost = days_of(record).query("kt.isna()")
    assert lost["suspect"].to_dict() == {pd.Timestamp("2019-03-20"): suspect}


def test_filling_leaves_mistimed_totals_as_measured():
    validated = validate_record(mistimed(2, blank_nights=True))
    filled = fill_record(validated, settings=FillSettings(method="climatology", draws=1))
    days = daily_totals(with_filled_values(validated, filled))[DAYS]
    assert days["ghi_wh_m2"].to_numpy() == true_totals()


def test_mistimed_days_keep_their_mean_irradiance():
    means = [
        daily_means(validated, daily_totals(validated), 10.0)["irradiance_w_m2"][DAYS].to_numpy()
        for validated in map(validate_record, (mistimed(2), mistimed(0)))
    ]
    assert means[0] == pytest.approx(means[1])


def test_a_frame_without_the_newer_columns_is_totalled_as_it_was():
    validated = validate_record(mistimed(2))
    stored = replace(validated, frame=validated.frame.drop(columns=["flag", "clock_ahead_minutes"]))
    assert set(daily_totals(stored)["suspect"][DAYS]) == {"clock"}


def doubtful_record():
    """Either of two levels, 12 % apart, could be the right one."""
    record = spoiled(daily_record(2922), None, None, lambda ghi: 0.94 * ghi)
    return spoiled(record, "2022", None, lambda ghi: 1.12 * ghi)


def test_a_fault_of_low_confidence_is_flagged_and_kept():
    validated = validate_record(doubtful_record())
    (event,) = validated.events.itertuples()
    days = daily_totals(validated)
    assert (event.confidence, event.status) == ("low", "flagged")
    assert validated.valid.all()
    assert days["kt"].notna().all()
    assert (days["flag"] == "calibration").sum() == event.days
    assert f"Flagged but kept: {event.days:,}." in validated.summary(days)


@pytest.mark.parametrize(
    ("settings", "status", "suspect"),
    [
        ({"correct": True}, "corrected", ""),
        ({"overrules": [{"verdict": "sound"}]}, "overruled", ""),
        ({"overrules": [{"verdict": "suspect"}]}, "flagged", "user"),
    ],
)
def test_the_user_settles_a_flagged_fault(settings, status, suspect):
    for overrule in settings.get("overrules", ()):
        overrule.update(start="2019-01-01", end="2030-01-01")
    validated = validate_record(doubtful_record(), QualitySettings(**settings))
    days = daily_totals(validated)
    assert validated.events.query("kind == 'calibration'")["status"].item() == status
    assert (set(days["suspect"]), set(days["flag"])) == ({suspect}, {""})
