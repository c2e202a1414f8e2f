"""Open the stored results that one of the five works is rebuilt from."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from heliosynth import NotEnoughData
from heliosynth.output._facts import read_facts
from heliosynth.output._stage_tables import StageTables

if TYPE_CHECKING:
    import pandas as pd

    from heliosynth.evaluation import WorkSources


def open_work(plan: Mapping[str, Any], results: str | Path) -> "WorkSources":
    """Give a work access to its stations and their tables. No table is read yet.

    Args:
        plan: The param ``plan`` of the rule ``plot_work_items``: the work, its stations, and the
            stages that the study builds for them.
        results: The study's results folder.

    Returns:
        What ``work_tables`` and ``write_work_items`` take.
    """
    from heliosynth.evaluation import ReplicationSettings, WorkSources, WorkStation

    work, own = plan["work"], Path(results, "study/works")
    stages_of: dict[WorkStation | None, list[str]] = {
        WorkStation(one["label"], one["folder"], one["name"], one["place"]): one["stages"]
        for one in plan["stations"]
    }
    stations = list(filter(None, stages_of))
    stages_of[None] = plan["stages"]

    @cache
    def open_stage(stage: str, station: WorkStation | None) -> StageTables:
        # The folder of a skipped stage may still hold an earlier run's tables.
        if stage not in stages_of[station]:
            place = f" at {station.name}" if station else ""
            raise NotEnoughData(f"This needs the {stage} stage{place}, which the study lacks.")
        owner = f"stations/{station.folder}" if station else "study"
        return StageTables.in_folder(Path(results, owner, stage))

    @cache
    def computed(name: str) -> "pd.DataFrame":
        path = own / "data" / f"{work}_{name}.parquet"
        if not path.exists():
            reason = read_facts(own).facts["incomplete"].get(work)
            raise NotEnoughData(reason or f"The stations do not allow the table '{name}'.")
        return StageTables(path).table()

    replication = ReplicationSettings(**plan["replication"])
    return WorkSources(
        work, stations, plan["named"], open_stage, computed, plan["seed"], replication
    )
