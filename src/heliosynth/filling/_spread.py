"""How far a filler's estimates stray, learned from its errors on rehearsed gaps."""

from collections.abc import Iterator

import numpy as np

from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.filling._gaps import Estimate, Filler, Gaps
from heliosynth.filling._series import Series

_ROWS_PER_CLASS = 250
_MOST_SUN_CLASSES = 4
_MOST_SKY_CLASSES = 5


class ErrorTable:
    """Errors over their expected size, in classes of the sun's height and of the estimate.

    Classes are needed because errors are skewed: a sky estimated to be clear can only be duller.
    """

    def __init__(self, series: Series, filler: Filler, rehearsed: Gaps) -> None:
        self._series = series
        estimate = filler.estimate(rehearsed)
        classes = max(len(rehearsed) // _ROWS_PER_CLASS, 1)
        sun_classes = min(int(np.sqrt(classes)), _MOST_SUN_CLASSES)
        sky_classes = min(classes // sun_classes, _MOST_SKY_CLASSES)
        self._sun_edges = _edges(series.h0_wh_m2[rehearsed.rows], sun_classes)
        sun = self._sun_class(rehearsed.rows)
        self._sky_edges = [
            _edges(estimate.clearness[sun == number], sky_classes)
            for number in range(len(self._sun_edges) + 1)
        ]
        errors = self._errors(rehearsed.rows, estimate)
        self._sorted = [np.sort(errors[cell]) for cell in self._cells(rehearsed.rows, estimate)]

    def quantile(self, rows: IntArray, estimate: Estimate, chance: FloatArray) -> FloatArray:
        """Return the clearness that each row stays below with its given chance."""
        errors = np.empty(len(rows))
        for cell, known in zip(self._cells(rows, estimate), self._sorted, strict=True):
            errors[cell] = np.interp(chance[cell], _ranks(known), known)
        return estimate.clearness + estimate.spread * errors

    def chance(self, rows: IntArray, estimate: Estimate) -> FloatArray:
        """Return the chance of an error below the one made on each of some known rows."""
        chances, errors = np.empty(len(rows)), self._errors(rows, estimate)
        for cell, known in zip(self._cells(rows, estimate), self._sorted, strict=True):
            chances[cell] = np.interp(errors[cell], known, _ranks(known))
        return chances

    def _errors(self, rows: IntArray, estimate: Estimate) -> FloatArray:
        return (self._series.clearness[rows] - estimate.clearness) / estimate.spread

    def _sun_class(self, rows: IntArray) -> IntArray:
        return np.searchsorted(self._sun_edges, self._series.h0_wh_m2[rows])

    def _cells(self, rows: IntArray, estimate: Estimate) -> Iterator[BoolArray]:
        sun = self._sun_class(rows)
        for sun_class, edges in enumerate(self._sky_edges):
            sky = np.searchsorted(edges, estimate.clearness)
            for sky_class in range(len(edges) + 1):
                yield (sun == sun_class) & (sky == sky_class)


def _edges(values: FloatArray, classes: int) -> FloatArray:
    """Return the inner edges of classes of about equal counts, none of which is empty."""
    edges = np.unique(np.quantile(values, np.arange(1, classes) / classes, method="lower"))
    return edges[edges < values.max()]


def _ranks(ordered: FloatArray) -> FloatArray:
    return np.arange(1, len(ordered) + 1) / (len(ordered) + 1)
