import re

import pandas as pd
import pytest
from station_files import hourly_weather, inmet_text

from heliosynth.output import read_table

SITE = ("--lat", -30, "--kt", ",".join(["0.5"] * 12), "--years", 40)
SYSTEM = ("--load-wh", 1000, "--array-wp", 400, "--battery-wh", 2000)
HOURLY = (
    *("--load-wh", "0,0,500,500,900,900,900,900,500,500,500,0", "--load-profile", "evening"),
    *("--inverter-efficiency", 0.9, "--temperature", 25, "--azimuth", 20, "--max-charge-w", 150),
)


def sized(cli, tmp_path, *options):
    result = cli("size", *SITE, *options, "--llp", 0.03, "--output", tmp_path / "size.csv")
    (design,) = pd.read_csv(tmp_path / "size.csv").itertuples()
    loss = re.search("Loss of load: (.*)", result.out)[1]
    return design, ("--array-wp", design.array_wp, "--battery-wh", design.battery_wh), loss


@pytest.fixture
def record(tmp_path):
    path = tmp_path / "station.csv"
    path.write_text(inmet_text(hourly_weather(days=45)), encoding="latin-1")
    return path


def test_a_design_shows_the_loss_of_load_that_size_printed(cli, tmp_path):
    design, sizes, loss = sized(cli, tmp_path, *HOURLY, "--seed", 3)
    output = tmp_path / "months.parquet"
    result = cli("simulate", *SITE, *HOURLY, "--seed", 3, *sizes, "--output", output)
    assert f"Loss of load: {loss}\n" in result.out
    assert "The model rests on twelve monthly means. All figures carry" in result.out
    table = read_table(output)
    assert table["failure_days_pct"][0] == pytest.approx(design.failure_days_pct)
    assert table["energy_not_served_pct"][0] == pytest.approx(design.energy_not_served_pct)
    assert table["case"].value_counts().to_dict() == {"mean year": 13, "bad year": 13}
    assert table["not_served_wh"][13] > table["not_served_wh"][0]
    units = table.attrs["units"]
    assert [units[x] for x in ("spilled_wh", "full_days", "mean_outage_h")] == ["Wh", "day", "h"]
    assert table.attrs["seed"] == 3


def test_without_a_profile_the_load_is_flat_and_the_daily_answer_is_given_too(cli, tmp_path):
    _, sizes, loss = sized(cli, tmp_path, "--load-wh", 1000)
    plain = cli("simulate", *SITE, "--load-wh", 1000, *sizes).out
    flat = cli("simulate", *SITE, "--load-wh", 1000, *sizes, "--load-profile", "flat").out
    assert plain.partition("The mean year")[2] == flat.partition("The mean year")[2] != ""
    assert "the load is flat" in plain
    assert f"does not see the night and gives {loss}." in " ".join(plain.split())


def test_a_record_is_an_argument_or_an_option(cli, record):
    result = cli("simulate", record, *SYSTEM)
    assert result.status == 0, result.err
    assert cli("simulate", "--record", record, *SYSTEM).out == result.out
    words = " ".join(result.out.split())
    assert "taken as measured" in words
    assert "no usable day in Mar, Apr" in words
    assert "A one-in-ten bad year" not in words
    declared = " ".join(cli("simulate", record, "--satellite", *SYSTEM).out.split())
    assert "a satellite's hours. These are estimates, not measurements, and are not" in declared


def test_no_array_no_battery_and_a_small_inverter_are_simulated(cli):
    few = (*SITE[:4], "--years", 1, "--load-wh", 240)
    result = cli("simulate", *few, "--array-wp", 0, "--battery-wh", 0, "--max-inverter-w", 5)
    assert "Loss of load: 100 % of days, 100 % of the energy" in result.out
    assert re.search(r"^Year .* 8760$", result.out, re.M)
    assert "above the inverter's limit" in result.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((*SITE, "--llp", 0.01), "--llp belongs to `heliosynth size`"),
        ((*SITE, "--battery-days", 3), "--battery-days belongs to"),
        ((*SITE, "--price-per-wp", 1), "--price-per-wp belongs to"),
        ((*SITE, "--tilt", "best"), "Give --tilt in degrees"),
        ((*SITE, "--array-wp", -1), "Give sizes of zero or more"),
        ((*SITE, "--battery-wh", "nan"), "Give sizes of zero or more"),
        ((*SITE, "--unit", "W/m2"), "--unit describes FILE"),
        ((*SITE, "--no-health"), "--no-health describes FILE"),
        ((*SITE, "--output", "months.txt"), ".parquet or .csv"),
        ((), "Give the weather"),
        (("FILE", *SITE), "--kt is for synthetic years"),
        (("FILE", "--seed", 0), "--seed is for synthetic years"),
        (("FILE", "--years", 5), "--years is for synthetic years"),
        (("FILE", "--output", "FILE"), "already an input"),
    ],
)
def test_what_means_nothing_here_is_refused(cli, record, words, message):
    result = cli("simulate", *SYSTEM, *(record if word == "FILE" else word for word in words))
    assert (result.status, result.out) == (2, "")
    assert message in result.err
