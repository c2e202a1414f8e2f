"""Daily sun geometry. Angles are in radians unless their name says degrees."""

import numpy as np
from numpy.typing import ArrayLike

from heliosynth._arguments import keeping_index
from heliosynth._calendar import DAYS_IN_MONTH, MONTH_OF_DAY
from heliosynth._errors import InputError
from heliosynth._types import FloatArray

SOLAR_CONSTANT_W_M2 = 1367.0
# A pole's latitude may have been rounded up, as to 1.571.
_POLE_RAD = np.pi / 2 + 1e-3


@keeping_index
def eccentricity_factor(day_of_year: ArrayLike) -> FloatArray:
    """Return (mean distance to the sun / actual distance) squared. Macagnan (1989), eq. 2.2.

    Args:
        day_of_year: 1 to 366.
    """
    return 1 + 0.033 * np.cos(2 * np.pi * np.asarray(day_of_year) / 365)


@keeping_index
def declination(day_of_year: ArrayLike) -> FloatArray:
    """Return the sun's declination [rad] by Spencer's series.

    Args:
        day_of_year: 1 to 366.

    References:
        Spencer (1971), Search 2, 172; Macagnan (1989), eq. 2.3, misprints the second coefficient.
    """
    # pvlib has the same series, but importing it would double the time of `heliosynth generate`.
    angle = 2 * np.pi * (np.asarray(day_of_year) - 1) / 365
    return (
        0.006918
        - 0.399912 * np.cos(angle)
        + 0.070257 * np.sin(angle)
        - 0.006758 * np.cos(2 * angle)
        + 0.000907 * np.sin(2 * angle)
        - 0.002697 * np.cos(3 * angle)
        + 0.00148 * np.sin(3 * angle)
    )


@keeping_index
def sunset_hour_angle(latitude: float, declination: FloatArray) -> FloatArray:
    """Return the hour angle of sunset [rad]: 0 in polar night, pi in polar day.

    Args:
        latitude: Radians, positive in the north.
        declination: The sun's declination [rad].

    Raises:
        InputError: The latitude is beyond pi/2, so it can only be in degrees.

    References:
        Macagnan (1989), eq. 2.5.
    """
    if (beyond := np.abs(latitude) > _POLE_RAD).any():
        raise InputError(
            f"The latitude {np.extract(beyond, latitude)[0]:g} is beyond the pole, because "
            "sunset_hour_angle takes radians.",
            cure="Convert degrees with numpy.radians.",
        )
    return np.arccos(np.clip(-np.tan(latitude) * np.tan(declination), -1.0, 1.0))


def lit_h0_wh_m2(latitude: float, day_of_year: ArrayLike, sunset: FloatArray) -> FloatArray:
    """Return H0 of a day that is lit from the hour angle -``sunset`` to ``sunset``."""
    sun = declination(day_of_year)
    swing = np.cos(latitude) * np.cos(sun) * np.sin(sunset)
    integral = swing + sunset * np.sin(latitude) * np.sin(sun)
    irradiance_w_m2 = SOLAR_CONSTANT_W_M2 * eccentricity_factor(day_of_year)
    return 24 / np.pi * irradiance_w_m2 * np.maximum(integral, 0.0)


@keeping_index
def day_length_h(latitude_deg: float, day_of_year: ArrayLike) -> FloatArray:
    """Return the hours from sunrise to sunset, without refraction.

    Args:
        latitude_deg: Degrees, positive in the north.
        day_of_year: 1 to 366.
    """
    return 24 / np.pi * sunset_hour_angle(np.radians(latitude_deg), declination(day_of_year))


@keeping_index
def daily_h0_wh_m2(latitude_deg: float, day_of_year: ArrayLike) -> FloatArray:
    """Return H0, a day's irradiation [Wh/m²] on a horizontal plane above the atmosphere.

    Args:
        latitude_deg: Degrees, positive in the north.
        day_of_year: 1 to 366.

    References:
        Macagnan (1989), eq. 2.1, in the form that also holds in polar day and night.
    """
    latitude, sun = np.radians(latitude_deg), declination(day_of_year)
    return lit_h0_wh_m2(latitude, day_of_year, sunset_hour_angle(latitude, sun))


def mean_by_month(daily_values: FloatArray) -> FloatArray:
    """Return the twelve monthly means of a 365-day year."""
    return np.bincount(MONTH_OF_DAY - 1, weights=daily_values) / DAYS_IN_MONTH


def monthly_h0_wh_m2(latitude_deg: float) -> FloatArray:
    """Return the mean daily H0 [Wh/m²] of each of the twelve months.

    Args:
        latitude_deg: Degrees, positive in the north.
    """
    return mean_by_month(daily_h0_wh_m2(latitude_deg, np.arange(1, 366)))
