"""Carvalho and Maciel: their tables and figures at the work's stations."""

from collections.abc import Iterator

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth._seeds import seeded_rng
from heliosynth.evaluation._works.each_station import at_each_station
from heliosynth.evaluation._works.sources import WorkSources, WorkStation
from heliosynth.generators import repeat_two_state_paper, two_state_transitions


def compute(sources: WorkSources) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield ``transitions`` (Tables 1 and 2), and the tables of ``repeat_two_state_paper``.

    The paper simulates one town. Unless the config names the stations, that is the longest record.
    """
    stations = sources.require_stations()
    transitions = at_each_station(sources, stations, _transitions)["transitions"]
    yield "transitions", transitions
    chosen = transitions if sources.named else transitions.nlargest(1, "days")
    stations = [station for station in stations if station.label in set(chosen["station"])]
    yield from at_each_station(sources, stations, _simulation).items()


def _transitions(sources: WorkSources, station: WorkStation) -> dict[str, pd.DataFrame]:
    tables = sources.stage("aggregate", station)
    daily = tables.measured_days()
    table = two_state_transitions(tables.site, daily)
    if table["alpha"].isna().all():
        raise NotEnoughData("The record has too few good days or too few bad days.")
    column = "sunshine_h" if table["from_sunshine"].all() else "kt"
    years = daily[column].dropna().index.year
    period = {"days": len(years), "first_year": years.min(), "last_year": years.max()}
    return {"transitions": table.assign(**period)}


def _simulation(sources: WorkSources, station: WorkStation) -> dict[str, pd.DataFrame]:
    tables = sources.stage("aggregate", station)
    rng = seeded_rng(sources.seed, station.label, "carvalho")
    return repeat_two_state_paper(tables.site, tables.measured_days(), rng)
