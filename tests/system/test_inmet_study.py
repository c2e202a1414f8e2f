"""Every stage on real INMET stations, on this machine and through SLURM."""

import os
import shutil

import pytest
from studies import ROOT, assert_same_tables, run_study, write_study

from heliosynth.output import STAGES, read_table

pytestmark = pytest.mark.system

# Both header dialects and re-saved files, a pair of neighbours, and a nearly empty station.
SHEET = """station,years
A801,2015-2021
A858,2022-2023
A875,2022-2023
A310,2022-2023
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory, real_data):
    folder = tmp_path_factory.mktemp("inmet")
    # With every year in place, nothing is downloaded.
    assert all((real_data / f"inmet/{year}.zip").exists() for year in range(2015, 2024))
    keep = [name for name, stage in STAGES.items() if stage.scope != "study"] + [
        "library",
        "scoreboard",
    ]
    write_study(
        folder, SHEET, keep, inmet={"archive_folder": str(real_data / "inmet")}, generate={}
    )
    done = run_study(folder, "--cores", "2")
    assert done.returncode == 0, done.stdout
    return folder


def test_porto_alegre_is_as_clear_as_macagnan_found(study):
    stations = read_table(study / "results/study/overview/stations.parquet").set_index("station")
    # The mean of his Table 6.2, from other years and another sensor.
    assert stations.loc["A801", "mean_kt"] == pytest.approx(0.480, abs=0.02)


def test_a_full_record_gets_every_stage_and_an_empty_one_its_reasons(study):
    stages = read_table(study / "results/study/overview/stages.parquet").query("part == ''")
    status = stages.set_index(["station", "stage"])["status"]
    assert set(status["A801"].drop("two_state")) == {"done"}
    assert status["A310", "generate"] == "left out"
    assert (stages.query("status != 'done'")["reason"].str.len() > 20).all()


def test_slurm_gives_the_tables_of_a_local_run(study):
    if os.geteuid() != 0 or not shutil.which("slurmctld"):
        pytest.skip("starting SLURM needs root and Debian's slurm-wlm")
    done = run_study(
        study,
        *("--profile", "slurm", "--config", "results=cluster"),
        # This cluster keeps no accounts.
        *("--slurm-no-account", "--slurm-status-command", "squeue"),
        wrapper=[ROOT / ".ci/with-slurm"],
        timeout=2400,
    )
    assert done.returncode == 0, done.stdout
    log = max((study / ".snakemake/log").iterdir()).read_text()
    assert "has been submitted with SLURM jobid" in log
    assert_same_tables(study / "results", study / "cluster")
