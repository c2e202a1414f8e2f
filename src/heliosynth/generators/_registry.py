"""The registry of daily generators: the shipped ones, and those that plug-ins add.

Every config and command loads the shipped modules, so these import pandas, SciPy and numba only
where they are used.
"""

import inspect
import re
from collections.abc import Mapping

from heliosynth._errors import InputError, did_you_mean
from heliosynth._plugins import load_installed_plugins
from heliosynth.generators import _graham
from heliosynth.generators._info import (
    LEADING_ARGUMENTS,
    Builder,
    GeneratorInfo,
    keyword_arguments,
)
from heliosynth.generators._markov import methods as markov
from heliosynth.generators._model import DailyModel
from heliosynth.generators._persistent import estimation
from heliosynth.generators._two_state import generator as two_state

SHIPPED_GENERATORS = (
    estimation.GENERATOR,
    *_graham.GENERATORS,
    *markov.GENERATORS,
    two_state.GENERATOR,
)
METHODS = tuple(generator.name for generator in SHIPPED_GENERATORS)
DEFAULT_METHOD = "persistent"

_REGISTRY = {generator.name: generator for generator in SHIPPED_GENERATORS}
# A method's name is also the name of its files.
_SAFE_NAME = re.compile(r"[a-z][a-z0-9-]{0,39}")
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d")
# The generate stage's other files, and the label of the record in the tables of scores.
_RESERVED_NAMES = ("means", "angstrom", "stage", "facts", "first-year", "measured")


def register_generator(
    name: str,
    model: type[DailyModel],
    *,
    from_means: Builder | None = None,
    from_record: Builder | None = None,
    settings: Mapping[str, str] | None = None,
    generated_by_default: bool = True,
    scored_by_default: bool = True,
) -> GeneratorInfo:
    """Add a daily generator, which is then generated, scored, saved and loaded like the others.

    The keyword arguments of ``from_means`` and ``from_record`` are the generator's options, and
    each needs a default. Some names are filled in from the station's data instead: ``phi`` (the
    sheet's lag-1 autocorrelation), ``h0_weighted``, ``monthly_sunshine_h``, ``typical_year``,
    ``satellite`` and ``ground_years``. ``blind`` is true when a model is scored, and then it must
    not use anything that was learned in advance from this station or its neighbours.

    Args:
        name: The method's name: letters, digits and hyphens. It is kept in lower case, with ``-``
            in place of ``_``.
        model: The subclass of ``DailyModel`` whose ``stream`` draws the days.
        from_means: ``from_means(method, site, monthly_kt, **options)`` returns a model for twelve
            monthly means of Kt. Without it, the method needs a daily record.
        from_record: ``from_record(method, site, daily, **options)`` returns a model for a table of
            ``daily_totals``. Without it, ``from_means`` is given the record's twelve means.
        settings: Options that follow a key of the config, such as ``{"order": "markov.order"}``.
            The keys are those that ``ModelSettings`` holds.
        generated_by_default: Add it to the default of ``generate.methods``.
        scored_by_default: Add it to the default of ``scoreboard.methods``.

    Returns:
        The generator's entry in the registry.
    """
    generator = GeneratorInfo(
        _free_name(name),
        model,
        from_means,
        from_record,
        dict(settings or {}),
        generated_by_default,
        scored_by_default,
    )
    _check_parts(generator)
    _check_settings(generator)
    _REGISTRY[generator.name] = generator
    return generator


def registered_generators() -> dict[str, GeneratorInfo]:
    """Return every daily generator that can be used now.

    Returns:
        The generators by name: first the shipped ones of ``METHODS``, then those of plug-ins.
    """
    load_installed_plugins()
    return dict(_REGISTRY)


def method_name(method: str) -> str:
    """Return a method's name as it is registered, or refuse it with a suggestion.

    Args:
        method: As typed, in any case, and with ``_`` or ``-``.
    """
    name, known = _spelled(method), registered_generators()
    if name not in known:
        raise InputError(f"Unknown method '{method}'. {did_you_mean(name, list(known))}")
    return name


def generator_of(method: str) -> GeneratorInfo:
    return _REGISTRY[method_name(method)]


def model_class(method: str) -> type[DailyModel]:
    """Return the class of a method's models.

    Args:
        method: One of ``METHODS``, or the name of a registered generator.
    """
    return generator_of(method).model


def _spelled(method: str) -> str:
    return re.sub(r"^mtm-(?=\d)", "mtm", method.strip().lower().replace("_", "-"))


def _free_name(given: str) -> str:
    name = _spelled(given) if isinstance(given, str) else ""
    if not _SAFE_NAME.fullmatch(name) or _WINDOWS_DEVICE.fullmatch(name):
        raise InputError(
            f"{given!r} cannot name a generator, because it is not safe as a file name. Use up to "
            "40 letters, digits and hyphens, and start with a letter."
        )
    if name in _RESERVED_NAMES:
        raise InputError(
            f"'{given}' cannot name a generator, because the results of a study already use that "
            "name. Choose another."
        )
    if name in registered_generators():
        raise InputError(f"A generator named '{name}' is already registered. Choose another name.")
    return name


def _check_parts(generator: GeneratorInfo) -> None:
    name, model = generator.name, generator.model
    if not (inspect.isclass(model) and issubclass(model, DailyModel)) or inspect.isabstract(model):
        raise InputError(
            f"The model of the generator '{name}' must be a subclass of DailyModel that defines "
            "`stream`. Give the class itself, not an instance."
        )
    if generator.from_means is None and generator.from_record is None:
        raise InputError(f"Give the generator '{name}' `from_means`, `from_record` or both.")
    builders = {
        "from_means(method, site, monthly_kt)": generator.from_means,
        "from_record(method, site, daily)": generator.from_record,
    }
    for call, builder in builders.items():
        try:
            if builder is not None:
                inspect.signature(builder).bind(*[None] * LEADING_ARGUMENTS)
        except TypeError as error:
            raise InputError(
                f"The generator '{name}' must accept the call {call}, but: {error}. Take these "
                "three arguments first, and give every option a default."
            ) from None


def _check_settings(generator: GeneratorInfo) -> None:
    from heliosynth.generators._settings import setting_keys

    arguments = keyword_arguments(generator.from_means) | keyword_arguments(generator.from_record)
    for option, key in generator.settings.items():
        if option not in arguments:
            raise InputError(
                f"The generator '{generator.name}' takes '{option}' from the config, but neither "
                "of its functions has that argument. Add the argument, or remove the entry."
            )
        if key not in setting_keys():
            raise InputError(
                f"The generator '{generator.name}' takes '{option}' from '{key}', which is not a "
                f"setting of the models. {did_you_mean(key, setting_keys())}"
            )
