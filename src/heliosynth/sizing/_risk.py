"""The irradiation that half, nine tenths and 99 % of years reach."""

from typing import Any

import numpy as np

from heliosynth._calendar import DAYS_IN_MONTH, MONTH_NAMES
from heliosynth._errors import InputError, warn
from heliosynth._seeds import seeded_rng
from heliosynth._types import FloatArray
from heliosynth.generators import DailyModel
from heliosynth.sizing._settings import MAX_YEARS
from heliosynth.sizing._synthetic import DAYS_OF_YEAR, kt_by_year
from heliosynth.solar import tilted_wh_m2

_LEVELS_PCT = (50, 90, 99)
_YEARS_FOR_P99 = 100
# The steadiest measured climates vary by about twice this much from year to year.
_IMPLAUSIBLY_STEADY = 0.007


def irradiation_risk(
    model: DailyModel, years: int = 10_000, seed: int = 0, *, tilt_deg: float = 0.0
) -> dict[str, list[Any]]:
    """Return the mean, P50, P90 and P99 of the year's and of each month's total irradiation.

    P90 is the total that nine years in ten exceed. It covers the weather's variation between
    years, not errors in the long-term means. The result holds the columns of a table whose
    ``period`` is "year", "Jan", ... "Dec", with totals in kWh/m² on a plane that faces the equator.
    """
    return exceedance_table(monthly_totals_kwh_m2(model, years, seeded_rng(seed, "risk"), tilt_deg))


def monthly_totals_kwh_m2(
    model: DailyModel, years: int, rng: np.random.Generator, tilt_deg: float
) -> FloatArray:
    """Return the irradiation of every synthetic month, shaped (years, 12)."""
    if not 1 <= years <= MAX_YEARS:
        raise InputError(f"The number of years must be 1 to {MAX_YEARS:,}, not {years:,}.")
    first_days = np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH
    planes = (
        tilted_wh_m2(model.site.latitude, kt, DAYS_OF_YEAR, tilt_deg=tilt_deg)
        for kt in kt_by_year(model, years, rng)
    )
    return np.vstack([np.add.reduceat(days, first_days, axis=1) for days in planes]) / 1000


def exceedance_table(monthly_kwh_m2: FloatArray) -> dict[str, list[Any]]:
    """Return the columns of ``irradiation_risk`` from monthly totals shaped (years, 12)."""
    yearly = monthly_kwh_m2.sum(axis=1)
    if yearly.size < _YEARS_FOR_P99:
        warn(f"P99 is one year in a hundred, so {yearly.size} years cannot show it. Simulate more.")
    elif yearly.std() < _IMPLAUSIBLY_STEADY * yearly.mean():
        warn(
            f"This generator's years differ by only {100 * yearly.std() / yearly.mean():.1f} %, "
            "less than measured years do, so P90 and P99 are too high. Use the default method."
        )
    totals = np.column_stack([yearly, monthly_kwh_m2])
    levels = {f"p{level}_kwh_m2": np.percentile(totals, 100 - level, 0) for level in _LEVELS_PCT}
    columns = {"mean_kwh_m2": totals.mean(axis=0)} | levels
    return {"period": ["year", *MONTH_NAMES]} | {name: columns[name].tolist() for name in columns}
