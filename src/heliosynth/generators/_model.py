"""The small interface that every daily generator has."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated, Literal, TypeVar

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from heliosynth import Site
from heliosynth._calendar import Calendar
from heliosynth._errors import InputError, did_you_mean
from heliosynth._types import FloatArray

_Value = TypeVar("_Value")
Monthly = Annotated[tuple[_Value, ...], Field(min_length=12, max_length=12)]


class DailyModel(BaseModel, ABC):
    """A generator fitted to one site. Its fields are what a model file holds.

    Attributes:
        method: One of ``METHODS``.
        site: Where the series is for.
        monthly_kt: The means of the daily clearness index, January to December.
        record_years: The measured, or the satellite's, days behind the model [years]; None if only
            means were given.
        fitted_to: "days", or twelve "means".
        angstrom: a and b of Kt = a + b n/N, if the means come from hours of sunshine.
        satellite: The days or the means are a satellite's estimates.
        ground_years: The ground days to which those estimates were adapted [years], if any.
        monthly_temp_air_c: The means of the air temperature [°C], if the record has them all.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    method: str
    site: Site
    monthly_kt: Monthly[Annotated[float, Field(gt=0, lt=1)]]
    record_years: float | None = Field(default=None, ge=0)
    fitted_to: Literal["days", "means"] = "means"
    angstrom: tuple[float, float] | None = None
    satellite: bool = False
    ground_years: float | None = Field(default=None, gt=0)
    monthly_temp_air_c: Monthly[Annotated[float, Field(ge=-90, le=60)]] | None = None

    @abstractmethod
    def stream(
        self, pieces: Iterable[Calendar], rng: np.random.Generator
    ) -> Iterator[dict[str, FloatArray]]:
        """Yield ``kt``, and any further columns, for consecutive pieces of one unbroken series.

        Args:
            pieces: Runs of whole years.
            rng: The random stream.
        """

    def sample_kt(self, calendar: Calendar, rng: np.random.Generator) -> FloatArray:
        """Return daily Kt for a whole calendar.

        Args:
            calendar: A run of whole years.
            rng: The random stream.
        """
        return next(self.stream([calendar], rng))["kt"]

    def input_in_words(self) -> str:
        """Say in a sentence what the model rests on, and whether that is a satellite's."""
        if self.fitted_to == "days":
            kind = "satellite" if self.satellite else "measured"
            data = f"{self.record_years or 0:.1f} years of {kind} days"
        else:
            quantity = " of sunshine" * (self.angstrom is not None)
            data = f"twelve monthly means{quantity}{' from a satellite' * self.satellite}"
        if not self.satellite:
            return f"The model rests on {data}."
        if self.ground_years:
            return f"The model rests on {data}, adapted to {self.ground_years:.1f} measured years."
        return (
            f"The model rests on {data}, not on measurements. They are corrected for the usual "
            "errors of satellites, but not for those of this place."
        )


def unused_option(method: str, option: str) -> InputError:
    """Return the refusal of an option that would have no effect."""
    return InputError(
        f"The method '{method}' has no use for the option '{option}' here. "
        "Leave it out, or choose another method."
    )


def check_choice(option: str, value: str, choices: Sequence[str]) -> None:
    """Refuse an unknown value of an option, with a suggestion."""
    if value not in choices:
        raise InputError(f"Unknown {option} '{value}'. {did_you_mean(value, list(choices))}")
