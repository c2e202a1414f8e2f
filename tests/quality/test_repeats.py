import numpy as np
import pytest
from sensor_records import daily_record, hourly_record, spoiled

from heliosynth.quality import daily_totals, validate_record

both_steps = pytest.mark.parametrize("build", [hourly_record, daily_record])
FIRST, LAST = "2019-04-10", "2019-04-19"


def days_marked(validated, kind):
    days = daily_totals(validated)
    assert days["kt"][days["suspect"] != ""].isna().all()
    return days.index[days["suspect"] == kind].strftime("%m-%d").tolist()


TEN_DAYS = [f"04-{day}" for day in range(10, 20)]


@both_steps
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda _: 321.0, "constant"),
        (lambda ghi: 321.0 * (ghi > 0), "constant"),
        (lambda ghi: (0 * ghi + 321).where(ghi > 0), "constant"),
        (lambda _: 0.0, "zero"),
    ],
    ids=["day and night", "zero at night", "blank at night", "zero"],
)
def test_a_stuck_sensor(build, change, cause):
    validated = validate_record(spoiled(build(), FIRST, LAST, change))
    assert validated.events["cause"].tolist() == [cause]
    assert days_marked(validated, "stuck") == TEN_DAYS


def test_a_few_stuck_hours_void_their_day():
    record = spoiled(hourly_record(), f"{FIRST} 13:00", f"{FIRST} 18:00", lambda _: 432.1)
    validated = validate_record(record)
    assert (validated.frame["suspect"] == "stuck").sum() == 6
    assert days_marked(validated, "stuck") == ["04-10"]


@pytest.mark.parametrize(("build", "resolution"), [(hourly_record, 100 / 3.6), (daily_record, 278)])
def test_a_coarse_resolution_is_neither_stuck_nor_copied(build, resolution):
    record = spoiled(build(1826), None, None, lambda ghi: (ghi / resolution).round() * resolution)
    assert validate_record(record).events.empty


@both_steps
def test_a_copy_is_marked_and_its_original_kept(build):
    record = spoiled(build(), FIRST, LAST, lambda ghi: ghi.shift(20, freq="D"))
    validated = validate_record(record)
    assert "2019-03-21" in validated.events["sentence"].item()
    assert days_marked(validated, "copied") == TEN_DAYS


@pytest.mark.parametrize(
    ("build", "stamp", "value", "code", "mark"),
    [
        (hourly_record, "2019-06-20 16:00", 920.0, 9, "flag"),
        (hourly_record, "2019-06-20 16:00", 12000.0, 2, "suspect"),
        (hourly_record, "2019-06-20 04:00", 400.0, 0, "suspect"),
        (daily_record, "2019-06-20", 9000.0, 2, "suspect"),
    ],
)
def test_a_spike(build, stamp, value, code, mark):
    frame = validate_record(spoiled(build(), stamp, stamp, lambda _: value)).frame
    spikes = frame.query("suspect != '' or flag != ''")[["ghi_wh_m2", "code", mark]]
    assert spikes.to_numpy().tolist() == [[value, code, "spike"]]


@both_steps
@pytest.mark.parametrize("value", [np.nan, 0.0, 500.0, -9999.0, np.inf])
@pytest.mark.filterwarnings("ignore::heliosynth.HeliosynthWarning")
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_dead_sensor_leaves_no_usable_day(build, value):
    validated = validate_record(spoiled(build(), None, None, lambda _: value))
    assert daily_totals(validated)["kt"].isna().all()
