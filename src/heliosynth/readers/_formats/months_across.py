"""A table with a column for each month, as atlases and yearbooks print it.

A row is a station, a quantity, a year or a day of the month, or several of these at once. The table
is written again with a row for each month or day, and is then read like any other.
"""

import re
from calendar import monthrange
from dataclasses import replace

import numpy as np
import pyarrow as pa

from heliosynth._errors import InputError
from heliosynth._setting_names import named
from heliosynth._types import FloatArray
from heliosynth.readers._columns.lookalikes import lookalike
from heliosynth.readers._columns.position import is_west_positive, site_at, site_in
from heliosynth.readers._columns.vocabulary import words
from heliosynth.readers._formats.origin import estimated_by, product_in
from heliosynth.readers._formats.plain import read_plain
from heliosynth.readers._part import Part, choose_station
from heliosynth.readers._settings import full_unit_in
from heliosynth.readers._tables.decoding import Unrecognised, fold
from heliosynth.readers._tables.document import Document
from heliosynth.readers._tables.table import Table, find_name, matches, with_decimal_points
from heliosynth.readers._time.dates import TYPICAL_YEAR, month_number

_YEAR = r"(?:year|yr|ano|anio|annee|an|jahr|jaar|anno|年)s?(?:\W.*)?"
_DAY = r"(?:day|dia|jour|tag|dag|giorno|日)s?(?:\W.*)?"
_TIME = r"(?:dat[aeu]m?|time|fecha)(?: ?(?:time|stamp))?(?: ?[(\[].*)?|doy"
_STATION = (
    r"(?:.* )?(?:stations?|stn|site|estac\w+|city|ciudad|cidade|ville|ort|local\w*|location|place"
    r"|town|municip\w+|name|nombre|nome?)\b.*"
)
_QUANTITY = r"(?:param|varia|element|quantit|grandeu|messgr)\w*"
_UNIT = r"units?|unidade?s?|einheit|unite"
_POSITION = (r"lat(?:itud\w*)?", r"lon(?:g|gitud\w*)?|lng", r"alt(?:itud\w*|ura)?|elev\w*")
_RADIATION = re.compile(
    r"\b(?:ghi|glob\w*|\w*rad(?:ia\w*)?|solar\w*|insolation|\w*strahlung)\b|日射"
)
_OTHER_WEATHER = re.compile(
    r"\b(?:temp\w*|rain\w*|precip\w*|chuva|lluvia|pluie|niederschlag\w*|wind\w*|v\w*ento|vent"
    r"|hum\w*|umid\w*|sunshine|brillo|brilho|sonnenschein\w*|dif+us\w*|dire[ck]?t\w*|dni|dhi)\b"
)


def read_months_across(document: Document) -> Part | None:
    """Twelve columns that are named for the months, in any of several languages."""
    found = ((index, _month_columns(names)) for index, names in document.wordy_lines.items())
    header, months = next((pair for pair in found if pair[1]), (0, []))
    if not months:
        return None
    table, notes = document.table(header), document.head[:header]
    if _has_own_dates(document, header, table, months):
        return None
    _check_single(document, header)
    numbered = np.sum([matches(table.cells(column), r"^[-\d.,\s]*\d\W*$") for column in months], 0)
    table = table.keep(numbered > 0)
    if not len(table):
        return None
    table.check_widths()
    table, quantities = _quantities(table, months, notes)
    table, quantities = _of_one_station(table, months, quantities)
    text = _as_rows(table, months, quantities, notes)
    # The user's choice of a column is that of a row's label here, and has been made.
    options = document.options.model_copy(update={"columns": None})
    part = read_plain(Document(document.name, text, options, "\t"))
    position = [_constant(table, rf"(?:{pattern})\b.*") for pattern in _POSITION]
    site = site_at(position[0], position[1], position[2]) or site_in(notes)
    if "ghi" in table.chosen:
        part.note("ghi", table.chosen["ghi"], "given")
    part = estimated_by(part, product_in(notes), "guessed")
    return replace(part, site=site, station=table.station)


def _month_columns(names: list[str]) -> list[int]:
    """Return the columns of January to December, or none."""
    if len(names) < 12:
        return []
    numbers = [_month_in(name) for name in names]
    for start in range(len(names) - 11):
        # A water year or a southern one begins in another month.
        run = numbers[start : start + 12]
        if run[0] and run == [(run[0] + later - 1) % 12 + 1 for later in range(12)]:
            return [start + run.index(month) for month in range(1, 13)]
    named_once = sorted(filter(None, numbers)) == list(range(1, 13))
    # A pivot table sorts the months by their names.
    return [numbers.index(month) for month in range(1, 13)] if named_once else []


def _month_in(name: str) -> int | None:
    if numbered := re.fullmatch(r"(?:m|month|mes) ?(\d\d?)|(\d\d?)月", name):
        return int(numbered[1] or numbered[2])
    return next(filter(None, map(month_number, re.findall("[a-z]+", name))), None)


def _has_own_dates(document: Document, header: int, table: Table, months: list[int]) -> bool:
    """Tell an ordinary table that has monthly means in its notes, or a column of 0 or 1 a month."""
    later = (names for index, names in document.wordy_lines.items() if index > header)
    if any(len(names) > 1 and find_name(names, _TIME) is not None for names in later):
        return True
    return all(
        matches(table.cells(column), r"(?i)^(?:[01]|true|false|)$").all() for column in months
    )


def _check_single(document: Document, header: int) -> None:
    """Refuse a second table, whose title may change the quantity, the place or the year."""
    for index, names in document.wordy_lines.items():
        if index > header and _month_columns(names):
            raise InputError(
                f"{document.name}, line {index + 1} begins a second table of months.",
                cure="Keep one table, with a column for the year or the station.",
            )


def _labels(table: Table, months: list[int]) -> list[int]:
    """Return the columns of words that stand before the months."""
    before = range(min(months))
    return [i for i in before if matches(table.cells(i), r"\pL").mean() > 0.5]


def _quantities(table: Table, months: list[int], notes: list[str]) -> tuple[Table, list[str]]:
    """Return the rows, and for each the title that its values get as a column."""
    unit_column = table.find(_UNIT)
    units = [""] * len(table) if unit_column is None else table.cells(unit_column).to_pylist()
    around = " ".join([*notes, *table.titles[: max(months) + 1]])
    usual = full_unit_in(around) or ""
    wanted = fold(table.chosen.get("ghi", ""))
    for column in _labels(table, months):
        labels = table.cells(column).to_pylist()
        chosen = [fold(label) == wanted for label in labels]
        is_named = re.fullmatch(_QUANTITY, table.names[column]) or any(
            _RADIATION.search(words(label)) for label in labels
        )
        if (wanted and any(chosen)) or (is_named and column != table.find(_STATION)):
            titles = []
            for label, unit, is_chosen in zip(labels, units, chosen, strict=True):
                unit = unit or full_unit_in(label) or (usual if _is_radiation(label) else "")
                title = "ghi" if wanted and is_chosen else label
                titles.append(f"{title} ({unit})" if unit and unit not in title else title)
            if wanted and not any(chosen):
                raise InputError(
                    f"{table.name} has no row '{table.chosen['ghi']}', which {named('columns')} "
                    f"names. Its rows are: {'; '.join(dict.fromkeys(labels[:30]))}.",
                    ["columns"],
                )
            # The column has served, and is not to be taken for that of the stations.
            return table.with_cells(column, pa.repeat("", len(table))), titles
    _check_is_radiation(table, around, usual or units[0])
    return table, [f"ghi ({unit or usual})" if unit or usual else "ghi" for unit in units]


def _is_radiation(text: str) -> bool:
    return _RADIATION.search(f"{words(text)} {text}") is not None


def _check_is_radiation(table: Table, around: str, unit: str) -> None:
    """Refuse a table that does not say what it holds, or that says something else."""
    sheet = table.name.partition(", sheet ")[2]
    said = f"{around} {sheet}"
    other = lookalike(around) or (
        "other weather" if _OTHER_WEATHER.search(words(said)) and "glob" not in fold(said) else None
    )
    if "ghi" in table.chosen:
        return
    if other:
        raise Unrecognised(
            f"{table.name} has a column for each month, and its titles suggest {other}.",
            ["columns"],
            cure=f"If it is global horizontal radiation, give {named('columns', 'ghi=months')}.",
        )
    if not (table.options.unit or full_unit_in(unit) or _is_radiation(said)):
        raise Unrecognised(
            f"{table.name} has a column for each month, and no title names radiation or its unit.",
            ["unit"],
            cure="If it is global horizontal radiation, give the unit, as in "
            f"{named('unit', 'kWh/m2/day')}.",
        )


def _of_one_station(
    table: Table, months: list[int], quantities: list[str]
) -> tuple[Table, list[str]]:
    timed = {table.find(_YEAR), table.find(_DAY)}
    candidates = [table.find(_STATION), *_labels(table, months), table.find(r"id|cod\w*")]
    columns = [i for i in dict.fromkeys(candidates) if i is not None and i not in timed]
    columns = [i for i in columns if i != table.find(_UNIT) and any(table.cells(i).to_pylist())]
    if not columns:
        return table, quantities
    wanted = table.options.inmet_code
    # The user may give a station's code where the table has its name too, and omit accents.
    cells = {i: table.cells(i).to_pylist() for i in columns}
    names = next(
        (each for each in cells.values() if wanted and fold(wanted) in map(fold, each)),
        cells[columns[0]],
    )
    wanted = next((name for name in names if wanted and fold(name) == fold(wanted)), wanted)
    name = choose_station(set(names) - {""}, wanted, table.name)
    # A merged cell names the station only in its first row.
    latest = np.maximum.accumulate([row if each else 0 for row, each in enumerate(names)])
    rows = np.array(names)[latest] == name
    station = table.options.inmet_code if wanted == name else name.upper()
    kept = replace(table.keep(rows), station=station or "")
    return kept, [quantity for quantity, is_kept in zip(quantities, rows, strict=True) if is_kept]


def _constant(table: Table, pattern: str) -> float | None:
    column = table.find(pattern)
    if column is None:
        return None
    cell = table.cells(column)[0].as_py()
    # Degrees may be written with minutes and a side, and the title may count them to the west.
    if table.names[column].startswith("l") and (
        is_west_positive(table.titles[column])
        or re.search(r"[°º]|[NSEWO](?![-+\d]+$)|^[NSEWO]", cell)
    ):
        is_latitude = table.names[column].startswith("lat")
        label = f"{table.titles[column]}: {cell}"
        site = site_in([label] if is_latitude else ["Latitude: 0.0", label])
        if site is None:
            return None
        return site.latitude if is_latitude else site.longitude
    value = table.numbers(column, essential=False)[0]
    return None if np.isnan(value) else float(value)


def _counts(table: Table, pattern: str, months: list[int], shape: str) -> list[int | None] | None:
    """Return each row's year or day, from a column with that title or from an untitled first."""
    column = table.find(pattern)
    # After the months, "Year" is the title of the annual mean.
    if column is None or column > min(months):
        column = 0
        is_other = any(table.find(other) == 0 for other in (_YEAR, _DAY, _STATION, *_POSITION))
        may_be = pattern == _YEAR or len(table) >= 28
        if not min(months) or is_other or not may_be or matches(table.cells(0), shape).mean() < 0.5:
            return None
    cells = table.cells(column).to_pylist()
    counts = [int(cell) if re.fullmatch(shape, cell) else None for cell in cells]
    return counts if any(counts) else None


def _as_rows(table: Table, months: list[int], quantities: list[str], notes: list[str]) -> str:
    """Return the text of a table with a row for each month or day, and a column for each title."""
    years = _counts(table, _YEAR, months, r"^(?:1[89]|2[01])\d\d$")
    days = _counts(table, _DAY, months, r"^(?:0?[1-9]|[12]\d|3[01])$")
    noted = set(re.findall(r"(?<![\d.,/-])(?:19|20)\d\d(?![.,/-]?\d)", " ".join(notes)))
    if days and not years and len(noted) == 1:
        years = [int(min(noted))] * len(table)
    if years and months != sorted(months) and np.count_nonzero(np.diff(months) != 1) == 1:
        raise InputError(
            f"The months of {table.name} do not begin with January, so their years are not clear.",
            cure="Give each calendar year a row, from January to December.",
        )
    values = _values(table, months)
    rows: dict[tuple[int, ...], dict[str, str]] = {}
    for row, title in enumerate(quantities):
        year, day = years[row] if years else TYPICAL_YEAR, days[row] if days else 1
        # Such a row holds means or totals.
        if year is None or day is None:
            continue
        for month in range(1, 13):
            if day > monthrange(year, month)[1]:
                continue
            cells = rows.setdefault((year, month, day), {})
            if title in cells:
                raise table.error(
                    row,
                    "the row repeats the months of an earlier one, and no year, day or station "
                    "that is recognised tells them apart.",
                    cure="Keep one of them, or title the column Year, Day or Station.",
                )
            cells[title] = (
                "" if np.isnan(values[row, month - 1]) else f"{values[row, month - 1]:.6f}"
            )
    when = slice(0 if years else 1, 3 if days or not years else 2)
    titles = list(dict.fromkeys(quantities))
    lines = [[*("year", "month", "day")[when], *titles]]
    lines += [
        [*map(str, date[when]), *(cells.get(title, "") for title in titles)]
        for date, cells in sorted(rows.items())
    ]
    return "".join("\t".join(line) + "\n" for line in lines)


def _values(table: Table, months: list[int]) -> FloatArray:
    """Return a row of twelve numbers for each row. All cells show what a comma or point marks."""
    cells = pa.concat_arrays([table.cells(column) for column in months])
    pieces = with_decimal_points(cells)
    for place, column in enumerate(months):
        table = table.with_cells(column, pieces.slice(place * len(table), len(table)))
    return np.column_stack([table.numbers(column) for column in months])
