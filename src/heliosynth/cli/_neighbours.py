"""The ``--neighbour`` option."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from heliosynth._errors import InputError, warn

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
    paths: list[Path] | None, files: list[Path], record: "Record"
) -> list["Record"]:
    """Read the neighbours of the ``record`` that came from ``files``."""
    from heliosynth.readers._read import stations_in

    neighbours = []
    for path in paths or []:
        if not path.exists() and re.fullmatch(r"[A-Za-z]\d{3}", str(path)):
            neighbours.append(_read(files, str(path), record))
            continue
        codes = stations_in([path])
        if len(codes) > _MOST_STATIONS_IN_A_PATH:
            raise InputError(
                f"{path} holds {len(codes)} stations. Give it as a FILE with --station, and name "
                f"each neighbour by its code, as in --neighbour {codes[0]}."
            )
        neighbours += [_read([path], code, record) for code in (codes if codes[1:] else [None])]
    own = set(record.sources.values())
    return [
        other
        for other in neighbours
        if other.site != record.site or own.isdisjoint(other.sources.values())
    ]


def _read(paths: list[Path], code: str | None, record: "Record") -> "Record":
    from heliosynth.readers._read import read_record
    from heliosynth.readers._settings import ReadOptions

    try:
        return read_record(paths, ReadOptions(inmet_code=code))
    except InputError:
        here = record.site
        beside = ReadOptions(inmet_code=code, latitude=here.latitude, longitude=here.longitude)
        neighbour = read_record(paths, beside)
    warn(f"The neighbour {code or paths[0]} has no position, so it gets the station's own.")
    return neighbour
