from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd
import pytest
from sensor_records import daily_record, hourly_record

from heliosynth import NotEnoughData, Site
from heliosynth.generators import model_from_means
from heliosynth.quality import QualitySettings, validate_record
from heliosynth.sizing import (
    DailyBalance,
    HourlyBalance,
    SizingSettings,
    _flows,
    simulate_system,
    simulation_in_words,
)
from heliosynth.sizing._performance import performance_table, tally
from heliosynth.sizing._simulation import operation

PLACE = Site(0)
# A load of 10 W, which an array of 1 Wp with a supply of 10 just covers.
PLAIN = SizingSettings(load_wh=240, load_profile="flat", battery_efficiency=1, depth_of_discharge=1)
LOSSY = SizingSettings(
    load_wh=(240,) * 6 + (0,) + (300,) * 5,
    battery_efficiency=0.8,
    inverter_efficiency=0.9,
    depth_of_discharge=0.6,
)


def run(supply, battery_wh=0.0, system=PLAIN):
    result, week = operation(PLACE, HourlyBalance.of_years(supply, system), 1.0, battery_wh)
    return result, result.table.set_index(["case", "period"]), week


def test_an_outage_runs_through_midnight_and_counts_where_it_begins():
    supply = np.full((365, 24), 15.0)
    supply[30, 18:] = supply[31, :4] = 0  # The battery lasts 3.5 of these 10 hours.
    supply[40, 5:10] = 0
    _, table, _ = run(supply, battery_wh=35)
    months = table.loc["mean year"].loc[["Jan", "Feb", "year"]]
    assert months["not_served_wh"].tolist() == pytest.approx([25, 40 + 15, 80])
    assert months["failure_days"].tolist() == months["empty_days"].tolist() == [1, 2, 3]
    assert months["outages"].tolist() == [1, 1, 2]
    assert months["mean_outage_h"].tolist() == [7, 2, 4.5]
    assert months["longest_outage_h"].tolist() == [7, 2, 7]
    assert months["full_days"].tolist() == [31, 28, 365]
    assert months["spilled_wh"]["Jan"] == pytest.approx(5 * (31 * 24 - 6))
    assert np.isnan(table.loc[("mean year", "Mar"), "mean_outage_h"])


def test_an_outage_runs_through_idle_hours_but_not_through_an_idle_day():
    weights = np.zeros((365, 24))
    weights[:, 18:22] = 1
    weights[102] = 0
    supply = np.full((365, 24), 100.0)
    supply[[100, 101, 103]] = 0
    system = PLAIN.model_copy(update={"load_profile": tuple(weights.ravel())})
    year = run(supply, system=system)[1].loc["mean year", "year"]
    assert year[["outages", "longest_outage_h", "not_served_hours"]].tolist() == [2, 24 + 4, 12]
    assert year["failure_days_pct"] == pytest.approx(100 * 3 / 364)


def test_an_outage_ends_at_a_gap_and_a_month_keeps_its_length():
    dates = pd.to_datetime(["2020-01-01", "2020-01-02", "2020-01-04", "2020-01-05"])
    supply = np.zeros((4, 24), np.float32)
    supply[3] = 10
    balance = HourlyBalance(supply, np.full((4, 24), 1 / 24), np.zeros(4, int), PLAIN, dates=dates)
    months = tally(balance.flows(1.5, 0), 0, dates)
    table = performance_table(months, np.array([])).set_index("period")
    january = table.loc["Jan", ["simulated_days", "mean_outage_h", "longest_outage_h"]]
    assert january.tolist() == pytest.approx([4, 36, 48])
    assert table.loc["Jan", "failure_days"] == 31 * 3 / 4
    assert np.isnan(table.loc["year", "served_wh"]), "four days are not a year"


def test_the_bad_year_is_the_mean_of_the_years_around_the_90th_percentile():
    dark_hours = np.random.default_rng(0).permutation(40) + 1
    supply = np.full((40, 8760), 12.0)
    for year, hours in enumerate(dark_hours):
        supply[year, 24 * 200 : 24 * 200 + hours] = 0
    result, table, week = run(supply)
    assert sorted(dark_hours[np.array(result.bad_years) - 1]) == [35, 36, 37, 38]
    assert table.loc[("bad year", "Jul"), "not_served_wh"] == pytest.approx(365)
    assert table.loc[("bad year", "year"), "yearly_longest_outage_h"] == 36.5
    assert table.loc[("mean year", "year"), "longest_outage_h"] == 40
    assert week["not_served_wh"].sum() == pytest.approx(360), "4 of the 40 years are worse"
    assert (len(week), set(week["month"])) == (168, {7})


def test_years_without_failures_are_ranked_by_the_lowest_charge():
    supply = np.full((20, 8760), 12.0)
    for year in range(20):
        supply[year, 1000 : 1020 - year] = 0
    result, _, week = run(supply, battery_wh=1000)
    assert result.bad_years == (2, 3)
    assert week["state_of_charge_pct"].min() == pytest.approx(100 - 18)


def test_nine_years_give_no_bad_year():
    result, table, _ = run(np.full((9, 8760), 12.0))
    assert (result.bad_years, len(table)) == ((), 13)


def test_the_week_remembers_a_battery_that_has_not_been_full_for_years():
    balance = DailyBalance.of_years(np.full(365 * 10, 239.0), PLAIN)
    _, week = operation(PLACE, balance, 1.0, 10_000)
    assert week["state_of_charge_pct"].iloc[-1] == pytest.approx(100 - 9 * 365 / 100)


def plain_loop(supply, load, system, battery_wh, *, daily):
    """Return each step's energy not served and spilled, and whether the battery is full."""
    charge = usable = battery_wh * system.depth_of_discharge * system.inverter_efficiency
    kept = 1.0 if daily else system.battery_efficiency
    to_array = system.inverter_efficiency * (system.battery_efficiency if daily else 1.0)
    for given, asked in zip(supply, load, strict=True):
        charge += (given - asked) * (kept if given > asked else 1)
        yield max(-charge, 0), max(charge - usable, 0) / kept / to_array, charge >= usable
        charge = min(max(charge, 0), usable)


@pytest.mark.parametrize("steps", [24, 1], ids=["hourly", "daily"])
def test_the_months_are_those_of_a_plain_loop_and_conserve_energy(steps, monkeypatch):
    monkeypatch.setattr(_flows, "_STEPS_A_PIECE", 17 * steps)  # They cut months and outages.
    rng = np.random.default_rng(1)
    supply = rng.random((730, 1)) * rng.random((730, steps)) * 1200 / steps
    supply = supply.astype(np.float32).astype(float)
    balance = (HourlyBalance if steps == 24 else DailyBalance).of_years(supply, LOSSY)
    result = operation(PLACE, balance, 1.0, 500)[0]
    table = result.table.set_index("period")

    month = np.repeat(pd.date_range("2021", periods=730).month, steps)
    load = np.array(LOSSY.load_wh)[month - 1] / steps
    loop = plain_loop(supply.ravel().tolist(), load.tolist(), LOSSY, 500, daily=steps == 1)
    short, spilled, full = map(np.array, zip(*loop, strict=True))
    runs = [list(run) for out, run in groupby(range(short.size), lambda i: short[i] > 0) if out]
    assert len(runs) > 20
    for number, row in enumerate(table.iloc[1:].itertuples(), 1):
        own = month == number
        assert row.not_served_wh == pytest.approx(short[own].sum() / 2)
        assert row.spilled_wh == pytest.approx(spilled[own].sum() / 2)
        assert row.failure_days == short[own].reshape(-1, steps).any(axis=1).sum() / 2
        assert row.full_days == full[own].reshape(-1, steps).any(axis=1).sum() / 2
        hours = [len(run) * 24 / steps for run in runs if month[run[0]] == number]
        assert row.outages == len(hours) / 2
        if hours:
            assert row.mean_outage_h == pytest.approx(np.mean(hours))
            assert row.longest_outage_h == max(hours)

    uses = ["served_wh", "spilled_wh", "battery_loss_wh", "inverter_loss_wh", "stored_change_wh"]
    np.testing.assert_allclose(table[uses].sum(axis=1), table["pv_wh"])
    np.testing.assert_allclose(table["served_wh"] + table["not_served_wh"], table["load_wh"])
    loss = balance.loss(1 / np.mean(load[load > 0] * steps), 450 / np.mean(load[load > 0] * steps))
    shares = [result.failure_days_pct, result.energy_not_served_pct]
    assert shares == pytest.approx(100 * np.array(loss))


def test_missing_and_suspect_hours_are_neither_darkness_nor_sun():
    whole = validate_record(hourly_record(), QualitySettings(check_health=False))
    frame = whole.frame.copy()
    frame.loc["2019-03-05":"2019-03-14", ["ghi_wh_m2", "suspect"]] = 0.0, "stuck"
    frame.loc["2019-07-05":"2019-07-14", ["ghi_wh_m2", "suspect"]] = 1300.0, "high"
    spoiled = replace(whole, frame=frame.drop(frame.loc["2019-10-05":"2019-10-14"].index))
    left_out = whole.frame.drop(frame.index[frame["suspect"] != ""]).index
    shorter = replace(whole, frame=whole.frame.loc[left_out.intersection(spoiled.frame.index)])
    result, same, full = (simulate_system(one, 2000, 4000) for one in (spoiled, shorter, whole))
    pd.testing.assert_frame_equal(result.table, same.table)
    assert full.table["simulated_days"][0] - result.table["simulated_days"][0] == 30
    assert result.failure_days_pct == 0
    words = " ".join(simulation_in_words(result, spoiled).split())
    assert "lack hours or have suspect ones" in words
    assert "no one-in-ten bad year: that needs 10 years, and the record has 1 " in words


def test_a_daily_record_is_refused_with_the_cure():
    with pytest.raises(NotEnoughData, match=r"daily.*Make a model.*station_climate"):
        simulate_system(validate_record(daily_record()), 400, 2000)


def test_a_satellites_means_widen_the_range_of_the_failure_days():
    model = model_from_means(Site(-30), [0.5] * 12)
    system = SizingSettings(years=20, load_profile="evening")
    ground, satellite = (
        simulate_system(model.model_copy(update={"satellite": flag}), 500, 3000, system)
        for flag in (False, True)
    )
    assert satellite.failure_days_low_pct < ground.failure_days_low_pct < ground.failure_days_pct
    assert satellite.failure_days_high_pct > ground.failure_days_high_pct > ground.failure_days_pct
