"""The units of a load, and where a file states one."""

import re
from dataclasses import dataclass

from heliosynth.readers._columns.legend import Legend
from heliosynth.readers._tables.table import Table, column_name

_WATTS = re.compile(
    r"(?<![a-z])(?P<prefix>k|kilo|m|mega)? ?w(?:atts?)?(?:[ -]?(?P<hours>h|hrs?|hours?))?"
    r"(?:(?P<per_hour>/h)|/(?:hh|\d+ ?min|interval))?(?![a-z/]|.m.?2)"
)
_JOULES = re.compile(r"(?:^|[(\[])(?P<prefix>[km]?)j(?:$|[)\]])")
_PREFIXES = {"": ("", 1.0), "k": ("k", 1e3), "m": ("M", 1e6)}
_UNIT_TITLE = r"units?(?: of measure\w*)?|uom|unidade?|einheit|unite|unita|eenheid"
_UNIT_NOTE = re.compile(rf"\b(?:{_UNIT_TITLE}|in|en|em)\b\W+(.*)")


@dataclass(frozen=True)
class LoadUnit:
    """A unit of power or of energy."""

    name: str
    factor: float  # to W for a power, and to Wh for an energy
    is_energy: bool


def load_unit_in(text: str) -> LoadUnit | None:
    """Return the unit that a title or an option spells, if any."""
    name = column_name(re.sub(r"(?<=[a-z]{2})(?=(?:[kKM]?Wh?|Kwh?)\b)", " ", text))
    name = name if _WATTS.search(name) else column_name(text)
    if watts := _WATTS.search(name):
        prefix, factor = _PREFIXES[(watts["prefix"] or "")[:1]]
        if re.search(r"(?<![A-Za-z])mW", text):
            prefix, factor = "m", 1e-3
        is_energy = bool(watts["hours"]) and not watts["per_hour"]
        return LoadUnit(f"{prefix}Wh" if is_energy else f"{prefix}W", factor, is_energy)
    if joules := _JOULES.search(name):
        prefix, factor = _PREFIXES[joules["prefix"]]
        return LoadUnit(f"{prefix}J", factor / 3600, is_energy=True)
    return None


def stated_unit(table: Table, column: int, of_time: list[int], legend: Legend) -> LoadUnit | None:
    """Return the unit that a title or note gives the load; or else the table's only other one."""
    title = table.titles[column]
    if own := load_unit_in(title) or load_unit_in(legend.unit_text(title)):
        return own
    said = re.compile(rf"(?i)(?<!\w){re.escape(title)} in (\w+)")
    for note in filter(None, map(said.search, legend.lines if title else ())):
        if own := load_unit_in(note[1]):
            return own
    if (units := table.find(_UNIT_TITLE)) is not None:
        texts = table.cells(units).unique().to_pylist()
    else:
        # The corner cell, over the times, may hold the unit of all the other columns.
        texts = [table.titles[place] for place in of_time]
        notes = (_UNIT_NOTE.search(line.lower()) for line in legend.lines)
        texts += [note[1] for note in notes if note and _WATTS.match(note[1])]
    found = set(filter(None, map(load_unit_in, texts)))
    return found.pop() if len(found) == 1 else None
