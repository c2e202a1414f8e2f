import re

import pandas as pd
import pytest

KT = ",".join(["0.5"] * 12)
SITE = ("--lat", -30, "--kt", KT)
QUICK = ("--years", 50, "--record-years", 1)


def test_the_answer_is_printed_and_written(cli, tmp_path):
    arguments = ("size", *SITE, *QUICK, "--load-wh", 500, "--battery-days", 4, "--llp", 0.02)
    result = cli(*arguments, "--output", tmp_path / "size.csv")
    (row,) = pd.read_csv(tmp_path / "size.csv").itertuples()
    assert (result.status, result.err) == (0, "")
    assert f"Array:   {row.array_wp:.0f} Wp" in result.out
    assert "Battery: 2000 Wh" in result.out
    assert "45 degrees to the north" in result.out
    assert row.array_low_wp < row.array_wp < row.array_high_wp
    assert row.failure_days_pct == pytest.approx(2, abs=0.05)
    assert cli(*arguments).out == result.out != cli(*arguments, "--seed", 1).out


def test_the_answer_meets_its_target_on_the_days_that_generate_gives(cli, tmp_path):
    site, size, days = (*SITE, "--years", 1000), tmp_path / "size.csv", tmp_path / "days.parquet"
    result = cli("size", *site, "--load-wh", 500, "--tilt", 0, "--llp", 0.05, "--output", size)
    cli("generate", *site, "--output", days)
    (row,) = pd.read_csv(size).itertuples()
    supply = pd.read_parquet(days)["ghi_wh_m2"] / 1000 * row.array_wp * 0.85 * 0.9
    charge, failures = row.battery_wh, 0
    for delivered in supply.tolist():
        charge = min(charge + delivered - 500, row.battery_wh)
        failures += charge < 0.2 * row.battery_wh
        charge = max(charge, 0.2 * row.battery_wh)
    assert failures / len(supply) == pytest.approx(0.05, rel=0.1)
    assert "level; critical month Jun" in result.out


def test_sizing_on_a_published_generator_gives_a_warning(cli):
    result = cli("size", *SITE, *QUICK, "--load-wh", 500, "--method", "aguiar")
    assert result.status == 0
    assert "less well than 'persistent'" in result.err


def test_monthly_load_energy_criterion_and_prices(cli):
    load = ",".join(["100"] * 11 + ["900"])
    prices = ("--price-per-wp", 1, "--price-per-wh", 0.1)
    result = cli("size", *SITE, *QUICK, "--load-wh", load, "--criterion", "energy", *prices)
    assert result.out.startswith("Cheapest")
    assert "critical month Dec" in result.out
    assert float(re.search(r"([\d.]+) % of the energy", result.out)[1]) == pytest.approx(
        1, abs=0.01
    )


def test_the_help_states_the_real_defaults(cli):
    from heliosynth.sizing import SizingSettings

    text = " ".join(cli("size", "--help").out.split())
    shown = dict(re.findall(r"--([a-z-]+) (?:(?! --).)*?\[default: ([\d.]+)\]", text))
    del shown["seed"]
    assert len(shown) == 7
    for flag, value in shown.items():
        assert getattr(SizingSettings(), flag.replace("-", "_")) == float(value)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--llp", 5), "share, not a percentage"),
        (("--llp", 0), "--llp 0"),
        (("--llp", 1e-9), "too little to measure"),
        (("--load-wh", "1,2,3"), "one value or twelve, not 3"),
        (("--load-wh", -3), "cannot be negative"),
        (("--load-wh", "nan"), "finite"),
        (("--battery-days", 0), "--battery-days"),
        (("--criterion", "hours"), "'days' or 'energy'"),
        (("--price-per-wp", 1), "--price-per-wh"),
        (("--tilt", 100), "--tilt 100"),
        (("--years", 10**9), "--years"),
        (("--lat", 78, "--method", "graham"), "No array meets"),
        (("--output", "size.txt"), ".parquet or .csv"),
    ],
)
def test_bad_input_and_impossible_targets_get_a_message(cli, arguments, words):
    result = cli("size", *SITE, *QUICK, "--load-wh", 500, *arguments)
    assert (result.status, result.out) == (2, "")
    assert words in result.err


def test_risk(cli, tmp_path):
    result = cli("risk", *SITE, "--years", 300, "--tilt", 40, "--output", tmp_path / "risk.csv")
    table = pd.read_csv(tmp_path / "risk.csv", index_col="period")
    assert f"{table.loc['year', 'p90_kwh_m2']:.1f}" in result.out
    assert (table["p99_kwh_m2"] < table["p90_kwh_m2"]).all()
    assert table.loc["year", "mean_kwh_m2"] == pytest.approx(table["mean_kwh_m2"][1:].sum())
    assert cli("risk", *SITE, "--years", 0).status == cli("risk", *SITE, "--tilt", -5).status == 2
