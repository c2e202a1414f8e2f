"""What the columns of a plain table hold, by their names in several languages."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from heliosynth._errors import InputError, warn
from heliosynth._setting_names import named
from heliosynth.readers._columns.behaviour import is_constant, is_of_another_plane, like_global
from heliosynth.readers._columns.legend import Legend
from heliosynth.readers._columns.lookalikes import is_level, lookalike
from heliosynth.readers._part import RADIATION, Basis
from heliosynth.readers._settings import unit_in
from heliosynth.readers._tables.decoding import Unrecognised, fold
from heliosynth.readers._tables.table import Table, shorten

M_S_PER_KNOT = 1852 / 3600

_MIN, _MAX = r"\bmin\w*|\bmn\b|\blow\b", r"\bmax\w*|\bmx\b|\bhi(?:gh)?\b"
# The "min" of "ly/min" is a minute.
_NOT_A_MEAN = rf"(?<!\bly )(?<!cm2 )(?<!cm 2 )(?<!per )(?:{_MIN})|{_MAX}|\btm[nx]\b|\bpeak\b"
_NOT_A_VALUE = (
    r"\b(?:std|sd|stdev|flags?|q[cfn]\w*|quality|source|uncert\w*|error|code|count|status|time"
    r"|ind|filled|draw)\b|^fails\b"
)
_NOT_GLOBAL = (
    r"\b(?:net\w*|saldo|liquida|par|ppfd|uv\w*|lw\w*|long\w*|ir|infra\w*|refle\w*|up\w*|out\w*"
    r"|(?:sw)?dif\w*|(?:sw)?dir\w*|beam|normal|[db][nh]i|illum\w*|ilmn|bal|lux|zenith|azimuth|elev\w*|angle"
    r"|altitude|temp\w*|index|ratio|kt|volt\w*|pv|noon|thermal|\w*w(?:ae|a)rme\w*|latent|sensible"
    r"|langwell\w*|onda (?:larga|longa)|strd?|ssr|fdir)\b"
)
# These rule a title out unless it has a unit of radiation, as "kJ/m2 or hours" has.
_NOT_RADIATION = re.compile(r"\b(?:hours|duration|power)\b")
_PER_AREA = re.compile(r"m ?2|lang|\bly\b|square")
_NOT_AIR = (
    r"soil|solo|suelo|boden|grass|dew|orvalho|wet|panel|module|cell|water|surf|logger|cpu"
    r"|wind|^in |inside|indoor"
)
_BEAM = r"\b(?:beam|direct[aeo]?|diret+a|direkt\w*|swdir\w*|dir(?= (?:rad|irr|hor|nor))|fdir)\b"
_NOT_BEAM = rf"illum|wind|v\w*nto|fraction|\buv|\bpar\b|glob|\bdif|{_NOT_A_MEAN}"
_TEMPERATURE = r"\b(?:temp\w*|air ?t\w*|ta|tair|t|t2m?|lufttemp\w*|dry ?bulb)\b"
_AMBIENT = (
    r"\b(?:te? ?(?:amb\w*|air|ext|out(?:door|side))|amb(?:ient)? ?te?(?:mp\w*)?|tamb\w*"
    r"|(?:aussen|umgebungs|buiten|lucht|out(?:door|side))temp\w*)\b"
)
_HUMIDITY = r"\b(?:rh\w*|ur|hum|humid\w*|umid\w*|humedad|\w*feuchte\w*)\b"
_WIND = r"\b(?:wind\w*|vento|viento|vent|ws\d*m?|wspd|wdsp|u2|u10)\b"
# For each variable: patterns from the surest to the vaguest, and what rules a name out.
_NAMES: dict[str, tuple[tuple[str, ...], str]] = {
    "ghi": (
        (
            r"\bghi\b",
            r"\b(?:glob\w*|glo|glorad|g rad|srad|swd\w*|sw ?(?:in|down|dwn)|rsds|ssrd|rg|rs|gh"
            r"|^[gh] h|slr ?(?:fd|k?w)|sol(?:ar)? ?rad\w*|shortwave|short wave"
            r"|g(?:lbl?|bl|l) ?(?:ir?rad\w*|rad\w*|hor\w*))\b",
            r"\b(?:solar\w*|i?r?radia\w*|irrad?|rad|radn|\w*strahlung|straling|rayonnement|slr\w*"
            r"|pyr\w*|glbl?|gbl)\b",
        ),
        rf"{_NOT_GLOBAL}|{_NOT_A_MEAN}",
    ),
    "dhi": (
        (r"\bdhi\b", r"\b(?:(?:sw)?dif\w*|g dh)\b"),
        rf"fraction|ratio|illum|temp|\bpar\b|ppfd|glob|{_NOT_A_MEAN}",
    ),
    "dni": ((r"\b(?:[db]ni|g bn|[gh]b n)\b", rf"(?=.*\bnor).*{_BEAM}"), _NOT_BEAM),
    # These two serve only to compute global radiation.
    "bhi": ((r"\b(?:bhi|ebh|g bh)\b", rf"(?=.*\bhor).*{_BEAM}"), _NOT_BEAM),
    "beam": ((_BEAM,), _NOT_BEAM),
    "sunshine_h": (
        (
            r"\b(?:sunshine\w*|sun ?hours?|insolac\w*|brilho|heliofan\w*|sonnenschein\w*|ssd)\b",
            r"^sun(?: h\w*)?$|^insolation (?:h|hours?)$",
        ),
        r"\b(?:pct|percent\w*|fraction|possible|relative)\b",
    ),
    "rain_mm": (
        (r"\b(?:rain\w*|prec\w*|prcp|ppt|chuva|lluvia|niederschlag\w*|pluie)\b",),
        rf"water|rate|intens|dur|days|{_NOT_A_MEAN}",
    ),
    "temp_min_c": (
        (r"\b(?:t ?min|tn|mint\w*|temp ?min\w*)\b", rf"(?=.*{_TEMPERATURE}).*(?:{_MIN})"),
        _NOT_AIR,
    ),
    "temp_max_c": (
        (r"\b(?:t ?max|tx|maxt\w*|temp ?max\w*)\b", rf"(?=.*{_TEMPERATURE}).*(?:{_MAX})"),
        _NOT_AIR,
    ),
    "temp_dew_c": ((r"\b(?:t?dew\w*|orvalho|taupunkt\w*|td)\b",), _NOT_A_MEAN),
    "temp_air_c": (
        (r"\b(?:tavg|tmean|tmed)\b", _TEMPERATURE, _AMBIENT),
        rf"{_NOT_AIR}|\brht\b|{_NOT_A_MEAN}",
    ),
    "humidity_min_pct": ((rf"\brhmin|(?=.*{_HUMIDITY}).*(?:{_MIN})",), "soil|solo"),
    "humidity_max_pct": ((rf"\brhmax|(?=.*{_HUMIDITY}).*(?:{_MAX})",), "soil|solo"),
    "humidity_pct": ((_HUMIDITY,), rf"soil|solo|^in |inside|indoor|\brht\b|spec|abs|{_NOT_A_MEAN}"),
    "pressure_hpa": (
        (r"\b(?:pres\w*|bp|^bar|baro\w*|\w*druck|patm)\b",),
        rf"vap|sea|msl|present|{_NOT_A_MEAN}",
    ),
    "wind_gust_m_s": ((r"\b(?:gust\w*|rajada|racha)\b",), r"\bdir|\btm[nx]\b"),
    "wind_direction_deg": (
        (r"\b(?:wdir|wd\d*m?|wind ?dir\w*|windrichtung|direc\w* d\w* v\w*nto|v\w*nto direc\w*)\b",),
        r"\bsd\d",
    ),
    "wind_speed_m_s": ((_WIND,), rf"dir|richtung|run|chill|invalid|samp|\btx\b|{_NOT_A_MEAN}"),
}
_VAGUE_RADIATION = 2
_LEVEL_DIFFUSE = re.compile(r"\bdif\w* ?h(?:or\w*)?\b")
_OF_RADIATION = re.compile(r"\b(?:gl|gbl|dir|beam|dif|[gbd]\w?i\b|poa|rad|irr|total)")
# These describe the station or the rows, and nobody looks for them in a record.
_NOT_A_MEASUREMENT = re.compile(
    r"\b(?:id\w*|stat(?:ion)?|stn|site|lat\w*|lon|lng|longitude|elevation|altitude|record|index|date"
    r"|year|ano|month|mes|day|dia|doy|hour|minute|suspect|units?|column)\b|\w q$|^$"
)
_LISTED_UNUSED = 8
_PLAIN_GHI = r"ghi(?: \w{1,3} c?m ?2)?|sw in f|shortwave radiation w m2"


@dataclass(frozen=True)
class Columns:
    """The column of each variable that a table holds, and how sure that is."""

    places: dict[str, int]
    bases: dict[str, Basis]
    beam: Literal["normal", "horizontal"] | None  # the plane of the column for "dni"


def words(title: str) -> str:
    """Return a title as lower-case words: ``AirT_C_Avg`` is ``air t c avg``."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", title)
    return " ".join(re.findall(r"[a-z0-9]+", fold(spaced).replace("ß", "ss")))


def find_variables(table: Table, taken: Collection[int], legend: Legend) -> Columns:
    """Return the columns that the user chose, or that their titles or the legend give away."""
    found = {name: column for name in _NAMES if (column := table.choice(name)) is not None}
    bases: dict[str, Basis] = dict.fromkeys(found, "given")
    if "ghi" in found and (kind := lookalike(table.titles[found["ghi"]])):
        warn(
            f"By its title, '{table.titles[found['ghi']]}' in {table.name} is {kind}. It is read "
            f"as global horizontal radiation, as {named('columns')} asks."
        )
    titles = {i: title for i, title in enumerate(table.titles) if i not in taken}
    entries = {i: entry for i, title in titles.items() if (entry := legend.about(title))}
    others = {
        i for i, title in titles.items() if lookalike(title) or is_other_by_legend(title, legend)
    }
    # With beam and diffuse named by the user, only a title that leaves no doubt is global.
    has_given_sum = "dhi" in found and not found.keys().isdisjoint({"dni", "bhi"})
    for texts in (titles, entries):
        for variable in _NAMES:
            if variable in found:
                continue
            barred = {*found.values(), *(others if variable in (*RADIATION, "bhi", "beam") else ())}
            free = {i: text for i, text in texts.items() if i not in barred}
            if variable == "dhi":
                free = _on_the_horizontal(table, free, titles, found.get("ghi"), legend)
            sure = variable == "ghi" and has_given_sum
            if match := _best_match(table, variable, free, only_sure=sure):
                found[variable], bases[variable] = match
    vague: dict[str, int] = {}
    has_sum = "dhi" in found and not found.keys().isdisjoint({"dni", "bhi", "beam"})
    free = {i: title for i, title in titles.items() if i not in {*found.values(), *others}}
    if "ghi" not in found and not has_sum:
        vague = _by_unit_or_letter(table, free)
        if not (vague or found or others):
            vague = _only_other_column(table, titles)
    if "ghi" not in vague | found and not has_given_sum:
        _check_no_global(table, vague | found, free)
    guessed = "ghi" in vague or bases.get("ghi") == "guessed"
    if guessed and (note := legend.lookalike_note(table.titles)):
        raise InputError(
            f"By the note '{shorten(note, 80)}', the radiation in {table.name} is "
            f"{lookalike(note)}.",
            ["columns"],
            cure="If a column is global and horizontal, name it with "
            f"{named('columns', 'ghi=NAME')}.",
        )
    return _with_one_beam(
        vague | found, {name: bases.get(name, "guessed") for name in vague | found}
    )


def _on_the_horizontal(
    table: Table,
    texts: Mapping[int, str],
    titles: Mapping[int, str],
    ghi: int | None,
    legend: Legend,
) -> dict[int, str]:
    """Leave out the diffuse of a tilted plane, which a title often calls just diffuse."""
    pattern = "|".join(_NAMES["dhi"][0])
    names = {i: name for i, name in _allowed("dhi", texts).items() if re.search(pattern, name)}
    level = [
        i
        for i, name in names.items()
        if is_level(f"{name} {legend.about(titles[i])}")
        or _LEVEL_DIFFUSE.search(name)
        or re.search(_NAMES["dhi"][0][0], name)
    ]
    if not level and ghi is not None:
        near = [i for i, title in titles.items() if _OF_RADIATION.search(words(title))][:12]
        level = [i for i in names if len(near) < 3 or not is_of_another_plane(table, i, ghi, near)]
    return {i: texts[i] for i in (level if level or ghi is not None else names)}


def _check_no_global(table: Table, found: Mapping[str, int], free: Mapping[int, str]) -> None:
    """Ask before summing beam and diffuse, if a column of unknown title behaves like their sum."""
    beam = next((found[name] for name in ("bhi", "dni", "beam") if name in found), None)
    if beam is None or "dhi" not in found:
        return
    unknown = [i for i in _allowed("ghi", free) if i not in found.values()]
    if like := like_global(table, beam, found["dhi"], unknown):
        titles = " and ".join(f"'{table.titles[column]}'" for column in like)
        plane = "bhi" if "bhi" in found else "dni"
        components = f"{plane}={table.titles[beam]},dhi={table.titles[found['dhi']]}"
        raise InputError(
            f"No title in {table.name} names global radiation, but the values of {titles} behave "
            "like it.",
            ["columns"],
            cure=f"If that is right, give {named('columns', 'ghi=' + table.titles[like[0]])}. To "
            f"sum beam and diffuse instead, name them as {components}; a beam on the horizontal "
            "is bhi, and one normal to the sun is dni.",
        )


def unused_titles(table: Table, used: Collection[int]) -> str:
    """List the columns of measurements that are not read, or return an empty text."""
    ignored = re.compile(f"{_NOT_A_VALUE}|{_NOT_A_MEASUREMENT.pattern}")
    titles = [
        shorten(title)
        for column, title in enumerate(table.titles)
        if column not in used and not ignored.search(words(title) or title)
    ]
    more = len(titles) - _LISTED_UNUSED
    return "; ".join(titles[:_LISTED_UNUSED]) + (f"; and {more} more" if more > 0 else "")


def names_radiation(title: str) -> bool:
    """Tell whether a title may be that of global radiation, by its words or its unit."""
    names = _allowed("ghi", {0: title}).values()
    return any(re.search("|".join(_NAMES["ghi"][0]), name) or _has_unit(title) for name in names)


def no_radiation_column(name: str, titles: str) -> Unrecognised:
    kinds = [(title, lookalike(title)) for title in titles.split("; ")]
    passed = [f"'{title}' is {kind}" for title, kind in kinds if kind][:3]
    if passed:
        return Unrecognised(
            f"{name} has no radiation column that is global and horizontal: {', '.join(passed)}. "
            f"Its columns are: {titles}.",
            ["columns"],
            cure="Get the data on the horizontal, or, if they are there, name them with "
            f"{named('columns', 'ghi=NAME')}, or as dni=NAME,dhi=NAME.",
        )
    return Unrecognised(
        f"{name} has no radiation column. Its columns are: {titles}.",
        ["columns"],
        cure=f"If one of them is global radiation, name it with {named('columns', 'ghi=NAME')}. "
        "Beam and diffuse do as well: dni=NAME,dhi=NAME, or bhi=NAME,dhi=NAME for a beam on the "
        "horizontal.",
    )


def is_other_by_legend(title: str, legend: Legend) -> bool:
    """Tell a legend's entry for a lookalike from one that only mentions some, further on."""
    entry = re.split(r"[.;] ", legend.about(title))[0]
    return bool(lookalike(entry)) and "all sky" not in words(entry) and not is_level(title)


def _allowed(variable: str, texts: Mapping[int, str]) -> dict[int, str]:
    """Return as words the titles in which nothing rules a variable out."""
    against = re.compile(f"{_NAMES[variable][1]}|{_NOT_A_VALUE}")
    names = {column: words(text) for column, text in texts.items()}
    return {
        column: name
        for column, name in names.items()
        if not against.search(name)
        and not (variable == "ghi" and _NOT_RADIATION.search(name) and not _has_unit(texts[column]))
    }


def _has_unit(title: str) -> bool:
    return bool(unit_in(title) and _PER_AREA.search(words(title)))


def _best_match(
    table: Table, variable: str, texts: Mapping[int, str], *, only_sure: bool = False
) -> tuple[int, Basis] | None:
    names = _allowed(variable, texts)
    for rank, pattern in enumerate(_NAMES[variable][0]):
        hits = {
            column: hit[0] for column, name in names.items() if (hit := re.search(pattern, name))
        }
        if variable == "ghi":
            hits = {
                column: hit
                for column, hit in hits.items()
                if not (only_sure and (len(hit) <= 2 or rank >= _VAGUE_RADIATION))
                # Two letters over a number that never changes are a code, such as a region's.
                and not (len(hit) <= 2 and names[column] == hit and is_constant(table, column))
            }
        if hits:
            column = _one_of(table, list(hits)) if variable == "ghi" else next(iter(hits))
            # Two letters, or "radiation" alone, may stand for several things.
            vague = len(hits[column]) <= 2 or (variable == "ghi" and rank >= _VAGUE_RADIATION)
            return column, "guessed" if vague else "stated"
    return None


def _by_unit_or_letter(table: Table, titles: Mapping[int, str]) -> dict[str, int]:
    """Return the radiation that only a unit gives away, or the letters of beam and diffuse."""
    names = _allowed("ghi", titles)
    letters = {name.partition(" ")[0]: column for column, name in names.items()}
    if {"b", "d"} <= letters.keys() and "g" not in letters:
        pair = {"beam": letters["b"], "dhi": letters["d"]}
        if all(len(names[column]) == 1 or _has_unit(titles[column]) for column in pair.values()):
            return pair
    # "Insolation" is hours of sunshine unless it has a unit of energy.
    columns = [column for column in names if _has_unit(titles[column])] or [
        column for column, name in names.items() if name == "insolation"
    ]
    return {"ghi": _one_of(table, columns)} if columns else {}


def _only_other_column(table: Table, titles: Mapping[int, str]) -> dict[str, int]:
    """Take the one column beside the dates as radiation, if its title says nothing else."""
    titles = {column: title for column, title in titles.items() if title} or titles
    if len(titles) != 1:
        return {}
    [(column, title)] = titles.items()
    name = words(title)
    if re.search(f"{_NOT_GLOBAL}|{_NOT_A_MEAN}|power", name) or not (
        unit_in(title) or re.fullmatch(r"(?:column )?\d+|val\w+|[ghiqre]|", name)
    ):
        return {}
    if (np.diff(table.numbers(column, essential=False)) == 1).all() and len(table) > 2:
        return {}  # It numbers the rows.
    warn(f"In {table.name}, '{title}' is taken as global radiation: there is no other column.")
    return {"ghi": column}


def _one_of(table: Table, columns: list[int]) -> int:
    """Return the column of global radiation among those whose titles are as good."""
    columns = [c for c in columns if re.fullmatch(_PLAIN_GHI, words(table.titles[c]))] or columns
    # A quality code repeats its column's title, with a letter after it.
    codes = {f"{words(table.titles[column])} {letter}" for column in columns for letter in "qj"}
    columns = [column for column in columns if words(table.titles[column]) not in codes]
    # One quantity in two units is no choice to make.
    units = [unit_in(table.titles[column]) for column in columns]
    if len(columns) > 1 and (None in units or len(set(units)) < len(units)):
        titles = " and ".join(
            f"'{table.titles[column]}' (number {column + 1})" for column in columns
        )
        raise InputError(
            f"{table.name} has several columns that may be global radiation: {titles}.",
            ["columns"],
            cure=f"Choose one, by name or number, with {named('columns', 'ghi=NAME')}.",
        )
    return columns[0]


def _with_one_beam(found: dict[str, int], bases: dict[str, Basis]) -> Columns:
    """Keep the normal beam; or, to compute global radiation, the one that serves best."""
    planes: dict[str, Literal["normal", "horizontal"] | None]
    planes = {"bhi": "horizontal", "dni": "normal", "beam": None}
    usable = [name for name in planes if name in found and (name == "dni" or "ghi" not in found)]
    best = min(usable, key=lambda name: bases[name] != "given", default="dni")
    kept = {
        "dni" if name == best else name: name
        for name in found
        if name == best or name not in planes
    }
    return Columns(
        {variable: found[name] for variable, name in kept.items()},
        {variable: bases[name] for variable, name in kept.items()},
        planes[best],
    )
