"""INMET's spreadsheets with a row for each day and a column for each variable and hour.

Alvarez (2018), section 4.2. A station's variables are spread over two workbooks.
"""

import re

import numpy as np

from heliosynth._errors import warn
from heliosynth._types import FloatArray
from heliosynth.readers._columns.position import site_in
from heliosynth.readers._columns.units import unit_in
from heliosynth.readers._formats.inmet import COLUMNS
from heliosynth.readers._part import Part
from heliosynth.readers._tables.document import Document
from heliosynth.readers._tables.table import column_name
from heliosynth.readers._time.dates import HOUR_S, seconds_of_day
from heliosynth.readers._time.stamps import Stamps, dated_rows

_CODE_IN_NAME = re.compile(r"(?<![A-Z0-9])([A-Z]\d{3})_[^/]*$")
_STATION_NAME = re.compile(r"AUTOM\S+ DE ([^/\t;]+)", re.IGNORECASE)


def read(document: Document) -> Part | None:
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
    for variable, pattern in COLUMNS.items():
        title = next((t for t in titles if re.fullmatch(pattern, column_name(t))), None)
        if title is not None:
            grid = np.full((len(table), 24), np.nan)
            for column in np.flatnonzero((np.array(titles) == title) & (hours < 24)):
                numbers = table.numbers(int(column), essential=variable == "ghi")
                grid[:, int(hours[column])] = numbers
            values[variable] = grid.ravel()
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
