"""The report's words and figures on the validation of the synthetic days."""

from collections import defaultdict
from collections.abc import Iterable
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
    PALETTE,
    SKY,
    Margins,
    label_months,
    line_style,
    new_figure,
)
from heliosynth.generators import SHIPPED_GENERATORS, method_title
from heliosynth.output import StageTables
from heliosynth.statistics import comparison_in_words, gumbel_in_words

TITLE = "Validation of the synthetic days"
CAPTIONS = {
    "statistics": lambda tables, _: (
        f"Statistics of daily Kt in each series, and its KS test against {_reference(tables)}."
    ),
    "gumbel": "Gumbel's distribution of minima fitted to each series, with 95 % intervals for "
    "independent days (low, high) and by a bootstrap over years. The verdicts on overlap follow "
    "the bootstrap, and are empty with under three years.",
    "gumbel_curve": lambda tables, _: f"The Gumbel fit of {_reference(tables)}.",
    "monthly_means": "Mean Kt of each calendar month, beside the input.",
    "polygons": "Days in each class of Kt.",
}

_SIGNIFICANCE = 0.05
_MOST_LINES = 6
_POLYGON_MARGINS = Margins(left=0.6, right=2.0, top=0.55, between_columns=0.7)


def _has_record(tables: StageTables) -> bool:
    return tables.table("statistics")["series"].iloc[0] == "measured"


def _reference(tables: StageTables) -> str:
    """Name the series that the others are compared with. It must not pass for a record."""
    first = tables.table("statistics")["series"].iloc[0]
    if first == "measured":
        return "the record"
    return f"the synthetic series {method_title(first)}, as there are no measured days"


def findings(tables: StageTables) -> list[str]:
    statistics = tables.table("statistics")
    titled = statistics.assign(series=statistics["series"].map(method_title))
    monthly, gumbel = tables.table("monthly_means"), tables.table("gumbel")
    sentences = [
        comparison_in_words(
            statistics, monthly, typical_year=tables.typical_year, title=method_title
        )
    ]
    sentences += _nearest_series(titled)
    if _has_record(tables) and "years" in gumbel:  # Earlier releases had no bootstrap.
        sentences.append(gumbel_in_words(gumbel))
    months = tables.facts["measured_months"]
    if months is not None and months < 12:
        sentences.append(
            f"The record's days are of {months} calendar months and the synthetic ones of whole "
            "years, so part of the difference may be the season's."
        )
    return sentences


def _nearest_series(statistics: pd.DataFrame) -> list[str]:
    """Put the nearest series beside the next ones, and say how little that order proves."""
    if statistics["series"].iloc[0] != "measured" or len(statistics) < 3:
        return []
    series = statistics.iloc[1:].sort_values("ks", kind="stable")
    following = " and ".join(
        f"{row.series} ({100 * row.ks:.1f} %)" for row in series.iloc[1:3].itertuples()
    )
    alike = (series["ks_p_effective"] >= _SIGNIFICANCE).sum()
    return [
        f"Next come {following}. This order uses the KS distance alone, on the days from which the "
        "models were made, so it does not rank the generators. Allowing for persistence, the KS "
        f"test cannot tell {alike} of the {len(series)} series from those days at the 5 % level."
    ]


@draws(
    "polygons",
    lambda tables: (
        "The distribution and monthly means of each series, with a row for each family of methods"
        + (", and the record's Gumbel fit." if _has_record(tables) else ". All are synthetic.")
    ),
)
def polygons(tables: StageTables) -> Figure:
    """Frequency polygons, monthly means against the input, and the record's Gumbel fit."""
    histograms = dict(list(tables.table("polygons").groupby("series", sort=False)))
    monthly = dict(list(tables.table("monthly_means").groupby("series")))
    titles = _titles(tables, histograms)
    record = [name for name in histograms if name == "measured"]
    families = _families([name for name in histograms if name != "measured"])
    lines = len(families) + len(record)
    figure, axes = new_figure(
        lines, 2, height_in=0.3 + 2.05 * lines, margins=_POLYGON_MARGINS, squeeze=False
    )
    highest = max(rows["density"].max() for rows in histograms.values())
    farthest = max(0.1, *(rows["error_pct"].abs().max() for rows in monthly.values()))
    for row, (family, methods) in enumerate(families):
        frequency, means = axes[row]
        styles: dict[str, Any] = {name: {"color": MEASURED, "lw": 1.8} for name in record}
        # Each row has its own dashes, because a narrow figure joins the legends into one.
        numbered = enumerate(methods, row * len(PALETTE))
        styles |= {name: line_style(number) | {"lw": 1.1} for number, name in numbered}
        for name, style in styles.items():
            frequency.plot("kt", "density", data=histograms[name], **style)
            means.plot("month", "error_pct", data=monthly[name], label=titles[name], **style)
        frequency.set(xlabel="Daily Kt", ylabel="Probability density", title=family)
        frequency.set(xlim=(0, 0.9), ylim=(0, 1.05 * highest))
        means.set(ylabel="Above the input (%)", title="Monthly mean Kt")
        means.set_ylim(-1.1 * farthest, 1.1 * farthest)
        label_months(means)
        means.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8, handlelength=1.6)
    for name in record:
        density, cumulative = axes[-1]
        fit = tables.table("gumbel_curve")
        _draw_gumbel(density, cumulative, histograms[name], fit, titles[name])
    return figure


def _titles(tables: StageTables, series: Iterable[str]) -> dict[str, str]:
    return {name: method_title(name) for name in series} | {"measured": record_label(tables)}


def _families(methods: list[str]) -> list[tuple[str, list[str]]]:
    """Group the methods by their kind, in sets that are small enough for one panel."""
    if len(methods) <= _MOST_LINES:
        return [("Frequency polygons", methods)]
    shipped = {one.name: one for one in SHIPPED_GENERATORS}
    by_family = defaultdict(list)
    for name in methods:
        if name in shipped and "placement" in shipped[name].settings:
            family = "Counted libraries" if shipped[name].library_classes else "Printed libraries"
        else:
            family = "Without a library" if name in shipped else "Plug-ins"
        by_family[family].append(name)
    return [
        (family, names[first : first + _MOST_LINES])
        for family, names in by_family.items()
        for first in range(0, len(names), _MOST_LINES)
    ]


@draws(
    "intervals",
    lambda tables: (
        f"Gumbel parameters, persistence and distance from {_reference(tables)}. The 95 % "
        "intervals are by a bootstrap over years (dark lines) and for independent days, as "
        "Macagnan gives them (light bars). A grey band is that of a record of three years or more."
    ),
)
def intervals(tables: StageTables) -> Figure:
    """A row for each series: Gumbel's parameters with their intervals, r1 and r2, and KS."""
    comparison, gumbel = tables.table("statistics"), tables.table("gumbel")
    place, has_record = np.arange(len(gumbel)), _has_record(tables)
    figure, (location, scale, correlation, distance) = new_figure(
        1, 4, height_in=1.4 + 0.2 * len(place), sharey=True
    )
    for axes, name, symbol in [(location, "location", "γ"), (scale, "scale", "θ")]:
        axes.hlines(place, gumbel[f"{name}_low"], gumbel[f"{name}_high"], color=SKY, lw=5)
        if "years" in gumbel:
            low, high = gumbel[f"{name}_bootstrap_low"], gumbel[f"{name}_bootstrap_high"]
            axes.hlines(place, low, high, color=BLUE, lw=1)
            if has_record and pd.notna(low[0]):
                axes.axvspan(low[0], high[0], color=GREY, alpha=0.25, lw=0)
        axes.plot(gumbel[name], place, "o", color=BLUE, markersize=3)
        axes.set_xlabel(f"Gumbel {name} {symbol}")
        axes.locator_params(axis="x", nbins=3)
    for name, marker, colour in [("r1", "o", BLUE), ("r2", "s", ORANGE)]:
        if has_record:
            correlation.axvline(comparison[name][0], color=colour, lw=0.7)
        correlation.plot(comparison[name], place, marker, color=colour, markersize=3.5, label=name)
    correlation.set_xlabel("Autocorrelation")
    correlation.legend(loc="lower center", bbox_to_anchor=(0.5, 0.98), ncols=2, handletextpad=0)
    distance.barh(place, comparison["ks"].fillna(0), color=BLUE, height=0.6)
    titles = _titles(tables, gumbel["series"])
    origin = "" if has_record else " (synthetic)"
    distance.set_xlabel(f"KS distance from\n{titles[comparison['series'][0]]}{origin}")
    location.set_yticks(place, gumbel["series"].map(titles))
    location.invert_yaxis()
    return figure


def _draw_gumbel(
    density: Axes, cumulative: Axes, histogram: pd.DataFrame, fit: pd.DataFrame, title: str
) -> None:
    edges = np.linspace(0, 1, len(histogram) + 1)
    density.stairs(histogram["density"], edges, fill=True, color=SKY)
    density.plot(fit["kt"], fit["density"], "--", color=MEASURED)
    density.set(xlabel="Daily Kt", ylabel="Probability density", xlim=(0, 0.9))
    density.set_title("Gumbel density")
    below = np.r_[0, np.cumsum(histogram["density"]) * edges[1]]
    cumulative.plot(edges, below, color=SKY, lw=2.5, label=title)
    cumulative.plot(fit["kt"], fit["share_below"], "--", color=MEASURED, label="Gumbel (minima)")
    cumulative.set(xlabel="Daily Kt", ylabel="Share of days below", xlim=(0, 0.9))
    cumulative.set_title("Gumbel distribution")
    cumulative.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8, handlelength=1.6)
