import numpy as np
import pytest
from sizing_models import known_model

from heliosynth import HeliosynthWarning, InputError
from heliosynth._seeds import seeded_rng
from heliosynth.sizing import SizingSettings, irradiation_risk, size_system
from heliosynth.sizing._balance import LOSSLESS, DailyBalance, simulated_balance
from heliosynth.sizing._design import cheapest_battery_days

COIN = known_model(dark_share=0.2, record_years=2)


def size(model=COIN, **system):
    return size_system(model, SizingSettings(**{"years": 100} | system))


def test_sizes_scale_with_load_and_efficiencies():
    (ideal,) = size(load_wh=100, array_efficiency=1, battery_efficiency=1)
    (real,) = size(
        load_wh=300, array_efficiency=0.8, battery_efficiency=0.5, inverter_efficiency=0.75
    )
    assert real.array_wp == pytest.approx(ideal.array_wp * 3 / 0.3, rel=1e-3)
    assert (ideal.battery_wh, real.battery_wh) == pytest.approx((300, 1200))
    assert real.failure_days_pct == pytest.approx(1, abs=0.05)


def test_a_battery_counts_by_its_usable_part():
    (deep,) = size(battery_days=4, depth_of_discharge=0.8)
    (shallow,) = size(battery_days=8, depth_of_discharge=0.4)
    assert deep.array_wp == shallow.array_wp


def test_a_monthly_load_sets_the_critical_month_and_the_mean():
    (design,) = size(load_wh=(0,) * 3 + (3650,) + (0,) * 8, battery_days=20, years=400)
    assert design.critical_month == 4
    assert design.battery_wh == pytest.approx(20 * 3650)


def test_the_range_holds_the_answer_and_narrows_with_the_record():
    (short,), (long,) = size(), size(record_years=18)
    assert (short.record_years, long.record_years) == (2, 18)
    assert short.array_low_wp < long.array_low_wp < long.array_wp < long.array_high_wp
    assert long.array_high_wp < short.array_high_wp
    assert short.battery_low_wh <= short.battery_wh <= short.battery_high_wh
    assert size(known_model(dark_share=0.2))[0].record_years == 10


@pytest.mark.parametrize("price_per_wh", [0.02, 0.3])
def test_no_battery_on_a_fine_grid_is_cheaper(price_per_wh):
    system = LOSSLESS.model_copy(update={"years": 20})
    balance = DailyBalance.of_years(np.random.default_rng(0).gamma(1.5, 2, 365 * 20), system)
    batteries = np.append(
        cheapest_battery_days(balance, 0.01, 2.0, price_per_wh), np.geomspace(1.25, 365, 400)
    )
    cost = 2.0 * balance.smallest_arrays(batteries, 0.01) + price_per_wh * batteries
    assert cost[0] <= 1.005 * cost.min()


def test_prices_add_the_cheapest_design():
    chosen, cheapest = size(battery_days=20, price_per_wp=1, price_per_wh=0.2)
    assert chosen.cost == pytest.approx(chosen.array_wp + 0.2 * 20_000)
    assert cheapest.cost < chosen.cost
    assert [design.design for design in size(price_per_wp=1, price_per_wh=0.2)] == ["cheapest"]


def test_too_few_years_for_the_target():
    with pytest.raises(InputError, match="Simulate 27398 years"):
        size(llp=1e-5)
    with pytest.warns(HeliosynthWarning, match="changes much with the seed"):
        size(years=10)


def test_the_series_does_not_restart_between_pieces():
    balance = simulated_balance(COIN, SizingSettings(years=250), seeded_rng(0))
    dark = seeded_rng(0).random(250 * 365) < 0.2
    assert ((balance.supply == 0) == dark).all()


def test_risk_says_when_it_cannot_be_trusted():
    with pytest.warns(HeliosynthWarning, match="cannot show"):
        irradiation_risk(COIN, 20)
    with pytest.warns(HeliosynthWarning, match="differ by only 0.0 %"):
        irradiation_risk(known_model(), 100)


def test_a_flat_best_tilt_is_pointed_out():
    # Nearly all of so dull a day is diffuse, and a level array sees the whole sky.
    overcast = known_model(latitude=50).model_copy(update={"monthly_kt": (0.1,) * 12})
    with pytest.warns(
        HeliosynthWarning, match=r"only \d degrees.*tilt of 15 degrees needs up to 1 %"
    ):
        size(overcast, tilt_deg="best", battery_days=8)
