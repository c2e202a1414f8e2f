"""The report's words and figures on daily and monthly clearness."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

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
    label_days_by_month,
    label_months,
    new_figure,
)
from heliosynth.filling import gap_bias_in_words
from heliosynth.output import StageTables
from heliosynth.quality import measured_days

TITLE = "Daily and monthly clearness"
CAPTIONS = {
    "daily": "Each local day; irradiation and Kt are empty on an unusable one.",
    "monthly": "Means per day of each month that has enough usable days.",
    "long_term": "Long-term means of the calendar months.",
    "description": "Statistics of daily Kt.",
    "normality": "Is daily Kt normal? Lilliefors's test at 5 %.",
    "histogram": "Days in each class of Kt.",
    "cumulative": "Share of days below each Kt, by the month's mean Kt.",
    "theories": "Distance of each theory from those curves.",
    "gap_bias": "Each neighbour's Kt on the station's missing days and on its measured days. The "
    "first row decides whether the gaps bias the record.",
}

_THEORIES = {"hollands_huget": "Hollands-Huget", "bendt": "Bendt"}


def findings(tables: StageTables) -> list[str]:
    facts, days = tables.facts, tables.facts["usable_days"]
    if tables.satellite:
        kind = "The satellite's typical year" if tables.typical_year else "The satellite's series"
    else:
        kind = "A typical year, partly modelled," if tables.typical_year else "The record"
    sentences = [
        f"{kind} gives {days:,} usable days ({days / 365.25:.1f} years), with a mean of "
        f"{facts['mean_ghi_wh_m2'] / 1000:.2f} kWh/m² a day and a mean Kt of "
        f"{facts['mean_kt']:.3f}."
    ]
    if facts["filled_days"]:
        sentences.append(
            f"Another {facts['filled_days']:,} days are filled. They help to fit the models, and "
            "count in no statistic, score or range."
        )
    if "gap_bias" in tables.names:
        sentences.append(gap_bias_in_words(tables.table("gap_bias")))
    return sentences


@draws("series", "The most complete year, and the means of all months.")
def series(tables: StageTables) -> Figure:
    """The most complete year's irradiation and Kt, and the monthly means of the whole record."""
    daily, monthly, long_term = map(tables.table, ["daily", "monthly", "long_term"])
    daily = measured_days(daily)
    figure, ((irradiation, clearness), (history, season)) = new_figure(
        2, 2, height_in=5.6, margins=Margins(top=0.55)
    )
    usable = daily["kt"].notna().groupby(daily.index.year).sum()
    year = daily[daily.index.year == usable.iloc[::-1].idxmax()]
    day = year.index.day_of_year
    irradiation.plot(day, year["h0_wh_m2"] / 1000, color=ORANGE, label="Above the atmosphere")
    # A line does not show a day between two gaps.
    usable_days = {"color": BLUE, "lw": 0.7, "marker": ".", "markersize": 1.5}
    irradiation.plot(day, year["ghi_wh_m2"] / 1000, label=record_label(tables), **usable_days)
    irradiation.set(ylabel="Irradiation (kWh/m² a day)", title=f"Irradiation in {year.index[0]:%Y}")
    irradiation.set_ylim(0, 1.25 * year["h0_wh_m2"].max() / 1000)
    irradiation.legend(loc="upper center", ncols=2, columnspacing=1)
    clearness.plot(day, year["kt"], **usable_days)
    clearness.set(ylabel="Daily Kt", ylim=(0, 0.9), title=f"Clearness in {year.index[0]:%Y}")
    label_days_by_month(irradiation)
    label_days_by_month(clearness)

    when = monthly["year"] + (monthly["month"] - 0.5) / 12
    history.plot(when, monthly["kt"], ".-", color=BLUE, lw=0.7, markersize=2.5)
    history.set(xlabel="Year", ylabel="Monthly mean Kt", title="Every month")
    history.set_xlim(monthly["year"].min(), monthly["year"].max() + 1)
    history.locator_params(axis="x", integer=True, nbins=6)
    history.ticklabel_format(axis="x", useOffset=False)
    season.plot(monthly["month"], monthly["kt"], ".", color=SKY, label="Each year")
    season.plot(long_term["month"], long_term["kt"], ".-", color=MEASURED, label="Long-term mean")
    season.set(ylabel="Monthly mean Kt", title="The seasons")
    season.margins(y=0.2)
    season.legend(loc="upper center", ncols=2)
    label_months(season)
    return figure


@draws(
    "distribution",
    "Daily Kt beside the normal curve of the same mean and SD; and its distribution in months of "
    "like mean Kt, beside two theories.",
)
def distribution(tables: StageTables) -> Figure:
    """The histogram of daily Kt, and its cumulative curves by monthly mean."""
    histogram, description = tables.table("histogram"), tables.table("description").iloc[0]
    has_curves = "cumulative" in tables.names
    # The curves have their legend below them.
    margins = Margins(top=0.55, bottom=0.85 if has_curves else 0.5, between_columns=0.6)
    figure, axes = new_figure(
        1, 3 if has_curves else 1, height_in=3.9, margins=margins, squeeze=False
    )
    bars = axes[0, 0]
    edges = np.linspace(0, 1, len(histogram) + 1)
    bars.stairs(histogram["density"], edges, fill=True, color=SKY, label=record_label(tables))
    kt = np.linspace(0, 1, 200)
    score = (kt - description["mean"]) / description["sd"]
    normal = np.exp(-(score**2) / 2) / (description["sd"] * np.sqrt(2 * np.pi))
    bars.plot(kt, normal, color=MEASURED, label="Normal")
    bars.set(xlabel="Daily Kt", ylabel="Probability density", xlim=(0, 0.9), title="All days")
    bars.margins(y=0.25)
    bars.legend(loc="upper left")
    if has_curves:
        _draw_curves(figure, axes[0, 1:], tables.table("cumulative"), record_label(tables))
    return figure


def _draw_curves(figure: Figure, panels: Sequence[Axes], curves: pd.DataFrame, origin: str) -> None:
    """Give each theory a panel, as all curves in one would be too many to follow."""
    groups = list(zip(PALETTE, curves.groupby("nominal_kt"), strict=False))
    for axes, (column, theory) in zip(panels, _THEORIES.items(), strict=True):
        for colour, (_, curve) in groups:
            kt, theory_share = curve["kt"].to_numpy(), curve[column].to_numpy()
            axes.plot(kt, curve["measured"].to_numpy(), "-", kt, theory_share, "--", c=colour, lw=1)
        axes.set(xlabel="Daily Kt", ylabel="Share of days below", xlim=(0, 0.9), ylim=(0, 1.01))
        axes.set_title(theory)
    handles = [Line2D([], [], color=colour, label=f"Mean {kt:.1f}") for colour, (kt, _) in groups]
    handles.append(Line2D([], [], color=GREY, label=origin))
    handles.append(Line2D([], [], color=GREY, linestyle="--", label="Theory"))
    spacing = {"handlelength": 1.5, "handletextpad": 0.4, "columnspacing": 1}
    figure.legend(handles=handles, fontsize=8, loc="lower center", ncols=len(handles), **spacing)
