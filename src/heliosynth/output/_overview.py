"""Tables that set all stations side by side."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from heliosynth._calendar import DAYS_IN_MONTH
from heliosynth.output._stage_tables import StageTables
from heliosynth.output._stages import STAGES, StageSummary


def station_table(
    outline: Sequence[Mapping[str, Any]], summaries: Sequence[StageSummary]
) -> pd.DataFrame:
    """Return a row a station: its position, and the headline values of its stages.

    Args:
        outline: Each station's ``station`` label and ``name``.
        summaries: Those of the stations' stages.
    """
    rows = {entry["station"]: {key: entry[key] for key in ("station", "name")} for entry in outline}
    for summary in summaries:
        row = rows[summary.station]
        if summary.site:
            row.update(latitude=summary.site["latitude"], longitude=summary.site["longitude"])
        row.update(summary.headline)
        if monthly_kt := summary.facts.get("monthly_kt"):
            row.setdefault("mean_kt", np.average(monthly_kt, weights=DAYS_IN_MONTH))
    return pd.DataFrame(list(rows.values()))


def stage_table(
    outline: Sequence[Mapping[str, Any]], summaries: Sequence[StageSummary]
) -> pd.DataFrame:
    """Return what became of each stage at each station, and of any part that it left out.

    Args:
        outline: Each station's ``station`` label, and ``not_planned``: a reason by stage.
        summaries: Those of all the stages that were planned.
    """
    found = {(summary.station, summary.stage): summary for summary in summaries}
    rows = []
    for entry in outline:
        for key in ((entry["station"], stage) for stage in STAGES):
            if reason := entry["not_planned"].get(key[1]):
                rows.append((*key, "", "left out", reason))
            elif summary := found.get(key):
                rows.append((*key, "", summary.status, summary.reason))
                rows += [(*key, part, "left out", why) for part, why in summary.left_out.items()]
    return pd.DataFrame(rows, columns=["station", "stage", "part", "status", "reason"])


def join_stations(tables: Sequence[StageTables]) -> pd.DataFrame:
    """Return one table of many stations, with a ``station`` column and its units in ``attrs``.

    Args:
        tables: That table of each station.
    """
    frames = {one.station: one.table() for one in tables}
    filled = {station: frame for station, frame in frames.items() if len(frame)} or frames
    joined = pd.concat(filled, names=["station", None]).reset_index(level="station")
    joined.attrs["units"] = tables[0].units(tables[0].names[0])
    return joined
