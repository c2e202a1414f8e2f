"""Models and libraries that earlier releases wrote. Never rewrite the samples: add a folder."""

import json
from pathlib import Path

import pytest

from heliosynth import Site
from heliosynth.generators import generate, model_from_means
from heliosynth.output import load_library, load_model

FOLDER = Path(__file__).parent
KINDS = ("persistent", "graham", "markov", "two-state")


def samples(*names):
    paths = [path for name in names for path in sorted(FOLDER.glob(f"v*/{name}.json"))]
    return pytest.mark.parametrize("path", paths, ids=lambda path: str(path.relative_to(FOLDER)))


def stored(path, key):
    return json.loads(path.read_bytes())[key]


def assert_holds(opened, written):
    """A later release may add fields, but must keep each one that was written."""
    if isinstance(written, dict):
        for name, value in written.items():
            assert_holds(opened[name], value)
    elif isinstance(written, list):
        for pair in zip(opened, written, strict=True):
            assert_holds(*pair)
    else:
        assert opened == written


def monthly_means(model):
    # Over this many years, a month's mean Kt has a standard error near 0.001.
    return generate(model, years=2000).groupby("month").mean()


@samples(*KINDS)
def test_a_model_opens_whole(path):
    assert_holds(load_model(path).model_dump(mode="json"), stored(path, "model"))


@samples(*KINDS)
def test_a_model_generates_its_monthly_means(path):
    written = stored(path, "model")
    # A Markov model promises no more than the tolerance of its redraws.
    expected = pytest.approx(written["monthly_kt"], abs=written.get("tolerance", 0.005))
    assert monthly_means(load_model(path))["kt"].tolist() == expected


@samples("two-state")
def test_a_two_state_model_generates_its_weather(path):
    written, means = stored(path, "model"), monthly_means(load_model(path))
    assert means["rain_mm"].tolist() == pytest.approx(written["monthly_rain_mm"], rel=0.03)
    assert means["temp_air_c"].tolist() == pytest.approx(written["monthly_temp_c"], abs=0.1)
    assert means["humidity_pct"].tolist() == pytest.approx(written["monthly_humidity_pct"], abs=0.5)


@samples("library")
def test_a_library_opens_whole_and_serves_a_site(path):
    library = load_library(path)
    assert_holds(library.model_dump(mode="json"), stored(path, "library"))
    means = [0.3, 0.35, 0.4, 0.45, 0.5, 0.5, 0.5, 0.45, 0.4, 0.35, 0.3, 0.3]
    model = model_from_means(Site(50), means, "markov", library=library)
    assert monthly_means(model)["kt"].tolist() == pytest.approx(means, abs=0.01)


@pytest.mark.parametrize(("record_years", "fitted_to"), [(None, "means"), (12.5, "days")])
def test_a_model_of_version_1_is_told_what_it_was_fitted_to(tmp_path, record_years, fitted_to):
    document = json.loads((FOLDER / "v1/graham.json").read_bytes())
    document["model"]["record_years"] = record_years
    (tmp_path / "model.json").write_text(json.dumps(document))
    model = load_model(tmp_path / "model.json")
    assert (model.fitted_to, model.satellite) == (fitted_to, False)
