"""The report's words and figures on the distributions fitted to a typical year."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from heliosynth._report.stage_modules import draws
from heliosynth._report.style import (
    MEASURED,
    PALETTE,
    SKY,
    Margins,
    label_days_by_month,
    label_months,
    line_style,
    new_figure,
)
from heliosynth.output import StageTables
from heliosynth.statistics import distributions_in_words, samples_in_words

TITLE = "Fitted distributions"
CAPTIONS = {
    "days": "Each day's mean irradiance in daylight and mean wind speed.",
    "typical_year": "Each calendar day's mean over the years.",
    "boxes": "Quartiles and extremes of each month's days.",
    "fits": "Distributions fitted to the typical year, in order of rank, and whether the "
    "bootstrap Kolmogorov-Smirnov test rejects each at 5 %.",
    "densities": "The density of each fit.",
    "quantiles": "The typical year's values beside the best fits'.",
}

_COLUMNS = {"irradiance": "irradiance_w_m2", "wind": "wind_speed_m_s"}
_LABELS = {"irradiance": "Daylight mean irradiance (W/m²)", "wind": "Mean wind speed (m/s)"}
_YEARS_SHOWN = 3


def findings(tables: StageTables) -> list[str]:
    return [distributions_in_words(tables.table("fits"))]


def notes(tables: StageTables) -> list[str]:
    sentences = list(samples_in_words(tables.facts).values())
    if tables.typical_year:
        sentences.append(
            "The record is itself a typical year, partly modelled. Its dates are nominal, and "
            "each value is a single day."
        )
    return sentences


@draws(
    "typical_year",
    "The typical year; and quartiles and extremes by month in the most complete years.",
)
def typical_year(tables: StageTables) -> Figure:
    """For each variable, the typical year among all days, and box plots of three years."""
    all_days, means, boxes = map(tables.table, ["days", "typical_year", "boxes"])
    variables = tables.table("fits")["variable"].unique()
    count = len(variables)
    margins = Margins(top=0.55, between_columns=0.2)
    figure, rows = new_figure(
        count, 2, height_in=0.4 + 2.8 * count, margins=margins, squeeze=False, sharey="row"
    )
    for variable, (year, months) in zip(variables, rows, strict=True):
        column = _COLUMNS[variable]
        days = all_days[column]
        dots = {"color": SKY, "markersize": 1.5, "alpha": 0.5, "rasterized": True}
        year.plot(days.index.day_of_year, days, ".", label="Each day", **dots)
        year.plot(np.arange(1, 366), means[column], color=MEASURED, lw=1, label="Typical year")
        year.set(ylabel=_LABELS[variable], ylim=(0, 1.2 * days.max()))
        year.legend(loc="upper center", ncols=2, markerscale=4)
        label_days_by_month(year)
        _draw_boxes(months, boxes[boxes["variable"] == variable])
    return figure


@draws("fits", "Densities and Q-Q plots of the four distributions that rank first.")
def fits(tables: StageTables) -> Figure:
    """For each variable, the first four densities over the histogram, and their Q-Q plots."""
    means, ranked, curves, best = map(
        tables.table, ["typical_year", "fits", "densities", "quantiles"]
    )
    variables = curves["variable"].unique()
    count = len(variables)
    margins = Margins(left=0.85, top=0.55)
    figure, rows = new_figure(count, 2, height_in=0.4 + 3.0 * count, margins=margins, squeeze=False)
    for variable, (density, quantiles) in zip(variables, rows, strict=True):
        ordered = np.sort(means[_COLUMNS[variable]].dropna())
        heights, edges = np.histogram(ordered, round(2 * ordered.size**0.4), density=True)
        density.stairs(heights, edges, fill=True, color=SKY, alpha=0.4, label="Typical year")
        # Earlier releases stored no verdict.
        verdicts = ranked[ranked["variable"] == variable].reindex(columns=["rank", "rejected"])
        rejected = verdicts.loc[verdicts["rejected"].isin([True]), "rank"].tolist()
        for rank, pairs in best[best["variable"] == variable].groupby("rank"):
            curve = curves[(curves["variable"] == variable) & (curves["rank"] == rank)]
            style = line_style(rank - 1) | {"zorder": 11 - rank}
            name = f"{rank}. {pairs['label'].iloc[0]}{', rejected' if rank in rejected else ''}"
            density.plot(curve["value"], curve["density"], **style)
            quantiles.plot(pairs["fitted"], pairs["value"], label=name, **style)
        density.set(xlabel=_LABELS[variable], ylabel="Probability density")
        density.set_ylim(0, 1.35 * heights.max())
        density.legend(loc="upper center", ncols=2)
        quantiles.plot(ordered[[0, -1]], ordered[[0, -1]], "--", color=MEASURED, lw=0.8)
        unit = _LABELS[variable].split()[-1]
        quantiles.set(xlabel=f"Fitted quantile {unit}", ylabel=f"Typical year's quantile {unit}")
        quantiles.set_ylim(top=ordered[-1] + 0.5 * np.ptp(ordered))  # room for the legend
        quantiles.legend(loc="upper left", fontsize=8)
    return figure


def _draw_boxes(axes: Axes, boxes: pd.DataFrame) -> None:
    """Draw the most complete years. Collections are many times faster than ``Axes.bxp``."""
    days = boxes.groupby("year")["days"].sum().clip(upper=365)
    years = sorted(days.nlargest(_YEARS_SHOWN, keep="last").index)
    for place, year in enumerate(years):
        rows, colour = boxes[boxes["year"] == year], PALETTE[place]
        x = rows["month"] + 0.27 * (place - (len(years) - 1) / 2)
        axes.vlines(x, rows["min"], rows["max"], color=colour, lw=0.6)
        axes.vlines(x, rows["q1"], rows["q3"], color=colour, lw=4.5, label=str(year))
        axes.plot(x, rows["median"], "_", color=MEASURED, markersize=4.5)
    axes.legend(loc="upper center", ncols=_YEARS_SHOWN)
    label_months(axes)
