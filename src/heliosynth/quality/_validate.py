"""Give each row of a record its code and its health verdict."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from heliosynth import Record, Site, solar
from heliosynth._arguments import as_record, converting, each
from heliosynth._errors import InputError, NotEnoughData, warn
from heliosynth._gaps import on_every_day
from heliosynth._record import HOUR
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.quality._codes import (
    CODED_COMPONENTS,
    FAILING_CODES,
    Code,
    daily_codes,
    interval_codes,
)
from heliosynth.quality._components.checks import (
    COMPONENT_NAMES,
    Checks,
    check_days,
    check_intervals,
    has_components,
)
from heliosynth.quality._components.findings import component_events, global_sensor_faults
from heliosynth.quality._components.readings import amounts_wh_m2
from heliosynth.quality._events import event_table
from heliosynth.quality._grouping import clear_sky_wh_m2, local_dates, whole_local_days
from heliosynth.quality._health.day_grid import KINDS, DayGrid, Fault
from heliosynth.quality._health.position import position_origin
from heliosynth.quality._health.satellite import satellite_faults
from heliosynth.quality._health.verdict import Verdict, examine, pass_verdict
from heliosynth.quality._hours import Hours, total_to_hours
from heliosynth.quality._settings import QualitySettings
from heliosynth.quality._validated import ValidatedRecord

_NEIGHBOUR_REACH_KM = 300.0
_MOST_BEYOND_LIMITS, _STRAY_BEYOND_LIMITS = 0.1, 0.01
_SUBHOURLY_LENIENCE = 5
# These faults put real readings into the night, which are then shown instead of 0.
_SHOWN_AT_NIGHT = [KINDS.index(kind) + 1 for kind in ("spike", "clock", "stuck", "position")]
_KIND_NAMES = pd.array(["", *KINDS], dtype="str")


@converting(record=as_record, neighbours=each(as_record))
def validate_record(
    record: Record, settings: QualitySettings | None = None, neighbours: Sequence[Record] = ()
) -> ValidatedRecord:
    """Code each row by BSRN's tests, and mark those that fail the sensor's or clock's checks.

    Global, beam and diffuse radiation are tested at the record's own step, as far as it has them.

    Args:
        record: What ``read_record`` returns. Shorter intervals are totalled to hours. A
            satellite's series has no sensor to fail, so a change of its level is only flagged.
        settings: Which checks to make, and whether to correct the faults of a known size.
        neighbours: Records of stations within 300 km. They help to tell a sensor's fault from a
            hazy or cloudy spell.

    Returns:
        The record with its codes, the result of each test and the faults that were found.

    References:
        Long and Dutton, BSRN Global Network recommended QC tests, V2.0; as applied by Alvarez
        (2018), section 4.3. Forstinger and others (2021), Expert quality control of solar
        radiation ground data sets.
    """
    settings = settings or QualitySettings()
    layout = _Layout.of(record, settings)
    checks, measured = layout.checks(), not (record.satellite or record.typical_year)
    faults: list[Fault] = []
    evidence = pd.DataFrame(index=layout.grid.dates)
    if settings.check_health and record.resolution != "monthly":
        near = [_grid_of(one, settings) for one in neighbours if _comparable(record, one)]
        origin = position_origin(record.site, record.reading)
        grid = replace(layout.grid, source="series") if record.satellite else layout.grid
        faults, evidence = examine(grid, near, origin, typical_year=record.typical_year)
        if record.satellite:
            faults = satellite_faults(faults, layout.grid)
        if measured:
            faults += global_sensor_faults(checks.findings, layout.grid)
    verdict = pass_verdict(layout.grid, faults, settings, layout.beyond_limits())
    frame = _validated_frame(layout, verdict, settings.correct)
    frame = frame.assign(**_component_codes(layout, checks, verdict))
    _warn_of_misfit(frame, record.site)
    resolution = "hourly" if layout.grid.hourly else record.resolution
    names = " and ".join(
        COMPONENT_NAMES[name] for name in CODED_COMPONENTS if name in checks.values
    )
    events = event_table(
        verdict.events + component_events(checks.findings, names, measured=measured)
    )
    facts = record.typical_year, record.sources, evidence, record.satellite
    return ValidatedRecord(
        record.site,
        frame,
        resolution,
        events,
        *facts,
        checks.flags(),
        checks.table(),
        record.reanalysis,
    )


@dataclass(frozen=True)
class _Layout:
    """A record's rows, the sun in each, and their place in a grid of whole days."""

    frame: pd.DataFrame
    sun: pd.DataFrame
    grid: DayGrid
    cells: slice
    # How the hours were made from shorter intervals, if they were.
    totalled: Hours | None = None
    monthly: bool = False

    @classmethod
    def of(cls, record: Record, settings: QualitySettings) -> "_Layout":
        if record.frame.empty:
            raise NotEnoughData("The record has no rows.")
        if record.resolution == "subhourly":
            share = _SUBHOURLY_LENIENCE * settings.max_missing_share
            totalled = total_to_hours(record, min(share, 0.5))
            return cls._of_hours(record.site, totalled.frame, totalled)
        if record.resolution == "hourly":
            return cls._of_hours(record.site, record.frame)
        if record.resolution == "daily":
            record = replace(record, frame=on_every_day(record.frame))
        site, dates = record.site, record.frame.index
        if record.resolution == "daily":
            h0 = solar.daily_h0_wh_m2(site.latitude, dates.day_of_year)
        else:
            h0 = solar.monthly_h0_wh_m2(site.latitude)[dates.month - 1]
        # A site without a longitude has the typical turbidity, as the hours do.
        typical = Site(site.latitude, elevation_m=solar.elevation_m(site))
        clear = solar.daily_clear_sky_wh_m2(typical, np.arange(367))[dates.day_of_year]
        grid = DayGrid(site, dates, amounts_wh_m2(record.frame, "ghi")[:, None], clear[:, None])
        sun = pd.DataFrame({"h0_wh_m2": h0}, dates)
        return cls(record.frame, sun, grid, slice(None), monthly=record.resolution == "monthly")

    @classmethod
    def _of_hours(cls, site: Site, frame: pd.DataFrame, totalled: Hours | None = None) -> "_Layout":
        times = whole_local_days(site, frame.index)
        first = (frame.index[0] - times[0]) // HOUR
        cells = slice(first, first + len(frame))
        if not times[cells].equals(frame.index):
            raise InputError("An hourly record needs a row for every hour, in UTC and in order.")
        sun = solar.sun_over_intervals(
            site, times, HOUR, components=not totalled and has_components(frame)
        )
        sun["clear_sky_wh_m2"] = clear = clear_sky_wh_m2(sun, solar.elevation_m(site))
        ghi = np.full(len(times), np.nan)
        ghi[cells] = amounts_wh_m2(frame, "ghi")
        dates = local_dates(site, times[::24])
        grid = DayGrid(site, dates, ghi.reshape(-1, 24), clear.reshape(-1, 24))
        return cls(frame, sun.iloc[cells], grid, cells, totalled)

    def checks(self) -> Checks:
        """Return the results of the tests at the record's own step."""
        if self.totalled:
            return self.totalled.checks
        if self.grid.hourly:
            return check_intervals(self.grid.site, self.frame, self.sun, HOUR)
        h0 = self.sun["h0_wh_m2"].to_numpy()
        return check_days(self.grid.site, self.frame, h0, monthly=self.monthly)

    def beyond_limits(self) -> BoolArray:
        """Tell the cells of the grid whose GHI, as read, fails BSRN's limits."""
        beyond = np.zeros(self.grid.ghi.size, dtype=bool)
        beyond[self.cells] = np.isin(self.codes(self.grid.ghi.ravel()[self.cells]), FAILING_CODES)
        return beyond

    def codes(self, ghi: FloatArray, as_read: BoolArray | bool = True) -> IntArray:
        if not self.grid.hourly:
            return daily_codes(ghi, self.sun["h0_wh_m2"].to_numpy(), self.grid.site)
        codes = interval_codes(ghi, self.sun, HOUR)
        if self.totalled is None:
            return codes
        inner = self.totalled.codes["ghi"]
        failed_within = np.isin(inner, (Code.IMPOSSIBLE, Code.RARE))
        return np.where(failed_within & as_read & (codes != Code.NIGHT), inner, codes)


def _grid_of(neighbour: Record, settings: QualitySettings) -> DayGrid:
    return _Layout.of(replace(neighbour, frame=neighbour.frame[["ghi_wh_m2"]]), settings).grid


def _component_codes(layout: _Layout, checks: Checks, verdict: Verdict) -> dict[str, IntArray]:
    """Return ``dni_code`` and ``dhi_code``, for those components that the record has."""
    # A clock is corrected in GHI only, so the other components no longer belong to its hours.
    moved = verdict.corrected[layout.cells] == KINDS.index("clock") + 1
    columns = {}
    for name in CODED_COMPONENTS:
        if name in checks.values:
            codes = layout.totalled.codes[name] if layout.totalled else checks.codes(name)
            columns[f"{name}_code"] = np.where(
                moved & (codes == Code.GOOD), Code.INCONSISTENT, codes
            )
    return columns


def _comparable(record: Record, other: Record) -> bool:
    if other.typical_year or other.resolution == "monthly" or "ghi_wh_m2" not in other.frame:
        return False
    if record.site.longitude is None or other.site.longitude is None:
        return True
    return record.site.distance_km(other.site) <= _NEIGHBOUR_REACH_KM


def _validated_frame(layout: _Layout, verdict: Verdict, correct: bool) -> pd.DataFrame:
    ghi = verdict.ghi[layout.cells]
    suspect, corrected = verdict.suspect[layout.cells], verdict.corrected[layout.cells]
    codes = layout.codes(ghi, corrected == 0)
    flag = verdict.flag[layout.cells]
    shown = (codes != Code.NIGHT) | (np.isin(suspect, _SHOWN_AT_NIGHT) & (ghi > 0))
    columns = {
        "ghi_wh_m2": np.where(shown, ghi, 0.0),
        "code": codes,
        "suspect": _KIND_NAMES.take(suspect),
        **({"corrected": _KIND_NAMES.take(corrected)} if correct else {}),
        "raw_ghi_wh_m2": amounts_wh_m2(layout.frame, "ghi"),
    }
    sun = layout.sun.filter(["h0_wh_m2", "clear_sky_wh_m2"]).set_axis(layout.frame.index)
    others = layout.frame.drop(columns="ghi_wh_m2", errors="ignore")
    notes = {"flag": _KIND_NAMES.take(flag)}
    if layout.grid.hourly:
        notes["clock_ahead_minutes"] = np.round(60 * verdict.ahead_h[layout.cells], 1)
    values, noted = (pd.DataFrame(part, sun.index, copy=False) for part in (columns, notes))
    return pd.concat([values, sun, noted, others], axis=1)


def _warn_of_misfit(frame: pd.DataFrame, site: Site) -> None:
    codes = frame["code"].to_numpy()
    beyond = np.isin(codes, (Code.IMPOSSIBLE, Code.RARE))
    measured = beyond | (codes == Code.GOOD)
    if beyond.sum() <= _MOST_BEYOND_LIMITS * measured.sum():
        return
    months = pd.Series(beyond, frame.index)[measured].resample("MS").mean().dropna()
    # A wrong position would show in some season of every year.
    if months[months <= _STRAY_BEYOND_LIMITS].index.month.nunique() == 12:
        worst = months[months > _MOST_BEYOND_LIMITS].index.year.unique()
        advice = f"Check the sensor, the unit and the time zone in {', '.join(map(str, worst))}."
    else:
        advice = "Check the position, the unit and the time zone."
    warn(
        f"{beyond.sum() / measured.sum():.0%} of the daytime values are beyond what the sun can "
        f"give at latitude {site.latitude:g}. {advice}"
    )
