from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from heliosynth import InputError
from heliosynth.sizing import DailyBalance, HourlyBalance, SizingSettings, _flows, _lanes

LOSSLESS = {"array_efficiency": 1, "battery_efficiency": 1, "depth_of_discharge": 1}


def at_hours(**values):
    day = np.zeros(24)
    day[[int(name[1:]) for name in values]] = list(values.values())
    return day


def random_balance(seed, years=1):
    """Sun at any hour, loads that vary or pause from day to day, and limits half of the time."""
    rng = np.random.default_rng(seed)
    lit = rng.random((365 * years, 24)) < rng.random((365 * years, 1)) * 1.2
    weights = rng.random((365, 24)) * (rng.random((365, 1)) < 0.8)
    system = SizingSettings(
        load_wh=rng.uniform(500, 2000),
        load_profile=tuple(weights.ravel()),
        depth_of_discharge=rng.uniform(0.3, 1),
        battery_efficiency=rng.uniform(0.5, 1),
        inverter_efficiency=rng.uniform(0.7, 1),
        max_charge_w=rng.uniform(20, 200) if seed % 2 else None,
        max_inverter_w=rng.uniform(40, 160) if seed % 4 > 1 else None,
    )
    return HourlyBalance.of_years(rng.random(lit.shape) * lit, system)


def plain_loop(balance, array_wp, battery_wh):
    """Follow the direct current in Wh, and return the shares of failure days and of energy."""
    system, inverter = balance.system, balance.system.inverter_efficiency
    weights = np.reshape(system.load_profile, (365, 24))
    loads = weights * system.load_wh * weights.any(axis=1).sum() / weights.sum()
    charge, floor = battery_wh, (1 - system.depth_of_discharge) * battery_wh
    failures, unserved = 0, 0.0
    for supply, load in zip(balance.supply.tolist(), loads.tolist(), strict=True):
        short = 0.0
        for per_wp, asked in zip(supply, load, strict=True):
            carried = min(asked, system.max_inverter_w or asked)
            pv, need = array_wp * per_wp / inverter, carried / inverter
            if pv >= need:
                into = min(pv - need, system.max_charge_w or pv)
                charge = min(charge + into * system.battery_efficiency, battery_wh)
            else:
                taken = min(need - pv, charge - floor)
                charge -= taken
                short += (need - pv - taken) * inverter
            short += asked - carried
        failures, unserved = failures + (short > 1e-9), unserved + short
    return failures / weights.any(axis=1).sum(), unserved / loads.sum()


def test_a_day_by_hand():
    # At noon 300 Wh come. 100 go to the load directly; of the other 200, the charger takes 150 and
    # the battery keeps 120. The evening asks for 400 and gets those 120.
    system = SizingSettings(
        load_wh=500,
        load_profile=tuple(at_hours(h12=1, h20=4)),
        battery_efficiency=0.8,
        depth_of_discharge=0.5,
        max_charge_w=150,
    )
    balance = HourlyBalance.of_years(np.tile(at_hours(h12=0.75), 365), system)
    day = balance.daily_flows(400, 600).iloc[40]
    expected = {"pv_wh": 300, "served_wh": 220, "not_served_wh": 280, "spilled_wh": 50}
    expected |= {"battery_loss_wh": 30, "state_of_charge": 0.5, "hours_not_served": 1}
    expected |= {"year": 1, "month": 2, "day": 10, "full": False, "empty": True}
    assert {name: day[name] for name in expected} == pytest.approx(expected)


def test_only_what_passes_the_battery_bears_its_loss():
    def array(load):
        system = SizingSettings(load_profile=tuple(load), battery_efficiency=0.5)
        balance = HourlyBalance.of_years(np.tile(at_hours(h12=1), 365), system)
        return balance.smallest_arrays(1.3, 1e-4)

    assert array(at_hours(h12=1)) == pytest.approx(1, rel=4e-3)
    assert array(at_hours(h20=1)) == pytest.approx(2, rel=2e-3)


@given(st.integers(0, 1000), st.floats(20, 600), st.floats(0, 4000))
def test_the_kernel_and_the_flows_equal_a_plain_loop(seed, array_wp, battery_wh):
    balance = random_balance(seed)
    system, expected = balance.system, plain_loop(balance, array_wp, battery_wh)
    days = battery_wh * system.inverter_efficiency / system.load_wh
    assert balance.loss(array_wp / system.load_wh, days) == pytest.approx(expected, abs=1e-9)
    flows = balance.daily_flows(array_wp, battery_wh)
    failures = (flows["hours_not_served"] > 0).sum() / (flows["load_wh"] > 0).sum()
    energy = flows["not_served_wh"].sum() / flows["load_wh"].sum()
    assert (failures, energy) == pytest.approx(expected, abs=1e-9)


@given(st.integers(0, 1000), st.floats(0, 600), st.floats(1, 4000))
def test_energy_is_conserved_in_every_hour(seed, array_wp, battery_wh):
    balance = random_balance(seed)
    (hours,) = balance.flows(array_wp, battery_wh)
    uses = hours[["served_wh", "spilled_wh", "battery_loss_wh", "inverter_loss_wh"]]
    stored = np.diff(hours["stored_wh"], prepend=battery_wh)
    np.testing.assert_allclose(uses.sum(axis=1) + stored, hours["pv_wh"], atol=1e-8)
    np.testing.assert_allclose(hours["served_wh"] + hours["not_served_wh"], hours["load_wh"])
    assert (uses >= 0).all(axis=None)
    floor = 1 - balance.system.depth_of_discharge
    assert hours["state_of_charge"].between(floor - 1e-12, 1 + 1e-12).all()


@given(st.integers(0, 1000))
def test_more_array_or_battery_never_does_worse(seed):
    rng = np.random.default_rng(seed)
    arrays, batteries = np.sort(rng.uniform(0, 0.6, 9)), np.sort(rng.exponential(1, 7))
    days, energy = random_balance(seed).loss(arrays[:, None], batteries)
    assert energy[0, 0] > energy[-1, -1]
    for loss in (days, energy):
        assert (np.diff(loss, axis=0) <= 1e-12).all()
        assert (np.diff(loss, axis=1) <= 1e-12).all()


@given(st.integers(0, 1000), st.floats(0.1, 2), st.floats(0.2, 6))
def test_with_sun_and_load_in_one_hour_it_is_the_daily_balance(seed, array, battery_days):
    supply = np.random.default_rng(seed).integers(0, 64, 730) / 16
    system = SizingSettings(load_wh=(0, 0, 1, 2, 3, 4, 4, 3, 2, 1, 0, 0), **LOSSLESS)
    at_noon = system.model_copy(update={"load_profile": tuple(at_hours(h12=1))})
    hourly = HourlyBalance.of_years(np.outer(supply, at_hours(h12=1)), at_noon)
    daily = DailyBalance.of_years(supply, system)
    assert hourly.loss(array, battery_days) == pytest.approx(daily.loss(array, battery_days))
    assert hourly.critical_month() == pytest.approx(daily.critical_month())


def test_neither_threads_nor_pieces_change_anything(monkeypatch):
    balance, arrays = random_balance(1, years=2), np.linspace(0.05, 0.4, 50)
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    loss, flows = balance.loss(arrays, 1.5), balance.daily_flows(150, 1500)
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    monkeypatch.setattr(_lanes, "_DESIGN_STEPS_WORTH_A_THREAD", 1)
    monkeypatch.setattr(_flows, "_STEPS_A_PIECE", 100 * 24)
    np.testing.assert_array_equal(balance.loss(arrays, 1.5), loss)
    pd.testing.assert_frame_equal(balance.daily_flows(150, 1500), flows)


def test_both_balances_are_cut_into_records():
    hourly = random_balance(0, years=5)
    daily = DailyBalance.of_years(hourly.supply.sum(axis=1), SizingSettings())
    for balance in (hourly, daily):
        _, second = balance.records(2)
        alone = replace(balance, supply=balance.supply[730:1460].copy())
        assert second.days == 730
        assert second.loss(0.15, 1) == alone.loss(0.15, 1) != balance.loss(0.15, 1)


def test_twelve_loads_scale_a_yearly_profile_month_by_month():
    weekdays = np.outer(np.arange(365) % 7 < 5, at_hours(h9=1, h10=3))
    loads = (0,) * 6 + (800, 400) + (0,) * 4
    system = SizingSettings(load_wh=loads, load_profile=tuple(weekdays.ravel()))
    days = HourlyBalance.of_years(np.ones(8760), system).daily_flows(1, 1).query("load_wh > 0")
    assert days.groupby("month")["load_wh"].max().to_dict() == pytest.approx({7: 800, 8: 400})
    assert len(days) == weekdays[181:243].any(axis=1).sum()


@pytest.mark.parametrize("supply", [np.ones(24), np.full(8760, np.nan), -np.ones(8760)])
def test_a_supply_that_is_not_whole_valid_years_is_refused(supply):
    with pytest.raises(InputError, match="whole years"):
        HourlyBalance.of_years(supply, SizingSettings())
