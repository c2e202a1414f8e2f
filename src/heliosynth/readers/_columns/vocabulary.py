"""What the columns of a plain table hold, by their names in several languages."""

import re
from collections.abc import Collection

import numpy as np

from heliosynth import InputError
from heliosynth._types import FloatArray
from heliosynth.readers._settings import option_hint, unit_in
from heliosynth.readers._tables.decoding import fold
from heliosynth.readers._tables.table import Table

M_S_PER_KNOT = 1852 / 3600

_MIN, _MAX = r"\bmin\w*|\bmn\b|\blow\b", r"\bmax\w*|\bmx\b|\bhigh\b"
_NOT_A_MEAN = rf"{_MIN}|{_MAX}|\btm[nx]\b|\bpeak\b|\bhi\b"
_NOT_A_VALUE = (
    r"\b(?:std|sd|stdev|flags?|q[cfn]\w*|quality|source|uncert\w*|error|code|count|status|time"
    r"|ind|filled|draw)\b"
)
_NOT_GLOBAL = (
    r"\b(?:net\w*|saldo|liquida|par|ppfd|uv\w*|lw\w*|long\w*|ir|infra\w*|refle\w*|up\w*|out\w*|poa"
    r"|gti|tilt\w*|incl\w*|clear\w*|clr\w*|cs|extra\w*|etr\w*|toa|h0|ra|rso|pot|potential|dif\w*"
    r"|dir\w*|beam|normal|dni|dhi|illum\w*|lux|zenith|azimuth|elev\w*|angle|altitude|temp\w*"
    r"|hours|duration|index|ratio|kt|volt\w*|panel|pv|power|noon)\b"
)
_NOT_AIR = r"soil|solo|suelo|boden|grass|dew|orvalho|wet|panel|module|cell|water|surf|logger|cpu"
_TEMPERATURE = r"\b(?:temp\w*|air ?t\w*|ta|tair|t|t2m?|lufttemp\w*|dry ?bulb)\b"
_HUMIDITY = r"\b(?:rh\w*|ur|humid\w*|umid\w*|humedad|\w*feuchte\w*)\b"
_WIND = r"\b(?:wind\w*|vento|viento|vent|ws\d*m?|wspd|wdsp|u2|u10)\b"
# For each variable: patterns from the surest to the vaguest, and what rules a name out.
_NAMES: dict[str, tuple[tuple[str, ...], str]] = {
    "ghi": (
        (
            r"\bghi\b",
            r"\b(?:glob\w*|glo|glorad|g rad|srad|swd\w*|sw ?(?:in|down|dwn)|rsds|ssrd|rg|rs|gh"
            r"|slr ?(?:fd|k?w)|sol(?:ar)? ?rad\w*|shortwave|short wave)\b",
            r"\b(?:solar\w*|i?r?radia\w*|irrad?|rad|radn|\w*strahlung|straling|rayonnement|slr\w*"
            r"|pyr\w*)\b",
        ),
        rf"{_NOT_GLOBAL}|{_NOT_A_MEAN}",
    ),
    "dhi": ((r"\bdhi\b", r"\bdif\w*"), rf"clear|\bcs\b|fraction|illum|{_NOT_A_MEAN}"),
    "dni": ((r"\b[db]ni\b", r"\bdirec?t\w* normal"), rf"clear|\bcs\b|extra|illum|{_NOT_A_MEAN}"),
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
        (r"\b(?:tavg|tmean|tmed)\b", _TEMPERATURE),
        rf"{_NOT_AIR}|\brht\b|{_NOT_A_MEAN}",
    ),
    "humidity_min_pct": ((rf"\brhmin|(?=.*{_HUMIDITY}).*(?:{_MIN})",), "soil|solo"),
    "humidity_max_pct": ((rf"\brhmax|(?=.*{_HUMIDITY}).*(?:{_MAX})",), "soil|solo"),
    "humidity_pct": ((_HUMIDITY,), rf"soil|solo|\brht\b|spec|abs|{_NOT_A_MEAN}"),
    "pressure_hpa": (
        (r"\b(?:pres\w*|bp|baro\w*|\w*druck|patm)\b",),
        rf"vap|sea|msl|present|{_NOT_A_MEAN}",
    ),
    "wind_gust_m_s": ((r"\b(?:gust\w*|rajada|racha)\b",), r"\bdir|\btm[nx]\b"),
    "wind_direction_deg": (
        (r"\b(?:wdir|wd\d*m?|wind ?dir\w*|windrichtung|direc\w* d\w* v\w*nto|v\w*nto direc\w*)\b",),
        r"\bsd\d",
    ),
    "wind_speed_m_s": ((_WIND,), rf"dir|run|chill|invalid|{_NOT_A_MEAN}"),
}
# The factor to the project's unit, by the first spelling found in a column's name.
_FACTORS = {
    "wind_speed": {
        r"k[nt]o?t?s?": M_S_PER_KNOT,
        r"km ?h\w*|kph": 1 / 3.6,
        "mph": 0.44704,
        "km d\\w*": 1 / 86.4,
    },
    "rain": {r"in|inch\w*": 25.4, "cm": 10.0},
    "sunshine": {r"min\w*": 1 / 60, r"s|sec\w*": 1 / 3600},
}
_FACTORS["wind_gust"] = _FACTORS["wind_speed"]
# Pressures in Pa, hPa, kPa and inches of mercury do not overlap.
_HPA_PER_UNIT_ABOVE = {2000.0: 0.01, 200.0: 1.0, 40.0: 10.0, 0.0: 33.8639}


def words(title: str) -> str:
    """Return a title as lower-case words: ``AirT_C_Avg`` is ``air t c avg``."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", title)
    return " ".join(re.findall(r"[a-z0-9]+", fold(spaced)))


def find_variables(table: Table, taken: Collection[int]) -> dict[str, int]:
    """Return the column of each variable that the user chose or that its name gives away."""
    chosen = {name: table.choice(name) for name in _NAMES}
    found = {name: column for name, column in chosen.items() if column is not None}
    spelled = {i: words(title) for i, title in enumerate(table.titles) if i not in taken}
    for variable, (patterns, against) in _NAMES.items():
        if variable in found:
            continue
        free = {
            column: name
            for column, name in spelled.items()
            if column not in found.values() and not re.search(f"{against}|{_NOT_A_VALUE}", name)
        }
        ranks = ([c for c, name in free.items() if re.search(p, name)] for p in patterns)
        columns = next(filter(None, ranks), [])
        if variable == "ghi":
            columns = _one_radiation_column(table, columns, free)
        if columns:
            found[variable] = columns[0]
    return found


def no_radiation_column(name: str, titles: str) -> str:
    return (
        f"{name} has no radiation column. Its columns are: {titles}. If one of them is global "
        f"radiation, name it with {option_hint('columns', 'ghi=NAME')}."
    )


def in_project_unit(variable: str, title: str, values: FloatArray) -> FloatArray:
    """Convert a variable other than radiation, by the unit in its title or by its size."""
    name = words(title)
    known = values[~np.isnan(values)]
    middle = float(np.median(known)) if known.size else 0.0
    if variable.startswith("temp"):
        if re.search(r"\b(?:f|deg ?f|fahrenheit)\b", name):
            return (values - 32) / 1.8
        return values - 273.15 if 200 < middle < 330 else values
    if variable.startswith("humidity"):
        return values * 100 if 0 < middle <= 1 else values
    if variable.startswith("pressure"):
        if re.search(r"\bmm ?hg\b", name):
            return values * 1.33322
        return values * next((f for low, f in _HPA_PER_UNIT_ABOVE.items() if middle > low), 1.0)
    factors = next((each for start, each in _FACTORS.items() if variable.startswith(start)), {})
    spelled = (f for unit, f in factors.items() if re.search(rf"\b(?:{unit})\b", name))
    return values * next(spelled, 1)


def _one_radiation_column(table: Table, named: list[int], free: dict[int, str]) -> list[int]:
    """Return the column of global radiation, which a unit alone may give away."""
    with_unit = [
        c
        for c, name in free.items()
        if unit_in(table.titles[c]) and re.search(r"m ?2|lang|\bly\b", name)
    ]
    # "Insolation" is hours of sunshine unless it has a unit of energy.
    columns = named or with_unit or [c for c, name in free.items() if name == "insolation"]
    exact = [c for c in columns if re.fullmatch(r"ghi(?: \w{1,3} c?m ?2)?", free[c])]
    columns = exact or columns
    # One quantity in two units is no choice to make.
    units = [unit_in(table.titles[column]) for column in columns]
    if len(columns) > 1 and (None in units or len(set(units)) < len(units)):
        titles = " and ".join(
            f"'{table.titles[column]}' (number {column + 1})" for column in columns
        )
        raise InputError(
            f"{table.name} has several columns that may be global radiation: {titles}. Choose "
            f"one with {option_hint('columns', 'ghi=NAME')}."
        )
    return columns[:1]
