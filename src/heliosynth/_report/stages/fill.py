"""The report's words and figures on gap filling."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import ConciseDateFormatter
from matplotlib.figure import Figure

from heliosynth import NotEnoughData
from heliosynth._report.stage_modules import draws
from heliosynth._report.stages import validate
from heliosynth._report.style import BLUE, GREY, MEASURED, ORANGE, PALETTE, SKY, Margins, new_figure
from heliosynth.filling import filled_share_in_words, other_inputs_in_words, trial_in_words
from heliosynth.output import StageTables

TITLE = "Gap filling"
CAPTIONS = {
    "filled": "The record with its gaps filled, 90 % intervals and random draws.",
    "daily": "Each local day, with the first random draw in the gaps.",
    "trial": lambda tables, _: (
        "Each filler on hidden stretches: indicators, coverage of the intervals, and GPI. "
        + other_inputs_in_words(tables.facts)
    ),
    "trial_values": "Each hidden value beside the study's filler's estimate.",
}
notes = validate.notes

_MARKERS = "osD^vPX*<>h"
_LOSSES = {"irradiation": "Irradiation lost", "logger": "All the station's sensors lost"}


def findings(tables: StageTables) -> list[str]:
    facts = tables.facts
    sentences = [filled_share_in_words(facts)]
    if "trial" in tables.names:
        sentences.append(trial_in_words(tables.table("trial"), facts["method"], facts))
    return sentences


def _filled_caption(tables: StageTables) -> str:
    if not tables.facts["filled_values"]:
        raise NotEnoughData("The record has no gap to fill.")
    return "A stretch of the record with filled gaps."


@draws("filled", _filled_caption)
def filled_stretch(tables: StageTables) -> Figure:
    """Show the stretch whose irradiation is most evenly part measured and part filled."""
    filled = tables.table("filled")
    hourly = filled.index.name == "time"
    length = min(10 * 24 if hourly else 90, len(filled))
    ghi, marks = filled["ghi_wh_m2"], filled["filled"]
    amounts = [ghi.where(rows, 0).rolling(length).sum().to_numpy() for rows in (marks, ~marks)]
    stop = int(np.nanargmax(np.minimum(*amounts))) + 1
    part = filled.iloc[stop - length : stop]
    times, marks = part.index.tz_localize(None), part["filled"].to_numpy()
    # The lines of a gap start and end on the measurements beside it.
    joined = marks | np.r_[marks[1:], False] | np.r_[False, marks[:-1]]
    figure, axes = new_figure(height_in=3.2, margins=Margins(left=0.75, bottom=0.8))
    label = "Satellite" if tables.satellite else "Measured"
    axes.plot(times, part["ghi_wh_m2"].mask(marks), ".-", ms=2, color=MEASURED, label=label)
    _draw_estimate(axes, times, part.where(pd.Series(joined, part.index), axis=0))
    draw = part["draw_1_wh_m2"].where(joined)
    axes.plot(times, draw, color=ORANGE, linewidth=0.9, label="A random draw")
    axes.xaxis.set_major_formatter(ConciseDateFormatter(axes.xaxis.get_major_locator()))
    axes.set(xlabel="Time (UTC)" if hourly else "Date", ylabel=_irradiation_label(hourly))
    figure.legend(loc="outside lower center", ncols=4)
    return figure


@draws("trial", "Errors and intervals of the fillers on hidden stretches.", needs="trial")
def trial_results(tables: StageTables) -> Figure:
    """Show each method's error and coverage by kind of gap, and one method's hidden values."""
    trial, values = tables.table("trial"), tables.table("trial_values")
    by_loss = dict(list(trial.groupby("lost", sort=False)))
    # The legend has an entry for each filler, and three more.
    legend_in = 0.18 * np.ceil((trial["method"].nunique() + 3) / 5)
    margins = Margins(left=0.75, bottom=0.85 + legend_in, top=0.55, between_columns=0.2)
    figure, panels = new_figure(
        3, len(by_loss), height_in=7.0, margins=margins, sharey="row", squeeze=False
    )
    for (errors, coverage, example), (lost, scores) in zip(panels.T, by_loss.items(), strict=True):
        _draw_scores(errors, scores, "rrmse_pct")
        _draw_scores(coverage, scores, "coverage_pct")
        errors.set(title=_LOSSES[lost], ylim=(0, 1.08 * trial["rrmse_pct"].fillna(1).max()))
        coverage.axhline(90, color=GREY, linewidth=1, zorder=1)
        _draw_example(example, values[values["lost"] == lost])
    panels[0, 0].set_ylabel("RRMSE (%)")
    panels[1, 0].set_ylabel("In the interval (%)")
    panels[2, 0].set_ylabel(_irradiation_label(values.index.name == "time"))
    for method in values["method"].head(1):
        panels[2, 0].set_title(f"The {method} method on hidden values", loc="left")
    handles = [*panels[0, 0].lines, *panels[2, 0].get_legend_handles_labels()[0]]
    # The results of earlier releases do not say which fillers use other inputs.
    title = (
        other_inputs_in_words(tables.facts) if "fillers_with_other_inputs" in tables.facts else ""
    )
    figure.legend(handles=handles, loc="outside lower center", ncols=5, title=title)
    return figure


def _draw_scores(axes: Axes, scores: pd.DataFrame, column: str) -> None:
    methods = scores.groupby("method", sort=False)
    for number, (method, rows) in enumerate(methods):
        places = np.arange(len(rows)) + 0.72 * ((number + 0.5) / len(methods) - 0.5)
        marker, colour = _MARKERS[number % len(_MARKERS)], PALETTE[number % len(PALETTE)]
        axes.plot(places, rows[column], marker, ms=4.5, c=colour, label=method)
    gaps = scores["gap"].unique()
    axes.set_xticks(range(len(gaps)), gaps)
    axes.set(xlabel="Hidden stretch", xlim=(-0.5, len(gaps) - 0.5))


def _draw_example(axes: Axes, values: pd.DataFrame) -> None:
    hourly = values.index.name == "time"
    weeks = values[values["gap"] == "1 week"]
    shown = (weeks if len(weeks) else values).head(80 if hourly else 42)
    places = np.arange(1, len(shown) + 1)
    axes.plot(places, shown["measured_wh_m2"], ".", ms=4, color=MEASURED, label="Hidden", zorder=3)
    _draw_estimate(axes, places, shown)
    axes.set_xlabel(f"Hidden {'daytime hours' if hourly else 'days'}, in order")


def _draw_estimate(axes: Axes, places: Any, table: pd.DataFrame) -> None:
    low, high = table["low_wh_m2"], table["high_wh_m2"]
    axes.fill_between(places, low, high, color=SKY, alpha=0.4, linewidth=0, label="90 % interval")
    axes.plot(places, table["ghi_wh_m2"], color=BLUE, linewidth=1.1, label="Best estimate")


def _irradiation_label(hourly: bool) -> str:
    return f"{'Hourly' if hourly else 'Daily'} irradiation (Wh/m²)"
