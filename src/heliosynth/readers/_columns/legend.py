"""What the lines above and below a table say about its columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from heliosynth.readers._columns.lookalikes import is_level, lookalike
from heliosynth.readers._settings import full_unit_in
from heliosynth.readers._tables.decoding import fold

_MARGIN = r"^[\s#*%!/\"'-]*"
_LINK = r"""[\s:=;,|."')-]+"""
_TEXT = r"(?P<text>(?:[(\[]|[^\W\d]|0[.,]0*1 ).*)"
_NUMBERED = re.compile(rf"(?i){_MARGIN}(?:col(?:umn)?\.? ?|field )?(\d\d?){_LINK}{_TEXT}")
_PER_AREA = re.compile(r"(?<![\d.])c?m\W{0,2}2|[jwh]m\W{0,2}2|langley|\bly\b")
_OF_RADIATION = re.compile(
    r"radia|irrad|solar|glob|strahl|straling|rayonn|\bghi|\bunit|unid|einheit"
)
_OF_OTHERS = re.compile(
    r"sensitiv|calibr|constant|thresh|accura|uncert|resol|\bnet|long|dif|dire[ck]"
)
_SCALE = re.compile(r"(?:\bin |[(\[] ?)(0[.,]0*1) ?[^\W\d]|(?:\bin |[(\[] ?)(0[.,]0*1) ?°")


@dataclass(frozen=True)
class Legend:
    """The notes around a table."""

    lines: Sequence[str] = ()

    def about(self, title: str) -> str:
        """Return what a line such as ``Q : global radiation (J/cm2)`` says of a title."""
        if not title:
            return ""
        # A sentence may begin with a title that is a word, as "Rain in the valley" does.
        key = re.escape(title) + ("(?! [a-z])" if len(title) > 2 and title.istitle() else "")
        entry = re.compile(rf"{_MARGIN}(?:[\d-]+\s+|long_name,)?{key}{_LINK}{_TEXT}")
        found = (entry.match(line) for line in self.lines if title in line)
        return next((" ".join(match["text"].split()).strip(',;" ') for match in found if match), "")

    def unit_text(self, title: str) -> str:
        """Return the parts of a title's entry that may be a unit: in brackets, or after "in"."""
        pieces = re.findall(r"[(\[][^)\]]*[)\]]|(?<=\bin )[^,;(\[]*", self.about(title))
        return " ".join(f"({piece.strip('()[] ').removeprefix('in ')})" for piece in pieces)

    def lookalike_note(self, titles: Sequence[str]) -> str | None:
        """Return a note on the whole table that speaks of no radiation but a lookalike."""
        notes = [line for line in self.lines if _OF_RADIATION.search(fold(line))]
        if any(map(lookalike, titles)) or any(map(self.about, titles)):
            return None
        # A note may name a place, such as South Farm.
        is_other = notes and all(
            lookalike(note, by_hints=False) and not is_level(note) for note in notes
        )
        return notes[0].strip(" #,;") if is_other else None

    def titles(self, width: int) -> list[str] | None:
        """Return the titles of a table without a header, if the notes number its columns."""
        entries = filter(None, map(_NUMBERED.match, self.lines))
        named = {int(entry[1]): " ".join(entry["text"].split()).strip(",;* ") for entry in entries}
        if len(named) < 2 or sorted(named) != list(range(1, len(named) + 1)) or len(named) > width:
            return None
        return [named.get(number, f"column {number}") for number in range(1, width + 1)]

    def unit(self, title: str, other_titles: Sequence[str]) -> str | None:
        """Return the unit of a title's own entry, or else the only one noted for radiation."""
        if own := _unit_per_area(self.about(title)):
            return own
        units = set()
        for line in self.lines:
            text = fold(line)
            if not (unit := _unit_per_area(line)) or _OF_OTHERS.search(text) or lookalike(line):
                continue
            is_entry = any(Legend([line]).about(other) for other in other_titles)
            if _OF_RADIATION.search(text) and not is_entry and scale_in(line) == 1:
                units.add(unit)
        return units.pop() if len(units) == 1 else None


def scale_in(text: str) -> float:
    """Return the 0.1 of ``in 0.1 MJ/m2``."""
    scale = _SCALE.search(text)
    return float((scale[1] or scale[2]).replace(",", ".")) if scale else 1.0


def _unit_per_area(text: str) -> str | None:
    # In running text, a lone W is more often west than watts.
    return full_unit_in(text) if _PER_AREA.search(fold(text)) else None
