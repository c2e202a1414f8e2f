"""The report, as a browser shows it."""

import csv
import re
from urllib.parse import unquote

import pytest
from report_pages import in_browser
from studies import run_study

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
        *(".lock", "logs", "report", "stations", "study")
    }
    with (study.results / "report/study/overview_stations.csv").open(encoding="utf-8") as table:
        assert [row["name"] for row in csv.DictReader(table)][:2] == ["São João <A&B>", "'=1+1"]


def test_every_link_leads_to_a_file_of_the_results(study):
    endings = set()
    for page in (study.results / "report").rglob("*.html"):
        for link in re.findall(r'(?:href|src)="([^"#]+)"', page.read_text(encoding="utf-8")):
            if link != "data:,":
                target = (page.parent / unquote(link)).resolve()
                assert target.is_file(), link
                assert target.is_relative_to(study.results), link
                endings.add(target.suffix)
    assert endings >= {".html", ".png", ".svg", ".csv", ".parquet"}


def test_snakemakes_own_report_holds_the_figures(study, tmp_path):
    done = run_study(study.folder, "--report", str(tmp_path / "report.html"), **study.options)
    assert done.returncode == 0, done.stdout
    assert "monthly_kt.png" in (tmp_path / "report.html").read_text(encoding="utf-8")
