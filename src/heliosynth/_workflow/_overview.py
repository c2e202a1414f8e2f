"""Tables that set all stations side by side."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from heliosynth._calendar import DAYS_IN_MONTH
from heliosynth._workflow._folder import StageFolder
from heliosynth._workflow._stages import STAGES, STATION_STAGES

Outline = Sequence[Mapping[str, Any]]


def station_table(outline: Outline, folders: Sequence[StageFolder]) -> pd.DataFrame:
    """Return a row a station: its position, and the headline values of its stages."""
    rows = {
        entry["station"]: {"station": entry["station"], "name": entry["name"]} for entry in outline
    }
    for folder in folders:
        row, site = rows[folder.summary.station], folder.summary.site
        if site:
            row.update(latitude=site["latitude"], longitude=site["longitude"])
        row.update(folder.summary.headline)
        if folder.summary.stage == "generate" and folder.done:
            row.setdefault("mean_kt", np.average(folder.facts["monthly_kt"], weights=DAYS_IN_MONTH))
    return pd.DataFrame(list(rows.values()))


def stage_table(outline: Outline, folders: Sequence[StageFolder]) -> pd.DataFrame:
    """Return what became of each stage at each station, and of any part that it left out."""
    summaries = {(f.summary.station, f.summary.stage): f.summary for f in folders}
    rows = []
    for entry in outline:
        for stage in STATION_STAGES:
            key = (entry["station"], stage.name)
            if stage.name in entry["not_planned"]:
                rows.append((*key, "", "left out", entry["not_planned"][stage.name]))
                continue
            summary = summaries[key]
            rows.append((*key, "", summary.status, summary.reason))
            rows += [(*key, part, "left out", why) for part, why in summary.left_out.items()]
    return pd.DataFrame(rows, columns=["station", "stage", "part", "status", "reason"])


def gathered_tables(folders: Sequence[StageFolder]) -> Iterator[tuple[str, pd.DataFrame, str]]:
    """Yield name, table and caption of each table that is joined across stations."""
    holders: dict[tuple[str, str], list[StageFolder]] = {}
    for folder in folders:
        for name in folder.summary.gathered:
            holders.setdefault((folder.summary.stage, name), []).append(folder)
    for (stage, name), group in holders.items():
        tables = {folder.summary.station: folder.table(name) for folder in group}
        filled = {station: table for station, table in tables.items() if len(table)} or tables
        joined = pd.concat(filled, names=["station", None]).reset_index(level="station")
        joined.attrs["units"] = group[0].units(name)
        caption = group[0].summary.tables[f"{name}.parquet"]
        yield f"{stage}_{name}", joined, f"{STAGES[stage].title}: {caption}"


def monthly_kt_by_station(
    outline: Outline, folders: Sequence[StageFolder]
) -> dict[str, list[float]]:
    """Return the twelve means behind each station's synthetic series."""
    names = {entry["station"]: entry["name"] for entry in outline}
    return {
        names[folder.summary.station]: folder.facts["monthly_kt"]
        for folder in folders
        if folder.summary.stage == "generate" and folder.done
    }
