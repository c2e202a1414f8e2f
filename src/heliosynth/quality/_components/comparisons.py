"""The published tests, each with the components that it needs and those that it calls in doubt.

References:
    Long and Dutton (2002), BSRN Global Network recommended QC tests, V2.0.
    Forstinger and others (2021), Expert quality control of solar radiation ground data sets.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from heliosynth._types import BoolArray
from heliosynth.quality._components.readings import CLEAR_BEAM_SHARE, COMPONENTS, Readings

# Ratios of smaller irradiances say more about the sensors' offsets than about their gains.
LEAST_FOR_RATIOS_W_M2 = 50.0
_LOW_SUN_DEG, _VERY_LOW_SUN_DEG = 75.0, 85.0
MOST_DIFFUSE_FRACTION = 1.05


class Outcome(NamedTuple):
    """For each row, whether the test applies to it, and whether it applies and fails."""

    tested: BoolArray
    failed: BoolArray


@dataclass(frozen=True)
class Comparison:
    """A test of ratios between the components, or between one and the top of the atmosphere."""

    name: str
    needs: tuple[str, ...]
    doubts: tuple[str, ...]  # the components that get code 299 where it fails
    rule: Callable[[Readings], tuple[BoolArray, BoolArray]]  # its domain, and its failure

    def apply(self, readings: Readings) -> Outcome:
        domain, beyond = self.rule(readings)
        for component in self.needs:
            domain = domain & ~np.isnan(getattr(readings, component))
        return Outcome(domain, domain & beyond)


def _bright(readings: Readings) -> BoolArray:
    return readings.ghi > LEAST_FOR_RATIOS_W_M2


def _closure(readings: Readings) -> tuple[BoolArray, BoolArray]:
    # Long and Dutton ask for a sum above 50 W/m², and Forstinger for such a GHI. Either alone would
    # skip the rows in which a dead sensor reads zero.
    total = readings.closest_sum()
    tolerance = np.where(readings.zenith_below(_LOW_SUN_DEG), 0.08, 0.15)
    domain = _bright(readings) | (total > LEAST_FOR_RATIOS_W_M2)
    return domain, np.abs(readings.ghi - total) > tolerance * total


def _diffuse_ratio(readings: Readings) -> tuple[BoolArray, BoolArray]:
    most = np.where(readings.zenith_below(_LOW_SUN_DEG), MOST_DIFFUSE_FRACTION, 1.10)
    return _bright(readings), readings.diffuse_fraction >= most


def _kn_below_kt(readings: Readings) -> tuple[BoolArray, BoolArray]:
    return _bright(readings), readings.kn >= readings.kt


def _kn_limit(readings: Readings) -> tuple[BoolArray, BoolArray]:
    return _bright(readings), readings.dni >= 1100 + 0.03 * readings.elevation_m


def _kt_limit(readings: Readings) -> tuple[BoolArray, BoolArray]:
    return _bright(readings), readings.kt >= 1.35


def _clear_diffuse_ratio(readings: Readings) -> tuple[BoolArray, BoolArray]:
    clear = (readings.kt > 0.6) & (readings.ghi > 150) & readings.zenith_below(_VERY_LOW_SUN_DEG)
    return clear, readings.diffuse_fraction >= 0.96


def _tracker(readings: Readings) -> tuple[BoolArray, BoolArray]:
    clear_ghi = 0.8 * readings.toa_horizontal
    clear_dni = CLEAR_BEAM_SHARE * 0.8 * readings.toa_normal
    sunny = clear_ghi - readings.ghi < 0.2 * (clear_ghi + readings.ghi)
    no_beam = clear_dni - readings.dni > 0.95 * (clear_dni + readings.dni)
    return readings.zenith_below(_VERY_LOW_SUN_DEG), sunny & no_beam


COMPARISONS = (
    Comparison("closure", COMPONENTS, ("dni", "dhi"), _closure),
    Comparison("diffuse_ratio", ("ghi", "dhi"), ("dhi",), _diffuse_ratio),
    Comparison("clear_diffuse_ratio", ("ghi", "dhi"), ("dhi",), _clear_diffuse_ratio),
    Comparison("kn_below_kt", ("ghi", "dni"), ("dni",), _kn_below_kt),
    Comparison("kn_limit", ("ghi", "dni"), ("dni",), _kn_limit),
    Comparison("kt_limit", ("ghi",), (), _kt_limit),
    # The tracker also carries the ball that shades the diffuse sensor.
    Comparison("tracker", ("ghi", "dni"), ("dni", "dhi"), _tracker),
)
