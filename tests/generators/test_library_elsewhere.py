"""Libraries with the user's classes and states, and their use at a site with twelve means."""

import json
import weakref

import numpy as np
import pytest
from daily_tables import MEANS, SITE, autoregressive_table, lag_correlation, table_of
from pydantic import ValidationError

from heliosynth import HeliosynthWarning, InputError, NotEnoughData
from heliosynth.generators import (
    GenerateSettings,
    MarkovSettings,
    ModelSettings,
    build_library,
    count_libraries,
    generate,
    libraries_by_method,
    model_from_means,
    pool_libraries,
    station_climate,
    tabulate_libraries,
)
from heliosynth.output import load_library, read_table, save_library
from heliosynth.quality import NOT_MEASURED, StationDays

DAILY = autoregressive_table(10)
POOLED = ("markov", "markov-equal20", "markov-equal-months", "markov-fixed10", "markov-fixed20")
PLACE = ("--lat", -30, "--lon", -51.2, "--kt", ",".join(["0.5"] * 12))


def test_two_states_and_given_edges_count_as_by_hand():
    # January alternates about a mean of 0.29. February rises once, and its mean is 0.7.
    kt = [0.2, 0.4] * 15 + [0.2] + [0.6] * 14 + [0.8] * 14
    library = build_library([table_of(kt)], edges=[0.5], states=2)
    assert (library.name, library.edges) == ("custom2", (0.5,))
    assert library.classes[0].transitions == ((0, 15), (15, 0))
    # The step into February starts below that class's range, and so in its lowest state.
    assert library.classes[1].transitions == ((14, 1), (0, 13))


@pytest.mark.filterwarnings("ignore::heliosynth.HeliosynthWarning")
@pytest.mark.parametrize(
    ("classes", "states", "order"), [(1, 2, 3), (3, 7, 2), (5, 25, 1), (50, 4, 1)]
)
def test_any_shape_is_tabulated_stored_and_walked(classes, states, order, tmp_path):
    library = build_library([DAILY], classes, states=states, order=order, edges_from="monthly")
    assert (len(library.classes), library.states) == (classes, states)
    tables = tabulate_libraries({"own": library})
    assert tables["transitions"]["count"].sum() == len(DAILY) - order
    assert tables["stationary"]["state"].max() == states
    rows = tables["matrices"].groupby(["class", "state"])["probability"].sum()
    assert rows.to_numpy() == pytest.approx(1)
    save_library(library, tmp_path / "library.json")
    assert json.loads((tmp_path / "library.json").read_text())["format_version"] == 2
    assert load_library(tmp_path / "library.json") == library
    for held in (True, False):
        model = model_from_means(SITE, MEANS, "markov", library=library, hold_months=held)
        means = generate(model, 300).groupby("month")["kt"].mean()
        assert means.to_numpy() == pytest.approx(MEANS, abs=0.01)


def test_a_chain_of_many_states_returns_the_records_spread_and_memory():
    library = build_library([DAILY], 1, states=25)
    kt = generate(model_from_means(SITE, [0.5] * 12, "markov", library=library), 100)["kt"]
    assert kt.std() == pytest.approx(0.1, abs=0.01)
    free = model_from_means(SITE, [0.5] * 12, "markov", library=library, hold_months=False)
    assert lag_correlation(generate(free, 100)["kt"].to_numpy()) == pytest.approx(0.4, abs=0.04)


def test_classes_affect_markov_alone_and_states_every_markov_method():
    libraries = count_libraries(lambda: [DAILY], MarkovSettings(classes=4, states=6), 1)
    assert {method: (one.name, one.states) for method, one in libraries.items()} == {
        "markov": ("equal4", 6),
        "markov-equal20": ("equal20", 6),
        "markov-equal-months": ("months10", 6),
        "markov-fixed10": ("fixed10", 6),
        "markov-fixed20": ("fixed20", 6),
        "adaro": ("fixed10", 10),
    }


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"edges": [0.5, 0.4]}, "rise"),
        ({"edges": [0.4, 0.4002]}, "at least 0.001"),
        ({"edges": [40, 50]}, "between 0 and 1"),
        ({"edges": []}, "between 0 and 1"),
        ({"edges": [0.5], "classes": 2}, "not both"),
        ({"states": 30, "order": 3}, "fewer states"),
    ],
)
def test_a_library_that_cannot_be_counted_is_refused(settings, message):
    with pytest.raises(ValidationError, match=message):
        MarkovSettings(**settings)
    with pytest.raises(InputError, match=message):
        build_library([DAILY], **settings)


def test_pooling_takes_measured_days_and_holds_one_record_at_a_time():
    origins = {"a": {}, "typical": {"typical_year": True}, "sky": {"satellite": True}, "b": {}}
    read_before, left_out = [], {}

    def read(station):
        # Only the record that is being replaced may still be alive.
        assert not any(reference() for reference in read_before[:-1])
        if station == "broken":
            raise NotEnoughData("Its file is empty.")
        days = StationDays(SITE, autoregressive_table(2), **origins[station])
        days.daily["filled"] = days.daily.index.month == 1
        read_before.append(weakref.ref(days))
        return days

    settings = ModelSettings(markov={"order": 2})
    libraries, pooled = pool_libraries([*origins, "broken"], read, left_out, settings)
    assert (pooled, tuple(libraries)) == (["a", "b"], POOLED)
    assert (libraries["markov"].months, libraries["markov"].order) == (2 * 22, 2)
    assert left_out == {
        "typical": "A typical year is not a record.",
        "sky": NOT_MEASURED,
        "broken": "Its file is empty.",
    }
    with pytest.raises(NotEnoughData, match="No station has a measured daily record"):
        pool_libraries(["typical"], read, {})


def test_pooled_libraries_serve_twelve_means_and_their_lack_names_the_cure():
    climate, libraries = station_climate(SITE, monthly_kt=MEANS), count_libraries(lambda: [DAILY])
    settings = ModelSettings(markov={"order": 2}, placement="uniform")
    models, left_out = climate.models(
        GenerateSettings(), libraries=libraries, model_settings=settings
    )
    assert {method: models[method].library for method in POOLED} == libraries
    assert (models["markov"].monthly_kt, models["markov"].placement) == (MEANS, "uniform")
    assert list(left_out) == [("graham-arma", "adaro")]
    assert "give one with `library`" in climate.models(GenerateSettings())[1][POOLED]


@pytest.mark.parametrize(
    ("classes", "methods"),
    [
        ("equal10", []),
        (7, []),
        (20, ["markov-equal20"]),
        ("months10", ["markov-equal-months"]),
        ("fixed10", ["markov-fixed10"]),
    ],
)
def test_one_library_serves_only_the_names_that_describe_it(classes, methods):
    assert list(libraries_by_method(build_library([DAILY], classes))) == ["markov", *methods]


def test_a_library_under_another_methods_name_is_pointed_out():
    with pytest.warns(HeliosynthWarning, match="stands for the classes fixed20"):
        model_from_means(SITE, MEANS, "markov-fixed20", library=build_library([DAILY]))


@pytest.fixture
def library_file(cli, tmp_path):
    DAILY["ghi_wh_m2"].to_csv(tmp_path / "station.csv")
    shape = ("--method", "markov", "--edges", "0.48,0.52", "--states", 12)
    path = tmp_path / "chain.json"
    result = cli("fit", tmp_path / "station.csv", *PLACE[:4], *shape, "--output", path)
    assert result.status == 0, result.err
    assert (load_library(path).edges, load_library(path).states) == ((0.48, 0.52), 12)
    return path


def test_size_with_a_library_does_not_claim_the_default_generators_accuracy(
    cli, library_file, tmp_path
):
    widths = {}
    for name, words in {"default": (), "markov": ("--library", library_file)}.items():
        output = tmp_path / f"{name}.parquet"
        result = cli("size", *PLACE, "--load-wh", 500, "--years", 100, "--output", output, *words)
        (row,) = read_table(output).itertuples()
        widths[name] = np.log(row.array_high_wp / row.array_wp)
    assert "'markov' is kept for comparison" in result.err
    assert "chain.json" in read_table(output).attrs["inputs"]
    # Another generator adds 0.25 to the SD of the array's logarithm.
    assert widths["default"] < 1.645 * 0.25 < widths["markov"]


def test_the_other_commands_take_a_library_and_never_overwrite_it(cli, library_file, tmp_path):
    site = (*PLACE, "--library", library_file)
    assert "the 'markov' generator" in cli("risk", *site, "--years", 100).out
    system = ("--load-wh", 500, "--array-wp", 400, "--battery-wh", 2000, "--years", 10)
    assert "'markov'" in cli("simulate", *site, *system).err
    assert cli("export", *site, "--output", tmp_path / "year.epw").status == 0
    header = (tmp_path / "year.epw").read_text(encoding="utf-8")[:3000]
    assert "days by markov" in header
    assert "Input chain.json" in header
    assert "no use for the option 'library'" in cli("risk", *site, "--method", "graham").err
    as_table = library_file.rename(tmp_path / "chain.csv")
    assert cli("risk", *PLACE, "--library", as_table, "--output", as_table).status == 2
    assert load_library(as_table).states == 12
