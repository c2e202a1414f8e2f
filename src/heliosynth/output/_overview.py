"""Tables that set all stations side by side."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from heliosynth._calendar import DAYS_IN_MONTH
from heliosynth.output._stage_tables import StageTables
from heliosynth.output._summary import StageSummary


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
    outline: Sequence[Mapping[str, Any]],
    summaries: Sequence[StageSummary],
    stages: Sequence[str] | None = None,
) -> pd.DataFrame:
    """Return what became of each stage at each station, and of any part that it left out.

    Args:
        outline: Each station's ``station`` label, and ``not_planned``: a reason by stage.
        summaries: Those of all the stages that were planned.
        stages: The stages' names in the order of the rows; by default the shipped ones.
    """
    if stages is None:
        from heliosynth.output._stage_list import STAGES

        stages = list(STAGES)
    found = {(summary.station, summary.stage): summary for summary in summaries}
    rows = []
    for entry in outline:
        for key in ((entry["station"], stage) for stage in stages):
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


def network_facts(summaries: Sequence[StageSummary]) -> dict[str, list[str]]:
    """Sort out the stations that the overview's findings speak of.

    Args:
        summaries: Those of the stations' stages.

    Returns:
        The labels of the ``hourly_stations``, which have measured hours, and those of the
        ``stations_without_days``, which have fewer than two usable days.
    """
    return {
        "hourly_stations": [
            str(one.station)
            for one in summaries
            if one.stage == "validate"
            and one.facts.get("resolution") == "hourly"
            and not (one.facts.get("satellite") or one.facts.get("typical_year"))
        ],
        "stations_without_days": [
            str(one.station)
            for one in summaries
            if one.stage == "aggregate" and one.status == "left out"
        ],
    }
