from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from heliosynth import NotEnoughData
from heliosynth.statistics import DistributionSettings, fit_distributions
from heliosynth.statistics._fitting.families import FAMILIES
from heliosynth.statistics._fitting.ranking import _fit_and_test, fitted_distribution

NO_BOOTSTRAP = DistributionSettings(resamples=0)
# SciPy's distribution, its shapes, and whether its location is free.
REFERENCES = {
    "normal": (stats.norm, (), True),
    "birnbaum_saunders": (stats.fatiguelife, (0.5,), False),
    "exponential": (stats.expon, (), False),
    "gumbel_minimum": (stats.gumbel_l, (), True),
    "gamma": (stats.gamma, (6,), False),
    "gev": (stats.genextreme, (0.35,), True),
    "inverse_gaussian": (stats.invgauss, (0.3,), False),
    "logistic": (stats.logistic, (), True),
    "lognormal": (stats.lognorm, (0.4,), False),
    "nakagami": (stats.nakagami, (3,), False),
    "t_location_scale": (stats.t, (4,), True),
    "rayleigh": (stats.rayleigh, (), False),
    "rician": (stats.rice, (2,), False),
    "weibull": (stats.weibull_min, (7,), False),
}


@pytest.fixture(scope="module")
def irradiance():
    return stats.genextreme(0.36, 553, 85).rvs(365, random_state=np.random.default_rng(0))


@pytest.fixture(scope="module")
def fits(irradiance):
    return fit_distributions(irradiance).set_index("distribution", drop=False)


@pytest.mark.parametrize("name", REFERENCES)
def test_each_estimator_finds_scipys_maximum(name):
    law, shapes, located = REFERENCES[name]
    samples = law(*shapes, scale=2).rvs((3, 300), random_state=np.random.default_rng(0))
    for sample, estimates in zip(samples, FAMILIES[name].fit(samples), strict=True):
        reference = law(*law.fit(sample, *shapes, **{"loc" if located else "floc": 0}, scale=2))
        ours = FAMILIES[name].freeze(*estimates)
        assert ours.logpdf(sample).sum() == pytest.approx(reference.logpdf(sample).sum(), abs=1e-3)
        assert ours.cdf(sample) == pytest.approx(reference.cdf(sample), abs=1e-3)


@given(st.floats(-0.8, 0.6), st.sampled_from([0.01, 1, 5000]), st.integers(0, 99))
def test_gev_is_at_least_as_likely_as_the_truth_in_any_unit(shape, unit, seed):
    truth = stats.genextreme(-round(shape, 3), 6 * unit, unit)
    sample = truth.rvs(200, random_state=np.random.default_rng(seed))
    fitted = FAMILIES["gev"].freeze(*FAMILIES["gev"].fit(sample[None])[0])
    assert fitted.logpdf(sample).sum() >= truth.logpdf(sample).sum()


def test_gev_shape_has_matlabs_sign_and_wins_on_its_own_data(fits):
    assert fits.loc["gev", "parameter_1"] == pytest.approx(-0.36, abs=0.1)
    assert fits["aic"].idxmin() == "gev"
    assert fits["rank"].tolist() == list(range(1, 16))
    assert fits["ks"].is_monotonic_increasing
    assert (fits["resamples"] == 199).all()


def test_statistics_agree_with_scipy(fits, irradiance):
    row = fits.loc["gamma"]
    law = fitted_distribution(row)
    plain = stats.kstest(irradiance, law.cdf)
    assert [row["ks"], row["ks_p"]] == pytest.approx([plain.statistic, plain.pvalue])
    counts, _ = np.histogram(law.cdf(irradiance), 21, (0, 1))
    assert [row["chi_square"], row["chi_square_p"]] == pytest.approx(
        stats.chisquare(counts, ddof=2)
    )
    assert row["aic"] == pytest.approx(4 - 2 * law.logpdf(irradiance).sum())
    reference = stats.goodness_of_fit(stats.gumbel_l, irradiance, n_mc_samples=1, rng=0)
    assert fits.loc["gumbel_minimum", "anderson_darling"] == pytest.approx(reference.statistic)


@pytest.mark.parametrize(("name", "truth"), [("weibull", (3.4, 5)), ("poisson", (4,))])
def test_bootstrap_p_is_uniform_under_the_truth_where_the_plain_one_is_not(name, truth):
    rng, family = np.random.default_rng(0), FAMILIES[name]
    samples = np.sort(family.freeze(*truth).rvs((100, 80), random_state=rng)).astype(float)
    tests = [_fit_and_test(family, sample, 39, rng) for sample in samples]
    assert np.mean([test["ks_p"] for test in tests]) > 0.7
    for column in ("ks_bootstrap_p", "anderson_darling_bootstrap_p"):
        assert np.mean([test[column] for test in tests]) == pytest.approx(0.51, abs=0.09)


def test_the_same_stream_gives_the_same_table(fits, irradiance):
    again = fit_distributions(irradiance[::-1]).set_index("distribution", drop=False)
    assert again.equals(fits)


def test_ranking_follows_the_setting(irradiance):
    table = fit_distributions(irradiance, DistributionSettings(resamples=0, rank_by="aic"))
    assert table["aic"].is_monotonic_increasing
    assert table["ks_bootstrap_p"].isna().all()


def test_a_zero_fails_only_the_distributions_that_cannot_have_it(irradiance):
    table = fit_distributions([0, np.nan, *irradiance], NO_BOOTSTRAP).set_index("distribution")
    assert table.loc["weibull", "note"] == "Failed: it needs values above zero."
    assert table["rank"].notna().tolist() == [True] * 7 + [False] * 8
    assert "rounded" in table.loc["poisson", "note"]


def test_a_search_that_fails_does_not_stop_the_rest(monkeypatch, irradiance):
    broken = replace(FAMILIES["gev"], fit=lambda samples: np.full((len(samples), 3), np.nan))
    monkeypatch.setitem(FAMILIES, "gev", broken)
    table = fit_distributions(irradiance, NO_BOOTSTRAP)
    assert table.iloc[-1]["distribution"] == "gev"
    assert table["note"].str.startswith("Failed").sum() == 1


@pytest.mark.parametrize(
    "values",
    [
        np.r_[np.ones(39), 2],
        np.r_[np.linspace(1, 2, 39), 1e6],
        np.linspace(0.01, 0.4, 40),
        np.linspace(-5, 5, 40),
        500 + np.linspace(0, 1e-3, 40),
    ],
)
def test_awkward_samples_give_a_fit_or_a_reason_for_each(values):
    table = fit_distributions(values, DistributionSettings(resamples=5))
    assert (table["ks"].between(0, 1) != table["note"].str.startswith("Failed")).all()
    assert len(table) == 15


@pytest.mark.parametrize("values", [np.arange(1, 20), np.ones(50)])
def test_too_little_is_refused(values):
    with pytest.raises(NotEnoughData, match="at least 30"):
        fit_distributions(values)
