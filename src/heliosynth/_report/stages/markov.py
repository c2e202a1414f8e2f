"""The report's words and figure on a station's Markov libraries."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from heliosynth._report.origin import satellite_notes
from heliosynth._report.stage_modules import draws
from heliosynth._report.style import BLUE, GREY, PALETTE, new_figure
from heliosynth.generators import library_captions
from heliosynth.output import StageTables

TITLE = "Markov libraries"
MATRICES = "Matrices of dull, middling and clear months (their number in brackets)"
notes = satellite_notes

_LIBRARY, _CLASSES = "markov-fixed10", 10
_LEAST_MONTHS_SHOWN = 5


def _library_caption(tables: StageTables, file_name: str) -> str:
    about = tables.facts["libraries"][file_name]
    return f"Library of order {about['order']} with the classes {about['classes']}."


CAPTIONS = {
    **library_captions(),
    "order": "The order that the partial autocorrelation of Kt asks for.",
    "pacf": "The partial autocorrelation of Kt less its month's mean.",
    "trial": "Models of the first five years, against the rest.",
    "*.json": _library_caption,
}


def findings(tables: StageTables) -> list[str]:
    facts = tables.facts
    filled = ", filled days included," if facts["has_filled_days"] else ""
    sentences = [
        f"{facts['months']:,} months{filled} went into the station's own Markov libraries; the "
        f"record asks for a chain of order {tables.table('order')['order'].item()}."
    ]
    if "trial" in tables.names:
        ks = tables.table("trial").set_index("variant")["ks"]
        sentences.append(
            "A library from the first five years gives a distribution of Kt within "
            f"{ks['order by PACF']:.3f} (KS distance) of the later years'; Aguiar's published one "
            f"is within {ks['aguiar']:.3f}."
        )
    return sentences


@draws("library", f"{MATRICES}, and the choice of order.")
def library(tables: StageTables) -> Figure:
    """Show three matrices and their stationary distributions, then the PACF and the trial."""
    classes, matrices, stationary = (
        table[table["library"] == _LIBRARY].set_index("class")
        for table in map(tables.table, ("classes", "matrices", "stationary"))
    )
    shown = _dull_middle_clear(classes)
    figure, unused = new_figure(height_in=5.8)
    unused.remove()
    grid = figure.add_gridspec(2, height_ratios=(5, 6))
    upper, lower = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
    squares = upper.subplots(1, len(shown), squeeze=False)[0]
    for panel, (number, label) in zip(squares, shown.items(), strict=True):
        image = _draw_matrix(panel, label, classes.loc[number], matrices.loc[number])
    upper.colorbar(image, ax=squares, label="Transition probability", extend="max", pad=0.02)
    panels = lower.subplots(1, 3 if "trial" in tables.names else 2)
    _draw_stationary(panels[0], shown, stationary)
    if "order" in tables.names:
        _draw_pacf(panels[1], tables.table("pacf"), tables.table("order"))
    else:
        months = classes["months"].reindex(range(1, _CLASSES + 1), fill_value=0)
        panels[1].bar(months.index, months, color=BLUE)
        panels[1].set(title="Months in each class", xlabel="Class", ylabel="Months")
    if "trial" in tables.names:
        _draw_trial(panels[2], tables.table("trial"))
    return figure


def _dull_middle_clear(classes: pd.DataFrame) -> dict[int, str]:
    filled = classes[classes["months"] >= _LEAST_MONTHS_SHOWN]
    held = filled if len(filled) >= 3 else classes
    return {
        number: f"Mean Kt {row['mean_kt_above']:.2f}–{row['mean_kt_up_to']:.2f}"
        for number, row in held.iloc[[0, len(held) // 2, -1]].iterrows()
    }


def _draw_matrix(panel: Any, label: str, held: pd.Series, cells: pd.DataFrame) -> Any:
    matrix = cells.pivot(index="state", columns="next_state", values="probability")
    panel.set(title=f"{label} ({held['months']})", xlabel="Next day's Kt")
    panel.set_ylabel("Day's Kt" if panel.get_subplotspec().is_first_col() else "")
    panel.grid(False)
    extent = (held["kt_min"], held["kt_max"]) * 2
    return panel.imshow(matrix, origin="lower", extent=extent, vmin=0, vmax=0.5, aspect="auto")


def _draw_stationary(panel: Any, shown: dict[int, str], stationary: pd.DataFrame) -> None:
    for (number, label), colour, marker in zip(shown.items(), PALETTE, "os^", strict=False):
        kt, share = stationary.loc[number, "kt"], stationary.loc[number, "probability"]
        panel.plot(kt, share, color=colour, marker=marker, ms=3, label=label)
    panel.set(title="Stationary distributions", xlabel="Daily Kt", ylabel="Share of days")
    panel.set_ylim(0, 1.5 * panel.get_ylim()[1])
    panel.legend(fontsize=8, loc="upper left")


def _draw_pacf(panel: Any, pacf: pd.DataFrame, choice: pd.DataFrame) -> None:
    order, limit = choice["order"].item(), choice["limit"].item()
    panel.axhspan(-limit, limit, color=GREY, alpha=0.3, label="Not significant")
    panel.bar(pacf["lag"], pacf["pacf"], color=BLUE)
    panel.set(title=f"Order by PACF: {order}", xlabel="Lag (days)", ylabel="PACF of Kt")
    panel.set_ylim(top=1.15 * panel.get_ylim()[1])
    panel.legend(fontsize=8)


def _draw_trial(panel: Any, trial: pd.DataFrame) -> None:
    places = np.arange(len(trial))
    panel.plot(trial["ks"], places, "o", ms=4, label="KS")
    panel.plot(trial["r1_error"].abs(), places, "s", ms=4, label="|r1 error|")
    panel.set_yticks(places, trial["variant"], fontsize=7)
    panel.yaxis.tick_right()
    panel.set(title="Five years against the rest", xlabel="Distance", xlim=0)
    panel.set_ylim(len(trial) - 0.5, -2.5)
    panel.legend(fontsize=8, ncols=2, loc="upper center", handletextpad=0, columnspacing=0.5)
