"""The report, as a browser shows it."""

import csv
import re
import shutil
from pathlib import Path
from urllib.parse import unquote

import pandas as pd
import pytest
from figure_checks import layout_faults
from report_pages import in_browser
from studies import planned_jobs, run_study

from heliosynth._report.pages.report import png_size
from heliosynth.output import FigureSettings, draw_figure, read_summary

pytestmark = pytest.mark.xdist_group("study")

LOOK = """
all("details").forEach(details => details.open = true);
return {
  overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  loaded: [...page.images].map(image => image.naturalWidth > 0),
  scripts: page.scripts.length,
  heading: texts("h1")[0],
  sections: texts("h2"),
  findings: texts("#findings li"),
  failures: texts(".failure"),
  stations: texts("#stations td:nth-child(-n+2)"),
  columns: texts("#stations th"),
};"""


@pytest.fixture
def view(tmp_path):
    return lambda page, width: in_browser(page, LOOK, tmp_path, width)


@pytest.mark.parametrize("width", [1280, 360])
def test_a_station_page_opens_with_findings_and_fits_the_screen(study, view, width):
    page = view(study.results / "report/stations/hill/index.html", width)
    assert page["heading"] == "São João <A&B>"
    assert page["sections"][0] == "Findings"
    assert any("Wp" in finding for finding in page["findings"])
    assert page["loaded"]
    assert all(page["loaded"])
    assert (page["scripts"], page["overflow"]) == (0, 0)


def test_names_stay_text_on_the_first_page(study, view):
    page = view(study.results / "report/index.html", 360)
    names = ["hill", "São João <A&B>", "../x", "=1+1", "broken", "<script>alert(1)</script>"]
    assert page["stations"] == names
    assert (page["scripts"], page["overflow"]) == (1, 0)
    assert "Array (Wp)" in page["columns"]
    assert "broken.zip" in page["failures"][0]


def test_no_page_shows_a_raw_column_name(study):
    pages = [page.read_text("utf-8") for page in (study.results / "report").rglob("*.html")]
    headings = set(re.findall(r"<th [^>]*>(.*?)</th>", "".join(pages)))
    assert "GHI <small>(Wh/m²)</small>" in headings
    assert [heading for heading in headings if "_" in heading] == []


def test_names_stay_text_in_paths_and_downloads(study):
    assert {path.name for path in study.results.iterdir()} == {
        *(".lock", "logs", "provenance", "report", "stations", "study")
    }
    with (study.results / "report/study/overview_stations.csv").open(encoding="utf-8") as table:
        assert [row["name"] for row in csv.DictReader(table)][:2] == ["São João <A&B>", "'=1+1"]


def test_a_copy_of_the_report_has_every_file_that_it_links_to(study, tmp_path):
    report, endings = shutil.copytree(study.results / "report", tmp_path / "shared"), set()
    for page in report.rglob("*.html"):
        for link in re.findall(r'(?:href|src)="([^"#]+)', page.read_text(encoding="utf-8")):
            if link != "data:,":
                target = (page.parent / unquote(link)).resolve()
                assert target.is_file(), link
                assert target.is_relative_to(report), link
                endings.add(target.suffix)
    assert endings >= {".html", ".png", ".svg", ".csv", ".tex", ".json"}


def test_a_table_that_is_cut_off_can_be_downloaded_whole(study):
    folder = study.results / "report/stations/hill"
    page = (folder / "index.html").read_text("utf-8")
    cut = re.findall(r'The first 60 of ([\d,]+) rows.\s*Download: <a href="(.+?)"', page)
    assert cut
    for count, link in cut:
        read = pd.read_csv if link.endswith(".csv") else pd.read_parquet
        assert len(read(folder / link)) == int(count.replace(",", ""))


def test_a_figure_setting_reruns_only_the_plots_and_pages(study):
    jobs = planned_jobs(study.folder, "--config", "figures={width_mm: 88}", **study.options)
    rules = {rule for rule, station in jobs if station == "hill"}
    stages = ("clean", "validate", "aggregate", "generate", "size")
    assert rules == {"station_page", *(f"plot_{stage}" for stage in stages)}


def test_the_target_paper_writes_every_table_and_figure(study):
    folder = study.results / "paper/stations/x-d6b96a"
    try:
        done = run_study(study.folder, str(folder), **study.options)
        assert done.returncode == 0, done.stdout
        names, document = {path.name for path in folder.iterdir()}, (folder / "all.tex").read_text()
        expected = {"all.tex", ".snakemake_timestamp"}
        for summary in map(read_summary, study.results.glob("stations/x-d6b96a/*/stage.json")):
            for files, endings in [(summary.tables, "csv tex"), (summary.figures, "pdf png svg")]:
                stems = [f"x-d6b96a_{summary.stage}_{Path(name).stem}" for name in files]
                expected |= {f"{stem}.{ending}" for stem in stems for ending in endings.split()}
        assert "x-d6b96a_size_design.pdf" in expected
        assert names == expected
        assert r"\includegraphics{x-d6b96a_size_design.pdf}" in document
        assert r"\caption{=1+1: " in (folder / "x-d6b96a_size_design.tex").read_text("utf-8")
        assert png_size(folder / "x-d6b96a_size_design.png")[0] == round(180 / 25.4 * 120)
    finally:
        shutil.rmtree(study.results / "paper", ignore_errors=True)


def test_every_figure_of_a_station_fits_a_single_column(study):
    summaries = list(study.results.glob("stations/hill/*/stage.json"))
    assert len(summaries) == 5
    for path in summaries:
        for name in read_summary(path).figures:
            figure = draw_figure(path.parent, Path(name).stem, FigureSettings(width_mm=88))
            assert layout_faults(figure) == [], name


def test_snakemakes_own_report_holds_the_figures(study, tmp_path):
    done = run_study(study.folder, "--report", str(tmp_path / "report.html"), **study.options)
    assert done.returncode == 0, done.stdout
    assert "monthly_kt.png" in (tmp_path / "report.html").read_text(encoding="utf-8")
