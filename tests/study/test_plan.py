import pytest

from heliosynth import InputError
from heliosynth._bundle import bundled
from heliosynth._workflow.config import StudyConfig
from heliosynth._workflow.paths import expand_path
from heliosynth._workflow.plan import Study

# A degree of latitude is 111 km.
SHEET = """station,files,latitude,longitude,neighbours
a,data/a.csv,0,0,
b,data/*.csv,1,0,
c,data,0.5,0,far
far,data/a.csv,9,0,
"""


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data").mkdir()
    for name in ("a.csv", "b.csv", "c.txt", ".hidden"):
        (tmp_path / "data" / name).touch()

    def plan(sheet=SHEET, **settings):
        (tmp_path / "sheet.csv").write_text(sheet)
        return Study(StudyConfig(stations="sheet.csv", **settings))

    return plan


def test_patterns_and_folders_become_their_files(plan):
    files = plan().files
    assert files["b"] == ["data/a.csv", "data/b.csv"]
    assert files["c"] == ["data/a.csv", "data/b.csv", "data/c.txt"]


def test_a_missing_file_is_named_before_any_job(plan):
    with pytest.raises(InputError, match=r"sheet.csv, station 'a': there is no file at data/x"):
        plan("station,files\na,data/x.csv")


def test_neighbours_are_the_nearest_within_reach_unless_named(plan):
    study = plan()
    assert [study.neighbours(station) for station in ("a", "c", "far")] == [["c", "b"], ["far"], []]
    assert plan(neighbours={"count": 1}).neighbours("a") == ["c"]
    assert plan(neighbours={"within_km": 100}).neighbours("a") == ["c"]


def test_only_absent_archives_are_to_be_fetched(plan, tmp_path):
    (tmp_path / "data" / "2021.zip").touch()
    study = plan("station,years\nA801,2020-2022", inmet={"archive_folder": "data"})
    assert study.missing_years == [2020, 2022]


def test_an_overrule_reaches_only_its_own_station(plan):
    overrule = {"station": "a", "start": "2020-01-01", "end": "2020-02-01", "verdict": "sound"}
    before, after = plan(), plan(quality={"overrules": [overrule]})
    assert before.settings("b", "quality") == after.settings("b", "quality")
    assert after.settings("a", "quality")["quality"]["overrules"] == [overrule]
    with pytest.raises(InputError, match=r"'fra' is not in sheet\.csv\. Did you mean 'far'"):
        plan(quality={"overrules": [overrule | {"station": "fra"}]})


def test_variables_in_paths(monkeypatch):
    monkeypatch.delenv("SOME_FOLDER", raising=False)
    assert str(expand_path("${SOME_FOLDER:-data}/x")) == "data/x"
    with pytest.raises(InputError, match="SOME_FOLDER"):
        expand_path("${SOME_FOLDER}/x")
    monkeypatch.setenv("SOME_FOLDER", "else where")
    assert str(expand_path("${SOME_FOLDER:-data}/x")) == "else where/x"


@pytest.mark.parametrize(("config", "stations"), [("config.yaml", 9), ("brazil.yaml", 22)])
def test_the_shipped_studies_are_valid(monkeypatch, config, stations):
    monkeypatch.chdir(bundled(""))
    assert len(Study.load([f"config/{config}"], {}).stations) == stations
