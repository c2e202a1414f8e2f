"""Settings of gap filling."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from heliosynth._settings import Settings
from heliosynth.filling._registry import find_filler

FillMethod = Annotated[str, AfterValidator(lambda name: find_filler(name).name)]


class FillSettings(Settings):
    """How gaps are filled."""

    method: FillMethod = "learned"
    """The filler: learned, regression, pagerank, pagerank-fixed, interpolation, climatology, or
    one that a plug-in registers. The trial always compares all of them."""
    draws: int = Field(default=0, ge=0, le=100)
    """How many random versions of the filled record to give beside the best estimate."""
    replace_suspect: bool = False
    """Treat suspect and extremely rare measurements as gaps, instead of keeping them."""
    use_for_fitting: bool = False
    """Let filled days, as one random draw, help to fit the models. They never count as measured."""
    pagerank_stations: tuple[str, ...] = ()
    """The hourly stations on which the study repeats Alvarez's experiment with PageRank."""
    pagerank_years: dict[str, int] = Field(default_factory=dict)
    """The year for some of those stations; the others get their year with the most valid hours."""
    alvarez_experiment: bool = False
    """Include the station in that experiment, as if pagerank_stations named it. This is meant as
    a column of the station sheet; in the config, it includes every station with a record."""

    @model_validator(mode="after")
    def _years_are_for_listed_stations(self) -> Self:
        for station in self.pagerank_years:
            if station not in self.pagerank_stations:
                raise ValueError(f"pagerank_years names {station}, but pagerank_stations does not")
        return self
