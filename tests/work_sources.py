"""A work's sources made in memory, so that its items can be tested without a study."""

from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth._report.works.catalogue import WORKS
from heliosynth._report.works.items import Picture, Table
from heliosynth.evaluation import ReplicationSettings, WorkSources, WorkStation, work_tables
from heliosynth.evaluation._published.comparison import cell_groups, comparison_of
from heliosynth.quality import daily_totals


class Stage(SimpleNamespace):
    """What the works use of ``StageTables``."""

    reason, satellite, typical_year = "", False, False
    __hash__ = object.__hash__

    def __init__(self, tables=None, **members):
        paths = {name: Path(f"{name}.parquet") for name in tables or {}}
        super().__init__(table=(tables or {}).__getitem__, paths=paths, **members)


def station(label, place=""):
    return WorkStation(label, label, label, place)


def record_stages(validated):
    daily = daily_totals(validated)
    return {
        "validate": Stage(validated=lambda: validated),
        "aggregate": Stage(site=validated.site, measured_days=lambda: daily),
    }


@cache
def published_stage(key):
    name = WORKS[key].name
    groups = [cells for (work, _), cells in cell_groups(1).items() if work == name]
    return Stage({"comparison": pd.concat(comparison_of(name, cells()) for cells in groups)})


def sources_of(key, stations, study_stages=None, *, named=True, **replication):
    """Return the sources with their computed tables. ``stations`` maps each to its stages."""
    stages = {None: {"published": published_stage(key), **(study_stages or {})}, **stations}

    def open_stage(name, place):
        if name not in stages[place]:
            raise NotEnoughData(f"There is no {name} stage.")
        return stages[place][name]

    def computed(name):
        if name not in tables:
            raise NotEnoughData(reason)
        return tables[name]

    settings = ReplicationSettings(**replication)
    sources = WorkSources(key, list(stations), named, open_stage, computed, 1, settings)
    tables, reason = work_tables(sources)
    return sources


def parts(sources, label):
    (item,) = (item for item in WORKS[sources.work].items if item.label == label)
    built = item.build(sources)
    return [built] if isinstance(built, Table | Picture) else built


def cells(table):
    """Return a table's cells by their row and column."""
    return {
        (row, column): cell
        for row, of_row in table.rows
        for column, cell in zip(table.columns, of_row, strict=True)
    }


def built_labels(sources):
    """Return the items that the sources allow. Every table has a cell for each column."""
    labels = []
    for item in WORKS[sources.work].items:
        try:
            found = parts(sources, item.label) if item.build else []
        except NotEnoughData:
            continue
        if found:
            assert all(cells(part) for part in found if isinstance(part, Table))
            labels.append(item.label)
    return labels
