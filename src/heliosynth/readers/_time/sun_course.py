"""The sun's daily course, roughly: enough to tell a clock and to share out hours.

``sun_over_intervals`` needs pvlib, whose import takes longer than reading most files.
"""

import numpy as np

from heliosynth import Site
from heliosynth._types import FloatArray, IntArray
from heliosynth.readers._time.dates import DAY_S, HOUR_S
from heliosynth.solar import declination

_SAMPLES = 6


def day_of_year(seconds: IntArray | FloatArray) -> FloatArray:
    """Return the day of the year, to within a day, of seconds from 1970."""
    return seconds / DAY_S % 365.2425 + 1


def sunlight(site: Site, starts_s: IntArray, lengths_s: IntArray | int) -> FloatArray:
    """Return the integral of the zenith angle's cosine [s] over intervals that start in UTC."""
    day = day_of_year(starts_s)
    latitude, sun = np.radians(site.latitude), declination(day)
    level, swing = np.sin(latitude) * np.sin(sun), np.cos(latitude) * np.cos(sun)
    angle = 2 * np.pi * (day - 81) / 364
    equation_of_time_min = 9.87 * np.sin(2 * angle) - 7.53 * np.cos(angle) - 1.5 * np.sin(angle)
    noon_h = 12 - site.require_longitude() / 15 - equation_of_time_min / 60
    from_noon_h = starts_s % DAY_S / HOUR_S - noon_h
    total = np.zeros(starts_s.shape)
    for sample in (np.arange(_SAMPLES) + 0.5) / _SAMPLES:
        hour_angle = (from_noon_h + sample * lengths_s / HOUR_S) * np.pi / 12
        total += np.maximum(level + swing * np.cos(hour_angle), 0)
    return total * lengths_s / _SAMPLES
