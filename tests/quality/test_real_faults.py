from functools import cache

import pandas as pd
import pytest

from heliosynth.quality import daily_totals, validate_record
from heliosynth.readers._read import read_record
from heliosynth.readers._settings import ReadOptions

pytestmark = pytest.mark.filterwarnings("ignore::heliosynth.HeliosynthWarning")


@cache
def station(folder, code):
    return validate_record(read_record([folder / "inmet"], ReadOptions(inmet_code=code)))


def test_both_steps_at_sao_paulo_are_dated(real_data):
    (event,) = station(real_data, "A701").events.query("kind == 'calibration'").itertuples()
    assert abs((event.start - pd.Timestamp("2016-03-15")).days) <= 45
    assert abs((event.end - pd.Timestamp("2023-08-15")).days) <= 45
    assert event.size_pct == pytest.approx(18, abs=3)


@pytest.mark.parametrize(
    ("code", "kind", "first", "last"),
    [
        ("A307", "unit", "2006-01", "2007-06"),
        ("A307", "calibration", "2010-08", "2022-07"),
        ("A859", "calibration", "2020-01", "2024-08"),
        ("A876", "calibration", "2020-01", "2025-04"),
        ("A101", "calibration", "2021-06", "2025-04"),
        ("A807", "clock", "2016-01", "2021-12"),
        ("A807", "calibration", "2023-01", "2023-05"),
        ("A001", "unit", "2008-09-05", "2008-09-30"),
    ],
)
def test_known_faults_are_found(real_data, code, kind, first, last):
    assert (station(real_data, code).frame["suspect"][first:last] == kind).mean() > 0.95


@pytest.mark.parametrize(
    ("code", "first", "last"),
    [("A001", "2010", "2022"), ("A701", "2007", "2015"), ("A101", "2010", "2020")],
)
def test_sound_years_are_left_alone(real_data, code, first, last):
    assert (daily_totals(station(real_data, code))["suspect"][first:last] != "").mean() < 0.05
