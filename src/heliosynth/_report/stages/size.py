"""The report's words and figures on stand-alone PV (Macagnan, Figures 6.3 to 6.7)."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from heliosynth._report.record_label import record_label
from heliosynth._report.stage_modules import draws
from heliosynth._report.style import BLACK, PALETTE, Margins, label_months, line_style, new_figure
from heliosynth._report.system_figures import draw_choice, months_figure, week_figure
from heliosynth.filling import biased_array_in_words
from heliosynth.generators import METHODS, method_title
from heliosynth.output import StageTables
from heliosynth.sizing import sizing_figure_captions, sizing_findings, sizing_table_captions

TITLE = "Stand-alone PV"

_LLP_COLOURS = dict(zip((0.05, 0.025, 0.01, 0.005, 0.001), PALETTE, strict=False))
# Macagnan's fit holds for these arrays only.
_FITTED_CA = (1, 2)
_CA_LIMITS = (0.6, 2.6)
_CA_LABEL = "ca: array / critical month's array"
_CB_LABEL = "cb: battery (days of load)"
_PANELS_ACROSS = 5
_MARGINS = Margins(0.6, 0.1, 0.95, 0.65, between_columns=0.2, between_rows=0.42)
_SMOOTH_CB = np.geomspace(1, 20, 200)


@lru_cache(maxsize=1)
def _all_tables(tables: StageTables) -> dict[str, pd.DataFrame]:
    return {name: tables.table(name) for name in tables.names}


CAPTIONS = {
    "*": lambda tables, name: sizing_table_captions(_all_tables(tables), tables.facts)[name]
}


def findings(tables: StageTables) -> list[str]:
    facts = tables.facts
    sentences = sizing_findings(_all_tables(tables), facts)
    if bias := facts.get("gap_bias"):
        warning = biased_array_in_words(bias, gaps_estimated=facts["gaps_estimated"])
        # It follows the sentence with the sizes.
        sentences.insert(2 if facts["load_reading"] else 1, warning)
    return sentences


def notes(tables: StageTables) -> list[str]:
    method = tables.facts["model"]["method"]
    if method in METHODS:
        return []
    return [
        f"The method {method} comes from a plug-in, so its accuracy is not known. The 90 % range "
        "assumes that it sizes systems as well as the published generators do."
    ]


def _caption(name: str) -> Callable[[StageTables], str]:
    return lambda tables: sizing_figure_captions(_all_tables(tables), tables.facts)[name]


@draws("design", _caption("design"))
def design_and_risk(tables: StageTables) -> Figure:
    """The choice of array and battery, P50 to P99, and, outside polar night, the diagrams."""
    if "curves" not in tables.names:
        figure, (choice, months) = new_figure(1, 2, height_in=3.2)
    else:
        # Fixed margins have no room for a panel of costs, or for arrays of seven digits.
        sizes = tables.table("choices")
        is_plain = sizes["cost"].isna().all() and not (sizes["array_wp"] > 1e5).any()
        margins = Margins(left=0.85, top=0.55, between_columns=0.8) if is_plain else None
        figure, ((choice, months), (fits, settling)) = new_figure(
            2, 2, height_in=6.0, margins=margins
        )
        curves = tables.table("curves").merge(tables.table("fits"))
        _draw_fits(fits, curves[curves["series"].isin(tables.table("generator")["method"])])
        _draw_convergence(settling, tables.table("convergence"))
    designs = list(tables.table("design").itertuples()) if "design" in tables.names else []
    choice = draw_choice(choice, tables.table("choices"), designs)
    choice.set_title("Array against battery")
    choice.legend(fontsize=8)
    risk = tables.table("risk")
    for index, level in enumerate((50, 90, 99)):
        totals = risk[f"p{level}_kwh_m2"].to_numpy()
        label = f"P{level} (year: {totals[0]:.0f})"
        months.plot(range(1, 13), totals[1:], label=label, color=PALETTE[index])
    months.set(ylabel="Horizontal (kWh/m² a month)", title="Irradiation exceeded", ylim=0)
    months.legend(fontsize=8)
    label_months(months)
    return figure


@draws("months", _caption("months"), needs="months")
def months_of_design(tables: StageTables) -> Figure:
    return months_figure(tables.table("months"))


@draws("week", _caption("week"), needs="week")
def week_of_design(tables: StageTables) -> Figure:
    return week_figure(tables.table("week"))


@draws("curves", _caption("curves"), needs="differences")
def curves_by_series(tables: StageTables) -> Figure:
    """A panel for each series: its iso-reliability curves over those of the reference.

    Each panel states the difference in Wp at cb = 8 and 1 %, which ``ca`` can hide.
    """
    curves = dict(list(tables.table("curves").groupby("series", sort=False)))
    reference = "measured" if "measured" in curves else tables.table("generator")["method"].iloc[0]
    stated = tables.table("differences").query("cb == 8 and llp == 0.01").set_index("series")
    names = [name for name in curves if name != reference]
    rows = -(-len(names) // _PANELS_ACROSS)
    across = -(-len(names) // rows)
    height_in = 1.2 + 1.65 * rows
    figure, panels = new_figure(rows, across, height_in=height_in, margins=_MARGINS, squeeze=False)
    for axes in panels.flat[len(names) :]:
        axes.remove()
    for place, (axes, name) in enumerate(zip(panels.flat, names, strict=False)):
        _draw_curves(axes, curves[name], "-")
        _draw_curves(axes, curves[reference], ":")
        axes.set(xlim=(0, 20), ylim=_CA_LIMITS, xticks=[3, 8, 15], yticks=[1, 1.5, 2])
        axes.set_title(method_title(name).replace(" (", "\n("), fontsize=8)
        if name in stated.index:
            words = f"{stated['array_difference_pct'][name]:+.0f} %"
            axes.text(0.98, 0.97, words, transform=axes.transAxes, ha="right", va="top")
        axes.tick_params(labelleft=place % across == 0, labelbottom=place + across >= len(names))
    keys = [Line2D([], [], color=_LLP_COLOURS[llp], label=_percent(llp)) for llp in _LLP_COLOURS]
    synthetic = f"{method_title(reference)} (synthetic)"
    label = record_label(tables) if reference == "measured" else synthetic
    keys.append(Line2D([], [], color=BLACK, linestyle=":", label=label))
    figure.legend(handles=keys, loc="lower center", ncols=6, title="Loss of load", fontsize=8)
    figure.supxlabel(_CB_LABEL, y=0.52 / height_in, fontsize=9)
    figure.supylabel(_CA_LABEL, x=0.01, fontsize=9)
    return figure


def _draw_curves(axes: Axes, curves: pd.DataFrame, dashes: str) -> None:
    """Draw the curves as one collection, which takes a fraction of the time of five lines."""
    llps, points = curves["llp"].to_numpy(), np.column_stack([curves["cb"], curves["ca"]])
    lines = [points[llps == llp] for llp in _LLP_COLOURS]
    style = {"colors": list(_LLP_COLOURS.values()), "linestyles": dashes, "linewidths": 1.1}
    axes.add_collection(LineCollection(lines, **style), autolim=False)  # type: ignore[arg-type]


def _draw_fits(axes: Axes, curves: pd.DataFrame) -> None:
    for llp, points in curves.groupby("llp", sort=False):
        a, b = points[["a", "b"]].iloc[0]
        label = f"{_percent(llp)}: a = {a:.2f}, b = {b:.2f}"
        axes.plot(points["cb"], points["ca"], ".", color=_LLP_COLOURS[llp], markersize=4)
        fitted = a * _SMOOTH_CB**-b
        fitted[(fitted < _FITTED_CA[0]) | (fitted > _FITTED_CA[1])] = np.nan
        axes.plot(_SMOOTH_CB, fitted, color=_LLP_COLOURS[llp], lw=1, label=label)
    axes.set(xlabel=_CB_LABEL, ylabel=_CA_LABEL, ylim=_CA_LIMITS, xticks=np.arange(0, 21, 4))
    axes.set_title("Equal loss of load, and ca = a / cbᵇ")
    axes.legend(fontsize=7, loc="upper right", frameon=True, edgecolor="none", handlelength=1)


def _draw_convergence(axes: Axes, convergence: pd.DataFrame) -> None:
    for index, ((ca, cb), rows) in enumerate(convergence.groupby(["ca", "cb"])):
        style, label = line_style(index), f"ca = {ca:g}, cb = {cb:g}"
        axes.plot(rows["years"], rows["failure_days_pct"], label=f"{label}: days", **style)
        style["linestyle"] = "--"
        axes.plot(rows["years"], rows["energy_not_served_pct"], label=f"{label}: energy", **style)
    axes.set(xscale="log", xlabel="Years simulated", ylabel="Loss of load (%)", title="Convergence")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()
    axes.set_ylim(0, 1.7 * max(convergence["failure_days_pct"].max(), 0.1))
    axes.legend(fontsize=8, loc="upper right")


def _percent(llp: float) -> str:
    return f"{100 * llp:g} %"
