"""A checked study: its stations, the settings of each, and the files that they read."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from heliosynth import Site
from heliosynth._errors import InputError, did_you_mean
from heliosynth._site import EARTH_RADIUS_KM
from heliosynth._workflow.config import StudyConfig, parse_config, read_values
from heliosynth._workflow.overrides import needs_record, station_config
from heliosynth._workflow.paths import expand_path, find_files, snakemake_can_name
from heliosynth._workflow.sheet import StationRow, read_sheet

DEFAULT_CONFIG = Path("config/config.yaml")


class Study:
    """A config and its station sheet. Stations are addressed by the names of their folders.

    Args:
        config: The study's settings.
        given: The same as the user gave them, to which a station's own settings are added.
        source: The config's file, for messages.
    """

    def __init__(
        self,
        config: StudyConfig,
        given: Mapping[str, Any] | None = None,
        source: str = "The config",
    ) -> None:
        self.config, self.source = config, source
        self.results = expand_path(config.results)
        self.archive_folder = expand_path(config.inmet.archive_folder)
        self.sheet = expand_path(config.stations)
        self.stations = {row.folder: row for row in read_sheet(self.sheet)}
        self._folder_of = {row.station: row.folder for row in self.stations.values()}
        self.given = dict(config.model_dump(exclude_unset=True) if given is None else given)
        self._configs = {
            folder: station_config(self.given, row.overrides, row.station, row.place)
            for folder, row in self.stations.items()
            if row.overrides
        }
        self.files, self.satellite_files = {}, {}
        for folder, row in self.stations.items():
            archives = [self._archive(year) for year in _archive_years(row)]
            self.files[folder] = self._find_files(row, row.files, archives)
            self.satellite_files[folder] = self._find_files(row, row.satellite_files, [])
        years = {year for row in self.stations.values() for year in _archive_years(row)}
        self.missing_years = sorted(year for year in years if not self._archive(year).exists())
        self._check_named_stations()
        self._check_paths()

    @classmethod
    def load(cls, paths: Sequence[str | Path] | None, overrides: Mapping[str, Any]) -> "Study":
        """Read config files, by default config/config.yaml, and then the sheet that they name."""
        files = [Path(path) for path in paths or ()]
        if not files and (DEFAULT_CONFIG.exists() or "stations" not in overrides):
            files = [DEFAULT_CONFIG]
        given, source = read_values(files, overrides), ", ".join(map(str, files)) or "The config"
        return cls(parse_config(given, source), given, source)

    def folders_of(self, labels: Iterable[str]) -> list[str]:
        return [self._folder_of[label] for label in dict.fromkeys(labels)]

    def config_of(self, station: str | None) -> StudyConfig:
        """Return the config with a station's own settings; for None, the study's."""
        return self._configs.get(station or "", self.config)

    def settings(self, station: str | None, *names: str) -> dict[str, dict[str, Any]]:
        """Return whole sections, or single keys written SECTION.KEY, as values that JSON can hold.

        Of ``quality.overrules``, a station gets only its own.
        """
        config, chosen = self.config_of(station), dict[str, dict[str, Any]]()
        for section, _, key in (name.partition(".") for name in names):
            values = getattr(config, section).model_dump(
                mode="json", include={key} if key else None
            )
            if station and "overrules" in values:
                label = self.stations[station].station
                values["overrules"] = [o for o in values["overrules"] if o["station"] == label]
            if "cache_folder" in values:
                values["cache_folder"] = str(expand_path(values["cache_folder"]))
            chosen.setdefault(section, {}).update(values)
        return chosen

    def idle_columns(self, station: str) -> list[str]:
        """Return a station's own settings that cannot act, because it has no record."""
        row = self.stations[station]
        return [] if row.has_record else [key for key in row.overrides if needs_record(key)]

    def load_file(self, station: str | None) -> list[str]:
        """Return the station's load-profile file in a list, which is empty if it has none."""
        file = self.config_of(station).sizing.load_file
        return [str(expand_path(file))] if file else []

    def library_file(self, station: str | None) -> list[str]:
        """Return the file that ``markov.library`` names in a list, which is empty for "pooled"."""
        file = self.config_of(station).markov.library_file
        return [str(expand_path(str(file)))] if file else []

    @cached_property
    def methods(self) -> list[str]:
        """The generators that any station runs."""
        configs = (self.config, *self._configs.values())
        return list(dict.fromkeys(name for one in configs for name in one.generate.methods))

    @cached_property
    def pagerank_stations(self) -> list[str]:
        """The stations on which Alvarez's experiment is repeated."""
        marked = (
            row.station
            for folder, row in self.stations.items()
            if row.has_record and self.config_of(folder).fill.alvarez_experiment
        )
        named = (*self.config.fill.pagerank_stations, *self.config.works.alvarez_stations)
        return self.folders_of([*named, *marked])

    def neighbours(self, station: str) -> list[str]:
        """Return the stations named as neighbours, or else the nearest with a ground record."""
        named = self.stations[station].neighbours
        if named is not None:
            return self.folders_of(named)
        if station not in self._sites:
            return []
        here, limits = self._sites[station], self.config_of(station).neighbours
        # Most of a network is too far north or south for its distance to be worth working out.
        reach_deg = math.degrees(limits.within_km / EARTH_RADIUS_KM) + 1e-6
        by_distance = sorted(
            (here.distance_km(site), other)
            for other, site in self._sites.items()
            if other != station and abs(site.latitude - here.latitude) <= reach_deg
        )
        return [other for km, other in by_distance[: limits.count] if km <= limits.within_km]

    def _check_named_stations(self) -> None:
        for setting, labels in {
            "quality.overrules": [overrule.station for overrule in self.config.quality.overrules],
            "fill.pagerank_stations": self.config.fill.pagerank_stations,
            "replication": self.config.replication.stations,
            "works": self.config.works.stations,
        }.items():
            for label in (label for label in labels if label not in self._folder_of):
                hint = did_you_mean(label, list(self._folder_of))
                raise InputError(
                    f"The setting '{setting}': '{label}' is not in {self.sheet}. {hint}"
                )

    def _check_paths(self) -> None:
        written = {"results": self.results}
        if self.missing_years:
            written["inmet.archive_folder"] = self.archive_folder
        for key, folder in written.items():
            if not snakemake_can_name(folder):
                raise InputError(
                    f"{self.source}: Snakemake cannot write into {folder}, because it reads braces "
                    f"and angle brackets as placeholders. Give '{key}' a path without them."
                )
        for station in (None, *self._configs):
            place = self.stations[station].place if station else self.source
            for path in self.load_file(station):
                if not Path(path).is_file():
                    raise InputError(
                        f"{place}: sizing.load_profile is '{path}', which is no file. Give a "
                        "file, 24 weights, or one of evening, household, daytime and flat."
                    )
            for path in self.library_file(station):
                if not Path(path).is_file():
                    raise InputError(
                        f"{place}: markov.library is '{path}', which is no file. Give the file "
                        "of a Markov library, or 'pooled' for the study's own."
                    )
                if self.results.resolve() in Path(path).resolve().parents:
                    raise InputError(
                        f"{place}: markov.library is '{path}', which this study would rewrite. "
                        f"Copy the file out of {self.results}, or give 'pooled'."
                    )

    def _archive(self, year: int) -> Path:
        return self.archive_folder / f"{year}.zip"

    def _find_files(self, row: StationRow, patterns: list[str], files: list[Path]) -> list[str]:
        for pattern in patterns:
            if not (found := find_files(pattern)):
                raise InputError(
                    f"{self.sheet}, station '{row.station}': there is no file at "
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


def _archive_years(row: StationRow) -> list[int]:
    return [] if row.files or not row.inmet_code else row.years or []


@cache
def _sites_in(archive: Path) -> dict[str, Site]:
    from heliosynth.readers import archive_sites

    # A damaged archive is reported by the jobs that read it.
    with suppress(InputError):
        return archive_sites(archive)
    return {}
