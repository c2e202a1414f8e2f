"""The config and the station sheet of a study of INMET's stations, from its yearly archives."""

import json
import os
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from heliosynth import Site
from heliosynth._errors import InputError, warn
from heliosynth._site import least_distance_km
from heliosynth._workflow.config import CONFIG_FORMAT_VERSION
from heliosynth._workflow.sheet import spell_years
from heliosynth.output import STAGES, save_inmet_year
from heliosynth.readers import InmetSettings, InmetStation, archive_stations

MOST_STATIONS_FOR_EVERY_STAGE = 10
_NETWORK_STAGES = (
    "fetch_satellite",
    "clean",
    "validate",
    "aggregate",
    "adapt",
    "overview",
    "library",
)
_FIRST_YEAR = 2000
_MOVED_KM = 5.0
_STATES = re.findall(
    r"\w+", "AC AL AM AP BA CE DF ES GO MA MG MS MT PA PB PE PI PR RJ RN RO RR RS SC SE SP TO"
)
_CODE = re.compile(r"[A-Z]\d{3}")
_PARTICLES = re.compile(r" (?:D[aeo]s?|E)(?= )")


@dataclass(frozen=True)
class Listing:
    """One station through the years. Its latest name and position count."""

    by_year: Mapping[int, InmetStation]

    @property
    def latest(self) -> InmetStation:
        return self.by_year[max(self.by_year)]

    @property
    def sites(self) -> dict[int, Site]:
        sites = ((year, station.site) for year, station in sorted(self.by_year.items()))
        return {year: site for year, site in sites if site and site.longitude is not None}

    def row(self) -> list[str]:
        """Return the sheet's cells. Without a position, the row is a comment."""
        latest, site = self.latest, self.sites.get(max(self.sites, default=0))
        name = f"{_plain_name(latest.name) or latest.code} ({latest.state})"
        cells = [name, spell_years(self.by_year)]
        if site is None:
            return [f"# {latest.code}", *cells, "", "", "Give its position, and remove the #."]
        return [latest.code, *cells, str(site.latitude), str(site.longitude), self._changes(site)]

    def _changes(self, site: Site) -> str:
        names = {_plain_name(station.name): year for year, station in sorted(self.by_year.items())}
        del names[_plain_name(self.latest.name)]
        notes = [f"Called {name} in {year}." for name, year in names.items() if name]
        away_km = {year: least_distance_km(then, site) for year, then in self.sites.items()}
        if moved := [year for year, km in away_km.items() if km > _MOVED_KM]:
            notes.append(f"Up to {max(away_km.values()):.0f} km away in {spell_years(moved)}.")
        return " ".join(notes)


def usual_archive_folder(study: Path) -> Path:
    """Return the first of the usual folders that holds an archive, or else the study's own."""
    tops = [study / "data", os.environ.get("HELIOSYNTH_DATA"), "data"]
    folders = [Path(top, "inmet") for top in tops if top]
    return next((folder for folder in folders if _years_in(folder)), folders[0])


def split_choice(choice: str) -> list[str]:
    """Return the words of ``--inmet``, so that a slip shows before anything is downloaded."""
    words = re.findall(r"[^\s,;]+", choice.upper())
    for word in words or [""]:
        if word != "ALL" and word not in _STATES and not _CODE.fullmatch(word):
            raise InputError(
                f"--inmet: '{word}' is neither a state nor a station's code. Give all, codes such "
                f"as A001,A801, or states: {', '.join(_STATES)}."
            )
    return words


def gather_archives(folder: Path, years: Sequence[int], settings: InmetSettings) -> list[int]:
    """Return the years to use, by default those in the folder, after fetching any that it lacks."""
    if not (years := years or _years_in(folder)):
        raise InputError(
            f"There is no archive such as 2024.zip in {folder}. Name their folder with --archives, "
            "or have them downloaded, about 100 MB a year, with --years such as 2020-2025."
        )
    missing = [year for year in years if not (folder / f"{year}.zip").exists()]
    this_year = datetime.now(UTC).year
    if beyond := [year for year in missing if not _FIRST_YEAR <= year <= this_year]:
        raise InputError(
            f"--years: INMET's archives run from {_FIRST_YEAR} to {this_year}. "
            f"Leave out {spell_years(beyond)}."
        )
    for year in missing:
        print(f"Downloading {year}.zip into {folder}.", file=sys.stderr)
        save_inmet_year(year, folder / f"{year}.zip", settings)
    return list(years)


def list_stations(folder: Path, years: Iterable[int]) -> dict[str, Listing]:
    """Return every station that has a file in any of the years' archives, in order of code."""
    found: dict[str, dict[int, InmetStation]] = {}
    for year in years:
        archive = folder / f"{year}.zip"
        cure = f"Move it away and give --years to have it downloaded, or leave {year} out of them."
        try:
            stations = archive_stations(archive)
        except InputError as error:
            raise InputError(f"{error} {cure}") from error
        if not stations:
            raise InputError(f"{archive} holds none of INMET's yearly files. {cure}")
        for code, station in stations.items():
            found.setdefault(code, {})[year] = station
    return {code: Listing(found[code]) for code in sorted(found)}


def choose_stations(
    words: Sequence[str], listed: Mapping[str, Listing], where: str
) -> list[Listing]:
    """Return the stations that the words name, each once. Every word must name some."""
    chosen: dict[str, Listing] = {}
    for word in words:
        named = {
            code: one for code, one in listed.items() if word in ("ALL", code, one.latest.state)
        }
        if not named:
            states = ", ".join(sorted({one.latest.state for one in listed.values()}))
            raise InputError(
                f"--inmet: there is no station {'of ' * (word in _STATES)}{word} in {where}, which "
                f"hold {len(listed)} of {states}. Correct it, or give other --years."
            )
        chosen |= named
    unplaced = [code for code, one in chosen.items() if not one.sites]
    problem = f"No file of {', '.join(unplaced)} in {where} gives its position."
    if len(unplaced) == len(chosen):
        raise InputError(f"{problem} Give more --years.")
    if unplaced:
        warn(f"{problem} Such a station is a comment in the sheet until you give one.")
    return list(chosen.values())


def sheet_text(stations: Iterable[Listing]) -> str:
    rows = [["station", "name", "years", "latitude", "longitude", "notes"]]
    return "".join("\t".join(row) + "\n" for row in rows + [one.row() for one in stations])


def config_text(words: Sequence[str], count: int, archive_folder: str, url: str | None) -> str:
    """Return the config. Many stations get the stages up to the pooled libraries."""
    states = f" in {', '.join(words)}" if set(words) <= set(_STATES) else ""
    lines = [
        "# Every key is optional; docs/config.md lists them all.",
        f"format_version: {CONFIG_FORMAT_VERSION}",
        f"title: {count} INMET station{'s' * (count > 1)}{states}",
        "stations: config/stations.tsv",
        "results: results",
        "seed: 1",
        "",
        "inmet:",
        "  # Holds YEAR.zip. A missing year (about 100 MB) is downloaded into it.",
        f"  archive_folder: {json.dumps(archive_folder, ensure_ascii=False)}",
        *([f"  url: {json.dumps(url, ensure_ascii=False)}"] if url else []),
        "",
    ]
    if count <= MOST_STATIONS_FOR_EVERY_STAGE:
        lines.append("skip: [] # stages to leave out, such as [fill, hourly]")
    else:
        lines += [
            "# A network gets validation, health checks, monthly Kt, the pooled libraries and",
            "# the report. To add a stage, delete its line; compare and hourly also need generate.",
            "# The tables that are already built are kept.",
            "skip:",
            *(
                f"  - {name} # {stage.title}"
                for name, stage in STAGES.items()
                if name not in _NETWORK_STAGES
            ),
        ]
    return "\n".join(lines) + "\n"


def _years_in(folder: Path) -> list[int]:
    return sorted(int(path.stem) for path in folder.glob("[12][0-9][0-9][0-9].zip"))


def _plain_name(name: str) -> str:
    """Return a name in mixed case, that a spreadsheet neither splits nor runs."""
    words = re.sub(r"^\W+", "", " ".join(re.sub(r"[^\w().'/-]", " ", name).split()))
    return _PARTICLES.sub(lambda match: match[0].lower(), words.title())
