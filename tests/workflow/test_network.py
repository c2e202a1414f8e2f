"""From `heliosynth init --inmet all` to the report, on a network with odd stations."""

import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from station_files import SITE, hourly_weather, inmet_file_name, inmet_text, write_inmet_zip
from studies import SNAKEMAKE, assert_same_tables, planned_jobs, run_study

from heliosynth import Site
from heliosynth.output import read_summary

GOOD = {"A900": SITE, "A901": replace(SITE, latitude=-27.8)}
POLAR = Site(-84.0, -79.5, 1285.0, "GELO")
EMPTY = [f"A91{number}" for number in range(8)]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("São João")
    archives = folder / "data/inmet"
    with zipfile.ZipFile(write_inmet_zip(archives, 2021, GOOD, days=60), "a") as archive:
        dark = hourly_weather("2021-06-01", 5, POLAR)
        archive.writestr(inmet_file_name(dark, "C900"), inmet_text(dark, "C900", POLAR))
        blank = hourly_weather("2021-01-01", 2).assign(ghi_wh_m2=np.nan)
        for code in EMPTY:
            archive.writestr(inmet_file_name(blank, code), inmet_text(blank, code))
    with zipfile.ZipFile(archives / "2020.zip", "w") as archive:
        archive.writestr(inmet_file_name(hourly_weather("2020-01-01", 366)), "import os\n")
    for words in (("init", ".", "--inmet", "all"), ("run",)):
        done = run_study(folder, *words, command=["heliosynth"])
        assert done.returncode == 0, done.stdout
        assert "Traceback" not in done.stdout
    assert "A900: A year's file is left out" in done.stdout
    return folder


def test_odd_stations_are_named_and_the_others_pooled(study):
    pooled = pd.read_parquet(study / "results/study/library/stations.parquet")
    assert list(pooled["station"]) == list(GOOD)
    page = (study / "results/report/index.html").read_text("utf-8")
    assert f"usable at 9 stations: {', '.join(EMPTY)}, C900." in page
    assert "2020.zip/INMET_S_SC_A900" in page
    stations = pd.read_parquet(study / "results/study/overview/stations.parquet")
    assert stations.set_index("station").loc["C900", "latitude"] == POLAR.latitude


def test_the_share_of_valid_hours_is_that_of_the_hourly_tables(study):
    tables = (study / f"results/stations/{code}/validate/hourly.parquet" for code in GOOD)
    hours = pd.concat(map(pd.read_parquet, tables)).query("code != 0")
    valid_pct = 100 * ((hours["code"] == 9) & (hours["suspect"] == "")).mean()
    finding = read_summary(study / "results/study/overview").findings[0]
    assert f"{len(hours):,} daytime hours at 2 stations, {valid_pct:.1f} % are valid" in finding


def test_a_stage_is_added_without_redoing_the_others(study):
    config = (study / "config/config.yaml").read_text("utf-8")
    (study / "more.yaml").write_text(config.replace("  - markov", "# - markov"), "utf-8")
    jobs = planned_jobs(study, "tables", "--configfile", "more.yaml")
    assert {rule for rule, _ in jobs} == {"markov", "overview", "provenance"}


def test_forked_jobs_give_the_tables_of_new_interpreters(study):
    """Only `heliosynth run` forks them."""
    rows = (study / "config/stations.tsv").read_text("utf-8").splitlines()
    (study / "two.tsv").write_text("\n".join(rows[:3]), "utf-8")
    target, settings = "stations/A900", ("--config", "stations=two.tsv", "results=plain")
    done = run_study(study, f"plain/{target}/aggregate/daily.parquet", *settings, command=SNAKEMAKE)
    assert done.returncode == 0, done.stdout
    assert_same_tables(study / "results" / target, study / "plain" / target)
