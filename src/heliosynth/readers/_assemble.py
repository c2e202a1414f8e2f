"""One station's parts to one regular frame.

Where rows or files overlap, a value comes before a gap. Among values, the file whose data end last
wins, as a reissue does; then the one with more values; then the greater checksum. Within a file the
later row wins. The order in which files are named plays no part.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._errors import InputError, warn
from heliosynth._record import MARK_COLUMNS, STATE_COLUMNS, TOTAL_COLUMNS, Resolution
from heliosynth._setting_names import named
from heliosynth.readers._columns.components import with_true_sum
from heliosynth.readers._columns.conversion import are_monthly_totals, as_frame, settle_unit
from heliosynth.readers._part import RADIATION, Part
from heliosynth.readers._settings import ReadOptions
from heliosynth.readers._time.clocks import (
    Clock,
    guess_clock,
    in_utc,
    interval_ends,
    on_standard_time,
)
from heliosynth.readers._time.dates import DAY_S, HOUR_S
from heliosynth.readers._time.days import on_local_dates
from heliosynth.readers._time.steps import (
    MONTH_S,
    coarsened,
    realigned,
    with_steps,
)
from heliosynth.readers._time.zones import spell_offset

_MAX_INTERVALS = 20_000_000
_TOLERANCE = 1e-6
_LONG_OVERLAP_DAYS = 180


@dataclass(frozen=True)
class _Piece:
    """A file's values in the project's units, indexed by seconds from 1970."""

    name: str
    checksum: str
    station: str
    frame: pd.DataFrame

    @property
    def rank(self) -> tuple[int, int, str]:
        filled = ~np.isnan(self.frame.to_numpy(float))
        times = self.frame.index.to_numpy()
        return int(times[filled.any(axis=1)].max(initial=times.min())), filled.sum(), self.checksum


def assemble(
    parts: Sequence[Part], site: Site, options: ReadOptions
) -> tuple[pd.DataFrame, Resolution]:
    """Return the frame of a ``Record``, and its resolution."""
    stepped = [
        each if each.stamps.length_s is not None else _with_given_stamp(each, options)
        for part in sorted(parts, key=lambda part: (part.stamps.clock_s.min(), part.checksum))
        for each in with_steps(part)
    ]
    step_s = _common_step_s(stepped)
    if step_s < DAY_S:
        site.require_longitude()
    # Files that leave the same things unsaid are judged together: a day's file alone tells little.
    alike: dict[tuple[bool, object], list[Part]] = defaultdict(list)
    for part in stepped:
        if step_s < DAY_S:
            part, zone_known = in_utc(part, options)
        else:
            part, zone_known = on_local_dates(part, site, options), True
        if step_s == MONTH_S:
            part = _as_mean_days(part, site, options.unit or part.unit)
        clock = part.stamp, part.stamp_is_certain, part.likely_zones_h
        unsaid = part.step_s, clock, part.unit, part.unit_is_certain
        alike[zone_known, unsaid].append(part)
    pieces = [
        piece
        for (zone_known, _), group in alike.items()
        for piece in _pieces(group, site, options, step_s, zone_known=zone_known)
    ]
    return _on_grid(_merged(pieces), step_s, pieces[0].name), _resolution(step_s)


def _with_given_stamp(part: Part, options: ReadOptions) -> Part:
    return replace(part, stamp=options.stamp, stamp_is_certain=True) if options.stamp else part


def _resolution(step_s: int) -> Resolution:
    known: dict[int, Resolution] = {MONTH_S: "monthly", DAY_S: "daily", HOUR_S: "hourly"}
    return known.get(step_s, "subhourly")


def _common_step_s(parts: Sequence[Part]) -> int:
    """Return the shortest step that every part's divides; days and months mix with nothing."""
    by_step = {part.step_s or DAY_S: part.name for part in parts}
    shortest, longest = min(by_step), max(by_step)
    if shortest != longest and longest >= DAY_S:
        raise InputError(
            f"{by_step[shortest]} has {_resolution(shortest)} values and {by_step[longest]} "
            f"{_resolution(longest)} ones.",
            cure="Read files of one kind at a time.",
        )
    step_s = math.lcm(*by_step)
    if shortest != step_s:
        warn(
            f"The step changes within the record. The {shortest / 60:g}-minute values of "
            f"{by_step[shortest]} are totalled to {step_s / 60:g} minutes."
        )
    return step_s


def _pieces(
    group: list[Part], site: Site, options: ReadOptions, step_s: int, *, zone_known: bool
) -> list[_Piece]:
    lit = [part for part in group if part.has("ghi")]
    unit = settle_unit(lit, site, options.unit) if lit else options.unit or group[0].unit
    for part in lit:
        part.note(
            "unit", str(unit), "given" if options.unit else "stated" if part.unit else "guessed"
        )
    if step_s >= DAY_S:
        return [_piece(part, unit) for part in group]
    group, clock = _clock_of(group, site, options, zone_known=zone_known)
    pieces, straddling = [], []
    for part in group:
        piece = _piece(with_true_sum(interval_ends(part, clock), site), unit)
        own_step_s = part.step_s or step_s
        if (piece.frame.index.to_numpy() % own_step_s).any():
            _check_length(piece.frame, own_step_s, piece.name)
            piece = replace(piece, frame=realigned(piece.frame, own_step_s, site))
            straddling.append(part.name)
        if own_step_s != step_s:
            piece = replace(piece, frame=coarsened(piece.frame, own_step_s, step_s))
        pieces.append(piece)
    if straddling:
        warn(
            f"The intervals of {straddling[0]} straddle those of the UTC grid. Each value is "
            "shared between the two intervals that it overlaps; sums are kept."
        )
    return pieces


def _clock_of(
    group: list[Part], site: Site, options: ReadOptions, *, zone_known: bool
) -> tuple[list[Part], Clock]:
    """Return the parts without daylight saving, and how to read their stamps; and note both."""
    standard = None if zone_known else on_standard_time(group, site)
    group, stamp = standard or group, group[0].stamp
    if zone_known and stamp and group[0].stamp_is_certain:
        clock = Clock(0, stamp)
    else:
        clock = guess_clock(group, site, zone_known=zone_known)
    for part in group:
        # A format that has moved its stamps says itself what the file has.
        if stamp and stamp == options.stamp:
            part.note("stamp", clock.stamp, "given")
        elif "stamp" not in part.reading:
            part.note("stamp", clock.stamp, "stated" if stamp == clock.stamp else "guessed")
        if not zone_known:
            summer = " with daylight saving" if standard else ""
            part.note("time_zone", spell_offset(clock.utc_offset_h) + summer, "guessed")
    return group, clock


def _piece(part: Part, unit: str | None) -> _Piece:
    frame = _without_duplicates(part.name, as_frame(part, unit))
    return _Piece(part.name, part.checksum, part.station, frame)


def _as_mean_days(part: Part, site: Site, unit: str | None) -> Part:
    """Return a monthly part with its totals divided by the days of each month."""
    days = pd.DatetimeIndex(part.stamps.times).days_in_month.to_numpy()
    totals = {"rain_mm"}
    if part.has("sunshine_h") and np.nanmax(part.values["sunshine_h"]) > 24:
        totals.add("sunshine_h")
    if are_monthly_totals(part, site, unit):
        totals.update(RADIATION)
    values = {name: raw / days if name in totals else raw for name, raw in part.values.items()}
    return replace(part, values=values)


def _on_grid(frame: pd.DataFrame, step_s: int, name: str) -> pd.DataFrame:
    _check_length(frame, step_s, name)
    # Two rows at the least, since the grid is what shows a sub-hourly step.
    last_s = max(frame.index[-1], frame.index[0] + (step_s if step_s < HOUR_S else 0))
    first, last = (pd.Timestamp(seconds, unit="s") for seconds in (frame.index[0], last_s))
    frequency = {MONTH_S: "MS", DAY_S: "D"}.get(step_s, f"{step_s}s")
    grid = pd.date_range(first, last, freq=frequency, unit="s")
    if not np.array_equal(grid.asi8, frame.index):
        # A join walks two sorted indexes once, where reindex would hash millions of times.
        frame = pd.DataFrame(index=grid.asi8).join(frame)
    if step_s >= DAY_S:
        return frame.set_axis(grid.as_unit("us").rename("date"))
    return frame.set_axis(grid.as_unit("us").tz_localize("UTC").rename("time"))


def _check_length(frame: pd.DataFrame, step_s: int, name: str) -> None:
    first_s, last_s = frame.index[0], frame.index[-1]
    if (last_s - first_s) // step_s > _MAX_INTERVALS:
        first, last = _spell(first_s)[:10], _spell(last_s)[:10]
        raise InputError(
            f"The record in {name} runs from {first} to {last}, which is more than the limit of "
            f"{_MAX_INTERVALS:,} intervals of {step_s} s.",
            cure="Look for a mistyped date, or read fewer years at a time.",
        )


def _without_duplicates(name: str, frame: pd.DataFrame) -> pd.DataFrame:
    """Return a file's rows in order, one for each time."""
    if frame.index.is_unique:
        return frame.sort_index()
    if (conflicts := _conflicts(frame)).size:
        problem = (
            f"{name} has rows with different values for the same time: {len(conflicts)} times, "
            f"from {_spell(conflicts[0])}."
        )
        if len(conflicts) > max(48, frame.index.nunique() / 2):
            raise InputError(
                f"{problem} If it holds several stations, keep one.",
                ["columns"],
                cure="If a column of times is not recognised, name it with "
                f"{named('columns', 'time=NAME')}.",
            )
        warn(f"{problem} The later row is kept.")
    return frame.groupby(level=0).last()


def _merged(pieces: Sequence[_Piece]) -> pd.DataFrame:
    """Return one row for each time, with the variables that have any value."""
    ranked = sorted(pieces, key=lambda piece: piece.rank) if pieces[1:] else pieces
    frame = pd.concat([piece.frame for piece in ranked])
    if not frame.index.is_unique:
        if (conflicts := _conflicts(frame)).size:
            rivals = [piece.name for piece in ranked if conflicts[0] in piece.frame.index]
            _check_one_station(ranked, conflicts[0])
            warn(
                f"Files overlap and disagree at {len(conflicts)} times, from "
                f"{_spell(conflicts[0])} in {rivals[0]} and {rivals[-1]}. The values of the file "
                "whose data end last are kept."
            )
        frame = frame.groupby(level=0).last()
    names = [name for name in (*TOTAL_COLUMNS, *STATE_COLUMNS, *MARK_COLUMNS) if name in frame]
    return frame[names].dropna(axis="columns", how="all").sort_index()


def _conflicts(frame: pd.DataFrame) -> pd.Index:
    """Return the times at which rows disagree on the radiation, or else on the sunshine."""
    name = next((name for name in ("ghi_wh_m2", "sunshine_h") if name in frame), None)
    if name is None:
        return frame.index[:0]
    groups = frame[name][frame.index.duplicated(keep=False)].groupby(level=0)
    high, low = groups.max(), groups.min()
    return high.index[high - low > _TOLERANCE * (1 + high.abs())]


def _check_one_station(pieces: Sequence[_Piece], time_s: int) -> None:
    """Refuse files whose months of overlap differ as two places do, not as a correction does."""
    rivals = [p for p in pieces if "ghi_wh_m2" in p.frame and time_s in p.frame.index]
    if len(rivals) < 2 or (rivals[0].station and rivals[0].station == rivals[-1].station):
        return
    ratios = (rivals[0].frame["ghi_wh_m2"] / rivals[-1].frame["ghi_wh_m2"]).dropna()
    ratios = ratios[np.isfinite(ratios) & (ratios > 0)]
    days = np.unique(ratios.index // DAY_S)
    if len(days) >= _LONG_OVERLAP_DAYS and ratios.quantile(0.75) > 1.1 * ratios.quantile(0.25):
        raise InputError(
            f"{rivals[0].name} and {rivals[-1].name} cover the same {len(days)} days with "
            "different weather, so they are not one station's.",
            cure="Give one station's files at a time.",
        )


def _spell(seconds: int) -> str:
    return str(np.datetime64(int(seconds), "s")).replace("T", " ").removesuffix(" 00:00:00")
