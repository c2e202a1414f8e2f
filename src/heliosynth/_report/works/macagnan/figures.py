"""The figures of Macagnan's chapters 2, 5 and 6."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from heliosynth._report.style import (
    BLUE,
    GREY,
    MEASURED,
    ORANGE,
    PALETTE,
    SKY,
    Margins,
    line_style,
    new_figure,
)
from heliosynth._report.works.items import PRINTED, Picture
from heliosynth._report.works.macagnan.common import (
    CITIES,
    MEASURED_SERIES,
    PROCESSES,
    at_city,
    at_stations,
    basis_of_all,
    cities,
)
from heliosynth._report.works.records import Days, year_of_kt, year_picture
from heliosynth.evaluation import WorkSources
from heliosynth.generators import method_title

_KT, _SHARE, _DENSITY = "Daily Kt", "Share of days below", "Probability density"
_KT_TICKS = (0, 0.2, 0.4, 0.6, 0.8)
_MEAN_COLOURS = dict(zip((0.3, 0.4, 0.5, 0.6, 0.7, 0.2, 0.8), PALETTE, strict=True))
_LLP_COLOURS = dict(zip((0.05, 0.025, 0.01, 0.005, 0.001), PALETTE, strict=False))
_ONE_ROW = Margins(top=0.6)
_NINE_YEARS = " Each synthetic series is one run of nine years from those days' monthly means."
# Section 6.4 gives this level for the first design of Figure 6.7.
_PRINTED_LLP = 0.06


def irradiation_of_a_year(sources: WorkSources) -> Picture:
    year = at_city(sources, "year", CITIES[0]).set_index("date")

    def draw() -> Figure:
        figure, axes = new_figure(height_in=3.4, margins=Margins())
        day = year.index.day_of_year
        axes.plot(day, year["h0_wh_m2"] / 1000, color=ORANGE, label="Extraterrestrial")
        axes.plot(day, year["ghi_wh_m2"] / 1000, ".-", color=BLUE, lw=0.7, ms=2, label="Measured")
        axes.set(xlabel="Day of the year", ylabel="Irradiation (kWh/m² a day)", xlim=(0, 367))
        axes.set_ylim(0, 1.2 * year["h0_wh_m2"].max() / 1000)
        axes.legend(loc="upper center", ncols=2)
        return figure

    return year_picture(cities(sources)[CITIES[0]], year, draw)


def clearness_of_a_year(sources: WorkSources) -> Picture:
    year = at_city(sources, "year", CITIES[0]).set_index("date")
    return year_picture(cities(sources)[CITIES[0]], year, partial(year_of_kt, year))


def histograms(sources: WorkSources) -> Picture:
    def panel(axes: Axes, polygons: pd.DataFrame) -> None:
        _histogram(axes, polygons[polygons["series"] == MEASURED_SERIES])

    return _four_cities(sources, "polygons", panel, _DENSITY)


def generalised_curves(sources: WorkSources) -> Picture:
    def draw() -> Figure:
        figure, axes = new_figure(height_in=3.8, margins=Margins(right=1.5))
        for mean, curve in sources.computed("liu_jordan").groupby("nominal_kt"):
            axes.plot(curve["kt"], curve["share_below"], color=_MEAN_COLOURS[mean], label=mean)
        axes.set(xlabel=_KT, ylabel=_SHARE, xlim=(0, 0.9), ylim=(0, 1))
        axes.legend(title="Monthly mean Kt", loc="center left", bbox_to_anchor=(1, 0.5))
        return figure

    rests_on = (
        "The function that Hollands and Huget fitted to Liu and Jordan's curves (his eqs. 2.12 to "
        "2.19). The thesis reprints the curves themselves, but not their values."
    )
    return Picture(PRINTED, rests_on, draw)


def cumulative_curves(sources: WorkSources, *, with_theory: bool) -> Picture:
    def panel(axes: Axes, curves: pd.DataFrame) -> None:
        for mean, curve in curves.groupby("nominal_kt"):
            axes.plot(curve["kt"], curve["measured"], color=_MEAN_COLOURS[mean], lw=1.1)
            if with_theory:
                axes.plot(curve["kt"], curve["hollands_huget"], "--", c=_MEAN_COLOURS[mean], lw=1)
        axes.set(ylim=(0, 1.01), yticks=(0, 0.5, 1))

    means = {mean for city in CITIES for mean in at_city(sources, "cumulative", city)["nominal_kt"]}
    keys = [Line2D([], [], color=_MEAN_COLOURS[x], label=f"Mean Kt {x}") for x in sorted(means)]
    if with_theory:
        dashes = {"Measured": "-", "Hollands-Huget": "--"}
        keys += [Line2D([], [], color=GREY, ls=dash, label=name) for name, dash in dashes.items()]
    return _four_cities(sources, "cumulative", panel, _SHARE, keys)


def polygons(city: str, sources: WorkSources) -> Picture:
    series = dict(list(at_city(sources, "polygons", city).groupby("series")))

    def draw() -> Figure:
        figure, axes = new_figure(height_in=3.6, margins=Margins(right=2.5))
        styles = {name: line_style(index) | {"lw": 0.9} for index, name in enumerate(PROCESSES)}
        measured = {MEASURED_SERIES: {"color": MEASURED, "lw": 2, "zorder": 5}}
        for name, style in (measured | styles).items():
            axes.plot(series[name]["kt"], series[name]["density"], label=_label(name), **style)
        axes.set(xlabel=_KT, ylabel=_DENSITY, xlim=(0, 0.9), ylim=0, xticks=_KT_TICKS)
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
        return figure

    return _of_city(sources, city, draw, _NINE_YEARS)


def gumbel_fit(city: str, sources: WorkSources) -> Picture:
    counted, fit = at_city(sources, "polygons", city), at_city(sources, "gumbel_curve", city)
    counted = counted[counted["series"] == MEASURED_SERIES]

    def draw() -> Figure:
        figure, (density, cumulative) = new_figure(1, 2, height_in=3.2, margins=_ONE_ROW)
        edges = _histogram(density, counted)
        density.plot(fit["kt"], fit["density"], "--", color=MEASURED)
        density.set(ylabel=_DENSITY, title="Density")
        below = np.r_[0, np.cumsum(counted["density"]) * edges[1]]
        cumulative.plot(edges, below, color=SKY, lw=2.5, label="Measured")
        cumulative.plot(
            fit["kt"], fit["share_below"], "--", color=MEASURED, label="Gumbel (minima)"
        )
        cumulative.set(ylabel=_SHARE, title="Distribution function", yticks=(0, 0.5, 1))
        cumulative.legend(loc="upper left")
        for axes in (density, cumulative):
            axes.set(xlabel=_KT, xlim=(0, 0.9), xticks=_KT_TICKS)
        return figure

    return _of_city(sources, city, draw)


def gumbel_intervals(city: str, sources: WorkSources) -> Picture:
    fits = at_city(sources, "gumbel", city).reset_index()

    def draw() -> Figure:
        margins = Margins(left=2.15, top=0.6, between_columns=0.3)
        figure, panels = new_figure(1, 2, height_in=3.0, margins=margins, sharey=True)
        for axes, name, symbol in zip(panels, ("location", "scale"), "γθ", strict=True):
            low, high = fits[f"{name}_low"], fits[f"{name}_high"]
            axes.axvspan(low[0], high[0], color=GREY, alpha=0.25, lw=0)
            axes.hlines(fits.index, low, high, color=BLUE)
            axes.plot(fits[name], fits.index, "o", color=BLUE, markersize=3)
            axes.set(title=f"Gumbel's {name}", xlabel=f"{symbol}, with its 95 % interval")
            axes.locator_params(axis="x", nbins=4)
            axes.grid(False, axis="y")
        panels[0].set_yticks(fits.index, list(map(_label, fits["series"])))
        panels[0].invert_yaxis()
        return figure

    return _of_city(sources, city, draw, _NINE_YEARS)


def sizing_curves(city: str, sources: WorkSources) -> Picture:
    found = at_city(sources, "curves", city)
    points = {
        key: (x["cb"].to_numpy(), x["ca"].to_numpy()) for key, x in found.groupby(["series", "llp"])
    }

    def draw() -> Figure:
        margins = Margins(left=0.6, right=0.1, top=0.6, between_columns=0.15, between_rows=0.4)
        figure, grid = new_figure(2, 4, height_in=4.6, margins=margins)
        grid[1, 3].remove()
        # His grid of arrays ends at 2. A climate with a dark winter has curves below 1.
        limits = min(np.floor(10 * found["ca"].min()) / 10, 1), 2
        for place, (axes, process) in enumerate(zip(grid.flat, PROCESSES, strict=False)):
            for (series, llp), line in points.items():
                if dashes := {process: "-", MEASURED_SERIES: ":"}.get(series):
                    axes.plot(*line, dashes, color=_LLP_COLOURS[llp], lw=1.1)
            axes.set(
                title=process, xticks=(0, 8, 16), yticks=(1, 1.5, 2), xlim=(0, 20), ylim=limits
            )
            is_left, is_lowest = place % 4 == 0, place >= 3
            axes.tick_params(labelleft=is_left, labelbottom=is_lowest)
            axes.set_xlabel("Battery cb (days of load)" if is_lowest else "")
            axes.set_ylabel("Array ca" if is_left else "")
        keys = [
            Line2D([], [], color=colour, label=f"{llp:g}") for llp, colour in _LLP_COLOURS.items()
        ]
        dashes_of = {"Synthetic": "-", "Measured": ":"}
        keys += [Line2D([], [], color=GREY, ls=x, label=name) for name, x in dashes_of.items()]
        figure.legend(handles=keys, loc="lower right", title="Loss of load", borderaxespad=1.2)
        return figure

    return _of_city(sources, city, draw, " Each process makes 100 years from their monthly means.")


def long_run(sources: WorkSources) -> Picture:
    def draw() -> Figure:
        margins = _ONE_ROW._replace(left=0.8, between_columns=0.9)
        figure, panels = new_figure(1, 2, height_in=3.2, margins=margins)
        designs = sources.computed("long_run").groupby(["ca", "cb"])
        for axes, ((ca, cb), rows) in zip(panels, designs, strict=True):
            axes.plot(rows["days"], rows["llp"], ".-", color=BLUE, lw=1, label="MTM-4")
            axes.set(title=f"ca = {ca:g}, cb = {cb:g}", xlabel="Days simulated")
            axes.set(ylabel="Loss-of-load probability", xticks=range(0, 15_001, 5000), xlim=0)
        panels[0].axhline(_PRINTED_LLP, color=MEASURED, ls="--", lw=1, label="Level in his text")
        for axes in panels:
            axes.set_ylim(0, 1.15 * axes.get_ylim()[1])
        panels[0].legend(loc="lower right")
        return figure

    rests_on = "One run of 40 years by MTM-4 from his monthly means for Porto Alegre (Table 6.2)."
    return Picture(PRINTED, rests_on, draw, "Porto Alegre, synthetic days")


def _of_city(
    sources: WorkSources, city: str, draw: Callable[[], Figure], more: str = ""
) -> Picture:
    days = cities(sources)[city]
    return Picture(days.basis, days.rests_on + more, draw, days.heading)


def _four_cities(
    sources: WorkSources,
    table: str,
    panel: Callable[[Axes, pd.DataFrame], None],
    ylabel: str,
    keys: list[Line2D] | None = None,
) -> Picture:
    records: Mapping[str, Days] = cities(sources)
    rows = {city: at_city(sources, table, city) for city in records}

    def draw() -> Figure:
        margins = Margins(
            right=1.5 if keys else 0.25, top=0.45, between_columns=0.6, between_rows=0.9
        )
        figure, grid = new_figure(2, 2, height_in=5.4, margins=margins)
        for axes, (city, days) in zip(grid.flat, records.items(), strict=True):
            panel(axes, rows[city])
            axes.set(xlabel=_KT, ylabel=ylabel, xlim=(0, 0.9), xticks=_KT_TICKS)
            axes.set_title(days.heading.replace(" (in place", "\n(in place"), fontsize=9)
        if keys:
            figure.legend(handles=keys, loc="center right")
        return figure

    return Picture(*basis_of_all(records.values()), draw, subject=at_stations(records.values()))


def _histogram(axes: Axes, classes: pd.DataFrame) -> np.ndarray:
    """Draw the density of each class of Kt, and return the edges of the classes."""
    edges = np.linspace(0, 1, len(classes) + 1)
    axes.stairs(classes["density"], edges, fill=True, color=SKY)
    axes.locator_params(axis="y", nbins=4)
    return edges


def _label(series: str) -> str:
    """Return his name for a series, with ours if that is another."""
    if series == MEASURED_SERIES:
        return "Measured"
    ours = method_title(PROCESSES[series])
    return ours if ours.startswith(series) else f"{series} = {ours}"
