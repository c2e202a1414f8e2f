"""The report's words and figures on the synthetic hours."""

import numpy as np
from matplotlib.figure import Figure

from heliosynth._calendar import DAYS_IN_MONTH, MONTH_NAMES, MONTH_STARTS
from heliosynth._report.stage_modules import draws
from heliosynth._report.style import BLUE, GREY, MEASURED, ORANGE, SKY, Margins, new_figure
from heliosynth.output import StageTables

TITLE = "Synthetic hours and weather files"
_BLIND = "from the record's daily totals, without learning from it or from its neighbours"
CAPTIONS = {
    "hours": "A typical synthetic year of hourly weather.",
    "scores": f"Scores of hourly Kt made {_BLIND}.",
    "densities": "Densities of hourly Kt and of its changes.",
    "correlogram": "Autocorrelation of hourly Kt.",
    "weather.epw": "The year for EnergyPlus, SAM or pvlib.",
    "weather_sam.csv": "The year as SAM CSV.",
}

_LINES = {
    "measured": {"color": MEASURED, "label": "Record"},
    "quantile": {"color": BLUE, "linestyle": "--", "label": "Quantile (default)"},
    "tag": {"color": ORANGE, "linestyle": ":", "label": "TAG"},
}
# From 10 April, when the sun rises everywhere but near the South Pole.
_WEEK = slice(99 * 24, 106 * 24)


def findings(tables: StageTables) -> list[str]:
    yearly_kwh_m2 = tables.table("hours")["ghi_wh_m2"].sum() / 1000
    sentences = [f"The weather files hold a typical synthetic year of {yearly_kwh_m2:,.0f} kWh/m²."]
    if "scores" in tables.names:
        ksi = tables.table("scores").set_index("method")["ksi"]
        kind = "typical year's partly modelled" if tables.typical_year else "measured"
        sentences.append(
            f"The default method's hourly Kt is distributed within {ksi['quantile']:.3f} of the "
            f"{kind} hours on average, against {ksi['tag']:.3f} for the usual method, TAG."
        )
    return sentences


@draws("year", "The typical synthetic year, and one of its weeks.")
def synthetic_year(tables: StageTables) -> Figure:
    """Show every hour of the year, and the beam and diffuse parts of a week."""
    figure, (year, week) = new_figure(
        2, height_in=5.0, margins=Margins(right=0.85, top=0.55, between_rows=0.6)
    )
    hours = tables.table("hours")
    ghi = hours["ghi_wh_m2"].to_numpy().reshape(-1, 24)
    image = year.imshow(ghi.T, origin="lower", aspect="auto", extent=(0, 365, 0, 24))
    figure.colorbar(image, cax=year.inset_axes((1.01, 0, 0.015, 1)), label="Global (Wh/m²)")
    year.set_xticks(MONTH_STARTS + DAYS_IN_MONTH / 2, MONTH_NAMES)
    year.set(yticks=range(0, 25, 6), ylabel=f"Hour (UTC{tables.site.utc_offset_h:+g})")
    year.grid(False)

    hours = hours.iloc[_WEEK]
    edges = hours["day"].iloc[0] + np.arange(len(hours) + 1) / 24
    week.stairs(hours["h0_wh_m2"], edges, color=GREY, linewidth=0.8, label="Above the atmosphere")
    week.stairs(hours["ghi_wh_m2"], edges, fill=True, color=ORANGE, label="Beam")
    week.stairs(hours["dhi_wh_m2"], edges, fill=True, color=SKY, label="Diffuse")
    week.set(xlabel="Day of April", ylabel="Horizontal irradiation (Wh/m²)", xlim=edges[[0, -1]])
    week.legend(ncols=3, loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0)
    return figure


@draws("scores", f"Hours made {_BLIND}.", needs="scores")
def against_measured(tables: StageTables) -> Figure:
    """Compare the distribution, ramps and autocorrelation of each method's Kt with the record's."""
    margins = Margins(left=0.55, right=0.15, bottom=0.8, top=0.55, between_columns=0.65)
    figure, (spread, change, memory) = new_figure(1, 3, height_in=3.2, margins=margins)
    densities = tables.table("densities").groupby(["method", "quantity"])
    for method, lags in tables.table("correlogram").groupby("method", sort=False):
        for axes, quantity in ((spread, "kt"), (change, "ramp")):
            curve = densities.get_group((method, quantity))
            axes.plot(curve["value"], curve["density"], **_LINES[method])
        memory.plot(lags["lag_h"], lags["r"], **_LINES[method])
    spread.set(xlabel="Hourly Kt", ylabel="Density", ylim=(0, None))
    change.set(xlabel="Change of Kt in an hour", ylabel="Density", ylim=(0, None))
    memory.set(xlabel="Lag (h)", ylabel="Autocorrelation of Kt", xticks=lags["lag_h"])
    figure.legend(handles=memory.lines, loc="outside lower center", ncols=3)
    return figure
