"""The report's words and figure on the two-state generator (Carvalho and Maciel)."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from heliosynth._report.record_label import record_label
from heliosynth._report.stage_modules import draws
from heliosynth._report.style import (
    BLUE,
    GREY,
    MEASURED,
    ORANGE,
    SKY,
    Margins,
    label_months,
    new_figure,
)
from heliosynth.generators import bad_spells_in_words, method_title, two_state_captions
from heliosynth.output import StageTables

TITLE = "Two-state weather"
CAPTIONS = {**two_state_captions(), "two-state.json": "The two-state model."}
_FIGURE = (
    "The two-state model beside two series without memory: its own days drawn independently, and "
    "uniform random numbers clipped to 0.2 and 0.8."
)

_STYLES: dict[str, dict[str, Any]] = {
    "measured": {"color": MEASURED},
    "two-state": {"color": BLUE},
    "independent": {"color": ORANGE, "linestyle": "--"},
    "uniform": {"color": GREY, "linestyle": ":"},
}
_QUARTERS = ("January to March", "July to September")


def findings(tables: StageTables) -> list[str]:
    return [bad_spells_in_words(tables.table("persistence"))]


def notes(tables: StageTables) -> list[str]:
    if not tables.facts["has_days"]:
        return ["Alpha and delta follow from the monthly means, by a general rule."]
    if not tables.facts["has_daily_sunshine"]:
        return ["Without sunshine hours, a day is good if its Kt is 0.5 or more."]
    return []


@draws("overview", _FIGURE)
def overview(tables: StageTables) -> Figure:
    """Kt in two quarters, lengths of bad spells, monthly means, and the first synthetic days."""
    margins = Margins(left=0.6, right=0.15, bottom=0.8, top=0.55, between_columns=0.6)
    figure, panels = new_figure(2, 3, height_in=5.2, margins=margins)
    *quarters, spells, means, sample, unused = panels.flat
    histograms = tables.table("histograms")
    # The independent days have the model's own distribution.
    histograms = histograms[histograms["series"] != "independent"]
    for axes, title in zip(quarters, _QUARTERS, strict=True):
        for name, bins in histograms[histograms["quarter"] == title].groupby("series", sort=False):
            edges = [*bins["kt_from"], bins["kt_to"].iloc[-1]]
            axes.stairs(100 * bins["share"], edges, **_STYLES[name], linewidth=1.2)
        axes.set(xlabel="Daily Kt", ylabel="Days (%)", title=title)
    _draw_spells(spells, tables.table("spells"), record_label(tables).lower())
    _draw_means(means, tables.table("months").set_index("month"))
    unused.remove()
    sample.set_subplotspec(sample.get_gridspec()[1, 1:])
    _draw_sample(sample, tables.table("days").iloc[59:151])
    figure.legend(*spells.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def _draw_spells(axes: Axes, spells: pd.DataFrame, record: str) -> None:
    for name, curve in spells[spells["share"] > 0].groupby("series", sort=False):
        label = record if name == "measured" else method_title(name)
        axes.plot(curve["length_days"], 100 * curve["share"], label=label, **_STYLES[name])
    axes.set(yscale="log", ylim=(0.1, 120), xticks=[1, 5, 10, 15, 20], title="Bad spells")
    axes.set(xlabel="Length (days)", ylabel="Spells at least so long (%)")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()


def _draw_means(axes: Axes, months: pd.DataFrame) -> None:
    for kind, name, colour in [("ghi", "global", BLUE), ("beam", "beam", ORANGE)]:
        axes.plot(months[f"{kind}_input_kwh_m2"], color=colour, label=name)
        axes.plot(months[f"{kind}_simulated_kwh_m2"], "o", color=colour, markersize=3)
    axes.set(ylabel="kWh/m² a day", title="Input, and simulated (dots)")
    axes.set_ylim(0, 1.3 * months["ghi_input_kwh_m2"].max())
    axes.legend(fontsize=8, ncols=2, loc="upper center")
    label_months(axes)


def _draw_sample(axes: Axes, days: pd.DataFrame) -> None:
    edges = np.append(days.index, days.index[-1] + 1) + 0.5
    ghi, beam = days["ghi_wh_m2"] / 1000, days["beam_wh_m2"] / 1000
    axes.stairs(ghi, edges, fill=True, color=SKY, label="diffuse")
    axes.stairs(beam, edges, fill=True, color=ORANGE, label="beam")
    bad = days.index[~days["good_day"] & (ghi > 0)] + 1
    axes.plot(bad, np.full(bad.size, 1.08 * ghi.max()), "|", color=MEASURED, label="bad day")
    axes.set(xlabel="Day of the year", ylabel="kWh/m²", title="Three synthetic months")
    axes.set_ylim(0, 1.35 * max(ghi.max(), 0.1))
    axes.legend(fontsize=8, ncols=3, loc="upper center")
