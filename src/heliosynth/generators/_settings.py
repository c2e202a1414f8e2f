"""Settings of the generators."""

from collections.abc import Mapping
from operator import attrgetter
from pathlib import Path
from typing import Annotated, Any, Final, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator
from pydantic_core import to_jsonable_python

from heliosynth._settings import Settings
from heliosynth.generators._markov.chains import Placement
from heliosynth.generators._markov.counting import EdgeSource, library_plan
from heliosynth.generators._markov.library import DEFAULT_STATES, MAX_CLASSES, MAX_ORDER, MAX_STATES
from heliosynth.generators._registry import (
    SHIPPED_GENERATORS,
    generator_of,
    method_name,
    registered_generators,
)
from heliosynth.generators._two_state.generator import RainRule
from heliosynth.statistics import BoxJenkinsSettings

DEFAULT_HOURLY_METHOD: Final = "quantile"
_POOLED = "pooled"
_SHIPPED_DEFAULTS = tuple(one.name for one in SHIPPED_GENERATORS if one.generated_by_default)
# Where the config keeps the fields of ModelSettings that are not whole sections.
_SECTION_OF_FIELD = {"placement": "generate", "options": "generate", "rain_rule": "two_state"}


def _checked_options(by_method: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """Give each option the type that its generator declares, in a form that JSON can hold."""
    checked: dict[str, dict[str, Any]] = {}
    for method, values in by_method.items():
        generator = generator_of(method)
        typed = to_jsonable_python(generator.typed_options(values))
        checked.setdefault(generator.name, {}).update(typed)
    return checked


_MethodOptions = Annotated[dict[str, dict[str, Any]], AfterValidator(_checked_options)]


class MarkovSettings(Settings):
    """How Markov libraries are built."""

    edges_from: EdgeSource = "daily"
    """Whether equal-probability classes split the daily Kt (as published) or the monthly means.
    This affects the methods markov and markov-equal20. The method markov-equal-months always
    splits the monthly means."""
    order: int = Field(default=1, ge=1, le=MAX_ORDER)
    """Days that a chain remembers. The library of the method adaro takes its own from the PACF."""
    classes: int | None = Field(default=None, ge=1, le=MAX_CLASSES)
    """The number of equal-probability classes of monthly mean Kt; 10 unless it is given. This
    affects only the method markov, because the other methods have their classes in their names."""
    edges: tuple[float, ...] | None = None
    """The monthly mean Kt between each class and the next, in rising order, in place of `classes`.
    This affects only the method markov."""
    states: int = Field(default=DEFAULT_STATES, ge=2, le=MAX_STATES)
    """The number of states of daily Kt in each class. This affects the methods markov,
    markov-equal20, markov-equal-months, markov-fixed10 and markov-fixed20."""
    library: str = Field(default=_POOLED, min_length=1)
    """The library of the markov methods at a station without a daily record: `pooled` from the
    study's other stations, or the path of a library file."""

    @model_validator(mode="after")
    def _can_be_counted(self) -> Self:
        counting = self.model_dump(include={"order", "states", "edges_from"})
        library_plan("equal10", classes=self.classes, edges=self.edges, **counting)
        library_plan("equal20", **counting)
        return self

    @property
    def library_file(self) -> Path | None:
        """The file that ``library`` names, or None if the library is pooled."""
        return None if self.library.strip().lower() == _POOLED else Path(self.library)


class GenerateSettings(Settings):
    """Which daily series are generated."""

    methods: tuple[str, ...] = Field(default=_SHIPPED_DEFAULTS, min_length=1, validate_default=True)
    """The generators to run; by default also those of plug-ins. One that needs a record is left
    out where a station has none."""
    years: int = Field(default=100, ge=1, le=10_000)
    """Length of each series, in years of 365 days."""
    placement: Placement = "interpolated"
    """Where within its state a Markov chain puts a day's Kt."""
    options: _MethodOptions = {}
    """Options of single methods, such as `{graham: {phi: 0.3}}`. For that method, they go before
    the other settings."""

    @field_validator("methods", mode="before")
    @classmethod
    def _default_includes_plugins(cls, methods: Any) -> Any:
        if methods is not _SHIPPED_DEFAULTS:
            return methods
        return [name for name, one in registered_generators().items() if one.generated_by_default]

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


class ModelSettings(Settings):
    """Everything in a config that shapes a daily model.

    Every function that fits a model takes this object, so that a method's name stands for the same
    model wherever it is generated or scored.
    """

    markov: MarkovSettings = MarkovSettings()
    """The config's section markov."""
    box_jenkins: BoxJenkinsSettings = BoxJenkinsSettings()
    """The config's section box_jenkins."""
    placement: Placement = "interpolated"
    """The config's generate.placement."""
    options: _MethodOptions = {}
    """The config's generate.options."""
    rain_rule: RainRule = "bad-days"
    """The config's two_state.rain_rule."""

    @classmethod
    def from_config(cls, config: Mapping[str, Any]) -> Self:
        """Take the settings of the models from a config.

        Args:
            config: The config's sections by name, each as a mapping or as its settings object.
                Other sections and keys are ignored, and missing ones take their defaults.

        Returns:
            The settings.
        """
        values = {}
        for name in cls.model_fields:
            section = _SECTION_OF_FIELD.get(name)
            holder = dict(config.get(section) or {}) if section else config
            if holder.get(name) is not None:
                values[name] = holder[name]
        return cls.model_validate(values)

    def options_for(self, method: str) -> dict[str, Any]:
        """Return a method's part of the settings.

        Args:
            method: One of ``METHODS``, or the name of a registered generator.

        Returns:
            The options that the generator takes from config keys, updated with its own entry in
            ``options``. Those without a value are left out.
        """
        generator = generator_of(method)
        shared = {option: self._value(key) for option, key in generator.settings.items()}
        own = generator.typed_options(self.options.get(generator.name, {}))
        return {name: value for name, value in shared.items() if value is not None} | own

    def _value(self, key: str) -> Any:
        section, _, name = key.partition(".")
        return attrgetter(key if section in type(self).model_fields else name)(self)


def setting_keys() -> list[str]:
    """Return the config keys and sections from which a generator can take an option."""
    sections = {
        "markov": MarkovSettings.model_fields,
        "box_jenkins": BoxJenkinsSettings.model_fields,
    }
    return [
        *sections,
        *(f"{section}.{key}" for section, keys in sections.items() for key in keys),
        *(f"{section}.{key}" for key, section in _SECTION_OF_FIELD.items() if key != "options"),
    ]
