"""Units of radiation, and how people spell them."""

import re

from heliosynth.readers._tables.decoding import fold

# The Wh/m2 in one unit; for the two units of power, in one hour of it.
_WH_M2 = {
    "W/m2": 1.0,
    "Wh/m2": 1.0,
    "kWh/m2": 1000.0,
    "kJ/m2": 1 / 3.6,
    "MJ/m2": 1000 / 3.6,
    "J/cm2": 10 / 3.6,
    "langley": 41.84 / 3.6,
    "J/m2": 1 / 3600,
    "kW/m2": 1000.0,
    "kcal/m2": 4.184 / 3.6,
    "Btu/ft2": 3.154591,
}
UNITS = tuple(_WH_M2)
# The last two are rare, and too near to common units to be told from them by size.
COMMON_UNITS = UNITS[:-2]
_PER_AREA = r"(?: ?(?:per )?m(?:eter\w*|etre\w*)? ?2?)?"
# Searched in this order, in a name whose punctuation has become spaces.
_SPELLINGS = {
    "langley": r"langleys?|lys?|lang|cal ?cm ?2?",
    "kcal/m2": r"kcal ?m ?2",
    "Btu/ft2": r"btu",
    "J/cm2": r"j(?:oules?)? ?(?:per )?cm ?2?",
    "kWh/m2": rf"k ?w ?h(?:r|ours?)?{_PER_AREA}",
    "Wh/m2": rf"w(?:att)? ?h(?:r|ours?)?{_PER_AREA}",
    "MJ/m2": rf"(?:m ?j|megajoules?){_PER_AREA}d?",
    "kJ/m2": rf"(?:k ?j|kilojoules?){_PER_AREA}d?",
    "J/m2": rf"j(?:oules?)?{_PER_AREA}",
    "kW/m2": rf"k ?w{_PER_AREA}",
    "W/m2": rf"w(?:atts?)?{_PER_AREA}",
}


def unit_in(text: str) -> str | None:
    """Return the unit of radiation that a column's name or an option spells, if any."""
    words = " ".join(re.findall(r"[a-z0-9]+", fold(text)))
    for unit, spelling in _SPELLINGS.items():
        if re.search(rf"\b(?:{spelling})\b", words):
            return unit
    return None


def wh_m2_per_unit(unit: str, interval_h: float) -> float:
    """Return the irradiation of an interval whose value is 1."""
    return _WH_M2[unit] * (interval_h if unit.endswith("W/m2") else 1.0)
