"""The report's words and figures on a Box-Jenkins analysis."""

from statistics import NormalDist

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from heliosynth._report.origin import satellite_notes
from heliosynth._report.stage_modules import draws
from heliosynth._report.style import BLUE, GREEN, GREY, MEASURED, ORANGE, Margins, new_figure
from heliosynth.output import StageTables
from heliosynth.statistics import (
    arma_equation_in_words,
    box_jenkins_in_words,
    order_choice_in_words,
    stationarity_in_words,
)

TITLE = "Box-Jenkins analysis"
CAPTIONS = {
    "chi": "Daily Kt, its two Gaussian mappings and the model's residuals.",
    "mapping": "How near each series is to a standard normal one.",
    "correlograms": "Autocorrelation and partial autocorrelation.",
    "orders": "Each order, with the tests of its residuals, its largest inverse roots, and the "
    "reason if it is set aside.",
    "estimates": (
        "Coefficients and their standard errors; for the chosen model also robust ones. In a model "
        "with more terms than the series supports, the likelihood is almost flat, and the standard "
        "errors can be off by a factor of two."
    ),
    "roots": "The inverse roots of each order's autoregressive (ar) and moving-average (ma) part.",
    "stationarity": "The augmented Dickey-Fuller (ADF) and KPSS tests of the modelled χ, at 5 %.",
}

_NORMAL = NormalDist()
_SHORT_RECORD_DAYS = 730
_PARTS = {"ar": ("Autoregressive", BLUE, "x"), "ma": ("Moving-average", ORANGE, "o")}
_SERIES = {
    "kt": ("Daily Kt", MEASURED, "."),
    "analytic": ("χ, analytic mapping", BLUE, "o"),
    "empirical": ("χ, empirical mapping", ORANGE, "s"),
    "residual": ("Residuals", GREEN, "^"),
}


def findings(tables: StageTables) -> list[str]:
    orders = tables.table("orders")
    return [
        box_jenkins_in_words(tables.table("mapping"), orders, tables.facts),
        f"The model is {arma_equation_in_words(orders, tables.table('estimates'))}",
    ]


def notes(tables: StageTables) -> list[str]:
    sentences = [
        *satellite_notes(tables),
        order_choice_in_words(tables.table("orders"), tables.facts),
    ]
    if "stationarity" in tables.names:
        tests = tables.table("stationarity")
        sentences.append(stationarity_in_words(tests))
        if tests["values"].iloc[0] < _SHORT_RECORD_DAYS:
            sentences.append(
                "With under two years, the monthly means that are taken out also hold the slow "
                "changes. The tests cannot see those, and the model understates persistence."
            )
    if tables.typical_year:
        sentences.append(
            "This is a typical year, partly modelled, whose months come from different years."
        )
    return sentences


@draws("identification", "Persistence and normality, before and after the model.")
def identification(tables: StageTables) -> Figure:
    """ACF and PACF before and after the model, and how normal χ and the residuals are."""
    series, correlograms, orders = map(tables.table, ["chi", "correlograms", "orders"])
    model = orders["model"][orders["chosen"]].item()
    margins = Margins(left=0.8, top=0.55)
    figure, ((acf, pacf), (density, quantiles)) = new_figure(2, 2, height_in=5.8, margins=margins)
    for name, rows in correlograms.groupby("series", sort=False):
        label, colour, marker = _SERIES[name]
        label = f"{label} of {model}" if name == "residual" else label
        style = {"color": colour, "marker": marker, "markersize": 3, "lw": 1, "label": label}
        acf.plot(rows["lag_days"], rows["acf"], **style)
        pacf.plot(rows["lag_days"], rows["pacf"], **style)
    limit = correlograms["limit"].max()
    for axes, title in [(acf, "Autocorrelation"), (pacf, "Partial autocorrelation")]:
        axes.axhspan(
            -limit, limit, color=GREY, alpha=0.25, lw=0, label="95 % limits of white noise"
        )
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


@draws(
    "roots",
    "Inverse roots of the chosen model, and of the best model that is set aside or else the next "
    "best. A root beyond the dashed circle is too near the unit circle.",
    needs="roots",
)
def roots(tables: StageTables) -> Figure:
    """The inverse roots of the chosen model and of its chief rival, in the unit circle."""
    orders, found = tables.table("orders"), tables.table("roots")
    ranked = orders.assign(admissible=orders["set_aside"] == "").sort_values(
        ["chosen", "admissible", tables.facts["criterion"]], ascending=[False, True, True]
    )
    shown = ranked.head(2)
    margins = Margins(bottom=0.85, top=0.6)
    figure, (panels,) = new_figure(1, len(shown), height_in=4.2, margins=margins, squeeze=False)
    for axes, order in zip(panels, shown.itertuples(), strict=True):
        _draw_roots(axes, found[found["model"] == order.model], order.root_limit)
        status = "chosen" if order.chosen else "set aside" if order.set_aside else "not chosen"
        axes.set_title(f"{order.model}, {status}")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="lower center", ncols=4)
    return figure


def _draw_roots(axes: Axes, roots: pd.DataFrame, limit: float) -> None:
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 181))
    axes.plot(circle.real, circle.imag, color=MEASURED, lw=0.8, label="Unit circle")
    axes.plot(limit * circle.real, limit * circle.imag, "--", color=GREY, lw=0.8, label="Limit")
    for part, (label, colour, marker) in _PARTS.items():
        rows = roots[roots["part"] == part]
        place, name = (rows["real"], rows["imaginary"]), f"{label} root"
        axes.plot(*place, marker, color=colour, ms=8, mew=1.5, fillstyle="none", label=name)
    ticks = [-1, 0, 1]
    axes.set(xlabel="Real part", ylabel="Imaginary part", xticks=ticks, yticks=ticks)
    axes.set(xlim=(-1.1, 1.1), ylim=(-1.1, 1.1), aspect="equal")
