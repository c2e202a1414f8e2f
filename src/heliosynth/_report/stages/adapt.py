"""The report's words and figure on the adaptation of a satellite's series to a station."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from heliosynth._arguments import as_dated, converting
from heliosynth._report.stage_modules import draws
from heliosynth._report.style import BLUE, GREY, MEASURED, ORANGE, label_months, new_figure
from heliosynth.filling import adaptation_in_words, gap_bias_in_words
from heliosynth.output import StageTables
from heliosynth.quality import events_in_words

TITLE = "Site adaptation"
# A stage that could not adapt still says which series the models are fitted to.
WORDS_ANY_OUTCOME = True
CAPTIONS = {
    "daily": lambda tables, _: (
        "Each day: measured where it can be, and else the satellite's, adapted."
        if "scores" in tables.names
        else "The satellite's days, not adapted."
    ),
    "scores": "Errors against the measured days, each left out of its own correction.",
    "monthly": "The satellite's months, not adapted.",
    "events": "What the checks found in the satellite's series.",
    "gap_bias": "The satellite's Kt on the station's missing days and on its measured days.",
}
_FIGURE = (
    "Daily Kt as measured, as the satellite has it, and adapted. The correction was fitted to "
    "these days; only the scores are out of sample."
)

_SERIES = {
    "ground_kt": ("Measured", MEASURED),
    "satellite_kt": ("Satellite", ORANGE),
    "adapted_kt": ("Adapted", BLUE),
}
_MOST_POINTS = 1500
_LEAST_DAYS_A_MONTH = 10


def findings(tables: StageTables) -> list[str]:
    if "outcome" not in tables.facts:  # Neither series could be read.
        return []
    scores = tables.table("scores") if "scores" in tables.names else None
    sentences = [adaptation_in_words(scores, tables.facts)]
    if "gap_bias" in tables.names:
        sentences.append(gap_bias_in_words(tables.table("gap_bias")))
    return sentences


def notes(tables: StageTables) -> list[str]:
    return events_in_words(tables.table("events"), most=3) if "events" in tables.names else []


@draws("adaptation", _FIGURE, needs="scores")
def adaptation(tables: StageTables) -> Figure:
    return adaptation_figure(tables.table("daily"))


@converting(daily=as_dated)
def adaptation_figure(daily: pd.DataFrame) -> Figure:
    """Draw the measured days against the satellite's and the adapted ones, and their months.

    Args:
        daily: ``SiteAdaptation.daily``.
    """
    pairs = daily[list(_SERIES)].dropna()
    figure, axes = new_figure(2, 3, height_in=5.6)
    for panel, column in zip(axes[0], list(_SERIES)[1:], strict=False):
        _draw_days(panel, pairs, column)
    _draw_distributions(axes[0, 2], pairs)
    _draw_months(axes[1, 0], pairs, "Months, on the common days")
    _draw_months(axes[1, 1], daily[list(_SERIES)[1:]].dropna(), "Months, in all years")
    axes[1, 1].sharey(axes[1, 0])
    axes[1, 0].autoscale(axis="y")
    _draw_history(axes[1, 2], daily)
    figure.legend(handles=axes[0, 2].lines, loc="outside lower center", ncols=3)
    return figure


def _draw_days(axes: Axes, pairs: pd.DataFrame, column: str) -> None:
    label, colour = _SERIES[column]
    shown = pairs.iloc[:: -(-len(pairs) // _MOST_POINTS)]
    axes.plot(shown["ground_kt"], shown[column], ".", ms=3, mew=0, alpha=0.6, color=colour)
    axes.axline((0, 0), slope=1, color=GREY, linewidth=1)
    axes.set(xlabel="Measured Kt", ylabel=f"{label} Kt", xlim=(0, 0.9), ylim=(0, 0.9))
    axes.set_title(f"{label} days")


def _draw_distributions(axes: Axes, pairs: pd.DataFrame) -> None:
    share_pct = 100 * (np.arange(len(pairs)) + 0.5) / len(pairs)
    for column, (label, colour) in _SERIES.items():
        dashes = "--" if column == "adapted_kt" else "-"
        axes.plot(np.sort(pairs[column]), share_pct, dashes, color=colour, label=label)
    axes.set(xlabel="Daily Kt", ylabel="Days below (%)", xlim=(0, 0.9), ylim=(0, 100))
    axes.set_title(f"The {len(pairs):,} common days")


def _draw_months(axes: Axes, days: pd.DataFrame, title: str) -> None:
    months = days.groupby(days.index.month)
    means = months.mean().where(months.count() >= _LEAST_DAYS_A_MONTH).reindex(range(1, 13))
    for column in means:
        axes.plot(means[column], ".--" if column == "adapted_kt" else ".-", c=_SERIES[column][1])
    label_months(axes)
    axes.set(ylabel="Mean Kt", title=title)


def _draw_history(axes: Axes, daily: pd.DataFrame) -> None:
    months = daily[["adapted_kt", "ground_kt"]].resample("MS")
    means = months.mean().where(months.count() >= _LEAST_DAYS_A_MONTH)
    when = means.index.year + (means.index.month - 0.5) / 12
    axes.plot(when, means["adapted_kt"], color=BLUE, linewidth=0.6)
    axes.plot(when, means["ground_kt"], ".", color=MEASURED, markersize=2.5)
    axes.locator_params(axis="x", integer=True, nbins=4)
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.set(xlabel="Year", ylabel="Mean Kt", title="Every month")
