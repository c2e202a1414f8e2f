import pandas as pd
import pytest
from pvlib import iotools
from station_files import SITE, hourly_weather, write_plain_csv

CLIMATE = ("--lat", SITE.latitude, "--kt", ",".join(["0.5"] * 12))
PLACE = (*CLIMATE, "--lon", SITE.longitude)
AIR = ("--temperature", "-2,0,5,9,14,18,20,19,15,10,4,0", "--wind", "3")


def test_one_run_writes_the_same_year_in_three_formats(cli, tmp_path):
    epw, sam, frame = (tmp_path / f"año 1.{ending}" for ending in ("epw", "csv", "parquet"))
    outputs = ("--output", epw, "--output", sam, "--output", frame)
    outcome = cli("export", *PLACE, *AIR, "--utc-offset", -2, *outputs)
    assert (outcome.status, outcome.out, outcome.err) == (0, "", "")
    from_epw, header = iotools.read_epw(epw)
    assert header["TZ"] == -2
    rounded = pd.read_parquet(frame)["ghi"].round().tolist()
    assert from_epw["ghi"].tolist() == pd.read_csv(sam, skiprows=2)["GHI"].tolist() == rounded


def test_a_random_year_is_the_first_that_generate_gives(cli, tmp_path):
    year, series = tmp_path / "year.parquet", tmp_path / "series.parquet"
    cli("export", *PLACE, *AIR, "--seed", 5, "--random-year", "--output", year)
    cli("generate", *PLACE, "--seed", 5, "--hourly", "--years", 1, "--output", series)
    assert pd.read_parquet(year)["ghi"].tolist() == pd.read_parquet(series)["ghi_wh_m2"].tolist()


def test_temperature_comes_from_a_record(cli, tmp_path):
    record = write_plain_csv(tmp_path / "station.csv", hourly_weather())
    outcome = cli("export", *PLACE, "--record", record, "--output", tmp_path / "year.epw")
    assert outcome.status == 0
    data, _ = iotools.read_epw(tmp_path / "year.epw")
    assert data["temp_air"].mean() == pytest.approx(18, abs=0.1)


@pytest.mark.parametrize(
    ("arguments", "name", "message"),
    [
        (CLIMATE, "year.epw", "--lon"),
        (PLACE, "year.tm2", "End its name in .epw"),
        ((*PLACE, "--wind", "calm"), "year.epw", "--wind has 'calm'"),
        ((*PLACE, "--hourly-method", "taag"), "year.epw", "Did you mean 'tag'"),
        ((*PLACE, "--station", "A801"), "year.epw", "--record"),
    ],
)
def test_bad_input_gets_a_message_and_no_file(cli, tmp_path, arguments, name, message):
    outcome = cli("export", *arguments, "--output", tmp_path / name)
    assert outcome.status == 2
    assert message in outcome.err
    assert not any(tmp_path.iterdir())


def test_the_record_is_never_overwritten(cli, tmp_path):
    record = tmp_path / "station.csv"
    record.write_text("kept")
    outcome = cli("export", *PLACE, "--record", record, "--output", record)
    assert (outcome.status, record.read_text()) == (2, "kept")
    assert "already an input" in outcome.err
