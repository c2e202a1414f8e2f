"""From settings as people type them to typed objects, or to a message that says what to correct."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from itertools import takewhile
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError

from heliosynth._errors import InputError, did_you_mean, refusal_reason
from heliosynth._typed_numbers import plain_number

_Model = TypeVar("_Model", bound=BaseModel)
_NO_VALUE = ("", "null", "~")
# pydantic puts the name of a union's type among the keys, such as float or tuple[float, ...].
_TYPE_LABEL = re.compile(r"^(constrained-)?(float|int|str|bool)$|\w\[")


def plain_key(text: object) -> str:
    """Return a key or heading without case, accents or stray spaces, its words joined by _."""
    letters = unicodedata.normalize("NFKD", str(text)).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "_", letters.lower()).strip("_")


def tidy_settings(model: type[BaseModel], values: Mapping[Any, Any], place: str) -> dict[str, Any]:
    """Spell keys and values as the model does. An unknown key is refused with a suggestion."""
    tidy: dict[str, Any] = {}
    for typed_key, value in values.items():
        key = plain_key(typed_key)
        if key not in model.model_fields:
            hint = did_you_mean(key, list(model.model_fields))
            raise InputError(f"{place}: '{typed_key}' is not a setting. {hint}")
        if key in tidy:
            raise InputError(f"{place}: '{key}' is given twice. Remove one.")
        kinds = list(kinds_of(model.model_fields[key].annotation))
        if value is not None and not (isinstance(value, str) and value.strip() in _NO_VALUE):
            tidy[key] = _tidy_value(value, kinds, key, f"{place}, under '{key}'")
        elif type(None) in get_args(model.model_fields[key].annotation):
            tidy[key] = None
    return tidy


def parse_settings(model: type[_Model], values: Mapping[str, Any], place: str) -> _Model:
    """Return the typed settings, or name each wrong value."""
    try:
        return model.model_validate(values)
    except ValidationError as error:
        # A value that may have several types fails once for each. The first type is the usual one.
        by_key: dict[str, Mapping[str, Any]] = {}
        for fault in error.errors():
            key = ".".join(
                takewhile(lambda part: not _TYPE_LABEL.search(part), map(str, fault["loc"]))
            )
            by_key.setdefault(key, fault)
        faults = " ".join(_describe(key, fault) for key, fault in by_key.items())
        raise InputError(f"{place}: {faults}") from None


def kinds_of(annotation: Any) -> Iterator[Any]:
    """Yield the types and literal choices that an annotation is made of."""
    yield get_origin(annotation) or annotation
    for part in get_args(annotation):
        yield from kinds_of(part)


def _tidy_value(value: Any, kinds: list[Any], key: str, place: str) -> Any:
    if isinstance(value, list):
        return [_tidy_value(item, kinds, key, place) for item in value]
    if isinstance(value, Mapping):
        models = [kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)]
        if models and dict not in kinds:
            return tidy_settings(models[0], value, place)
        inner = [kind for kind in kinds if kind is not dict]
        return {name: _tidy_value(item, inner, key, place) for name, item in value.items()}
    return _tidy_text(value.strip(), kinds, key, place) if isinstance(value, str) else value


def _tidy_text(text: str, kinds: list[Any], key: str, place: str) -> Any:
    for choice in kinds:
        if type(choice) in (str, int) and str(choice).lower() == text.lower():
            return choice
    if float not in kinds and (int not in kinds or str in kinds):
        return text
    return plain_number(text, key, place, whole=float not in kinds)


def _describe(key: str, fault: Mapping[str, Any]) -> str:
    reason = refusal_reason(fault).replace("Input should", "it should")
    reason = re.sub(r", unable to parse .*| after validation", "", reason)
    reason = re.sub(r"^(?:Tuple|List) should", "it should", reason).replace("valid tuple", "list")
    reason += "" if reason.endswith((".", "?")) else "."
    if fault["type"] == "missing":
        return f"'{key}' needs a value."
    if fault["type"] in ("float_type", "int_type") and isinstance(fault["input"], list):
        values = " ".join(map(str, fault["input"]))
        return f"'{key}' is {values}, but it cannot be a list of {len(fault['input'])} numbers."
    if not key or isinstance(fault["input"], Mapping):
        return f"'{key}': {reason}" if key else reason
    return f"'{key}' is {fault['input']!r}, but {reason}"
