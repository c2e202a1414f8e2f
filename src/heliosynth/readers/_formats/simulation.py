"""Weather for programs that simulate solar plants: NSRDB and SAM's CSV, PVWatts and Meteonorm."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from heliosynth import InputError, Site
from heliosynth.readers._columns.position import site_at, site_in
from heliosynth.readers._formats.origin import estimated_by, product_in
from heliosynth.readers._part import RADIATION, Part, read_rows
from heliosynth.readers._settings import Stamp
from heliosynth.readers._tables.decoding import Unrecognised, fold
from heliosynth.readers._tables.document import Document
from heliosynth.readers._tables.json_text import as_provided, member
from heliosynth.readers._tables.table import (
    Table,
    find_name,
    number_in,
    rows_with_numbers,
    table_of,
)
from heliosynth.readers._time.dates import DAY_S, HOUR_S, TYPICAL_YEAR, month_number
from heliosynth.readers._time.steps import MONTH_S

# The names that SAM's own reader takes (lib_weatherfile.cpp in NREL's ssc).
_SAM_FIELDS = {
    "latitude": "lat|latitude",
    "longitude": "lon|long|longitude|lng",
    "zone": "tz|time ?zone",
    "elevation": "el|elev|(?:site )?elevation|altitude",
    "city": "city",
    "source": "source|src",
}
_SAM_TIMES = {
    "year": "year|yr",
    "month": "month|mo",
    "day": "day",
    "time": "hour|hr",
    "minute": "minute|min",
}
_SAM_COLUMNS = {
    "ghi": r"ghi?|global(?: horizontal(?: irradiance)?)?",
    "dhi": r"dhi|df|diffuse(?: horizontal(?: irradiance)?)?",
    "dni": r"dni?|beam|direct(?: \(beam\))? normal(?: irradiance)?",
    "temp_air_c": r"tdry|tamb|(?:air )?temperature|(?:dry bulb|ambient)(?: temp(?:erature)?)?",
    "temp_dew_c": r"tdew|dew point(?: temperature)?",
    "humidity_pct": r"rh|rhum|(?:relative )?humidity",
    "pressure_hpa": r"pres|(?:air )?pressure",
    "wind_speed_m_s": r"wspd|wind ?speed|ws|windvel",
    "wind_direction_deg": r"wdir|wind direction|wd",
}


def read_nsrdb(document: Document) -> Part | None:
    """NREL's NSRDB, a satellite's estimates, in SAM's layout."""
    return (
        read_sam(document)
        if "nsrdb" in _sam_fields(document)[1].get("source", "").lower()
        else None
    )


def read_sam(document: Document) -> Part | None:
    """SAM's CSV weather files: values at an instant, or means of the hour that a row begins."""
    header, fields = _sam_fields(document)
    if not fields:
        return None
    latitude, longitude, offset_h, elevation_m = (
        number_in(fields.get(name, "")) for name in ("latitude", "longitude", "zone", "elevation")
    )
    table = document.table(header)
    when = {role: table.find(pattern) for role, pattern in _SAM_TIMES.items()}
    table = table.starting_with_digit(when["month"] or 0)
    patterns = {name: rf"(?:{pattern})(?: ?[(\[].*)?" for name, pattern in _SAM_COLUMNS.items()}
    if not (table.chosen or any(table.find(patterns[name]) for name in RADIATION)):
        # A plain table knows more names.
        return None
    part = read_rows(table, patterns, when=when)
    part = estimated_by(part, product_in([fields.get("source", "")]))
    stamp: Stamp = "middle"
    if when["minute"] is None and "minute" not in table.chosen:
        counts_to_24 = (table.numbers(when["time"] or 0) == 24).any()
        stamp, part = ("end", part) if counts_to_24 else ("start", _spread_over_hours(part))
    return replace(
        part,
        unit="W/m2",
        utc_offset_h=offset_h if offset_h is not None and abs(offset_h) <= 14 else None,
        stamp=stamp,
        # SAM's own typical years have minute 0 in rows whose values are of half past.
        stamp_is_certain=stamp != "middle" or bool((part.stamps.clock_s % HOUR_S).any()),
        site=site_at(latitude, longitude, elevation_m, fields.get("city", "").strip("-")),
        typical_year=when["year"] is None,
    )


def _sam_fields(document: Document) -> tuple[int, dict[str, str]]:
    """Return the line of the columns' titles, and the values in the two lines above it."""
    names = document.find_header(*(_SAM_FIELDS[name] for name in ("latitude", "longitude", "zone")))
    header = document.find_header(*(_SAM_TIMES[role] for role in ("month", "day", "time")))
    if names is None or header is None or header <= names + 1:
        return 0, {}
    stated = document.values_under(names)
    places = {field: find_name(list(stated), pattern) for field, pattern in _SAM_FIELDS.items()}
    values = list(stated.values())
    return header, {field: values[i] for field, i in places.items() if i is not None}


def _spread_over_hours(part: Part) -> Part:
    """Without minutes, SAM takes the rows that share an hour as its equal parts, in order."""
    clock_s = part.stamps.clock_s
    hours = pd.Series(clock_s).groupby(clock_s)
    sizes = hours.size().unique()
    if len(sizes) > 1 or HOUR_S % sizes[0] or np.count_nonzero(np.diff(clock_s)) >= hours.ngroups:
        return part
    return part.stamped(clock_s + hours.cumcount().to_numpy() * (HOUR_S // sizes[0]))


# As its CSV and its JSON name them.
_PVWATTS_COLUMNS = {
    "dhi": r"diffuse irradiance \(w.*|df",
    "dni": r"beam irradiance \(w.*|dn",
    "temp_air_c": r"ambient temperature \(c\)|tamb",
    "wind_speed_m_s": r"wind speed \(m/s\)|wspd",
}


def read_pvwatts(document: Document) -> Part | None:
    """PVWatts's hourly results: a typical year's beam and diffuse, in an unnamed standard time."""
    header = document.find_header("month", "day", "hour", _PVWATTS_COLUMNS["dni"], "ac system.*")
    if header is None:
        titled = document.find_line(r"\W*pvwatts\W+monthly") is not None
        results = document.find_header("month", "ac system output.*", "dc array output.*")
        if (titled or results is not None) and document.find_header("month", "day") is None:
            raise _only_pvwatts_months(document.name)
        return None
    table = document.table(header)
    when = {"month": table.find("month"), "day": table.find("day"), "time": table.find("hour")}
    part = read_rows(table.starting_with_digit(when["month"] or 0), _PVWATTS_COLUMNS, when=when)
    site = _pvwatts_site(document, header)
    # The NSRDB's cells have no station, so PVWatts names them by their position alone.
    gridded = document.find_line(r"\W*(?:location|weather data source)\W+lat\W+l(?:on|ng)")
    part = estimated_by(part, None if gridded is None else "NSRDB", "guessed")
    return replace(part, unit="W/m2", stamp="start", step_s=HOUR_S, site=site, typical_year=True)


def read_pvwatts_json(document: Document) -> Part | None:
    """The reply of PVWatts's service, which has no stamps: the hours of a year, in order."""
    station, outputs = member(document.json, "station_info"), member(document.json, "outputs")
    if not station or not isinstance(outputs, dict):
        return None
    if "dn" not in outputs:
        raise _only_pvwatts_months(document.name)
    with as_provided(document.name, "PVWatts"):
        columns = {"time": _hours_of_year(np.arange(len(outputs["dn"])))}
        columns |= {name: outputs[name] for name in ("dn", "df", "tamb", "wspd") if name in outputs}
        table = table_of(document.name, columns, document.options)
        site = site_at(station["lat"], station["lon"], station.get("elev"))
        offset_h = float(station["tz"])
    part = read_rows(table, _PVWATTS_COLUMNS, when={"date": 0})
    part = estimated_by(part, product_in([str(station.get("weather_data_source"))]))
    return replace(
        part, unit="W/m2", utc_offset_h=offset_h, stamp="start", site=site, typical_year=True
    )


def _pvwatts_site(document: Document, header: int) -> Site | None:
    """Return the place of the weather. The place that was asked for has lines of its own."""
    rows = map(document.cells_of, range(header))
    stated = {fold(cells[0]): number_in(cells[1]) for cells in rows if len(cells) > 1}

    def value(start: str) -> float | None:
        for label, number in stated.items():
            if label.startswith(start) and number is not None:
                return -number if re.search(r"deg [sw]\b", label) else number
        return None

    return site_at(value("lat"), value("lon"), value("elev"))


def _only_pvwatts_months(name: str) -> InputError:
    return Unrecognised(
        f"{name} holds PVWatts's monthly results, whose radiation is on the array's plane and not "
        "on the horizontal.",
        cure="Download its hourly results.",
    )


def _hours_of_year(hours: np.ndarray) -> list[str]:
    return (np.datetime64(f"{TYPICAL_YEAR}-01-01T00:00") + 60 * hours).astype(str).tolist()


# G is a mean irradiance and H a total. Gk and its kin are on a tilted plane.
_METEONORM_COLUMNS = {
    "ghi": "<?[gh]_gh>?",
    "dhi": "<?[gh]_dh>?",
    "dni": "<?[gh]_bn>?",
    "sunshine_h": "sd",
    "rain_mm": "rr",
    "temp_air_c": "ta",
    "temp_dew_c": "td",
    "humidity_pct": "rh",
    "pressure_hpa": "p",
    "wind_speed_m_s": "ff",
    "wind_direction_deg": "dd",
}
_METEONORM_TIMES = {
    "year": "y|year",
    "month": "m|month",
    "day": "dm|day",
    "day_of_year": "dy",
    "time": "h|hour",
    "minute": "min?|minute",
}
# The year that Meteonorm writes for a typical one.
_METEONORM_YEAR = np.datetime64("2005")
_HOURS_IN_YEAR = 8760
# The sun must confirm it, because the "time reference" beside it can move the stamps.
_METEONORM_ZONE = re.compile(r"(?<![\d.])(-?1?\d(?:\.\d+)?) ?\[time ?zone", re.IGNORECASE)


def read_meteonorm(document: Document) -> Part | None:
    """Meteonorm's standard and user-defined tables, with hours 1 to 24 in an unnamed zone."""
    header = document.find_header(_METEONORM_COLUMNS["ghi"])
    if header is None or find_name(document.wordy_lines[header], "dat.*|time.*|zeit.*") is not None:
        return None
    table = document.table(header)
    if table.find("m|month|dy|hy") is None:
        # Without any column of time, a table is told by its length: the hours of a year.
        table = table.keep(rows_with_numbers(table))
        if len(table) != _HOURS_IN_YEAR:
            return None
        table.check_widths()
        columns = {title: table.cells(i).to_pylist() for i, title in enumerate(table.titles)}
        table = table_of(table.name, columns | {"hy": range(1, len(table) + 1)}, table.options)
    table, when = _meteonorm_times(table)
    part = read_rows(table, _METEONORM_COLUMNS, when=when)
    totals = fold(part.reading["ghi"][0]).lstrip("<").startswith("h")
    monthly = when.keys() <= {"year", "month"}
    # The last hour of a year ends in the next.
    years = (part.stamps.times - part.stamps.timed).astype("datetime64[Y]")
    from_one = "time" not in when or (table.numbers(when["time"]) == 24).any()
    return replace(
        part,
        # Totals are in kWh/m2 or MJ/m2, as the user of Meteonorm chose.
        unit=None if totals else "W/m2",
        unit_is_certain=False,
        stamp="end" if part.stamps.timed and from_one and "minute" not in when else None,
        step_s=MONTH_S if monthly else None if part.stamps.timed else DAY_S,
        site=site_in(document.head[:header]),
        likely_zones_h=tuple(map(float, _METEONORM_ZONE.findall(" ".join(document.head[:header])))),
        typical_year="year" not in when or bool((years == _METEONORM_YEAR).all()),
    )


def _meteonorm_times(table: Table) -> tuple[Table, dict[str, int]]:
    """Return the rows of data and their columns of time, of which a table may have any few."""
    found = {role: table.find(pattern) for role, pattern in _METEONORM_TIMES.items()}
    when = {role: column for role, column in found.items() if column is not None}
    by_month = {"month", "day"} <= when.keys()
    of_year = table.find("hy")
    if of_year is not None and not (by_month and "time" in when):
        table = table.starting_with_digit(of_year)
        hours = np.nan_to_num(table.numbers(of_year)).clip(0, _HOURS_IN_YEAR + 24).astype(np.int64)
        return table.with_cells(of_year, pa.array(_hours_of_year(hours), pa.string())), {
            "date": of_year
        }
    if by_month or "day_of_year" in when:
        unused = ("day_of_year",) if by_month else ("month", "day")
        when = {role: column for role, column in when.items() if role not in unused}
        return table.starting_with_digit(min(when.values())), when
    names = table.cells(when["month"]).to_pylist()
    is_month = [name.isdecimal() or month_number(fold(name)) is not None for name in names]
    return table.keep(np.array(is_month, dtype=bool)), when
