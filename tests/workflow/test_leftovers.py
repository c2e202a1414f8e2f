"""What earlier runs left: kept out of the report, listed, and removed on request."""

from studies import MADRID_KT, planned_jobs, run_study, write_study

from heliosynth.output import read_table, write_table

HEADING, ROW = "station,latitude,monthly_kt\n", f"{{}},40.58,{MADRID_KT}\n"


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def test_a_removed_station_a_skipped_stage_and_a_dropped_method_mislead_nobody(tmp_path):
    results, sheet = tmp_path / "results", HEADING + ROW.format("kept")
    write_study(
        tmp_path,
        sheet + ROW.format("secret"),
        keep=["compare"],
        generate={"years": 2, "methods": ["graham", "gumbel"]},
        figure_formats=["svg"],
    )
    assert run_study(tmp_path).returncode == 0
    own = ["stations/kept/generate/mine.parquet", "stations/kept/compare/notes.txt"]
    write_table({"x": [1.0]}, results / own[0])
    (results / own[1]).write_text("My notes.")

    write_study(tmp_path, sheet, generate={"years": 2, "methods": ["graham"]})
    done = run_study(tmp_path)
    assert done.returncode == 0, done.stdout
    for place in ("stations/secret (not in", "stations/*/compare (skipped)", "first_year.svg"):
        assert place in done.stdout
    assert "heliosynth run prune" in done.stdout
    shared = files_in(results / "report") | files_in(results / "study/overview")
    assert [name for name in shared if "secret" in name or "compare" in name] == []
    assert [name for name in files_in(results) if "gumbel." in name and "/kept/gen" in name] == []
    assert "secret" not in (results / "report/index.html").read_text("utf-8")
    assert list(read_table(results / "study/overview/stations.parquet")["station"]) == ["kept"]

    # A run with nothing to do lists them too, and only the command removes them.
    assert "stations/secret" in run_study(tmp_path).stdout
    assert (results / "stations/secret/generate/gumbel.parquet").exists()
    done = run_study(tmp_path, "prune")
    assert done.returncode == 0, done.stdout
    assert "Left over" not in done.stdout
    assert planned_jobs(tmp_path) == set()

    assert run_study(tmp_path, "--config", "results=fresh").returncode == 0
    assert files_in(results) == files_in(tmp_path / "fresh") | {*own, "logs/prune.log"}
    assert not (results / "stations/secret").exists()
