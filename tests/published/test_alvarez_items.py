"""Alvarez's tables and figures: against the print and hand calculations on made-up hours."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from filling_records import blanked, hours, validated
from work_sources import Stage, built_labels, cells, parts, record_stages, sources_of, station

from heliosynth._report.works.alvarez import WORK
from heliosynth._report.works.alvarez.experiment import _sky
from heliosynth._report.works.alvarez.stand_ins import HIS_YEARS, in_place_of
from heliosynth._report.works.items import OTHER_STATION, OWN_STATION, PRINTED
from heliosynth.filling import run_pagerank_experiment

# 1 December 2021 to 9 January 2022, without 5 December.
WEATHER = hours(40, start="2021-12-01")
WEATHER = blanked(WEATHER, slice("2021-12-05 04:00Z", "2021-12-06 03:00Z"))
RECORD = validated(WEATHER)
OWN, OTHER = station("A876", "A876"), station("hill")


@pytest.fixture(scope="module")
def experiment():
    return run_pagerank_experiment([("", RECORD)]).tables


def study(experiment, stations, **replication):
    """Return the sources of stations that all have the same hours."""
    tables = {
        name: pd.concat(table.assign(station=one.label, folder=one.folder) for one in stations)
        for name, table in experiment.items()
    }
    tested = {one.folder: {"year": 2021, "months": [12]} for one in stations}
    pagerank = Stage(tables, facts={"tested": tested})
    stages = dict.fromkeys(stations, record_stages(RECORD))
    return sources_of("alvarez", stages, {"pagerank": pagerank}, **replication)


@pytest.fixture(scope="module")
def sources(experiment):
    return study(experiment, [OWN, OTHER])


@pytest.mark.parametrize("number", ["3.1", "4.2", "4.3", "4.5", "4.6", "4.7", "5.1", "A.1"])
def test_what_follows_from_the_printed_inputs_is_the_printed_value(sources, number):
    table = [part for part in parts(sources, f"Table {number}") if part.basis == PRINTED][-1]
    compared = [cell for cell in cells(table).values() if cell.printed and cell.ours_text]
    assert len(compared) >= 5
    assert [cell.ours_text for cell in compared] == [cell.printed for cell in compared]
    assert {cell.status for cell in compared} == {"reproduced"}


def test_printed_values_stand_in_their_printed_places(sources):
    for number, row, column, text in [
        ("4.1", "General Carneiro", "Altitude (m)", "1009"),
        ("4.2", "Curitibanos", "Opened", "2008-03-03"),
        ("4.4", "Total", "Valid (h)", "236523"),
        ("5.1", "Damping 0.95", "A876", "150"),
        ("5.2", "RRMSE (%)", "A860", "18.53"),
        ("5.3", "MBE (kJ/m²)", "Monthly", "-56.10"),
        ("B.1", "Fortnight 2", "GPI (× 10⁻⁴)", "1001.561"),
        ("B.3", "Day 23", "Window (± days)", "10"),
        ("A.1", "Week 3", "Last day", "21"),
    ]:
        assert cells(parts(sources, f"Table {number}")[0])[row, column].printed == text


def test_his_station_shares_a_cell_with_the_print_and_no_other_does(sources):
    for number in ("4.1", "4.2", "4.4", "4.5", "5.1", "5.2"):
        printed, own, other = parts(sources, f"Table {number}")
        assert (printed.basis, own.basis, other.basis) == (PRINTED, OWN_STATION, OTHER_STATION)
        assert not any(cell.printed for cell in cells(other).values())
        both = [cell for cell in cells(own).values() if cell.printed and cell.ours_text]
        assert both
        assert all(cell.reason for cell in both if cell.printed != cell.ours_text)


def test_the_record_is_dated_and_counted_in_the_years_of_the_config(experiment):
    sources = study(experiment, [OWN, OTHER], alvarez_years=(2022, 2022))
    _, own, other = map(cells, parts(sources, "Table 4.2"))
    columns = ("First day", "Last day", "Days")
    assert [own["A876", name].ours for name in columns] == ["2022-01-01", "2022-01-09", 9]
    assert [other["hill", name].ours for name in columns] == ["2021-12-01", "2022-01-09", 40]

    counts = cells(parts(sources, "Table 4.4")[2])
    assert counts["hill", "Night (h)"].ours + counts["hill", "Daytime (h)"].ours == 40 * 24
    sunlit = RECORD.frame["h0_wh_m2"] > 0
    assert counts["hill", "Missing (h)"].ours == (WEATHER["ghi_wh_m2"].isna() & sunlit).sum() > 0


def test_a_station_without_a_usable_day_still_has_its_hours_counted():
    sources = sources_of("alvarez", {OWN: {"validate": record_stages(RECORD)["validate"]}})
    assert cells(parts(sources, "Table 4.4")[1])["A876", "Days"].ours == 40


def test_a_total_has_the_printed_one_only_with_all_six_stations(experiment):
    six = [station(code, code) for code in HIS_YEARS]
    for stations, printed in [(six, "7.266"), (six[:2], "")]:
        shares = cells(parts(study(experiment, stations), "Table 4.5")[1])
        assert shares["Total", "Missing (%)"].printed == printed
        assert shares["Total", "Missing (%)"].ours == pytest.approx(
            shares["A841", "Missing (%)"].ours
        )


@pytest.mark.parametrize(
    ("number", "column", "protocol", "period", "last_day"),
    [
        ("5.2", "A876, hindsight", "hindsight", "day", 31),
        ("5.2", "A876, blind", "blind", "month", 31),
        ("5.3", "Weekly, hindsight", "hindsight", "week", 28),
        ("5.3", "Fortnightly, blind", "blind", "fortnight", 28),
    ],
)
def test_indicators_are_in_his_unit(
    sources, experiment, number, column, protocol, period, last_day
):
    rows = experiment["hours"].query("protocol == @protocol and period == @period")
    rows = rows[rows["time"].dt.day <= last_day]
    measured, estimated = 3.6 * rows["measured_wh_m2"], 3.6 * rows["ghi_wh_m2"]
    rmse = np.sqrt(((estimated - measured) ** 2).mean())
    table = cells(parts(sources, f"Table {number}")[1])
    for row, by_hand in {
        "RMSE (kJ/m²)": rmse,
        "RRMSE (%)": 100 * rmse / measured.mean(),
        "U95 (kJ/m²)": 1.96 * np.hypot(estimated.std(), rmse),
        "Median, measured (kJ/m²)": measured.median(),
    }.items():
        assert table[row, column].ours == pytest.approx(by_hand)
        assert bool(table[row, column].printed) == (protocol == "hindsight")


def test_an_appendix_has_our_variant_beside_his(sources, experiment):
    (table,) = parts(sources, "Table G.6")
    assert table.basis == OWN_STATION
    assert "he used 2009" in table.rests_on
    labels = [label for label, _ in table.rows]
    assert labels[:4] == ["Month", "Fortnight 1", "Fortnight 2", "Week 1"]
    assert labels[7:] == [f"Day {day}" for day in range(1, 32)]
    best = experiment["best_variants"].query("period == 'week' and number == 2").iloc[0]
    ours = [cell.ours for cell in dict(table.rows)["Week 2"]]
    in_printed_order = best[["window_days", "classes", "tolerance", "damping", "level", "gpi"]]
    assert ours == pytest.approx(list(in_printed_order * [1, 1, 100, 1, 1, 1e4]))
    missing = cells(table)["Day 5", "Classes"]
    assert (bool(missing.printed), missing.ours_text) == (True, "")
    assert "no valid hour" in missing.reason

    printed, stand_in = parts(sources, "Table B.6")
    assert (printed.basis, stand_in.basis) == (PRINTED, OTHER_STATION)
    assert "not his station A841" in stand_in.rests_on
    assert [label for label, _ in stand_in.rows] == labels
    assert not any(cell.printed for cell in cells(stand_in).values())
    (figure,) = parts(sources, "Figure B.6")
    assert (figure.basis, figure.stored.name) == (OTHER_STATION, "hill_12.png")


@pytest.mark.parametrize("own", [0, 1, 6])
@pytest.mark.parametrize("others", [1, 4, 8])
def test_every_station_gets_an_appendix_and_every_appendix_a_station(experiment, own, others):
    stations = [station(code, code) for code in list(HIS_YEARS)[:own]]
    stations += [station(f"other{number}") for number in range(others)]
    tested = {one.folder: {"year": 2021, "months": [12]} for one in stations}
    stages = {"pagerank": Stage(facts={"tested": tested}), "aggregate": Stage()}
    sources = replace(
        sources_of("alvarez", {}), candidates=stations, open_stage=lambda name, _: stages[name]
    )
    dealt = {code: [one.station for one in in_place_of(sources, code)] for code in HIS_YEARS}
    assert all(dealt.values())
    assert {one for group in dealt.values() for one in group} == set(stations)
    assert all(dealt[one.place][0] == one for one in stations[:own])


def test_a_sky_figure_draws_the_measured_hours_of_five_days(sources):
    picture = _sky("A876", 12, "clear", sources)
    measured = WEATHER["ghi_wh_m2"]["2021-12"].between_time("13:00", "20:00")
    daily = measured.resample("D").mean()
    last = max(range(5, 32), key=lambda day: np.nan_to_num(daily.to_numpy()[day - 5 : day].min()))
    expected = measured[(measured.index.day > last - 5) & (measured.index.day <= last)]
    by_day, by_month = picture.draw().axes
    for axes in (by_day, by_month):
        drawn = axes.lines[0].get_ydata()
        assert drawn[~np.isnan(drawn)] == pytest.approx(expected.to_numpy())
    assert np.nansum(by_day.lines[1].get_ydata()) != np.nansum(by_month.lines[1].get_ydata())


def test_without_a_station_only_the_figures_of_hours_are_missing():
    built = built_labels(sources_of("alvarez", {}))
    missing = [item.label for item in WORK.items if item.build and item.label not in built]
    assert len(missing) == 5 + 36
    assert all(label.startswith("Figure") for label in missing)
