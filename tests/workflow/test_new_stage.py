"""A new stage in a copy of the project: a rule file, a script and a module of the report."""

import shutil

import pytest
from studies import MADRID_KT, ROOT, planned_jobs, run_study, write_study

from heliosynth.output import read_summary, read_table

pytestmark = pytest.mark.xdist_group("new_stage")

RULES = """
rule extremes:
    input:
        means="<station>/generate/means.parquet",
        retry=retry("extremes"),
    output:
        dullest=table("<station>/extremes/dullest.parquet", "month:int64 kt", gathered=True),
        facts="<station>/extremes/facts.json",
    log:
        "<logs>/{station}/extremes.log",
    params:
        stage=stage_params("extremes", scope="station"),
    script:
        "../scripts/extremes.py"


rule plot_extremes:
    input:
        rules.extremes.output,
    output:
        bar=figure("<station>/extremes/bar"),
        summary="<station>/extremes/stage.json",
    log:
        "<logs>/{station}/plot_extremes.log",
    params:
        code=wording_version("extremes"),
    script:
        "../scripts/plot.py"
"""
SCRIPT = """
from heliosynth.output import StageTables, open_stage

with open_stage(snakemake) as job:
    means = StageTables(snakemake.input.means).table()
    job.write(snakemake.output.dullest, means.nsmallest(1, "kt")[["month", "kt"]])
"""
WORDS = """
from heliosynth._report.stage_modules import draws
from heliosynth._report.style import new_figure

TITLE = "Extremes"
CAPTIONS = {"dullest": "The dullest month."}


def findings(tables):
    return [f"Month {tables.table('dullest')['month'].item()} is the dullest."]


@draws("bar", "Its mean Kt.")
def bar(tables):
    figure, axes = new_figure()
    axes.bar("month", "kt", data=tables.table("dullest"))
    return figure
"""
MODULE = "src/heliosynth/_report/stages/extremes.py"


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("new_stage")
    for name in ("src", "workflow", "profiles", "resources"):
        shutil.copytree(ROOT / name, folder / name)
    shutil.copy2(ROOT / "environment.yml", folder)
    last = 'include: "workflow/rules/size.smk"\n'
    snakefile = (ROOT / "Snakefile").read_text()
    (folder / "Snakefile").write_text(
        snakefile.replace(last, last + last.replace("size", "extremes"))
    )
    (folder / "workflow/rules/extremes.smk").write_text(RULES)
    (folder / "workflow/scripts/extremes.py").write_text(SCRIPT)
    (folder / MODULE).write_text(WORDS)
    sheet = f"station,latitude,monthly_kt\nmadrid,40.58,{MADRID_KT}\n"
    write_study(folder, sheet, generate={"years": 2, "methods": ["graham"]})
    return folder


@pytest.fixture
def options(project):
    (project / MODULE).write_text(WORDS)
    options = {"environment": {"PYTHONPATH": str(project / "src")}}
    done = run_study(project, **options)
    assert done.returncode == 0, done.stdout
    return options


def test_the_stage_reaches_the_report_and_the_overview_and_can_be_skipped(project, options):
    page = (project / "results/report/stations/madrid/index.html").read_text("utf-8")
    for text in ("<h2>Extremes</h2>", "Month 12 is the dullest.", "extremes_bar.png"):
        assert text in page
    joined = read_table(project / "results/study/overview/extremes_dullest.parquet")
    assert joined.to_dict("records") == [{"station": "madrid", "month": 12, "kt": 0.464}]
    jobs = planned_jobs(project, "--forceall", "--config", "skip=[extremes]", **options)
    assert ("generate", "madrid") in jobs
    assert ("extremes", "madrid") not in jobs


def test_a_new_title_and_caption_show_without_any_computing_job(project, options):
    (project / MODULE).write_text(
        WORDS.replace("Extremes", "Worst case").replace("The dull", "A dull")
    )
    rules = {rule for rule, _ in planned_jobs(project, **options)}
    assert rules == {"plot_extremes", "plot_overview", "station_page", "study_page"}
    assert run_study(project, **options).returncode == 0
    captions = read_summary(project / "results/study/overview").tables
    assert captions["extremes_dullest.parquet"] == "Worst case: A dullest month."


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [('"bar"', '"barr"', "has no figure 'bar'"), ('{"dullest"', '{"dull"', "no caption for")],
)
def test_a_forgotten_figure_or_caption_fails_the_run(project, options, old, new, message):
    (project / MODULE).write_text(WORDS.replace(old, new))
    done = run_study(project, **options)
    assert done.returncode != 0
    assert message in done.stdout
