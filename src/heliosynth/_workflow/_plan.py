"""A checked study: which jobs it has, what they read and where they write."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from heliosynth._bundle import bundled
from heliosynth._errors import InputError, did_you_mean
from heliosynth._site import Site
from heliosynth._workflow._code import code_digest
from heliosynth._workflow._config import StudyConfig, read_config
from heliosynth._workflow._paths import expand_path, find_files
from heliosynth._workflow._sheet import StationRow, read_sheet
from heliosynth._workflow._stages import STAGES, STATION_STAGES

DEFAULT_CONFIG = Path("config/config.yaml")


class Study:
    """A config and its station sheet. Stations are addressed by the names of their folders."""

    def __init__(self, config: StudyConfig) -> None:
        self.config = config
        self.results = expand_path(config.results)
        self.archive_folder = expand_path(config.inmet.archive_folder)
        self._sheet = expand_path(config.stations)
        self.stations = {row.folder: row for row in read_sheet(self._sheet)}
        self._folder_of = {row.station: row.folder for row in self.stations.values()}
        self.files = {folder: self._find_files(row) for folder, row in self.stations.items()}
        years = {year for row in self.stations.values() for year in _archive_years(row)}
        self.missing_years = sorted(year for year in years if not self._archive(year).exists())
        for overrule in config.quality.overrules:
            self.folder_of(overrule.station, "quality.overrules")

    @classmethod
    def load(cls, paths: Sequence[str | Path], overrides: Mapping[str, Any]) -> "Study":
        return cls(read_config([Path(path) for path in paths] or [DEFAULT_CONFIG], overrides))

    def folder_of(self, label: str, setting: str) -> str:
        """Return the folder name of a station that a setting names."""
        if label not in self._folder_of:
            hint = did_you_mean(label, list(self._folder_of))
            raise InputError(f"The setting '{setting}': '{label}' is not in {self._sheet}. {hint}")
        return self._folder_of[label]

    def reason_not_planned(self, station: str, stage: str) -> str | None:
        if stage in self.config.skip:
            return "The config skips it."
        if STAGES[stage].needs_record and not self.stations[station].has_record:
            return "The station has twelve monthly means and no record."
        return None

    def station_folder(self, station: str, stage: str) -> str:
        return str(self.results / "stations" / station / stage)

    def study_folder(self, stage: str) -> str:
        return str(self.results / "study" / stage)

    def stage_folders(self, stage: str, stations: Sequence[str] | None = None) -> list[str]:
        """Return a stage's folder at each station, or each given one, that has the stage."""
        return [
            self.station_folder(station, stage)
            for station in (self.stations if stations is None else stations)
            if self.reason_not_planned(station, stage) is None
        ]

    def outline(self) -> list[dict[str, Any]]:
        return [self.outline_entry(station) for station in self.stations]

    def outline_entry(self, station: str) -> dict[str, Any]:
        """Return a station's labels, and the reason for each stage that it does not get."""
        row = self.stations[station]
        reasons = {s.name: self.reason_not_planned(station, s.name) for s in STATION_STAGES}
        return {
            "station": row.station,
            "name": row.name,
            "folder": station,
            "not_planned": {stage: reason for stage, reason in reasons.items() if reason},
        }

    def neighbours(self, station: str) -> list[str]:
        """Return the stations named as neighbours, or else the nearest with a record."""
        named = self.stations[station].neighbours
        if named is not None:
            return [self._folder_of[label] for label in named]
        if station not in self._sites:
            return []
        here, limits = self._sites[station], self.config.neighbours
        by_distance = sorted(
            (here.distance_km(site), other)
            for other, site in self._sites.items()
            if other != station
        )
        return [other for km, other in by_distance[: limits.count] if km <= limits.within_km]

    def job_params(self, stage: str, sections: Sequence[str], station: str | None) -> str:
        """Return all that a job's result depends on besides its input files, as JSON."""
        row = self.stations[station] if station else None
        settings = {}
        for name in sections:
            section = getattr(self.config, name)
            settings[type(section).__name__] = values = section.model_dump(mode="json")
            if row and "overrules" in values:
                values["overrules"] = [
                    o for o in values["overrules"] if o["station"] == row.station
                ]
        return json.dumps(
            {
                "seed": self.config.seed,
                "figure_formats": self.config.figure_formats,
                "row": row.model_dump(mode="json", exclude={"neighbours"}) if row else {},
                "settings": settings,
                "code": code_digest(bundled(f"workflow/scripts/{stage}.py")),
            }
        )

    def _archive(self, year: int) -> Path:
        return self.archive_folder / f"{year}.zip"

    def _find_files(self, row: StationRow) -> list[str]:
        files = [self._archive(year) for year in _archive_years(row)]
        for pattern in row.files:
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
            if row.has_record and row.latitude is not None and row.longitude is not None:
                sites[folder] = Site(row.latitude, row.longitude)
                continue
            for year in reversed(_archive_years(row)):
                if site := _sites_in(self._archive(year)).get(str(row.inmet_code)):
                    sites[folder] = site
                    break
        return sites


def _archive_years(row: StationRow) -> list[int]:
    return [] if row.files or not row.inmet_code else row.years or []


@cache
def _sites_in(archive: Path) -> dict[str, Site]:
    from heliosynth.readers import archive_sites

    # A damaged archive is reported by the jobs that read it.
    with suppress(InputError):
        return archive_sites(archive)
    return {}
