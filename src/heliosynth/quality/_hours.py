"""Total a sub-hourly record to hours, using only the intervals that pass the tests."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from heliosynth import InputError, Record
from heliosynth._record import HOUR
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.quality._codes import CODED_COMPONENTS, FAILING_CODES, Code, interval_codes
from heliosynth.quality._components.checks import Checks, check_in_pieces, has_components
from heliosynth.quality._components.readings import amounts_wh_m2
from heliosynth.quality._grouping import Groups, clear_sky_wh_m2
from heliosynth.solar import sun_over_intervals

# Years of minutes are worked through in pieces of at most this many rows, to save memory.
_ROWS_AT_A_TIME = 2**18


@dataclass(frozen=True)
class Hours:
    """A sub-hourly record as hours, and the tests of its own intervals."""

    frame: pd.DataFrame
    codes: dict[str, IntArray]  # what the intervals give each hour, by component
    checks: Checks


def total_to_hours(record: Record, max_missing_share: float) -> Hours:
    """Return the hours of a sub-hourly record, and the codes that its intervals give each.

    A component's hour is good if its good intervals hold enough of its clear-sky irradiation, and
    its total then rests on those alone. Any other hour takes its worst code, and keeps the sum of
    what was measured, if that is complete.
    """
    size, remainder = divmod(HOUR, record.step)
    if remainder:
        raise InputError(
            f"The record's step of {record.step.total_seconds():g} s does not divide an hour. "
            "Resample it to a step that does, such as 1, 10 or 30 minutes."
        )
    times = record.frame.index
    if (times[-1] - times[0]) // record.step >= len(times):
        grid = pd.date_range(times[0], times[-1], freq=record.step, unit=times.unit)
        record = replace(record, frame=record.frame.reindex(grid))
    pieces: list[_Piece] = []

    def suns() -> Iterator[pd.DataFrame]:
        for times in _grids(record, size):
            sun = sun_over_intervals(
                record.site, times, record.step, components=has_components(record.frame)
            )
            piece = _Piece.of(record, sun, Groups(size, clear_sky_wh_m2(sun), max_missing_share))
            pieces.append(piece)
            yield sun.iloc[piece.own]

    checks = check_in_pieces(record.site, record.frame.rename_axis("time"), suns(), record.step)
    frame = pd.concat([piece.hours for piece in pieces])
    hour_codes = {"ghi": np.concatenate([piece.ghi_codes for piece in pieces])}
    for name in checks.values.keys() & set(CODED_COMPONENTS):
        codes, column = checks.codes(name, np.int16), f"{name}_wh_m2"
        judged = [piece.judged(record.frame[[column]], name, codes) for piece in pieces]
        hour_codes[name], frame[column] = map(np.concatenate, zip(*judged, strict=True))
    return Hours(frame, hour_codes, checks)


@dataclass(frozen=True)
class _Piece:
    """Some whole hours. The codes of their beam and diffuse wait for the whole record's tests."""

    rows: slice  # of the record
    own: slice  # where those rows lie among the hours' intervals
    sunlit: BoolArray
    groups: Groups
    hours: pd.DataFrame
    ghi_codes: IntArray

    @classmethod
    def of(cls, record: Record, sun: pd.DataFrame, groups: Groups) -> "_Piece":
        times, step = sun.index, record.step
        rows = record.frame.index.slice_indexer(times[0], times[-1])
        own = times.slice_indexer(*record.frame.index[[0, -1]])
        frame = record.frame.iloc[rows].reindex(times)
        ghi = amounts_wh_m2(frame, "ghi")
        sums = ghi.reshape(-1, groups.size).sum(axis=1)
        codes, totals = _judged(groups, ghi, interval_codes(ghi, sun, step), sums)
        columns = {"ghi_wh_m2": totals, **groups.other_measurements(frame)}
        hours = pd.DataFrame(columns, _hour_of(times[:: groups.size], step))
        return cls(rows, own, sun["sunlit_fraction"].to_numpy() > 0, groups, hours, codes)

    def judged(
        self, frame: pd.DataFrame, name: str, record_codes: IntArray
    ) -> tuple[IntArray, FloatArray]:
        """Return the hours' codes and totals for "dni" or "dhi"."""
        codes = np.where(self.sunlit, Code.MISSING, Code.NIGHT)
        amounts = np.full(len(codes), np.nan)
        codes[self.own] = record_codes[self.rows]
        amounts[self.own] = amounts_wh_m2(frame.iloc[self.rows], name)
        return _judged(self.groups, amounts, codes, self.hours[f"{name}_wh_m2"].to_numpy())


def _judged(
    groups: Groups, amounts: FloatArray, codes: IntArray, as_measured: FloatArray
) -> tuple[IntArray, FloatArray]:
    """Return each hour's code, and its total: of the good intervals alone if the hour is good."""
    good_total = groups.solar_total(np.where(codes == Code.GOOD, amounts, np.nan))
    hour_codes = _hour_codes(codes.reshape(-1, groups.size), good_total)
    return hour_codes, np.where(hour_codes == Code.GOOD, good_total, as_measured)


def _hour_codes(inner: IntArray, good_total: FloatArray) -> IntArray:
    conditions = {
        Code.NIGHT: (inner == Code.NIGHT).all(axis=1),
        Code.GOOD: ~np.isnan(good_total),
        **{code: (inner == code).any(axis=1) for code in FAILING_CODES},
    }
    return np.select(list(conditions.values()), list(conditions), Code.MISSING)


def _hour_of(end_times: pd.DatetimeIndex, step: pd.Timedelta) -> pd.DatetimeIndex:
    """Return the end of the hour that holds the middle of each interval."""
    return ((end_times - step / 2).floor("h") + HOUR).as_unit(end_times.unit).rename("time")


def _grids(record: Record, size: int) -> Iterator[pd.DatetimeIndex]:
    """Yield the record's grid in pieces, lengthened so that every hour has ``size`` intervals."""
    times, step = record.frame.index, record.step
    first_hour, last_hour = _hour_of(times[[0, -1]], step)
    before = (times[0] - step / 2 - (first_hour - HOUR)) // step
    count = ((last_hour - first_hour) // HOUR + 1) * size
    at_a_time = size * (_ROWS_AT_A_TIME >> size.bit_length())
    for start in range(0, count, at_a_time):
        first, length = times[0] + (start - before) * step, min(at_a_time, count - start)
        yield pd.date_range(first, periods=length, freq=step, unit=times.unit, name="time")
