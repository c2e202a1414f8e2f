"""Values to the project's units. That of radiation is told, or checked, against H0."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._errors import InputError, warn
from heliosynth._record import MARK_COLUMNS
from heliosynth._setting_names import named
from heliosynth._types import FloatArray
from heliosynth.readers._part import RADIATION, Part
from heliosynth.readers._settings import (
    COMMON_UNITS,
    DAYLIGHT_MEAN,
    UNITS,
    wh_m2_per_unit,
    without_period,
)
from heliosynth.readers._tables.table import MARKS, without_missing_marks
from heliosynth.readers._time.dates import DAY_S, HOUR_S
from heliosynth.readers._time.steps import MONTH_S, day_of_year
from heliosynth.solar import SOLAR_CONSTANT_W_M2, daily_h0_wh_m2, day_length_h, declination

_BLOCK_DAYS = 30
# Below this H0 [Wh/m2], twilight and rounding make the ratio meaningless.
_LEAST_H0_WH_M2 = 1000.0
# The clearness of a month's brighter days: in any climate, and as far as a poor sensor goes.
_USUAL = (0.42, 1.0)
_POSSIBLE = (0.25, 1.25)
# A few days may all be dull, and cloud edges lift a minute's irradiance above the day's.
_FEW_DAYS, _DULLEST = 3, 0.03
_CLOUD_EDGES = 1.4
# The clearness of the brighter months' means, and of the brighter days' best hours.
_USUAL_MONTHS = (0.28, 0.85)
_USUAL_PEAKS = (0.55, 0.95)
_MONTH_DAYS = 365.25 / 12
_UNITS_OF_TOTALS = ("kWh/m2", "MJ/m2", "Wh/m2", "kJ/m2")
# CIMIS and other American networks give hours as a rate per day.
_RARE_RATE = "langley/day"

# What the air can do, by how a variable's name begins. Radiation is left to the validation.
_RANGES = {
    "temp": (-95.0, 65.0),
    "humidity": (0.0, 105.0),
    "pressure": (300.0, 1100.0),
    "wind_direction": (0.0, 360.0),
    "wind": (0.0, 98.0),
    "rain": (0.0, 998.0),
}
_BRIGHTEST_W_M2 = 2200.0
_BRIGHTEST_DAY_WH_M2 = 14_000.0


def settle_unit(parts: Sequence[Part], site: Site, given: str | None) -> str:
    """Return the unit of parts that share a step and a stated unit, or lack one.

    A stated unit that the sun rules out is refused; if the user gave it, it stands with a warning.
    """
    first = parts[0]
    stated = given or first.unit
    if stated and first.unit_is_certain and not given:
        return stated
    levels, days = _levels(parts, site)
    step_h = min(first.step_s or DAY_S, DAY_S) / HOUR_S
    units = {*UNITS, _RARE_RATE, *([stated, without_period(stated)] if stated else [])}
    clearness = {unit: levels * wh_m2_per_unit(unit, step_h) for unit in units}
    headroom = _CLOUD_EDGES if step_h < 1 else 1.0
    lowest = float(np.interp(days, [_FEW_DAYS, _BLOCK_DAYS], [_DULLEST, _POSSIBLE[0]]))
    possible = _shares(clearness, lowest, _POSSIBLE[1] * headroom)
    usual = _shares(clearness, _USUAL[0], _USUAL[1] * headroom)
    sure = days >= 20 and max(usual[unit] for unit in UNITS) > 0.3
    fitting = _best(usual if sure else possible, step_h)
    if first.step_s == MONTH_S:
        fitting = _best(_shares(clearness, *_USUAL_MONTHS), step_h) or fitting
    if step_h < 24:
        peaks = _shares(clearness, *_USUAL_PEAKS)
        if peaks[_RARE_RATE] > 0.5 > max((peaks[unit] for unit in fitting), default=1):
            fitting.append(_RARE_RATE)
    if not stated:
        return _recognised(first.name, fitting, step_h)
    if not levels.size:
        return stated
    # A template's "MJ/m2/day" often stays over values that are amounts per row.
    amount = without_period(stated)
    if usual[amount] > 0.5 > usual[stated] or possible[amount] > 0.5 > possible[stated]:
        warn(f"The values in {first.name} do not fit {stated}, and are taken as {amount} per row.")
        return amount
    if stated == "W/m2" and first.step_s == DAY_S and not given:
        _check_not_of_daylight(parts, site, clearness[stated])
    if possible[stated] < 0.1:
        problem = (
            f"In {stated}, the radiation of the brighter days in {first.name} would be "
            f"{100 * np.median(clearness[stated]):,.4g} % of that above the atmosphere at latitude "
            f"{site.latitude:g}. "
            + (f"The values fit {' or '.join(fitting)}. " if fitting else "")
            + f"Check the position ({named('latitude')}) and the column "
            f"({named('columns')}), or give the true unit with {named('unit')}."
        )
        if not given:
            raise InputError(problem, ["latitude", "columns", "unit"])
        warn(problem)
    return stated


def _check_not_of_daylight(parts: Sequence[Part], site: Site, clearness: FloatArray) -> None:
    """Refuse daily irradiance that is too high for a mean of 24 hours, and right for daylight."""
    days = day_of_year(np.concatenate([part.stamps.clock_s for part in parts]))
    level = float(np.median(clearness))
    by_daylight = level * np.median(day_length_h(site.latitude, days)) / 24
    if level > 0.95 and _USUAL[0] < by_daylight < 0.9:
        raise InputError(
            f"As means of 24 hours, the brighter days in {parts[0].name} would have "
            f"{100 * level:.0f} % of the radiation above the atmosphere at latitude "
            f"{site.latitude:g}. They fit means of the daylight only.",
            ["unit"],
            cure=f"If the position is right, give '{DAYLIGHT_MEAN}', or W/m2 for 24 hours, with "
            f"{named('unit')}.",
        )


def are_monthly_totals(part: Part, site: Site, unit: str | None) -> bool:
    """Tell a month's total from its mean day: only the total can be several times a day's H0.

    Without a unit, a total in one may look like a mean in another, which is refused.
    """
    levels = _levels([part], site)[0] if part.has("ghi") else np.empty(0)
    if not levels.size:
        return False
    if unit is not None:
        return bool(3 < np.median(levels) * wh_m2_per_unit(unit, 24) < 31)
    low, high = _USUAL_MONTHS
    clearness = {unit: np.median(levels) * wh_m2_per_unit(unit, 24) for unit in COMMON_UNITS}
    means = [unit for unit in COMMON_UNITS if low < clearness[unit] < high]
    totals = [unit for unit in _UNITS_OF_TOTALS if low < clearness[unit] / _MONTH_DAYS < high]
    if means and totals:
        raise InputError(
            f"{part.name} does not state its unit of radiation, and the values fit "
            f"{' or '.join(totals)} as each month's total, or {' or '.join(means)} as its mean.",
            ["unit"],
            cure=f"Give it with {named('unit')}.",
        )
    return bool(totals)


def _levels(parts: Sequence[Part], site: Site) -> tuple[FloatArray, int]:
    """Return for each block of days the brighter days' ratio to H0, and the number of days.

    Within a day, the peak is set against the noon sun, so that the clock need not be known.
    """
    step_s = parts[0].step_s or DAY_S
    values = np.concatenate([part.values["ghi"] for part in parts])
    values[np.isin(values, MARKS)] = np.nan
    days = np.concatenate([part.stamps.clock_s for part in parts]) // DAY_S
    peaks = pd.Series(values).groupby(days + (14 if step_s == MONTH_S else 0)).max()
    day = day_of_year(peaks.index.to_numpy() * DAY_S)
    ceiling = daily_h0_wh_m2(site.latitude, day)
    sunlit = (ceiling > _LEAST_H0_WH_M2) & (peaks > 0).to_numpy()
    if step_s < DAY_S:
        noon = np.cos(np.radians(site.latitude) - declination(day))
        ceiling = SOLAR_CONSTANT_W_M2 * noon * step_s / HOUR_S
        # Hours without their noon say nothing about the unit.
        counts = pd.Series(values > 0).groupby(days).sum().to_numpy()
        sunlit &= counts * step_s >= 3 * HOUR_S
    ratios = peaks[sunlit] / ceiling[sunlit]
    blocks = ratios.groupby(np.arange(len(ratios)) // _BLOCK_DAYS)
    return blocks.quantile(0.85).to_numpy(), len(ratios)


def _shares(clearness: dict[str, FloatArray], low: float, high: float) -> dict[str, float]:
    return {
        unit: float(((values >= low) & (values <= high)).sum() / max(len(values), 1))
        for unit, values in clearness.items()
    }


def _best(shares: dict[str, float], step_h: float) -> list[str]:
    """Return the units that fit about as well as any, without those that are equal at this step."""
    by_factor: dict[float, str] = {}
    most = max(shares[unit] for unit in COMMON_UNITS)
    for unit in COMMON_UNITS:
        if shares[unit] > 0 and shares[unit] >= 0.8 * most:
            by_factor.setdefault(wh_m2_per_unit(unit, step_h), unit)
    return list(by_factor.values())


def _recognised(name: str, fitting: list[str], step_h: float) -> str:
    # Loggers give irradiance unless they say otherwise, and few give days in kW/m2.
    if step_h < 1 and "W/m2" in fitting:
        fitting = ["W/m2"]
    if len(fitting) != 1:
        finding = f"fit {' or '.join(fitting)}" if fitting else "fit none at this latitude"
        raise InputError(
            f"{name} does not state its unit of radiation, and the values {finding}.",
            ["unit"],
            cure=f"Give it with {named('unit')}.",
        )
    warn(
        f"{name} does not state its unit of radiation. It is taken as {fitting[0]}, which fits "
        f"the radiation above the atmosphere. If that is wrong, set {named('unit')}."
    )
    return fitting[0]


def as_frame(part: Part, unit: str | None) -> pd.DataFrame:
    """Return the values in the project's units, indexed by the stamps in seconds."""
    step_h = min(part.step_s or DAY_S, DAY_S) / HOUR_S
    columns = {}
    for name, raw in part.values.items():
        values = without_missing_marks(raw)
        if name in MARK_COLUMNS:
            columns[name] = raw
        elif name not in RADIATION:
            columns[name] = _within_range(name, values, step_h)
            if name == "sunshine_h" and (columns[name] > 0).sum() < (values > 0).sum() / 2:
                # Keeping the few values that fit would leave only the dull intervals.
                del columns[name]
                warn(
                    f"The sunshine in {part.name} is not in hours, and is left out. Put its unit, "
                    "(min) or (s), in its title."
                )
        elif unit is not None:
            amounts = values * wh_m2_per_unit(unit, step_h)
            too_bright = amounts > min(_BRIGHTEST_W_M2 * step_h, _BRIGHTEST_DAY_WH_M2)
            amounts[too_bright] = np.where(
                np.isin(raw[too_bright], MARKS), np.nan, amounts[too_bright]
            )
            columns[f"{name}_wh_m2"] = amounts
    return pd.DataFrame(columns, index=part.stamps.clock_s)


def _within_range(name: str, values: FloatArray, step_h: float) -> FloatArray:
    ranges = _RANGES | {"sunshine": (0.0, 1.05 * step_h)}
    low, high = next(limits for start, limits in ranges.items() if name.startswith(start))
    return np.where((values >= low) & (values <= high), values, np.nan)
