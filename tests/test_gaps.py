"""A dropped row is a gap, just as a row of NaN is, in each function that takes dated values."""

from dataclasses import fields, is_dataclass

import numpy as np
import pandas as pd
import pytest
from filling_records import days, hours, validated
from hypothesis import given, settings
from hypothesis import strategies as st
from station_files import SITE

from heliosynth import (
    InputError,
    Site,
    evaluation,
    filling,
    generators,
    quality,
    sizing,
    solar,
    statistics,
)
from heliosynth._gaps import at_equal_steps, on_every_calendar_day, on_every_day

DAILY = quality.daily_totals(validated(days(12 * 365)))[["ghi_wh_m2", "kt", "h0_wh_m2", "suspect"]]
AR1 = statistics.BoxJenkinsSettings(max_ar_order=1, max_ma_order=0)
MODELS = generators.ModelSettings(box_jenkins=AR1)
MEANS = [0.5] * 12


def rng():
    return np.random.default_rng(0)


def both_ways(table, seed, share=0.2):
    """Return a table with NaN in some rows, and the same without those rows."""
    lost = np.random.default_rng(seed).random(len(table)) < share
    lost[100:140], lost[[0, -1]] = True, False
    blanked = table.copy()
    blanked.loc[lost, table.select_dtypes(float).columns.drop("h0_wh_m2", errors="ignore")] = np.nan
    return blanked, table[~lost]


def assert_same(first, second):
    if isinstance(first, pd.DataFrame):
        # Without the site, nothing can tell the H0 of a dropped day.
        tables = (one.drop(columns="h0_wh_m2", errors="ignore") for one in (first, second))
        pd.testing.assert_frame_equal(*tables, check_freq=False)
    elif is_dataclass(first):
        for field in fields(first):
            assert_same(getattr(first, field.name), getattr(second, field.name))
    elif isinstance(first, dict):
        assert list(first) == list(second)
        assert_same(list(first.values()), list(second.values()))
    elif isinstance(first, list | tuple):
        for pair in zip(first, second, strict=True):
            assert_same(*pair)
    else:
        np.testing.assert_equal(first, second)


def model(method, daily=None):
    if daily is None:
        return generators.model_from_means(SITE, MEANS, method)
    return generators.model_from_record(SITE, daily, method, model_settings=MODELS)


def clearness(daily):
    tables = statistics.ClearnessTables(daily, quality.monthly_means(daily))
    return tables.description(), tables.long_term(), tables.cumulative_curves()


QUICK = {
    "autocorrelation": lambda daily: statistics.autocorrelation(daily["kt"], 5),
    "partial_autocorrelation": lambda daily: statistics.partial_autocorrelation(daily["kt"], 5),
    "lag_correlation": lambda daily: statistics.lag_correlation(daily["kt"], 2),
    "describe": lambda daily: statistics.describe(daily["kt"]),
    "measured_days": quality.measured_days,
    "order_tables": generators.order_tables,
    "build_library": lambda daily: generators.build_library([daily]),
}
SLOW = {
    "ClearnessTables": clearness,
    "identify_arma": lambda daily: statistics.identify_arma(daily["kt"][:"2016"], AR1),
    "analyse_box_jenkins": lambda daily: statistics.analyse_box_jenkins(daily[:"2016"], AR1),
    "compare_synthetic": lambda daily: statistics.compare_synthetic({"made": daily}, MEANS, daily),
    "adapt_to_site": lambda daily: filling.adapt_to_site(DAILY, daily[:"2016"]).scores,
    "short_record_trial": lambda daily: generators.short_record_trial(SITE, daily, rng(), years=5),
    "two_state_tables": lambda daily: generators.two_state_tables(
        model("two-state"), 3, rng(), rng(), daily
    ),
    "score_station": lambda daily: (
        evaluation.score_station(
            SITE, daily, evaluation.ScoreboardSettings(methods=["graham"], years=20)
        ).errors
    ),
    "daily_totals": lambda daily: quality.daily_totals(validated(daily[["ghi_wh_m2"]])),
}


@pytest.mark.parametrize("name", QUICK)
@settings(max_examples=8)
@given(seed=st.integers(0, 1000), share=st.floats(0, 0.4))
def test_any_dropped_days_are_gaps(name, seed, share):
    blanked, dropped = both_ways(DAILY[:800], seed, share)
    assert_same(QUICK[name](blanked), QUICK[name](dropped.sample(frac=1, random_state=seed)))


@pytest.mark.parametrize("name", SLOW)
def test_dropped_days_are_gaps_in_an_analysis(name):
    assert_same(*map(SLOW[name], both_ways(DAILY, seed=0)))


@pytest.mark.parametrize("method", generators.METHODS)
def test_dropped_days_are_gaps_in_a_model(method):
    blanked, dropped = both_ways(DAILY[:1500], seed=0)
    assert model(method, blanked) == model(method, dropped)


def test_dropped_hours_are_gaps():
    blanked, dropped = both_ways(hours(40), seed=0, share=0.01)
    with pytest.raises(InputError, match="a row for every hour"):
        validated(dropped)
    system = sizing.SizingSettings(load_profile="evening")
    balances = (sizing.HourlyBalance.of_hours(SITE, one, system) for one in (blanked, dropped))
    assert_same(*(balance.supply for balance in balances))


def test_polar_night_is_sized_for_although_its_rows_are_dropped():
    site = Site(68.0, 20.0)
    made = generators.model_from_means(site, MEANS, "graham")
    dates = pd.date_range("2001-07-01", "2005-06-30")
    kt = pd.Series(rng().uniform(0.2, 0.7, len(dates)), dates)
    kt = kt.where(solar.daily_h0_wh_m2(site.latitude, dates.day_of_year) > 0)
    system = sizing.SizingSettings(llp=0.3, battery_days=8, years=20)
    found = [sizing.analyse_sizing(made, system, {}, one).facts for one in (kt, kt.dropna())]
    assert found[0]["backtest"]["years"] == pytest.approx(4, abs=0.01)
    assert found[0]["backtest"] == found[1]["backtest"]


@pytest.mark.parametrize("step", ["10min", "h", "D", "MS", "ME", "YS"])
@pytest.mark.parametrize("zone", [None, "Europe/Vienna"])
def test_the_step_is_found(step, zone):
    # The clocks of that zone go forward on 28 March.
    times = pd.date_range("2021-03-27 23:00", periods=7, freq=step, tz=zone)
    values = [1, 2, np.nan, np.nan, 5, np.nan, 7]
    np.testing.assert_equal(at_equal_steps(pd.Series(values, times).dropna()), values)


@pytest.mark.parametrize(
    "index",
    [pd.to_datetime, lambda x: pd.PeriodIndex(x, freq="D"), lambda x: pd.to_datetime(x).date],
)
def test_alternate_days_are_not_neighbours(index):
    series = pd.Series([1.0, 2.0, 4.0], index(["2020-02-28", "2020-03-01", "2020-03-03"]))
    for found in (at_equal_steps(series), on_every_day(series).to_numpy()):
        np.testing.assert_equal(found, [1, np.nan, 2, np.nan, 4])


def test_added_rows_keep_the_types_of_the_columns():
    whole = on_every_day(DAILY[:3].assign(filled=True, suspect="low").drop(DAILY.index[1]))
    assert whole["filled"].tolist() == [True, False, True]
    assert whole["suspect"].tolist() == ["low", "", "low"]


def test_synthetic_days_are_dated_by_their_columns():
    made = generators.generate(model("graham"), years=2)
    blanked, dropped = both_ways(made, seed=0)
    pd.testing.assert_frame_equal(on_every_calendar_day(dropped), blanked, check_dtype=False)


@pytest.mark.parametrize(
    ("times", "said"),
    [
        (["2020-01-01", "2020-01-02", "2020-01-02"], "more than one row for 2020-01-02"),
        (["2020-01-01", None, "2020-01-03"], "has no date"),
        (["2020-01-01 00:00", "2020-01-01 01:00", "2020-01-01 02:30"], "2020-01-01"),
    ],
)
@pytest.mark.parametrize("function", [at_equal_steps, on_every_day])
def test_times_that_fit_no_steps_are_refused(function, times, said):
    with pytest.raises(InputError, match=said):
        function(pd.Series([1.0, 2.0, 3.0], pd.to_datetime(times)))
