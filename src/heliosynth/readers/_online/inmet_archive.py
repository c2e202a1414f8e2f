"""What one of INMET's yearly archives holds, from names, dates and header lines alone."""

import re
import zipfile
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime
from pathlib import Path

from heliosynth import Site
from heliosynth._errors import InputError, warn
from heliosynth.readers._columns.position import site_in
from heliosynth.readers._sources import Source, find_sources
from heliosynth.readers._tables.decoding import decode, fold

FILE_NAME = re.compile(
    r"INMET_[A-Z]+_(?P<state>[A-Z]{2})_(?P<code>[A-Z]\d{3})_"
    r"(?:(?P<name>[^/]*)_\d\d-\d\d-(?P<first>\d{4})_A_(?P<day>\d\d)-(?P<month>\d\d)-(?P<last>\d{4}))?"
    r"[^/]*$",
    re.IGNORECASE,
)
_CODE = re.compile(r"(?:c.{1,2}digo[ _](?:\(wmo\)|esta\S+o)|omm)\W+([a-z]?\d{3,5})\b")
_HEADER_BYTES = 1024
_HEADER_LINES = 8


@dataclass(frozen=True)
class InmetStation:
    """A station as one of INMET's yearly archives has it.

    Attributes:
        code: Such as ``A801``.
        state: The two letters of its state.
        name: As in its file's name.
        site: As in its file's header lines; None if they are absent or damaged.
    """

    code: str
    state: str
    name: str
    site: Site | None


def archive_stations(zip_path: str | Path) -> dict[str, InmetStation]:
    """Return each station that has a file in one of INMET's yearly archives, by its code.

    Args:
        zip_path: The archive. Only names and header lines are read.
    """
    stations: dict[str, InmetStation] = {}
    for source in find_sources([Path(zip_path)]):
        if named := FILE_NAME.search(source.name):
            code, site = named["code"].upper(), site_in(_header_lines(source))
            if site or code not in stations:
                name = named["name"] or (site.name if site else "")
                stations[code] = InmetStation(code, named["state"].upper(), name, site)
    return stations


def archive_sites(zip_path: str | Path) -> dict[str, Site]:
    """Return the site of each station in one of INMET's yearly archives, by its code.

    Args:
        zip_path: The archive. Its files without header lines are left out.
    """
    sites = {}
    for source in find_sources([Path(zip_path)]):
        lines = _header_lines(source)
        code, site = station_code(lines, source.name), site_in(lines)
        if code and site:
            sites[code] = site
    return sites


def _header_lines(source: Source) -> list[str]:
    # What is wrong with a damaged file is said when its station is read.
    with suppress(InputError):
        return decode(source.read(_HEADER_BYTES), source.name).split("\n")[:_HEADER_LINES]
    return []


def warn_of_partial_archives(
    paths: Iterable[str | Path], years: Collection[int] | None = None
) -> None:
    """Warn of each of INMET's yearly archives that was made or fetched before its year had ended.

    Args:
        paths: A station's files. Only zips of one year's INMET files, named for it, are judged.
        years: The years that are used; by default, all.

    Raises:
        InputError: An archive is named for one of ``years``, and holds only other years.
    """
    for path in map(Path, paths):
        try:
            with zipfile.ZipFile(path) as archive:
                members = archive.filelist
            year, sign = _sign_of_partial_year(path, members)
        except (OSError, ValueError, RuntimeError, zipfile.BadZipFile):
            # What is wrong with a damaged archive is said when it is read.
            continue
        names = [member.filename for member in members]
        if path.stem in map(str, years or ()) and (held := other_years(names, int(path.stem))):
            raise InputError(
                f"{path} is named for {path.stem}, but holds INMET's files of {held}.",
                cure=f"Replace it with the archive of {path.stem}, or leave that year out.",
            )
        if sign and (not years or year in years):
            warn(
                f"{path} holds only part of {year}: {sign}. INMET adds to a year's archive, "
                "but a study keeps the one that it has. To renew it, replace it with a new "
                "download. If it is in inmet.archive_folder and the station names no files, "
                "you can instead move it away, and the next run fetches it."
            )


def other_years(file_names: Iterable[str], year: int) -> str:
    """List the years that the names of INMET's files show, unless one of them covers ``year``."""
    dated = [name for name in map(FILE_NAME.search, file_names) if name and name["last"]]
    held = {each for name in dated for each in range(int(name["first"]), int(name["last"]) + 1)}
    return "" if year in held else ", ".join(map(str, sorted(held)))


def _sign_of_partial_year(path: Path, members: list[zipfile.ZipInfo]) -> tuple[int, str]:
    """Return an archive's year, and what shows that the year was not over; or no words."""
    named = [(FILE_NAME.search(member.filename), member) for member in members]
    dated = [(name, member) for name, member in named if name and name["last"]]
    years = {name["last"] for name, _ in dated}
    if len(years) != 1 or min(years) not in path.name:
        return 0, ""
    year = int(min(years))
    # A station that was closed ends early in a whole archive too, so the latest counts.
    end = max(f"{year}-{name['month']}-{name['day']}" for name, _ in dated)
    made = max(member.date_time[:3] for _, member in dated)
    saved = datetime.fromtimestamp(path.stat().st_mtime, UTC).date()
    if end < f"{year}-12-31":
        return year, f"its files end on {end}"
    if made[0] == year:
        return year, f"it was made on {date(*made)}"
    return year, f"it was saved on {saved}" if saved.year == year else ""


def station_code(header_lines: Iterable[str], file_name: str) -> str:
    """Return the code in a file's header lines, or else in its name, or else nothing."""
    stated = _CODE.search(" | ".join(map(fold, header_lines)))
    named = FILE_NAME.search(file_name)
    return (stated[1] if stated else named["code"] if named else "").upper()


def stations_in(paths: Iterable[Path]) -> list[str]:
    """Return the codes of the INMET stations whose yearly files are among the paths."""
    names = (FILE_NAME.search(source.name) for source in find_sources(paths))
    return sorted({name["code"].upper() for name in names if name})
