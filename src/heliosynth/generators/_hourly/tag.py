"""TAG, the time-dependent autoregressive Gaussian model of Aguiar & Collares-Pereira (1992)."""

import math

import numpy as np

from heliosynth._caches import kernel
from heliosynth._types import FloatArray, IntArray
from heliosynth.generators._hourly.days import SunDays, scale_to_day


class Tag:
    """Splits days into hours by TAG."""

    def __init__(self, sun: SunDays) -> None:
        self._sun = sun
        self._ceiling = np.where(
            sun.h0_wh_m2 > 0, 0.88 * np.cos(np.pi * sun.hours_from_noon / 30), 0
        )

    def hourly_kt(self, daily_kt: FloatArray, rows: IntArray, normals: FloatArray) -> FloatArray:
        sun = self._sun
        return _split(daily_kt, rows, normals, sun.h0_wh_m2, sun.sun_height, self._ceiling)


@kernel()
def tag_parameters(k: float) -> tuple[float, float, float, float, float, float]:
    """Return φ, λ, ε, κ, A and B for a day's Kt.

    With s the sine of the sun's altitude, hourly Kt has the mean λ + ε exp(−κ/s), the standard
    deviation A exp(B (1 − s)) and the lag-1 autocorrelation φ.
    """
    return (
        0.38 + 0.06 * math.cos(7.4 * k - 2.5),
        -0.19 + 1.12 * k + 0.24 * math.exp(-8 * k),
        0.32 - 1.6 * (k - 0.5) ** 2,
        0.19 + 2.27 * k**2 - 2.51 * k**3,
        0.14 * math.exp(-20 * (k - 0.35) ** 2),
        3 * (k - 0.45) ** 2 + 16 * k**5,
    )


@kernel(error_model="numpy")
def _split(
    daily_kt: FloatArray,
    rows: IntArray,
    normals: FloatArray,
    h0: FloatArray,
    sun_height: FloatArray,
    ceiling: FloatArray,
) -> FloatArray:
    kt = np.zeros((len(rows), 24))
    drawn = 0
    for day, row in enumerate(rows):
        # κ turns negative near a Kt of 0.98, and the mean then has no bound at sunrise.
        phi, base, rise, kappa, spread, growth = tag_parameters(min(daily_kt[day], 0.9))
        state, memory, shock = 0.0, 0.0, 1.0
        next_shock = math.sqrt(1 - phi**2)
        for hour in range(24):
            if h0[row, hour] > 0:
                state = memory * state + shock * normals[drawn]
                memory, shock, drawn = phi, next_shock, drawn + 1
                height = sun_height[row, hour]
                mean = base + rise * math.exp(-kappa / height)
                value = mean + spread * math.exp(growth * (1 - height)) * state
                kt[day, hour] = min(max(value, 0.0), ceiling[row, hour])
        scale_to_day(kt[day], h0[row], ceiling[row], daily_kt[day])
    return kt
