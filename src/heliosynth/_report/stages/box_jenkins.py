"""The report's words and figure on a Box-Jenkins analysis."""

from statistics import NormalDist

import numpy as np
from matplotlib.figure import Figure

from heliosynth._report.origin import satellite_notes
from heliosynth._report.stage_modules import draws
from heliosynth._report.style import BLUE, GREEN, GREY, MEASURED, ORANGE, new_figure
from heliosynth.output import StageTables
from heliosynth.statistics import box_jenkins_in_words, order_choice_in_words

TITLE = "Box-Jenkins analysis"
CAPTIONS = {
    "chi": "Daily Kt, its two Gaussian mappings and the model's residuals.",
    "mapping": "How near each series is to a standard normal one.",
    "correlograms": "Autocorrelation and partial autocorrelation.",
    "orders": "Each order, with the tests of its residuals.",
    "estimates": "Coefficients and their standard errors.",
}

_NORMAL = NormalDist()
_SERIES = {
    "kt": ("Daily Kt", MEASURED, "."),
    "analytic": ("χ, analytic mapping", BLUE, "o"),
    "empirical": ("χ, empirical mapping", ORANGE, "s"),
    "residual": ("Residuals", GREEN, "^"),
}


def findings(tables: StageTables) -> list[str]:
    return [box_jenkins_in_words(tables.table("mapping"), tables.table("orders"), tables.facts)]


def notes(tables: StageTables) -> list[str]:
    return [*satellite_notes(tables), order_choice_in_words(tables.table("orders"), tables.facts)]


@draws("identification", "Persistence and normality, before and after the model.")
def identification(tables: StageTables) -> Figure:
    """ACF and PACF before and after the model, and how normal χ and the residuals are."""
    series, correlograms, orders = map(tables.table, ["chi", "correlograms", "orders"])
    model = orders["model"][orders["chosen"]].item()
    figure, ((acf, pacf), (density, quantiles)) = new_figure(2, 2, height_in=5.8)
    for name, rows in correlograms.groupby("series", sort=False):
        label, colour, marker = _SERIES[name]
        label = f"{label} of {model}" if name == "residual" else label
        style = {"color": colour, "marker": marker, "markersize": 3, "lw": 1, "label": label}
        acf.plot(rows["lag_days"], rows["acf"], **style)
        pacf.plot(rows["lag_days"], rows["pacf"], **style)
    limit = correlograms["limit"].max()
    for axes, title in [(acf, "Autocorrelation"), (pacf, "Partial autocorrelation")]:
        axes.axhspan(-limit, limit, color=GREY, alpha=0.25, lw=0, label="95 % of independent days")
        axes.set(xlabel="Lag (days)", ylabel=title)
        axes.locator_params(axis="x", integer=True)
    pacf.legend(fontsize=8)

    edges = np.linspace(-4, 4, 33)
    normal_scores = np.linspace(1, -1, 41) * _NORMAL.inv_cdf(2 / series["kt"].count())
    for name in ("analytic", "empirical", "residual"):
        label, colour, marker = _SERIES[name]
        values = series[name].dropna()
        density.stairs(np.histogram(values, edges, density=True)[0], edges, color=colour)
        found = np.quantile(values, [_NORMAL.cdf(score) for score in normal_scores])
        quantiles.plot(normal_scores, found, marker, color=colour, markersize=3, label=label)
    smooth = np.linspace(-4, 4, 161)
    density.plot(smooth, [_NORMAL.pdf(score) for score in smooth], "--", color=MEASURED, lw=1)
    density.set(xlabel="χ or standardised residual", ylabel="Probability density")
    quantiles.axline((0, 0), slope=1, ls="--", color=MEASURED, lw=1, label="Standard normal")
    quantiles.set(xlabel="Standard normal quantile", ylabel="Quantile of the series")
    quantiles.legend(fontsize=8)
    return figure
