"""How a daily generator describes itself: its model, its inputs, its options and its defaults."""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from types import SimpleNamespace
from typing import Annotated, Any, get_type_hints

from pydantic import ConfigDict, Field, PydanticUserError, TypeAdapter, ValidationError

from heliosynth._errors import InputError, did_you_mean, refusal_reason
from heliosynth.generators._model import DailyModel

Builder = Callable[..., DailyModel]

# Arguments that heliosynth fills in from the station's data. A user cannot set them as options.
SUPPLIED_ARGUMENTS = (
    *("h0_weighted", "monthly_sunshine_h", "monthly_kt", "typical_year", "satellite"),
    *("ground_years", "library", "stations", "box_jenkins"),
)
# A builder's first three arguments are the method, the site and the data.
LEADING_ARGUMENTS = 3
_NO_VALUE = ("", "null", "~")
_FINITE = ConfigDict(allow_inf_nan=False)
_ANY_VALUE = Annotated[float | list[float] | str, Field(union_mode="left_to_right")]


@dataclass(frozen=True)
class GeneratorInfo:
    """What a registered daily generator says of itself. ``register_generator`` makes it.

    Attributes:
        name: The method's name.
        model: The class of its models.
        from_means: The function that makes a model from twelve monthly means, if it has one.
        from_record: The function that fits a model to a daily table, if it has one.
        settings: The config key that gives each option its value, by option.
        generated_by_default: The default of ``generate.methods`` includes it.
        scored_by_default: The default of ``scoreboard.methods`` includes it.
        needed_with_means: An argument without which twelve means are not enough, if there is one.
        library_classes: The classes of the Markov library that it counts, if it counts one.
        pooled: Its library can also be pooled from other stations.
    """

    name: str
    model: type[DailyModel]
    from_means: Builder | None = None
    from_record: Builder | None = None
    settings: Mapping[str, str] = field(default_factory=dict)
    generated_by_default: bool = True
    scored_by_default: bool = True
    needed_with_means: str | None = None
    library_classes: str | None = None
    pooled: bool = False

    @property
    def options(self) -> dict[str, Any]:
        """The options that a user can set, each with its default."""
        return {name: parameter.default for name, (parameter, _) in self._settable.items()}

    def typed_options(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Check options against the signatures of the generator's functions, and convert text.

        Args:
            values: Options by name. A value may be text, as it is in a config file.

        Returns:
            The options that have a value, each in the type that the generator declares.
        """
        typed = {}
        for given_name, value in values.items():
            name = self._option_name(given_name)
            if value is not None and not (isinstance(value, str) and value.strip() in _NO_VALUE):
                typed[name] = self._typed_value(name, value)
        return typed

    def _option_name(self, given: str) -> str:
        by_plain_name = {name.lower(): name for name in self._settable}
        name = given.strip().lower().replace("-", "_")
        if name not in by_plain_name:
            hint = did_you_mean(name, list(self._settable)) if self._settable else "It has none."
            raise InputError(f"The method '{self.name}' has no option '{given}'. {hint}")
        return by_plain_name[name]

    def _typed_value(self, name: str, value: Any) -> Any:
        adapter = _adapter(*self._settable[name])
        # A list may also be written as text, with commas or spaces between its items.
        readings = [value]
        if isinstance(value, str):
            readings.append(re.split(r"[\s,]+", value.strip()))
        reasons = []
        for reading in readings:
            try:
                return adapter.validate_python(reading)
            except ValidationError as error:
                reasons.append(refusal_reason(error.errors()[0]).replace("Input", "it"))
        raise InputError(
            f"The option '{name}' of the method '{self.name}' cannot be {value!r}: {reasons[0]}."
        )

    @cached_property
    def _settable(self) -> dict[str, tuple[inspect.Parameter, Builder]]:
        return {
            name: (parameter, builder)
            for builder in filter(None, (self.from_means, self.from_record))
            for name, parameter in keyword_arguments(builder).items()
            if name not in SUPPLIED_ARGUMENTS
        }


def keyword_arguments(builder: Builder | None) -> dict[str, inspect.Parameter]:
    """Return a builder's arguments after its data, except those that ``partial`` has fixed."""
    if builder is None:
        return {}
    fixed = getattr(builder, "keywords", {})
    return {
        one.name: one
        for one in list(inspect.signature(builder).parameters.values())[LEADING_ARGUMENTS:]
        if one.name not in fixed and one.kind in (one.KEYWORD_ONLY, one.POSITIONAL_OR_KEYWORD)
    }


def _adapter(parameter: inspect.Parameter, builder: Builder) -> TypeAdapter[Any]:
    """Return the converter to an option's annotated type, or else to the type of its default."""
    if parameter.annotation is parameter.empty:
        by_default: dict[type, Any] = {bool: bool, int: int | float, float: float, str: str}
        return TypeAdapter(by_default.get(type(parameter.default), _ANY_VALUE), config=_FINITE)
    # Only this annotation is evaluated, because the others may name modules that are not imported.
    holder = SimpleNamespace(__annotations__={"option": parameter.annotation})
    names = getattr(getattr(builder, "func", builder), "__globals__", {})
    try:
        kind = get_type_hints(holder, names, include_extras=True)["option"]
        return TypeAdapter(kind, config=_FINITE)
    except (NameError, PydanticUserError):
        # Such as NumPy's ArrayLike, which pydantic cannot check.
        return TypeAdapter(float | list[float], config=_FINITE)
