"""Settings of validation and totals."""

from datetime import date
from typing import Literal, Self

from pydantic import Field, model_validator

from heliosynth._settings import Settings


class Overrule(Settings):
    """The user's own verdict on a period, which replaces that of the health checks."""

    station: str = ""
    """The station's key in the sheet. A study requires it."""
    start: date
    """The first local day."""
    end: date
    """The last local day."""
    verdict: Literal["sound", "suspect"]
    """'sound' lifts every suspicion in the period; 'suspect' keeps the period out of fitting."""

    @model_validator(mode="after")
    def _starts_before_it_ends(self) -> Self:
        if self.end < self.start:
            raise ValueError(f"end ({self.end}) is before start ({self.start})")
        return self


class QualitySettings(Settings):
    """How records are validated and totalled."""

    check_health: bool = True
    """Look for faults of the sensor and the clock that pass the BSRN limits."""
    correct: bool = False
    """Rescale or shift the suspect periods whose fault has a known size, and use them."""
    overrules: tuple[Overrule, ...] = ()
    """Periods whose verdict you know better than the health checks."""
    max_missing_share: float = Field(default=0.03, ge=0, le=0.5)
    """A day is usable if its hours without a valid value hold at most this share of its clear-sky
    irradiation. The same rule makes hours from shorter intervals, with five times the share."""
    min_days_per_month: int = Field(default=20, ge=1, le=28)
    """A month has a mean if it has this many usable days."""
