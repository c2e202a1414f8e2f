import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from heliosynth import InputError
from heliosynth.generators import published_library
from heliosynth.statistics import two_sample_ks
from heliosynth.statistics._box_jenkins import empirical_chi
from heliosynth.statistics._kt_distribution import (
    KtMapping,
    bendt,
    gumbel,
    highest_kt,
    hollands_huget,
)

SHARES = (np.arange(20_000) + 0.5) / 20_000


def density(distribution, kt):
    return np.interp(kt, distribution.kt, np.gradient(distribution.probability, distribution.kt))


@pytest.mark.parametrize("family", [hollands_huget, bendt, gumbel])
@given(mean=st.floats(0.03, 0.90))
def test_every_family_has_the_mean_it_is_given(family, mean):
    kt = family(mean).quantile(SHARES)
    assert kt.mean() == pytest.approx(mean, abs=1e-4)
    assert 0 <= kt.min() < kt.max() < 1


def test_upper_limit_by_hand():
    assert highest_kt(0.5) == pytest.approx(0.6313 + 0.1335 - 11.9 / 4**8)
    assert highest_kt(0.85) == pytest.approx(0.925)


@pytest.mark.parametrize("mean", [0.2, 0.35, 0.5, 0.7])
def test_hollands_huget_agrees_with_macagnans_equations_2_13_to_2_19(mean):
    u = highest_kt(mean)
    rate = optimize.brentq(
        lambda r: integrate.quad(lambda k: (k - mean) * (u - k) * np.exp(r * k), 0, u)[0], -20, 40
    )
    g = u / (u - mean)
    fitted = (2 * g - 17.519 * np.exp(-1.3118 * g) - 1062 * np.exp(-5.0426 * g)) / u  # eq. 2.15
    assert rate == pytest.approx(fitted, abs=0.02)
    c = rate**2 * u / (np.exp(rate * u) - 1 - rate * u)
    gamma = rate / (1 + rate * u)
    kt = np.linspace(0.02, u - 0.02, 30)
    cdf = c / (u * rate * gamma) * (np.exp(rate * kt) * (1 - gamma * kt) - 1)
    ours = hollands_huget(mean)
    assert ours.cdf(kt) == pytest.approx(cdf, abs=2e-5)
    assert density(ours, kt) == pytest.approx(c * (1 - kt / u) * np.exp(rate * kt), abs=0.03)


def test_bendt_is_exponential_from_0_05():
    distribution = bendt(0.55)
    slopes = np.diff(np.log(density(distribution, [0.1, 0.3, 0.5, 0.7])))
    assert slopes == pytest.approx(slopes[0], rel=1e-4)
    assert distribution.quantile([0, 1]) == pytest.approx([0.05, highest_kt(0.55)])


def test_gumbel_is_scipys_where_the_cut_takes_nothing():
    reference = stats.gumbel_l(0.6 + np.euler_gamma * 0.04, 0.04)
    kt = np.linspace(0.3, 0.75, 20)
    assert gumbel(0.6, (0.04,)).cdf(kt) == pytest.approx(reference.cdf(kt), abs=1e-4)


def test_gumbel_scale_follows_from_aguiars_matrices():
    means, scales = [], []
    for held in published_library("mtm3").classes:
        edges = np.linspace(held.kt_min, held.kt_max, 11)
        kt = np.interp(SHARES[5::10], np.r_[0, np.cumsum(held.stationary)], edges)
        means.append(kt.mean())
        scales.append(stats.gumbel_l.fit(kt)[1])
    assert np.polyfit(means, scales, 2)[::-1] == pytest.approx(KtMapping.GUMBEL_SCALE, abs=0.001)


@pytest.mark.parametrize("family", [hollands_huget, bendt, gumbel])
@pytest.mark.parametrize("mean", [0.0, 1.0, 52.0, np.nan])
def test_an_impossible_mean_is_refused(family, mean):
    with pytest.raises(InputError, match="must lie between 0 and 1:"):
        family(mean)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("family", [hollands_huget, bendt, gumbel])
@pytest.mark.parametrize("mean", [1e-12, 1e-4, 0.01, 0.95, 0.999])
def test_a_mean_beyond_any_climate_still_gives_its_distribution(family, mean):
    assert family(mean).quantile(SHARES).mean() == pytest.approx(mean, abs=1e-3)


@given(*[st.lists(st.integers(0, 9), min_size=1, max_size=20).map(np.sort)] * 2)
def test_ks_distance_is_scipys_even_with_ties(first, second):
    with np.errstate(all="ignore"):  # the p-value of one value against one
        expected = stats.ks_2samp(first, second, method="asymp").statistic
    assert two_sample_ks(first, second) == pytest.approx(expected)


def test_analytic_mapping_and_its_inverse_cancel():
    chi = np.linspace(-3, 3, 13)
    kt = KtMapping().to_kt(chi, [0.35, 0.6])
    assert KtMapping().to_chi(kt, [[0.35], [0.6]]) == pytest.approx(np.array([chi, chi]), abs=1e-6)


def test_days_beyond_the_analytic_limits_stay_finite_and_gaps_stay_gaps():
    chi = KtMapping().to_chi([0.0, 0.89, np.nan, 0.5], [0.5, 0.5, 0.5, np.nan])
    assert chi == pytest.approx([-3.09, 3.09, np.nan, np.nan], abs=0.001, nan_ok=True)


def test_empirical_mapping_ranks_within_the_month():
    chi = empirical_chi([0.2, 0.6, np.nan, 0.7, 0.7, 0.1, 0.8], [1, 1, 1, 2, 2, 2, 2])
    shares = [0.25, 0.75, np.nan, 0.5, 0.5, 0.125, 0.875]
    assert chi == pytest.approx(stats.norm.ppf(shares), nan_ok=True)
