"""Which stations one of INMET's yearly archives holds, from names and header lines alone."""

import re
from collections.abc import Iterable
from pathlib import Path

from heliosynth import Site
from heliosynth.readers._columns.position import site_in
from heliosynth.readers._sources import find_sources
from heliosynth.readers._tables.decoding import Unrecognised, decode, fold

FILE_NAME = re.compile(
    r"INMET_[A-Z]+_[A-Z]{2}_(?P<code>[A-Z]\d{3})_"
    r"(?:(?P<name>[^/]*)_\d\d-\d\d-(?P<first>\d{4})_A_(?P<day>\d\d)-(?P<month>\d\d)-(?P<last>\d{4}))?"
    r"[^/]*$",
    re.IGNORECASE,
)
_CODE = re.compile(r"(?:c.{1,2}digo[ _](?:\(wmo\)|esta\S+o)|omm)\W+([a-z]?\d{3,5})\b")
_HEADER_BYTES = 1024
_HEADER_LINES = 8


def archive_sites(zip_path: str | Path) -> dict[str, Site]:
    """Return the site of each station in one of INMET's yearly archives, by its code.

    Args:
        zip_path: The archive. Its files without header lines are left out.
    """
    sites = {}
    for source in find_sources([Path(zip_path)]):
        try:
            lines = decode(source.read(_HEADER_BYTES), source.name).split("\n")[:_HEADER_LINES]
        except Unrecognised:
            continue
        code, site = station_code(lines, source.name), site_in(lines)
        if code and site:
            sites[code] = site
    return sites


def station_code(header_lines: Iterable[str], file_name: str) -> str:
    """Return the code in a file's header lines, or else in its name, or else nothing."""
    stated = _CODE.search(" | ".join(map(fold, header_lines)))
    named = FILE_NAME.search(file_name)
    return (stated[1] if stated else named["code"] if named else "").upper()


def stations_in(paths: Iterable[Path]) -> list[str]:
    """Return the codes of the INMET stations whose yearly files are among the paths."""
    names = (FILE_NAME.search(source.name) for source in find_sources(paths))
    return sorted({name["code"].upper() for name in names if name})
