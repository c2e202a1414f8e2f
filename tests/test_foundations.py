import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from heliosynth import InputError, Site
from heliosynth._calendar import Calendar
from heliosynth._seeds import seeded_rng


@given(first_year=st.integers(1890, 2110), years=st.integers(1, 6))
def test_real_calendar_agrees_with_the_standard_library(first_year, years):
    calendar = Calendar(years, first_year, leap_days=True)
    first, end = datetime.date(first_year, 1, 1), datetime.date(first_year + years, 1, 1)
    dates = [first + datetime.timedelta(days) for days in range((end - first).days)]
    ours = zip(calendar.year, calendar.month, calendar.day, calendar.day_of_year, strict=True)
    assert list(ours) == [(d.year, d.month, d.day, d.timetuple().tm_yday) for d in dates]


@given(years=st.integers(1, 30), each=st.integers(1, 9))
def test_pieces_make_up_the_calendar(years, each):
    whole = Calendar(years)
    assert whole.days == 365 * years
    assert np.array_equal(np.concatenate([piece.year for piece in whole.pieces(each)]), whole.year)


def test_each_set_of_labels_has_its_own_repeatable_stream():
    keys = [(1, "a", "bc"), (1, "ab", "c"), (1, "a"), (2, "a", "bc")]
    draws = [seeded_rng(*key).random() for key in keys]
    assert len(set(draws)) == len(keys)
    assert draws == [seeded_rng(*key).random() for key in keys]


def test_distance_across_the_date_line():
    # Two degrees of the equator: 2 * pi * 6371 / 180.
    assert Site(0, 179).distance_km(Site(0, -179)) == pytest.approx(222.39, abs=0.01)


@pytest.mark.parametrize("position", [(91, 0), (0, 181), (float("nan"), 0)])
def test_a_position_off_the_globe_is_refused(position):
    with pytest.raises(InputError, match="decimal degrees"):
        Site(*position)
