"""``fetch``, and the commands that start from a position alone."""

import hashlib
import shlex

import numpy as np
import pandas as pd
import pytest
from provider_files import PLACE
from satellite_services import MONTHLY_TEMP_C, power_days, power_reply, pvgis_reply, serving

from heliosynth.output import read_table
from heliosynth.readers import fetch_satellite, read_record

POSITION = ("--lat", PLACE.latitude, "--lon", PLACE.longitude)
KT = ",".join(["0.5"] * 12)
CHECKSUM = hashlib.sha256(power_reply()).hexdigest()


@pytest.fixture
def server(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    with serving(monkeypatch, tmp_path / "cache") as server:
        server.place = (*POSITION, "--source", "nasa-power", "--url", server.url)
        yield server


@pytest.mark.filterwarnings("ignore:.*sent only", "error:.*(zone|stamp|unit)")
@pytest.mark.parametrize("ending", ["csv", "parquet", "json"])
@pytest.mark.parametrize(("source", "reply"), [("nasa-power", power_reply), ("pvgis", pvgis_reply)])
def test_what_fetch_saves_reads_back_the_same(cli, server, source, reply, ending):
    server.answers, name = [reply()], f"São José.{ending}"
    outcome = cli("fetch", *POSITION, "--source", source, "--url", server.url, "--output", name)
    assert (outcome.status, outcome.out) == (0, "")
    saved, fetched = read_record(name), fetch_satellite(PLACE, source, url=server.url)
    assert (saved.satellite, saved.site) == (True, PLACE)
    pd.testing.assert_frame_equal(saved.frame, fetched.frame)


@pytest.mark.parametrize(
    "command",
    [
        ("clean", "--output", "again.csv"),
        ("clean", "--output", "x.csv", "--daily", "again.csv"),
        ("fill", "--method", "climatology", "--output", "again.csv"),
    ],
)
def test_a_satellites_series_is_still_known_after_clean_and_fill(cli, server, command):
    cli("fetch", *server.place, "--output", "series.csv")
    assert cli(*command, "series.csv").status == 0
    assert "satellite days" in cli("fit", "again.csv", *POSITION, "--output", "model.json").err


@pytest.mark.parametrize("command", [("generate",), ("risk",), ("size", "--load-wh", 800)])
def test_a_command_records_the_replys_checksum(cli, server, command):
    outcome = cli(*command, *server.place, "--years", 100, "--output", "table.parquet")
    assert outcome.status == 0
    assert [*read_table("table.parquet").attrs["inputs"].values()] == [CHECKSUM]
    assert len(server.asked) == 1


def test_each_family_of_methods_works_from_a_source_which_is_asked_once(cli, server):
    ghi = power_days()
    for method in ("persistent", "graham-arma", "aguiar", "adaro", "two-state"):
        words = ("--method", method, "--years", 10, "--output", "days.parquet")
        assert cli("generate", *server.place, *words).status == 0
        mean = read_table("days.parquet")["ghi_wh_m2"].mean()
        assert mean == pytest.approx(ghi.mean(), rel=0.1), method
    assert len(server.asked) == 1
    cli("generate", *server.place, "--refresh", "--output", "days.parquet")
    assert len(server.asked) == 2


@pytest.mark.parametrize("command", [("fit", "model.json"), ("adapt", "days.parquet")])
def test_fit_and_adapt_ask_again_only_with_refresh(cli, server, tmp_path, command):
    first, second = (power_days() * factor for factor in (0.9, 1))
    server.answers = [power_reply(first), power_reply(second)]
    noise = np.random.default_rng(0).normal(0.95, 0.03, 365)
    (second.loc["2003"] * noise).to_csv("ground.csv")
    words = (command[0], "ground.csv", "--no-health", "--output", command[1])
    for flags, asked, reply in [((), 1, first), ((), 1, first), (("--refresh",), 2, second)]:
        outcome = cli(*words, *server.place, *flags)
        assert (outcome.status, len(server.asked)) == (0, asked), outcome.err
        checksum = hashlib.sha256(power_reply(reply)).hexdigest()
        assert checksum.encode() in (tmp_path / command[1]).read_bytes()
    assert "--refresh belongs to --source" in cli(*words, *POSITION, "--refresh").err


def test_offline_the_cure_gives_the_same_days_as_the_source(cli, server, tmp_path):
    online = cli("generate", *server.place, "--output", "online.csv")
    assert "10.0 years of satellite days" in online.err
    server.close()
    outcome = cli("generate", *server.place, "--refresh", "--output", "none.csv")
    assert outcome.status == 2
    url, command = (line.strip() for line in outcome.err.splitlines() if line.startswith("  "))
    assert url == server.url + server.asked[0]
    (tmp_path / "satellite.json").write_bytes(power_reply())
    assert cli(*shlex.split(command)[1:]).status == 0
    assert "satellite" in cli("generate", "--model", "model.json", "--output", "by hand.csv").err
    assert (tmp_path / "by hand.csv").read_text() == (tmp_path / "online.csv").read_text()
    other = cli("generate", "--model", "model.json", "--method", "graham", "--output", "other.csv")
    assert "from a satellite" in other.err


def test_export_takes_the_air_from_the_source_unless_it_is_given(cli, server, tmp_path):
    outputs = ("--output", "year.parquet", "--output", "year.epw", "--output", "year.csv")
    assert "satellite days" in cli("export", *server.place, *outputs).err
    year = pd.read_parquet("year.parquet")
    np.testing.assert_allclose(
        year.groupby(year.index.month)["temp_air"].mean(), MONTHLY_TEMP_C, atol=0.1
    )
    np.testing.assert_allclose(year["wind_speed"], 4.5)
    assert [*year.attrs["inputs"].values()] == [CHECKSUM]
    for name in ("year.epw", "year.csv"):
        assert CHECKSUM in (tmp_path / name).read_text()
        assert not read_record(name).satellite  # or it would be corrected twice
    cli("export", *server.place, "--temperature", 30, "--output", "year.parquet")
    means = pd.read_parquet("year.parquet")[["temp_air", "wind_speed"]].mean()
    np.testing.assert_allclose(means, [30, 4.5], atol=0.01)


def test_twelve_means_may_be_declared_a_satellites(cli, server):
    words = ("generate", *POSITION, "--kt", KT, "--output", "days.csv")
    assert "twelve monthly means from a satellite" in cli(*words, "--satellite").err
    assert cli(*words).err == ""


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--source", "pvgis", "--kt", KT), "not --kt and --source"),
        (("--source", "pvgis", "--model", "m.json"), "not --model and --source"),
        (("--source", "pvgis", "--satellite"), "known to be a satellite's"),
        (("--source", "pvgis", "--method", "gram"), "Did you mean 'graham'"),
        (("--source", "power"), "Did you mean 'nasa-power'"),
        (("--kt", KT), "--url belongs to --source"),
        ((), "--source nasa-power"),
    ],
)
def test_options_that_mean_nothing_are_refused_without_a_request(cli, server, words, message):
    outcome = cli("generate", *POSITION, "--url", server.url, *words, "--output", "days.csv")
    assert (outcome.status, server.asked) == (2, [])
    assert message in outcome.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--sunshine", ",".join("5" * 12), "--satellite"), "sunshine have no such correction"),
        (("--model", "m.json", "--satellite"), "says itself"),
        (("--kt", KT, "--refresh"), "--refresh belongs to --source"),
    ],
)
def test_flags_without_their_input_are_refused(cli, words, message):
    assert message in cli("risk", "--lat", 40, *words).err


def test_fetch_checks_its_output_before_it_asks(cli, server):
    assert ".parquet, .csv or .json" in cli("fetch", *server.place, "--output", "year.epw").err
    assert not server.asked


def test_a_simulation_and_a_design_page_say_that_they_rest_on_a_satellite(cli, server, tmp_path):
    system = (*server.place, "--load-wh", 800, "--years", 30, "--battery-days", 8)
    assert cli("size", *system, "--report", "design.html").status == 0
    page = (tmp_path / "design.html").read_text("utf-8")
    assert "Satellite data." in page
    assert CHECKSUM in page
    outcome = cli("simulate", *system[:-2], "--array-wp", 900, "--battery-wh", 3000)
    assert "satellite days, not on measurements" in " ".join(outcome.out.split())
    assert "at the temperature of the record" in outcome.out
