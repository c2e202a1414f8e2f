import pandas as pd
import pytest
from studies import run_study, write_study

from heliosynth.output import StageTables, read_summary

SHEET = """station,files,years,latitude,longitude
hill,example:wageningen.csv,1980-1984,51.97,5.67
"""


def test_the_stage_keeps_to_each_works_years_and_names_what_it_leaves_out(tmp_path):
    replication = {
        "macagnan_stations": {"Madrid": "hill"},
        "macagnan_years": [1981, 1982],
        "souza_stations": {"Patos": "hill"},
        "souza_years": [2008, 2017],
    }
    write_study(tmp_path, SHEET, keep=["replication"], replication=replication)
    run = run_study(tmp_path, "--cores", "1", "replication")
    assert run.returncode == 0, run.stdout

    folder = tmp_path / "results/study/replication"
    mean = StageTables.in_folder(folder).table("replication").set_index("cell").loc["Madrid, mean"]
    daily = pd.read_parquet(tmp_path / "results/stations/hill/aggregate/daily.parquet")
    assert mean["ours"] == pytest.approx(daily.set_index("date")["kt"]["1981":"1982"].mean())
    assert mean[["published", "period"]].tolist() == [0.573, "1981-1982"]
    assert (
        "nothing from 2008 to 2017" in read_summary(folder).left_out["Souza and others, wind, hill"]
    )
