"""The five works' index and pages, built on the example's own records."""

import html
import json
import re
import shutil
from types import SimpleNamespace
from urllib.parse import unquote

import pandas as pd
import pytest
from published.work_lists import ALL_ITEMS, WITHOUT_RESULTS
from studies import MADRID_KT, ROOT, planned_jobs, run_study, write_study

from heliosynth import InputError
from heliosynth._workflow.plan import Study
from heliosynth._workflow.works import WORK_STAGES, work_plan
from heliosynth.evaluation import work_tables
from heliosynth.evaluation._published.replication import macagnan_sizing, sizing_rng
from heliosynth.output import (
    StageSummary,
    StageTables,
    open_work,
    read_summary,
    read_table,
    write_table,
    write_work_items,
)
from heliosynth.output._facts import write_facts

pytestmark = pytest.mark.xdist_group("works")

NAME = "<b>Wageningen</b> & 5%"
KEPT = ["distributions", "published", "pagerank", "works"]
LISTED = {"photograph", "sketch", "literature table", "literature figure"}


def example_sheet():
    """Return the example's two records, a typical year and a city with twelve means."""
    sheet = pd.read_csv(ROOT / "config/stations.tsv", sep="\t", dtype=str, index_col="station")
    sheet.loc["wageningen", ["name", "years"]] = NAME, "1980-1985"
    return sheet.loc[["wageningen", "graz", "miami", "porto_alegre"]].to_csv()


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("works")
    write_study(folder, example_sheet(), KEPT, distributions={"resamples": 0})
    done = run_study(folder, "--cores", "2", "work_pages")
    assert done.returncode == 0, done.stdout
    return folder / "results"


@pytest.fixture(scope="module")
def index(results):
    return read_table(results / "study/works/index.parquet")


def item_of(results, work, label):
    items = json.loads((results / f"study/works/{work}/items.json").read_text("utf-8"))["items"]
    return next(item for item in items if item["label"] == label)


def read_csv(results, work, part):
    path = results / "study/works" / work / part["files"]["CSV"]
    return pd.read_csv(path, index_col=0, encoding="utf-8-sig")


def test_the_index_lists_every_item_of_the_five_works(index):
    assert list(index)[:5] == ["work", "item", "title", "basis", "path"]
    assert index.groupby("work", sort=False)["item"].agg(list).to_dict() == ALL_ITEMS


def test_every_item_with_a_result_has_its_files(results, index):
    for row in index.itertuples():
        if row.item in WITHOUT_RESULTS.get(row.work, ()):
            assert (row.basis in LISTED, row.path) == (True, ""), row
            continue
        assert set(row.basis.split("; ")) <= {"printed inputs", "another station"}, row
        assert row.rests_on, row
        assert row.path.endswith(".png") == ("figure" in row.item.lower()), row
        for path in [row.path, *row.other_paths.split()]:
            assert (results / path).stat().st_size > 40, path


def test_each_item_has_its_anchor_and_the_pages_link_only_into_the_report(results, index):
    report = (results / "report").resolve()
    for page, rows in index.groupby(index["page"].str.partition("#")[0]):
        text = (results / page).read_text("utf-8")
        sections = re.findall(r'<section id="([^"]+)"', text)
        assert sections == rows["page"].str.partition("#")[2].tolist()
        ids = set(re.findall(r' id="([^"]+)"', text))
        for link in set(re.findall(r'(?:href|src)="([^"]+)"', text)) - {"data:,", "../index.html"}:
            if link.startswith("#"):
                assert link[1:] in ids, link
            else:
                target = (report / "works" / unquote(html.unescape(link))).resolve()
                assert (target.is_file(), report in target.parents) == (True, True), link


def test_a_stations_name_stays_text(results):
    page = (results / "report/works/macagnan.html").read_text("utf-8")
    assert ("<b>" in page, html.escape(NAME) in page) == (False, True)
    for path in results.glob("study/works/*/*"):
        assert re.fullmatch(r"[\w.-]+", path.name, re.ASCII), path
        assert path.suffix != ".tex" or "& 5%" not in path.read_text("utf-8"), path


def test_table_5_3_has_the_printed_rows_with_ours_and_a_reason_for_each_difference(results):
    printed, _ = item_of(results, "macagnan", "Table 5.3")["parts"]
    table = read_csv(results, "macagnan", printed)
    assert list(table.index) == ["measured", "GRAHAN-1", "GRAHAN-2", *(f"MTM-{n}" for n in "12345")]
    assert table["Mean, printed"].tolist()[:4] == [0.433, 0.434, 0.434, 0.438]
    # Nothing of ours stands beside his measurements.
    assert table.filter(like=", ours").loc["measured"].isna().all()
    cells = read_table(results / "study/published/comparison.parquet").query("table == '5.3'")
    cells = cells[cells["work"] == "Macagnan"].set_index("cell")
    assert table.loc["MTM-4", "SD, ours"] == round(cells.loc["MTM-4, sd", "ours"], 4)
    reasons = table.filter(like=", reason").stack().dropna()
    assert sorted(reasons) == sorted(cells.query("status == 'differs'")["reason"])


def test_the_measured_row_is_of_the_named_stations_days(results):
    _, stand_in = item_of(results, "macagnan", "Table 5.3")["parts"]
    assert stand_in["heading"] == f"{NAME}, 1983–1985 (in place of São Paulo)"
    daily = pd.read_parquet(results / "stations/wageningen/aggregate/daily.parquet")
    kt = daily.set_index("date")["kt"]["1983":"1985"]
    row = read_csv(results, "macagnan", stand_in).loc["measured"]
    assert row[["Mean", "SD"]].tolist() == [round(kt.mean(), 3), round(kt.std(), 4)]


def test_no_item_rests_on_a_typical_year_or_on_twelve_means(results, index):
    stations = read_table(results / "study/works/stations.parquet")
    assert set(stations["station"]) == {"wageningen", "graz", "miami"}
    assert set(stations.query("refused != ''")["station"]) == {"miami"}
    assert not index["rests_on"].str.contains("Miami|measured at Porto Alegre").any()


def rebuild(results, folder, work, stations):
    """Build one work's tables in this process, on other stations than the study chose."""
    shutil.copytree(results / "study/published", folder / "study/published")
    (folder / "stations").symlink_to(results / "stations")
    plan = {"work": work, "named": True, "stations": stations, "stages": ["published"]}
    sources, own = open_work(plan | {"seed": 1, "replication": {}}, folder), folder / "study/works"
    tables, reason = work_tables(sources)
    own.mkdir()
    facts = {"incomplete": {work: reason}}
    write_facts(StageSummary("works", None, facts=facts), own / "facts.json")
    for name, table in tables.items():
        write_table(table, own / f"data/{work}_{name}.parquet")
    write_work_items(sources, own / work, formats=())
    return own


def test_the_authors_own_station_stands_beside_the_print_as_in_the_replication(results, tmp_path):
    station = {"label": "w", "folder": "wageningen", "name": "W", "stages": ["aggregate"]}
    rebuild(results, tmp_path, "macagnan", [station | {"place": "Porto Alegre"}])
    item = item_of(tmp_path, "macagnan", "Table 6.1")
    assert item["basis"] == "printed inputs; author's station"
    table = read_csv(tmp_path, "macagnan", item["parts"][1]).filter(like="of 0.01, ")
    days = StageTables.in_folder(results / "stations/wageningen/aggregate")
    replicated = macagnan_sizing(days.site, days.measured_days(), sizing_rng(1))
    expected = replicated[replicated["cell"].str.endswith(", 0.01")][["published", "ours"]]
    assert table.to_numpy() == pytest.approx(expected.to_numpy(), abs=0.0501)
    # At the other cities the same days only stand in, so nothing printed is beside them.
    stand_in = item_of(tmp_path, "macagnan", "Table 5.3")["parts"][1]
    assert (stand_in["basis"], stand_in["table"]["has_printed"]) == ("another station", False)


@pytest.mark.parametrize("work", WORK_STAGES)
def test_without_a_station_the_printed_tables_remain_and_the_rest_say_why(results, tmp_path, work):
    own = rebuild(results, tmp_path, work, [])
    items = json.loads((own / work / "items.json").read_text("utf-8"))["items"]
    assert {item["basis"] for item in items} - LISTED <= {"printed inputs", "not built"}
    assert any(item["basis"] == "printed inputs" for item in items)
    assert all(bool(item["reason"]) == (item["basis"] == "not built") for item in items)


def test_a_config_without_the_published_stage_skips_the_works_and_can_prune_them(results, tmp_path):
    shutil.copytree(results / "study/works", tmp_path / "results/study/works")
    assert read_summary(tmp_path / "results/study/works").findings
    write_study(tmp_path, f"station,latitude,monthly_kt\nm,40.6,{MADRID_KT}\n", skip=["published"])
    assert not any("work" in rule for rule, _ in planned_jobs(tmp_path))
    assert run_study(tmp_path, "prune").returncode == 0
    assert not (tmp_path / "results/study/works").exists()


def planned_stations(folder, work, **settings):
    rows = "".join(f"s{n},example:wageningen.csv,52,5\n" for n in range(595))
    write_study(folder, f"station,files,latitude,longitude\n{rows}", skip=[], **settings)
    study = Study.load(
        [folder / "config/config.yaml"], {"stations": str(folder / "config/sheet.csv")}
    )
    stages = SimpleNamespace(study=study, is_planned=lambda *_: True)
    return [(one["label"], one["place"]) for one in work_plan(stages, work)["stations"]], study


def test_the_config_chooses_a_works_stations_and_a_network_does_not_add_any(tmp_path):
    assert planned_stations(tmp_path, "souza")[0] == [(f"s{n}", "") for n in range(5)]
    own = {"replication": {"souza_stations": {"Patos": "s9"}}}
    assert planned_stations(tmp_path, "souza", **own)[0] == [("s9", "Patos")]
    named = {"works": {"souza_stations": ["s70", "s9"]}}
    assert planned_stations(tmp_path, "souza", **own, **named)[0] == [("s70", ""), ("s9", "Patos")]
    stations, study = planned_stations(tmp_path, "alvarez", works={"alvarez_stations": ["s8"]})
    assert (stations, study.pagerank_stations) == ([("s8", "")], ["s8"])
    with pytest.raises(InputError, match="'works': 's595' is not in"):
        planned_stations(tmp_path, "adaro", works={"adaro_stations": ["s595"]})
