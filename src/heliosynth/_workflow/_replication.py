"""Gather the replication's rows from the stations' stage folders."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth.evaluation import (
    ALVAREZ,
    MACAGNAN,
    SOUZA,
    ReplicationSettings,
    alvarez_inventory,
    in_years,
    macagnan_sizing,
    macagnan_statistics,
    pagerank_rows,
    souza_fit,
)
from heliosynth.output import Job, StageTables
from heliosynth.quality import GOOD, ValidatedRecord

_Years = tuple[int, int] | None
# A work, what is replicated, the station, and the function that makes the rows.
_Task = tuple[str, str, str, Callable[[], pd.DataFrame]]
_COLUMNS = ["work", "table", "cell", "station", "period", "published", "ours", "ours_blind"]
_PAGERANK_TABLES = ("parameter_counts", "indicators", "periods", "best_variants")


def replication_table(job: Job, snakemake: Any, settings: ReplicationSettings) -> pd.DataFrame:
    """Return every row that the data allow; the job records why each other part is left out."""
    tables = []
    for work, part, station, make in _Stations(job, snakemake).tasks(settings):
        with job.part(f"{work}, {part}, {station}"):
            tables.append(make().assign(work=work, station=station))
    if not tables:
        raise NotEnoughData(" ".join(dict.fromkeys(job.summary.left_out.values())))
    table = pd.concat(tables).reindex(columns=_COLUMNS)
    return table.sort_values(["work", "table"], kind="stable", ignore_index=True)


class _Stations:
    """Loads one station at a time, so that memory does not grow with their number."""

    def __init__(self, job: Job, snakemake: Any) -> None:
        self._job = job
        self._folders = {
            (stage, folder.station): folder
            for stage, name in {
                "validate": "validated",
                "aggregate": "daily",
                "pagerank": "pagerank",
            }.items()
            for folder in job.inputs(snakemake.input[name], left_out=True)
        }

    def tasks(self, settings: ReplicationSettings) -> Iterator[_Task]:
        years = settings.macagnan_years
        for city, station in settings.macagnan_stations.items():
            yield MACAGNAN, "statistics", station, partial(self._statistics, city, station, years)
            if city == "Porto Alegre":
                yield MACAGNAN, "sizing", station, partial(self._sizing, station, years)
        for code in settings.alvarez_stations:
            yield ALVAREZ, "inventory", code, partial(self._inventory, code, settings.alvarez_years)
            yield ALVAREZ, "PageRank", code, partial(self._pagerank, code)
        for town, station in settings.souza_stations.items():
            for variable in ("irradiance", "wind"):
                fit = partial(self._fit, town, variable, station, settings.souza_years)
                yield SOUZA, variable, station, fit

    def _statistics(self, city: str, station: str, years: _Years) -> pd.DataFrame:
        daily = self._daily(station, years)
        return _dated(macagnan_statistics(city, daily), daily["kt"])

    def _sizing(self, station: str, years: _Years) -> pd.DataFrame:
        daily, site = self._daily(station, years), self._folder("aggregate", station).site
        return _dated(macagnan_sizing(site, daily, self._job.rng("6.1")), daily["kt"])

    def _inventory(self, station: str, years: _Years) -> pd.DataFrame:
        validated = self._validated(station, years)
        rows = alvarez_inventory(station, validated)
        return _dated(rows, validated.frame["code"][validated.frame["code"] == GOOD])

    def _fit(self, city: str, variable: str, station: str, years: _Years) -> pd.DataFrame:
        daily = self._daily(station, years)
        rows = souza_fit(city, variable, self._validated(station, years), daily)
        return _dated(rows, daily["kt" if variable == "irradiance" else "wind_speed_m_s"])

    def _pagerank(self, station: str) -> pd.DataFrame:
        tables = map(self._folder("pagerank", None).table, _PAGERANK_TABLES)
        own = [table[table["station"] == station] for table in tables]
        if own[0].empty:
            raise NotEnoughData("The PageRank stage has no results for this station.")
        return pagerank_rows(station, *own).assign(period=str(own[0]["year"].iloc[0]))

    def _daily(self, station: str, years: _Years) -> pd.DataFrame:
        daily = self._folder("aggregate", station).table("daily")
        return daily[daily.index.year.isin(range(years[0], years[1] + 1))] if years else daily

    def _validated(self, station: str, years: _Years) -> ValidatedRecord:
        return in_years(self._folder("validate", station).validated(), years)

    def _folder(self, stage: str, station: str | None) -> StageTables:
        folder = self._folders.get((stage, station))
        if folder is None or folder.reason:
            raise NotEnoughData(folder.reason if folder else f"There is no {stage} stage.")
        return folder


def _dated(rows: pd.DataFrame, values: pd.Series) -> pd.DataFrame:
    """Add the first and last year that has a value."""
    years = values.dropna().index.year
    return rows.assign(period=f"{years.min()}-{years.max()}")
