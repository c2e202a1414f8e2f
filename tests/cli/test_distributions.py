import numpy as np
import pandas as pd
import pytest

from heliosynth.output._tables import read_table
from heliosynth.statistics import DistributionSettings


@pytest.fixture
def station(tmp_path):
    rng = np.random.default_rng(0)
    columns = {
        "date": pd.date_range("2001-01-01", periods=365),
        "ghi_mj_m2": 19 * rng.weibull(7, 365),
        "wind_speed_m_s": 4 * rng.weibull(2, 365),
    }
    pd.DataFrame(columns).round({"ghi_mj_m2": 2}).to_csv(tmp_path / "station.csv", index=False)
    return tmp_path / "station.csv"


def test_prints_and_writes_the_ranked_fits(cli, station, tmp_path):
    result = cli("distributions", station, "--lat", 0, "--output", tmp_path / "fits.parquet")
    assert result.status == 0
    assert "Irradiance (W/m2)" in result.out
    assert "Wind (m/s): 365 values" in result.out
    fits = read_table(tmp_path / "fits.parquet").set_index(["variable", "distribution"])
    assert len(fits) == 30
    assert fits["resamples"].max() == DistributionSettings().resamples
    weibull = fits.xs("weibull", level="distribution")
    # 19 MJ/m2 over the equator's twelve hours.
    assert weibull["parameter_1"].tolist() == pytest.approx([19e6 / 43_200, 4], rel=0.08)
    assert weibull["parameter_2"].tolist() == pytest.approx([7, 2], rel=0.12)
    assert weibull.loc["wind", "parameters"] in result.out


@pytest.mark.parametrize(
    "options", [("--output", "fits.txt"), ("--resamples", -1), ("--rank-by", "x"), ("--seed", -1)]
)
def test_bad_options_are_refused(cli, station, options):
    result = cli("distributions", station, "--lat", 0, *options)
    assert (result.status, result.out) == (2, "")


def test_the_input_is_not_overwritten(cli, station):
    before = station.read_bytes()
    assert cli("distributions", station, "--lat", 0, "--output", station).status == 2
    assert station.read_bytes() == before


def test_says_so_when_every_distribution_is_rejected(cli, station):
    days = pd.read_csv(station)
    # A calm and a windy half-year, which no distribution with one peak describes.
    days["wind_speed_m_s"] = np.where(days.index < 180, 2, 8) + days["wind_speed_m_s"] / 10
    days.to_csv(station, index=False)
    irradiance, wind = cli("distributions", station, "--lat", 0, "--resamples", 39).out.split(
        "Wind"
    )
    assert "passes" in irradiance
    assert wind.count(" rejected ") == 15
    assert "None of the fifteen distributions fits the typical year's wind" in wind
