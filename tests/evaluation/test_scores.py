from functools import partial

import numpy as np
import pandas as pd
import pytest
from regime_weather import SITE, regime_record

from heliosynth import NotEnoughData
from heliosynth._report.stages.score import errors_by_method, sizing_by_station
from heliosynth._seeds import seeded_rng
from heliosynth._site import Site
from heliosynth.evaluation import rank_generators, scores_in_words
from heliosynth.evaluation._scoreboard import board
from heliosynth.evaluation._scoreboard.board import (
    FROM_MEANS,
    HELD_OUT,
    IN_SAMPLE,
    NOISE,
    best_method,
    mean_absolute_errors,
    mean_errors,
    score_station,
    with_overall,
)
from heliosynth.evaluation._scoreboard.measures import ERRORS, ReferenceRecord, year_by_year
from heliosynth.evaluation._settings import ScoreboardSettings
from heliosynth.generators._persistent.prior import Prior

SETTINGS = ScoreboardSettings(methods=("persistent", "aguiar", "markov"), years=60)
STREAMS = partial(seeded_rng, 0)


@pytest.fixture(scope="module")
def errors():
    return score_station(SITE, regime_record(16), SETTINGS).errors


def rows(*entries):
    return pd.DataFrame(
        {"station": station, "protocol": FROM_MEANS, "method": method}
        | dict.fromkeys(ERRORS, error)
        for station, method, error in entries
    )


def test_each_protocol_has_its_noise_and_the_methods_that_it_allows(errors):
    methods = errors.groupby("protocol")["method"].agg(list)
    assert methods[FROM_MEANS] == [NOISE, "persistent", "aguiar"]
    assert methods[IN_SAMPLE] == methods[HELD_OUT] == [NOISE, *SETTINGS.methods]
    assert errors[list(ERRORS)].notna().all(axis=None)


def test_held_months_show_as_a_lack_of_spread(errors):
    spread = errors[errors["protocol"] == IN_SAMPLE].set_index("method")["monthly_spread_pct"]
    assert spread["aguiar"] < -80
    assert abs(spread["persistent"]) < 15


def test_a_held_out_year_never_reaches_a_fit(monkeypatch):
    daily, fitted = regime_record(6).assign(sunshine_h=5.0), []
    fit = board.model_from_record

    def spy(site, table, *arguments, **options):
        fitted.append(table)
        return fit(site, table, *arguments, **options)

    monkeypatch.setattr(board, "model_from_record", spy)
    scores = score_station(SITE, daily, ScoreboardSettings(methods=("aguiar",), years=10))
    unseen = fitted[-1][["kt", "ghi_wh_m2", "sunshine_h"]].isna().all(axis=1)
    assert daily.index.year[unseen].nunique() == 3
    scored = scores.values[scores.values["protocol"] == HELD_OUT].iloc[0]
    assert scored["r1"] == pytest.approx(daily["kt"].where(unseen).autocorr(), abs=2e-3)


def test_the_shipped_model_is_scored_without_the_station(monkeypatch):
    de_bilt, nearest_km = Site(52.1, 5.18), []
    monkeypatch.setattr(
        Prior, "warn_if_untrained", lambda prior, *_: nearest_km.append(prior.nearest_station_km)
    )
    daily = regime_record(6, site=de_bilt)
    score_station(de_bilt, daily, ScoreboardSettings(methods=("persistent",), years=10))
    board.model_from_record(de_bilt, daily)
    assert [km > 100 for km in nearest_km] == [True, True, True, False]


def test_a_short_record_is_not_split():
    scores = score_station(SITE, regime_record(2), SETTINGS)
    assert "there are 2.0" in scores.left_out[HELD_OUT]
    assert set(scores.errors["protocol"]) == {FROM_MEANS, IN_SAMPLE}
    assert "three whole years" in scores.in_words()
    assert set(scores.headline.values()) == {None}
    with pytest.raises(NotEnoughData, match="three whole years"):
        rank_generators(scores.errors, scores.facts)


def test_a_pooled_library_sees_neither_the_station_nor_its_neighbour(monkeypatch):
    sites = {"a": Site(40, 20), "beside a": Site(40.5, 20), "far": Site(45, 20)}
    tables = {name: regime_record(3, seed=len(name)).assign(station=name) for name in sites}
    build, pooled = board.count_libraries, []

    def spy(read, settings):
        pooled.append({table["station"].iloc[0] for table in read()})
        return build(read, settings)

    monkeypatch.setattr(board, "count_libraries", spy)
    scores = list(board.score_pooled_libraries(sites, tables.get, SETTINGS, STREAMS))
    assert [row["station"] for row in scores] == ["a", "beside a", "far"]
    assert pooled == [{"far"}, {"far"}, {"a", "beside a"}]
    del sites["far"]
    assert not list(board.score_pooled_libraries(sites, tables.get, SETTINGS, STREAMS))


def test_the_scoreboard_takes_only_stations_with_three_years():
    daily = {"long": regime_record(3), "short": regime_record(2)}
    errors = {
        station: with_overall(rows((station, NOISE, 3), (station, "graham", error)))
        for station, error in {"long": -4, "short": 50}.items()
    }
    sites = dict.fromkeys(daily, SITE)
    result = board.build_scoreboard(errors, sites, daily.get, SETTINGS)
    assert result.mean_absolute_errors["array_8d_pct"].tolist() == [3, 4]
    assert result.bias["array_8d_pct"].tolist() == [-4]
    assert result.in_words().startswith("Scored on 1 station. ")
    with pytest.raises(NotEnoughData, match="3 years"):
        board.build_scoreboard({"short": errors["short"]}, sites, daily.get, SETTINGS)


def test_errors_of_opposite_sign_do_not_cancel_in_the_ranking():
    errors = rows(
        ("a", NOISE, 3),
        ("a", "graham", 10),
        ("b", "graham", -10),
        ("a", "aguiar", -4),
        ("b", "aguiar", -6),
    )
    means = mean_absolute_errors(errors)
    assert means["array_3d_pct"].tolist() == [3, 10, 5]
    assert means["stations"].tolist() == [1, 2, 2]
    assert mean_errors(errors)["array_3d_pct"].tolist() == [0, -5]
    assert means["times_noise"].tolist() == pytest.approx([1, 10 / 3, 5 / 3])
    assert best_method(means, FROM_MEANS) == "aguiar"
    assert best_method(means, HELD_OUT) is None


def rivals_that_win_on_the_arrays():
    """Graham scores (9 × 1 + 2 × 4) / 11, and Aguiar's library (9 × 3 + 2 × 0.5) / 11."""
    errors = rows(("a", NOISE, 2), ("a", "aguiar", 6), ("a", "graham", -2), ("a", "mtm1", 8))
    return with_overall(errors.assign(array_3d_pct=[2, 1, -8, 8], array_8d_pct=[2, -1, 8, 8]))


def test_the_ranking_has_the_criterion_the_lead_and_the_measures_won():
    lead = {"runner_up": "aguiar", "size": 1.0, "margin": 0.4}
    ranks = rank_generators(rivals_that_win_on_the_arrays(), {"leads": {FROM_MEANS: lead}})
    assert ranks["method"].tolist() == ["graham", "aguiar", "mtm1"]
    assert ranks["rank"].tolist() == [1, 2, 3]
    assert ranks["times_noise"].tolist() == pytest.approx([17 / 11, 28 / 11, 4])
    assert ranks["measures_won"].tolist() == [9, 2, 0]
    assert ranks[["lead", "lead_margin"]].dropna().to_numpy().tolist() == [[1.0, 0.4]]


def test_a_measure_without_noise_is_no_part_of_the_ranking():
    errors = with_overall(rivals_that_win_on_the_arrays().assign(array_3d_pct=[np.nan, 1, 8, 8]))
    ranks = rank_generators(errors, {})
    assert (ranks["measures"].tolist(), ranks["measures_won"].tolist()) == ([10] * 3, [9, 1, 0])


def test_the_finding_quotes_the_criterion_and_not_measures_that_others_win():
    assert scores_in_words(rivals_that_win_on_the_arrays(), {}) == (
        "From twelve monthly means alone, the best of 3 generators is Graham with a score of 1.55, "
        "followed by MTM-3 (Aguiar) with 2.55 and MTM-1 with 4.00. The score is the error divided "
        "by the record's sampling noise, averaged over 11 measures; lower is better, and noise "
        "alone scores 1. Graham has the smallest error in 9 of the 11 measures."
    )


def test_a_model_that_two_protocols_share_is_run_once_with_the_same_errors():
    daily = regime_record(2)
    record = ReferenceRecord(SITE, year_by_year(daily["kt"]))
    from_days = board.model_from_record(SITE, daily, "mtm1")
    from_means = board.model_from_means(SITE, from_days.monthly_kt, "mtm1")
    shared, alone = board.Scorer(record, 10, STREAMS), board.Scorer(record, 10, STREAMS)
    assert shared.run(from_means) is shared.run(from_days)
    np.testing.assert_equal(shared.run(from_days).errors, alone.run(from_days).errors)


def test_the_nearest_rivals_are_scored_by_default_under_every_protocol():
    rivals = ("gumbel", "aguiar", "aguiar-free-months")
    assert set(rivals) < set(ScoreboardSettings().methods)
    scores = score_station(SITE, regime_record(8), ScoreboardSettings(methods=rivals, years=30))
    spread = scores.values.pivot(index="protocol", columns="method", values="monthly_sd")
    assert spread.notna().sum().tolist() == [3] * 4
    assert (spread["aguiar-free-months"] > 3 * spread["aguiar"]).all()


def test_figures_show_the_errors(errors):
    from_means = errors[errors["protocol"] == FROM_MEANS].set_index("method")["array_8d_pct"]
    for figure in (errors_by_method(errors), sizing_by_station(errors.assign(station="a"))):
        drawn = np.concatenate([line.get_xdata() for line in figure.axes[-1].lines])
        assert {from_means["aguiar"], from_means["persistent"]} <= set(drawn)
