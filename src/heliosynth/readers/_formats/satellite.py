"""Estimates from satellites: PVGIS, CAMS and SolarAnywhere."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from heliosynth import InputError, Site
from heliosynth._setting_names import named
from heliosynth.readers._columns.position import site_at, site_in
from heliosynth.readers._formats.origin import estimated_by, pvgis_database
from heliosynth.readers._part import Part, read_rows
from heliosynth.readers._settings import Stamp
from heliosynth.readers._tables.decoding import Unrecognised, fold
from heliosynth.readers._tables.document import Document
from heliosynth.readers._tables.json_text import as_provided, member
from heliosynth.readers._tables.table import Table, number_in, table_of
from heliosynth.readers._time.dates import DAY_S, HOUR_S
from heliosynth.readers._time.stamps import dated_rows
from heliosynth.readers._time.steps import MONTH_S
from heliosynth.readers._time.years import as_typical_year

_PVGIS_HOURLY = {
    "ghi": r"g\(h\)",
    "dhi": r"gd\(h\)",
    "dni": r"gb\(n\)",
    "temp_air_c": "t2m",
    "humidity_pct": "rh",
    "pressure_hpa": "sp",
    "wind_speed_m_s": "ws10m",
    "wind_direction_deg": "wd10m",
}
_PVGIS_MONTHLY = {"ghi": r"h\(h\)_m", "dni": r"hb\(n\)_m", "temp_air_c": "t2m"}
_ON_THE_PLANE = r"g[bdr]?\(i\)"
_OFFSET = re.compile(r"irradiance time offset \(h\)[^\d-]*(-?[\d.,]*\d)")
_SLOPE = re.compile(r"slope\W+(\d+)")


def read_pvgis(document: Document) -> Part | None:
    """PVGIS's CSV: typical years and series of irradiance at an instant in UTC, and months."""
    hours = document.find_header(r"time(?: ?\(utc\))?", r"g\(h\)|gb?\(i\)")
    months = document.find_header("month", r"hb?\((?:h|n|i|i_opt)\)_m")
    header = months if hours is None else hours
    if header is None:
        return None
    table, site = document.table(header).starting_with_digit(0), site_in(document.head[:header])
    database = pvgis_database(document.head[:header])
    if hours is None:
        return estimated_by(_pvgis_months(table, site), database)
    above = fold(" ".join(document.head[:header]))
    offset, slope = _OFFSET.search(above), _SLOPE.search(above)
    offset_h = number_in(offset[1]) if offset else None
    level = bool(slope and int(slope[1]) == 0)
    return estimated_by(_pvgis_hours(table, site, offset_h, level=level), database)


def read_pvgis_json(document: Document) -> Part | None:
    """PVGIS's JSON, which holds the same tables as its CSV."""
    place = member(document.json, "inputs", "location")
    if not isinstance(place, dict) or "outputs" not in document.json:
        return None
    with as_provided(document.name, "PVGIS"):
        outputs = document.json["outputs"]
        rows = outputs.get("tmy_hourly") or outputs.get("hourly") or outputs.get("monthly")
        if not isinstance(rows, list):
            raise _no_pvgis_record(document.name)
        columns = {title: [row.get(title) for row in rows] for title in rows[0]}
        site = site_at(place["latitude"], place["longitude"], place.get("elevation"))
        offset_h = number_in(str(place.get("irradiance_time_offset")))
    table = table_of(document.name, columns, document.options)
    database = pvgis_database([str(member(document.json, "inputs", "meteo_data", "radiation_db"))])
    if "month" in columns:
        return estimated_by(_pvgis_months(table, site), database)
    slope = member(document.json, "inputs", "mounting_system", "fixed", "slope", "value")
    return estimated_by(_pvgis_hours(table, site, offset_h, level=slope == 0), database)


def _pvgis_hours(table: Table, site: Site | None, offset_h: float | None, *, level: bool) -> Part:
    typical = table.find(_PVGIS_HOURLY["ghi"]) is not None
    when = {"date": table.find("time.*")}
    part = read_rows(table, _PVGIS_HOURLY, {"pressure_hpa": 0.01}, when=when)
    if "ghi" not in part.values:
        if not level:
            raise InputError(
                f"{table.name} gives irradiance on a tilted or tracking plane.",
                cure="Download the series from PVGIS again, with a fixed slope of 0.",
            )
        rows, _ = dated_rows(table, when)
        planar = [i for i, name in enumerate(table.names) if re.fullmatch(_ON_THE_PLANE, name)]
        if planar:
            part.values["ghi"] = np.sum([rows.numbers(column) for column in planar], axis=0)
            titles = " + ".join(table.titles[column] for column in planar)
            part.note("ghi", f"{titles}, at a slope of 0", "stated")
    if abs(offset_h or 0) > 1:
        raise InputError(
            f"{table.name} has a time offset of {offset_h} h, so it is damaged or edited."
        )
    # Older typical years do not say when in the hour the satellite looked.
    stamp: Stamp | None = None if typical and offset_h is None else "middle"
    part = replace(part, unit="W/m2", utc_offset_h=0, stamp=stamp, step_s=HOUR_S, site=site)
    part = as_typical_year(part) if typical else part
    if offset_h:
        part.note("stamp", f"an instant, {offset_h:+g} h from the stamp", "stated")
    return part.stamped(part.stamps.clock_s + round((offset_h or 0) * HOUR_S))


def _pvgis_months(table: Table, site: Site | None) -> Part:
    """Read the totals of each month of each year. Kd is the diffuse share of the global."""
    when = {"year": table.find("year"), "month": table.find("month")}
    if None in when.values() or not (table.find(_PVGIS_MONTHLY["ghi"]) or "ghi" in table.chosen):
        raise _no_pvgis_record(table.name)
    part = read_rows(table, _PVGIS_MONTHLY, when=when)
    if (share := table.find("kd")) is not None and "dhi" not in part.values:
        rows, _ = dated_rows(table, when)
        part.values["dhi"] = part.values["ghi"] * rows.numbers(share, essential=False)
        part.note("dhi", f"computed as '{table.titles[share]}' x global", "stated")
    return replace(part, unit="kWh/m2", step_s=MONTH_S, site=site)


def _no_pvgis_record(name: str) -> InputError:
    return Unrecognised(
        f"{name} is from PVGIS, but holds no record of radiation on the horizontal.",
        cure="Download its monthly data with 'Global horizontal irradiation', its hourly data "
        "with a slope of 0, or its typical year.",
    )


_CAMS_COLUMNS = {"ghi": "ghi", "dhi": "dhi", "dni": "bni"}
_S_PER_DEGREE = 240


def read_cams(document: Document) -> Part | None:
    """The CAMS radiation service: Wh/m2 over periods from a minute to a month."""
    header = document.find_header("observation period", "(?:clear sky )?ghi")
    if header is None:
        return None
    table = document.table(header)
    period = table.find("observation period") or 0
    table = table.starting_with_digit(period)
    if table.find("ghi") is None and "ghi" not in table.chosen:
        raise Unrecognised(
            f"{table.name} holds only the radiation under a clear sky (CAMS McClear), which is no "
            "record of the weather.",
            cure="Download the CAMS radiation service with both cloud-free and actual weather "
            "conditions.",
        )
    periods, when = table.cells(period), {"date": period}
    starts, ends = (
        table.with_cells(period, pc.replace_substring_regex(periods, other_end, ""))
        for other_end in ("/.*", ".*/")
    )
    part = read_rows(starts, _CAMS_COLUMNS, when=when)
    first_end = dated_rows(ends.keep(np.arange(len(ends)) == 0), when)[1]
    step_s = int(first_end.clock_s[0] - part.stamps.clock_s[0])
    step_s = MONTH_S if 28 * DAY_S <= step_s <= 31 * DAY_S else step_s
    if step_s not in (MONTH_S, DAY_S) and (step_s <= 0 or HOUR_S % step_s):
        raise table.error(0, "the period is no month, day, hour or whole share of an hour.")
    site = site_in(document.head[:header])
    part = replace(part, unit="Wh/m2", utc_offset_h=0, stamp="start", step_s=step_s, site=site)
    in_solar_time = document.find_line(r"\W*time reference\W+true solar") is not None
    return _from_true_solar_time(part, document) if in_solar_time and step_s < DAY_S else part


def _from_true_solar_time(part: Part, document: Document) -> Part:
    from pvlib.solarposition import equation_of_time_spencer71

    longitude = part.site.longitude if part.site else document.options.longitude
    if longitude is None:
        raise InputError(
            f"{part.name} is in true solar time, but has lost its position.",
            ["latitude", "longitude"],
            cure=f"Give it with {named('latitude')} and {named('longitude')}.",
        )
    days = pd.DatetimeIndex(part.stamps.times).day_of_year.to_numpy()
    ahead_s = np.rint(_S_PER_DEGREE * longitude + 60 * equation_of_time_spencer71(days))
    part.note("time_zone", "true solar time", "stated")
    return replace(part.stamped(part.stamps.clock_s - ahead_s.astype(np.int64)), in_solar_time=True)


# In its own layout, then in that of TMY3.
_SOLARANYWHERE_COLUMNS = {
    "ghi": r"global horizontal irradiance.*|ghi \(w.*",
    "dhi": r"diffuse horizontal irradiance.*|dhi \(w.*",
    "dni": r"direct normal irradiance.*|dni \(w.*",
    "temp_air_c": r"ambient ?temperature \(.*|dry.bulb \(c\)",
    "temp_dew_c": r"dew.point \(c\)",
    "humidity_pct": r"relative humidity.*|rhum \(%\)",
    "pressure_hpa": r"pressure \(mbar\)",
    "wind_speed_m_s": r"wind ?speed \(.*|wspd \(m/s\)",
    "wind_direction_deg": r"wdir \(degrees\)",
}
_OBSERVATION_TIME = r"observation ?time ?\(lst\)"
_AVERAGING: dict[str, Stamp] = {"beg": "start", "sta": "start", "mid": "middle", "cen": "middle"}


def read_solaranywhere(document: Document) -> Part | None:
    """SolarAnywhere's series and typical years, under a line like TMY3's: mean irradiance."""
    header = document.find_header(_OBSERVATION_TIME)
    own_layout = header is not None
    header = header if own_layout else document.find_header(r"date \(mm/dd/yyyy\)")
    notes = fold(" ".join(document.head[: header or 0]))
    if header is None or not (own_layout or re.search("clean power|latlon resolution", notes)):
        return None
    table = document.table(header)
    when = {"date": table.find(rf"{_OBSERVATION_TIME}|date \(.*"), "time": table.find(r"time \(.*")}
    part = read_rows(table, _SOLARANYWHERE_COLUMNS, when=when, usual_order="mdy")
    for cells in map(document.cells_of, range(header)):
        numbers = [number for number in map(number_in, cells[3:]) if number is not None]
        if len(numbers) >= 4 and abs(numbers[0]) <= 14:
            site = site_at(numbers[1], numbers[2], numbers[3], " ".join(cells[1].split()))
            part = replace(part, utc_offset_h=numbers[0], site=site)
    averaging = re.search(r"averaging method: (\w{3})", notes)
    part = replace(
        part, unit="W/m2", stamp=_AVERAGING.get(averaging[1] if averaging else "", "end")
    )
    if not part.stamps.timed:
        # Days and months may be totals, and are named by their date.
        part = replace(part, unit=None, stamp=None)
    return as_typical_year(part) if "type: typical" in notes else part
