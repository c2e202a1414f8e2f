import hashlib
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from daily_tables import MEANS, SITE, autoregressive_table

from heliosynth.cli._numbers import parse_numbers
from heliosynth.generators import generate, model_from_means
from heliosynth.output._models import load_model
from heliosynth.output._tables import read_table
from heliosynth.solar._geometry import day_length_h

KT = ",".join(map(str, MEANS))
PLACE = ("--lat", "-30", "--lon", "-51.2")
GHI = "6.3,5.6,4.8,3.6,2.7,2.2,2.3,2.8,3.8,4.9,5.8,6.2"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def record(tmp_path):
    daily = autoregressive_table(4)
    (daily["ghi_wh_m2"] * 0.0036).rename("ghi_mj_m2").round(3).to_csv(tmp_path / "station.csv")
    return daily


@pytest.fixture
def run(cli):
    def succeed(*words):
        outcome = cli(*words)
        assert (outcome.status, outcome.out) == (0, ""), outcome.err
        return outcome

    return succeed


def test_generate_writes_what_the_library_gives(run):
    run("generate", *PLACE, "--kt", KT, "--years", 3, "--seed", 5, "--output", "days.parquet")
    days = read_table("days.parquet")
    assert days.equals(generate(model_from_means(SITE, MEANS), 3, seed=5))
    assert days.attrs["seed"] == 5


@pytest.mark.parametrize("method", ["persistent", "graham", "MTM-1"])
def test_irradiation_comes_back_as_it_was_given(run, method):
    run(
        "generate",
        *PLACE,
        "--ghi",
        GHI,
        "--method",
        method,
        "--years",
        1000,
        "--output",
        "d.parquet",
    )
    means = read_table("d.parquet").groupby("month")["ghi_wh_m2"].mean() / 1000
    assert means.tolist() == pytest.approx(parse_numbers(GHI, ""), rel=0.015)


def test_sunshine_goes_through_angstrom_and_prescott(run):
    # Six of the equator's twelve hours: 0.2 + 0.6 / 2.
    sunshine = ("--sunshine", ",".join("6" * 12), "--angstrom", "0.2,0.6")
    run("generate", "--lat", 0, *sunshine, "--method", "aguiar", "--output", "days.csv")
    assert pd.read_csv("days.csv")["kt"].mean() == pytest.approx(0.5, abs=0.005)


def test_hours_of_a_leap_year(run):
    run(
        "generate",
        *PLACE,
        "--kt",
        KT,
        "--years",
        1,
        "--start-year",
        2024,
        "--hourly",
        "--output",
        "h.csv",
    )
    hours = pd.read_csv("h.csv")
    assert list(hours)[:6] == ["year", "month", "day", "hour", "kt", "ghi_wh_m2"]
    assert (len(hours), set(hours["year"])) == (366 * 24, {2024})


@pytest.mark.parametrize(
    "text",
    ["0.5,0.25,1", "0.5, 0.25, 1", "0,5 0,25 1", "0,5;0,25;1", "[0.5\t0.25\n1]", "0.5,0.25, 1,"],
)
def test_numbers_as_people_type_them(text):
    assert parse_numbers(text, "--kt") == [0.5, 0.25, 1]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--kt", KT], "--lat"),
        (["--lat", 95, "--kt", KT], "between -90 and 90"),
        ([*PLACE], "--kt, --ghi or --sunshine"),
        ([*PLACE, "--kt", KT, "--ghi", GHI], "not --kt and --ghi"),
        ([*PLACE, "--kt", "0.5,0.5"], "twelve monthly means of Kt, January to December, not 2"),
        ([*PLACE, "--kt", KT.replace("0.486", "O.486")], "'O.486' where a number should be"),
        ([*PLACE, "--kt", KT.replace("0.486", "48.6")], "48.6 in Apr"),
        ([*PLACE, "--kt", KT.replace("0.486", "nan")], "nan in Apr"),
        ([*PLACE, "--kt", KT.replace("0.525", "-0.5")], "-0.5 in Jan"),
        ([*PLACE, "--ghi", GHI, "--ghi-unit", "Wh"], "would suit the unit kWh"),
        ([*PLACE, "--ghi", GHI, "--ghi-unit", "lux"], "Unknown unit"),
        ([*PLACE, "--kt", KT, "--method", "agiuar"], "Did you mean 'aguiar'"),
        ([*PLACE, "--kt", KT, "--method", "markov"], "daily record"),
        ([*PLACE, "--kt", KT, "--method", "aguiar", "--phi", 0.3], "no use for the option 'phi'"),
        ([*PLACE, "--kt", KT, "--method", "mtm1", "--placement", "mid-point"], "'midpoint'"),
        ([*PLACE, "--kt", KT, "--rain", GHI], "--rain needs --method two-state"),
        ([*PLACE, "--kt", KT, "--hourly", "--temperature", GHI], "heliosynth export"),
        ([*PLACE, "--kt", KT.replace(".", ",")], "decimals with a point"),
        ([*PLACE, "--kt", KT, "--years", 0], "1 to 100,000"),
        ([*PLACE, "--kt", KT, "--years", 10**12], "1 to 100,000"),
        ([*PLACE, "--kt", KT, "--years", 10_001, "--hourly"], "1 to 10,000"),
        ([*PLACE, "--kt", KT, "--start-year", -5], "first year"),
        ([*PLACE, "--kt", KT, "--seed", -1], "zero or more"),
        (["--model", "absent.json"], "no model file at absent.json"),
    ],
)
def test_bad_input_gets_one_paragraph_and_no_file(cli, tmp_path, words, message):
    outcome = cli("generate", *words, "--output", "days.csv")
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert message in outcome.err
    assert not list(tmp_path.iterdir())


def test_a_weather_file_is_left_to_export(cli):
    outcome = cli("generate", *PLACE, "--kt", KT, "--hourly", "--output", "year.epw")
    assert outcome.status == 2
    assert "`heliosynth export --output year.epw`" in outcome.err


def test_generate_does_without_the_slow_imports():
    code = (
        "import atexit, sys; from heliosynth.cli import main; "
        "slow = {'pandas', 'scipy.stats', 'pvlib'}; "
        "atexit.register(lambda: print(slow & set(sys.modules))); main()"
    )
    words = ["generate", *PLACE, "--kt", KT, "--method", "aguiar", "--output", "days.parquet"]
    done = subprocess.run([sys.executable, "-c", code, *words], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "set()\n")


@pytest.mark.parametrize("method", ["persistent", "graham", "markov", "adaro"])
def test_a_fitted_model_generates_the_records_climate(run, record, tmp_path, method):
    run("fit", "station.csv", *PLACE, "--method", method, "--output", "model.json")
    run("generate", "--model", "model.json", "--years", 100, "--output", "days.parquet")
    days = read_table("days.parquet")
    assert days["kt"].mean() == pytest.approx(record["kt"].mean(), abs=0.01)
    checksum = hashlib.sha256((tmp_path / "model.json").read_bytes()).hexdigest()
    assert days.attrs["inputs"] == {"model.json": checksum}


def test_one_stations_library_serves_another_site(run, record):
    run("fit", "station.csv", *PLACE, "--method", "markov", "--order", 2, "--output", "model.json")
    run("generate", "--lat", 10, "--kt", KT, "--library", "model.json", "--output", "days.csv")
    assert pd.read_csv("days.csv")["kt"].std() < 0.13  # the published libraries give 0.16


def test_options_beside_a_model(cli, run, record):
    run("fit", "station.csv", *PLACE, "--method", "graham", "--output", "model.json")
    words = ("generate", "--model", "model.json", "--output", "days.csv")
    assert "only its site and its means" in run(*words, "--method", "aguiar").err
    assert "fitted at latitude -30" in cli(*words, "--lat", 30).err
    assert "fitted at longitude -51.2" in run(*words, "--lon", 51.2).err
    assert "already fixes 'phi'" in cli(*words, "--phi", 0.2).err


def test_a_record_of_sunshine_alone_is_fitted_through_angstrom_and_prescott(run):
    dates = pd.date_range("2001", "2003-12-31", name="date")
    share = np.random.default_rng(0).random(len(dates))
    hours = pd.Series(share * day_length_h(-30, dates.day_of_year), dates, name="sunshine_h")
    hours.to_csv("sun.csv")
    assert "0.25 + 0.5 n/N" in run("fit", "sun.csv", *PLACE, "--output", "model.json").err
    expected = 0.25 + 0.5 * pd.Series(share).groupby(dates.month).mean()
    assert load_model("model.json").monthly_kt == pytest.approx(expected.tolist(), abs=1e-3)


def test_a_station_with_both_gives_its_angstrom_coefficients(run, record):
    sunny_share = ((record["kt"] - 0.15) / 0.7).clip(0, 1)
    both = record[["ghi_wh_m2"]].assign(
        sunshine_h=sunny_share * day_length_h(-30, record.index.day_of_year)
    )
    words = ("fit", "both.csv", *PLACE, "--no-health", "--output", "model.json")
    both.to_csv("both.csv")
    fitted = parse_numbers(run(*words).err.rpartition("--angstrom")[2], "")
    assert fitted == pytest.approx([0.15, 0.7], abs=0.005)

    # Without irradiation in any June, the same relation gives June its mean.
    june = record.index.month == 6
    both.assign(ghi_wh_m2=both["ghi_wh_m2"].mask(june)).to_csv("both.csv")
    run(*words)
    expected = record["kt"][june].mean()
    assert load_model("model.json").monthly_kt[5] == pytest.approx(expected, abs=0.002)


def test_options_of_fit_reach_their_method_or_are_refused(cli, run, record):
    words = ("fit", "station.csv", *PLACE, "--output", "model.json", "--method")
    run(*words, "two-state", "--rain-rule", "low-beam")
    assert load_model("model.json").rain_rule == "low-beam"
    assert "no use for" in cli(*words, "markov-fixed10", "--edges-from", "monthly").err


def test_a_record_of_monthly_means_is_fitted(run, record):
    record["ghi_wh_m2"].resample("MS").mean().to_csv("months.csv")
    run("fit", "months.csv", *PLACE, "--method", "graham", "--output", "model.json")
    expected = record["kt"].groupby(record.index.month).mean()
    assert load_model("model.json").monthly_kt == pytest.approx(expected.tolist(), abs=0.005)


def test_a_sensor_that_reads_low_throughout_is_fitted_only_on_request(cli, run, record):
    (record["ghi_wh_m2"] * 0.5).to_csv("low.csv")
    words = (
        "fit",
        "low.csv",
        *PLACE,
        "--unit",
        "Wh/m2",
        "--method",
        "graham",
        "--output",
        "m.json",
    )
    assert "--no-health" in cli(*words).err
    run(*words, "--no-health")
    assert np.mean(load_model("m.json").monthly_kt) == pytest.approx(0.25, abs=0.01)


def test_fit_never_replaces_its_input(cli, record):
    assert "already an input" in cli("fit", "station.csv", *PLACE, "--output", "station.csv").err
