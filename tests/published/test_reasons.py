"""What the recorded reasons and docs/reproduction.md say of the cells that differ."""

import numpy as np
import pandas as pd
import pytest
from published.guard import stored
from pvlib.solarposition import sun_rise_set_transit_spa
from scipy import stats

from heliosynth import Site
from heliosynth.evaluation._published import macagnan
from heliosynth.evaluation._published.cells import (
    RUNS,
    derived,
    one_run,
    printed_table,
    read_resource,
)
from heliosynth.evaluation._published.comparison import known_differences
from heliosynth.statistics import gumbel_fit

LIBRARIES = [f"MTM-{number}" for number in range(1, 6)]
# Between years, the mean Kt of a calendar month at INMET's A801 has this SD in 2007-15.
MONTHLY_SD = 0.045


def cells_with(cause):
    cells = [(table, cell) for (_, table, cell), key in known_differences().items() if key == cause]
    assert cells
    return cells


def test_reasons_name_cells_that_differ_and_each_is_used():
    differing = stored("printed").query("status == 'differs'")[["work", "table", "cell"]]
    assert set(known_differences()) == set(differing.itertuples(index=False, name=None))
    assert len(known_differences()) == len(read_resource("differences"))
    assert sorted(set(known_differences().values())) == sorted(read_resource("reasons").index)


def runs_of(city, name, shift, monthly_sd, years=macagnan.YEARS):
    """Return runs whose monthly means are Table 6.2's plus a shift, and vary between years."""
    rng, site = np.random.default_rng(0), Site(macagnan.CITIES[city][0])
    means = printed_table("macagnan_monthly_kt", "6.2").loc[city].to_numpy(float) + shift
    if not monthly_sd:
        return macagnan.series_kt(name, site, means, 0, RUNS * years, rng).reshape(RUNS, -1)
    each_year = means + monthly_sd * stats.zscore(rng.normal(size=(years, 12)))
    parts = [macagnan.series_kt(name, site, kt, 0, RUNS, rng) for kt in each_year]
    return np.hstack([part.reshape(RUNS, -1) for part in parts])


def differing_markov_cells(city, shift, monthly_sd):
    cells = [
        cell
        for name in LIBRARIES
        for cell in macagnan.statistics_cells(city, name, runs_of(city, name, shift, monthly_sd))
    ]
    assert len(cells) == 60
    return {(cell.table, cell.cell) for cell in cells if cell.status == "differs"}


def test_lower_inputs_explain_porto_alegres_means_and_medians():
    left = differing_markov_cells("Porto Alegre", -0.010, 0)
    assert left.isdisjoint(cells_with("lower inputs"))


@pytest.mark.parametrize(
    ("city", "shift", "cause", "others"),
    [
        ("Porto Alegre", -0.010, "lower", ["MTM-1, q1", "MTM-3, excess_kurtosis", "MTM-4, max"]),
        ("São Paulo", 0.003, "higher", ["MTM-1, q3", "MTM-4, q3", "MTM-5, q3"]),
    ],
)
def test_months_that_vary_between_years_bring_56_of_60_cells_within(city, shift, cause, others):
    left = differing_markov_cells(city, shift, MONTHLY_SD)
    assert {cell for _, cell in left} == {"MTM-1, sd", *others}
    assert left.isdisjoint(cells_with(f"varying months, {cause}"))


def test_rows_that_are_said_to_contradict_themselves_do():
    for table, cell in cells_with("synthetic quartiles"):
        row = printed_table("macagnan_series", table).loc[cell.partition(",")[0]]
        quartiles = row["quartile_deviation"], lambda q1, q3: (q3 - q1) / 2, row["q1"], row["q3"]
        assert derived(table, cell, *quartiles).status == "differs"


def test_madrids_mean_breaks_his_own_rule():
    inputs = printed_table("macagnan_monthly_kt", "6.2").loc["Madrid"].astype(float)
    assert (
        float(printed_table("macagnan_series", "5.5").loc["MTM-5", "mean"]) > inputs.mean() + 0.011
    )


def test_one_year_gives_table_5_9s_markov_cells():
    differing = []
    for city in macagnan.CITIES:
        for name in LIBRARIES:
            distances = gumbel_fit(runs_of(city, name, 0, 0, years=1))["ks_root_n"]
            text = printed_table("macagnan_tests", "5.9").loc[city, name]
            differing += [(city, name)] * (one_run("", "", text, distances).status == "differs")
    assert differing == []


def test_the_p_values_of_table_5_8_are_those_of_samples_of_thirty():
    days = np.arange(30)
    possible = np.array([stats.ks_2samp(days, days + shift - 0.5).pvalue for shift in range(3, 10)])
    published = (
        printed_table("macagnan_tests", "5.8").drop(columns="measured").to_numpy(float).ravel()
    )
    assert np.abs(published[:, None] - possible).min(axis=1).max() < 0.001


def test_the_hours_that_alvarezs_t_statistics_imply():
    table = printed_table("alvarez_indicators", "5.2").astype(float)
    hours = (1 + table["t_statistic"] ** 2 * (table["rmse"] ** 2 / table["mbe"] ** 2 - 1)).round()
    assert (hours.min(), hours.max()) == (1432, 1447)


def test_refraction_gives_alvarezs_sunset():
    position = (
        printed_table("alvarez_stations").loc["A858", ["latitude", "longitude"]].astype(float)
    )
    day = pd.DatetimeIndex(["2012-01-11"], tz="UTC")
    sunset = sun_rise_set_transit_spa(day, *position)["sunset"].item()
    assert abs(sunset - pd.Timestamp("2012-01-11 22:28", tz="UTC")) < pd.Timedelta(minutes=1)
