"""``heliosynth adapt``, and ``fit`` with a satellite's series."""

import numpy as np
import pandas as pd
import pytest
from daily_tables import SITE, autoregressive_table
from satellite_pairs import POSITION, SATELLITE, TRUTH, power_reply, write_days

from heliosynth.output import load_model, read_table


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_days("ground.csv", TRUTH.loc["2003"])
    write_days("month.csv", TRUTH.loc["2003-05"])
    write_days("sat.csv", SATELLITE)
    write_days("other.csv", autoregressive_table(6, seed=5))
    write_days("months.csv", SATELLITE.resample("MS").mean())
    (tmp_path / "power.json").write_text(power_reply(latitude=SITE.latitude + 0.5))


def fit(cli, *words):
    outcome = cli("fit", *words, "--no-health", "--output", "model.json")
    assert outcome.status == 0, outcome.err
    return load_model("model.json"), outcome.err


def adapt(cli, *words):
    return cli("adapt", "ground.csv", *POSITION, "--no-health", *words)


def test_adapt_writes_days_that_are_right_in_the_years_without_measurements(cli, tmp_path):
    outputs = ("--output", "a.parquet", "--scores", "s.csv", "--figure", "a.png")
    outcome = adapt(cli, "--satellite", "sat.csv", *outputs)
    table = read_table("a.parquet").set_index("date")
    unseen = ~table["measured"]
    assert unseen.sum() == len(TRUTH) - 365
    assert table["kt"][unseen].mean() == pytest.approx(TRUTH["kt"][unseen].mean(), abs=0.01)
    assert table["kt"][unseen].std() == pytest.approx(TRUTH["kt"][unseen].std(), rel=0.15)
    assert set(table.attrs["inputs"]) == {"ground.csv", "satellite: sat.csv"}
    true_bias_pct = 100 * (SATELLITE.loc["2003"].sum() / TRUTH.loc["2003"].sum() - 1)["ghi_wh_m2"]
    bias_pct = pd.read_csv("s.csv", index_col="series")["bias_pct"]
    assert bias_pct["satellite"] == pytest.approx(true_bias_pct)
    assert f"{true_bias_pct:.1f}" in outcome.out
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", ["a.csv", "a.parquet"])
def test_fit_knows_an_adapted_table_and_gives_the_model_of_the_two_inputs(cli, name):
    write_days("sat.csv", SATELLITE.loc[:"2003-09"])  # The campaign outlasts it.
    direct, said = fit(cli, "ground.csv", "--satellite", "sat.csv", *POSITION)
    assert (direct.satellite, direct.ground_years) == (True, 1.0)
    assert direct.input_in_words() in said
    assert "rmse_pct" in said
    adapt(cli, "--satellite", "sat.csv", "--output", name)
    again, said = fit(cli, name)
    assert again.input_in_words() == direct.input_in_words() in said
    assert again.site == direct.site
    assert again.monthly_kt == pytest.approx(direct.monthly_kt)
    assert "cannot count as measured" in cli("fit", name, "--ground", "--output", "m.json").err
    assert "already adapted" in adapt(cli, "--satellite", name, "--output", "b.csv").err


@pytest.mark.parametrize(
    ("words", "satellite"),
    [
        (("--satellite", "sat.csv", *POSITION), True),
        (("--satellite", "months.csv", *POSITION), True),
        (("--satellite", "power.json"), True),
        (("power.json",), True),
        (("power.json", "--ground"), False),
        (("sat.csv", *POSITION), False),
    ],
)
def test_fit_says_whose_days_it_has(cli, words, satellite):
    model, said = fit(cli, *words)
    assert (model.satellite, model.ground_years) == (satellite, None)
    assert model.input_in_words() in said


def test_the_station_keeps_its_position_and_only_a_far_cell_is_remarked_on(cli):
    model, said = fit(cli, "ground.csv", "--satellite", "power.json", *POSITION)
    assert model.site == SITE
    assert " km " not in said
    model, said = fit(cli, "--satellite", "power.json", "--lat", -31, "--lon", SITE.longitude)
    assert model.site.latitude == -31
    assert "167 km" in said  # one and a half degrees


def test_each_input_has_its_own_reading_options(cli):
    both = pd.DataFrame({"a": TRUTH.loc["2003", "ghi_wh_m2"] / 1000, "b": SATELLITE["ghi_wh_m2"]})
    both.to_csv("both.csv")
    words = ("both.csv", "--columns", "ghi=a", "--unit", "kWh/m2", "--satellite", "both.csv")
    refusal = cli("fit", *words, *POSITION, "--output", "model.json").err
    assert "--satellite-columns ghi=NAME" in refusal
    own = ("--satellite-columns", "ghi=b", "--satellite-unit", "Wh/m2")
    model, _ = fit(cli, *words, *own, *POSITION)
    assert np.mean(model.monthly_kt) == pytest.approx(TRUTH["kt"].mean(), abs=0.015)


def test_swapped_inputs_are_remarked_on(cli):
    assert "swapped" in fit(cli, "sat.csv", "--satellite", "ground.csv", *POSITION)[1]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((), "Give a station's FILE"),
        (("month.csv", "--satellite", "sat.csv"), "31"),
        (("ground.csv", "--satellite", "other.csv"), "correlat"),
        (("ground.csv", "--satellite", "months.csv"), "holds monthly means"),
        (("ground.csv", "--satellite", "ground.csv"), "they are one series"),
        (("power.json", "--satellite", "sat.csv"), "itself a satellite's series"),
        (("ground.csv", "--satellite", "nowhere.csv"), "nowhere.csv"),
        (("ground.csv", "--satellite-unit", "MJ/m2"), "--satellite, which is not given"),
        (("--satellite", "sat.csv", "--satellite-stamp", "noon"), "--satellite-stamp noon"),
        (("--satellite", "sat.csv", "--url", "http://127.0.0.1:9"), "--source, which is not"),
        (("--satellite", "sat.csv", "--ground"), "FILE, which is not given"),
    ],
)
def test_bad_input_gets_a_message_and_no_model(cli, tmp_path, words, message):
    outcome = cli("fit", *words, *POSITION, "--no-health", "--output", "model.json")
    assert outcome.status == 2
    assert message in outcome.err.partition("Error:")[2]
    assert not (tmp_path / "model.json").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--output", "a.csv"), "--satellite PATH"),
        (("--satellite", "sat.csv", "--output", "sat.csv"), "already an input"),
        (("--satellite", "sat.csv", "--output", "a.csv", "--figure", "a.doc"), ".png, .svg"),
    ],
)
def test_adapt_refuses_before_it_writes(cli, tmp_path, words, message):
    assert message in adapt(cli, *words).err
    assert not (tmp_path / "a.csv").exists()
