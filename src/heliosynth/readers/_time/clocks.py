"""Stamps to the UTC end of each interval.

Where files state no time zone or stamp convention, the sun tells them. Only one choice is made for
a whole record: faults within it are left to the health checks.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._errors import InputError, warn
from heliosynth._setting_names import named
from heliosynth._types import FloatArray, IntArray
from heliosynth.readers._part import Part
from heliosynth.readers._settings import ReadOptions, Stamp, parse_zone
from heliosynth.readers._time.dates import DAY_S, HOUR_S
from heliosynth.readers._time.steps import most_common, sunlight
from heliosynth.readers._time.summer_time import hidden_daylight_saving
from heliosynth.readers._time.zones import (
    fractional_zones_h,
    shown_daylight_saving,
    spell_offset,
    spell_offsets,
    zone_offsets_s,
)

STEPS_TO_END: dict[Stamp, float] = {"end": 0.0, "start": 1.0, "middle": 0.5}
# A reading that this share of the record bears out is kept before any less usual one.
_ENOUGH_SUPPORT = 0.25
_NOTABLE_ERROR_H = 1 / 3
_HOPELESS_ERROR_H = 0.75
# At a shorter step, start and end differ by less than clouds move the day's middle.
_SHORTEST_TELLING_STEP_H = 0.25
_BLOCK_DAYS = 20
_MOST_BLOCKS = 60
_SLOT_S = 900
_LEAD_STEP_S = 300
# Light below this share of the day's peak counts as dark, which keeps logarithms finite.
_DARK = 0.03
# Air dims a low sun more than a high one.
_AIR_EXPONENT = 1.2
# A stamp may miss its place by this share of the step, or by this long if no other is nearer.
_JITTER, _DRIFT_S = 0.1, 150
# So many rows in a row at another place within the step are a restart, not strays.
_STEADY_ROWS = 6
# The least error that a reading which straddles the grid must correct: half a half-hour, roughly.
_STRADDLING_ERROR_H = 0.2


@dataclass(frozen=True)
class Clock:
    """How to read stamps. An offset of 0 also stands for stamps that are already in UTC."""

    utc_offset_h: float
    stamp: Stamp

    def lead_h(self, step_h: float) -> float:
        """Return by how much a stamp is later than the UTC middle of its interval."""
        return self.utc_offset_h + (0.5 - STEPS_TO_END[self.stamp]) * step_h


def on_standard_time(parts: Sequence[Part], site: Site) -> list[Part] | None:
    """Return parts of unknown zone without the daylight saving that stamps or sun show."""
    clocks_s = [part.stamps.clock_s for part in parts]
    rule = shown_daylight_saving(clocks_s, parts[0].step_s or HOUR_S, site)
    sign = f"The stamps of {parts[0].name} skip or repeat an hour when clocks change, so they are"
    if rule is None:
        if (rule := hidden_daylight_saving(parts, site)) is None:
            return None
        sign = f"The day's middle in {parts[0].name} jumps by an hour when clocks change, so it is"
    offsets_s = [rule.offsets_s(clock_s) for clock_s in clocks_s]
    standard_s = min(each.min() for each in offsets_s)
    summers = [each > standard_s for each in offsets_s]
    # A row may be missing at that very hour by chance. The sun then keeps its time.
    summer_h, winter_h = (
        _stamp_leads_h([p.keep(s == wanted) for p, s in zip(parts, summers, strict=True)], site)
        for wanted in (True, False)
    )
    if summer_h.size and winter_h.size and np.median(_wrap(summer_h - np.median(winter_h))) < 0.5:
        return None
    warn(f"{sign} read with daylight saving. If that is wrong, set {named('time_zone')}.")
    return [
        replace(part.stamped(clock_s - each + standard_s), likely_zones_h=(standard_s / HOUR_S,))
        for part, clock_s, each in zip(parts, clocks_s, offsets_s, strict=True)
    ]


def guess_clock(parts: Sequence[Part], site: Site, *, zone_known: bool) -> Clock:
    """Return the reading that puts the day's middle at solar noon, and tell the user.

    With ``zone_known``, the parts' stamps are already in UTC.
    """
    first = parts[0]
    step_h = (first.step_s or HOUR_S) / HOUR_S
    leads_h = _stamp_leads_h(parts, site)
    readings = _readings(first, site, zone_known)
    # Values are shared between two intervals only if the sun clearly asks for it.
    usual = [each for each in readings if first.stamp in (None, each.stamp)]
    candidates = _aligned(usual, first) or usual
    clock = candidates[0]

    def errors_h(clock: Clock) -> FloatArray:
        # Rounding lets the first of two equal readings win.
        return np.abs(_wrap(leads_h - clock.lead_h(step_h))).round(6)

    if leads_h.size:
        errors = np.array([errors_h(each) for each in candidates])
        nearest = errors.argmin(axis=0)[errors.min(axis=0) < _HOPELESS_ERROR_H]
        support = np.bincount(nearest, minlength=len(candidates)) / len(leads_h)
        enough = support >= min(_ENOUGH_SUPPORT, support.max())
        clock = candidates[int(enough.argmax())]
        best = min(readings, key=lambda each: np.median(errors_h(each)))
        if best not in candidates and _is_far_better(errors_h(best), errors_h(clock)):
            clock = best
    elif not (zone_known or first.likely_zones_h):
        nominal = (each for each in candidates if each.utc_offset_h == site.utc_offset_h)
        clock = next(nominal, clock)
    _report(first, clock, errors_h(clock), zone_known)
    return clock


def _is_far_better(errors_h: FloatArray, rival_errors_h: FloatArray) -> bool:
    """Tell whether a reading fits nearly throughout, and its rival hardly anywhere."""
    rival_h = np.quantile(rival_errors_h, _ENOUGH_SUPPORT)
    fits = (errors_h < _NOTABLE_ERROR_H).mean() > 0.8
    return bool(fits and rival_h >= _STRADDLING_ERROR_H and np.median(errors_h) < rival_h / 2)


def _readings(part: Part, site: Site, zone_known: bool) -> list[Clock]:
    """Return the readings to choose among, the most usual first."""
    zones = [0.0]
    if not zone_known:
        whole = [site.utc_offset_h + hours for hours in (0, 1, -1, 2, -2, 3)]
        zones = [*part.likely_zones_h, 0.0, *fractional_zones_h(site), *whole]
    stamps: list[Stamp] = [part.stamp or "end"]
    telling = (part.step_s or HOUR_S) / HOUR_S >= _SHORTEST_TELLING_STEP_H
    if telling and not (part.stamp and part.stamp_is_certain):
        stamps = list(STEPS_TO_END)
    readings = [Clock(zone, stamp) for zone in zones for stamp in stamps]
    return sorted(readings, key=lambda each: each.stamp == "middle")


def _aligned(readings: list[Clock], part: Part) -> list[Clock]:
    """Return the readings that put the intervals on the UTC grid."""
    step_s = part.step_s or HOUR_S
    phase_s, _ = _phase_s(part.stamps.clock_s, step_s)
    return [
        each
        for each in readings
        if (phase_s - each.utc_offset_h * HOUR_S + STEPS_TO_END[each.stamp] * step_s) % step_s == 0
    ]


def _phase_s(times_s: IntArray, step_s: int) -> tuple[int, float]:
    """Return where in their step the stamps are meant to be, and how much later they mostly are."""
    places_s = times_s % step_s
    usual_s: float = most_common(places_s)
    slack_s = step_s / 30
    if (places_s == usual_s).mean() < 0.5:
        pointer = np.exp(2j * np.pi * places_s / step_s).mean()
        # Stamps in two far groups, or all over the step, have no mean place.
        if abs(pointer) > 0.2 and np.unique(places_s).size > 4:
            usual_s = float(np.angle(pointer)) / (2 * np.pi) * step_s % step_s
            # A logger that is never quite on time is late for its step, not for the next minute.
            slack_s = max(slack_s, min(60, step_s / 4))
    phase_s = round(usual_s / 60) * 60 if step_s > 60 else 0
    if min(phase_s, step_s - phase_s) <= slack_s:
        phase_s = 0
    return phase_s, (usual_s - phase_s + step_s / 2) % step_s - step_s / 2


def _wrap(hours: FloatArray) -> FloatArray:
    return (hours + 12) % 24 - 12


def _report(part: Part, clock: Clock, errors_h: FloatArray, zone_known: bool) -> None:
    fits = np.abs(errors_h) < _NOTABLE_ERROR_H
    # UTC at the interval's end is the project's own convention and needs no remark.
    if zone_known and clock.stamp == (part.stamp or "end"):
        return
    if part.stamp and clock.utc_offset_h in part.likely_zones_h and fits.all():
        return
    unknown, zone, options = "which moment of an interval its stamps mark", "", named("stamp")
    if not zone_known:
        unknown, zone = "its time zone", f"in {spell_offset(clock.utc_offset_h)}, "
        options = f"{named('time_zone')} and {options}"
    moment = f"at the {clock.stamp} of each interval"
    moment += " (as values at an instant are)" if clock.stamp == "middle" else ""
    if not errors_h.size:
        finding = "which the values are too few to confirm"
    elif fits.mean() > 0.8:
        finding = "which fits the sun's course"
    else:
        finding = (
            f"but in {1 - fits.mean():.0%} of the record the day's middle then misses solar noon, "
            f"by about {60 * np.median(np.abs(errors_h[~fits])):.0f} minutes: suspect daylight "
            "saving, values at an instant, or the longitude's sign"
        )
    warn(
        f"{part.name} does not state {unknown}. The stamps are taken as {zone}{moment}, "
        f"{finding}. To settle it, set {options}."
    )


def _stamp_leads_h(parts: Sequence[Part], site: Site) -> FloatArray:
    """Return for each day that tells it by how much a stamp is after its interval's UTC middle.

    The brightest values at each time of day, in a block of days, are slid along the sun's course.
    They are compared as logarithms, so dawn and dusk decide, and afternoon cloud hardly counts.
    """
    lit = [part for part in parts if part.has("ghi")]
    if not lit:
        return np.empty(0)
    clock_s = np.concatenate([part.stamps.clock_s for part in lit])
    rows = pd.DataFrame({"clock_s": clock_s, "ghi": np.concatenate([p.values["ghi"] for p in lit])})
    rows = rows[rows["ghi"] > -99]
    blocks = list(rows.groupby((rows["clock_s"] - clock_s.min()) // (_BLOCK_DAYS * DAY_S)))
    slot_s = max(lit[0].step_s or HOUR_S, _SLOT_S)
    leads_h = []
    for _, block in blocks[:: -(-len(blocks) // _MOST_BLOCKS) or 1]:
        if (lead_h := _block_lead_h(block, site, slot_s)) is not None:
            sunny_s = (block["ghi"] > 0).sum() * (lit[0].step_s or HOUR_S)
            leads_h += [lead_h] * max(1, round(sunny_s / (12 * HOUR_S)))
    return np.array(leads_h)


def _block_lead_h(block: pd.DataFrame, site: Site, slot_s: int) -> float | None:
    # The shift keeps a jittering stamp in one slot.
    of_day_s = (block["clock_s"] + 120) % DAY_S
    slots = block.assign(of_day_s=of_day_s - 120).groupby(of_day_s // slot_s)
    bright = slots["ghi"].quantile(0.85).clip(lower=0).to_numpy()
    if (bright > _DARK * bright.max()).sum() * slot_s < 5 * HOUR_S:
        return None
    # The sun's course at every few minutes of the block's middle day.
    middles_s = int(block["clock_s"].median()) // DAY_S * DAY_S + np.arange(0, DAY_S, _LEAD_STEP_S)
    course = sunlight(site, middles_s - slot_s // 2, slot_s) ** _AIR_EXPONENT
    if not course.any():
        return None
    places = np.rint(slots["of_day_s"].mean().to_numpy() / _LEAD_STEP_S).astype(int)
    expected = course[(places - np.arange(len(course))[:, None]) % len(course)] / course.max()
    misfit = np.log((bright / bright.max() + _DARK) / (expected + _DARK)).var(axis=1)
    if misfit.min() > 0.25 * np.median(misfit):
        return None
    return (float(misfit.argmin()) * _LEAD_STEP_S / HOUR_S + 12) % 24 - 12


def in_utc(part: Part, options: ReadOptions) -> tuple[Part, bool]:
    """Return the part with its stamps in UTC if their zone is known, and whether it is."""
    clock_s, offsets_s = part.stamps.clock_s, part.stamps.utc_offset_s
    if offsets_s is None and part.utc_offset_h is not None:
        offsets_s = np.full(len(part), round(part.utc_offset_h * HOUR_S))
    if options.time_zone is not None:
        given_s = zone_offsets_s(clock_s, parse_zone(options.time_zone))
        if offsets_s is not None and (given_s != offsets_s).any():
            warn(
                f"The stamps in {part.name} are in {spell_offset(offsets_s[0] / HOUR_S)} by the "
                f"file's own account, but are read in {options.time_zone}, as "
                f"{named('time_zone')} asks."
            )
        offsets_s = given_s
    if offsets_s is None:
        return part, False
    if options.time_zone:
        part.note("time_zone", options.time_zone, "given")
    elif "time_zone" not in part.reading:
        part.note("time_zone", spell_offsets(offsets_s), "stated")
    return part.stamped(clock_s - offsets_s), True


def interval_ends(part: Part, clock: Clock) -> Part:
    """Return the part stamped at the UTC end of each interval, without a clock's jitter."""
    step_s = part.step_s or HOUR_S
    shift_s = round(STEPS_TO_END[clock.stamp] * step_s - clock.utc_offset_h * HOUR_S)
    ends_s = part.stamps.clock_s + shift_s
    if part.in_solar_time:
        return part.stamped(ends_s)
    phase_s, late_s = _phase_s(ends_s, step_s)
    steps = (ends_s - phase_s - late_s) / step_s
    nearest = np.floor(steps + 0.5)
    off_s = np.abs(steps - nearest) * step_s
    stray = (off_s > _JITTER * step_s) & (step_s > 60)
    snapped_s = nearest.astype(np.int64) * step_s + phase_s
    if stray.any():
        least_s = pd.Series(off_s).groupby(nearest).transform("min").to_numpy()
        stray &= (off_s > _DRIFT_S) | (off_s > least_s)
    if stray.any():
        for rows in _steady_runs(ends_s, step_s):
            # A logger that starts again keeps its step, but from another minute.
            if stray[rows].mean() > 0.5:
                own_s, late_s = _phase_s(ends_s[rows], step_s)
                places = np.floor((ends_s[rows] - own_s - late_s) / step_s + 0.5).astype(np.int64)
                snapped_s[rows], stray[rows] = places * step_s + own_s, False
    if stray.any():
        first = part.stamps.times[stray][0]
        problem = (
            f"{stray.sum()} rows of {part.name}, the first at {first}, fall between its steps "
            f"of {step_s / 60:g} minutes."
        )
        if stray.mean() > 0.2:
            raise InputError(f"{problem} Average the values to one regular step.")
        warn(f"{problem} They are left out.")
    return part.stamped(snapped_s).keep(~stray)


def _steady_runs(times_s: IntArray, step_s: int) -> list[IntArray]:
    """Return the rows of each stretch in which the stamps keep one place within their step."""
    order = np.argsort(times_s, kind="stable")
    gaps_s = np.diff(times_s[order])
    moved = np.abs((gaps_s + step_s / 2) % step_s - step_s / 2) > _JITTER * step_s
    runs = np.split(order, np.flatnonzero(moved) + 1)
    # A clock that drifts through the step moves by little at a time, and is no steady run.
    return [
        rows
        for rows in runs
        if len(rows) >= _STEADY_ROWS
        and np.ptp((times_s[rows] - times_s[rows[0]] + step_s // 2) % step_s) < step_s / 3
    ]
