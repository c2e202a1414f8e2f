"""A method's name stands for one model, wherever it is fitted."""

import json

import numpy as np
import pytest
from regime_weather import SITE, regime_record

from heliosynth.evaluation import (
    ScoreboardSettings,
    build_scoreboard,
    score_station,
    scoreboard_in_words,
    scores_in_words,
)
from heliosynth.evaluation._scoreboard import board
from heliosynth.generators import (
    METHODS,
    GenerateSettings,
    ModelSettings,
    count_libraries,
    order_tables,
    short_record_trial,
    station_climate,
)
from heliosynth.output import read_table, write_table
from heliosynth.statistics import analyse_box_jenkins

pytestmark = pytest.mark.filterwarnings("ignore::heliosynth.HeliosynthWarning")
CONFIG = {
    "markov": {"edges_from": "monthly", "order": "2"},
    "box_jenkins": {"mapping": "empirical", "max_ar_order": "1", "max_ma_order": "0"},
    "generate": {
        "years": "5",
        "placement": "midpoint",
        "options": {"markov-fixed10": {"order": "1", "states": "6"}, "adaro": {"order": "3"}},
    },
    "two_state": {"rain_rule": "low-beam"},
    "seed": "1",
}
SETTINGS, EVERY_METHOD = ModelSettings.from_config(CONFIG), GenerateSettings(methods=METHODS)
DAILY = regime_record(6)
DAILY["filled"] = np.arange(len(DAILY)) % 11 == 0


@pytest.fixture(scope="module")
def generated():
    climate = station_climate(SITE, daily=DAILY)
    return climate.models(EVERY_METHOD, phi=0.2, model_settings=SETTINGS)[0]


def models_run(score):
    """Return the models that a call scores, as a list for each method, and its result."""
    models, run = {}, board.Scorer.run

    def spy(scorer, model):
        runs = models.setdefault(model.method, [])
        if not any(model is earlier for earlier in runs):
            runs.append(model)
        return run(scorer, model)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(board.Scorer, "run", spy)
        return models, score()


@pytest.fixture(scope="module")
def scored():
    settings = ScoreboardSettings(methods=METHODS, years=10)
    return models_run(
        lambda: score_station(SITE, DAILY, settings, phi=0.2, model_settings=SETTINGS)
    )


def test_the_settings_reach_the_generated_models(generated):
    shapes = {
        method: (model.library.order, model.library.states, model.placement)
        for method, model in generated.items()
        if method in ("markov", "markov-fixed10", "adaro", "mtm1")
    }
    assert shapes == {
        "mtm1": (1, 10, "midpoint"),
        "markov": (2, 10, "midpoint"),
        "markov-fixed10": (1, 6, "midpoint"),
        "adaro": (3, 10, "midpoint"),
    }
    # Classes that split the monthly means equally hold a tenth of the 72 months each.
    assert all(5 <= held.months <= 10 for held in generated["markov"].library.classes)
    assert (generated["graham"].ar, generated["graham-fixed"].ar) == ((0.2,), (0.442,))
    assert generated["two-state"].rain_rule == "low-beam"


@pytest.mark.parametrize("method", METHODS)
def test_the_model_scored_in_sample_is_the_generated_one(generated, scored, method):
    # The last two are in sample and held out. No training station is within 100 km of the site.
    assert scored[0][method][-2] == generated[method]


def test_the_settings_reach_the_other_two_protocols(scored):
    models = scored[0]
    assert [model.placement for model in models["aguiar"]] == ["midpoint"] * 3
    assert [model.ar for model in models["gumbel"]] == [(0.2,)] * 3
    assert models["markov"][-1].library.order == 2
    fitted_years = board._split_years(board.measured_days(DAILY))[0]
    expected = analyse_box_jenkins(fitted_years, SETTINGS.box_jenkins).search.best.ar
    analytic = SETTINGS.box_jenkins.model_copy(update={"mapping": "analytic"})
    assert models["graham-arma"][-1].ar == expected
    assert expected != analyse_box_jenkins(fitted_years, analytic).search.best.ar


def test_the_results_of_earlier_stages_change_no_model(generated):
    best = analyse_box_jenkins(DAILY, SETTINGS.box_jenkins).search.best
    order = order_tables(DAILY)["order"]["order"].item()
    models, _ = station_climate(SITE, daily=DAILY).models(
        EVERY_METHOD,
        phi=0.2,
        arma=(best.ar, best.ma),
        libraries=count_libraries(lambda: [DAILY], SETTINGS, order),
        model_settings=SETTINGS,
    )
    assert models == generated


def test_the_sheets_phi_goes_before_an_option_and_an_identified_arma_does_not():
    options = {"graham": {"phi": "0.1"}, "graham-arma": {"arma": [["0.5"], ["0.1"]]}}
    settings = GenerateSettings(methods=list(options), options=options)
    climate = station_climate(SITE, daily=DAILY)
    assert climate.models(settings)[0]["graham"].ar == (0.1,)
    models, _ = climate.models(settings, phi=0.3, arma=([0.7], []))
    assert (models["graham"].ar, models["graham-arma"].ar) == ((0.3,), (0.5,))


def test_the_settings_reach_the_pooled_libraries_of_the_scoreboard(scored, tmp_path):
    sites = {"here": SITE, "far": type(SITE)(45, 20)}
    errors = dict.fromkeys(sites, scored[1].errors)
    settings = ScoreboardSettings(methods=["markov", "adaro"], years=10)
    models, result = models_run(
        lambda: build_scoreboard(errors, sites, lambda _: DAILY, settings, model_settings=SETTINGS)
    )
    assert list(models) == ["markov"]
    assert [(m.library.order, m.placement) for m in models["markov"]] == [(2, "midpoint")] * 2
    write_table(result.mean_absolute_errors, tmp_path / "board.parquet")
    facts = json.loads(json.dumps(result.facts, allow_nan=False))
    finding = scoreboard_in_words(read_table(tmp_path / "board.parquet"), facts)
    assert finding == result.in_words()
    assert finding.startswith("Scored on 2 stations. From twelve monthly means alone")


def test_a_stations_finding_follows_from_its_stored_table_and_facts(scored, tmp_path):
    scores = scored[1]
    write_table(scores.errors, tmp_path / "errors.parquet")
    facts = json.loads(json.dumps(scores.facts, allow_nan=False))
    finding = scores_in_words(read_table(tmp_path / "errors.parquet"), facts)
    assert (finding, finding.count("runner-up")) == (scores.in_words(), 2)
    assert facts["usable_years"] == pytest.approx(6 * 10 / 11, abs=0.01)


def test_the_placement_reaches_the_trial():
    daily, midpoint = regime_record(9), ModelSettings(placement="midpoint")
    usual, changed = (
        short_record_trial(SITE, daily, np.random.default_rng(0), 20, model_settings=settings)
        .set_index("variant")["ks"]
        .loc[["order 1", "order 1, midpoint", "order 1, uniform"]]
        for settings in (None, midpoint)
    )
    assert (usual != changed).tolist() == [True, False, False]
