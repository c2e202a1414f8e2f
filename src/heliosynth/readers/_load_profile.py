"""A load's course through a day or a year, from a table of hours or shorter intervals."""

import hashlib
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from pydantic import ValidationError

from heliosynth._errors import InputError, refusal_reason
from heliosynth._setting_names import named, redirecting
from heliosynth._short_repr import short_repr
from heliosynth._types import FloatArray
from heliosynth.readers._loads.day_rows import interval_columns, numbered_intervals
from heliosynth.readers._loads.days import check_one_meter, whole_days, year_or_mean_day
from heliosynth.readers._loads.tables import (
    LoadTable,
    check_not_running,
    load_column,
    load_table,
    load_values,
)
from heliosynth.readers._loads.times import in_standard_time, stamped_rows, standard_offset_h
from heliosynth.readers._loads.undated import label_columns, row_times
from heliosynth.readers._loads.units import LoadUnit, load_unit_in, stated_unit
from heliosynth.readers._part import Part
from heliosynth.readers._settings import TIME_ROLES, ReadOptions, parse_columns, parse_zone
from heliosynth.readers._tables.decoding import Unrecognised, read_bytes
from heliosynth.readers._tables.document import open_documents
from heliosynth.readers._time.dates import DAY_S, HOUR_S
from heliosynth.readers._time.stamps import Stamps, date_columns
from heliosynth.readers._time.statements import offset_h_in, stamp_in
from heliosynth.readers._time.years import with_true_years
from heliosynth.readers._time.zones import spell_offset, zone_offsets_s

# The load's own settings, which messages name in place of a station's.
_SETTINGS = {name: f"load_{name}" for name in ReadOptions.LAYOUT} | {"columns": "load_column"}
_ROLES = ("load", *TIME_ROLES)
# Rows without dates are laid on 1970; those of a leap year on 1972.
_LEAP_YEAR_S = 730 * DAY_S


@short_repr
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


@dataclass(frozen=True)
class _Intervals:
    """A part for each step, stamped at the ends in standard time, and how they were read."""

    parts: list[Part]
    title: str
    unit: LoadUnit | None
    how: str
    cycle_days: int | None = None


def read_load_profile(
    path: str | Path,
    column: str | None = None,
    utc_offset_h: float | None = None,
    *,
    unit: str | None = None,
    time_zone: str | float | None = None,
    stamp: str | None = None,
    date_order: str | None = None,
    step_minutes: float | None = None,
) -> LoadProfile:
    """Read a load: a day, a year, or dated rows of an hour or less, with a header or none.

    Headers, dates, zones and steps are read as in a station's file. The rows give a year if each
    month has a week of whole days: each date then has its latest whole day, or else its month's
    mean day. Fewer give their mean day.

    Args:
        path: A text table in any usual encoding and separator, a workbook or a Parquet file.
        column: The name or number of the load's column, if there are several. Columns of time are
            named as in ``ReadOptions.columns``: ``load=2,date=Fecha``.
        utc_offset_h: The site's standard time [hours east of UTC], for stamps whose zone is known.
            Other stamps are taken to be in standard time, unless they show daylight saving.
        unit: W, kW, MW, Wh, kWh or MWh; by default the one that the file states.
        time_zone: The clock of the stamps: UTC, hours east of it, or a name such as Europe/Rome.
        stamp: Which moment of its interval a stamp marks: end, start or middle.
        date_order: How to read 01/02/03: dmy, mdy or ymd.
        step_minutes: The time from one row to the next, for rows without dates or times.

    Returns:
        The load in each hour, and a sentence on how the file was read.

    Raises:
        InputError: The file is broken or ambiguous. The message names the place and the cure.
    """
    path = Path(path)
    data = read_bytes(path)
    with redirecting(_SETTINGS):
        wanted, options = _options(column, time_zone, stamp, date_order)
        given_unit = _given_unit(unit)
        refusals = []
        for document in open_documents(str(path), data, options):
            try:
                intervals = _intervals(load_table(document), wanted, utc_offset_h, step_minutes)
                break
            except Unrecognised as error:
                refusals.append(error)
        else:
            raise refusals[0]
        intervals = replace(intervals, unit=given_unit or intervals.unit)
        hours, what = _hours(intervals)
    if not hours.any():
        raise InputError(f"{path} has no load: '{intervals.title}' is zero throughout.")
    days = hours.reshape(-1, 24)
    daily_wh, energy = None, "no unit is named"
    if intervals.unit:
        daily_wh = float(hours.sum() / days.any(axis=1).sum())
        amount = f"{daily_wh:.4g}" if daily_wh < 1000 else f"{daily_wh:.0f}"
        energy = f"values in {intervals.unit.name}, {amount} Wh a day"
    peak, sheet = days.sum(axis=0).argmax(), document.name.removeprefix(str(path))
    findings = filter(None, [what, intervals.how, f"highest from {peak} to {peak + 1} h", energy])
    reading = f"The load is '{intervals.title}' of {path.name}{sheet}: {'; '.join(findings)}."
    sources = {path.name: hashlib.sha256(data).hexdigest()}
    return LoadProfile(tuple(hours.tolist()), daily_wh, reading, sources)


def _options(
    column: str | None, time_zone: str | float | None, stamp: str | None, date_order: str | None
) -> tuple[str | None, ReadOptions]:
    """Return the choice of the load's column, and the options that a station's file has too."""
    chosen = {}
    if column and re.match(rf"\s*(?:{'|'.join(_ROLES)})\s*=", column, re.IGNORECASE):
        try:
            chosen = parse_columns(column, _ROLES)
        except ValueError as error:
            raise InputError(f"{named('columns')} is not valid: {error}", ["columns"]) from None
        column = chosen.pop("load", None)
    columns = ",".join(f"{role}={title}" for role, title in chosen.items()) or None
    given = {"time_zone": time_zone, "stamp": stamp, "date_order": date_order, "columns": columns}
    try:
        return column, ReadOptions.model_validate(given)
    except ValidationError as error:
        problem = error.errors()[0]
        setting, reason = str(problem["loc"][0]), refusal_reason(problem).rstrip(".")
        message = f"{named(setting, problem['input'])} is not valid: {reason}."
        raise InputError(message, [setting]) from None


def _given_unit(text: str | None) -> LoadUnit | None:
    if text is None:
        return None
    if unit := load_unit_in(text):
        return unit
    raise InputError(
        f"'{text}' is not a unit of load.",
        ["unit"],
        cure=f"Give W, kW, MW, Wh, kWh or MWh with {named('unit')}.",
    )


def _intervals(
    found: LoadTable, wanted: str | None, utc_offset_h: float | None, step_minutes: float | None
) -> _Intervals:
    if not found.when:
        return _undated(found, wanted, utc_offset_h, step_minutes)
    if step_minutes is not None:
        raise InputError(
            f"The rows of {found.table.name} are dated, so there is no use for "
            f"{named('load_step_minutes')}.",
            ["load_step_minutes"],
            cure="Leave it out.",
        )
    return _dated(found, wanted, utc_offset_h)


def _dated(found: LoadTable, wanted: str | None, utc_offset_h: float | None) -> _Intervals:
    table, stamps, when = stamped_rows(found.table, found.when, found.legend)
    of_time = [*found.when.values(), *when.values()]
    titles = " ".join(table.titles[i] for role, i in when.items() if not role.startswith("end"))
    if not stamps.timed and (across := interval_columns(table)):
        column, title = across[0], f"{table.titles[across[0]]} to {table.titles[across[-1]]}"
        values = np.transpose([load_values(table, each, gaps=True) for each in across]).ravel()
        step_s = DAY_S // len(across)
        starts_s = np.add.outer(stamps.clock_s, np.arange(len(across)) * step_s).ravel()
        part = Part(table.name, Stamps(starts_s), {"load": values}, stamp="start", step_s=step_s)
    else:
        part = Part(table.name, stamps, {}, table.listed_titles(), stamp=stamp_in(titles))
        if not stamps.timed and (numbered := numbered_intervals(table, of_time)):
            of_time.append(numbered[0])
            part = replace(part.stamped(stamps.clock_s + numbered[1]), stamp="start")
        # A column that the user names is the load, even if its numbers could be dates.
        dates = date_columns(table, ()) if wanted is None else []
        column = load_column(table, wanted, [*of_time, *dates])
        title, values = table.titles[column], load_values(table, column, gaps=True)
        check_not_running(table, column, values)
        part = with_true_years(replace(part, values={"load": values}))
    parts, how = in_standard_time(part, table.options, utc_offset_h)
    check_one_meter(part)
    if len(date_columns(table, ())) > 1 and "date" in when:
        how = f"dated by '{table.titles[when['date']]}'; {how}"
    return _Intervals(parts, title, stated_unit(table, column, of_time, found.legend), how)


def _undated(
    found: LoadTable, wanted: str | None, utc_offset_h: float | None, step_minutes: float | None
) -> _Intervals:
    table, options = found.table, found.table.options
    labels = label_columns(table)
    column = load_column(table, wanted, labels)
    values = load_values(table, column, gaps=False)
    check_not_running(table, column, values)
    times = row_times(table, labels, values, step_minutes)
    # Steps longer than an hour are spread evenly over their hours.
    repeats = max(1, times.step_s // HOUR_S)
    step_s = times.step_s // repeats
    if HOUR_S % step_s:
        raise table.error(0, f"steps of {times.step_s / 60:g} minutes do not fit into whole hours.")
    unit = stated_unit(table, column, labels, found.legend)
    ends_s = np.add.outer(times.starts_s, (1 + np.arange(repeats)) * step_s).ravel()
    days, rest_s = divmod(len(ends_s) * step_s, DAY_S)
    start = "from 00-01 h" if days < 365 - 31 else "from 00-01 h of 1 January"
    how, cycle_days = ", ".join(filter(None, [start, times.how])), None
    titled_h = offset_h_in(table.titles[labels[0]] if labels else "")
    zone = titled_h if options.time_zone is None else parse_zone(options.time_zone)
    if zone is not None:
        if not isinstance(zone, float):
            raise InputError(
                f"The rows of {table.name} have no dates, so daylight saving cannot be undone.",
                ["time_zone"],
                cure=f"Give their clock in hours east of UTC with {named('time_zone')}.",
            )
        offsets_s = zone_offsets_s(ends_s, zone)
        standard_h = standard_offset_h(table.name, offsets_s, utc_offset_h)
        ends_s = ends_s - offsets_s + round(standard_h * HOUR_S)
        how += f", moved from {spell_offset(zone)} to {spell_offset(standard_h)}"
        cycle_days = None if rest_s or days == 366 else days
    if days == 366:
        ends_s = ends_s + _LEAP_YEAR_S
    loads = {"load": np.repeat(values, repeats), "share": np.full(len(ends_s), 1 / repeats)}
    part = Part(table.name, Stamps(ends_s), loads, step_s=step_s)
    return _Intervals([part], table.titles[column], unit, how, cycle_days)


def _hours(intervals: _Intervals) -> tuple[FloatArray, str]:
    """Return the hours of a day or a year, in Wh if the unit is known, and say which they are."""
    unit, name = intervals.unit, intervals.parts[0].name
    if unit is None and len(intervals.parts) > 1:
        raise InputError(
            f"The step changes within {name}, and it does not say whether its values are power or "
            "energy.",
            ["unit"],
            cure=f"Give W, kW, Wh or kWh with {named('unit')}.",
        )
    parts = []
    for part in intervals.parts:
        energy = part.values["load"] * (unit.factor if unit else 1)
        if unit and not unit.is_energy:
            energy = energy * ((part.step_s or HOUR_S) / HOUR_S)
        else:
            energy = energy * part.values.get("share", 1)
        parts.append(replace(part, values={"energy": energy}))
    return year_or_mean_day(*whole_days(parts, cycle_days=intervals.cycle_days), name)
