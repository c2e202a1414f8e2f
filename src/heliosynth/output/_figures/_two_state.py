"""Figures of the two-state generator, after Carvalho and Maciel's Figures 1 and 2."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from heliosynth.generators import bad_spell_lengths
from heliosynth.output._figures.style import (
    BLUE,
    GREY,
    MEASURED,
    ORANGE,
    SKY,
    label_months,
    new_figure,
)

_STYLES: dict[str, dict[str, Any]] = {
    "measured": {"color": MEASURED},
    "two-state": {"color": BLUE},
    "independent": {"color": ORANGE, "linestyle": "--"},
    "uniform": {"color": GREY, "linestyle": ":"},
}
_QUARTERS = {"January to March": (1, 3), "July to September": (7, 9)}
_KT_EDGES = np.linspace(0, 0.95, 20)
_LONGEST_SPELL_DAYS = 20


def two_state_overview(series: Mapping[str, pd.DataFrame], months: pd.DataFrame) -> Figure:
    """Kt in two quarters, lengths of bad spells, monthly means, and the first synthetic days."""
    figure, panels = new_figure(2, 3, height_in=5.2)
    *quarters, spells, means, sample, unused = panels.flat
    for axes, (title, (first, last)) in zip(quarters, _QUARTERS.items(), strict=True):
        for name, days in series.items():
            kt = days.loc[days["month"].between(first, last), "kt"].dropna()
            # The independent days have the model's own distribution.
            if name != "independent" and len(kt):
                shares = 100 * np.histogram(kt, _KT_EDGES)[0] / len(kt)
                axes.stairs(shares, _KT_EDGES, **_STYLES[name], linewidth=1.2)
        axes.set(xlabel="Daily Kt", ylabel="Days (%)", title=title)
    _draw_spells(spells, series)
    _draw_means(means, months)
    unused.remove()
    sample.set_subplotspec(sample.get_gridspec()[1, 1:])
    _draw_sample(sample, series["two-state"].iloc[59:151])
    figure.legend(*spells.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def _draw_spells(axes: Axes, series: Mapping[str, pd.DataFrame]) -> None:
    lengths = np.arange(1, _LONGEST_SPELL_DAYS + 1)
    for name, days in series.items():
        spells = bad_spell_lengths(days["good_day"]).to_numpy()
        if spells.size:
            shares = 100 * (spells[:, None] >= lengths).mean(axis=0)
            axes.plot(lengths[shares > 0], shares[shares > 0], label=name, **_STYLES[name])
    axes.set(yscale="log", ylim=(0.1, 120), xticks=[1, 5, 10, 15, 20], title="Bad spells")
    axes.set(xlabel="Length (days)", ylabel="Spells at least so long (%)")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()


def _draw_means(axes: Axes, months: pd.DataFrame) -> None:
    for kind, name, colour in [("ghi", "global", BLUE), ("beam", "beam", ORANGE)]:
        axes.plot(months[f"{kind}_input_kwh_m2"], color=colour, label=name)
        axes.plot(months[f"{kind}_simulated_kwh_m2"], "o", color=colour, markersize=3)
    axes.set(ylabel="kWh/m² a day", title="Input, and simulated (dots)")
    axes.set_ylim(0, 1.3 * months["ghi_input_kwh_m2"].max())
    axes.legend(fontsize=8, ncols=2, loc="upper center")
    label_months(axes)


def _draw_sample(axes: Axes, days: pd.DataFrame) -> None:
    edges = np.append(days.index, days.index[-1] + 1) + 0.5
    ghi, beam = days["ghi_wh_m2"] / 1000, days["beam_wh_m2"] / 1000
    axes.stairs(ghi, edges, fill=True, color=SKY, label="diffuse")
    axes.stairs(beam, edges, fill=True, color=ORANGE, label="beam")
    bad = days.index[days["good_day"] == 0] + 1
    axes.plot(bad, np.full(bad.size, 1.08 * ghi.max()), "|", color=MEASURED, label="bad day")
    axes.set(xlabel="Day of the year", ylabel="kWh/m²", title="Three synthetic months")
    axes.set_ylim(0, 1.35 * max(ghi.max(), 0.1))
    axes.legend(fontsize=8, ncols=3, loc="upper center")
