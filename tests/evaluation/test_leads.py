"""The winner is tested against the runner-up, whichever methods they are."""

import numpy as np
import pandas as pd
import pytest
from regime_weather import SITE, regime_record
from scipy import stats

from heliosynth.evaluation import Scoreboard, ScoreboardSettings, score_station
from heliosynth.evaluation._scoreboard import board
from heliosynth.evaluation._scoreboard.board import FROM_MEANS, HELD_OUT, NOISE
from heliosynth.evaluation._scoreboard.leads import Bootstrap
from heliosynth.evaluation._scoreboard.measures import ERRORS, Comparison
from heliosynth.generators import method_title

# The stations differ far more than the methods do, so only a paired test finds a clear lead.
BEST = np.array([2.0, 10, 30, 5, 20])
NARROW = BEST + np.array([1, -1, 2, -1, 1])
CLEAR = BEST + np.array([1, 1.2, 0.8, 1, 1.1])
LAST = BEST + 50
WITHIN = "which is within sampling noise, so either may be the better."
BEYOND = "which is more than sampling noise."


def scoreboard(by_method):
    rows = pd.DataFrame(
        {"station": f"s{number}", "protocol": FROM_MEANS, "method": method}
        | dict.fromkeys(ERRORS, error)
        for method, errors in ({NOISE: [2] * 5} | by_method).items()
        for number, error in enumerate(errors)
    )
    return Scoreboard(board.mean_absolute_errors(rows), board.mean_errors(rows), rows)


@pytest.mark.parametrize(("second", "verdict"), [(NARROW, WITHIN), (CLEAR, BEYOND)])
@pytest.mark.parametrize(
    "order",
    [
        ("persistent", "gumbel", "aguiar"),
        ("gumbel", "persistent", "aguiar"),
        ("gumbel", "aguiar", "persistent"),
        ("gumbel", "aguiar", "graham"),
    ],
    ids=["default wins", "default is second", "default is last", "default is absent"],
)
def test_a_study_tests_the_first_two_by_a_paired_t_test(order, second, verdict):
    result = scoreboard({order[2]: LAST, order[0]: -BEST, order[1]: second})
    lead = result.leads[FROM_MEANS]
    assert f"3 generators is {method_title(order[0])} with a score of 6.70," in result.in_words()
    assert result.in_words().endswith(
        f"Its lead over the runner-up, {method_title(order[1])}, is {lead.size:.2f} ± "
        f"{lead.margin:.2f} (95 %), {verdict}"
    )
    interval = stats.ttest_rel(second / 2, BEST / 2).confidence_interval(0.95)
    assert (lead.size - lead.margin, lead.size + lead.margin) == pytest.approx(interval)


def test_a_method_gains_nothing_by_missing_the_hard_stations():
    result = scoreboard({"markov": CLEAR[:2], "graham": BEST})
    assert "the runner-up, Graham, is -0.55 ± " in result.in_words()
    assert result.in_words().endswith(WITHIN)
    clearly_behind = scoreboard({"markov": BEST[:2] + 3, "graham": BEST}).in_words()
    assert clearly_behind.endswith("at the stations that score both, the runner-up is the better.")


def test_one_station_or_one_method_gives_no_verdict():
    assert "without a second station" in scoreboard({"graham": [1], "aguiar": [9]}).in_words()
    assert "lead" not in scoreboard({"persistent": BEST}).in_words()


def off_by(error):
    return np.full((1, len(ERRORS)), error)


@pytest.mark.parametrize("factor", [1, 2])
def test_a_records_luck_counts_only_where_it_can_turn_the_order(factor):
    draws = [Comparison({}, dict.fromkeys(ERRORS, sign), np.array([sign])) for sign in (1, -1)]
    years = Bootstrap(draws * 20, 10, factor)
    noise = pd.Series(dict.fromkeys(ERRORS, 0.5))
    assert years.margin(off_by(5), off_by(6), noise) == 0
    # Between methods that err on opposite sides, a shift of the record counts twice: 4 in noise.
    expected = (
        stats.t.ppf(0.975, 9) * np.sqrt(10 / 9) * np.std([4 * factor, -4 * factor] * 20, ddof=1)
    )
    assert years.margin(off_by(5), off_by(-6), noise) == pytest.approx(expected)


def station_scores(*methods):
    return score_station(SITE, regime_record(16), ScoreboardSettings(methods=methods, years=60))


def test_at_a_station_the_default_wins_clearly_over_held_months():
    scores = station_scores("aguiar", "persistent")
    assert scores.best_method == "persistent"
    assert "Its lead over the runner-up, MTM-3 (Aguiar), is " in scores.in_words()
    assert scores.in_words().endswith(BEYOND)
    assert scores.headline == {
        "best_generator": "persistent",
        "runner_up": "aguiar",
        "lead_exceeds_noise": True,
    }


@pytest.mark.parametrize("methods", [("persistent", "graham"), ("gumbel", "graham")])
def test_at_a_station_two_runs_of_one_model_differ_by_chance(monkeypatch, methods):
    fit = board.model_from_record

    def renamed(site, daily, method, **_):
        return fit(site, daily, "graham").model_copy(update={"method": method})

    monkeypatch.setattr(board, "model_from_record", renamed)
    scores = station_scores(*methods)
    lead = scores.leads[HELD_OUT]
    assert {scores.best_method, lead.runner_up} == set(methods)
    assert 0 < lead.size < lead.margin
    assert scores.in_words().endswith(WITHIN)
    assert scores.headline["lead_exceeds_noise"] is False
