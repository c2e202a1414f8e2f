from itertools import repeat

import numpy as np
import pytest
from scipy import stats

from heliosynth.filling._learned.networks import Batch, Ensemble
from heliosynth.filling._prediction_intervals import Persistence


def test_a_member_learns_from_its_own_rows_only_and_knows_its_error():
    rng = np.random.default_rng(0)
    inputs = rng.uniform(-2, 2, (2000, 1)).astype(np.float32)
    first = np.arange(2000) % 2 == 0
    targets = np.where(first, np.abs(inputs[:, 0]) + rng.normal(0, 0.3, 2000), -1)
    weights = np.array([first, ~first], dtype=np.float32) / 1000
    ensemble = Ensemble(2, 1, rng)
    ensemble.train(repeat(Batch(inputs, targets.astype(np.float32), weights)), 300, 0.01)
    answers = ensemble.predict(np.array([[-1.5], [0.5], [1.0]], dtype=np.float32))
    assert answers[0, :, 0] == pytest.approx([1.5, 0.5, 1.0], abs=0.1)
    assert answers[1, :, 0] == pytest.approx([-1, -1, -1], abs=0.1)
    assert answers[0, :, 1] == pytest.approx([0.3 * np.sqrt(2 / np.pi)] * 3, abs=0.05)


def test_chances_are_uniform_and_as_persistent_as_stated():
    model = Persistence(slow_share=0.4, slow=0.9, fast=0.5)
    chances = model.probabilities(np.random.default_rng(0).standard_normal((2, 200_000)))
    assert np.quantile(chances, [0.1, 0.5, 0.9]) == pytest.approx([0.1, 0.5, 0.9], abs=0.01)
    scores = stats.norm.ppf(chances)
    for lag, expected in ((1, 0.4 * 0.9 + 0.6 * 0.5), (5, 0.4 * 0.9**5 + 0.6 * 0.5**5)):
        assert np.corrcoef(scores[lag:], scores[:-lag])[0, 1] == pytest.approx(expected, abs=0.02)
