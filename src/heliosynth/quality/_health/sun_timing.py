"""Days that disagree with the sun: a wrong clock.

Alvarez (2018), section 4.3.1, sets the brightest hour of clear days against solar noon. Afternoon
cloud moves that hour, but hardly the first and last light of a day, so those are used here.
"""

from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from heliosynth._setting_names import see
from heliosynth._types import BoolArray, FloatArray
from heliosynth.quality._health.day_grid import DayGrid, Fault, best_segments, confidence_of, spans
from heliosynth.solar import day_length_h

# The share of a day's light that marks its dawn, and its dusk.
_EDGE_SHARE = 0.004
# The share of a day's light that has arrived by each fraction of the time from sunrise to sunset.
_FRACTIONS = np.linspace(0, 1, 201)
_SHARES = np.cumsum(np.abs(np.sin(np.pi * (_FRACTIONS - 0.0025))) ** 1.25)
_SHARES /= _SHARES[-1]
_DAY_LENGTHS_H = (4.0, 21.0)
_DAY_LENGTH_TOLERANCE_H = 1.25
_LONGEST_DAWN_H = 1.5
_DAILY_NOISE_MINUTES = 12.0
_PENALTY = 14.0
# Loggers commonly wander by less than this, which harms no daily total.
_LEAST_FAULT_MINUTES = 35.0
# A smaller offset counts if it comes at once, or if it leads into a larger one.
_LEAST_JUMP_MINUTES = 22.0


@dataclass(frozen=True)
class _Stretch:
    start: int
    stop: int
    days: int  # with evidence
    minutes: float

    @property
    def uncertainty_minutes(self) -> float:
        return 3 * _DAILY_NOISE_MINUTES / np.sqrt(self.days)


def check_clock(grid: DayGrid, position_origin: str) -> tuple[list[Fault], FloatArray, FloatArray]:
    """Return the faults of the clock, and its lead each day [min]: by that day, and as fitted."""
    daily = _daily_offsets_minutes(grid)
    stretches = _stretches(daily, grid.measured)
    fitted = np.full(len(daily), np.nan)
    for stretch in stretches:
        fitted[stretch.start : stretch.stop] = stretch.minutes
    faults = []
    for side, group in groupby(enumerate(stretches), lambda pair: _side(pair[1])):
        places, run = zip(*group, strict=True)
        around = stretches[: places[0]][-1:] + stretches[places[-1] + 1 :][:1]
        if side and (least := _least_fault_minutes(run, around)):
            fault = _fault(grid, run, least, throughout=not around)
            # A wrong longitude looks just like a clock that is off all the time.
            by_longitude = not around and fault.cause != "drift"
            faults.append(replace(fault, advice=f"{position_origin}." * by_longitude))
    return faults, daily, fitted


def _daily_offsets_minutes(grid: DayGrid) -> FloatArray:
    """Return the middle of each day's light minus solar noon; NaN where a day cannot tell."""
    length_h = day_length_h(grid.site.latitude, grid.dates.day_of_year)
    light = np.where(grid.ghi > 0, grid.ghi, 0.0)
    noon_h = _centre_h(grid.clear)
    # A clock that is hours off splits the light between two dates, so follow it there.
    rough_h = (_centre_h(light) - noon_h + 11.5) % 24 - 11.5
    moved = np.where(np.abs(rough_h) > np.minimum(2.5, 12 - length_h / 2), np.rint(rough_h), 0)
    cells = (24 * np.arange(len(light)) + moved.astype(int))[:, None] + np.arange(24)
    light = light.take(cells, mode="clip")
    light -= np.partition(light, 1, axis=1)[:, 1:2].clip(max=light.max(axis=1, keepdims=True) / 20)
    light = light.clip(min=0)
    blank = np.isnan(grid.ghi).take(cells, mode="clip")
    dawn_h = _sunrise_h(light, blank, length_h)
    dusk_h = 24 - _sunrise_h(light[:, ::-1], blank[:, ::-1], length_h)
    telling = (
        (np.abs(dusk_h - dawn_h - length_h) < _DAY_LENGTH_TOLERANCE_H)
        & (length_h > _DAY_LENGTHS_H[0])
        & (length_h < _DAY_LENGTHS_H[1])
        & (light.sum(axis=1) > 0)
    )
    return np.where(telling, 60 * ((dawn_h + dusk_h) / 2 + moved - noon_h), np.nan)


def _centre_h(light: FloatArray) -> FloatArray:
    angles = 2 * np.pi * (np.arange(24) + 0.5) / 24
    return np.arctan2(light @ np.sin(angles), light @ np.cos(angles)) % (2 * np.pi) * 12 / np.pi


def _sunrise_h(light: FloatArray, blank: BoolArray, length_h: FloatArray) -> FloatArray:
    """Count back from the end of the first hour with light, by the share that has then arrived."""
    shares = np.cumsum(light, axis=1)
    shares /= np.maximum(shares[:, -1:], 1e-30)
    hour = (shares > _EDGE_SHARE).argmax(axis=1)
    days = np.arange(len(hour))
    elapsed_h = length_h * np.interp(shares[days, hour], _SHARES, _FRACTIONS)
    # Broad daylight straight after a blank is a logger waking late, not a dawn.
    woke_late = blank[days, hour - 1] & (elapsed_h > _LONGEST_DAWN_H)
    return np.where(woke_late, np.nan, hour + 1 - elapsed_h)


def _stretches(daily_minutes: FloatArray, measured: BoolArray) -> list[_Stretch]:
    days = np.flatnonzero(~np.isnan(daily_minutes))
    if not len(days):
        return []
    minutes = daily_minutes[days]
    levels = 6 * np.unique(np.rint(minutes / 6))
    misfit = (minutes[:, None] - levels).astype(np.float32) / np.float32(_DAILY_NOISE_MINUTES)
    segments = best_segments(np.log1p(np.minimum(misfit**2, 50)), _PENALTY)
    return [
        _Stretch(*span, b - a, float(np.median(minutes[a:b])))
        for (a, b), span in zip(segments, spans(segments, days, measured), strict=True)
    ]


def _side(stretch: _Stretch) -> int:
    return int(np.sign(stretch.minutes)) if abs(stretch.minutes) >= _LEAST_JUMP_MINUTES else 0


def _least_fault_minutes(run: tuple[_Stretch, ...], around: list[_Stretch]) -> float:
    """Return the threshold that a run of stretches, all off to one side, exceeds; 0 if none."""
    worst = max(run, key=lambda stretch: abs(stretch.minutes) - stretch.uncertainty_minutes)
    mildest = min(abs(stretch.minutes) for stretch in run)
    sudden = all(
        mildest - np.sign(worst.minutes) * other.minutes >= _LEAST_JUMP_MINUTES - 4
        for other in around
    )
    least = (_LEAST_JUMP_MINUTES if sudden else _LEAST_FAULT_MINUTES) + worst.uncertainty_minutes
    return least if abs(worst.minutes) >= least else 0.0


def _fault(grid: DayGrid, run: tuple[_Stretch, ...], least: float, *, throughout: bool) -> Fault:
    start, stop = run[0].start, run[-1].stop
    lengths = np.diff([*(part.start for part in run), stop])
    minutes = np.repeat([part.minutes for part in run], lengths)
    typical = float(np.median(minutes))
    worst = float(minutes[np.abs(minutes).argmax()])
    hours = round(typical / 60)
    off = "ahead of" if typical > 0 else "behind"
    if np.ptp(np.quantile(minutes, [0.1, 0.9])) > 20 and abs(run[0].minutes) < 45:
        cause, typical = "drift", worst
        description = f"the clock drifts until it is {abs(worst):.0f} min {off} the sun"
    elif hours and abs(typical - 60 * hours) <= 15:
        cause, hint = _whole_hour_cause(grid, hours, start, stop, throughout)
        description = f"the time stamps are {abs(hours)} h {off} the sun, {hint}"
        minutes = np.where(np.abs(minutes - 60 * hours) < 30, 60.0 * hours, minutes)
    else:
        cause = "offset"
        description = f"the time stamps are {abs(typical):.0f} min {off} the sun"
        description += ": check the longitude and the time zone" if throughout else ""
    return Fault(
        "clock",
        cause,
        grid.cells_of(start, stop),
        confidence_of(abs(worst) / least),
        description,
        offset_minutes=round(typical),
        correction=np.repeat(minutes / 60, 24),
    )


def _whole_hour_cause(
    grid: DayGrid, hours: int, start: int, stop: int, throughout: bool
) -> tuple[str, str]:
    middle = grid.dates[(start + stop) // 2].month
    summer = (4 <= middle <= 9) == (grid.site.latitude > 0)
    if hours == 1 and summer and stop - start < 260 and not throughout:
        return "daylight saving", "as under daylight saving time"
    if hours == -1:
        return "start stamps", f"as if they marked the start of each hour{see('stamp')}"
    hint = f"as in another time zone{see('time_zone')}"
    return "time zone", hint + (", or at another longitude" if throughout else "")
