"""Macagnan's (1989) normalised sizing diagrams, sections 6.3 and 6.4.

``ca`` is the array over the one that covers the critical month's mean load (eq. 6.9), and ``cb``
is the battery in days of load.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from heliosynth import NotEnoughData
from heliosynth._calendar import MONTH_NAMES
from heliosynth._types import FloatArray
from heliosynth.sizing._balance import DESIGNS_AT_ONCE, Balance, DailyBalance
from heliosynth.sizing._load import mean_load_wh
from heliosynth.sizing._settings import MAX_BATTERY_DAYS

GRID_CA = np.arange(10, 21) / 10
GRID_CB = np.arange(1, 21)
CURVE_LLPS = (0.05, 0.025, 0.01, 0.005, 0.001)

_TABLE_CB = (3, 8)
_TABLE_LLPS = (0.01, 0.001)
_CONVERGENCE_DESIGNS = ((1.0, 2), (1.2, 5))
_CONVERGENCE_YEARS = 1000
_FEWEST_POINTS = 3


def base_array(balance: DailyBalance) -> float:
    """Return the array for which ``ca`` is 1."""
    month, array = balance.critical_month()
    if np.isinf(array):
        raise NotEnoughData(
            f"{MONTH_NAMES[month - 1]} has no sun, so arrays cannot be measured against the one "
            "that covers the critical month."
        )
    return array


def array_against_battery(balance: Balance, battery_days: Sequence[float]) -> pd.DataFrame:
    """Return the smallest array in Wp for the given batteries and for many around them.

    Args:
        balance: The weather and the system.
        battery_days: Nominal batteries, in days of load, that the table must hold.

    Returns:
        ``battery_days``, ``battery_wh``, ``array_wp`` and their ``cost`` (NaN without prices), for
        the batteries that an array suits.
    """
    # A daily balance does not see the night, so it cannot judge a battery of under a day.
    shortest = max(min(battery_days, default=1) / 4, 1 if isinstance(balance, DailyBalance) else 0)
    longest = min(max(2 * max(battery_days, default=np.inf), 12), MAX_BATTERY_DAYS)
    days = np.union1d(np.geomspace(shortest, longest, DESIGNS_AT_ONCE - 2), battery_days)
    load_wh = mean_load_wh(balance.system)
    sizes = {
        "battery_days": days,
        "battery_wh": days * load_wh / balance.system.inverter_efficiency,
        "array_wp": balance.smallest_arrays(days, balance.system.llp) * load_wh,
    }
    per_wp, per_wh = balance.system.price_per_wp or np.nan, balance.system.price_per_wh or np.nan
    sizes["cost"] = per_wp * sizes["array_wp"] + per_wh * sizes["battery_wh"]
    return pd.DataFrame(sizes)[np.isfinite(sizes["array_wp"])]


def loss_grid(balance: DailyBalance) -> pd.DataFrame:
    """Return both measures of loss of load for the 220 designs of the ``ca`` by ``cb`` grid."""
    ca, cb = (values.ravel() for values in np.meshgrid(GRID_CA, GRID_CB, indexing="ij"))
    failure_days, energy = balance.loss(ca * base_array(balance), cb)
    losses = {"failure_days_pct": 100 * failure_days, "energy_not_served_pct": 100 * energy}
    return pd.DataFrame({"ca": ca, "cb": cb} | losses)


def iso_curves(balance: DailyBalance, llps: Sequence[float] = CURVE_LLPS) -> pd.DataFrame:
    """Return one series' points of ``compare_curves``, each with its curve's ``a`` and ``b``."""
    shown = [llp for llp in llps if llp * balance.supply.size >= 1]
    if not shown:
        raise NotEnoughData(f"{balance.supply.size} days are too few for an iso-reliability curve.")
    base = base_array(balance)
    curves = []
    for llp, arrays in zip(shown, balance.smallest_arrays(GRID_CB, np.c_[shown]), strict=True):
        reached = np.isfinite(arrays)
        cb, ca = GRID_CB[reached].astype(float), arrays[reached] / base
        a, b = fit_power_law(cb, ca)
        points = {"llp": llp, "cb": cb, "ca": ca, "array_wp_per_wh": ca * base}
        curves.append(pd.DataFrame(points | {"a": a, "b": b, "fitted_ca": a * cb**-b}))
    return pd.concat(curves, ignore_index=True)


def fit_power_law(cb: FloatArray, ca: FloatArray) -> tuple[float, float]:
    """Return a and b of ca = a cb^-b, by least squares on the logarithms.

    Like Macagnan's, the fit sees only points with ``ca`` from 1 to 2. If there are fewer than
    three, it takes the three nearest to that range.
    """
    if cb.size < _FEWEST_POINTS:
        return np.nan, np.nan
    outside = np.abs(np.log(ca / np.clip(ca, GRID_CA[0], GRID_CA[-1])))
    used = outside <= np.sort(outside)[_FEWEST_POINTS - 1]
    slope, intercept = np.polyfit(np.log(cb[used]), np.log(ca[used]), 1)
    return float(np.exp(intercept)), float(-slope)


def compare_curves(
    balances: Mapping[str, DailyBalance], reference: str, llps: Sequence[float] = CURVE_LLPS
) -> dict[str, pd.DataFrame]:
    """Solve for the smallest array with each battery of 1 to 20 days, on several series of days.

    A curve that would rest on less than one failure day is left out, as is a point that no array
    reaches.

    Args:
        balances: The days and the system, by the name of the series.
        reference: The name of the series that the others are compared with.
        llps: The loss of load of each iso-reliability curve, 0 to 1.

    Returns:
        Tables by ``series`` and ``llp``. ``curves`` has, for each ``cb`` (the battery in days of
        load), ``ca`` (the array over the one that covers the critical month), ``array_wp_per_wh``
        and ``fitted_ca``. ``fits`` has ``a`` and ``b`` of ca = a cb^-b. ``differences``, if there
        is another series, has its excess over the ``reference`` at 1 and 0.1 % and 3 and 8 days:
        ``array_difference_pct`` in Wp, and ``fitted_difference_pct`` in ``fitted_ca``.

    References:
        Macagnan (1989), sections 6.3 and 6.4. His Table 6.1 has the absolute fitted differences.
    """
    curves = {name: iso_curves(balance, llps) for name, balance in balances.items()}
    points = stacked(curves)
    tables = {
        "curves": points.drop(columns=["a", "b"]),
        "fits": points[["series", "llp", "a", "b"]].drop_duplicates(),
    }
    against = curves.pop(reference)
    if curves:
        tables["differences"] = array_differences(against, curves).assign(reference=reference)
    return tables


def stacked(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["series", None]).reset_index("series")


def array_differences(reference: pd.DataFrame, curves: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return how much larger each series' array is than the reference's, from ``iso_curves``."""
    points = stacked(curves)
    points = points[points["cb"].isin(_TABLE_CB) & points["llp"].isin(_TABLE_LLPS)]
    pairs = points.merge(reference, on=["llp", "cb"], suffixes=("", "_reference"))
    table = pairs[["series", "llp", "cb", "array_wp_per_wh"]].copy()
    for name, column in {"array": "array_wp_per_wh", "fitted": "fitted_ca"}.items():
        table[f"{name}_difference_pct"] = 100 * (pairs[column] / pairs[f"{column}_reference"] - 1)
    return table


def convergence(balance: DailyBalance) -> pd.DataFrame:
    """Return Figure 6.7: the loss of load of two designs over ever longer parts of one series."""
    ca, cb = np.array(_CONVERGENCE_DESIGNS).T
    arrays = ca * base_array(balance)
    longest = max(min(balance.supply.size // 365, _CONVERGENCE_YEARS), 1)
    rows: list[tuple[float, ...]] = []
    for years in np.unique(np.geomspace(1, longest, 50).round().astype(int)):
        first = replace(balance, supply=balance.supply[: 365 * years])
        failure_days, energy = first.loss(arrays, cb)
        rows += zip(ca, cb, [years] * ca.size, 100 * failure_days, 100 * energy, strict=True)
    names = ["ca", "cb", "years", "failure_days_pct", "energy_not_served_pct"]
    return pd.DataFrame(rows, columns=names)
