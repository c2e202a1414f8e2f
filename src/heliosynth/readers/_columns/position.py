"""A station's position and offset from UTC, from the lines above a table.

A label takes a value only from its own line, or from the cell under it in a row of labels.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from heliosynth import Site
from heliosynth.readers._tables.cells import split_line
from heliosynth.readers._tables.decoding import fold

_NUMBER = r"(?:\d+(?:[.,]\d+)?|[.,]\d+)"
_SIXTIETHS = r"[0-5]?\d(?:[.,]\d+)?(?!\d)"
_SIDE = r"(?:north|south|east|west|norte|sul|sur|leste|este|oeste|[nsewo])"
_NOTE = r"(?: ?[(\[][^)\]]*[)\]]|[ _]deg[a-z]*\b\.?(?:[ _](?:north|south|east|west|[nsew])\b)?)"
# What may stand between a label and its value, as in `Latitude (graus) : -23.5`. INMET writes
# 0.03 as `;,03`.
_LINK = rf"""(?![a-z\d])\.?(?P<note>{_NOTE}?)(?:[ :;="|]|(?<!;),|,(?!\d))*"""
_LAT, _LON = r"lat(?:itud(?:e|ine)?)?", r"(?:lon(?:g|gitud(?:e|ine)?)?|lng)"
_HEIGHT = r"(?:alt(?:itude?)?|elev(?:ation)?|station height)"
_OF_STATION = r"(?:(?:weather |met\w* )?(?:station|site) )?"


def _angle_pattern(tag: str) -> str:
    """Match -23.5, 23°30'S, 23 30 15 S, S 23.5 or 23.5 deg S, in groups that end with a tag."""
    degree = r"(?: ?(?:deg[a-z]*\.?|d(?=\d)|[^\w ,;.\"|/+-]) ?|-(?=\d\d(?![\d.])))"
    spaced = rf" (?=(?:{_SIXTIETHS} ?){{1,2}}{_SIDE}\b)"
    return (
        rf"(?:(?P<before{tag}>{_SIDE})[ :=]*)?(?P<sign{tag}>[-+–]?) ?"
        rf"(?P<degrees{tag}>{_NUMBER})(?!\d)"
        rf"(?:(?:{degree}|{spaced})"
        rf"(?:(?<![.,])(?P<minutes{tag}>{_SIXTIETHS}) ?(?:min\w*|m|['′’:-])?"
        rf"(?: ?(?P<seconds{tag}>{_SIXTIETHS}) ?(?:sec\w*|[\"'′″]*))?)?)?"
        rf"(?(before{tag})|(?: ?(?P<side{tag}>{_SIDE})\b)?)"
    )


_ANGLE = _angle_pattern("")
_PAIR = rf"[(\[]?{_ANGLE}[ ,;/|]+{_angle_pattern('2')}"
_AND = r"\.?(?: ?[(\[][^)\]]*[)\]])?(?:[ ,;/&|-]|and)*"
_LAT_THEN_LON = re.compile(rf"\b{_LAT}{_AND}{_LON}(?:{_AND}{_HEIGHT})?{_LINK}{_PAIR}")
_LON_THEN_LAT = re.compile(rf"\b{_LON}{_AND}{_LAT}(?:{_AND}{_HEIGHT})?{_LINK}{_PAIR}")
_BY_SIDES = re.compile(rf"\b(?:coord\w*|position|location|site|station)\b.*?(?<![\w.,-]){_PAIR}")
_ELEVATION = re.compile(rf"\b{_HEIGHT}{_LINK}(?P<metres>-?{_NUMBER})(?![\d.,]* ?f)")
_ELEVATION_AFTER = re.compile(
    rf"^[#* ]*(?P<metres>-?\d+\.\d+)[^\w.]+(?:m )?{_OF_STATION}{_HEIGHT}\b(?P<note>.*)"
)
_FEET = re.compile(r"\bf(?:ee)?t\b")
_OF_A_GRID = re.compile(r"grid|resol|spacing|step|\d ?(?:x|by) ?\d|\b(?:x|by)\b")
_OFFSET = re.compile(
    r"^(?:utc[ _]offset(?P<seconds>[ _]seconds)?|tz|time[ _]?zone): ([-+]?\d+(?:\.\d+)?)$"
)
_NAME = re.compile(
    r"""^\W*(?:esta\S+o|station(?: name)?|nome|site)\s*:[\s;,|"]*([^;\t|"]*)""", re.IGNORECASE
)
# Lines that give a position without labels, each rewritten with them.
_DECIMAL = rf"[-+]?{_NUMBER}"
_GLOBAL = r'[",; ]+g[",; ]+'
_UNLABELLED = {
    # Meteonorm: 46.948 [deg N], 7.440 [deg E], 540 [m]
    rf"({_DECIMAL}) ?[(\[](?:deg\w*|°) ?([ns])[)\]]": r"latitude: \1 \2",
    rf"({_DECIMAL}) ?[(\[](?:deg\w*|°) ?([ew])[)\]]": r"longitude: \1 \2",
    rf"(longitude: .*?)({_DECIMAL}) ?\[m\]": r"\1 elevation: \2",
    # BADC-CSV, as of MIDAS: location,G,54.205,-1.39
    rf"^\W?location{_GLOBAL}": "lat/lon: ",
    rf"^\W?(latitude|longitude){_GLOBAL}": r"\1: ",
    rf"^\W?height{_GLOBAL}": "elevation: ",
    # TMY3: number, name, state, time zone, latitude, longitude, elevation
    r"^\d{5,6}, ?.+, ?\W?[a-z]{2}\W?, ?[-+]?1?\d(?:\.\d+)?, ?"
    r"(-?\d+\.\d+), ?(-?\d+\.\d+), ?(-?\d+)": (r"latitude: \1 longitude: \2 elevation: \3"),
}
_LONGEST_LINE = 2000


def site_in(lines: Iterable[str], name: str = "") -> Site | None:
    """Return the site that labelled values such as ``Lat. 15°47'S`` describe, if they do."""
    lines = [line[:_LONGEST_LINE] for line in lines]
    texts = [*_labelled_cells(lines), *(_with_labels(fold(line)) for line in lines)]
    latitude, longitude = _pair(texts) or (_coordinate(texts, _LAT), _coordinate(texts, _LON))
    if latitude is None:
        latitude, longitude = _pair_by_sides(texts)
    height = _first(_ELEVATION, texts) or _first(_ELEVATION_AFTER, texts)
    elevation_m = None
    if height:
        elevation_m = _number(height["metres"]) * (0.3048 if _FEET.search(height["note"]) else 1)
    names = (match[1].strip(" ,") for match in map(_NAME.match, lines) if match)
    return site_at(latitude, longitude, elevation_m, name or " ".join(next(names, "").split()))


def utc_offset_h_in(lines: Iterable[str]) -> float | None:
    """Return the offset from UTC that stands beside the position in a row of values."""
    stated = _first(_OFFSET, _labelled_cells(list(lines)))
    if stated is None:
        return None
    hours = float(stated[2]) / (3600 if stated["seconds"] else 1)
    return hours if abs(hours) <= 14 else None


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


def is_west_positive(label: str) -> bool:
    """Tell whether a label, such as ``Longitude (deg W)``, counts towards the west or south."""
    text = fold(label).replace("_", " ")
    if said := re.search(rf"positive (?:to |for |the |is )*({_SIDE})\b|\b({_SIDE}) pos", text):
        return _is_negative(said[1] or said[2])
    sides = re.findall(r"\b(?:north|south|east|west|[nsew])\b", text)
    return len(sides) == 1 and _is_negative(sides[0]) and not re.search("neg|minus|-", text)


def _with_labels(text: str) -> str:
    if not re.search(rf"\b(?:{_LAT}|{_LON})(?![a-z]|{_GLOBAL})", text):
        if re.search(_GLOBAL, text):
            text = text.replace('"', "")
        for pattern, labelled in _UNLABELLED.items():
            text = re.sub(pattern, labelled, text)
    return text


def _labelled_cells(lines: list[str]) -> Iterator[str]:
    """Yield ``label: value`` for each cell of a row of labels that has a row of values under it."""
    filled = [line.lstrip("#* ") for line in lines if line.strip(" \t,;|")]
    for upper, lower in pairwise(filled):
        if not re.search(rf"(?i)\b(?:{_LAT}|{_LON})(?![a-z])", upper):
            continue
        separator = next((mark for mark in "\t;|," if mark in upper), " ")
        labels, values = (split_line(line.rstrip(separator), separator) for line in (upper, lower))
        numbered = any(re.search(r"(?<![\w(])\d", re.sub(r"\(.*?\)", "", cell)) for cell in labels)
        fits = len(values) == len(labels) or (separator != " " and 1 < len(values) < len(labels))
        if fits and not numbered:
            yield from (fold(f"{a.rstrip(':')}: {b}") for a, b in zip(labels, values, strict=False))


def _first(pattern: re.Pattern[str], texts: Iterable[str]) -> re.Match[str] | None:
    return next(filter(None, map(pattern.search, texts)), None)


def _pair(texts: list[str]) -> tuple[float, float] | None:
    """Return the two numbers that follow two labels, as in ``Lat/Lon: 33.1, -112.0``."""
    if match := _first(_LAT_THEN_LON, texts):
        return _angle(match), _angle(match, "2")
    if match := _first(_LON_THEN_LAT, texts):
        return _angle(match, "2"), _angle(match)
    return None


def _pair_by_sides(texts: list[str]) -> tuple[float | None, float | None]:
    """Return two numbers that only their sides tell apart, as in ``Site: 33.1 N, 112.0 W``."""
    for match in filter(None, map(_BY_SIDES.search, texts)):
        tags = {_side(match, tag)[:1]: tag for tag in ("", "2")}
        north, east = tags.keys() & {"n", "s"}, tags.keys() & {"e", "w"}
        if north and east:
            return _angle(match, tags[north.pop()]), _angle(match, tags[east.pop()])
    return None, None


def _coordinate(texts: list[str], label: str) -> float | None:
    either = rf"(?:{_LAT}|{_LON})"
    after_label = re.compile(rf"(?P<lead>\b(?:west|south) )?\b{label}{_LINK}{_ANGLE}")
    # A whole number before a label is rather the number of a column.
    value = rf"(?<![\w.,-])(?=[-+]?\d+(?:\.\d|\W*{_SIDE}\b|°)){_ANGLE}[^\w.]+{_OF_STATION}"
    before_label = re.compile(rf"(?P<lead>){value}{label}\b(?P<note>{_NOTE}?)")
    for text in texts:
        if not re.search(rf"\b{label}(?![a-z])", text) or re.search(
            rf"{either}{_AND}{either}", text
        ):
            continue
        # In "33.1 lat, 112.0 lon", the last label has no number after it.
        values_lead = re.match(rf"[#* ]*{value}{either}\b", text) or not re.search(
            rf".*\b{either}{_LINK}{_ANGLE}(?!.*\b{either}\b)", text
        )
        match = None
        if values_lead and not _OF_A_GRID.search(text):
            match = before_label.search(text)
        if match := match or after_label.search(text):
            angle, note = _angle(match), f"{match['lead'] or ''} {match['note']}"
            if _side(match, "") or not is_west_positive(note):
                return angle
            # "-105 deg W" says west twice.
            return -angle if "pos" in note else -abs(angle)
    return None


def _side(match: re.Match[str], tag: str) -> str:
    return match[f"side{tag}"] or match[f"before{tag}"] or ""


def _is_negative(side: str) -> bool:
    return side.startswith(("s", "w", "o"))


def _angle(match: re.Match[str], tag: str = "") -> float:
    parts = [match[f"{name}{tag}"] or "0" for name in ("degrees", "minutes", "seconds")]
    parts = parts if parts[0].isdecimal() else parts[:1]
    size = sum(_number(part) / 60**place for place, part in enumerate(parts))
    return -size if match[f"sign{tag}"] in ("-", "–") or _is_negative(_side(match, tag)) else size


def _number(text: str) -> float:
    return float(text.replace(",", "."))
