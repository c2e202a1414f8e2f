import numpy as np
import pandas as pd
import pytest
from filling_records import blanked, days, hours, stage_tables, validated

from heliosynth import Site
from heliosynth._errors import NotEnoughData
from heliosynth._report.stages.pagerank import errors_by_protocol, kinds_of_sky, month_by_period
from heliosynth.filling import run_pagerank_experiment
from heliosynth.filling._gaps import lone_gaps
from heliosynth.filling._pagerank.experiment import run_experiment
from heliosynth.filling._pagerank.fillers import window_pairs
from heliosynth.filling._station_series import station_series

WEATHER = hours(90)


@pytest.fixture(scope="module")
def experiment():
    return run_experiment(validated(WEATHER))


def test_a_window_holds_the_days_around_and_never_the_gap():
    series = station_series(validated(WEATHER))
    row = WEATHER.index.get_loc("2021-02-10 15:00Z")
    pairs = window_pairs(series, lone_gaps(series, np.array([row])))[0]
    ghi = WEATHER["ghi_wh_m2"]
    assert pairs[0].tolist() == ghi["2021-02-09 14:00":"2021-02-09 15:00"].tolist()
    assert pairs[19].tolist() == ghi["2021-02-20 14:00":"2021-02-20 15:00"].tolist()
    assert ghi.iloc[row] not in pairs[:, 1]


def test_february_has_the_periods_and_hours_of_the_thesis(experiment):
    counts = experiment.best_variants()["period"].value_counts().to_dict()
    assert counts == {"day": 28, "week": 4, "fortnight": 2, "month": 1}
    assert (experiment.parameter_counts().groupby("parameter")["count"].sum() == 35).all()
    assert (experiment.indicators()["hours"] == 28 * 8).all()


def test_hindsight_flatters_and_does_so_most_by_day(experiment):
    errors = experiment.by_period().set_index(["protocol", "period"])["rrmse_pct"]
    assert errors["hindsight", "day"] < errors["hindsight", "month"]
    assert errors["hindsight", "day"] < 0.8 * errors["blind"].min()


def test_a_periods_true_values_reach_the_choice_with_hindsight_but_not_the_blind_one(experiment):
    weather = WEATHER.copy()
    weather.loc["2021-02-08":"2021-02-14", "ghi_wh_m2"] *= 0.3
    before, after = (
        one.choices.query("period == 'week' and number == 2").set_index("protocol")
        for one in (experiment, run_experiment(validated(weather)))
    )
    pd.testing.assert_series_equal(before.loc["blind"], after.loc["blind"])
    assert not before.loc["hindsight"].equals(after.loc["hindsight"])


def test_the_best_year_is_the_one_with_the_most_valid_hours():
    weather = hours(70, start="2020-12-10")
    assert run_experiment(validated(weather)).year == 2020
    assert (
        run_experiment(validated(blanked(weather, slice("2020-12-15", "2020-12-24")))).year == 2021
    )


@pytest.mark.parametrize(
    ("longitude", "hours_utc"),
    [
        (-70, range(13, 21)),  # in Brazil
        (15, range(9, 17)),
        (175, [22, 23, 0, 1, 2, 3, 4, 5]),
        (-120, [18, 19, 20, 21, 22, 23, 0, 1]),
    ],
)
def test_the_hours_are_those_of_the_thesis_in_local_time(longitude, hours_utc, tmp_path):
    site = Site(-10.0, longitude)
    weather = hours(16, site, start="2021-01-30")
    results = run_pagerank_experiment([("A", validated(weather, site))])
    tried = results.tables["hours"].set_index("time")
    assert set(tried.index.hour) == set(hours_utc)
    assert tried["measured_wh_m2"].tolist() == weather["ghi_wh_m2"][tried.index].tolist()
    assert " to " not in results.in_words()  # One station has no range of errors.
    tables = stage_tables(tmp_path, hours=results.tables["hours"].assign(folder="a"))
    panel = month_by_period(tables, "a", "02").axes[-1]
    assert f"{hours_utc[0]} to {hours_utc[-1]} UTC" in panel.get_xlabel()
    measured = panel.lines[0].get_ydata()
    fixed = tried.query("protocol == 'fixed'")["measured_wh_m2"]
    assert measured[~np.isnan(measured)].tolist() == fixed.tolist()


def test_days_and_empty_years_are_refused():
    with pytest.raises(NotEnoughData, match="pairs of hours"):
        run_experiment(validated(days(50)))
    with pytest.raises(NotEnoughData, match="2015 have 0 valid hours"):
        run_experiment(validated(WEATHER), 2015)


def test_a_station_without_hours_is_named_and_the_others_go_on():
    daily = ("daily", validated(days(50)))
    results = run_pagerank_experiment([daily, ("A", validated(WEATHER))])
    assert "pairs of hours" in results.left_out["daily"]
    for table in results.tables.values():
        assert set(zip(table["station"], table["year"], strict=True)) == {("A", 2021)}
    with pytest.raises(NotEnoughData, match="daily: PageRank works on pairs"):
        run_pagerank_experiment([daily])


def test_figures_show_blind_beside_hindsight(experiment, tmp_path):
    estimates = experiment.hours.reset_index().assign(station="A/1", year=2021, folder="a")
    estimates.insert(0, "station", estimates.pop("station"))
    tables = stage_tables(tmp_path, periods=experiment.by_period(), hours=estimates)
    for figure in (
        errors_by_protocol(tables),
        month_by_period(tables, "a", "02"),
        kinds_of_sky(tables, "a"),
    ):
        labels = " ".join(text.get_text() for text in figure.legends[0].texts)
        assert "Hindsight" in labels
        assert "Blind" in labels
