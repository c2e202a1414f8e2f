"""A record's daily totals, with all the tables that describe their clearness."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth._arguments import as_daily_table, as_validated, converting
from heliosynth._short_repr import short_repr
from heliosynth.quality import (
    QualitySettings,
    StationDays,
    ValidatedRecord,
    daily_totals,
    measured_days,
    monthly_means,
)
from heliosynth.statistics._clearness import ClearnessTables, normality_test


@short_repr
@dataclass(frozen=True)
class Aggregation:
    """The result of ``aggregate_record``.

    Attributes:
        days: The daily table with its origin.
        tables: By name: ``daily``, ``monthly``, ``long_term``, ``description``, ``normality``,
            ``histogram``, ``cumulative`` and ``theories``. A table that the data do not allow is
            absent.
        left_out: Why ``normality`` or ``cumulative`` is absent. ``theories`` goes with the latter.
        facts: The numbers of ``usable_days`` and ``filled_days``, and the usable days' ``mean_kt``
            and ``mean_ghi_wh_m2``.
    """

    days: StationDays
    tables: dict[str, pd.DataFrame]
    left_out: dict[str, str]
    facts: dict[str, Any]


@converting(validated=as_validated, filled_daily=as_daily_table)
def aggregate_record(
    validated: ValidatedRecord,
    settings: QualitySettings | None = None,
    *,
    filled_daily: pd.DataFrame | None = None,
) -> Aggregation:
    """Total a record's local days, and describe their clearness.

    Args:
        validated: An hourly or daily record, from ``validate_record``.
        settings: How much of a day or a month may be missing.
        filled_daily: The ``daily`` table of ``fill_station``, to use in place of the record's own
            totals. Its filled days stay in the daily table, and count in no statistic.

    Returns:
        The days, the tables that describe them, and a few facts.

    Raises:
        NotEnoughData: The record holds monthly means, or has fewer than two usable days.

    References:
        Macagnan (1989), chapter 2.
    """
    daily = daily_totals(validated, settings) if filled_daily is None else filled_daily
    measured, monthly = measured_days(daily), monthly_means(daily, settings)
    clearness = ClearnessTables(daily, monthly)
    description = clearness.description()
    if validated.satellite:
        # No reader may take these days for measured.
        daily = daily.assign(source="reanalysis" if validated.reanalysis else "satellite")
    tables = {
        "daily": daily,
        "monthly": monthly,
        "long_term": clearness.long_term(),
        "description": description,
    }
    left_out = {}
    try:
        tables["normality"] = pd.DataFrame([normality_test(measured["kt"])])
    except NotEnoughData as error:
        left_out["normality"] = str(error)
    tables["histogram"] = clearness.histogram()
    try:
        tables["cumulative"], tables["theories"] = clearness.cumulative_curves()
    except NotEnoughData as error:
        left_out["cumulative"] = str(error)
    usable_days = int(description["days"].item())
    facts = {
        "usable_days": usable_days,
        "filled_days": int(daily["kt"].count()) - usable_days,
        "mean_kt": float(description["mean"].item()),
        "mean_ghi_wh_m2": float(measured["ghi_wh_m2"].mean()),
    }
    origin = validated.typical_year, validated.satellite, validated.ground_years
    days = StationDays(validated.site, daily, *origin, reanalysis=validated.reanalysis)
    return Aggregation(days, tables, left_out, facts)
