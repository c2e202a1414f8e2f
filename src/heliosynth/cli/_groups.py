"""Let several commands share a set of options."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Any


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Offer each field of a dataclass parameter as an option, and pass the dataclass filled in.

    Groups that have a field of the same name share that option, as the first of them declares it.
    """
    parameters: dict[str, inspect.Parameter] = {}
    groups: dict[str, Any] = {}
    for parameter in inspect.signature(command).parameters.values():
        if dataclasses.is_dataclass(parameter.annotation):
            groups[parameter.name] = group = parameter.annotation
            for name, option in inspect.signature(group).parameters.items():  # type: ignore[arg-type]
                parameters.setdefault(name, option)
        else:
            parameters[parameter.name] = parameter

    @functools.wraps(command)
    def flat_command(**values: Any) -> None:
        filled = {
            name: group(**{field.name: values[field.name] for field in dataclasses.fields(group)})
            for name, group in groups.items()
        }
        own = inspect.signature(command).parameters
        command(**{name: values[name] for name in own if name not in groups}, **filled)

    flat = [one.replace(kind=inspect.Parameter.KEYWORD_ONLY) for one in parameters.values()]
    flat_command.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    flat_command.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return flat_command
