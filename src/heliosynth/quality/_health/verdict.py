"""Run the checks, and turn their faults into the `suspect` column, corrections and events."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.quality._events import Event, period_in_words
from heliosynth.quality._health import bad_values
from heliosynth.quality._health.calibration import check_calibration
from heliosynth.quality._health.day_grid import KINDS, DayGrid, Fault, delayed, stays_in_its_day
from heliosynth.quality._health.dead_sensor import dead_sensor_faults
from heliosynth.quality._health.position import position_faults
from heliosynth.quality._health.sun_timing import check_clock
from heliosynth.quality._settings import QualitySettings

_OUTCOMES = {
    "excluded": "left out of totals and fitting",
    "hours excluded": "daily totals kept, hours left out of hourly uses",
    "flagged": "flagged but kept",
    "corrected": "corrected",
    "overruled": "used all the same, by your overrule",
    "partly overruled": "used where your overrule applies",
}
_KEEPING = ("flagged", "overruled", "partly overruled")


@dataclass(frozen=True)
class Verdict:
    """For each cell, its value, and the faults that exclude it, flag it or were corrected."""

    ghi: FloatArray
    suspect: IntArray  # a kind is a position in ("", *KINDS)
    flag: IntArray
    corrected: IntArray
    ahead_h: FloatArray  # of a clock that is suspect and was not set right
    events: list[Event]


def pass_verdict(
    grid: DayGrid, faults: list[Fault], settings: QualitySettings, beyond_limits: BoolArray
) -> Verdict:
    """Apply the user's overrules to the faults and, if asked, undo those of a known size.

    ``beyond_limits`` tells the cells that fail BSRN's limits, which no verdict keeps as they are.
    """
    trusted = np.zeros(grid.ghi.size, dtype=bool)
    for overrule in settings.overrules:
        first = grid.dates.searchsorted(pd.Timestamp(overrule.start))
        cells = grid.cells_of(first, grid.dates.searchsorted(pd.Timestamp(overrule.end), "right"))
        trusted[cells] = overrule.verdict == "sound"
        if overrule.verdict == "suspect" and cells.size:
            description = "you marked the values as suspect"
            faults = [*faults, Fault("user", "overrule", cells, "high", description)]
    suspect, flag, corrected = np.zeros((3, grid.ghi.size), dtype=np.int64)
    factors, (hours, ahead_h) = np.ones(grid.ghi.size), np.zeros((2, grid.ghi.size))
    events = []
    for fault in sorted(faults, key=lambda one: KINDS.index(one.kind)):
        doubted = ~trusted[fault.cells]
        cells = fault.cells[doubted]
        treatment = _treatment(grid, fault, settings.correct)
        marks = {"corrected": corrected, "flagged": flag}.get(treatment, suspect)
        marks[cells] = KINDS.index(fault.kind) + 1
        if fault.correction is not None and treatment == "corrected":
            (hours if fault.kind == "clock" else factors)[cells] = fault.correction[doubted]
        elif fault.correction is not None and fault.kind == "clock":
            ahead_h[cells] = fault.correction[doubted]
        events.append(_event(grid, fault, _status(doubted, treatment), beyond_limits))
    ghi = grid.ghi / factors.reshape(grid.ghi.shape)
    if hours.any():
        ghi = _set_clock_right(grid, ghi, hours[::24])
        suspect, flag = (_moved_marks(marks, hours[::24]) for marks in (suspect, flag))
    return Verdict(ghi.ravel(), suspect, flag, corrected, ahead_h, events)


def _treatment(grid: DayGrid, fault: Fault, correct: bool) -> str:
    """Return a fault's status where no overrule applies."""
    if correct and fault.correction is not None:
        return "corrected"
    # A clock's low confidence means a small offset, not a doubtful one.
    if fault.kind == "clock":
        return "hours excluded" if _totals_stand(grid, fault).any() else "excluded"
    return "flagged" if fault.confidence == "low" else "excluded"


def _totals_stand(grid: DayGrid, clock: Fault) -> BoolArray:
    assert clock.correction is not None
    return stays_in_its_day(grid.clear[clock.cells[::24] // 24], clock.correction[::24])


def _set_clock_right(grid: DayGrid, ghi: FloatArray, hours: FloatArray) -> FloatArray:
    dark = delayed(grid.clear, hours) < 0.02 * grid.clear.max(axis=1, keepdims=True)
    ghi = np.where(np.isnan(ghi) & dark & (hours != 0)[:, None], 0.0, ghi)
    return delayed(ghi, -hours)


def _moved_marks(marks: IntArray, hours: FloatArray) -> IntArray:
    """Move the marks of single values with those values."""
    by_day = marks.reshape(-1, 24).astype(float)
    moved = np.maximum(*(delayed(by_day, -whole(hours)) for whole in (np.floor, np.ceil)))
    return np.asarray(moved.ravel(), dtype=np.int64)


def _status(doubted: BoolArray, treatment: str) -> str:
    # "Partly overruled" says that the rest is not used as read.
    if doubted.all() or (treatment == "flagged" and doubted.any()):
        return treatment
    return "partly overruled" if doubted.any() else "overruled"


def _event(grid: DayGrid, fault: Fault, status: str, beyond_limits: BoolArray) -> Event:
    days = pd.unique(fault.cells // grid.width)
    start, end = grid.dates[days[0]], grid.dates[days[-1]]
    outcome = _OUTCOMES[status]
    beyond = beyond_limits[fault.cells].sum() if status in _KEEPING else 0
    if beyond == len(fault.cells):
        status, outcome = "excluded", "left out, because it is also beyond the BSRN limits"
    elif beyond:
        outcome += f", except for the values beyond the BSRN limits ({beyond})"
    if status == "hours excluded" and (split := (~_totals_stand(grid, fault)).sum()):
        outcome += f"; the light of {split} of the days crosses midnight, and those are left out"
    when = period_in_words(start, end)
    sentence = f"{when} {fault.description}; {fault.confidence} confidence, {outcome}."
    sentence = f"{sentence} {fault.advice}".rstrip()
    sizes = (len(days), fault.size_pct, fault.offset_minutes)
    return Event(fault.kind, fault.cause, start, end, *sizes, fault.confidence, status, sentence)


def examine(
    grid: DayGrid, neighbours: Sequence[DayGrid], position_origin: str, *, typical_year: bool
) -> tuple[list[Fault], pd.DataFrame]:
    """Return the faults of a record, and the evidence for them day by day."""
    evidence = pd.DataFrame(index=grid.dates)
    if faults := position_faults(grid, position_origin):
        return faults, evidence
    faults = bad_values.stuck_faults(grid)
    faults += bad_values.copied_faults(grid.without(faults))
    if grid.hourly:
        faults += bad_values.raised_zero_faults(grid.without(faults))
        faults += dead_sensor_faults(grid.without(faults), only_noise=True)
    grid = grid.without(faults)
    ahead_h = np.zeros(len(grid.dates))
    if grid.hourly:
        found, evidence["offset_minutes"], fitted_minutes = check_clock(grid, position_origin)
        faults += found
        evidence["fitted_offset_minutes"] = fitted_minutes
        ahead_h = np.where(np.abs(fitted_minutes) > 15, fitted_minutes / 60, 0)
    # Single values are judged where they stand, against the sun as the station's clock has it.
    as_stamped = replace(grid, clear=delayed(grid.clear, ahead_h))
    zeros = bad_values.zero_faults(as_stamped)
    faults += zeros
    gain = np.ones(len(grid.dates))
    # A typical year's months come from different years, and often from a model.
    if not typical_year:
        on_time = replace(grid, ghi=delayed(grid.without(zeros).ghi, -np.rint(ahead_h)))
        found, indices = check_calibration(on_time, neighbours)
        faults += found
        evidence = evidence.assign(**indices)
        gain = np.fmax(indices["hour_fitted_index" if grid.hourly else "day_fitted_index"], 1)
    excluded = [fault for fault in faults if fault.confidence != "low" and fault.kind != "clock"]
    faults += dead_sensor_faults(as_stamped.without(excluded))
    return faults + bad_values.spike_faults(as_stamped, gain), evidence
