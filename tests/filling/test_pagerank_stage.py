from studies import run_study, write_study

from heliosynth.output import StageTables, read_summary

SHEET = """station,files,years,latitude,longitude,fill.alvarez_experiment
São Greensboro,pvlib:723170TYA.CSV,,,,yes
days,example:wageningen.csv,1980,51.97,5.67,
not chosen,pvlib:703165TY.csv,,,,
"""


def test_the_stage_draws_each_station_under_its_folders_name(tmp_path):
    fill = {"pagerank_stations": ["days"]}
    write_study(tmp_path, SHEET, keep=["pagerank"], fill=fill)
    run = run_study(tmp_path, "--cores", "1", "results/study/pagerank")
    assert run.returncode == 0, run.stdout

    folder = tmp_path / "results/study/pagerank"
    summary, hours = read_summary(folder), StageTables.in_folder(folder).table("hours")
    assert "no hours" in summary.left_out["days"]
    ((label, name),) = set(zip(hours["station"], hours["folder"], strict=True))
    assert label == "São Greensboro"
    assert (tmp_path / "results/stations" / name).is_dir()
    endings = ["skies", "02", "04", "06", "08", "10", "12"]
    assert list(summary.figures) == ["protocols.png", *(f"{name}_{end}.png" for end in endings)]
    assert all((folder / figure).exists() for figure in summary.figures)
