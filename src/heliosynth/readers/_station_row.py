"""Read a station's files as its row of a study's station sheet describes them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from heliosynth import NotEnoughData, Record, Site
from heliosynth._arguments import as_site, converting
from heliosynth.readers._online.inmet_archive import warn_of_partial_archives
from heliosynth.readers._read import read_record
from heliosynth.readers._satellite_files import declare_origin, read_satellite
from heliosynth.readers._settings import ReadOptions

_POSITION = ("latitude", "longitude", "elevation_m")


def read_station(paths: Iterable[str | Path], row: Mapping[str, Any]) -> Record:
    """Read a station's main record: its own files, or else its satellite series.

    Args:
        paths: The files of the row's ``files`` or ``inmet_code``. If the row has neither, those of
            its ``satellite_files``, or the saved reply of its ``source``.
        row: The values of the station sheet's row, by column. A missing column counts as empty.

    Returns:
        The record, cut to the row's ``years``. The row's ``satellite`` overrides what the files say
        about their origin.

    Raises:
        NotEnoughData: The record is a satellite's series, and there is no file of it.
    """
    files = list(map(Path, paths))
    if row.get("satellite") or not (row.get("files") or row.get("inmet_code")):
        return read_station_satellite(files, row)
    options = ReadOptions(**{name: row.get(name) for name in ReadOptions.model_fields})
    warn_of_partial_archives(files, row.get("years"))
    record = read_record(files, options, years=row.get("years"))
    return declare_origin(record, satellite=False) if row.get("satellite") is False else record


@converting(site=as_site)
def read_station_satellite(
    paths: Iterable[str | Path],
    row: Mapping[str, Any],
    site: Site | None = None,
    *,
    beside_ground: bool = False,
) -> Record:
    """Read a station's satellite series.

    The row's ``satellite_unit`` and similar columns always describe the series. Its ``unit`` and
    similar columns, and its ``years``, do so only if there is no ground record.

    Args:
        paths: The files of the series, or the saved reply of the row's ``source``.
        row: The values of the station sheet's row, by column. A missing column counts as empty.
        site: The place that the series stands for, such as the ground record's; by default the
            row's position, or else that of the files.
        beside_ground: The station also has a ground record.

    Returns:
        The series. In its ``sources``, a reply is named by its service and place, and a file beside
        a ground record as "satellite: NAME".

    Raises:
        NotEnoughData: There is no file, because the series could not be fetched.
    """
    files = list(map(Path, paths))
    if not files:
        raise NotEnoughData("The satellite's series could not be fetched.")
    shared = _POSITION if beside_ground else ReadOptions.model_fields
    options = {name: row.get(name) for name in shared}
    options |= {name: own for name in ReadOptions.LAYOUT if (own := row.get(f"satellite_{name}"))}
    years = None if beside_ground else row.get("years")
    record = read_satellite(
        files, site, ReadOptions(**options), years=years, beside_ground=beside_ground
    )
    # Every station's reply has the same file name, and a ground file may have a satellite file's.
    if source := row.get("source"):
        place = f"{record.site.latitude:g}, {record.site.longitude or 0:g}"
        sources = {f"{source} at {place}": checksum for checksum in record.sources.values()}
    elif beside_ground:
        sources = {f"satellite: {name}": checksum for name, checksum in record.sources.items()}
    else:
        sources = record.sources
    reanalysis = record.reanalysis or bool(row.get("satellite_reanalysis"))
    return replace(record, sources=sources, reanalysis=reanalysis)
