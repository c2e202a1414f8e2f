"""Stations with settings of their own, and stations that borrow a Markov library."""

import shutil

import pytest
from studies import MADRID_KT, planned_jobs, run_study, write_study

from heliosynth.output import load_library, load_model, read_summary, read_table

pytestmark = pytest.mark.xdist_group("own_settings")

SHEET = f"""station,files,years,latitude,monthly_kt,sizing.load_wh,sizing.tilt_deg,generate.methods
hill,example:wageningen.csv,1980-1987,51.97,,,,
clinic,,,40.58,{MADRID_KT},3000,20,
school,,,40.58,{MADRID_KT},,,gumbel graham
"""
SETTINGS = {
    "generate": {"years": 5, "methods": ["graham", "markov", "markov-fixed10", "adaro"]},
    "markov": {"classes": 4, "states": 6},
    "sizing": {"years": 50, "load_wh": 500},
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own_settings")
    write_study(folder, SHEET, keep=["size", "library"], **SETTINGS)
    done = run_study(folder, "tables")
    assert done.returncode == 0, done.stdout
    return folder


def test_each_station_is_sized_for_its_own_load_and_tilt(study):
    designs = read_table(study / "results/study/overview/size_design.parquet").set_index("station")
    # The battery holds three days of load, and the default tilt is 1.5 times the latitude, to 45°.
    assert designs["battery_wh"].to_dict() == {"hill": 1500, "clinic": 9000, "school": 1500}
    assert designs["tilt_deg"].to_dict() == {"hill": 45, "clinic": 20, "school": 45}


def test_a_changed_cell_reruns_only_its_stage_at_its_station(study):
    (study / "other.csv").write_text(SHEET.replace("3000", "3100"))
    jobs = planned_jobs(study, "tables", "--config", "stations=other.csv")
    assert jobs == {("size", "clinic"), ("overview", None), ("provenance", None)}


def test_each_station_runs_its_own_methods(study):
    methods = {
        station: read_summary(study / f"results/stations/{station}/generate").facts["methods"]
        for station in ("hill", "school")
    }
    assert methods == {"hill": SETTINGS["generate"]["methods"], "school": ["gumbel", "graham"]}
    # Without the default generator, the first of the station's own methods sizes its system.
    sized_on = read_table(study / "results/stations/school/size/generator.parquet")
    assert sized_on["method"].item() == "gumbel"


def test_a_station_with_twelve_means_uses_the_pooled_libraries(study):
    folder = study / "results/stations/clinic/generate"
    for method in ("markov", "markov-fixed10"):
        pooled = load_library(study / f"results/study/library/{method}.json")
        assert load_model(folder / f"{method}.json").library == pooled
    classes = read_table(study / "results/study/library/classes.parquet")
    assert (classes["library"] == "markov").sum() == 4
    summary = read_summary(folder)
    assert "pooled" in summary.notes[-1]
    assert list(summary.left_out) == ["adaro"]
    assert list(read_table(folder / "markov.parquet").attrs["inputs"]) == ["wageningen.csv"]


def test_a_library_file_serves_another_study_and_is_watched(study, tmp_path):
    sheet = f"station,latitude,monthly_kt\nfar,40.58,{MADRID_KT}\n"
    generate = {"years": 2, "methods": ["markov"]}
    write_study(tmp_path, sheet, generate=generate, markov={"library": "my {library}.json"})
    for method in ("markov", "markov-fixed20"):
        source = study / f"results/study/library/{method}.json"
        shutil.copy2(source, tmp_path / "my {library}.json")
        done = run_study(tmp_path, "tables")
        assert done.returncode == 0, done.stdout
        model = load_model(tmp_path / "results/stations/far/generate/markov.json")
        assert model.library == load_library(source)


def test_a_doubtful_number_in_the_sheet_is_warned_of_once(tmp_path):
    write_study(tmp_path, f"station,latitude,elevation_m,monthly_kt\nhill,40,1.200,{MADRID_KT}")
    done = run_study(tmp_path, "--dry-run")
    assert done.stdout.count("1.200 is read as 1.2") == 1
