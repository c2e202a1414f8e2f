"""The tables and spreadsheets of INMET, Brazil's weather service."""

import re
from dataclasses import replace

import numpy as np

from heliosynth._errors import warn
from heliosynth._types import FloatArray
from heliosynth.readers._columns.position import site_in
from heliosynth.readers._online.inmet_archive import FILE_NAME, station_code
from heliosynth.readers._part import Basis, Part, read_rows
from heliosynth.readers._settings import unit_in
from heliosynth.readers._tables.document import Document
from heliosynth.readers._tables.table import column_name
from heliosynth.readers._time.dates import HOUR_S, seconds_of_day
from heliosynth.readers._time.stamps import Stamps, dated_rows
from heliosynth.readers._time.steps import MONTH_S

# A dot stands where a wrong encoding may have mangled an accent.
_COLUMNS = {
    "ghi": r"radia\S+o(?: global)?.*",
    "sunshine_h": r"insola\S+o.*",
    "rain_mm": r"(?:precipita|chuva).*",
    "temp_air_c": r"temp(?:eratura|\.)? ?(?:do ar|ins|m\S+dia|comp).*",
    "temp_min_c": r"temp(?:eratura|\.)? ?m\S{1,2}n(?!.*orvalho).*",
    "temp_max_c": r"temp(?:eratura|\.)? ?m\S{1,2}x(?!.*orvalho).*",
    "temp_dew_c": r"(?:temperatura do ponto de orvalho|pto orvalho ins).*",
    "humidity_pct": r"umi(?:dade|\.) (?:rel|ins)(?!.*\bm\S{1,2}[nx](?:ima|\.)).*",
    "humidity_min_pct": r"umi(?:dade|\.).* m\S{1,2}n(?:ima|\.).*",
    "humidity_max_pct": r"umi(?:dade|\.).* m\S{1,2}x(?:ima|\.).*",
    "pressure_hpa": r"press\S+o (?:atm|ins)(?!.*(?:\bm\S{1,2}[nx](?:ima|\.)|mar\b)).*",
    "wind_speed_m_s": r"(?:vento,? velocidade|vel\. vento|velocidade do vento)(?! m\S{1,2}x).*",
    "wind_gust_m_s": r"(?:vento,? rajada|raj\. vento).*",
    "wind_direction_deg": r"(?:vento,? dire|dir\. vento).*",
}
_DATE = r"data(?: ?\(yyyy-mm-dd\)|_medi\S+o)?"
_HOUR = r"hora(?: ?\(?utc\)?|_medi\S+o)"
_HEADERS = (
    (r"data(?: ?\(yyyy-mm-dd\))?", _HOUR, r"(?:precipita|chuva|press|temp).*|radia\S+o global.*"),
    (r"data_medi\S+o",),
    # BDMEP's text until 2020.
    (r"esta\S+o", "data", "hora", r"insola\S+o.*|temp ?(?:bulbo|m\S+ma).*"),
)
_CODE_IN_NAME = re.compile(r"(?<![A-Z0-9])([A-Z]\d{3})_[^/]*$")
_STATION_NAME = re.compile(r"AUTOM\S+ DE ([^/\t;]+)", re.IGNORECASE)


def read_inmet(document: Document) -> Part | None:
    """INMET's tables with a row for each time: yearly files, BDMEP old and new, the web table."""
    headers = (document.find_header(*titles) for titles in _HEADERS)
    header = next((index for index in headers if index is not None), None)
    if header is None:
        return None
    table = document.table(header)
    radiation = table.find(_COLUMNS["ghi"])
    # Observers at conventional stations note a day's values in two or three rows.
    observed = radiation is None and table.find(_COLUMNS["sunshine_h"]) is not None
    when = {"date": table.find(_DATE), "time": None if observed else table.find(_HOUR)}
    hourly = when["time"] is not None
    above = document.head[:header]
    monthly = any("mensal" in name for name in table.names)
    titled_unit = None if radiation is None else unit_in(table.titles[radiation])
    part = replace(
        read_rows(table, _COLUMNS, when=when, usual_order="dmy"),
        # Some stations' hours are titled W/m², but are in kJ/m² like all the others.
        unit="kJ/m2" if hourly and titled_unit in (None, "W/m2") else titled_unit,
        unit_is_certain=titled_unit == "kJ/m2",
        site=site_in(above),
        station=station_code(above, document.name),
        step_s=HOUR_S if hourly else MONTH_S if monthly else None,
    )
    _check_reaches_named_end(part)
    return replace(part, utc_offset_h=0, stamp="end") if hourly else part


def _check_reaches_named_end(part: Part) -> None:
    """Warn of a yearly file that was cut between two lines, which only its name gives away."""
    named = FILE_NAME.search(part.name)
    if named and named["last"]:
        last = str(part.stamps.times.max())[:10]
        end = f"{named['last']}-{named['month']}-{named['day']}"
        if last < end:
            warn(f"{part.name} may be truncated: its name ends on {end}, but its rows on {last}.")


def read_inmet_wide(document: Document) -> Part | None:
    """INMET's spreadsheets with a row for each day and a column for each variable and hour.

    Alvarez (2018), section 4.2. A station's variables are spread over two workbooks.
    """
    header = document.find_line(r"\W*hora utc\W+\d")
    above = document.filled_lines(stop=header or 0)
    if header is None or not above:
        return None
    table, days = dated_rows(document.table(header), {"date": 0}, usual_order="dmy")
    hours = seconds_of_day(table.titles)[0] / HOUR_S
    # A merged cell holds its variable's title only above the first hour.
    titles = (document.cells_of(above[-1]) + [""] * len(hours))[: len(hours)]
    for place in range(1, len(titles)):
        titles[place] = titles[place] or titles[place - 1]
    values, unit = {}, None
    reading: dict[str, tuple[str, Basis]] = {}
    for variable, pattern in _COLUMNS.items():
        if chosen := table.chosen.get(variable):
            pattern = re.escape(column_name(chosen)) + r"(?: ?\(.*)?"
        title = next((t for t in titles if re.fullmatch(pattern, column_name(t))), None)
        if title is not None:
            grid = np.full((len(table), 24), np.nan)
            for column in np.flatnonzero((np.array(titles) == title) & (hours < 24)):
                numbers = table.numbers(int(column), essential=variable == "ghi")
                grid[:, int(hours[column])] = numbers
            values[variable] = grid.ravel()
            reading[variable] = title, "given" if chosen else "stated"
            if variable == "ghi":
                unit = unit_in(title) or "kJ/m2"
    named = _STATION_NAME.search("\t".join(document.head[:header]))
    code = _CODE_IN_NAME.search(document.name.upper())
    if "ghi" in values and (not code or document.options.inmet_code in (None, code[1])):
        _check_daylight_covered(document.name, values["ghi"].reshape(-1, 24))
    return Part(
        document.name,
        Stamps(np.add.outer(days.clock_s, HOUR_S * np.arange(24)).ravel()),
        values,
        titles="; ".join(dict.fromkeys(filter(None, titles))),
        unit=unit,
        utc_offset_h=0,
        stamp="end",
        step_s=HOUR_S,
        site=site_in(document.head[: above[-1]], named[1].strip() if named else ""),
        station=code[1] if code else "",
        reading=reading,
    )


def _check_daylight_covered(name: str, grid: FloatArray) -> None:
    """Warn if the sun is still well up in the first or last hour that has a column."""
    sums = np.nansum(grid, axis=0)
    hours = np.flatnonzero(~np.isnan(grid).all(axis=0))
    if hours.size and sums[hours[[0, -1]]].max() > 0.05 * sums.max() > 0:
        warn(
            f"{name} gives radiation only from {hours[0]:02} to {hours[-1]:02} UTC, which cuts off "
            "some of the station's daylight. Those hours are missing; INMET's yearly files have "
            "them."
        )
