"""The small interface that every daily generator has."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated, TypeVar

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
        record_years: The usable days behind the model [years]; None if only means were given.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    method: str
    site: Site
    monthly_kt: Monthly[Annotated[float, Field(gt=0, lt=1)]]
    record_years: float | None = Field(default=None, ge=0)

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
