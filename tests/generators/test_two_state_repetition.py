"""Carvalho and Maciel's tables and figures, made from a station's days."""

import numpy as np
import pandas as pd
import pytest

from heliosynth import Site
from heliosynth.generators import repeat_two_state_paper, two_state_transitions
from heliosynth.solar import daily_h0_wh_m2

SITE = Site(-22.9, -47.06)


def record(kt: list[float], start: str, end: str) -> pd.DataFrame:
    dates = pd.date_range(start, end, name="date")
    h0 = daily_h0_wh_m2(SITE.latitude, dates.day_of_year)
    values = np.resize(kt, len(dates))
    return pd.DataFrame({"ghi_wh_m2": values * h0, "kt": values, "h0_wh_m2": h0}, dates)


def test_transitions_are_the_hand_count_and_never_span_a_gap_or_a_filled_day():
    # Each week: good, good, good, bad, bad, a gap, and a filled good day.
    daily = record([0.7, 0.6, 0.5, 0.49, 0.2, np.nan, 0.7], "2001-01-01", "2001-05-20")
    daily["filled"] = np.resize([0, 0, 0, 0, 0, 0, 1], len(daily))
    table = two_state_transitions(SITE, daily).set_index("season")
    assert table.loc["year", ["alpha", "delta"]].tolist() == pytest.approx([2 / 3, 1])
    # January and February have only eight pairs that start on a bad day.
    assert table["alpha"].notna().tolist() == [False, True, False, False, True]
    assert not table["from_sunshine"].any()


def test_sunshine_hours_define_the_states_where_there_are_any():
    daily = record([0.7], "2001-01-01", "2001-12-31")
    daily["sunshine_h"] = np.resize([10.0, 1.0], len(daily))
    table = two_state_transitions(SITE, daily)
    assert table["from_sunshine"].all()
    assert (table[["alpha", "delta"]] == 0).all(axis=None)


def test_the_repeated_paper_follows_from_the_record():
    daily = record([0.65, 0.65, 0.65, 0.3, 0.3], "2001-01-01", "2002-12-31")
    daily.loc["2001-02-10", ["ghi_wh_m2", "kt"]] = np.nan
    daily.loc["2002-08-10", ["ghi_wh_m2", "kt"]] = np.nan
    tables = repeat_two_state_paper(SITE, daily, np.random.default_rng(0))

    # Alpha is 2/3 and delta 1/2, so (1 - alpha) / (2 - alpha - delta) is 0.4.
    assert tables["bad_days"]["limit"].tolist() == pytest.approx([0.4] * 4, abs=0.02)
    beam = tables["beam"].set_index("series")
    deviation = beam.pop("deviation_pct")
    for run in ("5_years", "4_years", "3_years"):
        by_hand = 100 * (beam.loc[run] / beam.loc["input"] - 1).abs().mean()
        assert deviation[run] == pytest.approx(by_hand)
    assert deviation.nunique() == 3

    days = tables["quarters"].set_index(["quarter", "series"]).sort_index()
    for quarter, first, last in [
        ("January to March", "2002-01-01", "2002-03-31"),
        ("July to September", "2001-07-01", "2001-09-30"),
    ]:
        measured = daily.loc[first:last]
        assert days.loc[(quarter, "measured"), "ghi_wh_m2"].tolist() == list(measured["ghi_wh_m2"])
        kt = days.loc[(quarter, "uniform"), "ghi_wh_m2"].to_numpy() / measured["h0_wh_m2"]
        assert [kt.min(), kt.max()] == pytest.approx([0.2, 0.8])
