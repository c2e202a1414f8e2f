"""The range of an array."""

from collections.abc import Sequence
from itertools import islice
from statistics import NormalDist
from typing import Any, TypedDict

import numpy as np

from heliosynth._arguments import as_model, converting
from heliosynth._types import FloatArray
from heliosynth.generators import DailyModel
from heliosynth.sizing._balance import LOSSLESS, Balance
from heliosynth.sizing._error_budget import UNIT_RECORD_YEARS, ErrorBudget, array_errors
from heliosynth.sizing._load import NIGHT_DAYS
from heliosynth.sizing._settings import MAX_RECORD_YEARS
from heliosynth.sizing._trials import synthetic_balance
from heliosynth.solar import Angstrom

COVERAGE = 0.9

_SDS_IN_RANGE = NormalDist().inv_cdf((1 + COVERAGE) / 2)
_ASSUMED_RECORD_YEARS = 10
_FEWEST_RECORDS, _MOST_RECORDS = 50, 200


def years_behind(model: DailyModel, given_years: float | None) -> float:
    """Return the years of record behind a model: as given, as fitted, or assumed."""
    years = min(given_years or model.record_years or _ASSUMED_RECORD_YEARS, MAX_RECORD_YEARS)
    return round(years) if years > 0.95 else max(round(years, 1), 0.1)


class ModelFacts(TypedDict):
    """What the sentences about an answer's uncertainty need to know of the model."""

    method: str
    input: dict[str, Any]
    years_behind: float
    years_are_assumed: bool
    default_angstrom: bool
    has_longitude: bool


def model_facts(model: DailyModel, given_years: float | None) -> ModelFacts:
    return ModelFacts(
        method=model.method,
        input=model.input_facts(),
        years_behind=years_behind(model, given_years),
        years_are_assumed=not (given_years or model.record_years),
        default_angstrom=model.angstrom == Angstrom(),
        has_longitude=model.site.longitude is not None,
    )


def range_errors(
    model: DailyModel, balance: Balance, battery_days: Sequence[float], rng: np.random.Generator
) -> ErrorBudget:
    """Return the errors of each battery's array. They are infinite if often no array will do."""
    system = balance.system
    if balance.days < 365 * UNIT_RECORD_YEARS * _FEWEST_RECORDS:
        longer = system.model_copy(update={"years": UNIT_RECORD_YEARS * _FEWEST_RECORDS})
        balance = synthetic_balance(model, longer, rng)
    records = islice(balance.records(UNIT_RECORD_YEARS), _MOST_RECORDS)
    logs = np.log([record.smallest_arrays(battery_days, system.llp) for record in records])
    median = np.median(logs, axis=0)
    distances = np.abs(logs - np.where(np.isfinite(median), median, 0.0))
    scatter = np.quantile(distances, COVERAGE, axis=0, method="higher") / _SDS_IN_RANGE
    years = years_behind(model, system.record_years)
    for_dull_days = np.array(battery_days) - NIGHT_DAYS * (system.load_profile is not None)
    return array_errors(model, years, for_dull_days, scatter)


def range_factor(error: FloatArray) -> FloatArray:
    """Return the factor by which an array may be too large or too small, from its error."""
    return np.exp(_SDS_IN_RANGE * error)


@converting(model=as_model)
def lossless_arrays(
    model: DailyModel, battery_days: Sequence[float], years: int, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """Size the system by which accuracy is measured: no losses, and failure on 1 % of the days.

    Args:
        model: The site's daily generator.
        battery_days: The nominal batteries [days of load].
        years: The length of the synthetic series.
        rng: The random stream.

    Returns:
        Each battery's array, as from ``DailyBalance.smallest_arrays``, and the factor by which its
        90 % range reaches above and below it.
    """
    balance = synthetic_balance(model, LOSSLESS.model_copy(update={"years": years}), rng)
    errors = range_errors(model, balance, battery_days, rng)
    return balance.smallest_arrays(battery_days, LOSSLESS.llp), range_factor(errors.total)
