"""Settings of reading and downloading, and how people spell their units and time zones."""

import re
from collections.abc import Sequence
from typing import ClassVar, Literal
from zoneinfo import ZoneInfo, available_timezones

from pydantic import Field, field_validator

from heliosynth._errors import did_you_mean
from heliosynth._settings import Settings
from heliosynth.readers._tables.decoding import fold

Stamp = Literal["end", "start", "middle"]
DateOrder = Literal["dmy", "mdy", "ymd"]

TIME_ROLES = ("date", "time", "year", "month", "day", "day_of_year", "hour", "minute")
_ROLES = [
    *TIME_ROLES,
    *("ghi", "dhi", "dni", "bhi", "sunshine_h", "rain_mm"),
    *("temp_air_c", "temp_min_c", "temp_max_c", "humidity_pct", "pressure_hpa", "wind_speed_m_s"),
]
_ZONE_OFFSET = re.compile(r"(?:utc|gmt|z)? ?(?:([-+]?) ?(\d\d?)(?::?(\d\d)|([.,]\d+))? ?h?)?")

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
# An amount per day, hour or minute is a rate, whatever the step of the rows: "langley/day".
_PERIODS_H = {"day": 24.0, "h": 1.0, "min": 1 / 60}
_PERIOD_SPELLINGS = {"day": "d|day|dia|jour|tag|dag", "h": "h|hr|hour|hora", "min": "min|minute"}
# A day's mean irradiance from sunrise to sunset.
DAYLIGHT_MEAN = "W/m2 daylight"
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


class ReadOptions(Settings):
    """What a file does not say about itself. Each field is also a column of the station sheet."""

    latitude: float | None = Field(default=None, ge=-90, le=90)
    """Degrees north. Overrides the position in the files."""
    longitude: float | None = Field(default=None, ge=-180, le=180)
    """Degrees east. Overrides the position in the files."""
    elevation_m: float | None = Field(default=None, ge=-500, le=9000)
    """Metres above sea level."""
    inmet_code: str | None = None
    """The station to take from INMET's archives, such as A801, or from any file of several."""
    unit: str | None = None
    """The unit of radiation: W/m2, Wh/m2, kWh/m2, kJ/m2, MJ/m2, J/cm2, langley, J/m2 or kW/m2."""
    time_zone: str | None = None
    """The clock of the time stamps: UTC, hours east of it such as -3, or America/Sao_Paulo."""
    stamp: Stamp | None = None
    """Which moment of its interval a time stamp marks: end, start or middle."""
    date_order: DateOrder | None = None
    """How to read 01/02/03: dmy (day first), mdy (month first) or ymd."""
    columns: str | None = None
    """Columns that are not recognised, by name or number: ghi=Rs,date=Fecha,time=2."""

    # The options on a file's layout, which a satellite's file has apart from the station's.
    LAYOUT: ClassVar = ("unit", "time_zone", "stamp", "date_order", "columns")

    @field_validator("stamp", "date_order", mode="before")
    @classmethod
    def _lower_case(cls, value: object) -> object:
        return value.strip().lower() if isinstance(value, str) else value

    @field_validator("inmet_code")
    @classmethod
    def _upper_case(cls, code: str | None) -> str | None:
        return code and code.strip().upper()

    @field_validator("unit")
    @classmethod
    def _known_unit(cls, unit: str | None) -> str | None:
        if unit is not None and unit_in(unit) is None:
            raise ValueError(f"'{unit}' is not a known unit. Choose from: {', '.join(UNITS)}.")
        return unit and full_unit_in(unit)

    @field_validator("time_zone", mode="before")
    @classmethod
    def _known_zone(cls, zone: object) -> str | None:
        if zone is None:
            return None
        parse_zone(str(zone))
        return str(zone)

    @field_validator("columns")
    @classmethod
    def _known_roles(cls, columns: str | None) -> str | None:
        parse_columns(columns)
        return columns


class InmetSettings(Settings):
    """Where INMET's yearly archives are kept and fetched."""

    archive_folder: str = "data/inmet"
    """The folder that holds YEAR.zip."""
    url: str = Field(
        default="https://portal.inmet.gov.br/uploads/dadoshistoricos/{year}.zip",
        pattern=r"^https?://.*\{year\}",
    )
    """Where a missing year is fetched; {year} stands for the year."""
    timeout_s: float = Field(default=30.0, gt=0, le=3600)
    """How long to wait for the server to connect, or to send its next bytes."""
    retries: int = Field(default=3, ge=0, le=10)
    """How often to try again after a broken connection or a server's error."""


def parse_columns(columns: str | None, roles: Sequence[str] = _ROLES) -> dict[str, str]:
    """Return the column of each role in ``ghi=Rs,date=Fecha``. A lone name is that of ghi."""
    if not columns:
        return {}
    if "=" not in columns:
        return {"ghi": columns.strip()}
    chosen = {}
    for pair in re.split(r"[,;]\s*(?=\w+\s*=)", columns):
        role, _, column = (word.strip() for word in pair.partition("="))
        if role.lower() not in roles:
            raise ValueError(f"'{role}' is not a role of a column. {did_you_mean(role, [*roles])}")
        chosen[role.lower()] = column
    return chosen


def parse_zone(text: str) -> float | ZoneInfo:
    """Return hours east of UTC for ``UTC-3`` or ``+05:30``, or the zone of an IANA name."""
    spelled = text.strip().lower().replace("−", "-")
    if offset := _ZONE_OFFSET.fullmatch(spelled):
        sign, hours, minutes, fraction = offset.groups(default="")
        size = float((hours or "0") + fraction.replace(",", ".")) + int(minutes or 0) / 60
        if size <= 14:
            return -size if sign == "-" else size
    for name in available_timezones():
        if name.lower() == spelled.replace(" ", "_"):
            return ZoneInfo(name)
    raise ValueError(
        f"'{text}' is not a time zone. Write UTC, hours east of it such as -3 or +05:30, "
        "or a name such as America/Sao_Paulo for a clock with daylight saving."
    )


def unit_in(text: str) -> str | None:
    """Return the unit of radiation that a column's name or an option spells, if any."""
    words = " ".join(re.findall(r"[a-z0-9]+", fold(text)))
    for unit, spelling in _SPELLINGS.items():
        if re.search(rf"\b(?:{spelling})\b", words):
            return unit
    return None


def full_unit_in(text: str) -> str | None:
    """Return the unit as ``unit_in`` does, with the period that it refers to, if one is spelled."""
    unit, spelled = unit_in(text), fold(text)
    if unit == "W/m2" and re.search(r"day ?(?:light|time)", spelled):
        return DAYLIGHT_MEAN
    if unit is None or unit.endswith("W/m2"):
        return unit
    for period, word in _PERIOD_SPELLINGS.items():
        after_area = rf"(?:m\W?-?2|\blys?|langleys?)[ .*·_]+(?:{word})(?:\^?-1|\))"
        if re.search(rf"(?:/ ?|\bper )(?:{word})\b|{after_area}", spelled):
            return f"{unit}/{period}"
    return unit


def without_period(unit: str) -> str:
    amount, _, period = unit.rpartition("/")
    return amount if period in _PERIODS_H else unit


def wh_m2_per_unit(unit: str, interval_h: float) -> float:
    """Return the irradiation of an interval whose value is 1.

    Values in ``DAYLIGHT_MEAN`` must first be spread over the whole day.
    """
    amount, _, period = unit.rpartition("/")
    if period in _PERIODS_H:
        return _WH_M2[amount] * interval_h / _PERIODS_H[period]
    unit = "W/m2" if unit == DAYLIGHT_MEAN else unit
    return _WH_M2[unit] * (interval_h if unit.endswith("W/m2") else 1.0)
