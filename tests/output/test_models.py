import json

import pytest
from daily_tables import MEANS, SITE, autoregressive_table

from heliosynth import InputError, Site
from heliosynth.generators import build_library, model_from_means
from heliosynth.output._models import load_library, load_model, save_library, save_model

# A file of format version 1, which every later release must go on reading.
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


def test_version_1_of_a_markov_model_and_of_a_library_is_read(path):
    held = {
        "kt_min": 0.1,
        "kt_max": 0.7,
        "transitions": [[1] * 10] * 10,
        "months": 4,
        "stand_in": "",
    }
    library = {"name": "equal10", "order": 1, "edges": [0.3], "classes": [None, held]}
    head = {name: value for name, value in VERSION_1.items() if name != "model"}
    path.write_text(json.dumps(head | {"format": "heliosynth library", "library": library}))
    assert load_library(path).class_for(0.2).stationary_mean_kt == pytest.approx(0.4)
    model = {"method": "adaro", "site": {"latitude": 0}, "monthly_kt": MEANS, "library": library}
    path.write_text(
        json.dumps(head | {"model": model | {"placement": "uniform", "tolerance": None}})
    )
    assert load_model(path).library.months == 4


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
        ("[1, 2]", "not a heliosynth model file"),
        ('{"format_version": 1}', "not a heliosynth model file"),
        (json.dumps(VERSION_1 | {"format_version": 2}), "Upgrade heliosynth"),
        (changed(method="grahan"), "Did you mean 'graham'"),
        (changed(monthly_kt=MEANS[:11]), "damaged at 'model.monthly_kt'"),
        (changed(monthly_kt=[52, *MEANS[1:]]), "damaged at 'model.monthly_kt.0'"),
        (changed(ar=[1.5]), "not stationary"),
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
