import numpy as np
import pandas as pd
import pytest
from filling_records import blanked, days, every_nth_day, hours, stage_tables, validated

from heliosynth._errors import NotEnoughData
from heliosynth._report.stages.fill import filled_stretch, trial_results
from heliosynth.filling import FillSettings, Trial, fill_record, registered_fillers, run_trial
from heliosynth.filling._station_series import StationSeries, station_series
from heliosynth.filling._trial import GAP_KINDS, choose_stretches, own_outages

FILLERS = registered_fillers()
WHOLE = hours(100)
# The station's own gaps last two hours.
WEATHER = blanked(WHOLE, WHOLE.index.hour.isin([15, 16]) & every_nth_day(WHOLE, 10))
NEIGHBOURS = [validated(hours(100, seed=1))]
DAYS = days(200).assign(temp_max_c=lambda frame: frame["ghi_wh_m2"] / 300)
ESTIMATES = ["ghi_wh_m2", "low_wh_m2", "high_wh_m2"]


@pytest.fixture(scope="module")
def trial():
    return run_trial(validated(WEATHER), NEIGHBOURS)


def test_every_method_is_scored_on_every_kind_of_gap(trial):
    scores = trial.scores.set_index(["gap", "lost", "method"]).sort_index()
    assert len(scores) == len(GAP_KINDS) * 2 * len(FILLERS)
    assert np.isfinite(scores).all(axis=None)
    best = scores.loc["1 day", "irradiation"]["gpi"].nlargest(2)
    assert set(best.index) == {"learned", "regression"}
    errors = scores["rrmse_pct"]
    assert errors["1 day", "irradiation", "learned"] < errors["1 day", "logger", "learned"]


def test_no_hidden_value_reaches_training_or_selection(trial):
    """Other values in the hidden rows change no estimate and no interval, in any digit."""
    hidden = trial.values.index.unique()
    weather = WEATHER.copy()
    weather.loc[hidden, "ghi_wh_m2"] *= np.random.default_rng(0).uniform(0.1, 0.9, len(hidden))
    weather.loc[hidden, "wind_speed_m_s"] += 5
    other = run_trial(validated(weather), NEIGHBOURS).values
    assert other["measured_wh_m2"].sum() < 0.7 * trial.values["measured_wh_m2"].sum()
    # The wind is hidden with the logger only, so the fillers that learn may use it otherwise.
    learns = other["method"].isin(["learned", "regression"])
    blind = ((other["lost"] == "logger") | ~learns).to_numpy()
    before, after = trial.values[ESTIMATES], other[ESTIMATES]
    pd.testing.assert_frame_equal(before[blind], after[blind], check_exact=True)
    assert set(other["method"][(before != after).any(axis=1)]) == {"learned", "regression"}


def methods_that_see_hidden_irradiation(weather):
    before = run_trial(validated(weather)).values
    weather = weather.copy()
    weather.loc[before.index.unique(), "ghi_wh_m2"] *= 0.5
    after = run_trial(validated(weather)).values
    assert after.index.equals(before.index)
    return set(before["method"][(before[ESTIMATES] != after[ESTIMATES]).any(axis=1)])


@pytest.mark.parametrize("weather", [hours(30), DAYS], ids=["hours", "days"])
def test_no_hidden_irradiation_reaches_a_filler_that_keeps_the_sensors(weather):
    assert methods_that_see_hidden_irradiation(weather) == set()


def test_a_leak_of_one_hidden_value_would_be_found(monkeypatch):
    hiding = StationSeries.hiding

    def leaking(series, rows, *, whole_logger):
        blinded = hiding(series, rows, whole_logger=whole_logger)
        # The first hidden value turns up on a day that is learned from.
        blinded.ghi_wh_m2[np.argmax(blinded.known)] = series.ghi_wh_m2[np.argmax(rows)]
        return blinded

    monkeypatch.setattr(StationSeries, "hiding", leaking)
    assert methods_that_see_hidden_irradiation(DAYS) == {
        "learned",
        "regression",
        "interpolation",
        "climatology",
    }


def test_stretches_have_their_stated_lengths():
    series = station_series(validated(WEATHER))
    kinds = choose_stretches(series, own_outages(series), np.random.default_rng(0))
    starts = np.flatnonzero(np.diff(kinds, prepend=-2))
    runs = set(zip(kinds[starts], np.diff(starts, append=len(kinds)), strict=True))
    assert {run for run in runs if run[0] >= 0} == set(enumerate([1, 3, 24, 168, 2]))


def test_the_finding_sets_a_method_beside_its_best_rival_on_the_same_inputs(trial):
    errors = {
        "learned": 15,
        "regression": 14,
        "pagerank": 50,
        "interpolation": 60,
        "climatology": 48,
    }
    scores = pd.DataFrame({"method": list(errors), "rrmse_pct": errors.values()})
    scores = scores.assign(gap="1 day", lost="irradiation", values=10, coverage_pct=90)
    alone = Trial(scores, pd.DataFrame())
    assert "the regression method's error is 14 %. No method had" in alone.in_words("learned")
    assert "the climatology method's error is 48 %" in alone.in_words("pagerank")
    assert trial.in_words("learned").endswith(
        "Only learned and regression used the station's other sensors and 1 neighbour."
    )


def test_days_are_no_trial_for_pagerank():
    assert "cannot be tried" in run_trial(validated(DAYS)).in_words("pagerank")


def test_a_short_record_gets_no_trial():
    with pytest.raises(NotEnoughData, match="on 28 days; there are 10"):
        run_trial(validated(hours(10)))


def test_figures_show_the_methods_and_a_filled_gap(trial, tmp_path):
    filled = fill_record(validated(WEATHER), settings=FillSettings(method="climatology", draws=1))
    values = trial.values.query("method == 'learned'")
    tables = stage_tables(tmp_path, filled=filled, trial=trial.scores, trial_values=values)
    labels = [text.get_text() for text in trial_results(tables).legends[0].texts]
    assert set(FILLERS) < set(labels)
    estimate = filled_stretch(tables).axes[0].lines[1].get_ydata()
    assert filled["ghi_wh_m2"][filled["filled"]].isin(estimate).any()
