"""Settings of the scoreboard and of the replications."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from heliosynth._settings import Settings
from heliosynth.generators import METHODS, method_name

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


class ScoreboardSettings(Settings):
    """How generators are scored."""

    methods: tuple[Annotated[str, AfterValidator(method_name)], ...] = Field(
        default=tuple(name for name in METHODS if name != "mtm3"), min_length=1
    )
    """The generators to score; aguiar is the same as mtm3."""
    years: int = Field(default=400, ge=10, le=5_000)
    """Length of the synthetic series behind each score."""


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
