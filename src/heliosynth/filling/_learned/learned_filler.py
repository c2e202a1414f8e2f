"""The default filler: small networks that learn from the station's own known rows.

They learn on simulated gaps: known rows that are stripped of just what the real gaps lack. So
they come to rely on whichever of the surrounding hours, sensors and neighbours those gaps have.
"""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.filling._gaps import Estimate, Gaps, simulate_gaps
from heliosynth.filling._learned.context import Context
from heliosynth.filling._learned.networks import Batch, Ensemble, Floats
from heliosynth.filling._learned.predictors import predictors_of, read_predictors
from heliosynth.filling._station_series import StationSeries

_MEMBERS = 5
_PASSES = 20
_STEP_LIMITS = (200, 1200)
_BATCH_ROWS = 256
_BATCHES_AT_A_TIME = 16
_MOST_ROWS = 40_000
_MOST_MODEL_GAPS = 4_000
_ROWS_AT_A_TIME = 8_000
# A predictor that is known on fewer days than this cannot be learned.
_LEAST_DAYS = 5
# Chance that a sensor or neighbour is withheld from a simulated gap that would have had it.
_DROPOUT = 0.1
_KC_SD = 0.3
_LEAST_SPREAD = 0.01


class LearnedFiller:
    """Five networks, each of which is kept from a fifth of the days.

    A real gap gets their mean. A simulated gap gets the answer of the one that never saw its day,
    so the errors found there are honest.
    """

    def __init__(self, series: StationSeries, gaps: Gaps, rng: np.random.Generator) -> None:
        self._series, self._context = series, Context(series)
        known = np.flatnonzero(series.known)
        rows = np.sort(rng.permutation(known)[:_MOST_ROWS])
        models = gaps[rng.permutation(len(gaps))[:_MOST_MODEL_GAPS]]
        self._mean_kc = np.average(series.kc[rows], weights=series.h0_wh_m2[rows])
        self._predictors = _Predictors(series, rows, models.rows)
        self._ensemble = Ensemble(_MEMBERS, self._inputs(gaps[:1]).shape[1], rng)
        steps = int(np.clip(_PASSES * len(rows) / _BATCH_ROWS, *_STEP_LIMITS))
        # The fewer the rows, the more the weights must be held back.
        weight_decay = min(0.4 * (15_000 / len(rows)) ** 0.7, 10.0)
        self._ensemble.train(self._batches(rows, models, rng), steps, weight_decay)

    def estimate(self, gaps: Gaps) -> Estimate:
        starts = range(0, len(gaps), _ROWS_AT_A_TIME)
        pieces = (self._inputs(gaps[start : start + _ROWS_AT_A_TIME]) for start in starts)
        answers = np.concatenate([self._ensemble.predict(piece) for piece in pieces], axis=1)
        unbiased = answers[self._member_kept_from(gaps.rows), np.arange(len(gaps))]
        answer = np.where(self._series.known[gaps.rows, None], unbiased, answers.mean(axis=0))
        kc, spread = _KC_SD * answer.T.astype(float)
        return Estimate(self._mean_kc + kc, np.maximum(spread, 0) + _LEAST_SPREAD)

    def _inputs(self, gaps: Gaps) -> Floats:
        values, present = self._predictors.read(gaps.rows)
        present &= self._predictors.read(gaps.like)[1]
        return np.hstack([self._predictors.features(values, present), self._context.features(gaps)])

    def _member_kept_from(self, rows: IntArray) -> IntArray:
        return self._series.day_number[rows] % _MEMBERS

    def _batches(self, rows: IntArray, models: Gaps, rng: np.random.Generator) -> Iterator[Batch]:
        series, predictors = self._series, self._predictors
        values, present = predictors.read(rows)
        likes = np.unique(models.like)
        present_in_gaps = predictors.read(likes)[1]
        # Errors count in Wh/m2, so bright rows matter more; dawn must still be learned.
        probabilities = np.cumsum(series.scale_wh_m2[rows] ** 1.5)
        while True:
            size = _BATCH_ROWS * _BATCHES_AT_A_TIME
            picks = np.searchsorted(probabilities, rng.uniform(0, probabilities[-1], size))
            gaps = simulate_gaps(series, models, rows[picks], rng)
            kept = present[picks] & present_in_gaps[np.searchsorted(likes, gaps.like)]
            kept &= predictors.random_sources(size, rng)
            inputs = np.hstack(
                [predictors.features(values[picks], kept), self._context.features(gaps)]
            )
            targets = (series.kc[gaps.rows] - self._mean_kc) / _KC_SD
            learns = self._member_kept_from(gaps.rows) != np.arange(_MEMBERS)[:, None]
            targets, weights = targets.astype(np.float32), learns.astype(np.float32) / _BATCH_ROWS
            for start in range(0, size, _BATCH_ROWS):
                part = slice(start, start + _BATCH_ROWS)
                yield Batch(inputs[part], targets[part], weights[:, part])


class _Predictors:
    """The predictors that the gaps have and the known rows can teach, in standard units."""

    def __init__(self, series: StationSeries, known_rows: IntArray, gap_rows: IntArray) -> None:
        predictors = predictors_of(series)
        values = read_predictors(predictors, known_rows)
        least = min(_LEAST_DAYS * max(series.rows_per_day // 2, 6), len(known_rows) // 2)
        useful = (~np.isnan(values)).sum(axis=0) >= least
        useful &= ~np.isnan(read_predictors(predictors, gap_rows)).all(axis=0)
        self._predictors = list(compress(predictors, useful))
        self._means = np.nanmean(values[:, useful], axis=0, dtype=float).astype(np.float32)
        deviations = np.nanstd(values[:, useful], axis=0, dtype=float)
        self._gains = np.where(deviations > 1e-4, 1 / np.maximum(deviations, 1e-4), 0)
        names, self._firsts, self._sources = np.unique(
            [predictor.source for predictor in self._predictors],
            return_index=True,
            return_inverse=True,
        )
        self._dropout = np.where(names == "sun", 0, _DROPOUT)
        membership = np.eye(len(names), dtype=np.float32)[self._sources]
        self._shares = membership / membership.sum(axis=0)

    def read(self, rows: IntArray) -> tuple[Floats, BoolArray]:
        """Return the predictors of some rows, and which of them are present."""
        values: FloatArray = (read_predictors(self._predictors, rows) - self._means) * self._gains
        # A broken sensor must not be able to throw the estimate far.
        return np.nan_to_num(values).clip(-5, 5).astype(np.float32), ~np.isnan(values)

    def features(self, values: Floats, present: BoolArray) -> Floats:
        """Return the predictors with 0 for an absent one, and how much of each source is absent."""
        flags = present.astype(np.float32)
        return np.hstack([values * flags, 1 - flags @ self._shares, 1 - flags[:, self._firsts]])

    def random_sources(self, count: int, rng: np.random.Generator) -> BoolArray:
        """Return which predictors remain when each source fails by chance."""
        return (rng.random((count, len(self._dropout))) >= self._dropout)[:, self._sources]
