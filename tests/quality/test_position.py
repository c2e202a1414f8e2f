"""A position is doubted on evidence that only a wrong position gives."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sensor_records import daily_record, hourly_record, share_marked, spoiled

from heliosynth import HeliosynthWarning, Site
from heliosynth.quality import QualitySettings, daily_totals, validate_record
from heliosynth.readers import ReadOptions, read_record

pytestmark = pytest.mark.filterwarnings("ignore::heliosynth.HeliosynthWarning")

SOUTH, NORTH = Site(-22.0, -47.0), Site(22.0, -47.0)


def kinds(record):
    return set(validate_record(record).events["kind"])


@pytest.mark.parametrize("build", [daily_record, hourly_record])
@pytest.mark.parametrize(
    ("months", "factor"),
    [([4, 5, 6, 7, 8], 2.5), ([10, 11, 12, 1, 2, 3], 0.4)],
    ids=["high in winter", "low in summer"],
)
def test_a_sensor_that_reverses_the_seasons_is_no_wrong_latitude(build, months, factor):
    def change(ghi):
        return ghi * np.where(ghi.index.month.isin(months), factor, 1)

    assert "position" not in kinds(spoiled(build(site=SOUTH), None, None, change))


def test_years_that_fit_clear_the_position():
    northern = daily_record(1826, NORTH).frame["ghi_wh_m2"]
    record = spoiled(daily_record(1826, SOUTH), "2019", "2020", lambda _: northern)
    assert "position" not in kinds(record)


@pytest.mark.parametrize("latitude", [-45.0, 67.0, 80.0])
def test_a_wrong_sign_is_found_up_to_the_poles(latitude):
    record = daily_record(730, Site(latitude, 10.0))
    assert kinds(replace(record, site=Site(-latitude, 10.0))) == {"position"}


def test_a_wrong_latitude_is_found_beside_a_faulty_year():
    record = spoiled(daily_record(1461, SOUTH), "2020", "2020", lambda ghi: 2.5 * ghi)
    assert kinds(replace(record, site=NORTH)) == {"position"}


@pytest.mark.parametrize(
    ("basis", "words"), [("stated", "read from the file as 22 N"), ("given", "given as 22 N")]
)
def test_the_sentence_says_where_the_position_came_from(basis, words):
    columns = ["item", "value", "basis", "files"]
    reading = pd.DataFrame([("position", "22 N", basis, 1)], columns=columns)
    record = replace(daily_record(site=SOUTH), site=NORTH, reading=reading)
    assert words in validate_record(record).events["sentence"].item()


def test_a_wrong_longitude_points_at_the_position():
    record = replace(hourly_record(60, SOUTH), site=Site(-22.0, 47.0))
    sentence = validate_record(record).events.query("kind == 'clock'")["sentence"].item()
    assert "latitude -22, longitude 47" in sentence


@pytest.mark.parametrize("correct", [False, True])
def test_a_raised_zero_costs_its_own_days(correct):
    record = spoiled(hourly_record(1095, SOUTH), "2019-03", "2020-06", lambda ghi: ghi + 400)
    with pytest.warns(HeliosynthWarning, match="Check the sensor.* in 2019, 2020"):
        validated = validate_record(record, QualitySettings(correct=correct))
    (event,) = validated.events.query("days > 2").itertuples()
    assert (event.cause, event.status) == ("raised zero", "excluded")
    assert "400 W/m² in the dark" in event.sentence
    inside, outside = share_marked(validated, "calibration", "2019-03-01", "2020-06-30")
    assert inside > 0.99
    assert outside < 0.01


def test_long_days_at_a_wrong_latitude_are_no_raised_zero():
    summer = hourly_record(60, Site(60.0, 10.0), start="2019-05-20")
    events = validate_record(replace(summer, site=Site(-60.0, 10.0))).events
    assert "raised zero" not in set(events["cause"])


def test_araxa_keeps_its_good_years(real_data):
    record = read_record([real_data / "inmet_more/A505.zip"], ReadOptions())
    validated = validate_record(record)
    usable = daily_totals(validated)["kt"].notna()
    assert "position" not in set(validated.events["kind"])
    assert usable["2020-03":"2021-12"].mean() < 0.05
    assert usable["2023":"2024"].mean() > 0.95
