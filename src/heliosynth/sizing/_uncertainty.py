"""Uncertainty: of an array from the length of the record, and of the irradiation between years."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from heliosynth._calendar import MONTH_NAMES, MONTH_STARTS
from heliosynth._errors import InputError, warn
from heliosynth._seeds import seeded_rng
from heliosynth._types import FloatArray
from heliosynth.generators import DailyModel
from heliosynth.sizing._balance import DAYS_OF_YEAR, Balance, DailyBalance, daily_supply, kt_by_year
from heliosynth.sizing._settings import MAX_RECORD_YEARS, MAX_YEARS, SizingSettings
from heliosynth.sizing._trials import synthetic_balance
from heliosynth.solar import tilted_wh_m2

COVERAGE = 0.9

_ASSUMED_RECORD_YEARS = 10
_RECORDS = 200
_FEWEST_HOURLY_RECORDS = 100
_HOURLY_YEARS_AT_ONCE = 2000
_LEVELS_PCT = (50, 90, 99)
_YEARS_FOR_P99 = 100
# The steadiest measured climates vary by about twice this much from year to year.
_IMPLAUSIBLY_STEADY = 0.007


def record_years(model: DailyModel, system: SizingSettings) -> int:
    """Return the whole years of measurement behind a model: as set, as fitted, or assumed."""
    years = system.record_years or model.record_years or _ASSUMED_RECORD_YEARS
    return min(max(round(years), 1), MAX_RECORD_YEARS)


def range_factors(
    model: DailyModel,
    system: SizingSettings,
    battery_days: Sequence[float],
    rng: np.random.Generator,
    at_hand: Balance | None = None,
) -> FloatArray:
    """Return, for each battery, the factor by which the array may be too large or too small.

    The system is sized on each of 200 synthetic records as long as the real one. Nine in ten of
    these arrays lie within the factor of their median. It is infinite if more than one record in
    ten allows no array at all.
    """
    records = _synthetic_records(model, system, rng, at_hand)
    logs = np.log([record.smallest_arrays(battery_days, system.llp) for record in records])
    median = np.median(logs, axis=0)
    distances = np.abs(logs - np.where(np.isfinite(median), median, 0.0))
    return np.exp(np.quantile(distances, COVERAGE, axis=0, method="higher"))


def _synthetic_records(
    model: DailyModel, system: SizingSettings, rng: np.random.Generator, at_hand: Balance | None
) -> Iterator[Balance]:
    """Yield records as long as the real one. Hours are costly, so those at hand are used again."""
    years = record_years(model, system)
    if system.load_profile is None:
        for kt in kt_by_year(model, _RECORDS * years, rng, years):
            supply = daily_supply(model.site.latitude, kt, DAYS_OF_YEAR, system)
            yield DailyBalance.of_years(supply, system)
        return
    records = list(islice(at_hand.records(years), _RECORDS)) if at_hand else []
    yield from records
    lacking, at_once = _FEWEST_HOURLY_RECORDS - len(records), _HOURLY_YEARS_AT_ONCE // years
    for done in range(0, lacking, at_once):
        more = system.model_copy(update={"years": years * min(at_once, lacking - done)})
        yield from synthetic_balance(model, more, rng).records(years)


def irradiation_risk(
    model: DailyModel, years: int = 10_000, seed: int = 0, *, tilt_deg: float = 0.0
) -> dict[str, list[Any]]:
    """Return the mean, P50, P90 and P99 of the year's and of each month's total irradiation.

    P90 is the total that nine years in ten exceed. It covers the weather's variation between
    years, not errors in the long-term means.

    Args:
        model: The site's daily generator.
        years: Synthetic years, 1 to 100,000.
        seed: The same seed gives the same table.
        tilt_deg: Tilt of the plane towards the equator; 0 is horizontal.

    Returns:
        The columns of a table: ``period`` ("year", "Jan", ... "Dec"), ``mean_kwh_m2``,
        ``p50_kwh_m2``, ``p90_kwh_m2`` and ``p99_kwh_m2``.
    """
    return exceedance_table(model, years, seeded_rng(seed, "risk"), tilt_deg)


def exceedance_table(
    model: DailyModel, years: int, rng: np.random.Generator, tilt_deg: float
) -> dict[str, list[Any]]:
    """Return the columns of ``irradiation_risk``, from a given random stream."""
    if not 1 <= years <= MAX_YEARS:
        raise InputError(f"The number of years must be 1 to {MAX_YEARS:,}, not {years:,}.")
    planes = (
        tilted_wh_m2(model.site.latitude, kt, DAYS_OF_YEAR, tilt_deg=tilt_deg)
        for kt in kt_by_year(model, years, rng)
    )
    monthly_kwh_m2 = np.vstack([np.add.reduceat(days, MONTH_STARTS, 1) for days in planes]) / 1000
    yearly = monthly_kwh_m2.sum(axis=1)
    if years < _YEARS_FOR_P99:
        warn(f"P99 is one year in a hundred, so {years} years cannot show it. Simulate more.")
    elif yearly.std() < _IMPLAUSIBLY_STEADY * yearly.mean():
        warn(
            f"This generator's years differ by only {100 * yearly.std() / yearly.mean():.1f} %, "
            "less than measured years do, so P90 and P99 are too high. Use the default method."
        )
    totals = np.column_stack([yearly, monthly_kwh_m2])
    levels = {f"p{level}_kwh_m2": np.percentile(totals, 100 - level, 0) for level in _LEVELS_PCT}
    columns = {"mean_kwh_m2": totals.mean(axis=0)} | levels
    return {"period": ["year", *MONTH_NAMES]} | {name: columns[name].tolist() for name in columns}
