"""What titles and notes say about a table's clock."""

import re
from collections.abc import Sequence
from contextlib import suppress
from zoneinfo import ZoneInfo

from heliosynth.readers._settings import Stamp, parse_zone
from heliosynth.readers._tables.decoding import fold

_UTC = r"(?<![a-z])(?:utc|gmt)(?: ?[-+] ?\d\d?(?::?\d\d)?)?(?![a-z\d])"
_ZONE = rf"({_UTC}|[a-z]+/[a-z_/-]+)"
_ALL_TIMES = r"time ?zone|zeitzone|fuseau horaire|zona horaria|fuso horario|times|time ?stamps"
_STAMP_WORDS: dict[Stamp, str] = {
    "end": r"\b(?:end|ending|fim|fin|ende)\b",
    "start": r"\b(?:start|starting|begin\w*|inicio|debut)\b",
}


def offset_h_in(titles: str) -> float | None:
    """Return the offset from UTC that a title such as ``Time (UTC-3)`` states."""
    found = re.search(_UTC, fold(titles))
    zone = _zone(found[0]) if found else None
    return zone if isinstance(zone, float) else None


def stamp_in(titles: str) -> Stamp | None:
    """Return the moment of the interval that a title such as ``HourEnding`` states."""
    name = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|[_\d]", " ", titles))
    return next((stamp for stamp, word in _STAMP_WORDS.items() if re.search(word, name)), None)


def zone_in_notes(lines: Sequence[str], title: str) -> float | ZoneInfo | None:
    """Return the zone that a note gives for a column, as in "time in UTC", or for all times."""
    subjects = [re.escape(fold(title))] if title else []
    if not re.search("lo[ck]al", fold(title)):
        subjects.append(_ALL_TIMES)
    for subject in subjects:
        said = re.compile(rf"(?<!\w)(?<!local )(?:{subject})\W+(?:(?:is|are|given|in)\W+)*{_ZONE}")
        for found in filter(None, map(said.search, map(fold, lines))):
            if (zone := _zone(found[1])) is not None:
                return zone
    return None


def _zone(text: str) -> float | ZoneInfo | None:
    with suppress(ValueError):
        return parse_zone(text)
    return None
