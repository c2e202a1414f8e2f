"""A study is recorded, pinned, checked and archived."""

import fcntl
import hashlib
import os
import shutil
import zipfile
from pathlib import Path

import pandas as pd
import pytest
import yaml
from studies import MADRID_KT, ROOT, planned_jobs, run_study, write_study

from heliosynth import __version__
from heliosynth._workflow.plan import Study
from heliosynth.output import read_provenance

pytestmark = pytest.mark.xdist_group("pinning")

SHEET = f"""station,name,files,years,latitude,longitude,monthly_kt,notes
hill,São João <A&B>,${{RECORDS}}/hill*.csv,1980-1981,51.97,5.67,,
madrid,,,,40.58,-3.75,{MADRID_KT},"a, b"
"""
SETTINGS = {"generate": {"years": 3, "methods": ["graham", "beta"]}, "plugins": ["../beta.py"]}


def heliosynth(folder, *words, **options):
    return run_study(folder, *words, command=["heliosynth"], **options)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A pinned study whose record and plug-in lie outside its folder."""
    top = tmp_path_factory.mktemp("pinning")
    (top / "records").mkdir()
    shutil.copy(ROOT / "resources/wageningen.csv", top / "records/hill 1.csv")
    shutil.copy(ROOT / "examples/own_study/beta_generator.py", top / "beta.py")
    write_study(top / "study", SHEET, **SETTINGS)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RECORDS", "../records")
        for command in ("run", "pin"):
            done = heliosynth(top / "study", command)
            assert done.returncode == 0, done.stdout
    return top


@pytest.fixture
def study(built, tmp_path, monkeypatch):
    """A copy of that study as the working folder. Its commands need processes of their own."""
    shutil.copytree(built, tmp_path / "copy")
    monkeypatch.setenv("RECORDS", "../records")
    monkeypatch.chdir(tmp_path / "copy/study")
    return Path()


def replace(path, old, new):
    text = Path(path).read_text("utf-8")
    assert old in text
    Path(path).write_text(text.replace(old, new), "utf-8")


def test_the_results_say_how_they_were_made(study):
    record = read_provenance("results")
    checksum = hashlib.sha256(Path("../records/hill 1.csv").read_bytes()).hexdigest()
    assert record["inputs"] == {"${RECORDS}/hill 1.csv": checksum}
    assert record["versions"]["heliosynth"] == __version__
    assert record["versions"]["pandas"] == pd.__version__
    assert record["graph"]["generate"] == ["validate", "aggregate"]
    assert Path("results/provenance/stations.csv").read_text("utf-8") == SHEET
    assert yaml.safe_load(Path("results/provenance/config.yaml").read_text("utf-8"))["seed"] == 1

    jobs = pd.read_csv("results/provenance/jobs.csv").fillna({"station": ""})
    logs = {
        (x.stem, x.parent.name.replace("logs", "")) for x in study.glob("results/logs/**/*.log")
    }
    assert set(zip(jobs["rule"], jobs["station"], strict=True)) == logs - {("study_page", "")}
    # The client of the forking server, which Snakemake would measure, takes about 10 MB.
    assert (jobs["peak_memory_mb"].dropna() > 50).all()
    assert jobs["cpu_s"].sum() > 0

    page = Path("results/report/provenance.html").read_text("utf-8")
    assert all(text in page for text in (checksum, "São João &lt;A&amp;B&gt;", ">aggregate</text>"))
    assert 'href="provenance.html"' in Path("results/report/index.html").read_text("utf-8")


def test_an_unchanged_study_passes_and_nothing_is_redone(study):
    before = {path: path.read_bytes() for path in study.glob("pins/**/*.json")}
    assert not any(b"RECORDS" not in text and b"/records" in text for text in before.values())
    assert "Nothing to be done" in heliosynth(study, "run").stdout
    # The stored config is one that a command can read, and it means the same.
    done = heliosynth(study, "check", "--configfile", "results/provenance/config.yaml")
    assert done.returncode == 0, done.stdout
    assert heliosynth(study, "pin").returncode == 0
    assert {path: path.read_bytes() for path in study.glob("pins/**/*.json")} == before


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda: replace("config/config.yaml", "years: 3", "years: 4"), "generate.years: 3 -> 4"),
        (lambda: replace("config/sheet.csv", "40.58", "40.6"), "madrid.latitude: 40.58 -> 40.6"),
        (lambda: replace("../records/hill 1.csv", "1980-01-02", "1980-01-03"), "other contents"),
        (lambda: replace("../beta.py", "0.85", "0.8"), "the plug-in ../beta.py"),
        (lambda: Path("results/stations/hill/clean/record.parquet").unlink(), "is missing"),
        (lambda: Path("results/provenance/build.json").unlink(), "no record of a whole build"),
    ],
    ids=["config", "sheet", "input", "plug-in", "table", "record"],
)
def test_a_stale_build_does_not_pass(study, change, words):
    change()
    done = heliosynth(study, "check")
    assert (done.returncode, words in done.stdout) == (1, True), done.stdout


def test_a_part_that_was_built_with_another_config_does_not_pass(study):
    # The record does not depend on the seed, so only the state of the run can tell.
    done = heliosynth(
        study, "run", "results/stations/hill/clean/record.parquet", "--config", "seed=2"
    )
    assert done.returncode == 0, done.stdout
    done = heliosynth(study, "check")
    assert (done.returncode, "only a part" in done.stdout, "Moved" in done.stdout) == (
        1,
        True,
        False,
    )
    refused = heliosynth(study, "pin")
    assert (refused.returncode, refused.stdout.count("\n")) == (2, 1)


def test_a_run_with_a_failed_job_does_not_pass_until_one_succeeds(study):
    # Only a plotting job fails, so every table is as it was pinned.
    figure = "results/stations/madrid/generate/first_year.png"
    table = shutil.copy2("results/stations/madrid/generate/graham.parquet", "kept")
    with Path(figure).with_name("graham.parquet").open("r+b") as damaged:
        damaged.truncate(10)
    assert heliosynth(study, "run", figure).returncode == 1
    shutil.copy2(table, Path(figure).with_name("graham.parquet"))
    done = heliosynth(study, "check")
    assert (done.returncode, "last run failed" in done.stdout) == (1, True), done.stdout
    assert heliosynth(study, "run", "tables").returncode == 0
    assert heliosynth(study, "check").returncode == 0


def test_a_run_that_is_refused_the_lock_leaves_the_state_alone(study):
    with Path("results/.lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert heliosynth(study, "run").returncode == 2
    assert Path("results/.lock").read_text() == ""


def test_results_without_snakemakes_history_are_rebuilt_only_if_the_study_has_changed(study):
    shutil.rmtree(".snakemake")
    assert planned_jobs(study, "tables") == set()
    shutil.copytree("results", "earlier")
    replace("config/sheet.csv", "0.466", "0.4")
    assert heliosynth(study, "run", "tables").returncode == 0
    for words in ([], ["earlier", "results"]):
        done = heliosynth(study, "check", *words, "--top", "1000")
        assert done.returncode == 1
        assert "stations/madrid/generate/means.parquet kt [month=1]: 0.466 -> 0.4" in done.stdout
        assert "the station madrid.monthly_kt: [0.466," in done.stdout
        assert "stations/hill" not in done.stdout
    assert heliosynth(study, "check", "--only", "stations/hill").returncode == 0

    refused = heliosynth(study, "archive", "study.zip")
    assert (refused.returncode, "older than the tables" in refused.stdout) == (2, True)
    hill = Path("pins/stations/hill.json").read_bytes()
    assert "0.466 -> 0.4" in heliosynth(study, "pin").stdout
    assert Path("pins/stations/hill.json").read_bytes() == hill
    assert heliosynth(study, "check").returncode == 0


def unpacked(archive, folder):
    with zipfile.ZipFile(archive) as stream:
        stream.extractall(folder)
    return folder / Path(archive).stem


def test_an_archive_is_rebuilt_and_checked_elsewhere(study, tmp_path, monkeypatch):
    done = heliosynth(study, "archive", tmp_path / "my study.zip")
    assert done.returncode == 0, done.stdout
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RECORDS")
    shutil.rmtree(tmp_path / "copy")
    there = unpacked(tmp_path / "my study.zip", tmp_path / "outra máquina")
    assert (there / "report/stations/hill/index.html").exists()
    assert f"pandas=={pd.__version__}" in (there / "requirements.txt").read_text().split()
    for words in (["run", "tables"], ["check"]):
        done = heliosynth(there, *words)
        assert done.returncode == 0, done.stdout


def test_an_archive_without_inputs_says_where_they_belong(study, tmp_path):
    shutil.rmtree("pins")
    Path("requirements.txt").write_text("NumPy==1.0\nmy_package==3\n")
    done = heliosynth(study, "archive", "study.zip", "--inputs", "checksums")
    assert done.returncode == 0, done.stdout
    there = unpacked("study.zip", tmp_path)
    checksum, name = (there / "inputs.sha256").read_text().strip().split("  ")
    assert checksum == hashlib.sha256(Path("../records/hill 1.csv").read_bytes()).hexdigest()
    assert not (there / name).exists()
    assert "does not hold the inputs" in (there / "ARCHIVE.md").read_text("utf-8")
    requirements = (there / "requirements.txt").read_text().split()
    assert ("my_package==3" in requirements, "NumPy==1.0" in requirements) == (True, False)
    # It has pins, although the study has none.
    assert heliosynth(study, "check", there / "pins").returncode == 0
    assert not Path("pins").exists()


def test_results_that_differ_from_their_pins_are_not_archived(study):
    replace("pins/stations/madrid.json", "[1,0.466", "[1,0.467")
    done = heliosynth(study, "archive", "study.zip")
    assert (done.returncode, "differ from the pins" in done.stdout) == (2, True), done.stdout
    assert not Path("study.zip").exists()


def test_every_kind_of_path_is_brought_into_the_study(tmp_path, monkeypatch):
    from heliosynth._workflow.relocation import Relocation, config_text, sheet_text

    far, reply = tmp_path / "far [1]", "study/results/stations/sky/fetch_satellite/reply.json"
    names = ["a/x.csv", "b/x.csv", "deep/er/y.csv", "inmet/2021.zip", "inmet/2022.zip", "load.csv"]
    cached = ["cache/replies/one.reply", "cache/replies/one.json", "cache/replies/other.reply"]
    for name in [*names, *cached, "library.json", "study/data/in.csv", reply]:
        path = tmp_path / name if name.startswith("study") else far / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("cache/replies/one.reply" if name == reply else name)
    sheet = (
        "station,files,years,source,lat,lon,sizing.load_profile\n"
        f"two,{far}/a/x.csv|../far [1]/b/x.csv,,,1,1,{far}/load.csv\n"
        "tree,${FAR}/deep,,,1,1,evening\nin,data/*.csv|example:wageningen.csv,,,1,1\n"
        "A900,,2021,,1,1\nsky,,,pvgis,1,1\n"
    )
    write_study(
        tmp_path / "study",
        sheet,
        results=str(tmp_path / "study/results"),
        inmet={"archive_folder": "${FAR}/inmet"},
        satellite={"cache_folder": str(far / "cache")},
        markov={"library": str(far / "library.json")},
        custom={"number": 0.25, "text": "a: b"},
    )
    monkeypatch.setenv("FAR", str(far))
    monkeypatch.chdir(tmp_path / "study")
    before = Study.load([], {})
    moved = Relocation(before)
    assert {path.read_text() for path in moved.inputs.values()} == (
        {*names, *cached[:2], "library.json", "study/data/in.csv"} - {"inmet/2022.zip"}
    )

    def contents(study):
        return [
            [
                Path(path).read_bytes()
                for path in (*paths, *study.load_file(x), *study.library_file(x))
            ]
            for x, paths in study.files.items()
        ]

    expected, there = contents(before), tmp_path / "there"
    texts = {name: path.read_text() for name, path in moved.inputs.items()}
    texts["config/sheet.csv"] = sheet_text(moved.sheet)
    texts["config/config.yaml"] = config_text(moved.config)
    for name, text in texts.items():
        (there / name).parent.mkdir(parents=True, exist_ok=True)
        (there / name).write_text(text)
    shutil.rmtree(far)
    os.chdir(there)
    after = Study.load([], {})
    assert contents(after) == expected
    assert after.results == Path("results")
    assert Path(after.config.satellite.cache_folder, "replies/one.json").exists()
    assert yaml.safe_load(texts["config/config.yaml"])["custom"] == {"number": 0.25, "text": "a: b"}
