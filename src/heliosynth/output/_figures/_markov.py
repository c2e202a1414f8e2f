"""Figures of Markov libraries."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from heliosynth.generators import (
    STATES,
    MarkovClass,
    MarkovLibrary,
    stationary_histories,
)
from heliosynth.output._figures.style import BLUE, GREY, PALETTE, new_figure

if TYPE_CHECKING:
    import pandas as pd

    from heliosynth.generators import OrderChoice

_LEAST_MONTHS_SHOWN = 5


def library_figure(
    library: MarkovLibrary, choice: "OrderChoice | None" = None, trial: "pd.DataFrame | None" = None
) -> Figure:
    """Show three matrices and their stationary distributions, then the PACF and the trial."""
    figure, unused = new_figure(height_in=5.8)
    unused.remove()
    grid = figure.add_gridspec(2, height_ratios=(5, 6))
    upper, lower = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
    shown = _dull_middle_clear(library)
    matrices = upper.subplots(1, len(shown), squeeze=False)[0]
    for panel, (label, held) in zip(matrices, shown.items(), strict=True):
        image = _draw_matrix(panel, label, held)
    upper.colorbar(image, ax=matrices, label="Transition probability", extend="max", pad=0.02)
    panels = lower.subplots(1, 2 if trial is None else 3)
    _draw_stationary(panels[0], shown)
    if choice is None:
        _draw_months(panels[1], library)
    else:
        _draw_pacf(panels[1], choice)
    if trial is not None:
        _draw_trial(panels[2], trial)
    return figure


def _dull_middle_clear(library: MarkovLibrary) -> dict[str, MarkovClass]:
    edges = (0.0, *library.edges, 1.0)
    held = {f"{edges[i]:.2f}–{edges[i + 1]:.2f}": c for i, c in enumerate(library.classes) if c}
    filled = [label for label, c in held.items() if (c.months or 0) >= _LEAST_MONTHS_SHOWN]
    labels = filled if len(filled) >= 3 else list(held)
    return {labels[i]: held[labels[i]] for i in (0, len(labels) // 2, -1)}


def _draw_matrix(panel: Any, label: str, held: MarkovClass) -> Any:
    # A chain of higher order is shown by its newest day alone.
    flow = (stationary_histories(held.probabilities)[:, None] + 1e-12) * held.probabilities
    matrix = flow.reshape(-1, STATES, STATES).sum(axis=0)
    matrix /= matrix.sum(axis=1, keepdims=True)
    panel.set(title=f"Mean Kt {label} ({held.months})", xlabel="Next day's Kt")
    panel.set_ylabel("Day's Kt" if panel.get_subplotspec().is_first_col() else "")
    panel.grid(False)
    extent = (held.kt_min, held.kt_max) * 2
    return panel.imshow(matrix, origin="lower", extent=extent, vmin=0, vmax=0.5, aspect="auto")


def _draw_stationary(panel: Any, shown: dict[str, MarkovClass]) -> None:
    for (label, held), colour, marker in zip(shown.items(), PALETTE, "os^", strict=False):
        panel.plot(
            held.midpoints,
            held.stationary,
            color=colour,
            marker=marker,
            ms=3,
            label=f"Mean Kt {label}",
        )
    panel.set(title="Stationary distributions", xlabel="Daily Kt", ylabel="Share of days")
    panel.set_ylim(0, 1.5 * panel.get_ylim()[1])
    panel.legend(fontsize=8, loc="upper left")


def _draw_months(panel: Any, library: MarkovLibrary) -> None:
    months = [held.months if held else 0 for held in library.classes]
    panel.bar(np.arange(1, len(months) + 1), months, color=BLUE)
    panel.set(title="Months in each class", xlabel="Class", ylabel="Months")


def _draw_pacf(panel: Any, choice: "OrderChoice") -> None:
    panel.axhspan(-choice.limit, choice.limit, color=GREY, alpha=0.3, label="Not significant")
    panel.bar(np.arange(1, choice.pacf.size + 1), choice.pacf, color=BLUE)
    panel.set(title=f"Order by PACF: {choice.order}", xlabel="Lag [days]", ylabel="PACF of Kt")
    panel.set_ylim(top=1.15 * panel.get_ylim()[1])
    panel.legend(fontsize=8)


def _draw_trial(panel: Any, trial: "pd.DataFrame") -> None:
    places = np.arange(len(trial))
    panel.plot(trial["ks"], places, "o", ms=4, label="KS")
    panel.plot(trial["r1_error"].abs(), places, "s", ms=4, label="|r1 error|")
    panel.set_yticks(places, trial["variant"], fontsize=7)
    panel.yaxis.tick_right()
    panel.set(title="Five years against the rest", xlabel="Distance", xlim=0)
    panel.set_ylim(len(trial) - 0.5, -2.5)
    panel.legend(fontsize=8, ncols=2, loc="upper center", handletextpad=0, columnspacing=0.5)
