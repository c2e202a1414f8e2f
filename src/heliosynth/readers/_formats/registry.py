"""The registry of file formats: the shipped ones and those of plug-ins."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from heliosynth._errors import InputError
from heliosynth._plugins import load_installed_plugins
from heliosynth.readers._part import Part

# What a format is shown: the whole file as an ``InputFile``, or a ``Document`` of text or of JSON.
Input = Literal["file", "text", "json"]
PLAIN_TABLE = "plain table"


@dataclass(frozen=True)
class Format:
    """A file format.

    Attributes:
        name: As messages and the ``reading`` table show it.
        read: Returns None if its input is not of this format.
        takes: The kind of input that ``read`` is given.
        satellite: Every file of this format holds a satellite's or a reanalysis's estimates.
        defined_by: The full name of a plug-in's function; empty for a shipped format.
    """

    name: str
    read: Callable[[Any], Part | None]
    takes: Input = "text"
    satellite: bool = False
    defined_by: str = ""


_FORMATS: dict[tuple[str, Input], Format] = {}


def register(new: Format) -> None:
    """Add a format. Defining the same function again, as a notebook does, replaces its format."""
    taken = new.name.casefold() == PLAIN_TABLE or any(
        old.name.casefold() == new.name.casefold() and old.defined_by != new.defined_by
        for old in _FORMATS.values()
    )
    if taken:
        raise InputError(
            f"There is already a file format named '{new.name}'.", cure="Choose another name."
        )
    _FORMATS[new.name, new.takes] = new


def formats(takes: Input) -> list[Format]:
    """Return the formats that take a kind of input, in the order in which they are tried."""
    load_installed_plugins()
    return [one for one in _FORMATS.values() if one.takes == takes]


def format_names() -> list[str]:
    """List the file formats that can be read.

    Returns:
        The names of the plug-ins' formats, then the shipped ones, and last "plain table", which
        takes any other table.
    """
    names = (one.name for one in (*formats("file"), *formats("text"), *formats("json")))
    return [*dict.fromkeys(names), PLAIN_TABLE]
