"""Generators and Markov libraries as versioned JSON files."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from heliosynth import __version__
from heliosynth._errors import InputError, NotEnoughData, check_format_version, refusal_reason
from heliosynth._setting_names import named
from heliosynth.generators import DailyModel, MarkovLibrary, model_class
from heliosynth.output._atomic import write_text

# Models of version 2 say what kind of input they rest on. Models of version 3 and libraries of
# version 2 may have any number of Markov states. Models of version 4 may rest on a typical year,
# and those of version 5 on a reanalysis.
_FORMAT_VERSIONS = {"model": 5, "library": 2}
# A file gets the earliest version that holds it, so that earlier releases can read it.
_VERSIONS_WITH_TEN_STATES = {"model": 2, "library": 1}
_VERSIONS_WITH_ANY_STATES = {"model": 3, "library": 2}
_VERSION_WITH_FIELD = {"typical_year": 4, "reanalysis": 5}
# The largest library that can be counted takes under 10 MB.
_MAX_BYTES = 20_000_000
# Text cannot hold a line break in JSON, so this matches real lists only.
_LIST_OF_NUMBERS = re.compile(r"\[\n[-+.,\deE\s]+\]")

_Stored = TypeVar("_Stored", bound=BaseModel)


def save_model(
    model: DailyModel, path: str | Path, inputs: Mapping[str, str] | None = None
) -> None:
    """Write a generator atomically, as versioned JSON.

    Args:
        model: Of any method.
        path: The file.
        inputs: SHA-256 of each file that it came from, by name.
    """
    _save("model", model, Path(path), inputs)


def load_model(path: str | Path) -> DailyModel:
    """Read a generator. This never imports code, so a plug-in's method must be registered first.

    Args:
        path: A file of ``save_model``, ``heliosynth fit`` or a study's ``generate`` stage.
    """
    document = _load(Path(path), "model")
    fields = document.get("model")
    if not isinstance(fields, dict):
        raise InputError(f"{path} holds no model. {_cure('model')}")
    try:
        kind = model_class(str(fields.get("method")))
    except InputError as error:
        raise InputError(
            f"{path} is of a method that is not registered. {error} If the method comes from a "
            f"plug-in, load that first with {named('plugins')}.",
            settings=["plugins"],
        ) from None
    # Version 1 does not say what a model was fitted to. Only monthly records are weighted by H0.
    if document["format_version"] == 1 and fields.get("record_years"):
        fields["fitted_to"] = "means" if fields.get("h0_weighted") else "days"
    return _parse(kind, fields, path, "model")


def save_library(
    library: MarkovLibrary, path: str | Path, inputs: Mapping[str, str] | None = None
) -> None:
    """Write a Markov library atomically, with its counts, as versioned JSON.

    Args:
        library: Counted or published.
        path: The file.
        inputs: SHA-256 of each file that it came from, by name.
    """
    _save("library", library, Path(path), inputs)


def load_library(path: str | Path) -> MarkovLibrary:
    """Read a Markov library.

    Args:
        path: A file of ``save_library``, or that of a Markov model.
    """
    document = _load(Path(path), "library")
    holder = document.get("model", document)
    if not isinstance(holder, dict) or "library" not in holder:
        raise InputError(f"{path} holds no Markov library. {_cure('library')}")
    return _parse(MarkovLibrary, holder["library"], path, "library")


def _save(kind: str, stored: BaseModel, path: Path, inputs: Mapping[str, str] | None) -> None:
    library = getattr(stored, "library", stored)
    ten_states = not isinstance(library, MarkovLibrary) or library.states == 10
    version = (_VERSIONS_WITH_TEN_STATES if ten_states else _VERSIONS_WITH_ANY_STATES)[kind]
    fields = stored.model_dump(mode="json")
    for name, first_version in _VERSION_WITH_FIELD.items():
        if fields.get(name):
            version = first_version
        else:
            fields.pop(name, None)
    document = {
        "format": f"heliosynth {kind}",
        "format_version": version,
        "package_version": __version__,
        "inputs": dict(inputs or {}),
        kind: fields,
    }
    text = json.dumps(document, indent=1, ensure_ascii=False)
    write_text(path, _LIST_OF_NUMBERS.sub(_on_one_line, text) + "\n")


def _cure(kind: str) -> str:
    return f"Make one with {named(f'make_{kind}')}."


def _on_one_line(numbers: re.Match[str]) -> str:
    return f"[{' '.join(numbers[0][1:-1].split())}]"


def _load(path: Path, kind: str) -> dict[str, Any]:
    refusal = f"{path} is not a heliosynth {kind} file"
    if not path.is_file():
        raise InputError(f"There is no {kind} file at {path}. {_cure(kind)}")
    try:
        if path.stat().st_size > _MAX_BYTES:
            raise InputError(f"{refusal}: it is over {_MAX_BYTES // 10**6} MB. {_cure(kind)}")
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError) as error:
        place = f" (line {error.lineno})" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(
            f"{refusal}: it is not JSON, or is cut short{place}. {_cure(kind)}"
        ) from None
    if isinstance(document, dict) and "left_out" in document:
        raise NotEnoughData(f"The study left {path} out. {document['left_out']}")
    version = document.get("format_version") if isinstance(document, dict) else None
    if not isinstance(version, int) or not str(document.get("format")).startswith("heliosynth "):
        raise InputError(f"{refusal}. {_cure(kind)}")
    check_format_version(path, version, _FORMAT_VERSIONS["model" if "model" in document else kind])
    return document


def _parse(kind: type[_Stored], fields: Any, path: str | Path, noun: str) -> _Stored:
    try:
        return kind.model_validate(fields)
    except ValidationError as error:
        problem = error.errors()[0]
        place = ".".join(map(str, [noun, *problem["loc"]]))
        reason = refusal_reason(problem).rstrip(".")
        raise InputError(f"{path} is damaged at '{place}': {reason}. {_cure(noun)}") from None
