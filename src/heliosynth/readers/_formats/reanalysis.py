"""Estimates on a grid, from reanalyses and coarse satellite products: NASA POWER and Open-Meteo."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from heliosynth import InputError
from heliosynth._setting_names import named
from heliosynth.readers._columns.position import site_at, site_in
from heliosynth.readers._columns.vocabulary import M_S_PER_KNOT
from heliosynth.readers._part import Part, read_rows
from heliosynth.readers._settings import unit_in
from heliosynth.readers._tables.decoding import Unrecognised, fold
from heliosynth.readers._tables.document import Document
from heliosynth.readers._tables.json_text import as_provided, member
from heliosynth.readers._tables.table import Table, column_name, table_of
from heliosynth.readers._time.dates import DAY_S, HOUR_S, month_number
from heliosynth.readers._time.steps import MONTH_S

_POWER_COLUMNS = {
    "ghi": "allsky_sfc_sw_dwn",
    "dhi": "allsky_sfc_sw_diff",
    "dni": "allsky_sfc_sw_dni",
    "rain_mm": "prectot(?:corr)?",
    "temp_air_c": "t2m",
    "temp_min_c": "t2m_min",
    "temp_max_c": "t2m_max",
    "temp_dew_c": "t2mdew",
    "humidity_pct": "rh2m",
    "pressure_hpa": "ps",
    "wind_speed_m_s": "ws(?:2|10)m",
    "wind_direction_deg": "wd(?:2|10)m",
}
_HPA_PER_KPA = 10.0
_LEGEND = re.compile(r"\W*(\w+)\b.*\((.*)\)")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_POWER_TIME = re.compile(r"(\d{4})(\d\d)(\d\d)?(\d\d)?")
_POWER_TIME_TITLES = ("YEAR", "MO", "DY", "HR")


def read_nasa_power(document: Document) -> Part | None:
    """NASA POWER's CSV for one point: a row for each hour or day, or a column for each month."""
    wide = document.find_header("parameter", *_MONTHS, "ann")
    header = document.find_header("year", "mo|doy") if wide is None else wide
    if header is None:
        return None
    lines = document.head[:header]
    marks = "header-" if wide is None else "header-|allsky_sfc"
    if not re.search(marks, " ".join(lines if wide is None else document.head), re.IGNORECASE):
        return None
    table = document.table(header)
    _check_one_point(table)
    above = "\n".join(map(fold, lines))
    site = site_in(lines)
    if site and (elevation := re.search(r"= (\d{1,4}(?:[.,]\d+)?) meters", above)):
        site = replace(site, elevation_m=float(elevation[1].replace(",", ".")))
    units = {column_name(found[1]): found[2] for found in map(_LEGEND.match, lines) if found}
    table = table if wide is None else _months_as_rows(table)
    return replace(_power_part(table, units, in_utc=" in utc" in above), site=site)


def read_nasa_power_json(document: Document) -> Part | None:
    """NASA POWER's JSON for one point: for each parameter, its values by hour, day or month."""
    content = document.json
    if member(content, "features") and "POWER" in str(member(content, "header", "title")):
        raise _several_points(document.name)
    series = member(content, "properties", "parameter")
    if not isinstance(series, dict):
        return None
    with as_provided(document.name, "NASA POWER"):
        keys = dict.fromkeys(key for values in series.values() for key in values)
        times = {key: time for key in keys if (time := _power_time(key))}
        titles = _POWER_TIME_TITLES if min(times).isdecimal() else ("MO",)
        columns: dict[str, Any] = dict(zip(titles, zip(*times.values(), strict=True), strict=False))
        columns |= {name: [values.get(key) for key in times] for name, values in series.items()}
        longitude, latitude, *elevation_m = content["geometry"]["coordinates"]
        site = site_at(latitude, longitude, elevation_m[0] if elevation_m else None)
    units = {
        column_name(name): str(member(content, "parameters", name, "units")) for name in series
    }
    in_utc = str(member(content, "header", "time_standard")).upper() == "UTC"
    table = table_of(document.name, columns, document.options)
    return replace(_power_part(table, units, in_utc=in_utc), site=site)


def _power_time(key: str) -> tuple[object, ...]:
    """Return the parts of a key such as 2024013112 or JAN; none for a year's, 202413 or ANN."""
    if key.lower() in _MONTHS:
        return (month_number(key.lower()),)
    if key == "ANN":
        return ()
    if (found := _POWER_TIME.fullmatch(key)) is None:
        raise ValueError(f"{key} is no time")
    return () if found[2] == "13" else tuple(filter(None, found.groups()))


def _months_as_rows(table: Table) -> Table:
    """Turn a row for each parameter and year into a row for each month."""
    year = table.find("year")
    table.check_widths()
    names = table.cells(table.find("parameter") or 0).to_pylist()
    years = [""] * len(table) if year is None else table.cells(year).to_pylist()
    months = np.transpose([table.numbers(table.find(month) or 0) for month in _MONTHS])
    rows = {
        (name, each): values
        for name, each, values in zip(names, years, months, strict=True)
        if not np.isnan(values).all() or each.isdecimal()
    }
    spanned = sorted({each for _, each in rows})
    columns: dict[str, Any] = {} if year is None else {"YEAR": np.repeat(spanned, 12)}
    columns["MO"] = np.tile(np.arange(1, 13), len(spanned))
    for name in dict.fromkeys(name for name, _ in rows):
        columns[name] = np.ravel([rows.get((name, each), [np.nan] * 12) for each in spanned])
    return table_of(table.name, columns, table.options)


def _power_part(table: Table, units: Mapping[str, str], *, in_utc: bool) -> Part:
    """Read POWER's columns. Their units, by folded name, differ between its communities."""
    roles = {"year": "year", "month": "mo", "day": "dy", "day_of_year": "doy", "time": "hr"}
    when = {role: table.find(pattern) for role, pattern in roles.items()}
    hourly, climatology = when["time"] is not None, when["year"] is None
    monthly = when["day"] is None and when["day_of_year"] is None
    part = read_rows(table, _POWER_COLUMNS, {"pressure_hpa": _HPA_PER_KPA}, when=when)

    def unit_of(variable: str) -> str:
        return units.get(column_name(part.reading.get(variable, ("",))[0]), "")

    if "rain_mm" in part.values and "day" in unit_of("rain_mm") and (hourly or monthly):
        days = 1 / 24 if hourly else pd.DatetimeIndex(part.stamps.times).days_in_month.to_numpy()
        part.values["rain_mm"] = part.values["rain_mm"] * days
    return replace(
        part,
        unit=unit_in(unit_of("ghi") or unit_of("dhi")),
        unit_is_certain=False,
        # POWER's "local solar time" is a whole number of hours from UTC, which the sun shows.
        utc_offset_h=0 if in_utc else None,
        stamp="start" if hourly else None,
        step_s=MONTH_S if monthly else None,
        typical_year=climatology,
    )


def _check_one_point(table: Table) -> None:
    for column in (table.find("lat"), table.find("lon")):
        if column is not None and pd.Series(table.numbers(column)).nunique() > 1:
            raise _several_points(table.name)


def _several_points(name: str) -> InputError:
    return InputError(
        f"{name} holds several places.", cure="Download one point, your site, by itself."
    )


# Open-Meteo's names, old and new. A request for several models adds each model's name.
_MODEL = r"(?: (?!instant|clear|spread|member|previous|m(?:in|ax)\b)[a-z][a-z\d ]*)?"
_OPEN_METEO_RADIATION = {
    "ghi": "shortwave_radiation",
    "dhi": "diffuse_radiation",
    "dni": "direct_normal_irradiance",
}
_OPEN_METEO_WEATHER = {
    "sunshine_h": "sunshine_duration",
    "rain_mm": "precipitation(?:_sum)?",
    "temp_air_c": "temperature_2m(?:_mean)?",
    "temp_min_c": "temperature_2m_min",
    "temp_max_c": "temperature_2m_max",
    "temp_dew_c": "dew_?point_2m(?:_mean)?",
    "humidity_pct": "relative_?humidity_2m(?:_mean)?",
    "pressure_hpa": "surface_pressure(?:_mean)?",
    "wind_speed_m_s": "wind_?speed_10m(?:_mean)?",
    "wind_gust_m_s": "wind_?gusts_10m(?:_max)?",
    "wind_direction_deg": "wind_?direction_10m(?:_dominant)?",
}
_OPEN_METEO_STEPS_S = {"minutely_15": 900, "hourly": HOUR_S, "daily": DAY_S}
# The factor to the project's unit, and what is then added.
_OPEN_METEO_UNITS = {
    "°F": (1 / 1.8, -32 / 1.8),
    "km/h": (1 / 3.6, 0),
    "mp/h": (0.44704, 0),
    "mph": (0.44704, 0),
    "kn": (M_S_PER_KNOT, 0),
    "inch": (25.4, 0),
    "s": (1 / 3600, 0),
}


def read_open_meteo_json(document: Document) -> Part | None:
    """Open-Meteo's JSON: means of the interval before each stamp, instants, or days' totals."""
    places = document.json if isinstance(document.json, list) else [document.json]
    if not places or member(places[0], "utc_offset_seconds") is None:
        return None
    if len(places) > 1:
        raise _several_points(document.name)
    content = places[0]
    with as_provided(document.name, "Open-Meteo"):
        section = _radiation_section(document, content)
        offset_s, units = int(content["utc_offset_seconds"]), content.get(f"{section}_units", {})
        if abs(offset_s) > DAY_S:
            raise ValueError("its offset from UTC is wrong")
        columns = content[section] | {"time": _local_times(content[section]["time"], offset_s)}
        table = table_of(document.name, columns, document.options)
        site = site_at(content["latitude"], content["longitude"], content.get("elevation"))
        units = {title: str(unit) for title, unit in units.items()}
    patterns, level_beam = _open_meteo_radiation(table)
    part = read_rows(table, patterns | _OPEN_METEO_WEATHER, when={"date": table.find("time")})
    titles = {variable: part.reading[variable][0] for variable in part.values}
    for variable, title in titles.items():
        factor, shift = _OPEN_METEO_UNITS.get(units.get(title, ""), (1, 0))
        part.values[variable] = part.values[variable] * factor + shift
    title, step_s = titles.get("ghi") or titles.get("dhi", ""), _OPEN_METEO_STEPS_S[section]
    return replace(
        part,
        unit=unit_in(units.get(title, "")),
        utc_offset_h=offset_s / HOUR_S,
        stamp=None if step_s == DAY_S else "middle" if "_instant" in title else "end",
        step_s=step_s,
        site=site,
        beam="horizontal" if level_beam and "dni" not in table.chosen else part.beam,
    )


def _radiation_section(document: Document, content: dict[str, Any]) -> str:
    """Return the shortest step that has the column which the user named, or else radiation."""
    sections = [name for name in _OPEN_METEO_STEPS_S if name in content]
    if not sections:
        raise Unrecognised(
            f"{document.name} is Open-Meteo's JSON, but holds no hours or days.",
            cure="Download it with hourly=shortwave_radiation.",
        )
    chosen = re.findall(r"\w+", document.options.columns or "")
    for wanted in (*map(re.escape, chosen), "shortwave.*", "diffuse.*", "sunshine.*"):
        for section in sections:
            if any(re.fullmatch(wanted, title) for title in content[section]):
                return section
    return sections[0]


def _local_times(times: list[Any], offset_s: int) -> list[Any]:
    """Return the stamps on the reply's own clock. Unix times are in UTC, even those of days."""
    if not times or isinstance(times[0], str):
        return times
    return list((np.array(times, np.int64) + offset_s).astype("datetime64[s]").astype(str))


def _open_meteo_radiation(table: Table) -> tuple[dict[str, str], bool]:
    """Return the patterns of means, or else of instants, and whether the beam is horizontal."""
    chosen = table.choice("ghi")
    kinds = ["(?:_sum)?", "_instant"]
    if chosen is not None:
        kinds = kinds[1:] if "instant" in table.names[chosen] else kinds[:1]
    for kind in kinds:
        patterns = {name: start + kind + _MODEL for name, start in _OPEN_METEO_RADIATION.items()}
        is_global = re.compile(patterns["ghi"].replace("_", " ")).fullmatch
        found = [table.titles[i] for i, name in enumerate(table.names) if is_global(name)]
        if len(found) > 1 and chosen is None:
            raise InputError(
                f"{table.name} has the radiation of several models: {', '.join(found)}.",
                ["columns"],
                cure=f"Choose one with {named('columns', 'ghi=' + found[0])}.",
            )
        if found or chosen is not None:
            # The components of another model would not add up to this one's global.
            return ({"ghi": patterns["ghi"]} if len(found) > 1 else patterns), False
    for kind in kinds:
        patterns = {name: start + kind for name, start in _OPEN_METEO_RADIATION.items()}
        if table.find(patterns["dhi"]) is not None:
            level = table.find("direct_radiation" + kind) is not None
            return patterns | ({"dni": "direct_radiation" + kind} if level else {}), level
    return {}, False
