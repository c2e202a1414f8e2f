import numpy as np
import pandas as pd
import pytest
from scipy import special, stats
from scipy.signal import lfilter

from heliosynth._calendar import Calendar
from heliosynth.statistics import gumbel_fit, gumbel_in_words
from heliosynth.statistics._comparison import gumbel_fits
from heliosynth.statistics._gumbel_bootstrap import bootstrap_margins, refit, year_of_each_day

TRUTH = {"location": 0.55, "scale": 0.1}


def persistent_days(years, rng, shift=0.0):
    """Gumbel days with spells, and with years that differ."""
    weather = lfilter([0.75**0.5], [1, -0.5], rng.normal(size=365 * years))
    chi = 0.99**0.5 * weather + 0.1 * np.repeat(rng.normal(size=years), 365)
    kt = stats.gumbel_l.ppf(special.ndtr(chi), *TRUTH.values()) + shift
    return pd.DataFrame({"month": Calendar(years).month, "kt": kt})


def test_each_resample_gets_the_fit_that_scipy_gives():
    rng = np.random.default_rng(0)
    years = [stats.gumbel_l(0.5 + 0.03 * i, 0.08 + 0.01 * i).rvs(300 + i, rng) for i in range(4)]
    kt, starts = np.concatenate(years), np.cumsum([0, *map(len, years[:-1])])
    draws = np.array([[1, 1, 1, 1], [4, 0, 0, 0], [0, 0, 0, 4], [2, 0, 1, 1]])
    resamples = ([years[i] for i in np.repeat(range(4), row)] for row in draws)
    expected = np.array([stats.gumbel_l.fit(np.concatenate(one)) for one in resamples])
    assert pytest.approx(expected, abs=1e-5) == refit(kt, starts, draws, *expected[0]).T


@pytest.mark.parametrize("years", [3, 6])
def test_only_the_bootstrap_covers_the_truth_of_persistent_days(years):
    rng = np.random.default_rng(0)
    records = persistent_days(1000 * years, rng)["kt"].to_numpy().reshape(1000, -1)
    fits, year = gumbel_fit(records), np.repeat(np.arange(years), 365)
    estimates = fits[list(TRUTH)].to_numpy()
    margins = [
        bootstrap_margins(kt, year, *fit)[1] for kt, fit in zip(records, estimates, strict=True)
    ]
    errors = np.abs(estimates - list(TRUTH.values()))
    # Within three standard errors.
    assert (errors < margins).mean(axis=0) == pytest.approx([0.95, 0.95], abs=0.021)
    assert (errors[:, 0] < fits["location_high"] - fits["location"]).mean() < 0.7


def test_the_verdict_follows_the_bootstrap():
    shifts = {"measured": 0, "near": 0.009, "far": 0.05}
    fits = gumbel_fits(
        {name: persistent_days(10, np.random.default_rng(0), by) for name, by in shifts.items()}
    )
    assert fits["location_overlaps"].tolist() == [True, True, False]
    assert fits["location_overlaps_independent"].tolist() == [True, False, False]
    assert "for 1 of 2 series (0 with Macagnan's kind)" in gumbel_in_words(fits)


@pytest.mark.parametrize("usable_days", [300, 365, 730, 760])
def test_too_few_years_give_no_verdict(usable_days):
    made = persistent_days(5, np.random.default_rng(0))
    fits = gumbel_fits({"measured": made.assign(kt=made["kt"][:usable_days]), "made": made})
    assert fits["location_bootstrap_low"].isna().tolist() == [True, False]
    assert fits[["location_overlaps", "scale_overlaps"]].isna().all(axis=None)
    assert fits["location_overlaps_independent"].notna().all()
    assert "needs 3 years, so there is no verdict" in gumbel_in_words(fits)


def test_a_record_that_begins_in_july_has_years_from_july():
    month = Calendar(4).month
    usable = (np.arange(month.size) >= 181) & (np.arange(month.size) < 181 + 3 * 365)
    assert np.bincount(year_of_each_day(month, usable)[usable]).tolist() == [0, 365, 365, 365]
