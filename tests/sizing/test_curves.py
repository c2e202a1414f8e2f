import numpy as np
import pytest

from heliosynth import NotEnoughData, Site
from heliosynth.generators._methods import model_from_means
from heliosynth.sizing import SizingSettings
from heliosynth.sizing._balance import LOSSLESS, DailyBalance, simulated_balance
from heliosynth.sizing._curves import (
    array_against_battery,
    array_differences,
    base_array,
    convergence,
    fit_power_law,
    iso_curves,
    loss_grid,
)

SUPPLY = np.random.default_rng(0).gamma(2, 2, 365 * 10)
BALANCE = DailyBalance.of_years(SUPPLY, LOSSLESS)


def test_the_base_array_covers_the_worst_month():
    supply = np.full(365, 5.0)
    supply[31:59] = 2.0
    assert base_array(DailyBalance.of_years(supply, LOSSLESS)) == pytest.approx(0.5)
    supply[31:59] = 0.0
    with pytest.raises(NotEnoughData, match="Feb has no sun"):
        base_array(DailyBalance.of_years(supply, LOSSLESS))


def test_the_curves_divide_the_grid():
    grid, curves = loss_grid(BALANCE), iso_curves(BALANCE)
    assert len(grid) == 220
    assert (grid["energy_not_served_pct"] <= grid["failure_days_pct"]).all()
    both = grid.merge(curves, on="cb", suffixes=("", "_needed"))
    meets = both["failure_days_pct"] <= 100 * both["llp"]
    assert (meets == (both["ca"] >= both["ca_needed"])).all()


def test_the_fit_sees_only_macagnans_window():
    cb = np.arange(1.0, 21)
    ca = 2.5 * cb**-0.4
    outside = (ca < 1) | (ca > 2)
    assert fit_power_law(cb, np.where(outside, ca**2, ca)) == pytest.approx((2.5, 0.4))
    assert fit_power_law(cb, 10 * ca) == pytest.approx((25, 0.4))


def test_a_curve_needs_a_failure_day():
    year = DailyBalance.of_years(np.ravel(SUPPLY)[:365], LOSSLESS)
    assert set(iso_curves(year)["llp"]) == {0.05, 0.025, 0.01, 0.005}


def test_a_fifth_less_sun_needs_a_quarter_more_array_at_the_same_ca():
    duller = iso_curves(DailyBalance.of_years(0.8 * SUPPLY, LOSSLESS))
    table = array_differences(iso_curves(BALANCE), {"duller": duller})
    assert len(table) == 4
    assert table["array_difference_pct"].to_numpy() == pytest.approx(25, abs=0.05)
    assert table["fitted_difference_pct"].to_numpy() == pytest.approx(0, abs=0.05)


def test_convergence_ends_at_the_grids_values():
    ends = convergence(BALANCE).query("years == 10").drop(columns="years")
    assert len(ends) == len(ends.merge(loss_grid(BALANCE))) == 2


def test_more_battery_never_needs_more_array():
    sizes = array_against_battery(BALANCE, [10])
    assert sizes["battery_wh"].iloc[-1] == pytest.approx(20_000)
    assert sizes["array_wp"].is_monotonic_decreasing


def test_macagnans_figure_6_7():
    # MTM-4 at Porto Alegre (his Table 6.2) fails on about 6 % of days with ca = 1 and cb = 2, and
    # on under 1 % with ca = 1.2 and cb = 5. He gives one digit, from a single run of 40 years.
    means = [0.525, 0.508, 0.526, 0.486, 0.482, 0.456, 0.438, 0.413, 0.450, 0.477, 0.489, 0.514]
    model = model_from_means(Site(-30.02), means, "mtm4")
    system = SizingSettings(anisotropy="kt", years=200)
    balance = simulated_balance(model, system, np.random.default_rng(0))
    small, large = convergence(balance).query("years == 200")["failure_days_pct"]
    assert small == pytest.approx(6, abs=1)
    assert large < 1
