"""The default filler: small networks that learn from the station's own known rows."""

from collections.abc import Iterator

import numpy as np

from heliosynth.filling._gaps import Estimate, Gaps
from heliosynth.filling._learned.features import FOLDS, Features
from heliosynth.filling._learned.networks import Batch, Ensemble
from heliosynth.filling._station_series import StationSeries

_PASSES = 20
_STEP_LIMITS = (200, 1200)
_BATCH_ROWS = 256
_BATCHES_AT_A_TIME = 16
_KC_SD = 0.3
_LEAST_SPREAD = 0.01


class LearnedFiller:
    """Five networks, each of which is kept from a fifth of the days."""

    def __init__(self, series: StationSeries, gaps: Gaps, rng: np.random.Generator) -> None:
        self._series, self._features = series, Features(series, gaps, rng)
        rows = self._features.rows
        self._mean_kc = np.average(series.kc[rows], weights=series.h0_wh_m2[rows])
        self._ensemble = Ensemble(FOLDS, self._features.of(gaps[:1]).shape[1], rng)
        steps = int(np.clip(_PASSES * len(rows) / _BATCH_ROWS, *_STEP_LIMITS))
        # The fewer the rows, the more the weights must be held back.
        weight_decay = min(0.4 * (15_000 / len(rows)) ** 0.7, 10.0)
        self._ensemble.train(self._batches(rng), steps, weight_decay)

    def estimate(self, gaps: Gaps) -> Estimate:
        kc, spread = _KC_SD * self._features.predict(self._ensemble.predict, gaps)
        return Estimate(self._mean_kc + kc, np.maximum(spread, 0) + _LEAST_SPREAD)

    def _batches(self, rng: np.random.Generator) -> Iterator[Batch]:
        features = self._features
        probabilities = np.cumsum(features.weights)
        while True:
            size = _BATCH_ROWS * _BATCHES_AT_A_TIME
            picks = np.searchsorted(probabilities, rng.uniform(0, probabilities[-1], size))
            inputs, rows = features.simulated(picks, rng, dropout=True), features.rows[picks]
            targets = (self._series.kc[rows] - self._mean_kc) / _KC_SD
            learns = features.fold(rows) != np.arange(FOLDS)[:, None]
            targets, weights = targets.astype(np.float32), learns.astype(np.float32) / _BATCH_ROWS
            for start in range(0, size, _BATCH_ROWS):
                part = slice(start, start + _BATCH_ROWS)
                yield Batch(inputs[part], targets[part], weights[:, part])
