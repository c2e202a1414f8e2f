"""The small interface that every daily generator has."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated, Any, Literal, TypeVar

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from heliosynth import Site
from heliosynth._calendar import Calendar
from heliosynth._errors import InputError, did_you_mean
from heliosynth._short_repr import summary
from heliosynth._types import FloatArray
from heliosynth.generators._stream_checks import checking

_Value = TypeVar("_Value")
Monthly = Annotated[tuple[_Value, ...], Field(min_length=12, max_length=12)]


class DailyModel(BaseModel, ABC):
    """A generator fitted to one site. Its fields are what a model file holds.

    Attributes:
        method: One of ``METHODS``, or the name of a registered generator.
        site: Where the series is for.
        monthly_kt: The means of the daily clearness index, January to December.
        record_years: The usable days behind the model [years]; None if only means were given.
        fitted_to: "days", or twelve "means".
        angstrom: a and b of Kt = a + b n/N, if the means come from hours of sunshine.
        typical_year: The days are a typical year, pieced together and partly modelled.
        satellite: The days or the means are a satellite's estimates.
        reanalysis: Those estimates are a weather model's, such as ERA5's, and not a satellite's.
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
    typical_year: bool = False
    satellite: bool = False
    reanalysis: bool = False
    ground_years: float | None = Field(default=None, gt=0)
    monthly_temp_air_c: Monthly[Annotated[float, Field(ge=-90, le=60)]] | None = None

    def __init_subclass__(cls, **keywords: Any) -> None:
        # This is done here so that every caller of a model gets days that have been checked.
        super().__init_subclass__(**keywords)
        if "stream" in vars(cls):
            cls.stream = checking(cls.stream)  # type: ignore[method-assign]

    def __repr__(self) -> str:
        return summary(self, self)

    __str__ = __repr__

    @abstractmethod
    def stream(
        self, pieces: Iterable[Calendar], rng: np.random.Generator
    ) -> Iterator[dict[str, FloatArray]]:
        """Yield ``kt``, and any further columns, for consecutive pieces of one unbroken series.

        A subclass defines this. It yields one dictionary for each piece, with ``piece.days`` values
        in each column. Kt must lie between 0 and 1; anything else raises ``InputError``.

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

    def input_facts(self) -> dict[str, Any]:
        """Return what the model rests on, in a form that JSON can hold.

        Returns:
            ``fitted_to``, ``record_years``, ``typical_year``, ``satellite`` and ``ground_years`` as
            in the model, and ``from_sunshine``, which is true if its means follow from hours of
            sunshine. A model of a reanalysis also has ``reanalysis``.
        """
        names = ("fitted_to", "record_years", "typical_year", "satellite", "ground_years")
        facts = {name: getattr(self, name) for name in names}
        if self.reanalysis:
            facts["reanalysis"] = True
        return facts | {"from_sunshine": self.angstrom is not None}

    def input_in_words(self) -> str:
        """Say in a sentence what the model rests on, and whether that is a satellite's."""
        from heliosynth.generators._wording import input_in_words

        return input_in_words(self.input_facts())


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
