"""Stamps to the UTC end of each interval.

Where files state no time zone or stamp convention, the sun tells them. Only one choice is made for
a whole record: faults within it are left to the health checks.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._errors import InputError, warn
from heliosynth._types import FloatArray, IntArray
from heliosynth.readers._part import Part
from heliosynth.readers._settings import ReadOptions, Stamp, option_hint, parse_zone
from heliosynth.readers._time.dates import DAY_S, HOUR_S
from heliosynth.readers._time.steps import most_common, sunlight

_STEPS_TO_END: dict[Stamp, float] = {"end": 0.0, "start": 1.0, "middle": 0.5}
_FRACTIONAL_ZONES_H = (-9.5, -3.5, 3.5, 4.5, 5.5, 5.75, 6.5, 9.5, 10.5)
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
_JITTER = 0.1


@dataclass(frozen=True)
class Clock:
    """How to read stamps. An offset of 0 also stands for stamps that are already in UTC."""

    utc_offset_h: float
    stamp: Stamp

    def lead_h(self, step_h: float) -> float:
        """Return by how much a stamp is later than the UTC middle of its interval."""
        return self.utc_offset_h + (0.5 - _STEPS_TO_END[self.stamp]) * step_h


def guess_clock(parts: Sequence[Part], site: Site, *, zone_known: bool) -> Clock:
    """Return the reading that puts the day's middle at solar noon, and tell the user.

    With ``zone_known``, the parts' stamps are already in UTC.
    """
    first = parts[0]
    step_h = (first.step_s or HOUR_S) / HOUR_S
    leads_h = _stamp_leads_h(parts, site)
    candidates = _candidates(first, site, zone_known)
    clock = candidates[0]
    if leads_h.size:
        errors_h = np.abs([_wrap(leads_h - each.lead_h(step_h)) for each in candidates])
        # Rounding lets the first of two equal readings win.
        nearest = errors_h.round(6).argmin(axis=0)[errors_h.min(axis=0) < _HOPELESS_ERROR_H]
        support = np.bincount(nearest, minlength=len(candidates)) / len(leads_h)
        enough = support >= min(_ENOUGH_SUPPORT, support.max())
        clock = candidates[int(enough.argmax())]
    elif not zone_known:
        clock = next(each for each in candidates if each.utc_offset_h == site.utc_offset_h)
    _report(first, clock, _wrap(leads_h - clock.lead_h(step_h)), zone_known)
    return clock


def _candidates(part: Part, site: Site, zone_known: bool) -> list[Clock]:
    """Return the readings to choose among, the most usual first."""
    step_s = part.step_s or HOUR_S
    zones = [0.0]
    if not zone_known:
        nominal = site.utc_offset_h
        zones += [nominal + hours for hours in (0, 1, -1, 2, -2, 3)]
        zones += [z for z in _FRACTIONAL_ZONES_H if abs(z - site.require_longitude() / 15) < 1.5]
    stamps: list[Stamp] = [part.stamp or "end"]
    if not part.stamp and step_s / HOUR_S >= _SHORTEST_TELLING_STEP_H:
        stamps += ["start", "middle"]
    readings = [Clock(zone, stamp) for zone in zones for stamp in stamps]
    # A guess never moves values from one interval into another.
    phase_s = most_common((part.stamps.clock_s + 30) // 60 * 60 % step_s)
    aligned = [
        each
        for each in readings
        if (phase_s - each.utc_offset_h * HOUR_S + _STEPS_TO_END[each.stamp] * step_s) % step_s == 0
    ]
    return aligned or readings


def spell_offset(hours: float) -> str:
    return f"UTC{hours:+g}" if hours else "UTC"


def _wrap(hours: FloatArray) -> FloatArray:
    return (hours + 12) % 24 - 12


def _report(part: Part, clock: Clock, errors_h: FloatArray, zone_known: bool) -> None:
    fits = np.abs(errors_h) < _NOTABLE_ERROR_H
    # UTC at the interval's end is the project's own convention and needs no remark.
    if zone_known and clock.stamp == "end":
        return
    unknown, zone, options = "which moment of an interval its stamps mark", "", option_hint("stamp")
    if not zone_known:
        unknown, zone = "its time zone", f"in {spell_offset(clock.utc_offset_h)}, "
        options = f"{option_hint('time_zone')} and {options}"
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
        f"{part.name} does not state {unknown}. The stamps are taken as {zone}at the "
        f"{clock.stamp} of each interval, {finding}. To settle it, give {options}."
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
        given_s = _zone_offsets_s(clock_s, parse_zone(options.time_zone))
        if offsets_s is not None and (given_s != offsets_s).any():
            warn(
                f"The stamps in {part.name} are in {spell_offset(offsets_s[0] / HOUR_S)} by the "
                f"file's own account, but are read in {options.time_zone}, as "
                f"{option_hint('time_zone')} asks."
            )
        offsets_s = given_s
    if offsets_s is None:
        return part, False
    zones = " and ".join(spell_offset(offset_s / HOUR_S) for offset_s in np.unique(offsets_s))
    part.note("time_zone", options.time_zone or zones, "given" if options.time_zone else "stated")
    return part.stamped(clock_s - offsets_s), True


def interval_ends(part: Part, clock: Clock) -> Part:
    """Return the part stamped at the UTC end of each interval, without a clock's jitter."""
    step_s = part.step_s or HOUR_S
    shift_s = round(_STEPS_TO_END[clock.stamp] * step_s - clock.utc_offset_h * HOUR_S)
    ends_s = part.stamps.clock_s + shift_s
    if part.in_solar_time:
        return part.stamped(ends_s)
    phase_s = most_common(ends_s % step_s)
    phase_s = round(phase_s / 60) * 60 if step_s > 60 else 0
    if min(phase_s, step_s - phase_s) <= step_s / 30:
        phase_s = 0
    steps = (ends_s - phase_s) / step_s
    nearest = np.floor(steps + 0.5)
    stray = (np.abs(steps - nearest) > _JITTER) & (step_s > 60)
    if stray.any():
        first = part.stamps.times[stray][0]
        problem = (
            f"{stray.sum()} rows of {part.name}, the first at {first}, fall between its steps "
            f"of {step_s / 60:g} minutes."
        )
        if stray.mean() > 0.2:
            raise InputError(f"{problem} Average the values to one regular step.")
        warn(f"{problem} They are left out.")
    return part.stamped(nearest.astype(np.int64) * step_s + phase_s).keep(~stray)


def _zone_offsets_s(clock_s: IntArray, zone: float | ZoneInfo) -> IntArray:
    """Return each stamp's offset. Of an hour that is repeated, the first is in summer time."""
    if not isinstance(zone, ZoneInfo):
        return np.full(len(clock_s), round(zone * HOUR_S))
    local = pd.DatetimeIndex(clock_s.astype("datetime64[s]"))
    summer = ~local.duplicated(keep="first" if clock_s[0] <= clock_s[-1] else "last")
    utc = local.tz_localize(zone, ambiguous=summer, nonexistent=pd.Timedelta(hours=1))
    return clock_s - utc.as_unit("s").asi8
