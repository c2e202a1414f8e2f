"""The report's words and figures on a station's Markov libraries."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from heliosynth._report.library_figures import (
    HIGHEST_PROBABILITY,
    classes_figure,
    classes_in_words,
)
from heliosynth._report.origin import satellite_notes
from heliosynth._report.stage_modules import draws
from heliosynth._report.style import BLUE, GREY, PALETTE, Margins, new_figure
from heliosynth.generators import class_months_in_words, library_captions, method_title
from heliosynth.output import StageTables

TITLE = "Markov libraries"

_LIBRARY, _CLASSES = "markov-fixed10", 10
_LEAST_MONTHS_SHOWN = 5
# Fixed margins, as shares of each half of the figure, spare it a pass of the layout engine.
_UPPER_GRID = {"left": 0.08, "right": 0.845, "bottom": 0.15, "top": 0.75, "wspace": 0.3}
_LOWER_GRID = {"left": 0.08, "right": 0.845, "bottom": 0.18, "top": 0.88, "wspace": 0.38}
_EQUAL_LIBRARIES = ("markov", "markov-equal-months")
MATRICES = (
    f"The library {method_title(_LIBRARY)}, which has the edges of MTM-5: the matrices of dull, "
    "middling and clear months (their number in brackets)"
)


def _library_caption(tables: StageTables, file_name: str) -> str:
    about = tables.facts["libraries"][file_name]
    return f"Library of order {about['order']} with the classes {about['classes']}."


CAPTIONS = {
    **library_captions(),
    "class_counts": "The edges of every class, and the months that it holds.",
    "kt_density": "The distributions of daily Kt and of monthly mean Kt.",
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
            f"{ks['order by PACF']:.3f} (KS distance) of the later years'; the published "
            f"{method_title('aguiar')} is within {ks['aguiar']:.3f}."
        )
    return sentences


def notes(tables: StageTables) -> list[str]:
    return [*satellite_notes(tables), *thin_class_notes(tables)]


def thin_class_notes(tables: StageTables) -> list[str]:
    """Give the months in each class of those equal-probability libraries that have a thin one."""
    if "class_counts" not in tables.names:  # An earlier release wrote the folder.
        return []
    counts = tables.table("class_counts")
    return [
        f"{method_title(method)} has {classes_in_words(rows)}. "
        f"{class_months_in_words(rows['months'].tolist())}"
        for method in _EQUAL_LIBRARIES
        if (rows := counts[counts["library"] == method])["thin"].any()
    ]


@draws(
    "equal_classes",
    "Classes of equal probability. A month goes to a class by its mean Kt, which varies less than "
    "daily Kt, so edges at quantiles of daily Kt leave the outer classes thin. In each matrix the "
    "day's Kt rises upwards and the next day's to the right, over the class's own range of daily "
    "Kt. Below the matrices stand the edges between the classes and, in bold, each class's "
    "number of months. A class without months has no matrix.",
    needs="class_counts",
)
def equal_classes(tables: StageTables) -> Figure:
    counts, density, matrices = map(tables.table, ("class_counts", "kt_density", "matrices"))
    return classes_figure(counts, density, matrices, _EQUAL_LIBRARIES)


@draws("library", f"{MATRICES}, and the choice of order.")
def library(tables: StageTables) -> Figure:
    """Show three matrices and their stationary distributions, then the PACF and the trial."""
    classes, matrices, stationary = (
        table[table["library"] == _LIBRARY].set_index("class")
        for table in map(tables.table, ("classes", "matrices", "stationary"))
    )
    shown = _dull_middle_clear(classes)
    figure, unused = new_figure(height_in=5.6, margins=Margins())
    unused.remove()
    upper, lower = figure.subfigures(2, squeeze=False)[:, 0]
    squares = upper.subplots(1, len(shown), squeeze=False, gridspec_kw=_UPPER_GRID)[0]
    for panel, (number, label) in zip(squares, shown.items(), strict=True):
        image = _draw_matrix(panel, label, classes.loc[number], matrices.loc[number])
    bar = squares[-1].inset_axes((1.04, 0, 0.05, 1))
    upper.colorbar(image, cax=bar, label="Transition probability", extend="max")
    has_trial = "trial" in tables.names
    panels = lower.subplots(1, 3 if has_trial else 2, gridspec_kw=_LOWER_GRID)
    _draw_stationary(panels[0], shown, stationary)
    if "order" in tables.names:
        _draw_pacf(panels[1], tables.table("pacf"), tables.table("order"))
    else:
        months = classes["months"].reindex(range(1, _CLASSES + 1), fill_value=0)
        panels[1].bar(months.index, months, color=BLUE)
        panels[1].set(title="Months in each fixed class", xlabel="Class", ylabel="Months")
    if has_trial:
        _draw_trial(panels[2], tables.table("trial"))
    return figure


def _dull_middle_clear(classes: pd.DataFrame) -> dict[int, str]:
    filled = classes[classes["months"] >= _LEAST_MONTHS_SHOWN]
    held = filled if len(filled) >= 3 else classes
    return {
        number: f"{row['mean_kt_above']:.2f}–{row['mean_kt_up_to']:.2f}"
        for number, row in held.iloc[[0, len(held) // 2, -1]].iterrows()
    }


def _draw_matrix(panel: Any, label: str, held: pd.Series, cells: pd.DataFrame) -> Any:
    matrix = cells.pivot(index="state", columns="next_state", values="probability")
    panel.set_title(f"Fixed class of\nmean Kt {label} ({held['months']})")
    panel.set_xlabel("Next day's Kt")
    panel.set_ylabel("Day's Kt" if panel.get_subplotspec().is_first_col() else "")
    panel.grid(False)
    extent = (held["kt_min"], held["kt_max"]) * 2
    return panel.imshow(
        matrix, origin="lower", extent=extent, vmin=0, vmax=HIGHEST_PROBABILITY, aspect="auto"
    )


def _draw_stationary(panel: Any, shown: dict[int, str], stationary: pd.DataFrame) -> None:
    for (number, label), colour, marker in zip(shown.items(), PALETTE, "os^", strict=False):
        kt, share = stationary.loc[number, "kt"], stationary.loc[number, "probability"]
        panel.plot(kt, share, color=colour, marker=marker, ms=3, label=label)
    panel.set(title="Stationary shares", xlabel="Daily Kt", ylabel="Share of days")
    panel.set_ylim(0, 1.6 * panel.get_ylim()[1])
    panel.legend(title="Mean Kt", fontsize=7, title_fontsize=7, loc="upper left", handlelength=1)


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
    panel.set_yticks(places, trial["variant"].map(method_title), fontsize=7)
    panel.yaxis.tick_right()
    panel.set(title="Five years against the rest", xlabel="Distance", xlim=0)
    panel.set_ylim(len(trial) - 0.5, -2.5)
    panel.legend(fontsize=7, ncols=2, loc="upper center", handletextpad=0, columnspacing=0.5)
