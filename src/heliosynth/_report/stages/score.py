"""The report's words and figures on the generators' scores."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from heliosynth._report.stage_modules import draws
from heliosynth._report.style import BLACK, BLUE, GREEN, ORANGE, SKY, Margins, new_figure
from heliosynth.evaluation import scores_in_words
from heliosynth.generators import method_title
from heliosynth.output import StageTables

TITLE = "Scores of the generators"
_CRITERION = (
    "The score is the absolute error divided by the record's sampling noise, averaged over the "
    "measures of distribution, persistence, spread, dull spells, worst days and array size."
)
RANKING_TABLE = (
    f"The generators in order of their score (times noise). {_CRITERION} The lead is that over the "
    "runner-up, and is within sampling noise unless it exceeds its margin (95 %). A measure is won "
    "by the generator with the smallest error in it."
)
RANKING_FIGURE = (
    f"The ranking of the generators, the best first. {_CRITERION} The whiskers give the 95 % "
    "interval of the runner-up's distance from the best. If they reach the end of the best one's "
    "bar, the lead is within sampling noise."
)
CAPTIONS = {
    "errors": "Errors of each generator against the record, and the record's own sampling noise.",
    "values": "The values behind the errors. Arrays are for a load of 1 Wh a day.",
    "ranking": RANKING_TABLE,
}

_PROTOCOLS = ("twelve means", "own record, in sample", "own record, held out")
_FROM_MEANS, _IN_SAMPLE, _HELD_OUT = _PROTOCOLS
_NOISE = "sampling noise"
_LABELS = {
    "ks": "KS distance\nof daily Kt",
    "r1_error": "Error of r1",
    "monthly_spread_pct": "Spread of\nmonths (%)",
    "longest_spell_pct": "Longest dull\nspell (%)",
    "worst_3d_pct": "Worst 3 days (%)",
    "worst_30d_pct": "Worst 30 days (%)",
    "array_3d_pct": "Array, 3-day\nbattery (%)",
    "array_8d_pct": "Array, 8-day\nbattery (%)",
}
_MARKS: dict[str, dict[str, Any]] = {
    protocol: {"color": colour, "marker": marker, "markersize": 4.5, "linestyle": ""}
    for protocol, colour, marker in zip(_PROTOCOLS, (BLUE, ORANGE, GREEN), "os^", strict=True)
}
_BAND = "#D9D9D9"
# About the mean width of a letter of 8 points.
_LETTER_WIDTH_IN = 0.062


def findings(tables: StageTables) -> list[str]:
    return [scores_in_words(tables.table("errors"), tables.facts)]


@draws("ranking", RANKING_FIGURE, needs="ranking")
def ranking(tables: StageTables) -> Figure:
    """Draw a panel for each protocol, with a bar for each method and the margin of the lead."""
    protocols = dict(list(tables.table("ranking").groupby("protocol", sort=False)))
    most = max(map(len, protocols.values()))
    figure, axes = new_figure(1, len(protocols), height_in=1.3 + 0.19 * most, squeeze=False)
    titles = {_FROM_MEANS: "From twelve means", _HELD_OUT: "On years held out"}
    for panel, (protocol, rows) in zip(axes.flat, protocols.items(), strict=True):
        scores, margin = rows["times_noise"].to_numpy(), rows["lead_margin"].iloc[0]
        panel.barh(rows["rank"], scores, color=SKY, height=0.7)
        panel.axvline(scores[0], color=BLUE, linewidth=0.8, label="Score of the best")
        panel.axvline(1, color=BLACK, linewidth=0.8, linestyle=":", label="Sampling noise alone")
        if np.isfinite(margin):
            # Over stations, the lead is that at the stations which score both methods.
            behind = scores[0] + rows["lead"].iloc[0]
            panel.errorbar(behind, 2, xerr=margin, color=BLACK, linewidth=1, capsize=2.5)
        labels = (f"{method_title(row.method)}  {row.times_noise:.2f}" for row in rows.itertuples())
        panel.set_yticks(rows["rank"], list(labels), fontsize=8)
        panel.set(title=titles[protocol], xlabel="Score (lower is better)", xlim=0)
        panel.set_ylim(most + 0.6, 0.4)
        panel.grid(False, axis="y")
    figure.legend(*panel.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


@draws(
    "errors",
    "Errors of each generator in eight of the measures. The grey band is the record's sampling "
    "noise, which is twice as wide for years held out.",
)
def station_errors(tables: StageTables) -> Figure:
    """Draw one station's errors, with their signs."""
    return errors_by_method(tables.table("errors"))


def errors_by_method(errors: pd.DataFrame, *, signed: bool = True) -> Figure:
    """Draw a panel a measure and a line a method, over the band of the record's sampling noise."""
    methods = _methods_in(errors)
    titles = list(map(method_title, methods))
    left_in = 0.25 + _LETTER_WIDTH_IN * max(map(len, titles), default=0)
    margins = Margins(left=left_in, bottom=0.95, top=0.5, between_columns=0.2, between_rows=0.8)
    figure, axes = new_figure(
        2, 4, height_in=2.5 + 0.28 * len(methods), margins=margins, sharey=True
    )
    protocols = {name: rows.set_index("method") for name, rows in errors.groupby("protocol")}
    noise = protocols[_FROM_MEANS].loc[_NOISE]
    for panel, (measure, label) in zip(axes.flat, _LABELS.items(), strict=True):
        if np.isfinite(noise[measure]):
            lowest = -noise[measure] if signed and measure != "ks" else 0
            panel.axvspan(lowest, noise[measure], color=_BAND, linewidth=0)
        panel.set_xlabel(label, fontsize=8)
        if errors[measure].isna().all():
            panel.text(
                0.5, 0.5, "not measurable\non this record", ha="center", transform=panel.transAxes
            )
            panel.set_xticks([])
            continue
        panel.axvline(0, color=BLACK, linewidth=0.6)
        for protocol, rows in protocols.items():
            places = np.arange(len(methods)) + 0.2 * (_PROTOCOLS.index(protocol) - 1)
            panel.plot(rows[measure].reindex(methods), places, **_MARKS[protocol])
        panel.xaxis.set_major_locator(MaxNLocator(3))
    axes[0, 0].set_yticks(range(len(methods)), titles)
    for panel in axes[:, 0]:
        panel.tick_params(axis="y", labelsize=8)
    axes[0, 0].set_ylim(len(methods) - 0.4, -0.6)
    handles = [
        Line2D([], [], label=name, **_MARKS[name]) for name in _PROTOCOLS if name in protocols
    ]
    band = [Patch(color=_BAND, label=_NOISE)] if np.isfinite(noise["ks"]) else []
    figure.legend(handles=[*handles, *band], loc="lower center", ncols=4)
    return figure


def sizing_by_station(errors: pd.DataFrame) -> Figure:
    """Draw each station's error in the array, for generators that are given twelve means."""
    rows = errors[errors["protocol"] == _FROM_MEANS]
    methods = [method for method in _methods_in(errors) if method in set(rows["method"])]
    figure, axes = new_figure(1, 2, height_in=1.6 + 0.35 * len(methods), sharey=True)
    for panel, days in zip(axes, (3, 8), strict=True):
        by_method = rows.pivot(index="station", columns="method", values=f"array_{days}d_pct")
        noise = by_method[_NOISE].mean()
        panel.axvspan(-noise, noise, color=_BAND, linewidth=0, label=_NOISE)
        panel.axvline(0, color=BLACK, linewidth=0.6)
        apart = np.linspace(-0.22, 0.22, len(by_method) + 2)[1:-1]
        for place, method in enumerate(methods):
            values = by_method[method]
            panel.plot(values, place + apart, alpha=0.7, label="a station", **_MARKS[_FROM_MEANS])
            panel.plot(values.mean(), place, "|", color=BLACK, markersize=20, label="their mean")
        panel.set_title(f"Battery of {days} days")
        panel.set_xlabel("Error of the array (%); negative is too small")
    axes[0].set_yticks(range(len(methods)), list(map(method_title, methods)))
    axes[0].set_ylim(len(methods) - 0.5, -0.5)
    handles, labels = axes[0].get_legend_handles_labels()
    figure.legend(handles[:3], labels[:3], loc="outside lower center", ncols=3)
    return figure


def _methods_in(errors: pd.DataFrame) -> list[str]:
    """Return the methods in the order of the settings, which the protocol in sample has whole."""
    in_sample = errors["method"][errors["protocol"] == _IN_SAMPLE]
    return [method for method in dict.fromkeys([*in_sample, *errors["method"]]) if method != _NOISE]
