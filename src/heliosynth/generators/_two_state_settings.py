"""Settings of the two-state weather generator."""

from typing import Literal

from pydantic import Field

from heliosynth._settings import Settings

RainRule = Literal["bad-days", "low-beam"]


class TwoStateSettings(Settings):
    """Carvalho and Maciel's generator."""

    years: int = Field(default=100, ge=1, le=1000)
    """Synthetic years that are written and compared with the record."""

    rain_rule: RainRule = "bad-days"
    """Rain falls on every bad day, or on days whose beam is under a fifth of H0."""
