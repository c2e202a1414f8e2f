import numpy as np
import pandas as pd
import pytest

from heliosynth import HeliosynthWarning, InputError, NotEnoughData, Site
from heliosynth._calendar import DAYS_IN_MONTH
from heliosynth.solar._sunshine import (
    daily_relative_sunshine,
    fit_angstrom,
    long_term_monthly_sunshine_h,
    monthly_kt_from_sunshine,
)

EQUATOR = Site(0.0)


def record(days=730, a=0.2, b=0.6):
    """Days at the equator, twelve hours long, that follow the relation exactly."""
    dates = pd.date_range("2001-01-01", periods=days, name="date")
    hours = np.random.default_rng(1).uniform(0, 12, days)
    return pd.DataFrame({"sunshine_h": hours, "kt": a + b * hours / 12}, dates)


def test_by_hand_at_the_equator():
    hours = [0, 3, 6, 12] * 3
    with pytest.warns(HeliosynthWarning, match="overstate dull months"):
        assert monthly_kt_from_sunshine(0, hours) == pytest.approx([0.25, 0.375, 0.5, 0.75] * 3)
    assert monthly_kt_from_sunshine(0, hours, (0.2, 0.6))[2] == pytest.approx(0.5)


def test_the_south_has_its_long_days_in_december():
    kt = monthly_kt_from_sunshine(-40, [6] * 12)
    assert (kt.argmin(), kt.argmax()) == (11, 5)


def test_hours_a_month_are_recognised_aloud():
    with pytest.warns(HeliosynthWarning, match="hours a month"):
        assert monthly_kt_from_sunshine(0, 6 * DAYS_IN_MONTH) == pytest.approx([0.5] * 12)


def test_polar_night_is_finite():
    assert monthly_kt_from_sunshine(80, [0, 0, 2, 7, 8, 7, 5, 4, 2, 0, 0, 0], (0.2, 0.6))[0] == 0.2


@pytest.mark.parametrize(
    ("hours", "coefficients", "words"),
    [
        ([5] * 11, None, "twelve numbers"),
        ([5] * 11 + [-1], None, "twelve numbers"),
        ([5] * 11 + [np.nan], None, "twelve numbers"),
        ([5] * 11 + [10], None, "Dec has 10.0 h"),
        ([5] * 12, (0.5, 0.6), "sum of at most 1"),
    ],
)
def test_bad_input_is_named(hours, coefficients, words):
    with pytest.raises(InputError, match=words):
        monthly_kt_from_sunshine(52, hours, coefficients)


def test_the_fit_finds_known_coefficients_despite_gaps_and_impossible_days():
    daily = record()
    daily.iloc[::9, 0] = np.nan
    daily.iloc[::11, 1] = np.nan
    daily.iloc[5, 0] = 99.9
    assert fit_angstrom(EQUATOR, daily) == pytest.approx((0.2, 0.6))


@pytest.mark.parametrize(
    ("daily", "words"),
    [
        (record(300), "has 10 such months"),
        (record().drop(columns="sunshine_h"), "no record of sunshine"),
        (record().assign(kt=np.nan), "has 0 such months"),
        (record(a=0.8, b=-0.5), "impossible"),
    ],
)
def test_the_fit_refuses_what_cannot_give_coefficients(daily, words):
    with pytest.raises(NotEnoughData, match=words):
        fit_angstrom(EQUATOR, daily)


def test_long_term_means():
    daily = record().assign(sunshine_h=lambda frame: frame.index.month * 1.0)
    assert long_term_monthly_sunshine_h(EQUATOR, daily) == pytest.approx(range(1, 13))
    with pytest.raises(NotEnoughData, match="Nov, Dec"):
        long_term_monthly_sunshine_h(EQUATOR, daily[:300])


def test_polar_night_has_no_relative_sunshine():
    relative = daily_relative_sunshine(Site(80.0), record().assign(sunshine_h=0.0))
    assert np.isnan(relative["2001-01-01"])
    assert relative["2001-06-01"] == 0
