"""The report's words and figures on the validation of the synthetic days."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from heliosynth._report.stage_modules import draws
from heliosynth._report.style import (
    BLUE,
    GREY,
    MEASURED,
    ORANGE,
    SKY,
    label_months,
    line_style,
    new_figure,
)
from heliosynth.output import StageTables
from heliosynth.statistics import comparison_in_words

TITLE = "Validation of the synthetic days"
CAPTIONS = {
    "statistics": "Statistics of daily Kt in each series, and its KS test against the first.",
    "gumbel": "Gumbel's distribution of minima fitted to each series, with 95 % intervals.",
    "gumbel_curve": "The Gumbel fit of the first series.",
    "monthly_means": "Mean Kt of each calendar month, beside the input.",
    "polygons": "Days in each class of Kt.",
}


def findings(tables: StageTables) -> list[str]:
    sentences = [comparison_in_words(tables.table("statistics"), tables.table("monthly_means"))]
    months = tables.facts["measured_months"]
    if months is not None and months < 12:
        sentences.append(
            f"The measured days are of {months} calendar months and the synthetic ones of whole "
            "years, so part of the difference may be the season's."
        )
    return sentences


@draws(
    "polygons", "The distribution and monthly means of each series, and the first one's Gumbel fit."
)
def polygons(tables: StageTables) -> Figure:
    """Frequency polygons, monthly means against the input, and the first series' Gumbel fit."""
    histograms, monthly = tables.table("polygons"), tables.table("monthly_means")
    names = histograms["series"].unique()
    figure, ((frequency, means), (density, cumulative)) = new_figure(2, 2, height_in=5.8)
    methods = [name for name in names if name != "measured"]
    styles: dict[str, Any] = {name: line_style(i) | {"lw": 1} for i, name in enumerate(methods)}
    styles["measured"] = {"color": MEASURED, "lw": 2, "zorder": 5}
    for name, rows in histograms.groupby("series", sort=False):
        frequency.plot(rows["kt"], rows["density"], label=name, **styles[name])
        errors = monthly[monthly["series"] == name]
        means.plot(errors["month"], errors["error_pct"], **styles[name])
    frequency.set(xlabel="Daily Kt", ylabel="Probability density", xlim=(0, 0.9))
    frequency.set_title("Frequency polygons")
    means.set(ylabel="Mean Kt above the input (%)", title="Monthly means")
    label_months(means)
    figure.legend(*frequency.get_legend_handles_labels(), loc="outside right center", fontsize=8)
    first = histograms[histograms["series"] == names[0]]
    _draw_gumbel(density, cumulative, first, tables.table("gumbel_curve"))
    return figure


@draws(
    "intervals",
    "Gumbel parameters (95 % intervals), persistence and distance from the first series.",
)
def intervals(tables: StageTables) -> Figure:
    """A row for each series: Gumbel's parameters with their intervals, r1 and r2, and KS."""
    comparison, gumbel = tables.table("statistics"), tables.table("gumbel")
    place = np.arange(len(gumbel))
    figure, (location, scale, correlation, distance) = new_figure(
        1, 4, height_in=1.4 + 0.2 * len(place), sharey=True
    )
    for axes, name, symbol in [(location, "location", "γ"), (scale, "scale", "θ")]:
        low, high = gumbel[f"{name}_low"], gumbel[f"{name}_high"]
        axes.axvspan(low[0], high[0], color=GREY, alpha=0.25, lw=0)
        axes.hlines(place, low, high, color=BLUE)
        axes.plot(gumbel[name], place, "o", color=BLUE, markersize=3)
        axes.set_xlabel(f"Gumbel {name} {symbol}")
        axes.locator_params(axis="x", nbins=3)
    for name, marker, colour in [("r1", "o", BLUE), ("r2", "s", ORANGE)]:
        correlation.axvline(comparison[name][0], color=colour, lw=0.7)
        correlation.plot(comparison[name], place, marker, color=colour, markersize=3.5, label=name)
    correlation.set_xlabel("Autocorrelation")
    correlation.legend(loc="lower center", bbox_to_anchor=(0.5, 0.98), ncols=2, handletextpad=0)
    distance.barh(place, comparison["ks"].fillna(0), color=BLUE, height=0.6)
    distance.set_xlabel(f"KS from {comparison['series'][0]}")
    location.set_yticks(place, gumbel["series"])
    location.invert_yaxis()
    return figure


def _draw_gumbel(
    density: Axes, cumulative: Axes, histogram: pd.DataFrame, fit: pd.DataFrame
) -> None:
    edges = np.linspace(0, 1, len(histogram) + 1)
    density.stairs(histogram["density"], edges, fill=True, color=SKY)
    density.plot(fit["kt"], fit["density"], "--", color=MEASURED)
    density.set(xlabel="Daily Kt", ylabel="Probability density", xlim=(0, 0.9))
    density.set_title("Gumbel density")
    below = np.r_[0, np.cumsum(histogram["density"]) * edges[1]]
    cumulative.plot(edges, below, color=SKY, lw=2.5, label=histogram["series"].iloc[0])
    cumulative.plot(fit["kt"], fit["share_below"], "--", color=MEASURED, label="Gumbel (minima)")
    cumulative.set(xlabel="Daily Kt", ylabel="Share of days below", xlim=(0, 0.9))
    cumulative.set_title("Gumbel distribution")
    cumulative.legend(loc="upper left", fontsize=8)
