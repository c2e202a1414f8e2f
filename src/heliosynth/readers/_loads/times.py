"""The clock of a load's dated rows.

The steps are those of a station's file. Only the sun cannot help: what neither the file nor the
user states is told from the stamps alone.
"""

import re
from dataclasses import replace

import numpy as np

from heliosynth import Site
from heliosynth._errors import InputError, warn
from heliosynth._setting_names import named
from heliosynth.readers._columns.legend import Legend
from heliosynth.readers._part import Part
from heliosynth.readers._settings import DateOrder, ReadOptions, Stamp
from heliosynth.readers._tables.table import Table, matches
from heliosynth.readers._time.clocks import Clock, in_utc, interval_ends, on_standard_time
from heliosynth.readers._time.dates import CLOCK, DAY_S, HOUR_S
from heliosynth.readers._time.stamps import (
    Stamps,
    date_columns,
    dated_rows,
    split_stamps,
    with_time_columns,
)
from heliosynth.readers._time.statements import offset_h_in, zone_in_notes
from heliosynth.readers._time.steps import most_common, with_steps
from heliosynth.readers._time.zones import spell_offset, zone_offsets_s

_LOCAL = re.compile(r"lo[ck]a+l|ortszeit|\b(?:lt|lst)\b")
_QUARTER_HOUR_S = 900
_FARTHEST_ZONE_S = 14 * HOUR_S
# The dated rows, their stamps, and the columns that gave them, by role.
_Reading = tuple[Table, Stamps, dict[str, int]]


def stamped_rows(table: Table, when: dict[str, int], legend: Legend) -> _Reading:
    """Return the dated rows, their stamps with any stated offsets, and the columns that gave them.

    Of two clocks side by side, the one that states its zone is read, or else the local one.
    """
    first = _read(table, when, legend)
    if table.chosen:
        return first
    for column in date_columns(table, when.values()) if "date" in when else ():
        if column in when.values():
            continue
        try:
            other = _read(table, with_time_columns(table, column), legend)
        except InputError:
            continue
        if _is_another_clock(first[1], other[1]):
            return _one_clock(table, first, other)
    is_bare = "time" in when and first[1].utc_offset_s is None
    return _by_local_time_of_day(first, legend) if is_bare else first


def local_first(table: Table, columns: list[int]) -> list[int]:
    """Return columns of times in their order, but those that are titled as local first."""
    return sorted(columns, key=lambda column: not _LOCAL.search(table.names[column]))


def _by_local_time_of_day(first: _Reading, legend: Legend) -> _Reading:
    """Return the rows on the local clock, if that has a time of day but no date of its own."""
    table, stamps, when = first
    for column, name in enumerate(table.names):
        is_local = column != when["time"] and _LOCAL.search(name)
        if is_local and matches(table.cells(column), rf"(?i)^(?:{CLOCK})$").all():
            _, local, columns = _read(table, when | {"time": column}, legend)
            # The date belongs to the clock on which the rows run in order.
            if (np.diff(local.clock_s) < 0).sum() > (np.diff(stamps.clock_s) < 0).sum():
                ahead_s = (local.clock_s - stamps.clock_s + DAY_S // 2) % DAY_S - DAY_S // 2
                local = replace(local, clock_s=stamps.clock_s + ahead_s)
            return table, local, columns
    return first


def _read(table: Table, when: dict[str, int], legend: Legend) -> _Reading:
    # A single day gives the same load, whichever date it is.
    is_one_day = "date" in when and len(split_stamps(table.cells(when["date"]))[0].unique()) == 1
    order: DateOrder | None = "dmy" if is_one_day else None
    table, stamps = dated_rows(table, when, order)
    if stamps.utc_offset_s is None:
        titles = [table.titles[column] for column in when.values()]
        titled_h = offset_h_in(" ".join(titles))
        zone = zone_in_notes(legend.lines, titles[0]) if titled_h is None else titled_h
        if zone is not None:
            stamps = replace(stamps, utc_offset_s=zone_offsets_s(stamps.clock_s, zone))
    return table, stamps, when


def _is_another_clock(stamps: Stamps, other: Stamps) -> bool:
    if len(stamps.clock_s) != len(other.clock_s) or not (stamps.timed and other.timed):
        return False
    ahead_s = other.clock_s - stamps.clock_s
    is_zone = np.abs(ahead_s).max() <= _FARTHEST_ZONE_S and not (ahead_s % _QUARTER_HOUR_S).any()
    return bool(is_zone and ahead_s.any() and np.ptp(ahead_s) <= HOUR_S)


def _one_clock(table: Table, *readings: _Reading) -> _Reading:
    local = [each for each in readings if _LOCAL.search(table.names[each[2]["date"]])]
    stated = [each for each in readings if each[1].utc_offset_s is not None]
    if stated and (offsets_s := stated[0][1].utc_offset_s) is not None:
        # The local clock, with its offsets, also tells the standard time of a site without one.
        utc_s = stated[0][1].clock_s - offsets_s
        rows, stamps, when = (local or stated)[0]
        return rows, replace(stamps, utc_offset_s=stamps.clock_s - utc_s), when
    if len(local) == 1:
        return local[0]
    titles = [table.titles[each[2]["date"]] for each in readings]
    raise InputError(
        f"{table.name} has two columns of different times, '{titles[0]}' and '{titles[1]}', and "
        "does not say which is the local time.",
        ["columns"],
        cure=f"Name it with {named('columns', 'date=NAME')}. If the two are the start and the end "
        "of each interval, name the start.",
    )


def stamp_by_range(first_s: float, last_s: float, step_s: int, last_step_s: int) -> Stamp | None:
    """Tell what stamps mark, if they cover whole days in only one of the three readings."""
    first_s, last_s = first_s % DAY_S, last_s % DAY_S
    if first_s == 0:
        return "start"
    if first_s == step_s and last_s == 0:
        return "end"
    return "middle" if (2 * first_s, 2 * (DAY_S - last_s)) == (step_s, last_step_s) else None


def in_standard_time(
    part: Part, options: ReadOptions, utc_offset_h: float | None
) -> tuple[list[Part], str]:
    """Return a part for each step, stamped at the ends in standard time, and how that was done."""
    verb = "mark"
    if part.stamps.length_s is None:
        known = options.stamp or part.stamp
        verb = "mark" if known else "are taken to mark"
        part = replace(part, stamp=known or _guess_stamp(part, utc_offset_h))
    parts = with_steps(part)
    if (longest_s := max(each.step_s or DAY_S for each in parts)) > HOUR_S:
        raise InputError(
            f"The rows of {part.name} are {longest_s / 60:g} minutes apart. A load profile needs "
            "hours, or even parts of an hour.",
            ["columns"],
            cure=f"If a column has the time of day, name it with {named('columns', 'time=NAME')}.",
        )
    stamp = parts[0].stamp or "start"
    how = f"times {verb} the {stamp}s of intervals"
    if len(parts) > 1:
        minutes = " and ".join(f"{(each.step_s or 0) / 60:g}" for each in parts)
        how += f" of {minutes} minutes"
    moved = [in_utc(each, options) for each in parts]
    if moved[0][1]:
        offsets_s = np.concatenate(
            [
                each.stamps.clock_s - utc.stamps.clock_s
                for each, (utc, _) in zip(parts, moved, strict=True)
            ]
        )
        standard_h = standard_offset_h(part.name, offsets_s, utc_offset_h)
        zone = parts[0].reading["time_zone"][0]
        parts, clock = [utc for utc, _ in moved], Clock(-standard_h, stamp)
        is_moved = (offsets_s != standard_h * HOUR_S).any()
        how += f", moved from {zone} to {spell_offset(standard_h)}" if is_moved else f", in {zone}"
    else:
        longitude = None if utc_offset_h is None else (15 * utc_offset_h + 180) % 360 - 180
        # A skipped hour is sought at the first part's step, so each step has its turn.
        turns = (parts[first:] + parts[:first] for first in range(len(parts)))
        found = (on_standard_time(turn, Site(0.0, longitude)) for turn in turns)
        standard = next(filter(None, found), None)
        parts, clock = standard or parts, Clock(0, stamp)
        how += ", with daylight saving undone" if standard else ", taken as standard time"
    return [interval_ends(each, clock) for each in parts], how


def standard_offset_h(name: str, offsets_s: np.ndarray, utc_offset_h: float | None) -> float:
    """Return the site's standard time, or else that of the file's own clock."""
    if utc_offset_h is not None:
        return utc_offset_h
    if not offsets_s.any():
        raise InputError(
            f"The times in {name} are in UTC, so the site's own time is needed.",
            ["longitude"],
            cure=f"Give its longitude with {named('longitude')}.",
        )
    return float(offsets_s.min() / HOUR_S)


def _guess_stamp(part: Part, utc_offset_h: float | None) -> Stamp:
    times_s = np.unique(part.stamps.clock_s)
    if times_s.size < 2:
        return "start"
    gaps_s = np.diff(times_s)
    step_s = most_common(gaps_s[:5])
    clocks_s = [times_s]
    if part.stamps.utc_offset_s is not None and utc_offset_h is not None:
        # The days may be whole on the site's clock, and be written in another.
        clocks_s.append(
            part.stamps.clock_s - part.stamps.utc_offset_s + round(utc_offset_h * HOUR_S)
        )
    for clock_s in clocks_s:
        if stamp := stamp_by_range(clock_s.min(), clock_s.max(), step_s, most_common(gaps_s[-5:])):
            return stamp
    if step_s <= HOUR_S and (times_s[0] % DAY_S == step_s or times_s[-1] % DAY_S == 0):
        warn(
            f"{part.name} does not state which moment of an interval its times mark. They are "
            f"taken as the starts. If they are the ends, give {named('stamp', 'end')}."
        )
    return "start"
