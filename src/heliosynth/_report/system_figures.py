"""Figures of one stand-alone system, which a study's report and the page of a design share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from heliosynth._calendar import MONTH_NAMES
from heliosynth._report.style import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    VERMILION,
    label_months,
    new_figure,
)

# On a phone, a figure this wide shows its text at about 12 pixels.
_NARROW_IN = 3.7
_SUN, _STORED = "#F0C566", "#8FD4C1"
_MOST_TIMES_THE_LOAD = 4
_MONTHS = np.arange(1, 13)
_ABOVE: dict[str, Any] = {
    "loc": "lower left",
    "bbox_to_anchor": (0, 1),
    "borderaxespad": 0.1,
    "handlelength": 1.2,
    "handletextpad": 0.5,
    "columnspacing": 1,
}


def choice_figure(sizes: pd.DataFrame, designs: Sequence[Any], *, narrow: bool = False) -> Figure:
    """The smallest array for each battery, with the designs and, if known, the cost."""
    figure, axes = new_figure(height_in=(3.3 if narrow else 2.9) + 0.8 * _is_priced(sizes))
    draw_choice(axes, sizes, designs).legend(ncols=1 if narrow else 3, **_ABOVE)
    return _fitted(figure, narrow)


def draw_choice(axes: Axes, sizes: pd.DataFrame, designs: Sequence[Any]) -> Axes:
    """Draw array against battery in the place of the axes, and return those of the array."""
    unit, unit_wh = _energy_unit(sizes["battery_wh"].max())
    batteries, lowest = sizes["battery_wh"] / unit_wh, axes
    if _is_priced(sizes) and (place := axes.get_subplotspec()):
        axes.remove()
        axes, lowest = place.subgridspec(2, 1, height_ratios=[5, 3]).subplots(sharex=True)  # type: ignore[misc]
        lowest.plot(batteries, sizes["cost"], color=VERMILION)
        for design, marker in zip(designs, "os", strict=False):
            lowest.plot(design.battery_wh / unit_wh, design.cost, marker, color=BLACK)
        dearest = max([sizes["cost"].iloc[-1], *(design.cost for design in designs)])
        lowest.set(ylabel="Cost", ylim=(0, 1.3 * dearest))
    axes.plot(batteries, sizes["array_wp"], label="just meets the target")
    highs = [one.array_high_wp for one in designs if np.isfinite(one.array_high_wp)]
    top = max([2 * one.array_wp for one in designs] + [1.1 * high for high in highs], default=None)
    for design, marker in zip(designs, "os", strict=False):
        battery, is_open = design.battery_wh / unit_wh, np.isinf(design.array_high_wp)
        label = f"{design.design}, with its {'open' if is_open else '90 %'} range"
        axes.plot(battery, design.array_wp, marker, color=BLACK, label=label)
        ends: list[Any] = [design.array_low_wp, top if is_open else design.array_high_wp]
        axes.plot([battery] * 2, ends, ":" if is_open else "_-", color=BLACK)
    axes.set(ylabel="Array (Wp)", xlim=0, ylim=(0, top))
    for panel in (axes, lowest):
        panel.yaxis.set_major_formatter("{x:,.10g}")
    lowest.set_xlabel(f"Battery ({unit})")
    return axes


def _is_priced(sizes: pd.DataFrame) -> bool:
    return "cost" in sizes and bool(sizes["cost"].notna().any())


def months_figure(table: pd.DataFrame, *, narrow: bool = False) -> Figure:
    """The mean year's energy by month, and its failure days beside a bad year's."""
    shape = (2, 1) if narrow else (1, 2)
    figure, (energy, failures) = new_figure(*shape, height_in=4.8 if narrow else 2.7)
    cases = dict(list(table[table["period"] != "year"].groupby("case", sort=False)))
    mean = cases["mean year"]
    unit, unit_wh = _energy_unit((mean["load_wh"] + mean["spilled_wh"]).max())
    bottom = np.zeros(12)
    for name, colour in {"served": BLUE, "not served": VERMILION, "spilled": _SUN}.items():
        heights = mean[f"{name.replace(' ', '_')}_wh"].to_numpy() / unit_wh
        _bars(energy, _MONTHS, 0.8, bottom, bottom + heights, color=colour, label=name)
        bottom = bottom + heights
    width = 0.8 / len(cases)
    looks = [("mean year", GREY), ("one-in-ten bad year", VERMILION)]
    for place, (rows, (label, colour)) in enumerate(zip(cases.values(), looks, strict=False)):
        middles, days = _MONTHS - 0.4 + width * (place + 0.5), rows["failure_days"].to_numpy()
        _bars(failures, middles, width, np.zeros(12), days, color=colour, label=label)
    for axes, label in [(energy, f"Energy ({unit} a month)"), (failures, "Failure days")]:
        label_months(axes)
        axes.set(xlabel="", ylabel=label, ylim=0)
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axes.grid(visible=False, axis="x")
        axes.legend(ncols=3, **_ABOVE)
    return _fitted(figure, narrow)


def week_figure(week: pd.DataFrame, *, narrow: bool = False) -> Figure:
    """The state of charge through seven days, over the array's output and the load."""
    steps = len(week) // 7
    figure, (charge, power) = new_figure(2, 1, height_in=4.2 if narrow else 3.6, sharex=True)
    edges = np.arange(len(week) + 1) / steps
    style = "-" if steps > 1 else "o-"
    label = None if steps > 1 else "at the day's end"
    charge.plot(edges[1:], week["state_of_charge_pct"], style, c=GREEN, clip_on=False, label=label)
    floor = week["lowest_allowed_pct"].iloc[0]
    charge.axhline(floor, color=BLACK, linestyle=":", lw=1, label="lowest allowed")
    unit, unit_wh = _energy_unit(max(week["pv_wh"].max(), week["load_wh"].max()))
    output, load, short = (week[f"{x}_wh"] / unit_wh for x in ("pv", "load", "not_served"))
    # One sunny noon of a large array would leave the load too flat to see.
    top = min(1.05 * max(output.max(), load.max()), _MOST_TIMES_THE_LOAD * load.max()) or None
    cut = ", peaks cut" if top and output.max() > top else ""
    power.stairs(output, edges, fill=True, color=_SUN, label=f"array{cut}")
    power.stairs(load, edges, baseline=None, color=BLUE, lw=1.2, label="load")
    served = load - short
    direct = np.minimum(output, served)
    power.stairs(served, edges, baseline=direct, fill=True, color=_STORED, label="battery")
    if short.any():
        power.stairs(load, edges, baseline=served, fill=True, color=VERMILION, label="not served")
        label = "outage" if steps > 1 else "failure day"
        charge.stairs(100 * (short > 0), edges, fill=True, color=VERMILION, alpha=0.2, label=label)
    charge.set(ylabel="State of charge (%)", ylim=(0, 100), xlim=(0, 7), yticks=[0, 50, 100])
    power.set(ylabel=f"Power ({unit[:-1]})" if steps > 1 else f"{unit} a day", ylim=(0, top))
    power.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    days, gap = week.iloc[::steps], "\n" if narrow else " "
    names = [
        f"{d}{gap}{MONTH_NAMES[m - 1]}" for m, d in zip(days["month"], days["day"], strict=True)
    ]
    power.set_xticks(range(8), [""] * 8)
    power.set_xticks(np.arange(7) + 0.5, names, minor=True)
    for axes in (charge, power):
        axes.tick_params(axis="x", which="minor", length=0)
        axes.legend(ncols=2 if narrow else 4, **_ABOVE)
    return _fitted(figure, narrow)


def _bars(
    axes: Axes, middles: np.ndarray, width: float, low: np.ndarray, high: np.ndarray, **style: Any
) -> None:
    """Draw bars as one shape, as Matplotlib takes milliseconds for each patch."""
    edges = np.column_stack([middles - width / 2, middles + width / 2]).ravel()
    tops, bottoms = (np.column_stack([y, 0 * y]).ravel()[:-1] for y in (high, low))
    axes.stairs(tops, edges, baseline=bottoms, fill=True, lw=0, **style)


def _energy_unit(largest_wh: float) -> tuple[str, float]:
    if largest_wh >= 2e6:
        return "MWh", 1e6
    return ("kWh", 1e3) if largest_wh >= 2e3 else ("Wh", 1.0)


def _fitted(figure: Figure, narrow: bool) -> Figure:
    if narrow:
        figure.set_figwidth(_NARROW_IN)
    return figure
