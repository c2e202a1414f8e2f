"""The ``--neighbour`` option."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from heliosynth.cli._reading import Reading

if TYPE_CHECKING:
    from heliosynth import Record

Neighbours = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="PATH",
        help="A nearby station: its file, folder or zip, or its INMET code in FILE. Repeatable.",
    ),
]


def read_neighbours(
    paths: list[Path] | None, files: list[Path], record: "Record", reading: Reading
) -> list["Record"]:
    """Read the neighbours of the ``record`` that ``reading`` made of ``files``."""
    from heliosynth.readers import read_neighbours as read

    return read(paths or [], record, reading.options(), files=files)


def all_sources(record: "Record", neighbours: list["Record"]) -> dict[str, str]:
    """Return the checksums of a station's inputs and its neighbours', by name."""
    return {name: sha for one in (*neighbours, record) for name, sha in one.sources.items()}
