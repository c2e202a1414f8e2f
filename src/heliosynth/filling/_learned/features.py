"""What the networks and the linear regression both learn from.

They learn on simulated gaps: known rows that are stripped of just what the real gaps lack. So
they come to rely on whichever of the surrounding hours, sensors and neighbours those gaps have.
"""

from collections.abc import Callable, Iterator
from itertools import compress

import numpy as np

from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.filling._gaps import Gaps, simulate_gaps
from heliosynth.filling._learned.context import Context
from heliosynth.filling._learned.networks import Floats
from heliosynth.filling._learned.predictors import predictors_of, read_predictors
from heliosynth.filling._station_series import StationSeries

FOLDS = 5
_MOST_ROWS = 40_000
_MOST_MODEL_GAPS = 4_000
_ROWS_AT_A_TIME = 8_000
# A predictor that is known on fewer days than this cannot be learned.
_LEAST_DAYS = 5
# Chance that a sensor or neighbour is withheld from a simulated gap that would have had it.
_DROPOUT = 0.1


class Features:
    """The known ``rows`` to learn from, their ``weights``, and the features of any gap."""

    def __init__(self, series: StationSeries, gaps: Gaps, rng: np.random.Generator) -> None:
        self._series, self._context = series, Context(series)
        self.rows = np.sort(rng.permutation(np.flatnonzero(series.known))[:_MOST_ROWS])
        # Errors count in Wh/m2, so bright rows matter more; dawn must still be learned.
        self.weights = series.scale_wh_m2[self.rows] ** 1.5
        self._models = gaps[rng.permutation(len(gaps))[:_MOST_MODEL_GAPS]]
        self._predictors = _Predictors(series, self.rows, self._models.rows)
        self._values, self._present = self._predictors.read(self.rows)
        self._likes = np.unique(self._models.like)
        self._present_in_gaps = self._predictors.read(self._likes)[1]

    def of(self, gaps: Gaps) -> Floats:
        """Return a row of features for each gap."""
        values, present = self._predictors.read(gaps.rows)
        return self._joined(values, present & self._predictors.read(gaps.like)[1], gaps)

    def simulated(
        self, picks: IntArray, rng: np.random.Generator, *, dropout: bool = False
    ) -> Floats:
        """Return the features of ``rows[picks]``, each in an outage like that of a real gap."""
        gaps = simulate_gaps(self._series, self._models, self.rows[picks], rng)
        kept = self._present[picks] & self._present_in_gaps[np.searchsorted(self._likes, gaps.like)]
        if dropout:
            kept &= self._predictors.random_sources(len(picks), rng)
        return self._joined(self._values[picks], kept, gaps)

    def fold(self, rows: IntArray) -> IntArray:
        """Return which of the models is kept from each row's day."""
        return self._series.day_number[rows] % FOLDS

    def predict(self, models: Callable[[Floats], np.ndarray], gaps: Gaps) -> FloatArray:
        """Return a row for each output of some models, which answer (folds, rows, outputs).

        A real gap gets their mean. A simulated gap gets the answer of the one that never saw its
        day, so the errors found there are honest.
        """
        answers = np.concatenate([models(self.of(gaps[part])) for part in parts(len(gaps))], axis=1)
        unbiased = answers[self.fold(gaps.rows), np.arange(len(gaps))]
        known = self._series.known[gaps.rows, None]
        return np.where(known, unbiased, answers.mean(axis=0)).T.astype(float)

    def _joined(self, values: Floats, present: BoolArray, gaps: Gaps) -> Floats:
        return np.hstack([self._predictors.features(values, present), self._context.features(gaps)])


def parts(count: int) -> Iterator[slice]:
    """Cut some rows into pieces whose features take little memory."""
    return (slice(start, start + _ROWS_AT_A_TIME) for start in range(0, count, _ROWS_AT_A_TIME))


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
