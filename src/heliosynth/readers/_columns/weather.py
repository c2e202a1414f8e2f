"""The weather beside the radiation, in the project's units."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from heliosynth import Site
from heliosynth._errors import warn
from heliosynth._types import FloatArray
from heliosynth.readers._columns.vocabulary import M_S_PER_KNOT, words
from heliosynth.readers._part import Part
from heliosynth.readers._tables.decoding import fold
from heliosynth.readers._time.steps import day_of_year
from heliosynth.solar import declination

# The factor to the project's unit, by the first spelling found in a column's name.
_FACTORS = {
    "wind_speed": {
        r"k[nt]o?t?s?": M_S_PER_KNOT,
        r"km ?h\w*|kph": 1 / 3.6,
        "mph": 0.44704,
        "km d\\w*": 1 / 86.4,
    },
    "rain": {"mm": 1.0, r"in|inch\w*": 25.4, "cm": 10.0},
    "sunshine": {r"min\w*": 1 / 60, r"s|sec\w*": 1 / 3600},
}
_FACTORS["wind_gust"] = _FACTORS["wind_speed"]
# Pressures in Pa, hPa, kPa and inches of mercury do not overlap.
_HPA_PER_UNIT_ABOVE = {2000.0: 0.01, 200.0: 1.0, 40.0: 10.0, 0.0: 33.8639}
_CELSIUS = re.compile(r"\b(?:c|(?:deg|grad|o) ?c|celsius|centigr\w*)\b")
_FAHRENHEIT = re.compile(r"\b(?:f|deg ?f|fahrenheit)\b")
# In FLUXNET's names, as TA_F and TA_F_MDS, the F is for "filled".
_FILLED = re.compile(r"ta(?:_\d)*_p?i?_?f(?:_|$)")
# Over the warmest spells anywhere [°C], by the noon sun's zenith angle a month before.
_ZENITHS_DEG, _WARMEST_C = (25, 45, 60, 75, 90), (50.0, 42.0, 32.0, 24.0, 20.0)
_WARMER_C = {"temp_max_c": 5.0, "temp_min_c": -5.0, "temp_dew_c": -10.0}
_HOTTEST_C = 57.0


def in_project_unit(variable: str, title: str, values: FloatArray) -> FloatArray:
    """Convert a variable other than radiation, by the unit in its title or by its size."""
    name = words(title)
    known = values[~np.isnan(values)]
    middle = float(np.median(known)) if known.size else 0.0
    if variable.startswith("temp"):
        if _in_fahrenheit(title):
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


def without_scale(titles: Mapping[str, str]) -> tuple[str, ...]:
    """Return the temperatures whose titles say neither Celsius nor Fahrenheit."""
    return tuple(
        variable
        for variable, title in titles.items()
        if variable.startswith("temp")
        and not (_in_fahrenheit(title) or _CELSIUS.search(words(title)))
    )


def in_celsius(part: Part, site: Site) -> Part:
    """Convert temperatures without a scale that are too high for the place and the season."""
    names = [name for name in part.unsure_degrees if part.has(name)]
    if not names:
        return part
    sun_deg = np.degrees(declination(day_of_year(part.stamps.clock_s) - 30))
    warmest_c = np.interp(np.abs(site.latitude - sun_deg), _ZENITHS_DEG, _WARMEST_C)
    # 99.9 and its like mark gaps.
    known = {
        name: np.where(np.isin(part.values[name], (99, 99.9, 99.99)), np.nan, part.values[name])
        for name in names
    }
    known = {name: np.where(values < 900, values, np.nan) for name, values in known.items()}
    known = {name: values for name, values in known.items() if not np.isnan(values).all()}
    excess = (values - warmest_c - _WARMER_C.get(name, 0) for name, values in known.items())
    if not any(np.nanquantile(each, 0.75) > 0 for each in excess):
        return part
    celsius = {name: (part.values[name] - 32) / 1.8 for name in names}
    titles = ", ".join(f"'{part.reading[name][0]}'" for name in names)
    problem = (
        f"{part.name} does not state the scale of {titles}, and the values are too high for °C"
    )
    if any(np.nanquantile((values - 32) / 1.8, 0.9) > _HOTTEST_C for values in known.values()):
        warn(f"{problem} and °F. They are left out. Convert them, and put (C) in their titles.")
        for name in names:
            part.note(name, f"none: {part.reading[name][0]} fits no scale", "guessed")
        return replace(part, values={n: v for n, v in part.values.items() if n not in names})
    warn(f"{problem}. They are taken as °F. If that is wrong, put (C) in their titles.")
    for name in names:
        part.note(name, f"{part.reading[name][0]}, in °F", "guessed")
    return replace(part, values=part.values | celsius)


def _in_fahrenheit(title: str) -> bool:
    name = words(title.replace("oF", " F"))
    return bool(_FAHRENHEIT.search(name)) and not _FILLED.match(fold(title))
