"""A record's daylight rows as mean irradiances, with the indices that the tests use."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np
import pandas as pd

from heliosynth._record import HOUR
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.solar import clear_sky_kt

COMPONENTS = ("ghi", "dni", "dhi")
# Within five minutes the sun hardly moves, and closure is tested exactly as published.
_SHORT_ROW_H = 0.1
# The beam's share of the global radiation under a clear sky, as in the tracker test.
CLEAR_BEAM_SHARE = 0.835


def amounts_wh_m2(frame: pd.DataFrame, component: str) -> FloatArray:
    """Return a component's column; it is NaN throughout if the record lacks it."""
    if f"{component}_wh_m2" not in frame:
        return np.full(len(frame), np.nan)
    values = frame[f"{component}_wh_m2"].to_numpy(float)
    return np.where(np.isfinite(values), values, np.nan)


def ratio(above: FloatArray, below: FloatArray) -> FloatArray:
    """Divide, with NaN where the divisor is not positive."""
    return np.divide(above, below, out=np.full(len(above), np.nan), where=below > 0)


@dataclass(frozen=True)
class Readings:
    """The rows in which the sun is up. Irradiances are means over the row's interval [W/m²]."""

    rows: IntArray  # their positions in the record
    ghi: FloatArray
    dni: FloatArray
    dhi: FloatArray
    toa_horizontal: FloatArray  # above the atmosphere
    cos_zenith: FloatArray
    beam_cos_zenith: FloatArray
    elevation_m: float
    hours: float  # the length of a row

    @classmethod
    def of(
        cls, frame: pd.DataFrame, sun: pd.DataFrame, step: pd.Timedelta, elevation_m: float
    ) -> "Readings":
        rows, hours = np.flatnonzero(sun["sunlit_fraction"].to_numpy() > 0), step / HOUR
        ghi, dni, dhi = (amounts_wh_m2(frame, name)[rows] / hours for name in COMPONENTS)
        cosine = sun["cos_zenith"].to_numpy()[rows]
        horizontal = sun["h0_wh_m2"].to_numpy()[rows] / hours
        weighted = sun["beam_cos_zenith"].to_numpy()[rows] if "beam_cos_zenith" in sun else cosine
        return cls(rows, ghi, dni, dhi, horizontal, cosine, weighted, elevation_m, hours)

    @classmethod
    def joined(cls, pieces: Sequence["Readings"]) -> "Readings":
        """Return successive pieces as one. Their ``rows`` count from the record's first."""
        names = ["rows", *COMPONENTS, "toa_horizontal", "cos_zenith", "beam_cos_zenith"]
        # Short rows make no use of the weighted cosine.
        names = names if pieces[0].hours > _SHORT_ROW_H else names[:-1]
        columns: dict[str, Any] = {
            name: np.concatenate([getattr(piece, name) for piece in pieces]) for name in names
        }
        return replace(pieces[0], **{"beam_cos_zenith": columns["cos_zenith"]} | columns)

    @property
    def toa_normal(self) -> FloatArray:
        """The irradiance above the atmosphere, facing the sun while it is up."""
        return ratio(self.toa_horizontal, self.cos_zenith)

    def zenith_below(self, degrees: float) -> BoolArray:
        return self.cos_zenith > np.cos(np.radians(degrees))

    @property
    def kt(self) -> FloatArray:
        return ratio(self.ghi, self.toa_horizontal)

    @property
    def kn(self) -> FloatArray:
        return ratio(self.dni, self.toa_normal)

    @property
    def diffuse_fraction(self) -> FloatArray:
        return ratio(self.dhi, self.ghi)

    @cached_property
    def beam_horizontal(self) -> FloatArray:
        """The likeliest beam on the horizontal: within an hour, DNI grows with the sun's height."""
        return self.dni * (self.beam_cos_zenith if self.hours > _SHORT_ROW_H else self.cos_zenith)

    @cached_property
    def component_sum(self) -> FloatArray:
        return self.beam_horizontal + self.dhi

    def closest_sum(self) -> FloatArray:
        """Return the sum of beam and diffuse nearest to GHI that the timing of the sunshine allows.

        A mean DNI does not say whether the sun shone early or late in the interval, and within an
        hour a low sun doubles its height.
        """
        if self.hours <= _SHORT_ROW_H:
            return self.component_sum
        clouded = (1 - ratio(self.beam_horizontal, CLEAR_BEAM_SHARE * self.clear_ghi)).clip(0, 1)
        spread = clouded * np.abs(self.cos_zenith_per_hour) * self.hours / 2
        cosines = [(self.cos_zenith - spread).clip(0), self.beam_cos_zenith + spread]
        ends = self.dhi + self.dni * cosines
        return np.clip(self.ghi, ends.min(axis=0), ends.max(axis=0))

    @cached_property
    def clear_ghi(self) -> FloatArray:
        return self.toa_horizontal * clear_sky_kt(self.cos_zenith, self.elevation_m)

    @cached_property
    def has_component(self) -> BoolArray:
        """Whether each row has a beam or a diffuse value."""
        return ~(np.isnan(self.dni) & np.isnan(self.dhi))

    @cached_property
    def weights(self) -> FloatArray:
        """How much light each row with a beam or diffuse value holds [Wh/m²], by any sensor."""
        brightest = reduce(np.fmax, [self.ghi, self.component_sum, self.beam_horizontal, self.dhi])
        return np.where(self.has_component, self.hours * brightest.clip(0), 0.0)

    @cached_property
    def cos_zenith_per_hour(self) -> FloatArray:
        """How fast the sun rises; it is negative in the afternoon."""
        whole = np.zeros(self.rows.max(initial=0) + 3)
        whole[self.rows + 1] = self.cos_zenith
        return (whole[self.rows + 2] - whole[self.rows]) / (2 * self.hours)

    @cached_property
    def ghi_is_computed(self) -> bool:
        """Whether GHI is the exact sum of beam and diffuse, as where no sensor measured it."""
        difference = np.abs(self.ghi - self.dhi - self.dni * self.cos_zenith)[self.dni > 0]
        difference = difference[~np.isnan(difference)]
        return bool(difference.size and (difference < 1e-6).mean() > 0.9)
