"""The records of the stations around one: found among paths, and read as best they can be."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from heliosynth import Record, Site
from heliosynth._errors import InputError, NotEnoughData, warn, warnings_about
from heliosynth.readers._online.inmet_archive import stations_in
from heliosynth.readers._read import read_record
from heliosynth.readers._settings import ReadOptions

_MOST_STATIONS_IN_A_PATH = 30


def read_neighbours(
    paths: Sequence[str | Path],
    record: Record,
    options: ReadOptions | None = None,
    *,
    files: Sequence[str | Path] = (),
) -> list[Record]:
    """Read the stations near one, for ``validate_record`` and for filling.

    A neighbour is only a help, so one that is there but of no use is left out with a warning.

    Args:
        paths: Each neighbour's file, folder or zip, or its INMET code, such as ``A801``.
        record: The station's own record. A neighbour without a position gets its position.
        options: What ``record`` was read with. They are tried on a table that says too little.
        files: The archives in which the INMET codes are looked up.

    Returns:
        A record for each neighbour; the station itself is left out.
    """
    neighbours = []
    for name, (code, sources) in _stations(paths, files).items():
        try:
            with warnings_about(f"Neighbour {name}"):
                neighbours.append(_read(sources, code, record.site, options or ReadOptions()))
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


def _stations(
    paths: Sequence[str | Path], files: Sequence[str | Path]
) -> dict[str, tuple[str | None, list[Path]]]:
    """Return each neighbour's INMET code and paths. One station's yearly files are joined."""
    stations: dict[str, tuple[str | None, list[Path]]] = {}
    for path in map(Path, paths):
        if not path.exists() and re.fullmatch(r"[A-Za-z]\d{3}", str(path)):
            codes, sources = [str(path).upper()], list(map(Path, files))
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


def _read(paths: list[Path], code: str | None, site: Site, options: ReadOptions) -> Record:
    """Read a neighbour by itself. A bare table is taken to be like the station's, if it can be."""
    with suppress(InputError):
        return read_record(paths, ReadOptions(inmet_code=code))
    placed = {"inmet_code": code, "latitude": site.latitude, "longitude": site.longitude}
    try:
        neighbour = read_record(paths, options.model_copy(update=placed))
    except InputError:
        neighbour = read_record(paths, ReadOptions.model_validate(placed))
    warn("It has no position, so it gets the station's own.")
    return neighbour
