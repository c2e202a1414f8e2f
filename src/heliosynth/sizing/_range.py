"""How far an array size is left open by the length of the record behind it."""

from collections.abc import Sequence

import numpy as np

from heliosynth._types import FloatArray
from heliosynth.generators import DailyModel
from heliosynth.sizing._design import smallest_arrays
from heliosynth.sizing._settings import MAX_RECORD_YEARS, SizingSettings
from heliosynth.sizing._synthetic import synthetic_records

COVERAGE = 0.9
ASSUMED_RECORD_YEARS = 10

_RECORDS = 200


def record_years(model: DailyModel, system: SizingSettings) -> int:
    """Return the whole years of measurement behind a model: as set, as fitted, or assumed."""
    years = system.record_years or model.record_years or ASSUMED_RECORD_YEARS
    return min(max(round(years), 1), MAX_RECORD_YEARS)


def range_factors(
    model: DailyModel,
    system: SizingSettings,
    battery_days: Sequence[float],
    rng: np.random.Generator,
) -> FloatArray:
    """Return, for each battery, the factor by which the array may be too large or too small.

    The system is sized on each of 200 synthetic records as long as the real one. Nine in ten of
    these arrays lie within the factor of their median. It is infinite if more than one record in
    ten allows no array at all.
    """
    records = synthetic_records(model, system, _RECORDS, record_years(model, system), rng)
    logs = np.log([smallest_arrays(duty, battery_days, system.llp) for duty in records])
    median = np.median(logs, axis=0)
    distances = np.abs(logs - np.where(np.isfinite(median), median, 0.0))
    return np.exp(np.quantile(distances, COVERAGE, axis=0, method="higher"))
