"""Settings of the scoreboard."""

from typing import Annotated

from pydantic import AfterValidator, Field

from heliosynth._settings import Settings
from heliosynth.generators import METHODS, method_name


class ScoreboardSettings(Settings):
    """How generators are scored."""

    methods: tuple[Annotated[str, AfterValidator(method_name)], ...] = Field(
        default=tuple(name for name in METHODS if name != "mtm3"), min_length=1
    )
    """The generators to score; aguiar is the same as mtm3."""
    years: int = Field(default=400, ge=10, le=5_000)
    """Length of the synthetic series behind each score."""
