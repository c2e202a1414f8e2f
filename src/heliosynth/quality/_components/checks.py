"""Apply every test to a record's rows, at the record's own step."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from heliosynth import Site
from heliosynth._record import HOUR
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.quality._codes import CODED_COMPONENTS, Code, beyond_limit, daily_limits_exceeded
from heliosynth.quality._components.comparisons import (
    COMPARISONS,
    MOST_DIFFUSE_FRACTION,
    Outcome,
)
from heliosynth.quality._components.diagnosis import Evidence
from heliosynth.quality._components.findings import Finding, find_faults
from heliosynth.quality._components.readings import COMPONENTS, Readings, amounts_wh_m2, ratio
from heliosynth.solar import (
    SOLAR_CONSTANT_W_M2,
    day_length_h,
    eccentricity_factor,
    elevation_m,
)

_LIMITS = ("possible", "rare")
# Every test in the order of the tables, with the components that it needs.
NEEDS = {
    **{f"{name}_{limit}": (name,) for name in COMPONENTS for limit in _LIMITS},
    **{test.name: test.needs for test in COMPARISONS},
    "fault_period": (),
}
_DOUBTS = {test.name: test.doubts for test in COMPARISONS} | {"fault_period": CODED_COMPONENTS}
COMPONENT_NAMES = {"ghi": "global", "dni": "beam", "dhi": "diffuse"}


@dataclass(frozen=True)
class Checks:
    """The results of the tests on a record's rows."""

    index: pd.DatetimeIndex
    values: dict[str, FloatArray]  # the mean irradiance [W/m²] of each component that it has
    daylight: IntArray  # the positions of the rows in which the sun is up
    outcomes: dict[str, Outcome]  # of the tests that ran, on those rows
    skipped: dict[str, str]  # why a test did not run although the record has its components
    indices: dict[str, NDArray[np.float32]]  # the zenith angle and the ratios, on those rows
    findings: list[Finding] = field(default_factory=list)

    def codes(self, component: str, dtype: type = np.int64) -> IntArray:
        """Return the code of each row for "dni" or "dhi"."""
        codes: IntArray = np.full(len(self.values[component]), int(Code.NIGHT), dtype)
        doubting = [name for name, doubts in _DOUBTS.items() if component in doubts]
        conditions = {
            Code.MISSING: np.isnan(self.values[component])[self.daylight],
            Code.IMPOSSIBLE: self._fails(f"{component}_possible"),
            Code.RARE: self._fails(f"{component}_rare"),
            Code.INCONSISTENT: self._fails(*doubting),
        }
        choices = list(map(dtype, conditions))
        codes[self.daylight] = np.select(list(conditions.values()), choices, dtype(Code.GOOD))
        return codes

    def _fails(self, *tests: str) -> BoolArray:
        failed = np.zeros(len(self.daylight), dtype=bool)
        for test in self.outcomes.keys() & set(tests):
            failed |= self.outcomes[test].failed
        return failed

    def flags(self) -> pd.DataFrame:
        """Return the table that ``ValidatedRecord.flags`` describes."""

        def on_all_rows(values: np.ndarray, at_night: float | bool) -> np.ndarray:
            whole = np.full(len(self.index), at_night, dtype=values.dtype)
            whole[self.daylight] = values
            return whole

        not_run = pd.arrays.BooleanArray(*np.repeat([[False], [True]], len(self.index), axis=1))
        columns = {
            **{f"{name}_w_m2": values for name, values in self.values.items()},
            **{
                f"fails_{test}": on_all_rows(self.outcomes[test].failed, False)
                if test in self.outcomes
                else not_run.copy()
                for test in NEEDS
            },
            **{name: on_all_rows(v, np.nan) for name, v in self.indices.items()},
        }
        return pd.DataFrame(columns, self.index, copy=False)

    def table(self) -> pd.DataFrame:
        """Return the table that ``ValidatedRecord.tests`` describes."""
        empty = Outcome(*np.zeros((2, 0), dtype=bool))
        tested, failed = np.transpose(
            [list(map(np.count_nonzero, self.outcomes.get(test, empty))) for test in NEEDS]
        )
        reasons = ["" if test in self.outcomes else self._why_not_run(test) for test in NEEDS]
        columns = {"test": list(NEEDS), "tested": tested, "failed": failed}
        return pd.DataFrame(
            columns | {"failed_pct": ratio(100 * failed, tested), "not_run": reasons}
        )

    def _why_not_run(self, test: str) -> str:
        lacking = [name for name in NEEDS[test] if name not in self.values]
        # One reason serves all the tests of beam and diffuse in a record that has neither.
        if NEEDS[test] != ("ghi",) and self.values.keys().isdisjoint(CODED_COMPONENTS):
            lacking = list(CODED_COMPONENTS)
        names = " or ".join(COMPONENT_NAMES[name] for name in lacking)
        return f"The record has no {names} radiation." if lacking else self.skipped[test]


def has_components(frame: pd.DataFrame) -> bool:
    return "dni_wh_m2" in frame or "dhi_wh_m2" in frame


def _components_of(frame: pd.DataFrame) -> list[str]:
    return [name for name in COMPONENTS if f"{name}_wh_m2" in frame]


def _amounts(frame: pd.DataFrame) -> dict[str, FloatArray]:
    return {name: amounts_wh_m2(frame, name) for name in _components_of(frame)}


def check_intervals(
    site: Site, frame: pd.DataFrame, sun: pd.DataFrame, step: pd.Timedelta
) -> Checks:
    """Test rows of an hour or less, given the frame of ``sun_over_intervals``."""
    return check_in_pieces(site, frame, [sun], step)


def check_in_pieces(
    site: Site, frame: pd.DataFrame, suns: Iterable[pd.DataFrame], step: pd.Timedelta
) -> Checks:
    """Do as ``check_intervals``, given the sun over successive pieces of the rows.

    For years of minutes, the sun's whole frame would take more memory than all the rest.
    """
    checks = _without_values(site, frame, suns, step)
    means = {name: amounts_wh_m2(frame, name) / (step / HOUR) for name in _components_of(frame)}
    return replace(checks, values=means)


def _limit_tests(
    site: Site, frame: pd.DataFrame, suns: Iterable[pd.DataFrame], step: pd.Timedelta
) -> tuple[Readings, dict[str, Outcome]]:
    """Return the daylight rows, and the results of the tests that need the sun's frame."""
    height_m = elevation_m(site) if has_components(frame) else 0.0
    pieces, start = [], 0
    results: dict[str, list[Outcome]] = {}
    for sun in suns:
        piece = frame.iloc[start : start + len(sun)]
        readings = Readings.of(piece, sun, step, height_m)
        rows = readings.rows
        for name, values in _amounts(piece).items():
            for limit in _LIMITS:
                most = sun[f"{name}_{limit}_wh_m2".removeprefix("ghi_")].to_numpy()[rows]
                failed = beyond_limit(values[rows], most, step, limit)
                outcome = Outcome(~np.isnan(values[rows]), failed)
                results.setdefault(f"{name}_{limit}", []).append(outcome)
        pieces.append(replace(readings, rows=rows + start))
        start += len(sun)
    outcomes = {test: Outcome(*np.hstack(each)) for test, each in results.items()}
    return Readings.joined(pieces), outcomes


def _without_values(
    site: Site, frame: pd.DataFrame, suns: Iterable[pd.DataFrame], step: pd.Timedelta
) -> Checks:
    """Return all but the irradiances, which are made once the readings have left the memory."""
    readings, outcomes = _limit_tests(site, frame, suns, step)
    rows, skipped = readings.rows, {}
    for test in COMPARISONS:
        if not set(_components_of(frame)) >= set(test.needs):
            continue
        if test.name == "closure" and readings.ghi_is_computed:
            skipped[test.name] = (
                "The global radiation is the sum of beam and diffuse, not a measurement."
            )
        else:
            outcomes[test.name] = test.apply(readings)
    indices: dict[str, NDArray[np.float32]] = {}
    findings: list[Finding] = []
    if has_components(frame):
        to_middle = site.utc_offset_h * HOUR - step / 2
        dates = (frame.index[rows].tz_convert(None) + to_middle).to_numpy().astype("datetime64[D]")
        evidence = Evidence(readings, {test: one.failed for test, one in outcomes.items()})
        failed = evidence.fails(*(test for test in outcomes if NEEDS[test] != ("ghi",)))
        findings, in_period = find_faults(evidence, failed, dates)
        outcomes["fault_period"] = Outcome(readings.has_component, in_period)
        indices = _indices(readings, outcomes)
    return Checks(frame.index, {}, rows, outcomes, skipped, indices, findings)


def _indices(readings: Readings, outcomes: dict[str, Outcome]) -> dict[str, NDArray[np.float32]]:
    """Return the quantities of the operators' plots, as far as the record has their components."""
    indices = {
        "zenith_deg": np.degrees(np.arccos(readings.cos_zenith.clip(0, 1))).astype(np.float32),
        "kt": readings.kt.astype(np.float32),
    }
    if "kn_below_kt" in outcomes:
        indices["kn"] = readings.kn.astype(np.float32)
    if "diffuse_ratio" in outcomes:
        indices["diffuse_fraction"] = readings.diffuse_fraction.astype(np.float32)
    if "closure" in outcomes:
        closure = ratio(readings.ghi, readings.component_sum).astype(np.float32)
        indices["closure_ratio"] = np.where(outcomes["closure"].tested, closure, np.nan)
    return indices


def check_days(site: Site, frame: pd.DataFrame, h0_wh_m2: FloatArray, *, monthly: bool) -> Checks:
    """Test daily totals, or their monthly means, with the tests that hold for a whole day."""
    amounts, rows = _amounts(frame), np.flatnonzero(h0_wh_m2 > 0)
    lit, h0 = {name: values[rows] for name, values in amounts.items()}, h0_wh_m2[rows]
    failures: dict[str, BoolArray] = {}
    if "ghi" in lit:
        impossible, rare = daily_limits_exceeded(lit["ghi"], h0, site)
        failures |= {"ghi_possible": impossible, "ghi_rare": impossible | rare}
    if "dni" in lit:
        day = frame.index.day_of_year.to_numpy()[rows] + (14 if monthly else 0)
        most = SOLAR_CONSTANT_W_M2 * eccentricity_factor(day) * day_length_h(site.latitude, day)
        failures["dni_possible"] = (lit["dni"] < 0) | (lit["dni"] > most)
    if "dhi" in lit:
        failures["dhi_possible"] = daily_limits_exceeded(lit["dhi"], h0, site)[0]
    if lit.keys() >= {"ghi", "dhi"}:
        failures["diffuse_ratio"] = ratio(lit["dhi"], lit["ghi"]) >= MOST_DIFFUSE_FRACTION
    outcomes = {
        test: Outcome(~np.isnan(sum(lit[name] for name in NEEDS[test])), failed)
        for test, failed in failures.items()
    }
    skipped = dict.fromkeys(NEEDS, "The test needs rows of an hour or less.")
    return Checks(
        frame.index,
        {name: values / 24 for name, values in amounts.items()},
        rows,
        outcomes,
        skipped,
        {},
    )
