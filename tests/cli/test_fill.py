import zipfile

import pandas as pd
import pytest
from filling_records import blanked, days, every_nth_day, hours, rrmse_pct
from station_files import SITE, inmet_file_name, inmet_text

from heliosynth._site import Site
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


def test_days_are_filled_tried_and_not_read_back_as_measured(cli, tmp_path, daily_file):
    output, trial = tmp_path / "filled.csv", tmp_path / "trial.csv"
    outcome = cli("fill", daily_file, *POSITION, "--output", output, "--trial", trial)
    assert "filled 20 days" in outcome.err
    assert pd.read_csv(output)["ghi_wh_m2"].notna().all()
    assert set(pd.read_csv(trial)["method"]) == {"learned", "interpolation", "climatology"}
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
