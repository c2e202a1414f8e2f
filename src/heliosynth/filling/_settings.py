"""Settings of gap filling."""

from typing import Literal

from pydantic import Field

from heliosynth._settings import Settings

FillMethod = Literal["learned", "pagerank", "pagerank-fixed", "interpolation", "climatology"]


class FillSettings(Settings):
    """How gaps are filled."""

    method: FillMethod = "learned"
    """The filler. The trial always compares all of them."""
    draws: int = Field(default=0, ge=0, le=100)
    """How many random versions of the filled record to give beside the best estimate."""
    replace_suspect: bool = False
    """Treat suspect and extremely rare measurements as gaps, instead of keeping them."""
    use_for_fitting: bool = False
    """Let the later stages of a study use filled days, as one random draw."""


class PageRankSettings(Settings):
    """The replication of Alvarez (2018), chapter 5."""

    stations: tuple[str, ...] = ()
    """The hourly stations to run it on. With none, the stage is left out."""
    years: dict[str, int] = Field(default_factory=dict)
    """A year for some of those stations; the others get their year with the most valid hours."""
