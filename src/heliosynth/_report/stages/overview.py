"""The report's words and figure on all stations side by side."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from heliosynth import NotEnoughData
from heliosynth._calendar import MONTH_NAMES
from heliosynth._report.stage_modules import caption_of, draws, stage_title
from heliosynth._report.style import new_figure
from heliosynth.output import StageSummary, StageTables, network_facts

TITLE = "All stations"

_MOST_NAMED_ROWS = 40
# A station's means are those of the first of these tables that has any.
_MEANS = ("generate_means", "aggregate_long_term")
_LATITUDE_TICKS = 9


def _joined_caption(tables: StageTables, name: str) -> str:
    """Repeat the caption that the table has at the first station."""
    first = tables.paths[name].parents[2] / tables.facts["first_tables"][name]
    stage, at_station = first.parent.name, StageTables.in_folder(first.parent)
    return f"{stage_title(stage)}: {caption_of(stage, first.name, at_station)}"


CAPTIONS = {
    "stations": "The stations and their main results. The best generator has the lowest error "
    "relative to sampling noise, on years held out or else from twelve means; the table "
    "score_ranking gives the whole ranking.",
    "stages": "What became of each stage at each station, with the reason for all that was left "
    "out.",
    "*": _joined_caption,
}


def findings(tables: StageTables) -> list[str]:
    if "validate_inventory" not in tables.names:
        return []
    return _network_sentences(tables.facts, tables.table("validate_inventory"))


def notes(tables: StageTables) -> list[str]:
    # Nobody opens the pages of hundreds of stations to learn that a file was left out.
    return tables.facts["reading_warnings"]


def network_in_words(summaries: Sequence[StageSummary], inventory: pd.DataFrame) -> list[str]:
    """Say what became of the hourly stations' daytime hours, and which records are of no use.

    Args:
        summaries: Those of the stations' stages.
        inventory: The stations' ``inventory`` tables, joined.
    """
    return _network_sentences(network_facts(summaries), inventory)


def _network_sentences(facts: Mapping[str, Any], inventory: pd.DataFrame) -> list[str]:
    sentences, hourly = [], facts["hourly_stations"]
    hours = inventory[inventory["station"].isin(hourly)].sum(numeric_only=True)
    if len(hourly) > 1 and hours["daytime"]:
        pct = 100 * hours / hours["daytime"]
        sentences.append(
            f"Of the {hours['daytime']:,.0f} daytime hours at {len(hourly)} stations, "
            f"{pct['good'] - pct['suspect']:.1f} % are valid, {pct['suspect']:.1f} % suspect, "
            f"{pct['impossible'] + pct['rare']:.2f} % beyond the limits and "
            f"{pct['missing']:.1f} % missing."
        )
    if stations := facts["stations_without_days"]:
        count = f"{len(stations)} {'station' if len(stations) == 1 else 'stations'}"
        sentences.append(f"Fewer than two days are usable at {count}: {', '.join(stations)}.")
    return sentences


def _monthly_kt_caption(tables: StageTables) -> str:
    if not set(_MEANS) & set(tables.names):
        raise NotEnoughData("No station has monthly means.")
    return "The twelve monthly means of daily Kt at each station."


@draws("monthly_kt", _monthly_kt_caption)
def monthly_kt(tables: StageTables) -> Figure:
    """Draw each station's twelve means as a row of cells; many stations go from north to south."""
    found = [tables.table(name) for name in _MEANS if name in tables.names]
    means = pd.concat(table.pivot(index="station", columns="month", values="kt") for table in found)
    means = means[~means.index.duplicated()].reindex(columns=range(1, 13))
    stations = tables.table("stations").set_index("station")
    stations = stations[stations.index.isin(means.index)]
    named = len(stations) <= _MOST_NAMED_ROWS
    if not named:
        stations = stations.sort_values("latitude", ascending=False, kind="stable")
    values = means.loc[stations.index].to_numpy(float)
    figure, axes = new_figure(height_in=1.2 + 0.24 * len(values) if named else 5.5)
    image = axes.imshow(values, aspect="auto", vmin=0.2, vmax=0.75, interpolation="nearest")
    figure.colorbar(image, label="Monthly mean of daily Kt", extend="both")
    axes.set_xticks(range(12), MONTH_NAMES)
    axes.grid(False)
    if named:
        _write_cells(axes, values)
        axes.set_yticks(range(len(values)), stations["name"])
    else:
        rows = np.linspace(0, len(values) - 1, _LATITUDE_TICKS).round().astype(int)
        latitudes = stations["latitude"].iloc[rows]
        axes.set_yticks(rows, [f"{abs(x):.1f}° {'S' if x < 0 else 'N'}" for x in latitudes])
        axes.set_ylabel(f"{len(values)} stations from north to south (white: no mean)")
    return figure


def _write_cells(axes: Axes, values: np.ndarray) -> None:
    for row, month in np.argwhere(np.isfinite(values)):
        kt = values[row, month]
        colour = "white" if kt < 0.5 else "black"
        text = axes.text(month, row, f"{kt:.2f}", ha="center", va="center", size=7, color=colour)
        text.set_in_layout(False)  # or else each cell is measured twice more
