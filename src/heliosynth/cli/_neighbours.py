"""The ``--neighbour`` option."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from heliosynth._errors import InputError, NotEnoughData, warn
from heliosynth.cli._reading import Reading

if TYPE_CHECKING:
    from heliosynth._record import Record

Neighbours = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="PATH",
        help="A nearby station: its file, folder or zip, or its INMET code in FILE. Repeatable.",
    ),
]
_MOST_STATIONS_IN_A_PATH = 30


def read_neighbours(
    paths: list[Path] | None, files: list[Path], record: "Record", reading: Reading
) -> list["Record"]:
    """Read the neighbours of the ``record`` that ``reading`` made of ``files``.

    A neighbour is only a help, so one that is there but of no use is left out with a warning.
    """
    from heliosynth.readers import stations_in

    neighbours = []
    for name, (code, sources) in _stations(paths or [], files).items():
        try:
            with warnings_about(name):
                neighbours.append(_read(sources, code, record, reading))
        except InputError as error:
            if code and not isinstance(error, NotEnoughData) and code not in stations_in(sources):
                raise
            warn(f"The neighbour {name} is not used. {error}")
    own = set(record.sources.values())
    return [
        other
        for other in neighbours
        if other.site != record.site or own.isdisjoint(other.sources.values())
    ]


def all_sources(record: "Record", neighbours: list["Record"]) -> dict[str, str]:
    """Return the checksums of a station's inputs and its neighbours', by name."""
    return {name: sha for one in (*neighbours, record) for name, sha in one.sources.items()}


@contextmanager
def warnings_about(neighbour: str) -> Iterator[None]:
    """Name the neighbour in each warning, which would otherwise seem to be about the station."""
    with warnings.catch_warnings(record=True) as caught:
        yield
    for warning in caught:
        warn(f"Neighbour {neighbour}: {warning.message}")


def _stations(paths: list[Path], files: list[Path]) -> dict[str, tuple[str | None, list[Path]]]:
    """Return each neighbour's INMET code and paths. One station's yearly files are joined."""
    from heliosynth.readers import stations_in

    stations: dict[str, tuple[str | None, list[Path]]] = {}
    for path in paths:
        if not path.exists() and re.fullmatch(r"[A-Za-z]\d{3}", str(path)):
            codes, sources = [str(path).upper()], files
        else:
            codes, sources = stations_in([path]), [path]
        if len(codes) > _MOST_STATIONS_IN_A_PATH:
            raise InputError(
                f"{path} holds {len(codes)} stations. Give it as a FILE with --station, and name "
                f"each neighbour by its code, as in --neighbour {codes[0]}."
            )
        if not codes:
            stations[str(path)] = None, sources
        for code in codes:
            stations.setdefault(code, (code, []))[1].extend(sources)
    return stations


def _read(paths: list[Path], code: str | None, record: "Record", reading: Reading) -> "Record":
    """Read a neighbour by itself. A bare table is taken to be like the station's, if it can be."""
    with suppress(InputError):
        return Reading(station=code).read(paths)
    latitude, longitude = record.site.latitude, record.site.longitude
    try:
        neighbour = replace(reading, station=code, lat=latitude, lon=longitude).read(paths)
    except InputError:
        neighbour = Reading(station=code, lat=latitude, lon=longitude).read(paths)
    warn("It has no position, so it gets the station's own.")
    return neighbour
