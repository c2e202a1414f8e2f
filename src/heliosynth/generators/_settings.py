"""Settings of the daily generators."""

from typing import Literal, get_args

from pydantic import Field, field_validator

from heliosynth._settings import Settings
from heliosynth.generators._methods import METHODS, method_name

ClassScheme = Literal["equal10", "equal20", "fixed10", "fixed20"]
EdgeSource = Literal["daily", "monthly"]
Placement = Literal["midpoint", "uniform", "interpolated"]
RainRule = Literal["bad-days", "low-beam"]

MAX_ORDER = 3
CLASS_SCHEMES: tuple[ClassScheme, ...] = get_args(ClassScheme)
# The methods whose library is counted from a record.
CLASSES_OF_METHOD: dict[str, ClassScheme] = {
    "markov": "equal10",
    "markov-equal20": "equal20",
    "markov-fixed10": "fixed10",
    "markov-fixed20": "fixed20",
    "adaro": "fixed10",
}
NEED_RECORD = ("graham-arma", *CLASSES_OF_METHOD)
PUBLISHED_LIBRARIES = ("mtm1", "mtm2", "mtm3", "mtm4", "mtm5")


class MarkovSettings(Settings):
    """How Markov libraries are built."""

    edges_from: EdgeSource = "daily"
    """Whether equal-probability classes split the daily Kt (as published) or the monthly means."""
    order: int = Field(default=1, ge=1, le=MAX_ORDER)
    """Days that a chain remembers. The library of the method adaro takes its own from the PACF."""


class GenerateSettings(Settings):
    """Which daily series are generated."""

    methods: tuple[str, ...] = Field(
        default=tuple(name for name in METHODS if name not in ("aguiar", "two-state")), min_length=1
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
