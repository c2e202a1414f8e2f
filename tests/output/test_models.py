import json

import pytest
from daily_tables import MEANS, SITE, autoregressive_table

from heliosynth import HeliosynthWarning, InputError, Site
from heliosynth.generators import build_library, generate, model_from_means
from heliosynth.output._models import load_library, load_model, save_library, save_model

VERSION_1 = {
    "format": "heliosynth model",
    "format_version": 1,
    "package_version": "0.1.0",
    "inputs": {},
    "model": {
        "method": "graham",
        "site": {"latitude": -30.0, "longitude": -51.2, "elevation_m": None, "name": ""},
        "monthly_kt": MEANS,
        "record_years": None,
        "ar": [0.442],
        "ma": [],
        "gumbel_scale": None,
    },
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "modèle à moi.json"


def changed(**fields):
    return json.dumps(VERSION_1 | {"model": VERSION_1["model"] | fields})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_version_1_is_read_however_an_editor_saved_it(path, encoding):
    path.write_text(json.dumps(VERSION_1), encoding=encoding)
    assert load_model(path) == model_from_means(SITE, MEANS, "graham")


def test_an_edited_two_state_model_says_that_its_days_ignore_the_new_means(path):
    save_model(model_from_means(SITE, [0.5] * 12, "two-state"), path)
    path.write_text(path.read_text().replace('"monthly_kt": [0.5,', '"monthly_kt": [0.51,'))
    with pytest.warns(HeliosynthWarning, match="do not have its monthly_kt"):
        generate(load_model(path), 1)


def test_a_name_stays_as_it_is(path):
    site = Site(0, name="São João [\n 1,  2 ]")
    save_model(model_from_means(site, MEANS, "graham"), path)
    assert load_model(path).site == site


def test_a_library_keeps_its_counts_and_can_be_taken_from_a_model(path):
    library = build_library([autoregressive_table(2)], order=2)
    save_library(library, path)
    assert load_library(path) == library
    with pytest.raises(InputError, match="holds no model"):
        load_model(path)
    save_model(model_from_means(SITE, MEANS, "markov", library=library), path)
    assert load_library(path) == library


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not JSON"),
        (json.dumps(VERSION_1)[:200], "cut short"),
        ('{\n"format": 1,\n"model" 2}', "line 3"),
        ("[1, 2]", "not a heliosynth model file"),
        ('{"format_version": 1}', "not a heliosynth model file"),
        (json.dumps(VERSION_1 | {"format_version": 6}), "Upgrade heliosynth"),
        (changed(method="grahan"), "Did you mean 'graham'"),
        (changed(monthly_kt=MEANS[:11]), "damaged at 'model.monthly_kt'"),
        (changed(monthly_kt=[52, *MEANS[1:]]), "damaged at 'model.monthly_kt.0'"),
        (changed(ar=[1.5]), "not stationary"),
        (changed(ma=[1e300]), "damaged at 'model.ma.0'"),
        (changed(record_years=-1), "damaged at 'model.record_years'"),
        (changed(gumbel_scale=[-0.1]), "scale must be positive"),
        (changed(site={"latitude": 95}), "Latitude 95"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(path, text, message):
    path.write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message) as refusal:
        load_model(path)
    assert str(path) in str(refusal.value)


def test_a_library_whose_matrices_do_not_suit_its_order_is_refused(path):
    save_library(build_library([autoregressive_table(1)]), path)
    path.write_text(path.read_text().replace('"order": 1', '"order": 2'))
    with pytest.raises(InputError, match="100 rows"):
        load_library(path)


@pytest.mark.parametrize(("typical_year", "version"), [(False, 2), (True, 4)])
def test_only_a_typical_year_needs_version_4(typical_year, version, tmp_path):
    model = model_from_means(Site(-30.0), [0.5] * 12, "graham")
    model = model.model_copy(update={"typical_year": typical_year})
    save_model(model, tmp_path / "model.json")
    document = json.loads((tmp_path / "model.json").read_text())
    assert document["format_version"] == version
    assert ("typical_year" in document["model"]) == typical_year
    assert load_model(tmp_path / "model.json") == model
