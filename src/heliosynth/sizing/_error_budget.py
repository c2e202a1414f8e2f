"""How far an answer may be off, by its kind of input, part by part.

The constants were set on places left out of the models, and the accuracy study checks them in other
regions (docs/accuracy.md). They include the noise of the measured years that served as the truth.
"""

from typing import NamedTuple

import numpy as np

from heliosynth._types import FloatArray
from heliosynth.generators import DEFAULT_METHOD, DailyModel
from heliosynth.solar import Angstrom, monthly_h0_wh_m2

# Errors of an array are multiples of its scatter between records of this length, which grows with
# all that makes it sensitive: dull winters, a small battery, a strict target.
UNIT_RECORD_YEARS = 10

# What the training stations tell of a site is worth this much of its record.
_PRIOR_YEARS = 2.0
# Twelve means bear only part of a record's scatter.
_MEANS_SHARE = 0.8
_GENERATOR_FROM_DAYS, _GENERATOR_FROM_MEANS = 0.75, 0.8
_SATELLITE = 1.8
# The same errors, as far as they are the same for every system.
_DAYS_FLOOR, _SATELLITE_FLOOR, _PUBLISHED_GENERATOR = 0.05, 0.07, 0.25
# From twelve means, by the distance to the nearest training station. It is no multiple of the
# scatter, because a model that wrongly takes a climate for a steady one also finds little scatter.
_STATION_KM, _MEANS_FLOOR = (200, 1000), (0.075, 0.14)
# These errors lie in the dullest days, which a small battery feels most.
_BATTERY_DAYS, _BATTERY_WEIGHTS = (1, 1.5, 3, 8), (1.5, 1.25, 1.0, 0.8)
# So much measuring halves the variance of a satellite's error.
_HALVING_GROUND_YEARS = 1.1

# Errors of the long-term mean irradiation, of the year and of a month.
_DRIFT = np.array([0.015, *[0.02] * 12])
_SATELLITE_YEAR, _SATELLITE_MONTH = 0.05, 0.055
# A month's error grows by so much for each unit by which its Kt is below that of a clear month.
_CLEAR_MONTH_KT, _SATELLITE_IF_DULL, _SUNSHINE_IF_DULL = 0.5, 0.2, 1.0
_SUNSHINE_MONTH = 0.03
_LOCAL_ANGSTROM_SHARE = 0.3
# The change of an array for each unit of change in its dullest month's irradiation.
_ELASTICITY = 2.0


class ErrorBudget(NamedTuple):
    """Independent errors, each as the SD of a logarithm.

    Attributes:
        record: From the record's length.
        generator: Of the generator for this kind of input, with that of Kt from sunshine.
        satellite: What the correction or the adaptation leaves of a satellite's.
    """

    record: FloatArray
    generator: FloatArray
    satellite: FloatArray

    @property
    def total(self) -> FloatArray:
        return np.sqrt(self.record**2 + self.generator**2 + self.satellite**2)


def array_errors(
    model: DailyModel, record_years: float, battery_days: FloatArray, scatter: FloatArray
) -> ErrorBudget:
    """Return the errors of each battery's array, from its scatter between ten-year records."""
    if model.fitted_to == "days":
        record = np.sqrt(UNIT_RECORD_YEARS / (record_years + _PRIOR_YEARS)) * scatter
        generator = np.hypot(_GENERATOR_FROM_DAYS * scatter, _DAYS_FLOOR)
    else:
        record = _MEANS_SHARE * np.sqrt(UNIT_RECORD_YEARS / record_years) * scatter
        floor = np.interp(_nearest_station_km(model), _STATION_KM, _MEANS_FLOOR)
        generator = np.hypot(_GENERATOR_FROM_MEANS * scatter, floor)
    if model.method != DEFAULT_METHOD:
        generator = np.hypot(generator, _PUBLISHED_GENERATOR)
    generator = np.hypot(generator, _ELASTICITY * _sunshine_errors(model)[1:].max())
    satellite = np.zeros_like(scatter)
    if share := _satellite_share(model):
        satellite = share * np.hypot(_SATELLITE * scatter, _SATELLITE_FLOOR)
    weight = np.interp(battery_days, _BATTERY_DAYS, _BATTERY_WEIGHTS)
    return ErrorBudget(record, weight * generator, weight * satellite)


def irradiation_errors(model: DailyModel, record_years: float, spread: FloatArray) -> ErrorBudget:
    """Return the errors of the long-term totals of the year and of each month.

    ``spread`` is the relative SD of each between years.
    """
    # The months of a record of days are smoothed, which is worth a further year of it.
    years = record_years + np.array([0, *[model.fitted_to == "days"] * 12])
    satellite = np.append(_SATELLITE_YEAR, _SATELLITE_MONTH + _SATELLITE_IF_DULL * _dullness(model))
    generator = np.hypot(_DRIFT, _sunshine_errors(model))
    return ErrorBudget(spread / np.sqrt(years), generator, _satellite_share(model) * satellite)


def _satellite_share(model: DailyModel) -> float:
    """Return the share of a satellite's error that is left beside the measured days."""
    ground_years = model.ground_years or 0.0
    estimated = max(1 - ground_years / (model.record_years or np.inf), 0)
    return model.satellite * estimated / np.sqrt(1 + ground_years / _HALVING_GROUND_YEARS)


def _nearest_station_km(model: DailyModel) -> float:
    distance_km = getattr(model, "nearest_station_km", None)
    return np.inf if distance_km is None else distance_km


def _sunshine_errors(model: DailyModel) -> FloatArray:
    """Return the errors of Ångström and Prescott's relation, for the year and each month."""
    if not _from_sunshine(model):
        return np.zeros(13)
    share = 1.0 if _is_usual(model) else _LOCAL_ANGSTROM_SHARE
    months = _SUNSHINE_MONTH + share * _SUNSHINE_IF_DULL * _dullness(model)
    return np.append(np.average(months, weights=monthly_h0_wh_m2(model.site.latitude)), months)


def _dullness(model: DailyModel) -> FloatArray:
    return (_CLEAR_MONTH_KT - np.array(model.monthly_kt)).clip(0)


def _from_sunshine(model: DailyModel) -> bool:
    return model.angstrom is not None


def _is_usual(model: DailyModel) -> bool:
    return model.angstrom == Angstrom()
