"""The sentences on reading and validation come out the same from stored tables and facts."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sensor_records import daily_record, hourly_record, spoiled
from stored_results import through_json, through_parquet

from heliosynth.quality import (
    QualitySettings,
    daily_totals,
    events_in_words,
    inventory,
    reading_in_words,
    validate_record,
    validation_facts,
    validation_in_words,
)

YEARS = daily_record(6 * 365)
STUCK = spoiled(YEARS, "2020-03-01", "2020-03-10", lambda _: 3000.0)
FAULTY = spoiled(STUCK, "2022", "2022", lambda ghi: ghi / 3.6)
MONTHS = replace(YEARS, frame=YEARS.frame.resample("MS").mean(), resolution="monthly")
NO_RADIATION = replace(YEARS, frame=pd.DataFrame({"rain_mm": 1.0}, YEARS.frame.index))


def test_the_reading_is_described_from_its_table(tmp_path):
    rows = [
        ("ghi", "G", "stated", 3),
        ("unit", "kJ/m2", "guessed", 2),
        ("unit", "W/m2", "given", 1),
    ]
    reading = pd.DataFrame(rows, columns=["item", "value", "basis", "files"])
    lines = ["Column for ghi: G (stated)", "Unit: kJ/m2 (guessed; 2 files), W/m2 (given; 1 file)"]
    assert replace(YEARS, reading=reading).reading_in_words() == lines
    assert reading_in_words(through_parquet(reading, tmp_path)) == lines
    assert YEARS.reading_in_words() == []


@pytest.mark.parametrize(
    ("record", "said"),
    [
        (FAULTY, "left out as suspect"),
        (hourly_record(40), "Of the daytime hours"),
        (MONTHS, "Of the months"),
        (NO_RADIATION, "it has rain_mm."),
    ],
    ids=["days", "hours", "months", "no radiation"],
)
def test_the_summary_is_made_from_the_inventory_and_facts(record, said, tmp_path):
    validated = validate_record(record)
    live = validated.summary(None if record is MONTHS else daily_totals(validated))
    stored = through_parquet(inventory(validated), tmp_path)
    assert validation_in_words(stored, through_json(validation_facts(validated))) == live
    assert said in live


def test_the_count_of_usable_days_follows_the_settings():
    record = spoiled(hourly_record(10), "2019-01-05 15:00", "2019-01-05 15:00", lambda _: np.nan)
    validated, lenient = validate_record(record), QualitySettings(max_missing_share=0.3)
    strict_days = validation_facts(validated)["usable_days"]
    assert validation_facts(validated, lenient)["usable_days"] == strict_days + 1


def test_the_longest_events_are_described_from_their_table(tmp_path):
    validated = validate_record(FAULTY)
    stored = through_parquet(validated.events, tmp_path)
    assert events_in_words(stored, 3) == validated.event_sentences(3) == list(stored["sentence"])
    assert events_in_words(stored, 1) == [stored["sentence"][1], "The table of events has 1 more."]


def test_a_satellites_series_is_not_called_a_sensor():
    record = spoiled(YEARS, "2022", "2022", lambda ghi: 0.4 * ghi)
    (of_sensor,) = validate_record(record).events["sentence"]
    (of_series,) = validate_record(replace(record, satellite=True)).events["sentence"]
    assert "the sensor reads about" in of_sensor
    assert "the series reads about" in of_series
