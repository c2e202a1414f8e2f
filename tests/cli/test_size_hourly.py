import re

import numpy as np
import pandas as pd
import pytest

from heliosynth import Site
from heliosynth.generators import generate, model_from_means, station_climate
from heliosynth.output import save_model
from heliosynth.sizing import LOAD_PROFILES, SizingSettings, size_system

KT = [0.55] * 12
SITE = ("--lat", -30, "--kt", ",".join(map(str, KT)))
QUICK = ("--years", 100, "--record-years", 1)
EVENING = ("--load-profile", "evening")
SUMMER = "0,0,0,0,0,0,1000,1000,0,0,0,0"


@pytest.fixture
def size(cli, tmp_path):
    def run(*arguments, site=SITE, load=("--load-wh", 1000)):
        result = cli("size", *site, *QUICK, *load, *arguments, "--output", tmp_path / "size.csv")
        assert result.status == 0, result.err
        return result, next(pd.read_csv(tmp_path / "size.csv").itertuples())

    return run


@pytest.mark.parametrize("criterion", ["days", "energy"])
def test_the_answer_meets_its_target_on_the_hours_that_generate_gives(size, criterion):
    lossless = ("--array-efficiency", 1, "--battery-efficiency", 1, "--tilt", 0)
    target = ("--llp", 0.1, "--criterion", criterion, "--battery-days", 1.5)
    result, row = size(*EVENING, "--lon", -51, *lossless, *target)
    hours = generate(model_from_means(Site(-30, -51), KT), 100, seed=5, hourly=True)
    load = np.tile(LOAD_PROFILES["evening"], 36500) * 10
    charge, short = 1200, []
    for surplus in (hours["ghi_wh_m2"] / 1000 * row.array_wp - load).tolist():
        short.append(max(-charge - surplus, 0))
        charge = min(max(charge + surplus, 0), 1200)
    days = np.reshape(short, (-1, 24)).sum(axis=1)
    assert ((days > 0).mean() if criterion == "days" else days.mean() / 1000) == pytest.approx(
        0.1, rel=0.1
    )
    assert row.array_low_wp < row.array_wp < row.array_high_wp
    assert "UTC-3" in result.out


def test_the_named_profiles_are_as_described():
    assert [sum(weights) for weights in LOAD_PROFILES.values()] == pytest.approx([100] * 4)
    assert sum(LOAD_PROFILES["evening"][18:22]) == 62
    assert sum(LOAD_PROFILES["daytime"][8:17]) == 85


def test_a_name_weights_a_file_and_the_api_agree(size, tmp_path):
    weights = [0.5 * weight for weight in LOAD_PROFILES["evening"]]
    path = tmp_path / "load.csv"
    path.write_text("hour;W\n" + "".join(f"{h};{20 * w:g}\n" for h, w in enumerate(weights)))
    result, named = size(*EVENING)
    assert "solar time is taken for the clock" in result.out
    listed = size("--load-profile", ",".join(map(str, weights)))[1]
    result, filed = size("--load-profile", path, load=())
    assert "1000 Wh a day" in result.err
    system = SizingSettings(load_profile="Evening", years=100, record_years=1)
    (design,) = size_system(model_from_means(Site(-30), KT), system)
    assert [listed.array_wp, filed.array_wp, design.array_wp] == pytest.approx([named.array_wp] * 3)
    result, scaled = size("--load-profile", path, load=("--load-wh", 500))
    assert "scaled to --load-wh" in result.err
    assert scaled.array_wp == pytest.approx(named.array_wp / 2)


def test_the_daily_answer_says_what_an_evening_load_needs(size):
    result, daily = size("--battery-days", 2, "--years", 400)
    hourly = size("--battery-days", 2, "--years", 400, *EVENING)[1]
    said = float(re.search(r"about (\d+) % larger.*--load-profile", result.out)[1])
    assert 1 + said / 100 == pytest.approx(hourly.array_wp / daily.array_wp, rel=0.05)
    assert "no array would do" in size("--battery-days", 1)[0].out
    assert "--load-profile" not in size("--battery-days", 30)[0].out


def test_heat_is_counted_once(size):
    result, unknown = size(*EVENING)
    assert "0.85 including heat" in result.out
    result, hot = size(*EVENING, "--temperature", 30)
    assert f"takes {hot.heat_loss_pct:.1f} % of the output" in result.out
    assert "0.9 apart from heat" in result.out
    given = size(*EVENING, "--temperature", 30, "--array-efficiency", 0.6)[1]
    assert given.array_wp == pytest.approx(hot.array_wp * 0.9 / 0.6, rel=1e-3)
    cool = size(*EVENING, "--temperature", 30, "--temperature-coefficient", 0)[1]
    assert cool.array_wp == pytest.approx(unknown.array_wp * 0.85 / 0.9, rel=1e-3)
    assert cool.array_wp < hot.array_wp


@pytest.mark.parametrize(
    ("given", "apart_from_heat"), [({}, 0.9), ({"array_efficiency": 0.7}, 0.7)]
)
def test_a_dump_of_the_settings_keeps_the_efficiency_apart_from_heat(given, apart_from_heat):
    again = SizingSettings(**SizingSettings(**given).model_dump(mode="json"))
    assert again.array_efficiency_without_heat == apart_from_heat


def test_a_fitted_model_brings_its_records_temperature(size, tmp_path):
    dates = pd.date_range("2001-01-01", periods=730, name="date")
    kt = generate(model_from_means(Site(-30), KT), 2)["kt"].to_numpy()
    daily = pd.DataFrame({"kt": kt, "temp_air_c": 20.0 + dates.month}, dates)
    save_model(station_climate(Site(-30), daily=daily).model(), tmp_path / "model.json")
    site = ("--model", tmp_path / "model.json")
    result, row = size(*EVENING, site=site)
    given = size(*EVENING, "--temperature", ",".join(map(str, range(21, 33))), site=site)[1]
    assert "of the record" in result.out
    assert row.array_wp == given.array_wp


@pytest.mark.parametrize("profile", [(), ("--load-profile", "flat")])
def test_no_other_tilt_beats_the_best(size, profile):
    system = (*profile, "--battery-days", 10)
    result, best = size(*system, "--tilt", "best")
    assert "the best tilt" in result.out
    assert size(*system, "--tilt", best.tilt_deg)[1].array_wp == best.array_wp
    for step in (-12, 12):
        assert size(*system, "--tilt", best.tilt_deg + step)[1].array_wp > best.array_wp


def test_the_cheapest_hourly_design_may_have_under_a_day_of_battery(size):
    system = ("--load-profile", "daytime", "--llp", 0.1, "--price-per-wp", 0.2, "--price-per-wh", 1)
    result, cheapest = size(*system)
    assert (result.err, cheapest.battery_days < 1) == ("", True)
    for factor in (0.9, 1.2):
        assert (
            size(*system, "--battery-days", factor * cheapest.battery_days)[1].cost > cheapest.cost
        )


@pytest.mark.parametrize("profile", [(), EVENING])
def test_a_seasonal_load_counts_only_its_own_days(size, profile):
    result, row = size(*profile, "--llp", 0.05, load=("--load-wh", SUMMER))
    assert (row.battery_wh, row.critical_month) == (3000, 7)
    assert row.failure_days_pct == pytest.approx(5, abs=0.1)
    assert "% of the days with a load" in result.out
    # A failure day lacks a part of a day's load, and here more than a fifth on average.
    assert 1 < row.energy_not_served_pct < 5


def test_the_battery_is_judged_in_the_month_of_highest_load(size):
    result, row = size(load=("--load-wh", ",".join(["100"] * 6 + ["1000"] + ["100"] * 5)))
    days = 3 * (334 * 100 + 31 * 1000) / 365 / 1000
    assert (row.peak_load_month, row.peak_load_battery_days) == (7, pytest.approx(days))
    assert f"({days:.3g} days in Jul" in result.out
    assert "usable in this battery in Jul" in result.err


def test_a_small_overload_counts_towards_the_loss_of_load(size):
    result, row = size(*EVENING, "--max-inverter-w", 178, "--criterion", "energy")
    assert "leaves 0.4 % of the energy" in result.err
    assert (row.failure_days_pct, row.energy_not_served_pct) == pytest.approx((100, 1), abs=0.01)
    assert size(*EVENING, "--max-inverter-w", 180)[0].err == ""


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--load-profile", "evenign"), "Did you mean 'evening'"),
        (("--load-profile", "none.csv"), "no file"),
        (("--load-profile", "1,2,3"), "--load-profile: give 24 weights"),
        (("--load-profile", ",".join(["0"] * 24)), "above zero"),
        (("--load-profile", ",".join(["1"] * 23 + ["-1"])), "cannot be negative"),
        (("--azimuth", 90), "no use for an azimuth"),
        (("--temperature", 20), "--load-profile"),
        (("--tilt", "steep"), "or 'best'"),
        ((*EVENING, "--azimuth", -90), "--azimuth -90"),
        ((*EVENING, "--temperature", 295), "--temperature: a month's mean"),
        ((*EVENING, "--temperature-coefficient", -0.004), "give -0.4"),
        ((*EVENING, "--utc-offset", 2), "--lon"),
        ((*EVENING, "--load-column", "a"), "Leave it out"),
        ((*EVENING, "--years", 100_000), "up to 10,000 years"),
        ((*EVENING, "--max-inverter-w", 100), "reaches 180 W, above the inverter's limit of 100 W"),
        ((*EVENING, "--max-charge-w", 30), "Charging at 30 W"),
        # From 18 to 6 h the load takes 81 % of its energy, which is 1.01 days of nominal battery.
        ((*EVENING, "--battery-days", 1), "must hold at least 1.1 days"),
    ],
)
def test_bad_input_and_impossible_systems_get_a_message(cli, arguments, words):
    result = cli("size", *SITE, *QUICK, "--load-wh", 1000, *arguments)
    assert (result.status, result.out) == (2, "")
    assert words in result.err


def test_the_energy_must_come_from_somewhere(cli):
    assert "--load-wh" in cli("size", *SITE, *EVENING).err
