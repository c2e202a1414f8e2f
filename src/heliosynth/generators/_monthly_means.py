"""The twelve monthly means from which a generator starts: their checks, and a smooth year."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from heliosynth import Site
from heliosynth._arguments import as_site, converting, keeping_index
from heliosynth._calendar import DAYS_IN_MONTH, MONTH_NAMES, MONTH_OF_DAY, MONTH_STARTS
from heliosynth._errors import InputError, did_you_mean, warn
from heliosynth._setting_names import is_offered, named
from heliosynth._types import BoolArray, FloatArray
from heliosynth.solar import monthly_h0_wh_m2
from heliosynth.statistics import MEAN_KT_RANGE

if TYPE_CHECKING:
    import pandas as pd

# Wh/m² a day in one of each unit.
_WH_M2_BY_UNIT: dict[str, float | FloatArray] = {
    "kWh": 1000.0,
    "Wh": 1.0,
    "MJ": 1000 / 3.6,
    "kJ": 1 / 3.6,
    "W": 24.0,
    "kWh/month": 1000 / DAYS_IN_MONTH,
    "MJ/month": 1000 / 3.6 / DAYS_IN_MONTH,
}
# Below this daily H0, twilight outweighs the sun and the ratio Kt means little.
_DARK_H0_WH_M2 = 300.0
_FEW_DAYS = 20
_USUAL_YEARLY_KT = (0.25, 0.80)
_MID_MONTH = MONTH_STARTS + DAYS_IN_MONTH / 2
# A row a month and a column a day.
IN_MONTH = np.arange(1, 13)[:, None] == MONTH_OF_DAY


def checked_monthly_kt(site: Site, monthly_kt: ArrayLike) -> tuple[float, ...]:
    """Return twelve usable means, or refuse them by month.

    A month in or next to polar night may have any value, or NaN. If that is not a possible mean, it
    is interpolated between the months around it.
    """
    means = twelve_values(monthly_kt, "Kt")
    lowest, highest = MEAN_KT_RANGE
    possible = (means >= lowest) & (means <= highest)
    wrong = ~possible & ~dark_months(site)
    if wrong.any():
        raise InputError(
            f"A monthly mean Kt must lie between {lowest} and {highest}, but it is "
            f"{_by_month(means, wrong)}. Kt is the irradiation divided by that above the "
            "atmosphere: a fraction, not a percentage."
        )
    months = np.arange(12)
    return tuple(np.interp(months, months[possible], means[possible], period=12).tolist())


@converting(site=as_site)
@keeping_index
def monthly_kt_from_ghi(site: Site, monthly_ghi: ArrayLike, unit: str = "kWh") -> FloatArray:
    """Return each month's irradiation over H0, or NaN in polar night, and check the unit.

    Args:
        site: Only its latitude is used.
        monthly_ghi: Global horizontal irradiation, January to December, in ``unit``.
        unit: Per m²: ``kWh``, ``Wh``, ``MJ`` or ``kJ`` for the mean day, ``kWh/month`` or
            ``MJ/month`` for the month's total, or ``W`` for the mean irradiance over 24 hours.
    """
    ghi = twelve_values(monthly_ghi, "irradiation")
    unit = _known_unit(unit)
    h0 = monthly_h0_wh_m2(site.latitude)
    daily_wh_m2 = ghi * _WH_M2_BY_UNIT[unit]
    kt = np.divide(daily_wh_m2, h0, out=np.full(12, np.nan), where=h0 > 0)
    lowest, highest = MEAN_KT_RANGE
    wrong = ~((kt >= lowest) & (kt <= highest)) & ~dark_months(site)
    # Far more than twilight in a dark month betrays the wrong hemisphere.
    wrong |= (ghi < 0) | (daily_wh_m2 > h0 + _DARK_H0_WH_M2)
    fitting = _units_that_fit(ghi, h0)
    better = [] if unit in fitting else fitting
    if wrong.any():
        raise InputError(
            f"Read as {_spelled(unit)}, the monthly irradiation is impossible at latitude "
            f"{site.latitude:g}: its ratio to the irradiation above the atmosphere is "
            f"{_by_month(kt, wrong)}, and must lie between {lowest} and {highest}. "
            f"Start with January, and check the unit and the latitude's sign.{_unit_hint(better)}",
            settings=["ghi_unit"] if better else [],
        )
    if unit not in fitting:
        yearly_kt = np.nanmean(kt)
        doubt = f"Read as {_spelled(unit)}, the year's mean Kt is an unusual {yearly_kt:.2f}."
        warn(lambda: doubt + _unit_hint(better))
    return kt


def _unit_hint(units: list[str]) -> str:
    cure = f"give it with {named('ghi_unit')}, or " if is_offered("ghi_unit") else ""
    return (
        f" The values would suit the unit {' or '.join(units)}: {cure}convert them."
        if units
        else ""
    )


def record_means(site: Site, daily: "pd.DataFrame") -> tuple[tuple[float, ...], float]:
    """Return a daily table's twelve long-term means of Kt, and its years of measured days."""
    from heliosynth.quality import long_term_monthly_kt, measured_days

    means = checked_monthly_kt(site, long_term_monthly_kt(daily))
    days = np.bincount(measured_days(daily)["kt"].dropna().index.month - 1, minlength=12)
    thin = (days < _FEW_DAYS) & ~dark_months(site)
    if thin.any():
        counts = ", ".join(f"{MONTH_NAMES[month]} {days[month]}" for month in np.flatnonzero(thin))
        warn(f"Some monthly means rest on few usable days ({counts}), so they are uncertain.")
    return means, round(int(days.sum()) / 365.25, 2)


def twelve_values(values: ArrayLike, quantity: str) -> FloatArray:
    """Return one number a month, or say how many were given."""
    array = np.asarray(values, dtype=float)
    if array.shape != (12,):
        hint = " Write decimals with a point." if array.size == 24 else ""
        raise InputError(
            f"Give twelve monthly means of {quantity}, January to December, not {array.size}.{hint}"
        )
    return array


def _known_unit(unit: str) -> str:
    by_lower_case = {name.lower(): name for name in _WH_M2_BY_UNIT}
    word = unit.lower().replace("²", "2").replace("/m2", "").strip().removesuffix("/day")
    if word not in by_lower_case:
        raise InputError(f"Unknown unit '{unit}'. {did_you_mean(word, list(_WH_M2_BY_UNIT))}")
    return by_lower_case[word]


def _spelled(unit: str) -> str:
    energy, _, period = unit.partition("/")
    return "mean W/m²" if unit == "W" else f"{energy}/m² a {period or 'day'}"


def _units_that_fit(ghi: FloatArray, h0: FloatArray) -> list[str]:
    low, high = np.array(_USUAL_YEARLY_KT) * h0.sum()
    return [unit for unit, size in _WH_M2_BY_UNIT.items() if low <= np.nansum(ghi * size) <= high]


def dark_months(site: Site) -> BoolArray:
    """Return which months are in or next to polar night."""
    return monthly_h0_wh_m2(site.latitude) < _DARK_H0_WH_M2


def _by_month(values: FloatArray, chosen: BoolArray) -> str:
    months = np.flatnonzero(chosen)
    listed = ", ".join(f"{values[month]:.3g} in {MONTH_NAMES[month]}" for month in months[:3])
    return listed + (f" (and wrong in {months.size - 3} more)" if months.size > 3 else "")


def between_months(known: BoolArray | None = None) -> FloatArray:
    """Return the (365, known months) weights that join mid-month values with straight lines."""
    middles = _MID_MONTH if known is None else _MID_MONTH[known]
    days = np.arange(365) + 0.5
    return np.array([np.interp(days, middles, row, period=365) for row in np.eye(len(middles))]).T


def keeping_monthly_means(monthly: FloatArray) -> FloatArray:
    """Return an unbroken daily curve, or several side by side, with the given monthly means."""
    join = between_months()
    return join @ np.linalg.solve(IN_MONTH / DAYS_IN_MONTH[:, None] @ join, monthly)
