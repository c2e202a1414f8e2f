"""The config file: its keys, and how it is read."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import yaml
from pydantic import Field, field_validator

from heliosynth._errors import InputError, check_format_version, did_you_mean
from heliosynth._settings import Settings
from heliosynth._workflow.typed import parse_settings, tidy_settings
from heliosynth.evaluation import ReplicationSettings, ScoreboardSettings
from heliosynth.filling import FillSettings
from heliosynth.generators import GenerateSettings, HourlySettings, MarkovSettings, TwoStateSettings
from heliosynth.output import STAGES
from heliosynth.quality import QualitySettings
from heliosynth.readers import InmetSettings, read_text
from heliosynth.sizing import SizingSettings
from heliosynth.statistics import BoxJenkinsSettings, DistributionSettings

CONFIG_FORMAT_VERSION = 1


class NeighbourSettings(Settings):
    """Which other stations of the study help to check a sensor and to fill its gaps."""

    within_km: float = Field(default=200, ge=0)
    """The greatest distance to a neighbour."""
    count: int = Field(default=5, ge=0)
    """How many of the nearest are used."""


class SatelliteSettings(Settings):
    """Where the series of the stations with a ``source`` are fetched and kept."""

    cache_folder: str = Field(default="data/satellite", min_length=1)
    """The folder that keeps each reply with its date and checksum, so that reruns are offline."""
    nasa_power_url: str | None = Field(default=None, pattern=r"^https?://")
    """Another address of NASA POWER: a host, the API's root or the endpoint."""
    pvgis_url: str | None = Field(default=None, pattern=r"^https?://")
    """Another address of PVGIS."""
    timeout_s: float = Field(default=120.0, gt=0, le=3600)
    """How long a service may be silent."""
    retries: int = Field(default=3, ge=0, le=10)
    """How often to try again after a failure that may pass, such as status 429 or 503."""


class StudyConfig(Settings):
    """A heliosynth study. Paths are relative to the folder in which it is run."""

    format_version: int = Field(CONFIG_FORMAT_VERSION, ge=1)
    """The version of this file's format."""
    title: str = "Solar-resource study"
    """The heading of the report."""
    stations: str = "config/stations.tsv"
    """The station sheet."""
    results: str = Field("results", min_length=1, pattern=r"^[^{}]*$")
    """The folder for all outputs."""
    seed: int = Field(1, ge=0)
    """Seeds every random stream, together with the station and the method."""
    skip: list[str] = []
    """Stages to leave out."""
    figure_formats: list[Literal["png", "svg", "pdf"]] = ["png"]
    """Formats of the figures. PNG is always written, for the report."""
    neighbours: NeighbourSettings = NeighbourSettings()
    inmet: InmetSettings = InmetSettings()
    satellite: SatelliteSettings = SatelliteSettings()
    quality: QualitySettings = QualitySettings()
    fill: FillSettings = FillSettings()
    distributions: DistributionSettings = DistributionSettings()
    box_jenkins: BoxJenkinsSettings = BoxJenkinsSettings()
    markov: MarkovSettings = MarkovSettings()
    generate: GenerateSettings = GenerateSettings()
    scoreboard: ScoreboardSettings = ScoreboardSettings()
    two_state: TwoStateSettings = TwoStateSettings()
    hourly: HourlySettings = HourlySettings()
    sizing: SizingSettings = SizingSettings()
    replication: ReplicationSettings = ReplicationSettings()

    @field_validator("format_version")
    @classmethod
    def _is_known_format(cls, version: int) -> int:
        check_format_version("the config", version, CONFIG_FORMAT_VERSION)
        return version

    @field_validator("skip")
    @classmethod
    def _can_be_skipped(cls, names: list[str]) -> list[str]:
        optional = [
            name for name, stage in STAGES.items() if not stage.essential or stage.needed_by
        ]
        for name in names:
            if name not in optional:
                raise ValueError(
                    f"'{name}' is not a stage that can be skipped. {did_you_mean(name, optional)}"
                )
            if kept := [later for later in STAGES[name].needed_by if later not in names]:
                raise ValueError(f"'{name}' can be skipped only with {' and '.join(kept)}")
        return names


def read_config(paths: Sequence[Path], overrides: Mapping[str, Any]) -> StudyConfig:
    """Merge config files and then the command line's values, later ones winning, and check them."""
    merged: dict[str, Any] = {}
    layers = [(str(path), _read_yaml(path)) for path in paths] + [("--config", overrides)]
    for place, values in layers:
        merged = _merge(merged, tidy_settings(StudyConfig, values, place))
    return parse_settings(StudyConfig, merged, ", ".join(map(str, paths)))


def _merge(base: Mapping[str, Any], update: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in update.items():
        nested = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _merge(base[key], value) if nested else value
    return merged


class _Loader(yaml.BaseLoader):
    """Leaves every value as text for the settings to type, and refuses a repeated key.

    YAML's own typing would read station 0123 as 83 and `no` as False.
    """

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                problem = f"the key '{key.value}' is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def _read_yaml(path: Path) -> Mapping[str, Any]:
    if not path.is_file():
        raise InputError(
            f"There is no config file {path}. Go to the study's folder, name a file with "
            "--configfile, or start a study with `heliosynth init FOLDER`."
        )
    try:
        values = yaml.load(read_text(path).expandtabs(4).replace("\xa0", " "), _Loader) or {}
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else str(path)
        raise InputError(
            f"{place}: {getattr(error, 'problem', error)}. Write one `key: value` a line, indent "
            "the keys of a section alike, and put quotes round text that holds a colon."
        ) from None
    if not isinstance(values, Mapping):
        raise InputError(f"{path} holds no settings. Write one `key: value` a line.")
    return values
