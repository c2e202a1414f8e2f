"""A checked study: which jobs it has, what they read and where they write."""

import glob
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from heliosynth import Site
from heliosynth._bundle import bundled
from heliosynth._errors import InputError, did_you_mean
from heliosynth._site import EARTH_RADIUS_KM
from heliosynth._workflow.config import StudyConfig, read_config
from heliosynth._workflow.sheet import StationRow, read_sheet
from heliosynth.output import STAGES

DEFAULT_CONFIG = Path("config/config.yaml")
_VARIABLE = re.compile(r"\$\{(\w+)(?::-([^}]*))?\}")


class Study:
    """A config and its station sheet. Stations are addressed by the names of their folders."""

    def __init__(self, config: StudyConfig) -> None:
        self.config = config
        self.results = expand_path(config.results)
        self.archive_folder = expand_path(config.inmet.archive_folder)
        self.satellite_cache = expand_path(config.satellite.cache_folder)
        self._sheet = expand_path(config.stations)
        self.stations = {row.folder: row for row in read_sheet(self._sheet)}
        self._folder_of = {row.station: row.folder for row in self.stations.values()}
        self.files, self.satellite_files = {}, {}
        for folder, row in self.stations.items():
            archives = [self._archive(year) for year in _archive_years(row)]
            self.files[folder] = self._find_files(row, row.files, archives)
            self.satellite_files[folder] = self._find_files(row, row.satellite_files, [])
        years = {year for row in self.stations.values() for year in _archive_years(row)}
        self.missing_years = sorted(year for year in years if not self._archive(year).exists())
        for setting, labels in {
            "quality.overrules": [overrule.station for overrule in config.quality.overrules],
            "fill.pagerank_stations": config.fill.pagerank_stations,
            "replication": config.replication.stations,
        }.items():
            for label in (label for label in labels if label not in self._folder_of):
                hint = did_you_mean(label, list(self._folder_of))
                raise InputError(
                    f"The setting '{setting}': '{label}' is not in {self._sheet}. {hint}"
                )

    @classmethod
    def load(cls, paths: Sequence[str | Path] | None, overrides: Mapping[str, Any]) -> "Study":
        return cls(read_config([Path(path) for path in paths or ()] or [DEFAULT_CONFIG], overrides))

    def folders_of(self, labels: Iterable[str]) -> list[str]:
        return [self._folder_of[label] for label in dict.fromkeys(labels)]

    def reason_not_planned(self, stage: str, station: str | None = None) -> str | None:
        if stage in self.config.skip:
            return "The config skips it."
        if station and STAGES[stage].scope == "record" and not self.stations[station].has_record:
            return "The station has twelve monthly means and no record."
        if station and not self._concerns(stage, station):
            return "The sheet does not ask for it."
        return None

    def _concerns(self, stage: str, station: str) -> bool:
        row = self.stations[station]
        asked = {
            "source": bool(row.source),
            "pair": row.has_own_record and row.has_satellite_series,
        }
        return asked.get(STAGES[stage].scope, True)

    def stages(self, station: str | None = None) -> list[str]:
        """Return the stages that a station gets, or else those of the whole study."""
        return [
            name
            for name, stage in STAGES.items()
            if (stage.scope == "study") == (station is None)
            and not self.reason_not_planned(name, station)
        ]

    def folder(self, stage: str, station: str | None = None) -> Path:
        return self.results / (f"stations/{station}" if station else "study") / stage

    def stage_at(self, path: str | Path) -> tuple[str, str | None] | None:
        """Return the stage and the station whose folder a path is, if it is one."""
        folder = Path(path).resolve()
        station = folder.parent.name if folder.parent.name in self.stations else None
        for owner in (station, None):
            if (
                folder.name in self.stages(owner)
                and folder == self.folder(folder.name, owner).resolve()
            ):
                return folder.name, owner
        return None

    def summaries(self) -> Iterator[Path]:
        """Yield the place of every planned stage's ``stage.json``."""
        for station in (*self.stations, None):
            yield from (
                self.folder(stage, station) / "stage.json" for stage in self.stages(station)
            )

    def outline(self) -> list[dict[str, Any]]:
        return [self.outline_entry(station) for station in self.stations]

    def outline_entry(self, station: str) -> dict[str, Any]:
        """Return a station's labels, and the reason for each stage that it does not get."""
        row = self.stations[station]
        own = (name for name, stage in STAGES.items() if stage.scope != "study")
        concerned = (stage for stage in own if self._concerns(stage, station))
        reasons = {stage: self.reason_not_planned(stage, station) for stage in concerned}
        return {
            "station": row.station,
            "name": row.name,
            "not_planned": {stage: reason for stage, reason in reasons.items() if reason},
        }

    def neighbours(self, station: str) -> list[str]:
        """Return the stations named as neighbours, or else the nearest with a ground record."""
        named = self.stations[station].neighbours
        if named is not None:
            return self.folders_of(named)
        if station not in self._sites:
            return []
        here, limits = self._sites[station], self.config.neighbours
        # Most of a network is too far north or south for its distance to be worth working out.
        reach_deg = math.degrees(limits.within_km / EARTH_RADIUS_KM) + 1e-6
        by_distance = sorted(
            (here.distance_km(site), other)
            for other, site in self._sites.items()
            if other != station and abs(site.latitude - here.latitude) <= reach_deg
        )
        return [other for km, other in by_distance[: limits.count] if km <= limits.within_km]

    def quality_settings(self, station: str) -> dict[str, Any]:
        """Return the config's ``quality`` section with only this station's overrules."""
        section, label = self.config.quality.model_dump(mode="json"), self.stations[station].station
        return section | {"overrules": [o for o in section["overrules"] if o["station"] == label]}

    def _archive(self, year: int) -> Path:
        return self.archive_folder / f"{year}.zip"

    def _find_files(self, row: StationRow, patterns: list[str], files: list[Path]) -> list[str]:
        for pattern in patterns:
            if not (found := find_files(pattern)):
                raise InputError(
                    f"{self._sheet}, station '{row.station}': there is no file at "
                    f"{expand_path(pattern)}. Give paths from the folder in which the study runs."
                )
            files += found
        return [str(path) for path in dict.fromkeys(files)]

    @cached_property
    def _sites(self) -> dict[str, Site]:
        """The positions that are known before any job runs: the sheet's, or INMET's headers'."""
        sites = {}
        for folder, row in self.stations.items():
            if row.may_be_measured and row.latitude is not None and row.longitude is not None:
                sites[folder] = Site(row.latitude, row.longitude)
                continue
            for year in reversed(_archive_years(row)):
                if site := _sites_in(self._archive(year)).get(str(row.inmet_code)):
                    sites[folder] = site
                    break
        return sites


def expand_path(text: str) -> Path:
    """Resolve ``~``, ``${NAME}``, ``${NAME:-default}``, ``example:FILE`` and ``pvlib:FILE``."""
    package, _, name = text.partition(":")
    if package == "example":
        return bundled("resources") / name
    if package == "pvlib" and (pvlib := find_spec("pvlib")):
        return Path(str(pvlib.origin)).parent / "data" / name

    def value(match: re.Match[str]) -> str:
        found = os.environ.get(match[1]) or match[2]
        if found is None:
            raise InputError(f"The path {text} needs the environment variable {match[1]}. Set it.")
        return found

    return Path(os.path.expanduser(_VARIABLE.sub(value, text)))  # noqa: PTH111 (never raises)


def find_files(text: str) -> list[Path]:
    """Return the files that a path, a folder or a pattern stands for."""
    path = expand_path(text)
    # Path.glob takes no absolute pattern.
    matches = [path] if path.exists() else map(Path, glob.glob(str(path)))  # noqa: PTH207
    files = []
    for match in matches:
        inside = (p for p in match.rglob("*") if p.is_file() and not p.name.startswith("."))
        files += list(inside) if match.is_dir() else [match]
    return sorted(files)


def _archive_years(row: StationRow) -> list[int]:
    return [] if row.files or not row.inmet_code else row.years or []


@cache
def _sites_in(archive: Path) -> dict[str, Site]:
    from heliosynth.readers import archive_sites

    # A damaged archive is reported by the jobs that read it.
    with suppress(InputError):
        return archive_sites(archive)
    return {}
