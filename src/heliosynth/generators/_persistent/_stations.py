"""The shipped model: monthly statistics of the training stations, never their records.

As the file holds each station apart, the model can be rebuilt without any of them.
"""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from heliosynth._bundle import bundled
from heliosynth._errors import NotEnoughData, check_format_version
from heliosynth._site import Site, least_distance_km
from heliosynth.generators._persistent._climate import Climate, measure_climate

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
# Stations this close share their weather, so a score on one must not learn from the other.
NEIGHBOUR_KM = 100.0
_LEAST_DAYS_A_MONTH = 45
_ABOUT = (
    "Monthly statistics of measured daily Kt, behind the persistent generator. The provider of "
    "each record is named after its station. Rebuilt by the workflow's rule train_persistent."
)


@dataclass(frozen=True)
class Station:
    """A station that the model learns from."""

    site: Site
    years: tuple[int, int]
    climate: Climate


def training_station(site: Site, daily: "pd.DataFrame") -> Station:
    """Return what a daily table adds to the model, or say why it is too short to learn from."""
    climate = measure_climate(daily["kt"])
    if climate.days.min() < _LEAST_DAYS_A_MONTH:
        raise NotEnoughData(
            f"Training needs {_LEAST_DAYS_A_MONTH} usable days in every calendar month, and one "
            f"month has {climate.days.min()}."
        )
    years = daily["kt"].dropna().index.year
    return Station(site, (int(years.min()), int(years.max())), climate)


def are_neighbours(one: Site, other: Site) -> bool:
    """Say whether two sites are near. Without a longitude, a near latitude is enough."""
    return least_distance_km(one, other) <= NEIGHBOUR_KM


def stations_away_from(site: Site) -> list[Station]:
    """Return the shipped stations without the site itself and its near neighbours."""
    return [station for station in shipped_stations() if not are_neighbours(site, station.site)]


@cache
def shipped_stations() -> Sequence[Station]:
    return parse_stations(bundled("resources/persistent_model.json").read_text(encoding="utf-8"))


def parse_stations(text: str) -> Sequence[Station]:
    document = json.loads(text)
    check_format_version("The persistent model", document["format_version"], FORMAT_VERSION)
    return tuple(
        Station(
            Site(entry["latitude"], entry["longitude"], name=entry["name"]),
            tuple(entry["years"]),
            Climate(**{key: np.array(values) for key, values in entry["climate"].items()}),
        )
        for entry in document["stations"]
    )


def format_stations(stations: Iterable[Station]) -> str:
    """Return the text of the shipped file, a line a station."""
    entries = (
        {
            "name": station.site.name,
            "latitude": station.site.latitude,
            "longitude": station.site.longitude,
            "years": station.years,
            "climate": {key: rows.round(3).tolist() for key, rows in vars(station.climate).items()},
        }
        for station in stations
    )
    lines = ",\n".join(json.dumps(e, ensure_ascii=False, separators=(",", ":")) for e in entries)
    head = f'"format_version": {FORMAT_VERSION},\n"about": "{_ABOUT}"'
    return f'{{\n{head},\n"stations": [\n{lines}\n]\n}}\n'
