"""One station's parts to one regular frame."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from heliosynth._errors import InputError, warn
from heliosynth._record import Resolution
from heliosynth._site import Site
from heliosynth.readers._clock_guess import Clock, guess_clock
from heliosynth.readers._grid import as_frame, calendar_starts, coarsened, in_utc, interval_ends
from heliosynth.readers._limits import MAX_INTERVALS
from heliosynth.readers._merge import Piece, merged, without_duplicates
from heliosynth.readers._part import RADIATION, Part
from heliosynth.readers._realign import realigned
from heliosynth.readers._settings import ReadOptions
from heliosynth.readers._steps import MONTH_S, with_steps
from heliosynth.readers._times import DAY_S, HOUR_S
from heliosynth.readers._unit_check import are_monthly_totals, settle_unit


def assemble(
    parts: Sequence[Part], site: Site, options: ReadOptions
) -> tuple[pd.DataFrame, Resolution]:
    """Return the frame of a ``Record``, and its resolution."""
    stepped = [
        replace(each, stamp=options.stamp or each.stamp)
        for part in sorted(parts, key=lambda part: (part.stamps.clock_s.min(), part.checksum))
        for each in with_steps(part)
    ]
    step_s = _common_step_s(stepped)
    if step_s < DAY_S:
        site.require_longitude()
    # Files that leave the same things unsaid are judged together: a day's file alone tells little.
    alike: dict[tuple[bool, object], list[Part]] = defaultdict(list)
    for part in stepped:
        part, zone_known = in_utc(part, options) if step_s < DAY_S else (part, True)
        if step_s == MONTH_S:
            part = _as_mean_days(part, site, options.unit or part.unit)
        alike[zone_known, (part.step_s, part.stamp, part.unit, part.unit_is_certain)].append(part)
    pieces = [
        piece
        for (zone_known, _), group in alike.items()
        for piece in _pieces(group, site, options, step_s, zone_known=zone_known)
    ]
    return _on_grid(merged(pieces), step_s, pieces), _resolution(step_s)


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
            f"{_resolution(longest)} ones. Read files of one kind at a time."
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
) -> list[Piece]:
    lit = [part for part in group if part.has("ghi")]
    unit = settle_unit(lit, site, options.unit) if lit else options.unit or group[0].unit
    if step_s >= DAY_S:
        return [_piece(calendar_starts(part), unit) for part in group]
    stamp = group[0].stamp
    clock = (
        Clock(0, stamp) if zone_known and stamp else guess_clock(group, site, zone_known=zone_known)
    )
    pieces, straddling = [], []
    for part in group:
        piece = _piece(interval_ends(part, clock), unit)
        own_step_s = part.step_s or step_s
        if (piece.frame.index % own_step_s).any():
            _check_length(piece.frame, own_step_s, [piece])
            piece = replace(piece, frame=realigned(piece.frame, own_step_s, site))
            straddling.append(
                f"The intervals of {part.name} straddle those of the UTC grid. Each value is "
                "shared between the two intervals that it overlaps; sums are kept."
            )
        if own_step_s != step_s:
            piece = replace(piece, frame=coarsened(piece.frame, own_step_s, step_s))
        pieces.append(piece)
    if straddling:
        warn(straddling[0])
    return pieces


def _piece(part: Part, unit: str | None) -> Piece:
    frame = without_duplicates(part.name, as_frame(part, unit))
    return Piece(part.name, part.checksum, part.station, frame)


def _as_mean_days(part: Part, site: Site, unit: str | None) -> Part:
    """Return a monthly part with its totals divided by the days of each month."""
    days = pd.DatetimeIndex(part.stamps.clock_s.astype("datetime64[s]")).days_in_month.to_numpy()
    totals = {"rain_mm"}
    if part.has("sunshine_h") and np.nanmax(part.values["sunshine_h"]) > 24:
        totals.add("sunshine_h")
    if are_monthly_totals(calendar_starts(part), site, unit):
        totals.update(RADIATION)
    values = {name: raw / days if name in totals else raw for name, raw in part.values.items()}
    return calendar_starts(replace(part, values=values))


def _on_grid(frame: pd.DataFrame, step_s: int, pieces: Sequence[Piece]) -> pd.DataFrame:
    _check_length(frame, step_s, pieces)
    # Two rows at the least, since the grid is what shows a sub-hourly step.
    last_s = max(frame.index[-1], frame.index[0] + (step_s if step_s < HOUR_S else 0))
    first, last = (pd.Timestamp(seconds, unit="s") for seconds in (frame.index[0], last_s))
    frequency = {MONTH_S: "MS", DAY_S: "D"}.get(step_s, f"{step_s}s")
    grid = pd.date_range(first, last, freq=frequency, unit="s")
    # A join walks two sorted indexes once, where reindex would hash millions of times.
    frame = pd.DataFrame(index=grid.asi8).join(frame)
    if step_s >= DAY_S:
        return frame.set_axis(grid.as_unit("us").rename("date"))
    return frame.set_axis(grid.as_unit("us").tz_localize("UTC").rename("time"))


def _check_length(frame: pd.DataFrame, step_s: int, pieces: Sequence[Piece]) -> None:
    first_s, last_s = frame.index[0], frame.index[-1]
    if (last_s - first_s) // step_s > MAX_INTERVALS:
        first, last = (
            np.datetime64(int(s), "s").astype("datetime64[D]") for s in (first_s, last_s)
        )
        raise InputError(
            f"The record in {pieces[0].name} runs from {first} to {last}, which is more than the "
            f"limit of {MAX_INTERVALS:,} intervals of {step_s} s. Look for a mistyped date, or "
            "read fewer years at a time."
        )
