import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from heliosynth import NotEnoughData, Site
from heliosynth.sizing import SizingSettings, required_array
from heliosynth.sizing._balance import LOSSLESS, DailyBalance, smallest_battery_days
from heliosynth.solar import daily_h0_wh_m2

YEAR = np.arange(1, 366)


def spells(system=LOSSLESS):
    """Four bright days and one that gives a quarter, over and over."""
    return DailyBalance.of_years(np.tile([1, 1, 1, 1, 0.25], 73), system)


def test_the_array_by_hand():
    # With 0.4 days usable, the dull day needs 0.6 from the array. If it may fail, 1 is enough.
    assert spells().smallest_arrays(0.5, [0.1, 0.2]) == pytest.approx([2.4, 1.0], rel=1e-3)


def test_the_energy_criterion_by_hand():
    # 2 % of five days' load is 0.1, so the dull day needs 0.5 from the array.
    balance = spells(LOSSLESS.model_copy(update={"criterion": "energy"}))
    assert balance.smallest_arrays(0.5, 0.02) == pytest.approx(2.0, rel=1e-3)


def test_the_battery_by_hand():
    assert smallest_battery_days(spells(), 2.0, 0.1) == pytest.approx(0.5 / 0.8, rel=1e-3)


def test_wp_per_wh_by_hand():
    # Under 0.08 days of storage, the array must nearly cover every day of the same sun.
    kt, day = np.full(1000, 0.5), np.full(1000, 80)
    array = required_array(Site(0), kt, day, battery_days=0.1, llp=0.01)
    assert array == pytest.approx(1000 / (0.5 * daily_h0_wh_m2(0, 80)), rel=1e-3)


@given(st.integers(0, 100), st.floats(-60, 60), st.floats(1, 10), st.floats(0.002, 0.1))
def test_the_answer_meets_the_target_and_a_little_less_does_not(seed, latitude, battery, llp):
    kt, day = np.random.default_rng(seed).uniform(0.05, 0.8, 730), np.tile(YEAR, 2)
    array = required_array(Site(latitude), kt, day, battery_days=battery, llp=llp)
    enough, short = DailyBalance.of_days(latitude, kt, day, LOSSLESS).llp(
        [array, 0.999 * array], battery
    )
    assert enough <= llp < short


def test_missing_days_are_dropped_not_dark():
    kt = np.random.default_rng(0).uniform(0.1, 0.7, 366)
    day = np.arange(1, 367)
    known = (day < 100) | (day > 130)
    sizes = [
        required_array(Site(40), *days, battery_days=3, llp=0.01)
        for days in [(np.where(known, kt, np.nan), day), (kt[known], day[known])]
    ]
    assert sizes[0] == sizes[1]


def test_polar_night_is_not_dropped_and_needs_a_seasonal_battery():
    kt = np.where(daily_h0_wh_m2(78, YEAR) > 0, 0.5, np.nan)
    with pytest.raises(NotEnoughData, match=r"No array meets.*at least \d+ days"):
        required_array(Site(78), kt, YEAR, battery_days=8, llp=0.01)
    assert np.isfinite(required_array(Site(78), kt, YEAR, battery_days=200, llp=0.01))


@pytest.mark.parametrize("latitude", [0, 78])
def test_a_record_without_a_usable_day_is_refused(latitude):
    with pytest.raises(NotEnoughData, match="no usable day"):
        required_array(Site(latitude), np.full(365, np.nan), YEAR, battery_days=3, llp=0.01)


def test_the_critical_month_follows_hemisphere_and_load():
    def month(latitude, **system):
        balance = DailyBalance.of_days(latitude, np.full(365, 0.5), YEAR, SizingSettings(**system))
        return balance.critical_month()[0]

    assert (month(55), month(-55)) == (12, 6)
    assert month(55, load_wh=(0, 0, 0, 0, 5, 5, 5, 5, 5, 0, 0, 0)) == 9
