"""The findings of the analyses come out the same from stored tables and facts."""

import numpy as np
import pandas as pd
import pytest
from filling_records import days, hours, validated
from stored_results import through_json, through_parquet

from heliosynth.quality import daily_totals
from heliosynth.statistics import (
    BoxJenkinsSettings,
    DistributionSettings,
    TypicalYearFits,
    analyse_box_jenkins,
    box_jenkins_in_words,
    compare_synthetic,
    comparison_in_words,
    distributions_in_words,
    fit_typical_year,
    order_choice_in_words,
    samples_in_words,
)

DAILY = daily_totals(validated(days(730)))


@pytest.mark.parametrize(("weather", "resamples"), [(days(400), 19), (hours(366), 0)])
def test_distributions(weather, resamples, tmp_path):
    settings = DistributionSettings(resamples=resamples, min_irradiance_w_m2=25)
    result = fit_typical_year(validated(weather), settings=settings)
    assert distributions_in_words(through_parquet(result.fits, tmp_path)) == result.finding
    assert samples_in_words(through_json(result.facts)) == result.samples
    assert ("bootstrap p" in result.finding) == (resamples > 0)
    assert ("25 W/m2 or more" in result.samples["irradiance"]) == (weather.index.name == "time")


def test_box_jenkins(tmp_path):
    settings = BoxJenkinsSettings(mapping="empirical", criterion="aic", lags=12, max_ma_order=0)
    result = analyse_box_jenkins(DAILY, settings)
    orders, facts = through_parquet(result.search.orders, tmp_path), through_json(result.facts)
    mapping = through_parquet(result.mapping, tmp_path)
    assert box_jenkins_in_words(mapping, orders, facts) == result.finding
    assert order_choice_in_words(orders, facts) == result.search.reason
    assert f"correlation of {result.chi['empirical'].autocorr():.2f}" in result.finding
    assert "lowest AIC" in result.search.reason
    assert "over 12 days" in result.search.reason
    assert facts["ar"] == list(result.search.best.ar)


@pytest.mark.parametrize(
    ("measured", "months", "said"),
    [(DAILY[:90], 3, "Of 1 synthetic series, 'made'"), (None, None, "With no measured days")],
)
def test_comparison(measured, months, said, tmp_path):
    made = DAILY.assign(month=DAILY.index.month).reset_index(drop=True)
    result = compare_synthetic({"made": made}, [0.5] * 12, measured)
    tables = [through_parquet(one, tmp_path) for one in (result.statistics, result.monthly_means)]
    assert comparison_in_words(*tables) == result.finding
    assert result.finding.startswith(said)
    assert through_json(result.facts) == {"measured_months": months}


def test_a_typical_year_is_not_called_measured():
    made = {"made": DAILY.assign(month=DAILY.index.month)}
    finding = compare_synthetic(made, [0.5] * 12, DAILY[:365], typical_year=True).finding
    assert "the typical year's partly modelled days" in finding
    assert "measured" not in finding


@pytest.mark.parametrize(
    ("p_values", "resamples", "cell", "said"),
    [
        (
            [0.3, 0.01],
            199,
            "passes",
            "is Normal, which the Kolmogorov-Smirnov test does not reject",
        ),
        ([0.05, 0.005], 199, "all rejected", "None of the fifteen distributions fits"),
        ([0.01, None], 199, "all rejected", "rejects the 1 that could be fitted"),
        ([0.01, 0.2], 199, "rejected", "The first that it does not reject is Gamma"),
        ([0.1, 0.1], 9, "not tested", "Whether it fits was not tested"),
        ([None, None], 0, "not tested", "Whether it fits was not tested"),
    ],
)
def test_only_a_distribution_that_passes_is_called_the_best(p_values, resamples, cell, said):
    fits = pd.DataFrame({"distribution": ["normal", "gamma"], "rank": [1, 2]})
    fits = fits.assign(
        variable="wind", ks_bootstrap_p=np.array(p_values, float), resamples=resamples
    )
    if resamples and p_values[1] is None:
        fits.loc[1, ["rank", "resamples"]] = np.nan, 0
    result = TypicalYearFits(pd.DataFrame(), pd.DataFrame(), fits, {}, {})
    assert result.verdicts == {"wind": cell}
    assert said in result.finding
    assert ("best" in result.finding) == (cell == "passes")
