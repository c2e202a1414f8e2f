import pytest
from studies import run_study, write_study

from heliosynth.output import StageTables, draw_figure, load_library, load_model, read_summary

METHODS = ["graham", "mtm3", "markov", "markov-equal-months", "adaro"]
SHEET = f"""station,files,years,latitude,longitude,monthly_sunshine_h,lag1_autocorrelation
field,example:wageningen.csv,1980-1988,51.97,5.67,,
typical,pvlib:723170TYA.CSV,,,,,
sunny,,,0,0,{" ".join("6" * 12)},0.3
"""


def table(folder, name):
    return StageTables.in_folder(folder).table(name)


@pytest.fixture(scope="module")
def stage(tmp_path_factory):
    folder = tmp_path_factory.mktemp("generators")
    generate = {"years": 3, "methods": METHODS}
    write_study(folder, SHEET, keep=["markov", "library"], generate=generate, markov={"order": 2})
    targets = [f"results/stations/{station}/generate" for station in ("field", "sunny")]
    done = run_study(folder, "--cores", "1", "--", *targets, "results/study/library")
    assert done.returncode == 0, done.stdout
    return lambda path: folder / "results" / path


def test_each_method_leaves_its_model_and_its_series(stage):
    generated = stage("stations/field/generate")
    assert read_summary(generated).facts["methods"] == METHODS
    for method in METHODS:
        assert load_model(generated / f"{method}.json").method == method
        assert len(table(generated, method)) == 3 * 365


def test_the_series_come_from_the_library_that_the_config_asked_for(stage):
    library = load_library(stage("stations/field/markov") / "markov.json")
    assert library.order == 2
    assert load_model(stage("stations/field/generate") / "markov.json").library == library


def test_nine_years_allow_the_trial_of_a_short_record(stage):
    assert table(stage("stations/field/markov"), "trial")["ks"].between(0, 0.2).all()


def test_sunshine_means_get_the_methods_that_need_no_record(stage):
    generated = stage("stations/sunny/generate")
    assert read_summary(generated).facts["monthly_kt"] == pytest.approx([0.25 + 0.5 * 6 / 12] * 12)
    assert list(read_summary(generated).left_out) == ["adaro"]
    pooled = load_library(stage("study/library") / "markov.json")
    assert load_model(generated / "markov.json").library == pooled
    assert load_model(generated / "graham.json").ar == (0.3,)


def test_equal_months_serve_a_site_without_a_record_through_the_pooled_library(stage):
    library = load_model(stage("stations/sunny/generate") / "markov-equal-months.json").library
    assert library == load_library(stage("study/library") / "markov-equal-months.json")
    # Nine years are 108 months. Edges are whole thousandths, so a few months share one.
    assert library.class_months == pytest.approx([10.8] * 10, abs=2)


def test_the_report_draws_the_edges_and_names_the_thin_classes(stage):
    folder = stage("study/library")
    panels = draw_figure(folder, "equal_classes").axes
    for method, density, matrices in [("markov", *panels[:2]), (METHODS[3], *panels[2:4])]:
        library = load_library(folder / f"{method}.json")
        (edges,) = density.collections
        assert tuple(line[0, 0] for line in edges.get_segments()) == library.edges
        assert len(matrices.images) == sum(map(bool, library.class_months))
    assert "quantiles of daily Kt" in panels[0].get_title("left")
    assert "equal numbers of months" in panels[2].get_title("left")
    summary = read_summary(folder)
    (note,) = summary.notes
    assert ", ".join(map(str, load_library(folder / "markov.json").class_months)) in note
    assert "10 fixed classes" in summary.figures["library.png"]


def test_a_typical_year_stays_out_of_the_pooled_library(stage):
    pooled, alone = stage("study/library"), stage("stations/field/markov")
    assert len(table(stage("stations/typical/aggregate"), "daily")) == 365
    assert table(pooled, "stations")["station"].tolist() == ["field"]
    assert load_library(pooled / "markov.json") == load_library(alone / "markov.json")
