"""A load's course through a day or a year, from a table of hours."""

import hashlib
import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from heliosynth._errors import InputError, did_you_mean, warn
from heliosynth._setting_names import PLAIN_WORDS, named, naming
from heliosynth._types import FloatArray
from heliosynth.readers._settings import ReadOptions
from heliosynth.readers._tables.decoding import fold, read_bytes
from heliosynth.readers._tables.document import Document, open_documents
from heliosynth.readers._tables.table import (
    Table,
    column_name,
    matches,
    number_in,
    numbered_titles,
    table_of,
)
from heliosynth.readers._time.dates import DAY_S, HOUR_S, seconds_of_day
from heliosynth.readers._time.stamps import dated_rows, find_time_columns

_UNIT = re.compile(r"(?<![a-z])(k|kilo)? ?w(?:atts?)?[ -]?(h|hrs?|hours?)?(?![a-z/]|.m.?2)")
_TIME_TITLE = r"(?:hours?|hrs?|h|hora|heure|stunde|uur|ora|time|zeit|uhrzeit|index)\b.*"
_MARKS_END = re.compile(r"\b(?:end|ending|fim|fin|ende)\b")
_SUMMARY = r"(?i)^\W*(?:tota|sum|soma|somme|gesamt|mean|average|m[eé]dia|daily)"
_FIGURES = re.compile(r"[-+−'=]?[\d.,]*\d[-–\d.,:/+ hetzamp%]*", re.IGNORECASE)
_HOUR_RANGE = re.compile(r"^(\d\d?(?:[:h]\d\d)?)h? ?(?:-|–|to) ?\d\d?(?:[:h]\d\d)?h?$")
# With fewer whole days, a month's mean day says little.
_LEAST_DAYS_A_MONTH = 7


@dataclass(frozen=True)
class LoadProfile:
    """A load as a file gives it.

    Attributes:
        weights: The 24 hours of a day or the 8,760 of a year, from 00-01 h; the ``load_profile``
            of ``SizingSettings``. They are in Wh if the file names its unit.
        daily_wh: The mean energy of the days with a load [Wh]; None if the file names no unit.
        reading: How the file was read, in a sentence.
        sources: SHA-256 of the file, by its name.
    """

    weights: tuple[float, ...] = field(repr=False)
    daily_wh: float | None
    reading: str
    sources: dict[str, str]


def read_load_profile(
    path: str | Path, column: str | None = None, utc_offset_h: float | None = None
) -> LoadProfile:
    """Read a load: 24 values, 8,760, or dated rows of an hour or less, with a header or none.

    Dated rows give a year if each month has a week of whole days: each date then has its latest
    whole day, or else its month's mean day. Fewer give their mean day.

    Args:
        path: A text table in any usual encoding and separator, a workbook or a Parquet file.
        column: The name or number of the load's column, if there are several. Its title may name
            the unit: W, kW, Wh or kWh.
        utc_offset_h: The site's standard time [hours east of UTC], for stamps that state a zone.
            Other stamps are taken to be in standard time already.
    """
    path = Path(path)
    data = read_bytes(path)
    table = _load_table(next(open_documents(str(path), data, ReadOptions())))
    when = find_time_columns(table)
    clocks = [] if when else _hour_columns(table)
    chosen = _load_column(table, column, [*when.values(), *clocks])
    if when:
        hours, step_s, how = _dated_hours(table, when, chosen, utc_offset_h)
    else:
        hours, step_s, how = _undated_hours(table, clocks, chosen)
    if not hours.any():
        raise InputError(f"{path} has no load: '{table.titles[chosen]}' is zero throughout.")
    daily_wh, energy = None, "no unit is named"
    if unit := _UNIT.search(table.names[chosen]):
        hours = hours * (1000 if unit[1] else 1) * (1 if unit[2] else step_s / HOUR_S)
        daily_wh = float(hours.sum() / hours.reshape(-1, 24).any(axis=1).sum())
        energy = f"{daily_wh:.4g} Wh a day" if daily_wh < 1000 else f"{daily_wh:.0f} Wh a day"
    peak = hours.reshape(-1, 24).sum(axis=0).argmax()
    reading = (
        f"The load is '{table.titles[chosen]}' of {path.name}: {how}; highest from {peak} to "
        f"{peak + 1} h; {energy}."
    )
    sources = {path.name: hashlib.sha256(data).hexdigest()}
    return LoadProfile(tuple(hours.tolist()), daily_wh, reading, sources)


def _load_table(document: Document) -> Table:
    """Return the rows of figures, under the titles above them if there are any."""
    lines = {index: document.cells_of(index) for index in document.filled_lines()}
    rows = [index for index, cells in lines.items() if _is_row(cells)]
    if not rows:
        raise InputError(f"{document.name} has no rows of numbers. Give a load for each hour.")
    if len(rows) <= 2 and len(last := lines[rows[-1]]) >= 24:
        return _turned(document, [lines[row] for row in rows], labelled=number_in(last[0]) is None)
    width = int(np.median([len(lines[row]) for row in rows]))
    first = next(row for row in rows if len(lines[row]) >= min(width, 2) or _is_figure(lines[row]))
    above = [cells for index, cells in lines.items() if index < first and any(cells)]
    above = [cells for cells in above if not cells[0].lower().startswith("sep=")]
    if document.separator == "," and _is_one_column(above, [lines[row] for row in rows]):
        text = "\n".join(document.lines.to_pylist())
        return _load_table(Document(document.name, text, document.options, ";"))
    titles = above[-1] if above and len(above[-1]) >= width else numbered_titles(width)
    if document.separator == " " and len(titles) > width:
        titles = [*titles[: width - 1], " ".join(titles[width - 1 :])]
    elif (
        len(above) > 1
        and len(above[-2]) == len(titles)
        and _UNIT.fullmatch(fold(titles[-1]).strip("()[]"))
    ):
        titles = [f"{name} {unit}" for name, unit in zip(above[-2], titles, strict=True)]
    table = document.table(first - 1, titles)
    table = table.keep(~matches(table.cells(0), f"{_SUMMARY}|^#"))
    # Notes may follow the last row.
    has_digits = np.any([matches(table.cells(c), r"^\W*\d") for c in range(len(titles))], axis=0)
    table = table.keep(np.maximum.accumulate(has_digits[::-1])[::-1])
    table.check_widths()
    return table


def _is_figure(cells: list[str]) -> bool:
    return bool(cells and _FIGURES.fullmatch(fold(cells[0])))


def _is_row(cells: list[str]) -> bool:
    """Tell a row of values from a header, whose titles may be years or the numbers of meters."""
    if (
        len(cells) < 24
        and cells
        and re.fullmatch(_TIME_TITLE + "|dat[ae].*", column_name(cells[0]))
    ):
        return False
    return _is_figure(cells) or (len(cells) > 1 and _is_figure(cells[-1:]))


def _is_one_column(above: list[list[str]], rows: list[list[str]]) -> bool:
    """Tell whether commas mark the decimals of one column, as in 0,5, and not two columns."""
    if max(map(len, rows)) != 2 or not all(cell.isdecimal() for row in rows for cell in row):
        return False
    if above:
        return len(above[-1]) == 1 and not _counts_hours([row[0] for row in rows])
    return not _counts_hours([row[0] for row in rows])


def _counts_hours(cells: list[str]) -> bool:
    steps = np.diff([int(cell) for cell in cells])
    return bool(np.isin(steps, (1, -23)).mean() > 0.8) if steps.size else False


def _turned(document: Document, rows: list[list[str]], *, labelled: bool) -> Table:
    """Return a row of values, perhaps under a row of hours, as columns."""
    columns = {"load": rows[-1]} if not labelled else {rows[-1][0]: rows[-1][1:]}
    if len(rows) == 2:
        columns = {"hour": rows[0][labelled:]} | columns
    if len(set(map(len, columns.values()))) > 1:
        raise InputError(f"{document.name} has two rows of different lengths. Give one of 24.")
    return table_of(document.name, columns, document.options)


def _hour_columns(table: Table) -> list[int]:
    """Return the columns that label or count the rows, those of a time of day first."""
    labels, counts = [], []
    for column, name in enumerate(table.names):
        cells = table.cells(column)
        if _UNIT.search(name):
            continue
        if re.fullmatch(_TIME_TITLE, name) or matches(cells, r"^\d\d?([:h]|\s?[-–ap])").all():
            labels.append(column)
        elif column == 0 and table.titles[1:] and matches(cells, r"^\d+$").all():
            counts += [column] * _counts_hours(cells.to_pylist())
    return labels + counts


def _load_column(table: Table, wanted: str | None, of_time: list[int]) -> int:
    others = [column for column in range(len(table.titles)) if column not in of_time]
    if wanted is not None:
        name = column_name(wanted)
        bare = [re.sub(r" ?[(\[].*", "", title) for title in table.names]
        for names in (table.names, bare, [str(n + 1) for n in range(len(bare))]):
            if name in names and names.index(name) in others:
                return names.index(name)
        choice = did_you_mean(wanted, [table.titles[column] for column in others])
        raise InputError(f"{table.name} has no column of load '{wanted}'. {choice}")
    numeric = [c for c in others if matches(table.cells(c), r"^\W*\d[^:]*$").any()]
    if len(numeric) == 1:
        return numeric[0]
    if not numeric:
        raise InputError(f"{table.name} has no column of load among: {table.listed_titles()}.")
    raise InputError(
        f"{table.name} has several columns that may be the load: "
        f"{'; '.join(table.titles[column] for column in numeric[:30])}.",
        ["load_column"],
        cure=f"Choose one by its name or number with {named('load_column')}.",
    )


def _loads(table: Table, column: int, *, gaps: bool) -> FloatArray:
    values = table.numbers(column)
    written = matches(table.cells(column), r"^\s*[-−][\d.,]*[1-9]")
    if (negative := (values < 0) | (written & (not gaps))).any():
        raise table.error(int(negative.argmax()), "a load cannot be negative. Correct the value.")
    if not gaps and (missing := np.isnan(values)).any():
        raise table.error(int(missing.argmax()), "the load is missing. Write 0 if there is none.")
    known = values[~np.isnan(values)]
    rises = np.diff(known)
    if known.size >= 48 and (rises >= 0).mean() > 0.999 and (rises > 0).mean() > 0.1:
        raise InputError(
            f"{table.name}: '{table.titles[column]}' only rises, like a meter's running total. "
            "Give the energy or the power of each interval."
        )
    return values


def _undated_hours(table: Table, clocks: list[int], column: int) -> tuple[FloatArray, int, str]:
    """Return the hours' sums of the values, the rows' step, and how they were read."""
    values, rows = _loads(table, column, gaps=False), len(table)
    if rows in (8760, 8784):
        if clocks:
            _check_year_in_order(table, clocks[0])
        leap_day = slice(59 * 24, 59 * 24 + rows - 8760)
        return np.delete(values, leap_day), HOUR_S, "a year from 00-01 h of 1 January"
    if rows != 24 and not (clocks and rows % 24 == 0 and rows <= 1440):
        raise InputError(
            f"{table.name} has {rows:,} rows of load. Give 24, or 8,760 for a year, or give each "
            "row its date and time."
        )
    if not clocks:
        return values, HOUR_S, "a day from 00-01 h"
    step_s, cells = DAY_S // rows, table.cells(clocks[0]).to_pylist()
    texts = [_HOUR_RANGE.sub(r"\1", cell.lower()) for cell in cells]
    seconds = seconds_of_day(texts)[0]
    slots = np.nan_to_num(seconds, nan=0.5) / step_s
    wrong = (slots % 1 > 0) | pd.Series(slots % rows).duplicated().to_numpy()
    if wrong.any():
        row = int(wrong.argmax())
        raise table.error(
            row, f"'{cells[row]}' is not one of {rows} even steps of one day, or comes twice."
        )
    is_range = bool(_HOUR_RANGE.match(cells[0].lower()))
    ends = not is_range and _marks_ends(table.names[clocks[0]], seconds, step_s)
    day = values[np.argsort((slots - ends) % rows)].reshape(24, -1).sum(axis=1)
    return day, step_s, f"a day, whose times mark the {'ends' if ends else 'starts'} of intervals"


def _check_year_in_order(table: Table, column: int) -> None:
    cells = table.cells(column)
    if matches(cells, r"^\d+$").all():
        hours = cells.cast(pa.int64()).to_numpy()
    else:
        texts = [_HOUR_RANGE.sub(r"\1", cell.lower()) for cell in cells.to_pylist()]
        hours = seconds_of_day(texts)[0] / HOUR_S
    wrong = (hours - np.arange(len(hours)) - (hours[0] == 1)) % 24 != 0
    if wrong.any():
        raise table.error(
            int(wrong.argmax()),
            "a year without dates must run hour by hour from 00-01 h of 1 January. Sort the rows, "
            "or give each its date.",
        )


def _marks_ends(title: str, seconds: FloatArray, step_s: int) -> bool:
    """Tell ends from starts: by the title, or by times that run from after midnight up to one."""
    if _MARKS_END.search(title) or re.search(r"start|begin|inicio", title):
        return bool(_MARKS_END.search(title))
    first, last = seconds[[0, -1]] % DAY_S
    return bool(first == step_s and last == 0) or bool(seconds.max() == DAY_S)


def _dated_hours(
    table: Table, when: dict[str, int], column: int, utc_offset_h: float | None
) -> tuple[FloatArray, int, str]:
    """Return a year or a mean day of the hours' sums, the rows' step, and how they were read."""
    try:
        # The settings that cure a station's file do not apply to a load's.
        with naming(PLAIN_WORDS):
            table, stamps = dated_rows(table, when)
    except InputError as error:
        cure = "Write dates and times like 2020-01-31 13:00."
        raise InputError(error.problem, cure=cure) from None
    values, times_s = _loads(table, column, gaps=True), stamps.clock_s
    steps, counts = np.unique(np.diff(np.unique(times_s)), return_counts=True)
    step_s = int(steps[counts.argmax()]) if steps.size else DAY_S
    if HOUR_S % step_s:
        raise InputError(
            f"The rows of {table.name} are {step_s / 60:g} minutes apart. A load profile needs "
            "hours, or even parts of an hour."
        )
    title = " ".join(table.names[i] for role, i in when.items() if not role.startswith("end"))
    ends = stamps.length_s is None and _marks_ends(title, np.sort(times_s), step_s)
    how = f"times mark the {'ends' if ends else 'starts'} of intervals"
    offsets_s = stamps.utc_offset_s
    if offsets_s is None and (zone := re.search(r"\b(?:utc|gmt)\b ?([-+][\d:]+)?", title)):
        offsets_s = np.nan_to_num(seconds_of_day([f"00:00utc{zone[1] or ''}"])[1]).astype(int)
    if offsets_s is not None:
        if utc_offset_h is None and not offsets_s.any():
            raise InputError(
                f"The times in {table.name} are in UTC, so the site's own time is needed.",
                ["longitude"],
                cure=f"Give its longitude with {named('longitude')}.",
            )
        standard_s = offsets_s.min() if utc_offset_h is None else round(utc_offset_h * HOUR_S)
        times_s = times_s - offsets_s + standard_s
        how += f", moved to UTC{standard_s / HOUR_S:+g}"
    days = _whole_days(table, times_s - ends * step_s, values, step_s)
    month = days.index.month
    if (days.groupby(month).size() >= _LEAST_DAYS_A_MONTH).sum() < 12:
        if len(days) > 1:
            warn(
                f"{table.name} does not cover every month, so its mean day stands for all days. "
                "Days of higher load, and seasons, are not sized for."
            )
        return days.mean().to_numpy(), step_s, f"the mean of {len(days)} whole days; {how}"
    year = pd.date_range("2001-01-01", periods=365)
    dates = pd.MultiIndex.from_arrays([year.month, year.day])
    latest = days.groupby([month, days.index.day]).last().reindex(dates).to_numpy()
    usual, lacking = days.groupby(month).mean().to_numpy()[year.month - 1], np.isnan(latest)
    filled = f", {lacking.sum() // 24} of them their month's mean day" * bool(lacking.any())
    return np.where(lacking, usual, latest).ravel(), step_s, f"365 days{filled}; {how}"


def _whole_days(
    table: Table, starts_s: np.ndarray, values: FloatArray, step_s: int
) -> pd.DataFrame:
    """Return the sums of the values in each hour, with a row for each day that lacks none."""
    repeated = pd.Series(starts_s).duplicated().to_numpy()
    # The hour at the end of summer time comes twice a year.
    if repeated.sum() * step_s > HOUR_S * (1 + np.ptp(starts_s) // (360 * DAY_S)):
        raise table.error(int(repeated.argmax()), "this time comes twice. Give one meter's rows.")
    rows = pd.Series(values).groupby(starts_s).mean().dropna()
    # A row that straddles two hours is shared between them.
    hour, into_s = np.divmod(rows.index.to_numpy(), HOUR_S)
    later = np.maximum(into_s + step_s - HOUR_S, 0) / step_s
    shares = np.r_[1 - later, later]
    parts = pd.DataFrame({"load": shares * np.tile(rows, 2), "seconds": shares * step_s})
    hours = parts.groupby(np.r_[hour, hour + 1]).sum()
    whole = hours["load"][np.isclose(hours["seconds"], HOUR_S)]
    whole.index = pd.MultiIndex.from_arrays(np.divmod(whole.index.to_numpy(), 24))
    days = whole.unstack().reindex(columns=range(24)).dropna()
    if days.empty:
        raise InputError(f"{table.name} has no day with a load in all its 24 hours. Add one.")
    return days.set_axis(pd.to_datetime(days.index, unit="D"))
