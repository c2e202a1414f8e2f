"""A study whose stations are only codes and years, against a server on loopback."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from station_files import SITE, write_inmet_zip
from studies import planned_jobs, run_study, write_study

from heliosynth import Site
from heliosynth.output import file_checksum, read_provenance, read_summary

NEARBY = Site(SITE.latitude + 0.3, SITE.longitude, 800.0, "VALE")


@pytest.fixture
def study(tmp_path):
    write_inmet_zip(tmp_path / "served", 2021, {"A900": SITE, "A901": NEARBY}, days=20)
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "served")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        inmet = {"url": f"http://127.0.0.1:{server.server_port}/{{year}}.zip", "retries": 0}

        def study(years):
            write_study(tmp_path, f"station,years\nA900,{years}\nA901,{years}\n", inmet=inmet)
            return tmp_path

        yield study
        server.shutdown()


def test_a_missing_year_is_fetched_once_and_tells_the_neighbours(study):
    folder, target = study("2021"), "results/stations/A900/validate"
    done = run_study(folder, target)
    assert done.returncode == 0, done.stdout
    assert (folder / "data/inmet/2021.zip").read_bytes() == (
        folder / "served/2021.zip"
    ).read_bytes()
    # Only the fetched headers can have told that A901 is near.
    assert (folder / "results/stations/A901/clean").is_dir()
    assert planned_jobs(folder, target) == set()
    forced = planned_jobs(folder, target, "--forceall")
    assert {rule for rule, _ in forced} == {"clean", "validate", "plot_validate"}


def test_the_record_of_a_build_has_the_archive_that_it_downloaded(study):
    folder = study("2021")
    done = run_study(folder, "tables")
    assert done.returncode == 0, done.stdout
    checksum = file_checksum(folder / "served/2021.zip")
    assert read_provenance(folder / "results")["inputs"] == {"data/inmet/2021.zip": checksum}
    assert planned_jobs(folder, "tables") == set()


def test_a_partial_year_is_kept_with_a_warning_whose_cure_renews_it(study):
    folder, target = study("2021"), "results/stations/A900/clean"
    archive = write_inmet_zip(folder / "data/inmet", 2021, days=20)
    write_inmet_zip(folder / "served", 2021)
    partial_bytes = archive.read_bytes()
    done = run_study(folder, f"{target}/stage.json")
    assert "Warning: A900: data/inmet/2021.zip holds only part of 2021" in done.stdout
    assert "move it away" in read_summary(folder / target).warnings[0]
    assert archive.read_bytes() == partial_bytes

    archive.rename(folder / "old.zip")
    done = run_study(folder, f"{target}/stage.json")
    assert done.returncode == 0, done.stdout
    assert read_summary(folder / target).warnings == []
    assert "to 2021-12-31" in read_summary(folder / target).findings[0]


def test_a_year_that_cannot_be_had_says_what_to_fetch_by_hand(study):
    folder = study("2020")
    done = run_study(folder, "results/stations/A900/clean")
    assert done.returncode != 0
    assert "data/inmet/2020.zip" in done.stdout
    assert "by hand" in done.stdout
    assert "Traceback" not in done.stdout
    assert list((folder / "data").rglob("*.zip")) == []
