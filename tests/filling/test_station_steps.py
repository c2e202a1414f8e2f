"""The steps of a study: filling, the trial, PageRank and adaptation, with their sentences."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from filling_records import blanked, days, every_nth_day, hours, marked, validated
from station_files import SITE
from stored_results import through_json, through_parquet

from heliosynth import HeliosynthWarning, InputError, NotEnoughData, Record, Site
from heliosynth._setting_names import STUDY_NAMES, naming
from heliosynth.filling import (
    FillSettings,
    adapt_record,
    adapt_station,
    adaptation_in_words,
    fill_station,
    filled_share_in_words,
    filling_in_words,
    other_inputs_in_words,
    pagerank_in_words,
    run_pagerank_experiment,
    run_trial,
    trial_in_words,
)
from heliosynth.quality import QualitySettings, daily_totals

DAYS = days(200)
LOST = every_nth_day(DAYS, 10)
UNCHECKED = QualitySettings(check_health=False)


def test_a_station_is_filled_with_one_draw_for_its_days():
    result = fill_station(validated(blanked(DAYS, LOST)), (), FillSettings(method="climatology"))
    np.testing.assert_array_equal(result.daily["ghi_wh_m2"], result.filled["draw_1_wh_m2"])
    np.testing.assert_array_equal(result.daily["filled"], LOST)
    share_pct = 100 * result.filled["ghi_wh_m2"][LOST].sum() / result.filled["ghi_wh_m2"].sum()
    said = (
        f"The climatology method filled 20 days, or {share_pct:.1f} % of the record's irradiation."
    )
    assert filled_share_in_words(through_json(result.facts)) == said
    assert filling_in_words(result.filled, "climatology") == said


def test_the_trial_is_described_from_its_scores_and_facts(tmp_path):
    weather = DAYS.assign(temp_max_c=DAYS["ghi_wh_m2"] / 300)
    trial = run_trial(validated(weather), [validated(days(200, seed=1))])
    scores, facts = through_parquet(trial.scores, tmp_path), through_json(trial.facts)
    for method in ("learned", "climatology", "pagerank"):
        assert trial_in_words(scores, method, facts) == trial.in_words(method)
    said = "Only learned and regression use other sensors and neighbours."
    assert other_inputs_in_words(facts) == said
    assert set(trial.values_of("learned")["method"]) == {"learned"}


def test_replace_suspect_makes_suspect_days_the_stations_own_gaps_in_the_trial():
    record = marked(validated(DAYS), LOST, "calibration", 0.5)
    replaced = run_trial(record, settings=FillSettings(replace_suspect=True))
    pd.testing.assert_frame_equal(replaced.scores, run_trial(validated(blanked(DAYS, LOST))).scores)
    assert "own pattern" in set(replaced.scores["gap"])
    assert "own pattern" not in set(run_trial(record).scores["gap"])


def test_the_quality_settings_reach_the_days_of_an_hourly_neighbour():
    weather = hours(60)[["ghi_wh_m2"]]
    truth = daily_totals(validated(weather))[["ghi_wh_m2"]]
    station = validated(blanked(truth, every_nth_day(truth, 6)))
    # The neighbour lacks an hour near noon each day, so by default none of its days is usable.
    neighbours = [validated(blanked(weather, weather.index.hour == 15))]
    settings, lenient = FillSettings(method="regression"), QualitySettings(max_missing_share=0.3)
    with pytest.warns(HeliosynthWarning, match="is not used"):
        alone = fill_station(station, neighbours, settings)
    helped = fill_station(station, neighbours, settings, quality=lenient)
    errors = [(one.filled["ghi_wh_m2"] - truth["ghi_wh_m2"]).abs().sum() for one in (helped, alone)]
    assert errors[0] < errors[1] / 2
    assert run_trial(station, neighbours, quality=lenient).neighbours == 1


@pytest.mark.parametrize(
    ("options", "lost_days"),
    [({}, 0), ({"apply_overrules": True}, 2), ({"replace_suspect": True}, 5)],
)
def test_the_pagerank_experiment_can_do_without_suspect_hours(options, lost_days, tmp_path):
    record = marked(validated(hours(70)), slice("2021-02-03", "2021-02-04"), "user")
    record = marked(record, slice("2021-02-10", "2021-02-12"), "calibration")
    results = run_pagerank_experiment([("A", record)], **options)
    stored = through_parquet(results.tables["indicators"], tmp_path)
    assert set(stored["hours"]) == {(28 - lost_days) * 8}
    assert pagerank_in_words(stored) == results.in_words()


TRUTH = days(3 * 365)[["ghi_wh_m2"]]
SEEN = TRUTH.mul(np.random.default_rng(0).uniform(0.85, 1.0, len(TRUTH)), axis=0)
SATELLITE = Record(Site(SITE.latitude + 0.2), SEEN, "daily", satellite=True)


def unreadable():
    raise InputError("sat.csv has no dates.", settings=["columns"])


def test_a_series_is_adapted_at_the_stations_site_and_without_its_overrules(tmp_path):
    overrule = {"start": SEEN.index[0].date(), "end": SEEN.index[99].date(), "verdict": "suspect"}
    settings = QualitySettings(check_health=False, overrules=[overrule])
    ground = validated(TRUTH[:365])
    result = adapt_station(lambda: SATELLITE, ground, settings)
    assert through_json(result.facts) == {"outcome": "adapted", "satellite_days": 3 * 365}
    assert (result.satellite.site, result.ground_years, result.error) == (SITE, 1.0, None)
    assert (list(result.tables), list(result.left_out)) == (
        ["daily", "scores", "events"],
        ["monthly"],
    )
    said = adaptation_in_words(through_parquet(result.tables["scores"], tmp_path), result.facts)
    assert said == adapt_record(result.satellite, ground).in_words()
    assert said.startswith("3.0 years of satellite days were adapted to 365 measured days")


@pytest.mark.parametrize(("ground", "months"), [(validated(TRUTH[:59]), 2), (None, 0)])
def test_a_short_or_unread_record_gives_way_to_the_satellite(ground, months):
    with pytest.warns(
        HeliosynthWarning, match=f"alone, as the station covers only {months}"
    ) as seen:
        result = adapt_station(lambda: SATELLITE, ground, UNCHECKED)
    message = str(seen[0].message)
    assert (result.facts["outcome"], result.facts["ground_months"]) == ("satellite", months)
    assert set(result.tables["daily"]["source"]) == {"satellite"}
    assert result.left_out == {"scores": message, "monthly": message}
    assert adaptation_in_words(None, through_json(result.facts)) == message


def test_a_satellites_months_are_kept_as_months():
    months = replace(SATELLITE, frame=SEEN.resample("MS").mean(), resolution="monthly")
    with pytest.warns(HeliosynthWarning, match="holds monthly means"):
        result = adapt_station(lambda: months, validated(TRUTH[:59]))
    assert list(result.tables) == ["monthly", "events"]


def test_a_whole_year_of_the_stations_own_beats_a_series_of_other_years():
    later = replace(SATELLITE, frame=SEEN[400:])
    with pytest.warns(HeliosynthWarning, match="own record, which covers 12 calendar months"):
        result = adapt_station(lambda: later, validated(TRUTH[:365]), UNCHECKED)
    assert (result.facts["outcome"], result.tables) == ("ground", {})
    assert result.facts["reason"].startswith("Adaptation needs 75 days")
    assert isinstance(result.error, NotEnoughData)


def test_a_wrong_input_is_a_failure_and_keeps_its_cure():
    ground = validated(TRUTH[:59])
    error = adapt_station(unreadable, ground).error
    assert (type(error), error.settings) == (InputError, ("columns",))
    assert str(error) == (
        "The satellite's series is not adapted. sat.csv has no dates. The models are fitted to "
        "the station's own record."
    )
    with naming(STUDY_NAMES):
        error = adapt_station(lambda: SATELLITE, replace(ground, satellite=True), UNCHECKED).error
    assert "give 'no' in the station sheet's 'satellite' column." in str(error)
    with pytest.raises(InputError, match=r"^sat\.csv has no dates\.$"):
        adapt_station(unreadable, None)
