import numpy as np
import pandas as pd
import pytest
from sensor_records import daily_record, hourly_record, spoiled
from station_files import SITE, write_inmet_zip, write_plain_csv

from heliosynth import Site

POSITION = ("--lat", SITE.latitude, "--lon", SITE.longitude)


def faulty_days(folder, name="days.csv", seed=0, factor=0.75):
    record = spoiled(daily_record(1826, seed=seed), "2021", "2021", lambda ghi: factor * ghi)
    return write_plain_csv(folder / name, record.frame)


def test_an_inmet_archive_gives_hours_and_days(cli, tmp_path):
    archive = write_inmet_zip(tmp_path, 2021, days=20)
    outcome = cli(
        "clean", archive, "--output", tmp_path / "h.parquet", "--daily", tmp_path / "d.csv"
    )
    assert (outcome.status, outcome.out) == (0, "")
    assert "Usable days: 20 of 20" in outcome.err
    hours, days = pd.read_parquet(tmp_path / "h.parquet"), pd.read_csv(tmp_path / "d.csv")
    assert hours.columns[:4].tolist() == ["time", "ghi_wh_m2", "code", "suspect"]
    assert days.columns[:3].tolist() == ["date", "ghi_wh_m2", "kt"]
    assert str(hours["time"].dt.tz) == "UTC"
    assert set(hours["suspect"]) == {""}
    assert days["ghi_wh_m2"].sum() == pytest.approx(hours["ghi_wh_m2"].sum(), rel=1e-3)


def test_a_fault_is_marked_listed_and_told(cli, tmp_path):
    outputs = ("--output", tmp_path / "o.csv", "--events", tmp_path / "e.csv")
    outcome = cli("clean", faulty_days(tmp_path), *POSITION, *outputs)
    assert "% too low" in outcome.err
    assert "--correct" in outcome.err
    days = pd.read_csv(tmp_path / "o.csv", index_col="time")
    assert days.loc["2021-06-01", "suspect"] == "calibration"
    assert days["ghi_wh_m2"].equals(pd.read_csv(tmp_path / "days.csv", index_col=0)["ghi_wh_m2"])
    (event,) = pd.read_csv(tmp_path / "e.csv").itertuples()
    assert (event.kind, event.size_pct) == ("calibration", pytest.approx(-25, abs=3))


@pytest.mark.parametrize(("flag", "factor"), [("--correct", 1 / 0.75), ("--no-health", 1)])
def test_suspect_days_can_be_used(cli, tmp_path, flag, factor):
    cli("clean", faulty_days(tmp_path), *POSITION, flag, "--output", tmp_path / "o.parquet")
    day = pd.read_parquet(tmp_path / "o.parquet").set_index("time").loc["2021-06-01"]
    assert day["suspect"] == ""
    assert day["ghi_wh_m2"] / day["raw_ghi_wh_m2"] == pytest.approx(factor, rel=0.02)


def test_a_neighbour_can_clear_a_station(cli, tmp_path):
    own, other = (faulty_days(tmp_path, f"{seed}.csv", seed, 0.87) for seed in (0, 1))
    command = ("clean", own, *POSITION, "--output", tmp_path / "o.csv")
    assert "too low" in cli(*command).err
    told = cli(*command, "--neighbour", other).err
    assert "too low" not in told
    assert "has no position" in told


@pytest.mark.parametrize("by_code", [True, False])
def test_neighbours_within_an_archive(cli, tmp_path, by_code):
    archive = write_inmet_zip(tmp_path, 2021, {"A900": SITE, "A901": Site(-27.6, -51.2)}, days=5)
    output = tmp_path / "o.parquet"
    neighbour = "A901" if by_code else archive
    outcome = cli(
        "clean", archive, "--station", "A900", "--neighbour", neighbour, "--output", output
    )
    assert outcome.status == 0
    assert b"A901" in output.read_bytes()  # among the inputs' checksums


def test_a_record_with_nothing_usable_is_reported(cli, tmp_path):
    frame = spoiled(hourly_record(30), None, None, lambda ghi: np.sign(ghi) * 600).frame
    path = write_plain_csv(tmp_path / "h.csv", frame)
    outcome = cli("clean", path, *POSITION, "--output", tmp_path / "o.csv")
    assert outcome.status == 0
    assert "Usable days: 0 of 30" in outcome.err
    assert "--no-health" in outcome.err
    assert "--correct" not in outcome.err  # no factor corrects a stuck sensor


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--output", "days.csv"), "already an input"),
        (("--output", "o.csv", "--daily", "o.csv"), "already an input or an output"),
        (("--output", "o.csv", "--events", "e.txt"), "Cannot tell the format"),
        (("--output", "o.csv", "--neighbour", "absent.csv"), "absent.csv"),
    ],
)
def test_bad_paths_are_refused_before_anything_is_written(
    cli, tmp_path, monkeypatch, options, message
):
    monkeypatch.chdir(tmp_path)
    outcome = cli("clean", faulty_days(tmp_path), *POSITION, *options)
    assert outcome.status == 2
    assert message in outcome.err
    assert [path.name for path in tmp_path.iterdir()] == ["days.csv"]
