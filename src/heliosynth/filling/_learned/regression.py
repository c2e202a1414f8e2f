"""The networks' nearest rival: ridge regression on the same features, rows and weights."""

import numpy as np

from heliosynth._types import FloatArray, IntArray
from heliosynth.filling._gaps import Estimate, Gaps
from heliosynth.filling._learned.features import FOLDS, Features, parts
from heliosynth.filling._learned.networks import Floats
from heliosynth.filling._station_series import StationSeries

# The weights sum to 1 and the features are of about unit size.
_PENALTIES = np.logspace(-5, 2, 15)
# A short record's rows are each put into several outages, as they are for the networks.
_ENOUGH_ROWS = 8_000
_MOST_REPEATS = 8
# As a share of the median. A straight line would give some rows no error at all.
_LEAST_SPREAD = 0.3


class RegressionFiller:
    """One regression for the clear-sky index, and one for the size of its error."""

    def __init__(self, series: StationSeries, gaps: Gaps, rng: np.random.Generator) -> None:
        self._features = features = Features(series, gaps, rng)
        count = len(features.rows)
        picks = np.tile(np.arange(count), np.clip(_ENOUGH_ROWS // count, 1, _MOST_REPEATS))
        # No dropout: networks learn to do without a sensor, but it would only blunt a regression.
        inputs = np.vstack([features.simulated(picks[part], rng) for part in parts(len(picks))])
        rows = features.rows[picks]
        self._ridge = Ridge(inputs, features.weights[picks], features.fold(rows))
        errors = np.abs(self._ridge.add_target(series.kc[rows]))
        self._ridge.add_target(errors)
        self._least_spread = max(_LEAST_SPREAD * np.median(errors), 0.01)

    def estimate(self, gaps: Gaps) -> Estimate:
        kc, spread = self._features.predict(self._ridge.predict, gaps)
        return Estimate(kc, np.maximum(spread, self._least_spread))


class Ridge:
    """Weighted ridge regressions, each kept from one fold; those folds choose the penalty."""

    def __init__(self, inputs: Floats, weights: FloatArray, folds: IntArray) -> None:
        weights = weights / weights.sum()
        self._folds = [np.flatnonzero(folds == fold) for fold in range(FOLDS)]
        self._weights, self._centre = weights, weights @ inputs
        self._inputs = [inputs[rows] - self._centre for rows in self._folds]
        scaled = (x * np.sqrt(weights[rows, None]) for x, rows in self._by_fold())
        products = np.array([x.T @ x for x in scaled])
        self._spectra, self._axes = np.linalg.eigh(products.sum(axis=0) - products)
        self._slopes: list[FloatArray] = []
        self._means: list[float] = []

    def add_target(self, target: FloatArray) -> FloatArray:
        """Fit one more output, and return its errors on the folds held out."""
        mean = float(self._weights @ target)
        weighted = self._weights * (target - mean)
        moments = np.array([weighted[rows] @ x for x, rows in self._by_fold()])
        rotated = self._axes.swapaxes(1, 2) @ (moments.sum(axis=0) - moments)[..., None]
        slopes = self._axes @ (rotated / (self._spectra[..., None] + _PENALTIES))
        errors = np.empty((len(target), len(_PENALTIES)))
        for (x, rows), of_fold in zip(self._by_fold(), slopes, strict=True):
            errors[rows] = mean + x @ of_fold - target[rows, None]
        best = np.argmin(self._weights @ errors**2)
        self._slopes.append(slopes[..., best])
        self._means.append(mean)
        return errors[:, best]

    def predict(self, inputs: Floats) -> FloatArray:
        """Return each regression's outputs: (folds, rows, outputs)."""
        return (inputs - self._centre) @ np.stack(self._slopes, axis=-1) + self._means

    def _by_fold(self) -> list[tuple[FloatArray, IntArray]]:
        return list(zip(self._inputs, self._folds, strict=True))
