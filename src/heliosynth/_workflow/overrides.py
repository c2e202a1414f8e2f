"""A station's own settings: the columns SECTION.KEY of the sheet, such as ``sizing.load_wh``."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

import yaml
from pydantic import BaseModel

from heliosynth._errors import InputError, did_you_mean
from heliosynth._workflow.config import StudyConfig, TextLoader, merge
from heliosynth._workflow.typed import kinds_of, parse_settings, plain_key, tidy_settings

# These choose among the stations, or serve all of them at once.
_OF_THE_STUDY = ("figures.", "inmet.", "replication.", "works.", "fill.pagerank_")
# These act on a station's own record. The pooled libraries follow the config alone.
_OF_A_RECORD = (
    *("neighbours.", "satellite.", "quality.", "fill.", "distributions.", "box_jenkins."),
    *("markov.", "scoreboard."),
)
_NUMBERS = re.compile(r"[-−+\d.,eE\s;|]+")


@cache
def station_keys() -> list[str]:
    """Return the settings that a station can have of its own, as SECTION.KEY."""
    return [key for key in _fields() if not key.startswith(_OF_THE_STUDY)]


def needs_record(key: str) -> bool:
    return key.startswith(_OF_A_RECORD) and key != "markov.library"


def setting_heading(cell: str, place: str) -> str:
    """Return a heading as SECTION.KEY, or refuse it if no station can have that setting."""
    heading = ".".join(map(plain_key, cell.split(".", 1)))
    if heading not in _fields():
        hint = did_you_mean(heading, station_keys())
        raise InputError(f"{place}: '{cell}' is not a setting. {hint}")
    if heading not in station_keys():
        raise InputError(
            f"{place}: '{heading}' is a setting of the whole study, so a station cannot have its "
            "own. Move it to the config."
        )
    return heading


def station_config(
    given: Mapping[str, Any], cells: Mapping[str, str], label: str, place: str
) -> StudyConfig:
    """Return the study's config with a station's cells in place of its own values.

    Args:
        given: The config as the user gave it. Defaults are not filled in, because one setting's
            default may follow from another setting.
        cells: The station's cells that are not empty, by their headings SECTION.KEY.
        label: The station's.
        place: The sheet and the line, for messages.
    """
    own: dict[str, dict[str, Any]] = {}
    for heading, cell in cells.items():
        section, _, key = heading.partition(".")
        own.setdefault(section, {})[key] = _value(cell, heading, place)
    own = tidy_settings(StudyConfig, own, place)
    for overrule in own.get("quality", {}).get("overrules", []):
        if isinstance(overrule, dict) and overrule.setdefault("station", label) != label:
            raise InputError(
                f"{place}: an overrule in this row is for '{overrule['station']}'. Move it to "
                "that station's row, or to the config."
            )
    return parse_settings(StudyConfig, merge(given, own), place)


def _value(cell: str, heading: str, place: str) -> Any:
    """Return a cell as the config would hold it: text, a list or a mapping."""
    if cell.startswith(("[", "{")):
        try:
            return yaml.load(cell, TextLoader)
        except yaml.YAMLError as error:
            raise InputError(
                f"{place}: '{heading}' cannot be read: {getattr(error, 'problem', error)}. Write "
                "it as in the config, on one line, such as [a, b] or {key: value}."
            ) from None
    kinds = set(kinds_of(_fields()[heading]))
    if not kinds & {tuple, list}:
        return cell
    if not kinds & {int, float}:
        return re.split(r"[\s,;|]+", cell)
    if not _NUMBERS.fullmatch(cell):
        return cell
    # A single comma is a decimal comma, or a mistake that is refused later.
    words = re.split(r",?[\s;|]+", cell)
    words = cell.split(",") if len(words) == 1 and cell.count(",") > 1 else words
    takes_one_number = _alternatives(_fields()[heading]) & {int, float}
    return cell if len(words) == 1 and takes_one_number else words


def _alternatives(annotation: Any) -> set[Any]:
    """Return the types that a whole value may have, without those of its items."""
    if get_origin(annotation) is Annotated:
        return _alternatives(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return set().union(*map(_alternatives, get_args(annotation)))
    return {get_origin(annotation) or annotation}


@cache
def _fields() -> dict[str, Any]:
    return dict(_section_fields())


def _section_fields() -> Iterator[tuple[str, Any]]:
    for section, field in StudyConfig.model_fields.items():
        if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
            for key, inner in field.annotation.model_fields.items():
                yield f"{section}.{key}", inner.annotation
