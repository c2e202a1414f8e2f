"""The config file: its keys, and how it is read."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import yaml
from pydantic import Field, field_validator

from heliosynth import load_plugins
from heliosynth._errors import InputError, check_format_version
from heliosynth._settings import Settings
from heliosynth._workflow.paths import expand_path
from heliosynth._workflow.typed import parse_settings, tidy_settings
from heliosynth.evaluation import ReplicationSettings, ScoreboardSettings, WorksSettings
from heliosynth.filling import FillSettings
from heliosynth.generators import GenerateSettings, HourlySettings, MarkovSettings, TwoStateSettings
from heliosynth.output import FigureSettings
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
    plugins: list[str] = []
    """Python files that register the study's own generators, fillers and file formats."""
    custom: dict[str, Any] = {}
    """Any settings for the rules of the study's own Snakefile. heliosynth does not read them."""
    figures: FigureSettings = FigureSettings()
    neighbours: NeighbourSettings = NeighbourSettings()
    inmet: InmetSettings = InmetSettings()
    satellite: SatelliteSettings = SatelliteSettings()
    quality: QualitySettings = QualitySettings()
    fill: FillSettings = FillSettings()
    distributions: DistributionSettings = DistributionSettings()
    box_jenkins: BoxJenkinsSettings = BoxJenkinsSettings()
    markov: MarkovSettings = MarkovSettings()
    # Their default methods include those of the plug-ins that are loaded by then.
    generate: GenerateSettings = Field(default_factory=GenerateSettings)
    scoreboard: ScoreboardSettings = Field(default_factory=ScoreboardSettings)
    two_state: TwoStateSettings = TwoStateSettings()
    hourly: HourlySettings = HourlySettings()
    sizing: SizingSettings = SizingSettings()
    replication: ReplicationSettings = ReplicationSettings()
    works: WorksSettings = WorksSettings()

    @field_validator("format_version")
    @classmethod
    def _is_known_format(cls, version: int) -> int:
        check_format_version("the config", version, CONFIG_FORMAT_VERSION)
        return version


def read_values(paths: Sequence[Path], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Merge config files and then the command line's values; later ones win. Nothing is typed."""
    merged: dict[str, Any] = {}
    layers = [(str(path), _read_yaml(path)) for path in paths] + [("--config", overrides)]
    for place, values in layers:
        merged = merge(merged, tidy_settings(StudyConfig, values, place))
    return merged


def parse_config(values: Mapping[str, Any], place: str) -> StudyConfig:
    """Load the study's plug-ins, whose methods the other settings may name, and check it all."""
    files = parse_settings(_Plugins, {"plugins": values.get("plugins", [])}, place).plugins
    load_plugins(map(expand_path, files))
    return parse_settings(StudyConfig, values, place)


class _Plugins(Settings):
    plugins: list[str]


def merge(base: Mapping[str, Any], update: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings with some changed. The other keys of a changed section stay."""
    merged = dict(base)
    for key, value in update.items():
        nested = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = merge(base[key], value) if nested else value
    return merged


def yaml_problem(path: Path, error: yaml.YAMLError) -> str:
    """Return a sentence that names the file, the line and the fault of its YAML."""
    mark = getattr(error, "problem_mark", None)
    place = f"{path}, line {mark.line + 1}" if mark else str(path)
    return f"{place}: {getattr(error, 'problem', error)}."


class TextLoader(yaml.BaseLoader):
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
        values = yaml.load(read_text(path).expandtabs(4).replace("\xa0", " "), TextLoader) or {}
    except yaml.YAMLError as error:
        raise InputError(
            f"{yaml_problem(path, error)} Write one `key: value` a line, indent "
            "the keys of a section alike, and put quotes round text that holds a colon."
        ) from None
    if not isinstance(values, Mapping):
        raise InputError(f"{path} holds no settings. Write one `key: value` a line.")
    return values
