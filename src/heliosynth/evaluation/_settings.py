"""Settings of the scoreboard and of the replications."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, field_validator

from heliosynth._settings import Settings
from heliosynth.generators import SHIPPED_GENERATORS, method_name, registered_generators

MacagnanCity = Literal[
    "São Paulo",
    "Rio de Janeiro",
    "Porto Alegre",
    "Manaus",
    "Boa Vista",
    "Brasília",
    "Carolina",
    "Belém",
    "Salvador",
    "Curitiba",
    "Belo Horizonte",
    "Madrid",
    "Murcia",
    "Santander",
    "Salamanca",
]
AlvarezStation = Literal["A841", "A858", "A859", "A860", "A875", "A876"]
SouzaCity = Literal["Areia", "Campina Grande", "João Pessoa", "Patos"]


def _in_order(years: tuple[int, int]) -> tuple[int, int]:
    if years[0] > years[1]:
        raise ValueError("the first year is after the last")
    return years


Years = Annotated[tuple[int, int], AfterValidator(_in_order)]


_SHIPPED_DEFAULTS = tuple(one.name for one in SHIPPED_GENERATORS if one.scored_by_default)


class ScoreboardSettings(Settings):
    """How generators are scored."""

    methods: tuple[Annotated[str, AfterValidator(method_name)], ...] = Field(
        default=_SHIPPED_DEFAULTS, min_length=1, validate_default=True
    )
    """The generators to score; by default also those of plug-ins. aguiar is the same as mtm3."""
    years: int = Field(default=400, ge=10, le=5_000)
    """Length of the synthetic series behind each score."""

    @field_validator("methods", mode="before")
    @classmethod
    def _default_includes_plugins(cls, methods: Any) -> Any:
        if methods is not _SHIPPED_DEFAULTS:
            return methods
        return [name for name, one in registered_generators().items() if one.scored_by_default]


class ReplicationSettings(Settings):
    """The stations and years on which each work is repeated."""

    macagnan_stations: dict[MacagnanCity, str] = Field(default_factory=dict)
    """The study's station for each of Macagnan's cities."""
    macagnan_years: Years | None = None
    """The first and last year for Macagnan's tables; by default all that a station has."""
    alvarez_stations: tuple[AlvarezStation, ...] = ()
    """Those of Alvarez's stations that the study has under their INMET codes."""
    alvarez_years: Years | None = None
    """The first and last year for his inventory, Table 4.5; he had 2007 to 2017."""
    souza_stations: dict[SouzaCity, str] = Field(default_factory=dict)
    """The study's station for each city of Souza and others."""
    souza_years: Years | None = None
    """The first and last year of their typical year; they had 2008 to 2017."""

    @property
    def stations(self) -> list[str]:
        """Every station that is named, once."""
        cities = [*self.macagnan_stations.values(), *self.souza_stations.values()]
        return sorted({*cities, *self.alvarez_stations})


class WorksSettings(Settings):
    """The stations on which the tables and figures of each work are built."""

    macagnan_stations: tuple[str, ...] = ()
    """Stations with years of daily values. The first four take the places of his four cities."""
    alvarez_stations: tuple[str, ...] = ()
    """Stations with a year of hourly values. They also get the pagerank stage."""
    carvalho_stations: tuple[str, ...] = ()
    """Stations with a year of daily values, for the work of Carvalho and Maciel."""
    adaro_stations: tuple[str, ...] = ()
    """Stations with five years of daily values, for the work of Adaro and others."""
    souza_stations: tuple[str, ...] = ()
    """Stations with hourly irradiance and wind speed, for the work of Souza and others."""

    @property
    def stations(self) -> list[str]:
        """Every station that is named, once."""
        return sorted({label for _, labels in self for label in labels})
