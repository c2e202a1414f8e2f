"""Settings of the generators."""

from typing import Final, Literal

from pydantic import Field, field_validator

from heliosynth._settings import Settings
from heliosynth.generators._markov.chains import Placement
from heliosynth.generators._markov.counting import CLASSES_OF_METHOD, EdgeSource
from heliosynth.generators._markov.library import MAX_ORDER
from heliosynth.generators._methods import METHODS, method_name
from heliosynth.generators._two_state.generator import RainRule

NEED_RECORD = ("graham-arma", *CLASSES_OF_METHOD)

DEFAULT_HOURLY_METHOD: Final = "quantile"


class MarkovSettings(Settings):
    """How Markov libraries are built."""

    edges_from: EdgeSource = "daily"
    """Whether equal-probability classes split the daily Kt (as published) or the monthly means."""
    order: int = Field(default=1, ge=1, le=MAX_ORDER)
    """Days that a chain remembers. The library of the method adaro takes its own from the PACF."""


class GenerateSettings(Settings):
    """Which daily series are generated."""

    methods: tuple[str, ...] = Field(
        default=tuple(name for name in METHODS if not name.startswith(("aguiar", "two-state"))),
        min_length=1,
    )
    """The generators to run. One that needs a record is left out where a station has none."""
    years: int = Field(default=100, ge=1, le=10_000)
    """Length of each series, in years of 365 days."""
    placement: Placement = "interpolated"
    """Where within its state a Markov chain puts a day's Kt."""

    @field_validator("methods")
    @classmethod
    def _known_methods(cls, methods: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(method_name, methods)))


class TwoStateSettings(Settings):
    """Carvalho and Maciel's generator."""

    years: int = Field(default=100, ge=1, le=1000)
    """Synthetic years that are written and compared with the record."""
    rain_rule: RainRule = "bad-days"
    """Rain falls on every bad day, or on days whose beam is under a fifth of H0."""


class HourlySettings(Settings):
    """Which hourly series and weather files are made."""

    method: Literal["quantile", "tag"] = DEFAULT_HOURLY_METHOD
    """How days are split into hours: by quantiles learned from measured hours, or by TAG."""
