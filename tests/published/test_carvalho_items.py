"""The tables and figures of Carvalho and Maciel, on days whose transitions are known."""

import numpy as np
import pandas as pd
import pytest
from filling_records import validated
from work_sources import built_labels, cells, parts, record_stages, sources_of, station

from heliosynth import Site
from heliosynth._report.works.items import OTHER_STATION, PRINTED
from heliosynth.solar import daily_h0_wh_m2

SITE = Site(-22.9, -47.06)
ALPHA, DELTA = "α (good after good)", "δ (bad after bad)"


def days(kt, last):
    dates = pd.date_range("2003-01-01", last, name="date")
    h0_wh_m2 = daily_h0_wh_m2(SITE.latitude, dates.day_of_year)
    return pd.DataFrame({"ghi_wh_m2": np.resize(kt, len(dates)) * h0_wh_m2}, dates)


# Four good days and two bad ones make alpha 3/4 and delta 1/2.
LONG = days([0.61, 0.62, 0.63, 0.64, 0.3, 0.31], "2004-12-31")
STATIONS = {
    station(label): record_stages(validated(frame, SITE))
    for label, frame in {
        "short": days([0.6, 0.61, 0.3, 0.31], "2003-04-10"),
        "long": LONG,
        "desert": days([0.7, 0.71], "2003-12-31"),
    }.items()
}


@pytest.fixture(scope="module")
def sources():
    return sources_of("carvalho", STATIONS)


def test_table_1_has_the_print_and_apart_the_counted_stations(sources):
    printed, counted = parts(sources, "Table 1")
    assert (printed.basis, counted.basis) == (PRINTED, OTHER_STATION)
    assert [cell.printed for cell in dict(printed.rows)["Centre (4 towns)"]] == ["0.78", "0.53"]
    ours = {label: [cell.ours_text for cell in row] for label, row in counted.rows}
    # The short record has 50 pairs that start good and 49 that start bad; 25 of each stay so.
    assert ours == {
        "short": ["0.50", "0.51", "2003", "a Kt of 0.5"],
        "long": ["0.75", "0.50", "2003 to 2004", "a Kt of 0.5"],
    }
    assert "do not allow a result at desert" in counted.rests_on


def test_a_season_without_days_has_a_reason_instead_of_a_value(sources):
    short = cells(parts(sources, "Table 2")[1])
    assert short["Jan-Feb", ALPHA].ours == pytest.approx(0.5, abs=0.02)
    assert short["Jun-Aug", DELTA].ours is None
    assert "Fewer than ten" in short["Jun-Aug", DELTA].reason


def test_tables_3_and_4_follow_from_the_printed_inputs_and_from_the_station(sources):
    printed, simulated = parts(sources, "Table 3")
    assert [row[0].ours_text for _, row in printed.rows] == ["0.31", "0.28", "0.33", "0.43"]
    assert [row[0].ours for _, row in simulated.rows] == pytest.approx([1 / 3] * 4, abs=0.02)
    printed, simulated = parts(sources, "Table 4")
    assert cells(printed)["Simulated, 4 years", "Mean deviation (%)"].printed == "5.7"
    assert [label for label, _ in simulated.rows] == [label for label, _ in printed.rows]
    assert simulated.heading == "long"


@pytest.mark.parametrize(
    ("label", "first", "last"),
    [("Figure 1", "2003-01-01", "2003-03-31"), ("Figure 2", "2003-07-01", "2003-09-30")],
)
def test_only_the_first_row_of_a_figure_is_called_measured(sources, label, first, last):
    (picture,) = parts(sources, label)
    measured, *synthetic = picture.draw().axes[::2]
    expected_kwh_m2 = LONG["ghi_wh_m2"][first:last].to_numpy() / 1000
    assert measured.get_title() == "Measured"
    assert measured.lines[0].get_ydata() == pytest.approx(expected_kwh_m2)
    assert [axes.get_title().endswith("(synthetic)") for axes in synthetic] == [True, True]


def test_the_longest_record_is_simulated_unless_the_config_names_the_stations():
    year = {station("year"): record_stages(validated(LONG[:"2003-12-31"], SITE))}
    for named, expected in [(False, ["long"]), (True, ["year", "long"])]:
        sources = sources_of("carvalho", year | STATIONS, named=named)
        assert [table.heading for table in parts(sources, "Table 3")[1:]] == expected


def test_without_a_station_the_four_printed_tables_remain():
    assert built_labels(sources_of("carvalho", {})) == [f"Table {n}" for n in (1, 2, 3, 4)]
