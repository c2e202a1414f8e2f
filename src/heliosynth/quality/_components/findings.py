"""Turn the failing rows of beam and diffuse into events, each with its likely cause."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from heliosynth._types import BoolArray
from heliosynth.quality._components.diagnosis import Diagnosis, Evidence, off_by
from heliosynth.quality._components.periods import find_periods
from heliosynth.quality._events import Event, period_in_words
from heliosynth.quality._health.day_grid import DayGrid, Fault

# Passing clouds, birds and cleaning make the sensors of any station disagree now and then.
_MOST_STRAY_SHARE = 0.05


@dataclass(frozen=True)
class Finding:
    """Days on which beam or diffuse fail, and the likely cause."""

    dates: np.ndarray
    failed_share: float  # of the daylight rows of those days
    diagnosis: Diagnosis
    whole_days: bool  # every row of those days is left out, and not only the failing ones


def find_faults(
    evidence: Evidence, failed: BoolArray, dates: np.ndarray
) -> tuple[list[Finding], BoolArray]:
    """Return the findings, and the rows that lie in a faulty period.

    Args:
        evidence: The daylight rows, and the failures of each test.
        failed: The rows that fail a test of beam or diffuse.
        dates: The local date of each row.
    """
    findings: list[Finding] = []
    in_period = np.zeros(len(failed), dtype=bool)
    if not failed.any():
        return findings, in_period
    known, days = evidence.readings.has_component, (dates - dates[0]).astype(int)
    for period in find_periods(evidence.readings, days, failed, evidence.signs):
        rows = period.faulty & known
        diagnosis = evidence.diagnose(failed & rows, period.span, rows)
        findings.append(Finding(np.unique(dates[rows]), failed[rows].mean(), diagnosis, True))
        in_period |= rows
    others = known & ~in_period
    if (failed & others).sum() > _MOST_STRAY_SHARE * others.sum():
        rows = others & np.isin(days, days[failed & others])
        diagnosis = evidence.diagnose(failed & rows, rows)
        findings.append(Finding(np.unique(dates[rows]), failed[rows].mean(), diagnosis, False))
    return findings, in_period


def component_events(findings: list[Finding], names: str, *, measured: bool) -> list[Event]:
    """Return a row of the table of events for each finding.

    Args:
        findings: The result of ``find_faults``.
        names: The components that the record has, such as "beam and diffuse".
        measured: The values come from sensors. A model's values have no sensor to blame.
    """
    events = []
    for found in findings:
        start, end, count = (
            pd.Timestamp(found.dates[0]),
            pd.Timestamp(found.dates[-1]),
            len(found.dates),
        )
        diagnosis = found.diagnosis if measured else Diagnosis("unclear", "")
        days = "that day" if count == 1 else f"{count:,} days"
        whole = "for the whole day" if count == 1 else "for the whole of those days"
        sentence = (
            f"{period_in_words(start, end)} the {names} radiation fails the tests in "
            f"{100 * found.failed_share:.0f} % of the daylight rows of {days}, and is left out "
            f"{whole if found.whole_days else 'in those rows'}. "
            f"{diagnosis.evidence}"
        )
        status = "components excluded" if found.whole_days else "rows excluded"
        confidence = "low" if diagnosis.cause == "unclear" else "high"
        sizes = count, round(100 * (diagnosis.gain - 1), 1), np.nan
        events.append(
            Event(
                "components",
                diagnosis.cause,
                start,
                end,
                *sizes,
                confidence,
                status,
                sentence.strip(),
            )
        )
    return events


def global_sensor_faults(findings: list[Finding], grid: DayGrid) -> list[Fault]:
    """Return a fault of GHI for each period in which closure points to the global sensor."""
    faults = []
    for found in findings:
        if found.diagnosis.cause.startswith("global") and found.whole_days:
            days, gain = np.flatnonzero(grid.dates.isin(found.dates)), found.diagnosis.gain
            cells = (grid.width * days[:, None] + np.arange(grid.width)).ravel()
            known = not np.isnan(gain)
            size = off_by(gain) if known else "wrong values"
            description = f"the global sensor reads {size}, as closure with beam and diffuse shows"
            fault = Fault(
                "calibration", "closure", cells, "high", description, round(100 * (gain - 1), 1)
            )
            faults.append(replace(fault, correction=np.full(len(cells), gain) if known else None))
    return faults
