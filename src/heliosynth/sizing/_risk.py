"""The irradiation that most years exceed: P50, P90 and P99."""

from typing import Any

import numpy as np

from heliosynth._arguments import as_model, converting
from heliosynth._calendar import MONTH_NAMES, MONTH_STARTS
from heliosynth._errors import InputError, warn
from heliosynth._seeds import seeded_rng
from heliosynth.generators import DailyModel
from heliosynth.sizing._balance import DAYS_OF_YEAR, kt_by_year
from heliosynth.sizing._error_budget import irradiation_errors
from heliosynth.sizing._settings import MAX_RECORD_YEARS, MAX_YEARS
from heliosynth.sizing._uncertainty import years_behind
from heliosynth.solar import tilted_wh_m2

_LEVELS_PCT = (50, 90, 99)
_YEARS_FOR_P99 = 100
# The steadiest measured climates vary by about twice this much from year to year.
_IMPLAUSIBLY_STEADY = 0.007
_PARTS = ("record_sd_pct", "generator_sd_pct", "satellite_sd_pct")


@converting(model=as_model)
def irradiation_risk(
    model: DailyModel,
    years: int = 10_000,
    seed: int = 0,
    *,
    tilt_deg: float = 0.0,
    record_years: float | None = None,
) -> dict[str, list[Any]]:
    """Return the mean, P50, P90 and P99 of the year's and of each month's total irradiation.

    P90 is the total that a year exceeds with a chance of nine in ten. It covers the weather's
    variation between years, and the errors of the long-term means.

    Args:
        model: The site's daily generator.
        years: Synthetic years, 1 to 100,000.
        seed: The same seed gives the same table.
        tilt_deg: Tilt of the plane towards the equator; 0 is horizontal.
        record_years: The record behind the model [years]; by default its own, or else 10.

    Returns:
        The columns of a table: ``period`` ("year", "Jan", ... "Dec"), ``mean_kwh_m2``,
        ``p50_kwh_m2``, ``p90_kwh_m2`` and ``p99_kwh_m2``; and the standard deviations behind these,
        ``weather_sd_pct``, ``record_sd_pct``, ``generator_sd_pct`` and ``satellite_sd_pct``.
    """
    return exceedance_table(model, years, seeded_rng(seed, "risk"), tilt_deg, record_years)


def exceedance_table(
    model: DailyModel,
    years: int,
    rng: np.random.Generator,
    tilt_deg: float,
    record_years: float | None,
) -> dict[str, list[Any]]:
    """Return the columns of ``irradiation_risk``, from a given random stream."""
    if not 1 <= years <= MAX_YEARS:
        raise InputError(f"The number of years must be 1 to {MAX_YEARS:,}, not {years:,}.")
    if record_years is not None and not 0 < record_years <= MAX_RECORD_YEARS:
        raise InputError(
            f"The record's years must be above 0 and at most {MAX_RECORD_YEARS}, not "
            f"{record_years:g}."
        )
    planes = (
        tilted_wh_m2(model.site.latitude, kt, DAYS_OF_YEAR, tilt_deg=tilt_deg)
        for kt in kt_by_year(model, years, rng)
    )
    monthly_kwh_m2 = np.vstack([np.add.reduceat(days, MONTH_STARTS, 1) for days in planes]) / 1000
    totals = np.column_stack([monthly_kwh_m2.sum(axis=1), monthly_kwh_m2])
    means = totals.mean(axis=0)
    spread = np.divide(totals.std(axis=0), means, out=np.zeros(13), where=means > 0)
    if years < _YEARS_FOR_P99:
        warn(f"P99 is one year in a hundred, so {years} years cannot show it. Simulate more.")
    elif spread[0] < _IMPLAUSIBLY_STEADY:
        warn(
            f"This generator's years differ by only {100 * spread[0]:.1f} %, "
            "less than measured years do, so P90 and P99 are too high. Use the default method."
        )
    errors = irradiation_errors(model, years_behind(model, record_years), spread)
    totals *= np.exp(errors.total * rng.standard_normal((years, 1)))
    levels = {f"p{level}_kwh_m2": np.percentile(totals, 100 - level, 0) for level in _LEVELS_PCT}
    parts = zip(("weather_sd_pct", *_PARTS), 100 * np.array([spread, *errors]), strict=True)
    columns = {"mean_kwh_m2": means} | levels | dict(parts)
    return {"period": ["year", *MONTH_NAMES]} | {name: columns[name].tolist() for name in columns}
