"""The table of daily generators. A new one is a module and a line here.

Each module defines ``MODEL``, ``from_means(method, site, monthly_kt, **options)`` and
``from_record(method, site, daily, **options)``, and is imported only when it is used.
"""

import inspect
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

from heliosynth._errors import InputError, did_you_mean

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike

    from heliosynth._site import Site
    from heliosynth.generators._model import DailyModel

_MODULES = {
    "persistent": "heliosynth.generators._persistent",
    "graham": "heliosynth.generators._graham",
    "graham-fixed": "heliosynth.generators._graham",
    "graham-arma": "heliosynth.generators._graham",
    "gumbel": "heliosynth.generators._graham",
    "aguiar": "heliosynth.generators._markov",
    "mtm1": "heliosynth.generators._markov",
    "mtm2": "heliosynth.generators._markov",
    "mtm3": "heliosynth.generators._markov",
    "mtm4": "heliosynth.generators._markov",
    "mtm5": "heliosynth.generators._markov",
    "markov": "heliosynth.generators._markov",
    "markov-equal20": "heliosynth.generators._markov",
    "markov-fixed10": "heliosynth.generators._markov",
    "markov-fixed20": "heliosynth.generators._markov",
    "adaro": "heliosynth.generators._markov",
    "two-state": "heliosynth.generators._two_state",
}
METHODS = tuple(_MODULES)
DEFAULT_METHOD = "persistent"


def method_name(method: str) -> str:
    """Return a method's name as the table spells it, or refuse it with a suggestion."""
    name = method.strip().lower().replace("_", "-").replace("mtm-", "mtm")
    if name not in _MODULES:
        raise InputError(f"Unknown method '{method}'. {did_you_mean(name, list(METHODS))}")
    return name


def model_class(method: str) -> "type[DailyModel]":
    """Return the class of a method's models."""
    return _module(method).MODEL


def model_from_means(
    site: "Site", monthly_kt: "ArrayLike", method: str = DEFAULT_METHOD, **options: Any
) -> "DailyModel":
    """Return a generator for a site of which only the twelve monthly means of Kt are known."""
    from heliosynth.generators._monthly_means import checked_monthly_kt

    build = _module(method).from_means
    return _call(build, method_name(method), site, checked_monthly_kt(site, monthly_kt), options)


def model_from_record(
    site: "Site", daily: "pd.DataFrame", method: str = DEFAULT_METHOD, **options: Any
) -> "DailyModel":
    """Return a generator fitted to a table with a row for every day and NaN for unusable ``kt``."""
    return _call(_module(method).from_record, method_name(method), site, daily, options)


def hints_for(method: str, builder: str, **hints: Any) -> dict[str, Any]:
    """Return those facts about the input that ``from_means`` or ``from_record`` reads."""
    known = inspect.signature(getattr(_module(method), builder)).parameters
    return {name: value for name, value in hints.items() if name in known}


def _module(method: str) -> ModuleType:
    return import_module(_MODULES[method_name(method)])


def _call(
    build: "Callable[..., DailyModel]",
    method: str,
    site: "Site",
    data: Any,
    options: dict[str, Any],
) -> "DailyModel":
    """Pass on the options that are set, and refuse those that the method does not have."""
    given = {name: value for name, value in options.items() if value is not None}
    for name in given:
        try:
            inspect.signature(build).bind_partial(**{name: None})
        except TypeError:
            raise unused_option(method, name) from None
    return build(method, site, data, **given)


def unused_option(method: str, option: str) -> InputError:
    """Return the refusal of an option that would have no effect."""
    return InputError(
        f"The method '{method}' has no use for the option '{option}' here. "
        "Leave it out, or choose another method."
    )
