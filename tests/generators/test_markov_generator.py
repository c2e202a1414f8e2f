import warnings

import numpy as np
import pandas as pd
import pytest
from daily_tables import MEANS, SITE, autoregressive_table, lag_correlation

from heliosynth import HeliosynthWarning, NotEnoughData
from heliosynth._calendar import Calendar
from heliosynth.generators import build_library, generate, model_from_means, model_from_record
from heliosynth.generators._markov.chains import Chain, acceptance_chance
from heliosynth.generators._markov.diagnostics import LEARNING_DAYS, short_record_trial
from heliosynth.generators._markov.library import published_class
from heliosynth.generators._markov.walk import PLACEMENT_CODES, walk_months

HELD = published_class("mtm3", 5)
WIDTH = (HELD.kt_max - HELD.kt_min) / 10


def walk(years, placement="interpolated", target=0.48, tolerance=np.inf):
    """Walk Aguiar's fifth matrix in every month."""
    cumulative = np.tile(np.c_[np.zeros(10), HELD.probabilities.cumsum(axis=1)], (12, 1, 1))
    limits = np.tile([HELD.kt_min, HELD.kt_max], (12, 1))
    kt, lengths = np.empty(360 * years), np.full(12 * years, 30)
    rng, targets, code = np.random.default_rng(0), np.full(12, target), PLACEMENT_CODES[placement]
    missed = walk_months(
        rng, lengths, cumulative, limits, targets, tolerance, code, np.array([0.48]), kt
    )
    return kt, missed


def month_means(model, years=100):
    return generate(model, years).groupby(["year", "month"])["kt"].mean().unstack()


def test_the_kernel_takes_the_steps_of_section_5_3_3():
    sums = HELD.probabilities.cumsum(axis=1)
    state, expected = int((0.48 - HELD.kt_min) / WIDTH), []
    for chance in np.random.default_rng(0).random(720):
        row, state = state, int(np.argmax(sums[state] > chance))
        within = 1 - (sums[row, state] - chance) / HELD.probabilities[row, state]
        expected.append(HELD.kt_min + (state + within) * WIDTH)
    assert walk(2)[0] == pytest.approx(expected)


def test_midpoint_gives_ten_values():
    assert np.unique(walk(20, "midpoint")[0]) == pytest.approx(HELD.midpoints)


@pytest.mark.parametrize("placement", ["uniform", "interpolated"])
def test_the_other_placements_fill_each_state_evenly(placement):
    states, within = np.divmod((walk(100, placement)[0] - HELD.kt_min) / WIDTH, 1)
    assert np.quantile(within, [0.1, 0.5, 0.9]) == pytest.approx([0.1, 0.5, 0.9], abs=0.01)
    assert np.bincount(states.astype(int)) / states.size == pytest.approx(HELD.stationary, abs=0.01)


def test_redraws_end_and_keep_the_nearest_month():
    kt, missed = walk(1, target=0.8, tolerance=0.01)
    assert missed == 12
    assert kt.reshape(12, 30).mean(axis=1).min() > HELD.stationary_mean_kt + 0.08


@pytest.mark.parametrize("target", [0.48, 0.52, 0.42])
def test_predicted_chance_of_acceptance_is_the_simulated_one(target):
    simulated = np.mean(np.abs(walk(1000)[0].reshape(-1, 30).mean(axis=1) - target) <= 0.01)
    chain = Chain(HELD.probabilities, HELD.kt_min, HELD.kt_max)
    assert acceptance_chance(chain, target, 0.01) == pytest.approx(simulated, rel=0.15)


def test_an_ordinary_climate_is_held_within_0_01_without_a_warning():
    with warnings.catch_warnings(action="error"):
        means = month_means(model_from_means(SITE, MEANS, "aguiar"))
    assert (means - np.array(MEANS)).abs().max(axis=None) <= 0.01


@pytest.mark.parametrize("mean", [0.12, 0.75, 0.85])
def test_a_mean_beyond_the_library_is_reached_with_a_warning(mean):
    with pytest.warns(
        HeliosynthWarning, match="mtm1: .* mean Kt of Jul, so its matrix was shifted"
    ):
        means = month_means(model_from_means(SITE, [*MEANS[:6], mean, *MEANS[7:]], "mtm1"))
    assert (means[7] - mean).abs().max() <= 0.01


def test_free_months_warn_only_of_a_mean_beyond_the_library():
    with pytest.warns(HeliosynthWarning, match="mean Kt of Jan, so"):
        generate(model_from_means(SITE, [0.85, *MEANS[1:]], "aguiar", hold_months=False), 1)


def test_a_stand_in_is_named_when_it_is_used():
    with pytest.warns(HeliosynthWarning, match="matrix 3 of mtm4 is lost"):
        generate(model_from_means(SITE, [0.33, *MEANS[1:]], "mtm4"), 1)


def test_free_months_vary_between_years_around_the_right_mean():
    means = month_means(model_from_means(SITE, MEANS, "aguiar", hold_months=False), 1000)
    assert means.mean().to_numpy() == pytest.approx(MEANS, abs=0.005)
    assert means.std().min() > 0.03


def test_order_2_keeps_a_memory_that_order_1_loses():
    daily = autoregressive_table(40, ar=(0.0, 0.6))
    r2 = {}
    for order in (1, 2):
        model = model_from_record(SITE, daily, "adaro", order=order)
        r2[order] = lag_correlation(model.sample_kt(Calendar(100), np.random.default_rng(0)), 2)
    assert r2[1] < 0.1
    assert r2[2] == pytest.approx(0.6, abs=0.15)


def test_adaro_takes_its_order_from_the_record_and_markov_does_not():
    daily = autoregressive_table(10, ar=(0.3, 0.3))
    assert model_from_record(SITE, daily, "adaro").library.order == 2
    assert model_from_record(SITE, daily, "markov").library.order == 1


def test_a_library_from_elsewhere_serves_twelve_means():
    library = build_library([autoregressive_table(10)])
    model = model_from_means(SITE, [0.5] * 12, "markov", library=library)
    assert generate(model, 50)["kt"].std() == pytest.approx(0.1, abs=0.01)


def test_the_trial_never_learns_from_the_years_it_is_scored_on():
    daily = autoregressive_table(9)
    brighter = daily.assign(kt=daily["kt"] + 0.1 * (np.arange(len(daily)) >= 5 * 365))
    plain, shifted = (
        short_record_trial(SITE, table, np.random.default_rng(0), 20).set_index("variant")
        for table in (daily, brighter)
    )
    # The same synthetic days, set against later years that are brighter by 0.1.
    pd.testing.assert_series_equal(shifted["mean_error"], plain["mean_error"] - 0.1)
    assert plain.loc[[LEARNING_DAYS, "order 1"], "ks"].max() < 0.07 < plain.loc["aguiar", "ks"]


def test_the_trial_needs_years_to_hold_out():
    with pytest.raises(NotEnoughData, match="8 years"):
        short_record_trial(SITE, autoregressive_table(7), np.random.default_rng(0))
