"""DSSAT's weather files: days in fixed columns, each of which ends under the end of its title."""

import re
from dataclasses import replace

import numpy as np

from heliosynth import Site
from heliosynth._errors import warn
from heliosynth.readers._columns.position import site_at
from heliosynth.readers._formats.origin import estimated_by, product_in
from heliosynth.readers._part import Part, read_rows
from heliosynth.readers._tables.document import Document, truncated
from heliosynth.readers._tables.table import Table

_COLUMNS = {
    "ghi": "srad",
    "sunshine_h": "sunh",
    "rain_mm": "rain",
    "temp_min_c": "tmin",
    "temp_max_c": "tmax",
    "temp_dew_c": "dewp|tdew",
    "humidity_pct": "rhum",
    "wind_speed_m_s": "wind",
}
_FACTORS = {"wind_speed_m_s": 1 / 86.4}  # from km a day
_LAST_YEAR = 2035  # that two digits stand for
# A letter after a value says how it was made.
_FLAG = re.compile(r"(?<=\d)[A-Za-z](?=\s|$)")


def read_dssat(document: Document) -> Part | None:
    header = document.find_line(r"@ ?date [a-z]")
    if header is None:
        return None
    lines = document.lines.to_pylist()
    ends = _title_ends(lines[header])
    if lines[-1][:1].isdecimal() and len(lines[-1]) not in ends:
        raise truncated(document.name, len(lines))
    rows = [_cells(_FLAG.sub(" ", line), ends) for line in lines]
    short = [row for row in rows if row and re.fullmatch(r"[0-9]{5}", row[0])]
    for row, year in zip(short, _full_years(document, [row[0] for row in short]), strict=True):
        row[0] = f"{year}{row[0][2:]}"
    part = read_rows(_table(document, rows, header), _COLUMNS, _FACTORS, when={"date": 0})
    part = estimated_by(part, product_in(document.head[:header]))
    return replace(part, unit="MJ/m2", site=_site(document))


def _full_years(document: Document, dates: list[str]) -> list[int]:
    """Return the years of dates like 67001: the first by DSSAT's rule, the others in its wake."""
    if not dates:
        return []
    digits = np.array([int(date[:2]) for date in dates])
    by_rule = digits + np.where(digits <= _LAST_YEAR - 2000, 2000, 1900)
    # Only a step to the very next years overrules it, so that pieces in any order are still read.
    steps = np.diff(by_rule, prepend=by_rule[0])
    years = by_rule + 100 * np.cumsum((steps <= -90).astype(int) - (steps >= 90))
    # A run that cannot all be in this century began in the last.
    years -= 100 * (years.max() >= 2100)
    if (years != by_rule).any():
        warn(
            f"The years of {document.name} pass from 35 to 36, where DSSAT's century turns. They "
            f"are read as {years.min()} to {years.max()}. If that is wrong, write the dates with "
            "four digits of the year, like 1935001."
        )
    return years.tolist()


def _title_ends(line: str) -> list[int]:
    return [word.end() for word in re.finditer(r"[^\s@]+", line)]


def _cells(line: str, ends: list[int]) -> list[str]:
    """Return a value for each title: in turn if all are there, or else by where each one ends."""
    values = list(re.finditer(r"[^\s@]+", line.partition("!")[0]))
    if len(values) >= len(ends):
        return [value[0] for value in values]
    cells = [""] * len(ends)
    column = -1
    for value in values:
        distances = [abs(end - value.end()) for end in ends[column + 1 :]] or [0]
        column = min(column + 1 + distances.index(min(distances)), len(ends) - 1)
        cells[column] = value[0]
    return cells


def _table(document: Document, rows: list[list[str]], header: int) -> Table:
    # Files of several years repeat their head, of which no line begins with a date.
    dated = (row if i == header or row[0][:1].isdecimal() else [""] for i, row in enumerate(rows))
    text = "".join("\t".join(row) + "\n" for row in dated)
    return Document(document.name, text, document.options, "\t").table(header)


def _site(document: Document) -> Site | None:
    header = document.find_line(r"@ ?insi ")
    if header is None:
        return None
    titles, values = (document.head[index] for index in [*document.filled_lines(header), 0][:2])
    names = titles.lower().replace("@", "").split()
    stated = dict(zip(names, _cells(values, _title_ends(titles)), strict=False))
    texts = [stated.get(name) or stated.get(f"w{name}", "") for name in ("lat", "long", "elev")]
    numbers = [
        float(text) if re.fullmatch(r"-?\d+\.?\d*", text) and float(text) != -99 else np.nan
        for text in texts
    ]
    return site_at(numbers[0], numbers[1], numbers[2])
