"""The report, as a browser shows it."""

import csv
import html
import json
import os
import re
import shutil
import subprocess
from urllib.parse import unquote

import pytest
from studies import run_study

pytestmark = pytest.mark.xdist_group("study")

# The pages allow no script, so a frame of the wanted width is measured from outside.
PROBE = """<iframe src="{page}" style="width: {width}px; border: 0"></iframe><pre></pre><script>
onload = () => {{
  const page = frames[0].document, texts = q => [...page.querySelectorAll(q)].map(e => e.innerText);
  page.querySelectorAll("details").forEach(details => details.open = true);
  document.querySelector("pre").textContent = JSON.stringify({{
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    loaded: [...page.images].map(image => image.naturalWidth > 0),
    scripts: page.scripts.length,
    heading: texts("h1")[0],
    sections: texts("h2"),
    findings: texts("#findings li"),
    failures: texts(".failure"),
    stations: texts("#stations td:nth-child(-n+2)"),
  }});
}};</script>"""


@pytest.fixture
def view(tmp_path):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not on the PATH")

    def view(page, width):
        (tmp_path / "probe.html").write_text(PROBE.format(page=page.as_uri(), width=width))
        command = [
            *(chromium, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run"),
            *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
            *("--host-resolver-rules=MAP * ~NOTFOUND", "--allow-file-access-from-files"),
            *(["--no-sandbox"] if os.geteuid() == 0 else []),
            *(f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom"),
            (tmp_path / "probe.html").as_uri(),
        ]
        dom = subprocess.run(
            command, capture_output=True, text=True, check=True, timeout=120
        ).stdout
        return json.loads(html.unescape(re.search(r"<pre>(.*?)</pre>", dom)[1]))

    return view


@pytest.mark.parametrize("width", [1280, 360])
def test_a_station_page_opens_with_findings_and_fits_the_screen(study, view, width):
    page = view(study.results / "report/stations/hill/index.html", width)
    assert page["heading"] == "São João <A&B>"
    assert page["sections"][0] == "Findings"
    assert any("Wp" in finding for finding in page["findings"])
    assert page["loaded"]
    assert all(page["loaded"])
    assert page["overflow"] == 0


def test_names_stay_text_on_the_first_page(study, view):
    page = view(study.results / "report/index.html", 360)
    names = ["hill", "São João <A&B>", "../x", "=1+1", "broken", "<script>alert(1)</script>"]
    assert page["stations"] == names
    assert (page["scripts"], page["overflow"]) == (0, 0)
    assert "broken.zip" in page["failures"][0]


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
