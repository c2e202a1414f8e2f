"""A station's position, from the lines above a table."""

import re
from collections.abc import Iterable

from heliosynth import Site
from heliosynth.readers._tables.decoding import fold

_NUMBER = r"(?:\d+(?:[.,]\d+)?|[.,]\d+)"
# What may stand between a label and its value, as in `Latitude (graus) : -23.5`. INMET writes
# 0.03 as `;,03`.
_LINK = r"""\b\.?(?: ?[(\[][^)\]]*[)\]])?(?:[ :;="|]|(?<!;),|,(?!\d))*"""
_ANGLE = (
    rf"(?P<sign>[-+]?)(?P<degrees>{_NUMBER})"
    rf"(?: ?[^\w ,;.\"|] ?| (?=\d\d? ?[nsew]\b))?"
    rf"(?:(?P<minutes>{_NUMBER}) ?['′’]?(?: ?(?P<seconds>{_NUMBER}) ?[\"'′″]*)?)?"
    r"(?: ?(?:deg\w* )?(?P<side>[nsewo]|north|south|east|west)\b)?"
)
_LATITUDE = re.compile(rf"\blat(?:itude?)?{_LINK}{_ANGLE}")
_LONGITUDE = re.compile(rf"\blon(?:g|gitude?)?{_LINK}{_ANGLE}")
_ELEVATION = re.compile(
    rf"\b(?:alt(?:itude?)?|elev(?:ation)?|station height){_LINK}(-?{_NUMBER})(?![\d.,]* ?f)"
)
_NAME = re.compile(
    r"""^\W*(?:esta\S+o|station(?: name)?|nome|site)\s*:[\s;,|"]*([^;\t|"]*)""", re.IGNORECASE
)


def site_in(lines: Iterable[str], name: str = "") -> Site | None:
    """Return the site that labelled values such as ``Lat. 15°47'S`` describe, if they do."""
    lines = list(lines)
    text = " | ".join(map(fold, lines))
    elevation = _ELEVATION.search(text)
    names = (match[1].strip(" ,") for match in map(_NAME.match, lines) if match)
    return site_at(
        _angle(_LATITUDE.search(text)),
        _angle(_LONGITUDE.search(text)),
        _number(elevation[1]) if elevation else None,
        name or " ".join(next(names, "").split()),
    )


def site_at(
    latitude: float | None, longitude: float | None, elevation_m: float | None, name: str = ""
) -> Site | None:
    """Return a site from a file's values, leaving out those that cannot be true."""
    if latitude is None or not abs(latitude) <= 90:
        return None
    if longitude is not None and 180 < longitude <= 360:
        longitude -= 360
    return Site(
        float(latitude),
        float(longitude) if longitude is not None and abs(longitude) <= 180 else None,
        float(elevation_m) if elevation_m is not None and -500 < elevation_m < 9000 else None,
        name,
    )


def _angle(match: re.Match[str] | None) -> float | None:
    if match is None:
        return None
    parts = (match["degrees"], match["minutes"] or "0", match["seconds"] or "0")
    if not match["degrees"].isdecimal():
        parts = (match["degrees"], "0", "0")
    size = sum(_number(part) / 60**place for place, part in enumerate(parts))
    return -size if match["sign"] == "-" or (match["side"] or "n")[0] in "swo" else size


def _number(text: str) -> float:
    return float(text.replace(",", "."))
