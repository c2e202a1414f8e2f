"""Which sensor the evidence points to, where the components disagree.

Closure alone says only that one of three sensors is wrong. The pattern of the difference says
more. A wrong beam shows in sunshine and vanishes under cloud, a wrong diffuse does the opposite,
a wrong global shows in both, and a wrong clock changes its sign at noon. Where two faults leave
the same pattern, the clear-sky model decides. Where nothing decides, no sensor is named.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from heliosynth._types import BoolArray, FloatArray
from heliosynth.quality._components.comparisons import LEAST_FOR_RATIOS_W_M2
from heliosynth.quality._components.readings import Readings

# A pattern is accepted if it leaves at most this share of the difference, and at most this share
# of what the next best pattern leaves.
_MOST_UNEXPLAINED, _MOST_OF_RIVAL = 0.4, 0.7
_LEAST_ROWS = 6
# Where the beam gives this share of the sum, no cloud is before the sun.
_SUNNY_BEAM_SHARE = 0.7
# In such rows, a calibrated sensor is within this factor of the clear-sky model's GHI.
_CLEAR_SKY_FACTOR = 1.12
# No sky gives a beam on the horizontal of more than this share of that GHI.
_MOST_BEAM = 0.97
# A sensor is named by its limits if it exceeds them in this share of the failing irradiation.
_SHARE_BEYOND_LIMITS = 0.25
_UPPER_LIMITS = {
    "global": ("ghi_rare", "kt_limit"),
    "beam": ("dni_possible", "dni_rare", "kn_limit"),
    "diffuse": ("dhi_rare",),
}


@dataclass(frozen=True)
class Diagnosis:
    """The likely cause of failures. ``gain`` is the factor by which the sensor reads too high."""

    cause: str
    evidence: str  # a sentence
    gain: float = np.nan


@dataclass(frozen=True)
class Evidence:
    """A record's daylight rows, and for each test that was run the rows that fail it."""

    readings: Readings
    failures: Mapping[str, BoolArray]

    def fails(self, *tests: str) -> BoolArray:
        none = np.zeros(len(self.readings.rows), dtype=bool)
        return np.any([self.failures.get(test, none) for test in tests], axis=0)

    @cached_property
    def signs(self) -> dict[str, BoolArray]:
        """Ways in which a row can fail. Each row has the first that fits it."""
        readings, all_diffuse = self.readings, self.fails("clear_diffuse_ratio")
        like_global = np.abs(readings.diffuse_fraction - 1) < 0.07
        ordered = {
            "no beam": self.fails("tracker") | (all_diffuse & (readings.kn < 0.05)),
            "unshaded": like_global & (all_diffuse | (readings.kn > 0.1)),
            "sum high": readings.component_sum > readings.ghi,
            "sum low": readings.component_sum < readings.ghi,
        }
        signs, left = {}, np.ones(len(readings.rows), dtype=bool)
        for name, rows in ordered.items():
            signs[name], left = left & rows, left & ~rows
        return signs | {"other": left}

    def diagnose(self, failed: BoolArray, *candidates: BoolArray) -> Diagnosis:
        """Name the likely cause of some failing rows.

        Args:
            failed: The failing rows to explain.
            candidates: Sets of rows, passing ones too, over which the fault may have lasted.
        """
        readings, weights = self.readings, self.readings.weights * failed
        sign = max(self.signs, key=lambda name: weights @ self.signs[name])
        if sign == "no beam":
            return _without_beam(readings.diffuse_fraction[failed & self.signs[sign]])
        if sign == "unshaded":
            evidence = "The diffuse equals the global in sunshine, so its sensor is not shaded."
            return Diagnosis("diffuse", evidence)
        for rows in candidates:
            if found := _by_pattern(readings, rows):
                return found
        return (
            self._by_limits(weights) or _by_sunshine(readings, failed) or _unclear(readings, failed)
        )

    def _by_limits(self, weights: FloatArray) -> Diagnosis | None:
        values = self.readings.ghi, self.readings.dni, self.readings.dhi
        names = [
            name
            for (name, tests), own in zip(_UPPER_LIMITS.items(), values, strict=True)
            if weights @ (self.fails(*tests) & (own > 0)) > _SHARE_BEYOND_LIMITS * weights.sum()
        ]
        verb = "reads" if len(names) == 1 else "read"
        evidence = f"The {' and the '.join(names)} {verb} more than the sky can give."
        return Diagnosis(" and ".join(names), evidence) if names else None


def _without_beam(diffuse_fractions: FloatArray) -> Diagnosis:
    if np.isnan(diffuse_fractions).all():
        evidence = "There is no beam in sunshine, so the tracker or the beam sensor has failed."
        return Diagnosis("tracker", evidence)
    if np.nanmedian(diffuse_fractions) < 0.8:
        evidence = "The beam sensor reads nothing in sunshine, while the diffuse sensor is shaded."
        return Diagnosis("beam", evidence)
    evidence = (
        "There is no beam in sunshine and the diffuse equals the global, as when a tracker stalls."
    )
    return Diagnosis("tracker", evidence)


def _by_pattern(readings: Readings, rows: BoolArray) -> Diagnosis | None:
    """Fit the difference between GHI and the sum with one sensor's gain, or with the clock."""
    total = readings.component_sum
    scale = np.maximum(readings.ghi, total)
    rows = rows & (scale > LEAST_FOR_RATIOS_W_M2)
    if rows.sum() < _LEAST_ROWS:
        return None
    difference = (readings.ghi - total)[rows] / scale[rows]
    patterns = {
        "beam": readings.beam_horizontal,
        "diffuse": readings.dhi,
        "both": total,
        "clock": readings.dni * readings.cos_zenith_per_hour,
    }
    fits = {name: _fit(difference, one[rows] / scale[rows]) for name, one in patterns.items()}
    best, rival = sorted(fits, key=lambda name: fits[name][1])[:2]
    slope, left = fits[best]
    if left > min(_MOST_UNEXPLAINED * np.abs(difference).mean(), _MOST_OF_RIVAL * fits[rival][1]):
        return None
    if best == "clock":
        evidence = (
            "The difference changes its sign at noon, as when the clock or the longitude is wrong "
            "or the global sensor is not level."
        )
        return Diagnosis("clock", evidence)
    if slope <= -1:
        return None
    if best == "both":
        return _by_clear_sky(readings, rows, 1 + slope)
    # A shaded global sensor, or a diffuse one that gets some sun, also looks like a high beam.
    beam_share = readings.beam_horizontal[rows] / readings.clear_ghi[rows]
    if best == "beam" and slope < 0 and np.quantile(beam_share, 0.9) < _MOST_BEAM:
        return None
    gain = 1 / (1 + slope)
    return Diagnosis(best, f"The difference follows the {best}, which reads {off_by(gain)}.", gain)


def _fit(difference: FloatArray, pattern: FloatArray) -> tuple[float, float]:
    """Return the slope with the least absolute error, which is a weighted median, and the error."""
    used = pattern != 0
    if not used.any():
        return 0.0, float(np.abs(difference).mean())
    slopes, weights = difference[used] / pattern[used], np.abs(pattern[used])
    order = np.argsort(slopes)
    slope = slopes[order[np.searchsorted(np.cumsum(weights[order]), weights.sum() / 2)]]
    return float(slope), float(np.abs(difference - slope * pattern).mean())


def _clear_sky_level(readings: Readings, values: FloatArray, rows: BoolArray) -> float:
    """Return the median share of the clear sky's GHI; it is NaN if the rows are too few."""
    rows = rows & readings.zenith_below(80) & ~np.isnan(readings.ghi - readings.component_sum)
    if rows.sum() < _LEAST_ROWS:
        return np.nan
    return float(np.median(values[rows] / readings.clear_ghi[rows]))


def _fits_a_clear_sky(level: float) -> bool:
    return 1 / _CLEAR_SKY_FACTOR < level < _CLEAR_SKY_FACTOR


def _by_clear_sky(readings: Readings, rows: BoolArray, ghi_over_sum: float) -> Diagnosis | None:
    """Tell a wrong global sensor from wrong beam and diffuse, by which side fits a clear sky."""
    total = readings.component_sum
    clear = rows & (readings.beam_horizontal > _SUNNY_BEAM_SHARE * total)
    level = _clear_sky_level(readings, total, clear)
    sum_fits, ghi_fits = _fits_a_clear_sky(level), _fits_a_clear_sky(level * ghi_over_sum)
    if sum_fits and not ghi_fits:
        evidence = (
            f"The global reads {off_by(ghi_over_sum)} under every sky, and beam plus diffuse fits "
            "a clear sky."
        )
        return Diagnosis("global", evidence, ghi_over_sum)
    if ghi_fits and not sum_fits:
        gain = 1 / ghi_over_sum
        evidence = f"Beam and diffuse both read {off_by(gain)}, and the global fits a clear sky."
        return Diagnosis("beam and diffuse", evidence, gain)
    return None


def _by_sunshine(readings: Readings, failed: BoolArray) -> Diagnosis | None:
    """Judge a fault that comes and goes, by the levels of the failing rows against a clear sky."""
    values = readings.ghi, readings.beam_horizontal, readings.dhi
    ghi, beam, diffuse = (_clear_sky_level(readings, one, failed) for one in values)
    if _fits_a_clear_sky(ghi) and beam + diffuse > _CLEAR_SKY_FACTOR and 0.6 < beam < _MOST_BEAM:
        evidence = "The global and the beam fit a clear sky, so the diffuse sensor gets some sun."
        return Diagnosis("diffuse", evidence)
    if _fits_a_clear_sky(ghi) and beam < 0.5 and diffuse > 0.08 and beam + diffuse < 0.8 * ghi:
        evidence = "The global shows sunshine that the beam lacks, so the beam reads too low."
        return Diagnosis("beam", evidence)
    if _fits_a_clear_sky(beam + diffuse) and ghi < 0.8 and diffuse < 0.25:
        evidence = "Beam and diffuse show a clear sky, so the global sensor is shaded or dirty."
        return Diagnosis("global", evidence)
    return None


def _unclear(readings: Readings, failed: BoolArray) -> Diagnosis:
    compared = failed & (readings.ghi > 0) & (readings.component_sum > 0)
    if not compared.any():
        return Diagnosis("unclear", "The evidence does not point to one sensor.")
    factor = float(np.median(readings.ghi[compared] / readings.component_sum[compared]))
    side = "above" if factor > 1 else "below"
    low_sun = readings.zenith_below(60)[compared].mean() < 0.25
    return Diagnosis(
        "unclear",
        f"In the failing rows the global is typically {abs(factor - 1) * 100:.0f} % {side} beam "
        f"plus diffuse{', mostly with the sun below 30°' if low_sun else ''}, but the evidence "
        "does not point to one sensor.",
    )


def off_by(gain: float) -> str:
    """Put a gain into words, such as "about 30 % too low"."""
    return f"about {abs(gain - 1) * 100:.0f} % too {'high' if gain > 1 else 'low'}"
