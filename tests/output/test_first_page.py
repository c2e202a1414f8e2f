"""The first page of a made-up study, worked in a browser."""

import re

import numpy as np
import pandas as pd
import pytest
from report_pages import browser_tab, first_page, in_browser

from heliosynth._report.stages.overview import monthly_kt
from heliosynth.output import StageTables, write_table

pytestmark = pytest.mark.xdist_group("first_page")

MARKUP = '</title></svg><img src=x onerror="alert(1)"> a<b'
STATIONS = {
    "station": ["A10", "A9", "B1", "C1", "D1"],
    "name": ["São Paulo", "Águas", "Porto Alegre", MARKUP, "Zero"],
    "latitude": [-23.5, -9.0, -30.0, -100 / 9, None],
    "longitude": [-46.6, -47.6, -51.2, -40.0, None],
    "mean_kt": [0.45, 0.55, None, 0.6, 0.5],
    "array_wp": [1000.0, 950.0, 80.0, None, np.inf],
}
SORTS = {
    ("Array (Wp)", 1): "B1 A9 A10 D1 C1",
    ("Array (Wp)", 2): "D1 A10 A9 B1 C1",
    ("Latitude (°)", 1): "B1 A10 C1 A9 D1",
    ("Name", 1): "C1 A9 B1 A10 D1",
    ("Station", 1): "A9 A10 B1 C1 D1",
}
FILTERS = {
    "SAO": "A10",
    "águas": "A9",
    "alegre porto": "B1",
    "kt > 0.5": "A9 C1",
    "Mean Kt>=0,5": "A9 C1 D1",
    "kt < 1": "A10 A9 C1 D1",
    "paulo array (Wp) = 1000": "A10",
    "lat < -10 array_wp<=999 porto": "B1",
    "kt > 0.4 and kt < 0.5": "A10",
    "kt >": "A10 A9 B1 C1 D1",
    "a<b": "C1",
    "height > 3": "",
    "array ≥ 1,000": "A10 D1",
    "array > 1,000.5": "D1",
    "array < 1 000 Wp": "A9 B1",
    "array =< 9.5e2wp": "A9 B1",
    "kt ≤ 0,500": "A10 D1",
    "0.45 < kt < 0.6": "A9 D1",
    "0.6 >= mean kt > 0.5, lat < −10": "C1",
    "0.5 > kt paulo": "A10",
    "kt ≠ 0.5": "A10 A9 C1",
    "0.5 < kt <": "A9 C1",
    "kt > high": "",
    "array > 1kwp": "",
    "kt < 0.5 or kt > 0.58": "",
    "kt ~ 0.5": "",
    "constructor": "",
    "": "A10 A9 B1 C1 D1",
}
WORK = f"""
const codes = () => texts("#stations td:first-child").join(" ");
const found = {{ filters: {{}}, sorts: [], images: page.images.length }};
found.names = texts("#stations td:nth-child(2)");
const input = page.querySelector("input");
for (const query of {list(FILTERS)}) {{
  input.value = query;
  input.dispatchEvent(new Event("input", {{ bubbles: true }}));
  const markers = shown("#map [data-row]").map(a => a.textContent.match(/\\((..\\d?)\\)\\n/)[1]);
  found.filters[query] = {{ rows: codes(), markers: markers.join(" "), count: texts("output")[0] }};
}}
for (const heading of {[heading for heading, _ in SORTS]}) {{
  const button = all("#stations button").find(button => button.textContent === heading);
  button.focus();
  page.activeElement.click();
  const marked = all("[aria-sort]").map(th => `${{th.textContent}} ${{th.ariaSort}}`);
  found.sorts.push([codes(), ...marked]);
}}
const select = page.querySelector("select"), marker = page.querySelector("#map [data-row='2']");
const colour = () => [
  texts(`.legend .${{marker.classList[0]}}`), marker.querySelector("title").textContent,
  frames[0].getComputedStyle(marker.querySelector("circle")).fill,
];
found.colours = [colour()];
select.value = "Array (Wp)";
select.dispatchEvent(new Event("change"));
found.colours.push(colour());
return found;"""


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    return first_page(tmp_path_factory.mktemp("first page"), STATIONS)


@pytest.fixture(scope="module")
def worked(page):
    return in_browser(page, WORK, page.parents[1])


def test_columns_sort_as_numbers_or_words_with_empty_cells_last(worked):
    for ((heading, clicks), order), found in zip(SORTS.items(), worked["sorts"], strict=True):
        assert found == [order, f"{heading} {'descending' if clicks == 2 else 'ascending'}"]


@pytest.mark.parametrize(("query", "rows"), FILTERS.items())
def test_the_filter_acts_on_the_table_and_the_map(worked, query, rows):
    found = worked["filters"][query]
    assert found["rows"] == rows
    assert found["markers"] == rows.removesuffix("D1").strip()
    assert found["count"].startswith(f"{len(rows.split())} of 5 stations")


@pytest.mark.parametrize(
    ("query", "remark"),
    [
        ("kt > 0.5", "; Mean Kt > 0.5"),
        ("array ≥ 1,000", "; Array (Wp) ≥ 1000"),
        ("0.45 < kt < 0.6", "; Mean Kt > 0.45; Mean Kt < 0.6"),
        ("kt >", "“>” needs a number after it"),
        ("height > 3", "no column of numbers is called “height”"),
        ("kt > high", "“high” is not a number"),
        ("array > 1kwp", "“kwp” is not the unit of Array (Wp)"),
        ("kt < 0.5 or kt > 0.58", "“or” is not understood"),
        ("kt ~ 0.5", "no station's text has “kt” or “~” or “0.5”"),
    ],
)
def test_the_filter_says_how_it_read_a_condition(worked, query, remark):
    assert remark in worked["filters"][query]["count"]


def test_the_view_is_kept_when_the_reader_comes_back(page, tmp_path):
    station = page.parent / "stations/1/index.html"
    station.parent.mkdir(parents=True)
    station.write_text('<a href="../../index.html">Home</a>')
    look = """({
      rows: [...document.querySelectorAll("#stations tbody tr:not([hidden]) a")].map(a => a.text),
      query: document.querySelector("input").value,
      sort: document.querySelector("[aria-sort]")?.ariaSort,
      chosen: document.querySelector("select").value,
      legend: document.querySelector(".legend:not([hidden]) strong").textContent,
      shade: document.querySelector("#map [data-row='2']").classList[0],
      reloaded: !window.worked,
    })"""
    work = """
      window.worked = true;
      const [input, select] = ["input", "select"].map(q => document.querySelector(q));
      const heading = document.querySelector("th[title=array_wp]");
      heading.click(), heading.click();
      input.value = "lat < 0", input.dispatchEvent(new Event("input"));
      select.value = "Array (Wp)", select.dispatchEvent(new Event("change"));"""
    leave = """document.querySelector("#stations a[href^='stations/1/']").click()"""
    expected = {"rows": ["A10", "A9", "B1", "C1"], "query": "lat < 0", "sort": "descending"}
    expected |= {"chosen": "Array (Wp)", "legend": "Array (Wp)", "shade": "s0", "reloaded": True}
    with browser_tab(page, tmp_path) as tab:
        tab.evaluate(work)
        for come_back in ("history.back()", "document.links[0].click()"):
            tab.navigate(leave)
            tab.navigate(come_back)
            assert tab.evaluate(look) == expected, come_back


def test_a_long_table_has_pages_and_a_wide_one_keeps_its_first_column(tmp_path):
    wide = {"station": [f"A{n}" for n in range(250)]}
    wide |= {f"value_{n}": np.arange(250) * 1000.0 for n in range(30)}
    write_table(pd.DataFrame(wide), tmp_path / "study/overview/wide.parquet")
    page = first_page(tmp_path, STATIONS, tables={"wide.parquet": "A wide table."})
    script = """
      const pages = all("#overview .page"), opened = pages.map(details => details.open);
      all("details").forEach(details => details.open = true);
      const box = pages[2].querySelector(".scroll"), first = box.querySelector("td");
      box.scrollIntoView();
      box.scrollLeft = 500;
      const { left, top } = first.getBoundingClientRect();
      return [
        opened, texts(".page summary"), texts("#overview td:first-child"), box.scrollLeft,
        left - box.getBoundingClientRect().left, page.elementFromPoint(left + 9, top + 9) === first,
      ];"""
    assert in_browser(page, script, tmp_path, 600) == [
        [True, False, False],
        ["Rows 1 to 100", "Rows 101 to 200", "Rows 201 to 250"],
        *(wide["station"], 500, 0, True),
    ]


def test_the_map_is_coloured_by_the_chosen_column(worked):
    assert worked["colours"] == [
        [["no value"], "Porto Alegre (B1)\nMean Kt: no value", "rgba(0, 0, 0, 0)"],
        [["under 200"], "Porto Alegre (B1)\nArray (Wp): 80", "rgb(68, 1, 84)"],
    ]


def test_names_stay_text_and_nothing_is_fetched(page, worked):
    assert (worked["names"], worked["images"]) == (STATIONS["name"], 0)
    assert not re.search(r"https?:|url\(|@import", page.read_text("utf-8"))


def test_the_page_is_whole_without_javascript_on_a_phone(page, tmp_path):
    script = """return [
      ["#stations tbody tr", "#map circle", ".legend", "input, button"].map(q => shown(q).length),
      texts("#stations tbody tr:first-child td"),
      page.documentElement.scrollWidth - page.documentElement.clientWidth,
    ];"""
    assert in_browser(page, script, tmp_path, 360, javascript=False) == [
        [5, 4, 1, 0],
        ["A10", "São Paulo", "-23.50", "-46.60", "0.45", "1000"],
        0,
    ]


def test_a_networks_page_stays_short_and_small(tmp_path):
    rng, codes = np.random.default_rng(0), [f"A{n:03d}" for n in range(600)]
    stations = {"station": codes, "name": [f"Station {code}" for code in codes]}
    stations |= {"latitude": rng.uniform(-33, 4, 600), "longitude": rng.uniform(-72, -35, 600)}
    page = first_page(
        tmp_path,
        stations | {"mean_kt": rng.uniform(0.4, 0.6, 600)},
        facts={"failures": [f"{code} is damaged." for code in codes[:50]]},
        findings=[f"{code} reads high." for code in codes[:100]],
        left_out={code: f"It has {max(n - 100, 0)} days." for n, code in enumerate(codes[:200])},
    )
    script = """
      const box = page.querySelector(".scroll");
      box.scrollTop = 5000;
      const top = element => element.getBoundingClientRect().top;
      return [page.body.offsetHeight, box.scrollTop, top(page.querySelector("th")) - top(box)];"""
    height_px, scrolled_px, heading_px = in_browser(page, script, tmp_path)
    assert height_px < 2500
    assert (scrolled_px, round(heading_px)) == (5000, 0)
    text = page.read_text("utf-8")
    assert len(text) < 300_000
    assert all(last in text for last in ("A049 is damaged", "A099 reads high", "It has 99 days"))


def test_a_quoted_command_is_set_as_code(tmp_path):
    findings = ["`heliosynth fit <b>` reads it.", "Olho d`Água"]
    text = first_page(tmp_path, STATIONS, findings=findings).read_text("utf-8")
    assert "<p><code>heliosynth fit &lt;b&gt;</code> reads it.</p><p>Olho d`Água</p>" in text


def test_many_stations_monthly_means_go_from_north_to_south(tmp_path):
    latitudes = np.random.default_rng(0).permutation(50) - 40.0
    stations = pd.DataFrame({"station": [f"A{n}" for n in range(50)], "latitude": latitudes})
    means = stations[1:].merge(pd.DataFrame({"month": range(1, 13)}), how="cross")[:-1]
    write_table(stations, tmp_path / "stations.parquet")
    means["kt"] = 0.6 + means["latitude"] / 100
    write_table(means[["station", "month", "kt"]], tmp_path / "aggregate_long_term.parquet")
    cells = monthly_kt(StageTables(tmp_path.glob("*.parquet"))).axes[0].images[0].get_array()
    assert cells[:, 0].tolist() == pytest.approx(0.6 + np.sort(latitudes[1:])[::-1] / 100)
    assert cells.mask.sum() == 1
