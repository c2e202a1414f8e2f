import numpy as np
import pytest
from sensor_records import hourly_record, share_marked, spoiled
from station_files import SITE

from heliosynth import Site
from heliosynth.quality import QualitySettings, daily_totals, validate_record

pytestmark = pytest.mark.filterwarnings("ignore::heliosynth.HeliosynthWarning")


def ahead(hours):
    def change(ghi):
        places = np.arange(len(ghi))
        return 0 * ghi + np.interp(places - hours, places, ghi)

    return change


def clock_events(record):
    return validate_record(record).events.query("kind == 'clock'")


@pytest.mark.parametrize("site", [SITE, Site(0.0, 100.0), Site(52.0, 5.0)])
@pytest.mark.parametrize(
    ("hours", "cause"),
    [(-1, "start stamps"), (3, "time zone"), (-8, "time zone"), (12, "time zone"), (0.5, "offset")],
)
def test_a_clock_that_is_off_throughout(site, hours, cause):
    record = spoiled(hourly_record(site=site), None, None, ahead(hours))
    (event,) = clock_events(record).itertuples()
    assert (event.cause, event.days > 360) == (cause, True)
    assert event.offset_minutes == pytest.approx(60 * hours, abs=8)


@pytest.mark.parametrize("blank_nights", [False, True])
def test_a_change_from_end_to_start_stamps(blank_nights):
    record = spoiled(hourly_record(), "2019-08-10", None, ahead(-1))
    if blank_nights:
        record = spoiled(record, None, None, lambda ghi: ghi.where(ghi > 0))
    inside, outside = share_marked(validate_record(record), "clock", "2019-08-10", "2020-01-01")
    assert inside > 0.98
    assert outside < 0.02


def test_daylight_saving_is_named():
    record = spoiled(hourly_record(730, Site(45.0, 8.0)), "2019-03-31", "2019-10-26", ahead(1))
    record = spoiled(record, "2020-03-29", "2020-10-24", ahead(1))
    assert clock_events(record)["cause"].tolist() == ["daylight saving"] * 2


def test_slow_drift():
    record = hourly_record(1095)
    drifting = spoiled(record, None, None, ahead(np.linspace(0, -1.5, len(record.frame))))
    (event,) = clock_events(drifting).itertuples()
    assert event.cause == "drift"
    assert event.offset_minutes == pytest.approx(-85, abs=10)


@pytest.mark.parametrize("dimmed", [range(17, 24), range(8, 14)], ids=["storms", "morning fog"])
def test_cloud_at_one_time_of_day_is_no_clock_fault(dimmed):
    def cloud(ghi):
        return ghi * np.where(ghi.index.hour.isin(dimmed), 0.35, 1)

    assert clock_events(spoiled(hourly_record(), None, None, cloud)).empty


def test_a_logger_that_wakes_late_is_no_clock_fault():
    record = spoiled(hourly_record(), None, None, lambda ghi: ghi.where(ghi.index.hour > 11))
    assert clock_events(record).empty


def test_polar_day_and_night_are_no_clock_fault():
    assert clock_events(hourly_record(site=Site(78.9, 11.9))).empty


@pytest.mark.parametrize("hours", [-1, 5])
def test_whole_hours_are_put_back_exactly(hours):
    healthy = hourly_record()
    record = spoiled(healthy, "2019-05-01", "2019-09-30", ahead(hours))
    validated = validate_record(record, QualitySettings(correct=True))
    period = slice("2019-05-05", "2019-09-25")
    expected = validate_record(healthy)
    assert validated.frame["ghi_wh_m2"][period].equals(expected.frame["ghi_wh_m2"][period])
    assert daily_totals(validated)["kt"][period].equals(daily_totals(expected)["kt"][period])


def test_light_that_a_wrong_clock_puts_into_the_night_is_kept():
    record = spoiled(hourly_record(60), None, None, ahead(3))
    total = validate_record(record).frame["ghi_wh_m2"].sum()
    assert total == pytest.approx(record.frame["ghi_wh_m2"].sum())
