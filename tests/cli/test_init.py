import shutil
import sys
import threading
import zipfile
from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from importlib.metadata import version
from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from station_files import SITE, hourly_weather, inmet_text, write_inmet_zip
from studies import planned_stages

from heliosynth._workflow.plan import Study
from heliosynth._workflow.sheet import parse_years, spell_years

MANY = {f"A9{number:02}": SITE for number in range(11)}
MOVED = replace(SITE, latitude=-27.0, name="SÃO JOÃO DO SUL")


def add_file(archive, name, site=None):
    weather = hourly_weather(f"{archive.stem}-01-01", 1)
    with zipfile.ZipFile(archive, "a") as stream:
        text = inmet_text(weather, name.split("_")[2], site) if site else "no data"
        stream.writestr(f"INMET_{name}_01-01-{archive.stem}_A_01-01-{archive.stem}.CSV", text)


@pytest.fixture(scope="module")
def archives(tmp_path_factory):
    folder = tmp_path_factory.mktemp("São João: #1")
    write_inmet_zip(folder, 2019, MANY, days=1)
    write_inmet_zip(folder, 2020, {"A900": SITE}, days=1)
    latest = write_inmet_zip(folder, 2021, {"A900": MOVED, "A901": SITE}, days=1)
    add_file(latest, "S_SC_A902_CAMPO ALTO")
    add_file(latest, 'N_AM_A100_=1+1\t"RIO"', SITE)
    add_file(latest, "N_PA_A200_NOWHERE")
    return folder


@pytest.fixture
def init(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("HELIOSYNTH_DATA", raising=False)
    return partial(cli, "init", "study")


@pytest.fixture
def written(tmp_path, monkeypatch):
    def load():
        monkeypatch.chdir(tmp_path / "study")
        return Study.load([], {})

    return load


def test_without_inmet_the_example_is_written(init, written):
    assert init().status == 0
    assert len(written().stations) == 9


def test_a_study_gets_what_makes_it_reproducible(init):
    Path("study").mkdir()
    Path("study/.gitignore").write_text("mine\n")
    assert ".gitignore exists and is left as it is" in init().err
    assert Path("study/.gitignore").read_text() == "mine\n"
    lines = Path("study/requirements.txt").read_text().splitlines()
    pinned = dict(line.split("==") for line in lines if "==" in line)
    # Only Snakemake needs configargparse, and only the tests need pytest.
    for name in ("numpy", "snakemake", "configargparse"):
        assert pinned[name] == version(name)
    assert "pytest" not in pinned
    workflow = yaml.safe_load(Path("study/.github/workflows/study.yml").read_text())
    steps = workflow["jobs"]["check"]["steps"]
    assert steps[1]["with"]["python-version"] == "{}.{}".format(*sys.version_info)
    assert [step["run"] for step in steps if "run" in step][1:] == [
        "heliosynth run",
        "heliosynth check",
    ]


def test_a_network_gets_the_stages_up_to_the_libraries(init, written, archives):
    outcome = init("--inmet", "ALL", "--archives", archives)
    assert outcome.status == 0
    assert "No file of A200" in outcome.err
    study = written()
    assert list(study.stations) == ["A100", *MANY]
    assert planned_stages(Path(), "A900") == ["clean", "validate", "aggregate"]
    assert planned_stages(Path(), None) == ["overview", "library"]
    assert study.files["A901"] == [str(archives / "2019.zip"), str(archives / "2021.zip")]
    assert study.stations["A100"].name == "1 1 Rio (AM)"
    # Its latest file is damaged.
    assert study.stations["A902"].latitude == SITE.latitude


def test_a_few_codes_get_every_stage_and_their_latest_name_and_place(
    init, written, archives, tmp_path
):
    assert init("--inmet", "a901, a900,A901", "--archives", archives).status == 0
    study = written()
    assert (list(study.stations), study.config.skip) == (["A901", "A900"], [])
    row = study.stations["A900"]
    assert (row.name, row.latitude) == ("São João do Sul (SC)", MOVED.latitude)
    notes = "Called Campo Alto in 2020. Up to 56 km away in 2019-2020."
    assert notes in (tmp_path / "study/config/stations.tsv").read_text("utf-8")


def test_a_state_and_some_years(init, written, archives):
    assert init("--inmet", "sc", "--archives", archives, "--years", "2020-2021").status == 0
    years = {code: row.years for code, row in written().stations.items()}
    assert years == {"A900": [2020, 2021], "A901": [2021]}


def test_archives_are_found_in_the_data_folder(init, written, tmp_path, monkeypatch):
    archive = write_inmet_zip(tmp_path / "records/inmet", 2021, days=1)
    monkeypatch.setenv("HELIOSYNTH_DATA", "records")
    assert init("--inmet", "all").status == 0
    assert written().files == {"A900": [str(archive)]}


def test_only_a_missing_year_is_downloaded(init, written, archives, tmp_path):
    kept = write_inmet_zip(tmp_path / "study/data/inmet", 2020, {"A999": SITE}, days=1)
    handler = partial(SimpleHTTPRequestHandler, directory=archives)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/{{year}}.zip"
        absent = init("--inmet", "all", "--years", "2018", "--url", url)
        outcome = init("--inmet", "A999,A901", "--years", "2019-2020", "--url", url)
        server.shutdown()
    assert (absent.status, outcome.status) == (2, 0)
    assert "by hand" in absent.err
    assert kept.with_stem("2019").read_bytes() == (archives / "2019.zip").read_bytes()
    study = written()
    assert (study.config.inmet.url, study.config.inmet.archive_folder) == (url, "data/inmet")
    assert (list(study.stations), study.missing_years) == (["A999", "A901"], [])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--inmet", "A900,A555"], "no station A555"),
        (["--inmet", "RS"], "no station of RS"),
        (["--inmet", "A200"], "gives its position"),
        (["--inmet", "Bahia"], "neither a state nor"),
        (["--inmet", ","], "neither a state nor"),
        (["--inmet", "all", "--years", "2021-2019"], "rising ranges"),
        (["--inmet", "all", "--years", "1999", "--url", "http://127.0.0.1/{year}"], "out 1999"),
        (["--inmet", "all", "--url", "http://127.0.0.1/2020.zip"], "{year}"),
        ([], "go with --inmet"),
    ],
)
def test_a_slip_is_named_and_nothing_is_written(init, archives, tmp_path, words, message):
    outcome = init(*words, "--archives", archives)
    assert outcome.status == 2
    assert message in outcome.err
    assert list(tmp_path.iterdir()) == []


def test_absent_and_damaged_archives_are_named_with_the_cure(init, archives, tmp_path):
    assert "--archives" in init("--inmet", "all").err
    damaged = shutil.copytree(archives, tmp_path / "data/inmet") / "2020.zip"
    for content in (damaged.read_bytes()[:500], b"Not found"):
        damaged.write_bytes(content)
        outcome = init("--inmet", "all")
        assert outcome.status == 2
        assert "2020.zip" in outcome.err
        assert "leave 2020 out" in outcome.err
    assert init("--inmet", "all", "--years", "2019,2021").status == 0


def test_a_study_is_never_overwritten(init, archives, written):
    init("--inmet", "A900", "--archives", archives)
    assert "exists and is left" in init("--inmet", "A901", "--archives", archives).err
    assert list(written().stations) == ["A900"]


@given(st.sets(st.integers(2000, 2025), min_size=1))
def test_years_are_read_as_they_are_spelt(years):
    assert parse_years(spell_years(years)) == sorted(years)
