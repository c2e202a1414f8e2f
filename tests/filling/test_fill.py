from dataclasses import replace
from typing import get_args

import numpy as np
import pandas as pd
import pytest
from filling_records import blanked, days, every_nth_day, hours, marked, rrmse_pct, validated
from hypothesis import given
from hypothesis import strategies as st
from station_files import SITE
from threadpoolctl import threadpool_limits

from heliosynth._errors import HeliosynthWarning, NotEnoughData
from heliosynth._site import Site
from heliosynth.cli._commands.fill import fill
from heliosynth.filling import FillSettings, fill_record, registered_fillers
from heliosynth.filling._fill import with_filled_values
from heliosynth.filling._station_series import station_series
from heliosynth.quality._totals import daily_totals
from heliosynth.solar._intervals import sun_over_intervals

FILLERS = list(registered_fillers())
TRUTH = hours(150)
SKY = TRUTH[["ghi_wh_m2"]]
LOST_DAYS = every_nth_day(TRUTH, 6)
NOONS = (TRUTH.index.hour == 15) & every_nth_day(TRUTH, 2)
INTERPOLATION = FillSettings(method="interpolation")


def assert_valid(filled, record):
    frame = record.frame
    values = filled.filter(like="_wh_m2")
    kept = ~filled["filled"]
    assert np.isfinite(values).all(axis=None)
    assert filled["filled"].equals(frame["code"].isin([2, 5]))
    assert values[kept].eq(frame["ghi_wh_m2"][kept], axis=0).all(axis=None)
    assert (values[frame["h0_wh_m2"] == 0] == 0).all(axis=None)
    assert filled["ghi_wh_m2"].between(filled["low_wh_m2"], filled["high_wh_m2"]).all()
    ceiling = frame["h0_wh_m2"]
    if record.resolution == "hourly":
        ceiling = sun_over_intervals(record.site, frame.index, pd.Timedelta("1h"))["rare_wh_m2"]
    assert (values[~kept].ge(0) & values[~kept].le(ceiling[~kept], axis=0)).all(axis=None)


def test_the_settings_offer_every_filler():
    assert [FillSettings(method=name).method for name in FILLERS] == FILLERS
    option = get_args(fill.__annotations__["method"])[1]
    assert option.help.split(", ")[:-1] == FILLERS
    assert ", ".join(FILLERS) in FillSettings.model_fields["method"].description


@pytest.mark.parametrize("method", FILLERS)
def test_every_method_keeps_measurements_limits_and_night(method):
    weather = blanked(blanked(hours(60), slice("2021-01-20", "2021-02-14")), NOONS[: 60 * 24])
    weather = blanked(weather, np.r_[[True] * 30, [False] * (len(weather) - 60), [True] * 30])
    weather.loc["2021-01-05 16:00", "ghi_wh_m2"] = 9000
    record = validated(weather)
    filled = fill_record(record, settings=FillSettings(method=method, draws=2))
    assert_valid(filled, record)
    assert filled.at[pd.Timestamp("2021-01-05 16:00Z"), "filled"]


@given(
    latitude=st.sampled_from([-80.0, -35.0, 0.0, 66.0, 85.0]),
    start=st.sampled_from(["2020-02-20", "2021-03-10", "2021-09-10"]),
    gap=st.tuples(st.integers(0, 700), st.integers(1, 200)),
    method=st.sampled_from(["interpolation", "climatology", "pagerank-fixed"]),
)
def test_any_gap_anywhere_is_filled_validly(latitude, start, gap, method):
    site = Site(latitude, 170.0)
    weather = hours(35, site, start=start)[["ghi_wh_m2"]]
    record = validated(blanked(weather, weather.index[gap[0] : sum(gap)]), site)
    assert_valid(fill_record(record, settings=FillSettings(method=method)), record)


@pytest.mark.parametrize(("latitude", "count"), [(78.0, 200), (0.0, 3)])
def test_the_default_copes_with_the_poles_and_with_three_days(latitude, count):
    site = Site(latitude, -51.0)
    weather = hours(count, site)
    record = validated(blanked(weather, every_nth_day(weather, 3)), site)
    assert_valid(fill_record(record, settings=FillSettings(draws=1)), record)


def test_interpolation_takes_the_mean_kt_of_the_two_sides():
    record = validated(blanked(SKY, NOONS))
    filled = fill_record(record, settings=INTERPOLATION)
    kt = filled["ghi_wh_m2"] / record.frame["h0_wh_m2"]
    np.testing.assert_allclose(kt[NOONS], ((kt.shift(1) + kt.shift(-1)) / 2)[NOONS])


@pytest.fixture(scope="module")
def alone():
    return fill_record(validated(blanked(SKY, LOST_DAYS)))


def test_other_sensors_cut_the_error_and_intervals_hold_nine_in_ten(alone):
    filled = fill_record(validated(blanked(TRUTH, LOST_DAYS)))
    assert rrmse_pct(filled, TRUTH) < 0.5 * rrmse_pct(alone, TRUTH)
    inside = TRUTH["ghi_wh_m2"].between(filled["low_wh_m2"], filled["high_wh_m2"])
    # Some 330 values, so three standard errors are 0.05.
    assert inside[filled["filled"]].mean() == pytest.approx(0.9, abs=0.05)


def test_a_miscalibrated_neighbour_helps_when_the_whole_logger_is_down(alone):
    neighbour = marked(validated(SKY), slice("2021-03-15", None), "calibration", 0.7)
    filled = fill_record(validated(blanked(TRUTH, LOST_DAYS, TRUTH.columns)), [neighbour])
    assert rrmse_pct(filled, TRUTH) < 0.25 * rrmse_pct(alone, TRUTH)


def test_each_gap_uses_what_it_has_and_its_interval_shows_it(alone):
    second_half = TRUTH.index >= "2021-03-17 04:00Z"
    neighbour = validated(blanked(SKY, LOST_DAYS & second_half))
    filled = fill_record(validated(blanked(SKY, LOST_DAYS)), [neighbour])
    width = (filled["high_wh_m2"] - filled["low_wh_m2"]) / filled["ghi_wh_m2"]
    assert width[LOST_DAYS & ~second_half].median() < 0.5 * width[LOST_DAYS & second_half].median()
    assert rrmse_pct(filled[second_half], TRUTH) < 1.2 * rrmse_pct(alone[second_half], TRUTH)


def test_hours_and_days_serve_each_other_as_neighbours(alone):
    totals = daily_totals(validated(SKY))[["ghi_wh_m2"]]
    by_days = fill_record(validated(blanked(SKY, LOST_DAYS)), [validated(totals)])
    assert rrmse_pct(by_days, TRUTH) < 0.6 * rrmse_pct(alone, TRUTH)
    record = validated(blanked(totals, every_nth_day(totals, 6)))
    by_hours = fill_record(record, [validated(SKY)])
    assert_valid(by_hours, record)
    assert rrmse_pct(by_hours, totals) < 0.5 * rrmse_pct(fill_record(record), totals)


def test_a_neighbour_from_other_years_is_named_and_left_out():
    other = validated(hours(20, start="2015-01-01"), replace(SITE, name="Old"))
    with pytest.warns(HeliosynthWarning, match="neighbour Old is not used"):
        fill_record(validated(blanked(SKY, NOONS)), [other], INTERPOLATION)


@pytest.mark.parametrize("suspicion", ["calibration", "stuck"])
def test_suspect_values_are_kept_and_do_not_touch_the_valid_gaps(suspicion):
    record = validated(blanked(TRUTH, LOST_DAYS).iloc[: 60 * 24])
    period = (record.frame.index >= "2021-01-23") & (record.frame.index < "2021-02-09")
    low, lower = (fill_record(marked(record, period, suspicion, x)) for x in (0.8, 0.4))
    pd.testing.assert_frame_equal(low[~period], lower[~period], check_exact=True)
    kept = period & ~low["filled"]
    assert low["ghi_wh_m2"][kept].equals(0.8 * record.frame["ghi_wh_m2"][kept])
    assert (low["suspect"][kept] == suspicion).all()


def test_a_gap_in_a_miscalibrated_period_fits_in_and_is_suspect_unless_all_is_replaced():
    february = TRUTH.index.month == 2
    record = marked(validated(blanked(SKY, NOONS)), february, "calibration", 0.5)
    gaps = NOONS & february
    fitted_in = fill_record(record, settings=INTERPOLATION)
    level = fitted_in["ghi_wh_m2"][gaps].sum() / TRUTH["ghi_wh_m2"][gaps].sum()
    assert level == pytest.approx(0.5, abs=0.05)
    assert (fitted_in["suspect"][gaps] == "calibration").all()
    replaced = fill_record(
        record, settings=FillSettings(method="climatology", replace_suspect=True)
    )
    assert replaced["filled"][february & (record.frame["h0_wh_m2"] > 0)].all()
    assert (replaced["suspect"] == "").all()


def test_a_record_that_is_suspect_throughout_is_filled_with_a_warning():
    record = marked(validated(blanked(SKY, NOONS)), slice(None), "calibration")
    with pytest.warns(HeliosynthWarning, match="suspect throughout"):
        filled = fill_record(record, settings=INTERPOLATION)
    assert (filled["suspect"] == "calibration").all()


def test_draws_keep_the_spread_of_days_that_the_best_estimate_loses():
    truth = hours(730)[["ghi_wh_m2"]]
    lost = (truth.index >= "2022-03-01 04:00Z") & (truth.index < "2022-10-01 04:00Z")
    record = validated(blanked(truth, lost))
    filled = fill_record(record, settings=FillSettings(method="climatology", draws=1))
    true_kt, drawn_kt, smooth_kt = (
        daily_totals(one)["kt"]["2022-03-01":"2022-09-30"]
        for one in (
            validated(truth),
            with_filled_values(record, filled),
            validated(filled[["ghi_wh_m2"]]),
        )
    )
    assert smooth_kt.std() < 0.4 * true_kt.std()
    assert drawn_kt.std() == pytest.approx(true_kt.std(), rel=0.25)
    assert drawn_kt.autocorr() == pytest.approx(true_kt.autocorr(), abs=0.25)


def test_the_seed_alone_decides_and_draws_leave_the_estimate_alone(alone):
    record = validated(blanked(SKY, LOST_DAYS))
    with threadpool_limits(2):
        again = fill_record(record, settings=FillSettings(draws=2))
    pd.testing.assert_frame_equal(again[alone.columns], alone, check_exact=True)
    assert not again["draw_1_wh_m2"].equals(again["draw_2_wh_m2"])
    assert not fill_record(record, seed=1).equals(alone)


def test_a_week_of_days_is_filled_with_a_warning():
    record = validated(blanked(days(7), slice("2015-01-03", "2015-01-04")))
    with pytest.warns(HeliosynthWarning, match="only 5 valid days"):
        assert_valid(fill_record(record, settings=FillSettings(draws=1)), record)


@pytest.mark.parametrize(
    ("suspicion", "replace_suspect", "expected"),
    [("spike", False, 0), ("clock", False, 500), ("clock", True, 0)],
)
def test_a_reading_at_night_stays_only_if_it_is_misdated(suspicion, replace_suspect, expected):
    midnight = pd.Timestamp("2021-02-01 04:00Z")
    record = marked(validated(SKY), midnight, suspicion)
    record.frame.loc[midnight, "ghi_wh_m2"] = 500
    filled = fill_record(record, settings=FillSettings(replace_suspect=replace_suspect))
    assert (filled.filter(like="_wh_m2").loc[midnight] == expected).all()


def test_of_many_neighbours_the_nearest_are_used():
    far = validated(hours(150, seed=1)[["ghi_wh_m2"]], replace(SITE, latitude=SITE.latitude + 1))
    with pytest.warns(HeliosynthWarning, match="nearest 8"):
        series = station_series(validated(SKY), [*[far] * 8, validated(SKY)])
    assert len(series.neighbours) == 8
    np.testing.assert_allclose(series.neighbours[0].kc, series.bright_kc)


def test_too_little_is_refused_with_the_reason():
    with pytest.raises(NotEnoughData, match="at least 3 days of it; the record has 2"):
        fill_record(validated(blanked(days(9), slice("2015-01-03", None))))
    daily = validated(blanked(days(50), "2015-01-05"))
    with pytest.raises(NotEnoughData, match="works on hours, and this record holds days"):
        fill_record(daily, settings=FillSettings(method="pagerank"))
    with pytest.raises(NotEnoughData, match="monthly means"):
        fill_record(replace(daily, resolution="monthly"))
