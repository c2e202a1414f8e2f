import numpy as np
import pytest
from filling_records import blanked, every_nth_day, hours, rrmse_pct, validated
from scipy.linalg import lstsq

from heliosynth.filling import FillSettings, fill_record
from heliosynth.filling._learned import regression
from heliosynth.filling._learned.regression import Ridge

REGRESSION = FillSettings(method="regression")
TRUTH = hours(150)
SKY = TRUTH[["ghi_wh_m2"]]
LOST_DAYS = every_nth_day(TRUTH, 6)


def test_each_fold_gets_the_weighted_ridge_solution_of_the_others(monkeypatch):
    monkeypatch.setattr(regression, "_PENALTIES", np.array([0.1]))
    rng = np.random.default_rng(0)
    inputs, weights, folds = rng.normal(2, 1, (200, 4)), rng.random(200), np.arange(200) % 5
    target = inputs @ [1, -2, 0, 0.5] + rng.normal(3, 1, 200)
    ridge = Ridge(inputs, weights, folds)
    errors = ridge.add_target(target)
    x, y = (values - np.average(values, 0, weights) for values in (inputs, target))
    root = np.sqrt(weights / weights.sum()) * (folds != 2)
    slopes = lstsq(np.r_[x * root[:, None], np.sqrt(0.1) * np.eye(4)], np.r_[y * root, [0] * 4])[0]
    np.testing.assert_allclose(ridge.predict(inputs)[2, :, 0] - target, x @ slopes - y)
    np.testing.assert_allclose(errors[folds == 2], (x @ slopes - y)[folds == 2])


def test_the_penalty_holds_back_noise_but_not_a_true_relation():
    rng = np.random.default_rng(0)
    inputs = rng.standard_normal((100, 60))
    ridge = Ridge(inputs, np.ones(100), np.arange(100) % 5)
    # Without a penalty, 60 slopes from 80 rows would double the error.
    assert ridge.add_target(rng.standard_normal(100)).std() < 1.2
    assert ridge.add_target(inputs[:, 0]).std() < 0.01


def test_it_uses_sensors_and_neighbours_and_its_intervals_hold_nine_in_ten():
    sky = validated(blanked(SKY, LOST_DAYS))
    alone = rrmse_pct(fill_record(sky, settings=REGRESSION), TRUTH)
    assert rrmse_pct(fill_record(sky, [validated(SKY)], REGRESSION), TRUTH) < 0.25 * alone
    filled = fill_record(validated(blanked(TRUTH, LOST_DAYS)), settings=REGRESSION)
    assert rrmse_pct(filled, TRUTH) < 0.5 * alone
    inside = TRUTH["ghi_wh_m2"].between(filled["low_wh_m2"], filled["high_wh_m2"])
    # Some 330 values, so three standard errors are 0.05.
    assert inside[filled["filled"]].mean() == pytest.approx(0.9, abs=0.05)


def test_three_days_are_enough():
    weather = hours(3)
    filled = fill_record(validated(blanked(weather, every_nth_day(weather, 3))), [], REGRESSION)
    assert np.isfinite(filled.filter(like="_wh_m2")).all(axis=None)
