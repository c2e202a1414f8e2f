"""The base of every section of the config, and the error that a wrong setting raises."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel, ConfigDict, ValidationError

from heliosynth._errors import InputError, did_you_mean, refusal_reason

_LONGEST_SHOWN = 60
_TYPE_LABELS = ("int", "float", "str", "bool")


class SettingsError(ValidationError, InputError):
    """An ``InputError`` with a plain message that is also pydantic's error, with its details."""

    def __init__(self, *details: Any) -> None:
        # pydantic has taken the details in __new__. The message is set by `_plain_errors`.
        InputError.__init__(self)

    def __str__(self) -> str:
        return self.problem or super().__str__()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self)!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return *super().__reduce__()[:2], vars(self)


class Settings(BaseModel):
    """Typed, frozen and strict about unknown keys. Field docstrings go into the JSON schema."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, use_attribute_docstrings=True, allow_inf_nan=False
    )

    # Type checkers keep the signatures that pydantic derives from the fields.
    if not TYPE_CHECKING:

        def __init__(self, /, **values: Any) -> None:
            with _plain_errors(type(self)):
                super().__init__(**values)

        # Without this mark, pydantic would build nested settings through __init__.
        __init__.__pydantic_base_init__ = True

        @classmethod
        def model_validate(cls, *values: Any, **options: Any) -> Any:
            with _plain_errors(cls):
                return super().model_validate(*values, **options)

        @classmethod
        def model_validate_json(cls, *values: Any, **options: Any) -> Any:
            with _plain_errors(cls):
                return super().model_validate_json(*values, **options)


@contextmanager
def _plain_errors(kind: type[Settings]) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        faults: list[Any] = error.errors()
        by_name: dict[str, list[Mapping[str, Any]]] = {}
        for fault in faults:
            by_name.setdefault(str(fault["loc"][0]) if fault["loc"] else "", []).append(fault)
        plain = SettingsError.from_exception_data(error.title, faults)
        sentences = (_sentence(kind, name, own) for name, own in by_name.items())
        plain.problem = f"{kind.__name__}: {' '.join(sentences)}"
        plain.args, plain.settings = (plain.problem,), tuple(filter(None, by_name))
        raise plain from None


def _sentence(kind: type[Settings], name: str, faults: list[Mapping[str, Any]]) -> str:
    # A value that may have several types fails once for each. The deepest fault says most.
    fault = max(faults, key=lambda one: len(one["loc"]))
    rivals = [
        refusal_reason(one).partition(", unable to")[0]
        for one in faults
        if len(one["loc"]) == len(fault["loc"]) and one["input"] is fault["input"]
    ]
    reason = " or ".join(dict.fromkeys(rivals)).replace(" or Input should be", " or")
    reason += "" if reason.endswith((".", "?")) else "."
    # Beside the names, the place holds positions in lists and the labels of a union's types.
    names = [part for part in fault["loc"][1:] if _is_name(part)]
    key = ".".join([name, *names])
    if fault["type"] == "missing":
        return f"`{key}` is needed."
    if fault["type"] == "extra_forbidden":
        hint = f" {did_you_mean(name, list(kind.model_fields))}" if key == name else ""
        return f"There is no setting `{key}`.{hint}"
    if not name:
        return reason
    shown = repr(fault["input"])
    shown = shown if len(shown) <= _LONGEST_SHOWN else f"{shown[:_LONGEST_SHOWN]}..."
    verb = "cannot hold" if any(isinstance(part, int) for part in fault["loc"]) else "cannot be"
    reason = reason.replace("Input should", "It should")
    return f"`{key}` {verb} {shown}. {reason[0].upper()}{reason[1:]}"


def _is_name(part: str | int) -> bool:
    return isinstance(part, str) and part.isidentifier() and part not in _TYPE_LABELS
