"""A repr of a line or two for models and results, which hold whole tables."""

from collections.abc import Iterable, Mapping, Sized
from dataclasses import fields
from numbers import Real
from typing import Any, TypeVar

from heliosynth._site import Site

_Class = TypeVar("_Class", bound=type)
_LONGEST_VALUE = 50
_LONGEST_FIELDS = 300


def short_repr(kind: _Class) -> _Class:
    """Give a dataclass a repr that shows the size of each table in place of its contents."""

    def describe(self: Any) -> str:
        shown = (field.name for field in fields(self) if field.repr)
        return summary(self, ((name, getattr(self, name)) for name in shown))

    kind.__repr__ = describe  # type: ignore[method-assign, assignment]
    return kind


def summary(thing: object, values: Iterable[tuple[str, Any]]) -> str:
    """Return ``Class(name=value, ...)`` with as many of the values as fit, in brief."""
    parts: list[str] = []
    for name, value in values:
        if value is None or name.startswith("_"):
            continue
        part = f"{name}={_in_brief(value)}"
        if sum(map(len, parts)) + len(part) > _LONGEST_FIELDS:
            parts.append("...")
            break
        parts.append(part)
    return f"{type(thing).__name__}({', '.join(parts)})"


def _in_brief(value: Any) -> str:
    kind = type(value).__name__
    if isinstance(value, Site):
        position = (value.latitude, value.longitude, value.elevation_m)
        numbers = [_in_brief(number) for number in position]
        while numbers[-1] == "None":
            numbers.pop()
        name = [f"name={value.name[:_LONGEST_VALUE]!r}"] if value.name else []
        return f"Site({', '.join(numbers + name)})"
    if isinstance(value, Real) and not isinstance(value, int):
        return f"{float(value):.6g}"
    if shape := getattr(value, "shape", None):
        return f"<{kind} {' x '.join(map(str, shape))}>"
    if isinstance(value, Sized) and not isinstance(value, str):
        few = isinstance(value, tuple | list) and len(value) <= 4
        if few and len(text := repr(value)) <= _LONGEST_VALUE:
            return text
        return f"<{len(value)} {'items' if isinstance(value, Mapping) else 'values'}>"
    text = repr(value)
    if len(text) <= _LONGEST_VALUE:
        return text
    return f"{text[:_LONGEST_VALUE]}...'" if isinstance(value, str) else f"<{kind}>"
