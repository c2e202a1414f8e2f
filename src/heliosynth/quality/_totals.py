"""Daily totals and monthly means, with the rules that say when one is complete."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from heliosynth import NotEnoughData, Site
from heliosynth._arguments import as_validated, converting, daily_with
from heliosynth._calendar import MONTH_NAMES
from heliosynth._record import HOUR
from heliosynth._types import FloatArray
from heliosynth.quality._codes import Code, daily_codes, without_failed_components
from heliosynth.quality._grouping import (
    Groups,
    clear_sky_wh_m2,
    local_dates,
    other_columns,
    record_dates,
    whole_local_days,
)
from heliosynth.quality._health.mistimed_days import by_the_stations_clock
from heliosynth.quality._measured import measured_days
from heliosynth.quality._settings import QualitySettings
from heliosynth.quality._validated import ValidatedRecord, facts_of
from heliosynth.solar import daily_h0_wh_m2, day_length_h, elevation_m, sun_over_intervals

# Refraction lengthens the day, and observers round.
_SUNSHINE_ALLOWANCE_H = 1.0
# A month whose days have less H0 than this is polar night, or as good as: its Kt weighs nothing.
_DARK_MONTH_WH_M2 = 50.0
_NO_FAULT = {"flag": "", "clock_ahead_minutes": 0.0}


@converting(validated=as_validated)
def daily_totals(
    validated: ValidatedRecord, settings: QualitySettings | None = None
) -> pd.DataFrame:
    """Return the daily table: a row for every local day.

    Args:
        validated: From ``validate_record``. A record of monthly means raises ``NotEnoughData``.
        settings: ``max_missing_share`` says how much of a day may be missing.

    Returns:
        Indexed by ``date``: ``ghi_wh_m2`` and ``kt``, which are NaN on a day that is incomplete,
        suspect, beyond the daily limits or in polar night; ``h0_wh_m2``; ``suspect``, the fault
        that cost the day; ``flag``, a fault in spite of which the day is usable; and the station's
        other measurements. Beam and diffuse values that failed a test count as missing.
        A wrong clock costs a day only if it moves light past midnight.
        A record with filled values also gives ``filled``: the day would not be usable without
        them. Any other day keeps its measured total.
    """
    if validated.resolution == "monthly":
        raise NotEnoughData("The record holds monthly means, and this needs daily values.")
    settings = settings or QualitySettings()
    table = _total_days(validated.as_measured(), settings)
    if "filled" not in validated.frame:
        return table
    whole = _total_days(replace(validated, frame=validated.frame.drop(columns="filled")), settings)
    filled = table["kt"].isna() & whole["kt"].notna()
    table.loc[filled] = whole[filled]
    return table.assign(filled=filled)


@converting(validated=as_validated)
def validation_facts(
    validated: ValidatedRecord, settings: QualitySettings | None = None
) -> dict[str, Any]:
    """Count a validated record's days, as ``validation_in_words`` needs them.

    Args:
        validated: From ``validate_record``.
        settings: ``max_missing_share`` says how much of a day may be missing.

    Returns:
        The record's ``resolution`` and the names of its ``other_columns``. Unless it holds monthly
        means, also the numbers of ``days``, ``usable_days``, ``suspect_days`` and ``flagged_days``.
        A record with beam or diffuse has ``components``: the shares that pass, fail or are missing.
    """
    monthly = validated.resolution == "monthly"
    return facts_of(validated, None if monthly else daily_totals(validated, settings))


def _total_days(validated: ValidatedRecord, settings: QualitySettings) -> pd.DataFrame:
    site, frame = validated.site, without_failed_components(validated.frame)
    # Tables stored by earlier releases lack these columns.
    frame = frame.assign(**{name: value for name, value in _NO_FAULT.items() if name not in frame})
    if validated.resolution == "hourly":
        first, last = record_dates(site, frame)[[0, -1]]
        hours = frame.assign(valid_wh_m2=frame["ghi_wh_m2"].where(validated.valid))
        rows = _total_hours(site, hours, settings.max_missing_share)[first:last]
    else:
        rows = frame.assign(ghi_wh_m2=frame["ghi_wh_m2"].where(validated.valid))
    h0 = daily_h0_wh_m2(site.latitude, rows.index.day_of_year)
    ghi = rows["ghi_wh_m2"].to_numpy()
    ghi = np.where(daily_codes(ghi, h0, site) == Code.GOOD, ghi, np.nan)
    table = pd.DataFrame(
        {"ghi_wh_m2": ghi, "kt": ghi / h0, "h0_wh_m2": h0, "suspect": rows["suspect"]},
        index=rows.index,
    )
    table = table.assign(flag=rows["flag"].mask(np.isnan(ghi), "")).join(rows[other_columns(rows)])
    if "sunshine_h" in table:
        longest_h = day_length_h(site.latitude, rows.index.day_of_year) + _SUNSHINE_ALLOWANCE_H
        table["sunshine_h"] = table["sunshine_h"].where(table["sunshine_h"].between(0, longest_h))
    return table


@converting(daily=daily_with("kt", "ghi_wh_m2", "h0_wh_m2"))
def monthly_means(daily: pd.DataFrame, settings: QualitySettings | None = None) -> pd.DataFrame:
    """Return a row for each month of the daily table.

    Args:
        daily: The table of ``daily_totals``. Filled days do not count.
        settings: A mean that rests on fewer than ``min_days_per_month`` days is NaN.

    Returns:
        Indexed by the ``date`` of the month's first day: ``year``, ``month``, ``usable_days``,
        ``kt`` (the mean of the daily Kt), and means per day of the other columns.
    """
    least = (settings or QualitySettings()).min_days_per_month
    others = [name for name in other_columns(daily) if name != "wind_direction_deg"]
    months = measured_days(daily)[["ghi_wh_m2", "kt", "h0_wh_m2", *others]].resample("MS")
    counts = months.count()
    means = months.mean().where(counts >= least)
    means.insert(0, "year", means.index.year.astype("int64"))
    means.insert(1, "month", means.index.month.astype("int64"))
    means.insert(2, "usable_days", counts["kt"])
    return means


@converting(daily=daily_with("kt", "h0_wh_m2"))
def long_term_monthly_kt(daily: pd.DataFrame) -> FloatArray:
    """Return the mean daily Kt of each of the twelve calendar months.

    A month of polar night has no Kt; it takes one between those of the months around it.

    Args:
        daily: The table of ``daily_totals``.

    Raises:
        NotEnoughData: A sunlit calendar month has no usable day.
    """
    months = daily[["kt", "h0_wh_m2"]].groupby(daily.index.month).mean().reindex(range(1, 13))
    known = months["kt"].notna().to_numpy()
    lacking = ~known & ~(months["h0_wh_m2"] < _DARK_MONTH_WH_M2).to_numpy()
    if not known.any():
        raise NotEnoughData("The record has no usable day of irradiation.")
    if lacking.any():
        names = ", ".join(np.array(MONTH_NAMES)[lacking])
        raise NotEnoughData(f"The record has no usable day in {names}; every month needs some.")
    return np.interp(np.arange(12), np.flatnonzero(known), months["kt"][known], period=12)


def _total_hours(site: Site, hours: pd.DataFrame, max_missing_share: float) -> pd.DataFrame:
    hours = hours.reindex(whole_local_days(site, hours.index))
    weights = hours["clear_sky_wh_m2"].to_numpy(copy=True)
    if (added := np.isnan(weights)).any():
        sun = sun_over_intervals(site, hours.index[added], HOUR)
        weights[added] = clear_sky_wh_m2(sun, elevation_m(site))
    if hours["clock_ahead_minutes"].any():
        hours, weights = by_the_stations_clock(hours, weights)
    groups = Groups(24, weights, max_missing_share)
    ghi = groups.solar_total(hours["valid_wh_m2"].to_numpy())
    return pd.DataFrame(
        {
            "ghi_wh_m2": np.maximum(ghi, 0),
            "suspect": np.where(np.isnan(ghi), _chief_suspicion(hours["suspect"], weights), ""),
            "flag": _chief_suspicion(hours["flag"], weights),
            **groups.other_measurements(hours),
        },
        index=local_dates(site, hours.index[::24]),
    )


def _chief_suspicion(suspect: pd.Series, weights: FloatArray) -> np.ndarray:
    """Return, for each day, the suspicion that rests on its brightest suspect hour."""
    numbers, kinds = pd.factorize(suspect.fillna(""))
    marked = np.asarray(kinds != "")[numbers]
    brightest = np.where(marked, weights + 1, 0).reshape(-1, 24).argmax(axis=1)
    return np.asarray(kinds, dtype=str)[numbers[24 * np.arange(len(brightest)) + brightest]]
