import zipfile
from pathlib import Path

import pandas as pd
import pytest
from filling_records import blanked, days, every_nth_day, hours, rrmse_pct
from station_files import SITE, inmet_file_name, inmet_text

from heliosynth._errors import InputError
from heliosynth._site import Site
from heliosynth.cli._neighbours import read_neighbours
from heliosynth.cli._reading import Reading
from heliosynth.filling import _registry
from heliosynth.readers._read import read_record
from heliosynth.readers._settings import ReadOptions

POSITION = ("--lat", SITE.latitude, "--lon", SITE.longitude)


@pytest.fixture
def daily_file(tmp_path):
    weather = days(400)
    blanked(weather, every_nth_day(weather, 20)).to_csv(tmp_path / "days.csv")
    return tmp_path / "days.csv"


def test_a_neighbour_named_by_its_code_fills_rows_that_are_gone(cli, tmp_path):
    truth = hours(60)
    lost = every_nth_day(truth, 6)
    stations = {"A900": (truth[~lost], SITE), "A901": (truth, Site(-27.4, -51.1, 800, "VALE"))}
    with zipfile.ZipFile(tmp_path / "2021.zip", "w") as archive:
        for code, (weather, site) in stations.items():
            text = inmet_text(weather, code, site).encode("latin-1")
            archive.writestr(inmet_file_name(weather, code, site), text)
    output = tmp_path / "filled.parquet"
    options = ("--station", "A900", "--neighbour", "A901", "--draws", 1, "--output", output)
    outcome = cli("fill", tmp_path / "2021.zip", *options)
    assert (outcome.status, outcome.out) == (0, "")
    filled = pd.read_parquet(output).set_index("time")
    assert list(filled) == [
        *("ghi_wh_m2", "filled", "low_wh_m2", "high_wh_m2", "suspect", "draw_1_wh_m2")
    ]
    assert filled["filled"][lost & (truth["ghi_wh_m2"] > 0)].all()
    assert rrmse_pct(filled, truth) < 15


def write_inmet(folder, weather, code, site=SITE):
    folder.mkdir(exist_ok=True)
    path = folder / inmet_file_name(weather, code, site)
    path.write_bytes(inmet_text(weather, code, site).encode("latin-1"))
    return path


def test_useless_neighbours_are_named_and_the_others_used(cli, tmp_path):
    truth, folder, output = hours(40), tmp_path / "near", tmp_path / "filled.parquet"
    own = write_inmet(tmp_path, blanked(truth, every_nth_day(truth, 6), truth.columns), "A900")
    write_inmet(folder, truth, "A901", Site(-27.4, -51.1, 800, "VALE"))
    write_inmet(folder, truth.assign(ghi_wh_m2=float("nan")), "A902", Site(-27, -51, 800, "SERRA"))
    write_inmet(folder, truth.assign(ghi_wh_m2=9000.0), "A903", Site(-27, -52, 800, "RIO"))
    (tmp_path / "empty.csv").touch()
    neighbours = ("--neighbour", folder, "--neighbour", tmp_path / "empty.csv")
    outcome = cli("fill", own, *neighbours, "--output", output)
    assert outcome.status == 0
    for name in ("A902", "RIO", "empty.csv"):
        assert f"{name} is not used" in outcome.err
    assert "Neighbour RIO: 100% of the daytime values" in outcome.err
    assert rrmse_pct(pd.read_parquet(output).set_index("time"), truth) < 15


def test_a_neighbours_yearly_files_make_one_neighbour(tmp_path):
    years = [hours(5, start=f"{year}-01-01") for year in (2020, 2021)]
    own = write_inmet(tmp_path, years[0], "A900")
    paths = [write_inmet(tmp_path, year, "A901", Site(-27.4, -51.1, 800, "VALE")) for year in years]
    (neighbour,) = read_neighbours(paths, [own], read_record(own), Reading())
    assert set(neighbour.frame.index.year) == {2020, 2021}
    with pytest.raises(InputError, match="A999"):
        read_neighbours([Path("A999")], [own], read_record(own), Reading())


def test_a_bare_table_as_neighbour_is_read_with_the_stations_options(tmp_path):
    for name, seed in (("own", 0), ("other", 1)):
        local = hours(5, seed=seed)["ghi_wh_m2"].tz_convert("Etc/GMT+3").tz_localize(None)
        (3.6 * local).rename("ghi").to_csv(tmp_path / f"{name}.csv")
    reading = Reading(SITE.latitude, SITE.longitude, unit="kJ/m2", time_zone="-3", stamp="end")
    files = [tmp_path / "own.csv"]
    with pytest.warns(UserWarning, match="other.csv: It has no position"):
        (other,) = read_neighbours([tmp_path / "other.csv"], files, reading.read(files), reading)
    truth = hours(5, seed=1)["ghi_wh_m2"]
    assert other.frame["ghi_wh_m2"][truth.index].to_numpy() == pytest.approx(truth.to_numpy())


def test_days_are_filled_tried_and_not_read_back_as_measured(cli, tmp_path, daily_file):
    output, trial = tmp_path / "filled.csv", tmp_path / "trial.csv"
    outcome = cli("fill", daily_file, *POSITION, "--output", output, "--trial", trial)
    assert "filled 20 days" in outcome.err
    table = pd.read_csv(output)
    assert list(table)[:5] == ["time", "ghi_wh_m2", "filled", "low_wh_m2", "high_wh_m2"]
    assert table["time"][0] == "2015-01-01"
    assert table["ghi_wh_m2"].notna().all()
    assert set(pd.read_csv(trial)["method"]) == {
        "learned",
        "regression",
        "interpolation",
        "climatology",
    }
    with pytest.warns(UserWarning, match="marked as filled"):
        record = read_record([output], ReadOptions(latitude=SITE.latitude))
    assert record.frame["ghi_wh_m2"].isna().sum() == 20


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--method", "pagernk"), "Did you mean 'pagerank'?"),
        (("--method", "pagerank"), "this record holds days"),
        (("--neighbour", "nowhere.csv"), "nowhere.csv"),
        (("--trial", "scores.txt"), "End its name in .parquet or .csv"),
        (("--seed", "-1"), "zero or more"),
    ],
)
def test_bad_options_get_a_message_and_no_output(cli, tmp_path, daily_file, options, message):
    outcome = cli("fill", daily_file, *POSITION, "--output", tmp_path / "out.csv", *options)
    assert outcome.status == 2
    assert message in outcome.err
    assert not (tmp_path / "out.csv").exists()


PLUGIN = """\
from heliosynth.filling import register_filler

register_filler("yesterday", lambda table, rng: table["ghi_wh_m2"].ffill().bfill())
"""


def test_a_plugins_filler_is_chosen_by_its_name(cli, tmp_path, daily_file, monkeypatch):
    monkeypatch.setattr(_registry, "_FILLERS", dict(_registry._FILLERS))
    (tmp_path / "own.py").write_text(PLUGIN)
    output, trial = tmp_path / "filled.csv", tmp_path / "trial.csv"
    options = ("--method", "yesterday", "--output", output, "--trial", trial)
    outcome = cli("--plugin", tmp_path / "own.py", "fill", daily_file, *POSITION, *options)
    assert "The yesterday method filled 20 days" in outcome.err
    assert "yesterday" in set(pd.read_csv(trial)["method"])
