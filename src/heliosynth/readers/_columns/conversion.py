"""Values to the project's units. That of radiation is told, or checked, against H0."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._errors import InputError, warn
from heliosynth._types import FloatArray
from heliosynth.readers._part import RADIATION, Part
from heliosynth.readers._settings import COMMON_UNITS, UNITS, option_hint, wh_m2_per_unit
from heliosynth.readers._tables.table import MARKS, without_missing_marks
from heliosynth.readers._time.dates import DAY_S, HOUR_S
from heliosynth.readers._time.steps import MONTH_S, day_of_year
from heliosynth.solar import SOLAR_CONSTANT_W_M2, daily_h0_wh_m2, declination

_BLOCK_DAYS = 30
# Below this H0 [Wh/m2], twilight and rounding make the ratio meaningless.
_LEAST_H0_WH_M2 = 1000.0
# The clearness of a month's brighter days: in any climate, and as far as a poor sensor goes.
_USUAL = (0.42, 1.0)
_POSSIBLE = (0.25, 1.25)
# A few days may all be dull, and cloud edges lift a minute's irradiance above the day's.
_FEW_DAYS, _DULLEST = 3, 0.03
_CLOUD_EDGES = 1.4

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
    clearness = {unit: levels * wh_m2_per_unit(unit, step_h) for unit in UNITS}
    headroom = _CLOUD_EDGES if step_h < 1 else 1.0
    lowest = float(np.interp(days, [_FEW_DAYS, _BLOCK_DAYS], [_DULLEST, _POSSIBLE[0]]))
    possible = _shares(clearness, lowest, _POSSIBLE[1] * headroom)
    usual = _shares(clearness, _USUAL[0], _USUAL[1] * headroom)
    fitting = _best(usual if days >= 20 and max(usual.values()) > 0.3 else possible, step_h)
    if not stated:
        return _recognised(first.name, fitting, step_h)
    if levels.size and possible[stated] < 0.1:
        problem = (
            f"In {stated}, the radiation of the brighter days in {first.name} would be "
            f"{100 * np.median(clearness[stated]):,.4g} % of that above the atmosphere at latitude "
            f"{site.latitude:g}. "
            + (f"The values fit {' or '.join(fitting)}. " if fitting else "")
            + f"Check the position, and give the true unit with {option_hint('unit')}."
        )
        if not given:
            raise InputError(problem)
        warn(problem)
    return stated


def are_monthly_totals(part: Part, site: Site, unit: str | None) -> bool:
    """Tell a month's total from its mean day: only the total can be several times a day's H0."""
    if unit is None or not part.has("ghi"):
        return False
    levels, _ = _levels([part], site)
    return bool(levels.size and 3 < np.median(levels) * wh_m2_per_unit(unit, 24) < 31)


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
            f"{name} does not state its unit of radiation, and the values {finding}. "
            f"Give it with {option_hint('unit')}."
        )
    warn(
        f"{name} does not state its unit of radiation. It is taken as {fitting[0]}, which fits "
        f"the radiation above the atmosphere. If that is wrong, give {option_hint('unit')}."
    )
    return fitting[0]


def as_frame(part: Part, unit: str | None) -> pd.DataFrame:
    """Return the values in the project's units, indexed by the stamps in seconds."""
    step_h = min(part.step_s or DAY_S, DAY_S) / HOUR_S
    columns = {}
    for name, raw in part.values.items():
        values = without_missing_marks(raw)
        if name not in RADIATION:
            columns[name] = _within_range(name, values, step_h)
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
