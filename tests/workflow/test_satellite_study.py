"""A study with each kind of satellite row, against a server on loopback."""

import json
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import numpy as np
import pytest
from daily_tables import SITE, autoregressive_table
from provider_files import PLACE
from satellite_pairs import SATELLITE, TRUTH, power_reply, write_days
from satellite_services import pvgis_hours, pvgis_reply
from station_files import write_inmet_zip
from studies import MADRID_KT, planned_jobs, run_study, write_study

from heliosynth.output import load_model, read_summary, read_table

pytestmark = pytest.mark.xdist_group("satellite_study")

HERE = f"{SITE.latitude},{SITE.longitude}"
INMET_SITE = replace(PLACE, name="VALE")
# Only their files tell where "pair" and A900 are. The server's PVGIS covers PLACE, and not HERE.
SHEET = f"""station,files,source,satellite_files,satellite,latitude,longitude,monthly_kt,years
pair,placed.csv,nasa-power,,,,,,
sky,,nasa-power,,,{HERE},,
known,power.json,,,,{HERE},,
month,month.csv,,sat.csv,,{HERE},,
unlike,years.csv,,other.csv,,{HERE},,
refused,year.csv,pvgis,,,{HERE},,
means,,,,yes,40.58,-3.75,{MADRID_KT},
hours,,pvgis,,,{PLACE.latitude},{PLACE.longitude},,
A900,,pvgis,,,,,,2019
"""
MEASURED_ONLY = ("train_persistent", "train_hourly", "replication", "pagerank")
EVERYWHERE = [
    f"results/stations/{line.split(',')[0]}/generate/stage.json" for line in SHEET.splitlines()[1:]
]
TARGETS = [
    "results/report/stations/pair",
    "results/study/library/stage.json",
    *(f"results/stations/sky/{stage}/stage.json" for stage in ("compare", "score")),
    *(f"results/study/{stage}/stage.json" for stage in MEASURED_ONLY),
    *EVERYWHERE,
]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder, requests = tmp_path_factory.mktemp("satellite_study"), []
    year = TRUTH.loc["2003", ["ghi_wh_m2"]]
    year.assign(latitude=SITE.latitude, longitude=SITE.longitude).to_csv(folder / "placed.csv")
    for name, table in {"year": year, "month": year.loc["2003-05"], "sat": SATELLITE}.items():
        write_days(folder / f"{name}.csv", table)
    write_days(folder / "other.csv", autoregressive_table(6, seed=5))
    write_days(folder / "years.csv", TRUTH.loc["2003":"2004"])
    # The seed gives the station the clouds of the PVGIS reply.
    archive = write_inmet_zip(folder / "served", 2019, {"A900": INMET_SITE}, days=120, seed=-2019)
    (folder / "power.json").write_text(power_reply())

    class Service(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            refused = "seriescalc" in self.path and f"lat={PLACE.latitude}" not in self.path
            if refused:
                body = b'{"message": "Location over the sea."}'
            elif self.path.endswith(".zip"):
                body = archive.read_bytes()
            else:
                body = pvgis_reply() if "seriescalc" in self.path else power_reply().encode()
            self.send_response(400 if refused else 200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    with ThreadingHTTPServer(("127.0.0.1", 0), Service) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}"
        write_study(
            folder,
            SHEET,
            keep=["compare", "score", "library", "replication", "pagerank"],
            inmet={"url": f"{url}/{{year}}.zip", "retries": 0},
            fill={"pagerank_stations": ["hours", "A900"]},
            replication={"macagnan_stations": {"Madrid": "sky", "Murcia": "pair"}},
            satellite={"nasa_power_url": url, "pvgis_url": url, "retries": 0},
            quality={"check_health": False},
            generate={"years": 5, "methods": ["graham"]},
            scoreboard={"years": 10, "methods": ["graham"]},
        )
        done = run_study(folder, *TARGETS, "--cores", "2")
        server.shutdown()
    stations = folder / "results/stations"
    return SimpleNamespace(folder=folder, stations=stations, done=done, requests=requests)


def model(study, station):
    return load_model(study.stations / station / "generate/graham.json")


def test_each_model_rests_on_the_best_that_its_row_has(study):
    found = {path.name: model(study, path.name) for path in study.stations.iterdir()}
    rests_on = {
        station: (one.satellite, one.ground_years, round(one.record_years or 0))
        for station, one in found.items()
    }
    assert rests_on == {
        "pair": (True, 1.0, 6),
        "sky": (True, None, 6),
        "known": (True, None, 6),
        "month": (True, None, 6),
        "unlike": (False, None, 2),
        "refused": (False, None, 1),
        "means": (True, None, 0),
        "hours": (True, None, 1),
        "A900": (True, pytest.approx(120 / 365, abs=0.04), 1),
    }
    assert np.mean(found["pair"].monthly_kt) == pytest.approx(TRUTH["kt"].mean(), abs=0.01)


def test_a_station_that_cannot_be_adapted_says_why_and_what_it_goes_on_with(study):
    said = {
        station: read_summary(study.stations / station / "adapt").findings[0]
        for station in ("month", "unlike", "refused")
    }
    assert "fitted to the satellite's series alone" in said["month"]
    assert "correlat" in said["unlike"]
    assert "could not be fetched" in said["refused"]
    assert all("fitted to the station's own record" in said[s] for s in ("unlike", "refused"))
    assert study.done.returncode == 2
    assert "Location over the sea" in study.done.stdout
    assert "Traceback" not in study.done.stdout


def test_the_reference_is_the_measured_days_or_none(study):
    pair, sky = (
        read_table(study.stations / name / "compare/statistics.parquet").set_index("series")
        for name in ("pair", "sky")
    )
    assert pair["days"]["measured"] == 365
    assert "measured" not in sky.index
    assert "only a satellite's" in read_summary(study.stations / "sky/score").reason
    assert "satellite" not in read_summary(study.stations / "pair/score").facts


def test_satellite_days_are_neither_pooled_nor_a_neighbours_sensor(study):
    library = study.folder / "results/study/library"
    assert set(read_summary(library).left_out) == {"sky", "known", "hours"}
    assert "sky" not in set(read_table(library / "stations.parquet")["station"])
    assert "neighbour known" in read_summary(study.stations / "unlike/validate").left_out


def test_pvgis_serves_a_position_and_an_inmet_station_with_one_reply(study):
    assert sum(f"lat={PLACE.latitude}" in path for path in study.requests) == 1
    days = read_table(study.stations / "hours/aggregate/daily.parquet")
    assert days["ghi_wh_m2"].sum() == pytest.approx(pvgis_hours()["ghi_wh_m2"].sum(), rel=0.01)
    assert model(study, "A900").site.latitude == PLACE.latitude
    measured, adapted = (
        read_table(study.stations / f"A900/{stage}/daily.parquet").set_index("date")
        for stage in ("aggregate", "adapt")
    )
    kt = measured["kt"].dropna()
    np.testing.assert_allclose(adapted["kt"][kt.index], kt)
    assert adapted["measured"].sum() == len(kt) < adapted["kt"].count() / 2


def test_training_takes_measured_days_only(study):
    folder, trained = study.folder / "results/study", {}
    for name in ("persistent", "hourly"):
        text = (folder / f"train_{name}/{name}_model.json").read_text("utf-8")
        trained[name] = len(json.loads(text)["stations"])
        left_out = read_summary(folder / f"train_{name}").left_out
        assert all("satellite" in left_out[station] for station in ("sky", "known", "hours"))
    # "unlike" has two years, and A900 has hours. Adapted, "pair" would have had years enough.
    assert trained == {"persistent": 1, "hourly": 1}
    assert "Training needs" in read_summary(folder / "train_persistent").left_out["pair"]


def test_the_replication_and_pagerank_take_measured_days_only(study):
    folder = study.folder / "results/study"
    table = read_table(folder / "replication/replication.parquet").set_index("cell")
    assert set(table["station"]) == {"pair"}
    assert table["ours"]["Murcia, mean"] == pytest.approx(TRUTH.loc["2003", "kt"].mean())
    ((part, reason),) = read_summary(folder / "replication").left_out.items()
    assert part.endswith("sky")
    assert "satellite" in reason
    assert set(read_table(folder / "pagerank/hours.parquet")["station"]) == {"A900"}
    assert "satellite" in read_summary(folder / "pagerank").left_out["hours"]


def test_the_mark_reaches_the_tables_and_the_page(study):
    assert read_table(study.stations / "sky/generate/graham.parquet").attrs["satellite"]
    assert read_summary(study.stations / "means/generate").facts["satellite"]
    assert read_summary(study.stations / "pair/compare").facts["ground_years"] == 1.0
    page = (study.folder / "results/report/stations/pair/index.html").read_text("utf-8")
    assert "Satellite data." in page
    assert "adapt_adaptation.png" in page
    assert "adapt_scores.csv" in page


def test_a_place_is_asked_for_once_and_a_rerun_does_only_what_failed(study):
    assert sum("temporal" in path for path in study.requests) == 1
    assert {station for _, station in planned_jobs(study.folder, *EVERYWHERE)} == {"refused"}
    # The server is gone, so only the cache can answer.
    fetch = "results/stations/sky/fetch_satellite/stage.json"
    done = run_study(study.folder, fetch, "--force")
    assert done.returncode == 0, done.stdout
    assert read_summary(study.folder / fetch).status == "done"
