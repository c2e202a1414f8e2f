"""The time zone and stamp convention of files that do not state them, told by the sun.

Only one choice is made for a whole record. Faults within it are left to the clock check.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heliosynth._errors import warn
from heliosynth._site import Site
from heliosynth._types import FloatArray
from heliosynth.readers._part import Part
from heliosynth.readers._settings import Stamp, option_hint
from heliosynth.readers._steps import most_common
from heliosynth.readers._sun_course import stamp_leads_h
from heliosynth.readers._times import HOUR_S
from heliosynth.readers._zones import spell_offset

STEPS_TO_END: dict[Stamp, float] = {"end": 0.0, "start": 1.0, "middle": 0.5}
_FRACTIONAL_ZONES_H = (-9.5, -3.5, 3.5, 4.5, 5.5, 5.75, 6.5, 9.5, 10.5)
# A reading that this share of the record bears out is kept before any less usual one.
_ENOUGH_SUPPORT = 0.25
_NOTABLE_ERROR_H = 1 / 3
_HOPELESS_ERROR_H = 0.75
# At a shorter step, start and end differ by less than clouds move the day's middle.
_SHORTEST_TELLING_STEP_H = 0.25


@dataclass(frozen=True)
class Clock:
    """How to read stamps. An offset of 0 also stands for stamps that are already in UTC."""

    utc_offset_h: float
    stamp: Stamp

    def lead_h(self, step_h: float) -> float:
        """Return by how much a stamp is later than the UTC middle of its interval."""
        return self.utc_offset_h + (0.5 - STEPS_TO_END[self.stamp]) * step_h


def guess_clock(parts: Sequence[Part], site: Site, *, zone_known: bool) -> Clock:
    """Return the reading that puts the day's middle at solar noon, and tell the user.

    With ``zone_known``, the parts' stamps are already in UTC.
    """
    first = parts[0]
    step_h = (first.step_s or HOUR_S) / HOUR_S
    leads_h = stamp_leads_h(parts, site)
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
    stamps: list[Stamp] = ["end"]
    if step_s / HOUR_S >= _SHORTEST_TELLING_STEP_H:
        stamps += ["start", "middle"]
    readings = [
        Clock(z, stamp) for z in zones for stamp in ([part.stamp] if part.stamp else stamps)
    ]
    # A guess never moves values from one interval into another.
    phase_s = most_common((part.stamps.clock_s + 30) // 60 * 60 % step_s)
    aligned = [
        each
        for each in readings
        if (phase_s - each.utc_offset_h * HOUR_S + STEPS_TO_END[each.stamp] * step_s) % step_s == 0
    ]
    return aligned or readings


def _wrap(hours: FloatArray) -> FloatArray:
    return (hours + 12) % 24 - 12


def _report(part: Part, clock: Clock, errors_h: FloatArray, zone_known: bool) -> None:
    fits = np.abs(errors_h) < _NOTABLE_ERROR_H
    # UTC at the interval's end is the project's own convention and needs no remark.
    if zone_known and clock.stamp == "end":
        return
    if zone_known:
        unknown, options = "which moment of an interval its stamps mark", option_hint("stamp")
    else:
        unknown = "its time zone"
        options = f"{option_hint('time_zone')} and {option_hint('stamp')}"
    zone = "" if zone_known else f"in {spell_offset(clock.utc_offset_h)}, "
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
