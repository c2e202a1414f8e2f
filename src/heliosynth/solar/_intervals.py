"""The sun over each interval of a record, rather than at its label."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._arguments import as_site, converting
from heliosynth._types import FloatArray
from heliosynth.solar._geometry import SOLAR_CONSTANT_W_M2

_DAY_S = 86400
_SPA_STEP_DAYS = 5
_TERRESTRIAL_MINUS_UNIVERSAL_S = 67.0
# Seen from the ground, the sun is lower by this angle than seen from the Earth's centre.
_PARALLAX_RAD = np.radians(8.794 / 3600)
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(4)
_ROWS_AT_A_TIME = 16384  # small enough to stay in the processor's cache
# A clear sky's DNI is about proportional to exp(-0.14 / cos(zenith)), as in ASHRAE's model.
_CLEAR_OPTICAL_DEPTH = 0.14


@converting(site=as_site)
def sun_over_intervals(
    site: Site, end_times: pd.DatetimeIndex, step: pd.Timedelta, *, components: bool = False
) -> pd.DataFrame:
    """Integrate the sun's course over intervals of up to a few hours that end at ``end_times``.

    Args:
        site: The place, with its longitude.
        end_times: The end of each interval. Times without a zone are taken as UTC.
        step: The length of an interval.
        components: Also return the columns that the tests of beam and diffuse radiation need.

    Returns:
        A frame on ``end_times`` with ``h0_wh_m2``, the irradiation above the atmosphere;
        ``cos_zenith``, the mean over the sunlit part, 0 at night; ``sunlit_fraction``; and BSRN's
        upper limits ``possible_wh_m2`` and ``rare_wh_m2`` (Alvarez 2018, section 4.3.3).
        With ``components``, also those limits with the prefixes ``dni_`` and ``dhi_``, and
        ``beam_cos_zenith``, the mean cosine weighted by a clear sky's DNI.

    References:
        Reda and Andreas (2004), Solar Energy 76, 577-589: pvlib's SPA, here without refraction.
    """
    hours = step / pd.Timedelta(hours=1)
    middle_days = end_times.as_unit("ms").asi8 / (1000 * _DAY_S) - hours / 48
    ephemeris = _Ephemeris.around(middle_days)
    means, half_width = np.empty((6 if components else 4, len(middle_days))), np.pi * hours / 24
    for start in range(0, len(middle_days), _ROWS_AT_A_TIME):
        rows = slice(start, start + _ROWS_AT_A_TIME)
        means[:, rows] = _interval_means(site, ephemeris, middle_days[rows], half_width, components)
    sunlit, cosine, powered_cosine, normal_w_m2 = means[:4]
    columns = {
        "h0_wh_m2": hours * normal_w_m2 * cosine,
        "cos_zenith": np.divide(cosine, sunlit, out=np.zeros_like(cosine), where=sunlit > 0),
        "sunlit_fraction": sunlit,
        "possible_wh_m2": hours * (1.5 * normal_w_m2 * powered_cosine + 100),
        "rare_wh_m2": hours * (1.2 * normal_w_m2 * powered_cosine + 50),
    }
    if components:
        root_cosine, beam_cosine = means[4:]
        columns |= {
            "dni_possible_wh_m2": hours * normal_w_m2,
            "dni_rare_wh_m2": hours * (0.95 * normal_w_m2 * root_cosine + 10),
            "dhi_possible_wh_m2": hours * (0.95 * normal_w_m2 * powered_cosine + 50),
            "dhi_rare_wh_m2": hours * (0.75 * normal_w_m2 * powered_cosine + 30),
            "beam_cos_zenith": np.maximum(beam_cosine, columns["cos_zenith"]),
        }
    return pd.DataFrame(columns, index=end_times, copy=False)


@converting(site=as_site)
def sun_azimuth_deg(site: Site, end_times: pd.DatetimeIndex, step: pd.Timedelta) -> FloatArray:
    """Return the sun's azimuth, in degrees clockwise from north, amid each interval's sunlit part.

    Args:
        site: The place, with its longitude.
        end_times: The end of each interval. Times without a zone are taken as UTC.
        step: The length of an interval.
    """
    hours = step / pd.Timedelta(hours=1)
    middle_days = end_times.as_unit("ms").asi8 / (1000 * _DAY_S) - hours / 48
    ephemeris = _Ephemeris.around(middle_days)
    sunset = ephemeris.arc(site, middle_days)[2]
    horizon = np.where(sunset < np.pi, sunset, np.inf)
    ends = ephemeris.hour_angle(site, middle_days) + np.c_[[-1, 1]] * np.pi * hours / 24
    angle = np.clip(ends, -horizon, horizon).mean(axis=0)
    sine = np.interp(middle_days, ephemeris.days, ephemeris.sin_declination)
    latitude = np.radians(site.latitude)
    north = np.cos(latitude) * sine / np.sqrt(1 - sine**2) - np.sin(latitude) * np.cos(angle)
    return np.degrees(np.arctan2(-np.sin(angle), north)) % 360


@dataclass(frozen=True)
class _Ephemeris:
    """The slowly changing parts of the sun's position at each midnight, UTC, to interpolate."""

    days: FloatArray  # since 1970
    sin_declination: FloatArray
    equation_of_time_rad: FloatArray
    normal_w_m2: FloatArray

    @classmethod
    def around(cls, days: FloatArray) -> "_Ephemeris":
        whole = pd.unique(np.floor(days)) if len(days) else np.zeros(1)
        midnights = np.sort(pd.unique(np.concatenate([whole, whole + 1])))
        # SPA's results are smooth: a cubic through every fifth day is as good, in a third of the
        # time. All told, 25 years of hours take a twentieth of the time of pvlib's `spa_python`.
        before, x = np.divmod(midnights / _SPA_STEP_DAYS, 1)
        nodes, places = np.unique(before + np.arange(-1, 3)[:, None], return_inverse=True)
        lagrange = [
            -x * (x - 1) * (x - 2) / 6,
            (x + 1) * (x - 1) * (x - 2) / 2,
            -(x + 1) * x * (x - 2) / 2,
            (x + 1) * x * (x - 1) / 6,
        ]
        parts = _slow_parts(nodes.astype(float) * _SPA_STEP_DAYS)[:, places.reshape(4, -1)]
        return cls(midnights, *(parts * lagrange).sum(axis=1))

    def hour_angle(self, site: Site, days: FloatArray) -> FloatArray:
        """Return the hour angle, between -pi and pi."""
        turns = days + site.require_longitude() / 360
        turns += np.interp(days, self.days, self.equation_of_time_rad) / (2 * np.pi)
        return 2 * np.pi * (turns - np.floor(turns) - 0.5)

    def arc(self, site: Site, days: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return a and b of cos(zenith) = a + b cos(hour angle), and the hour angle of sunset."""
        sine = np.interp(days, self.days, self.sin_declination)
        latitude = np.radians(site.latitude)
        a = np.sin(latitude) * sine - _PARALLAX_RAD
        b = np.cos(latitude) * np.sqrt(1 - sine**2)
        return a, b, np.arccos(np.clip(-a / b, -1, 1))


def _slow_parts(midnights: FloatArray) -> FloatArray:
    """Return the sine of the declination, the equation of time [rad] and Sa, as three rows."""
    from pvlib import spa

    when = (midnights * _DAY_S, 0, 0, 0, 0, 0, _TERRESTRIAL_MINUS_UNIVERSAL_S, 0, 1)
    sidereal, ascension, declination = spa.solar_position(*when, sst=True)[:3]
    distance_au = spa.solar_position(*when, esd=True)[0]
    return np.array(
        [
            np.sin(np.radians(declination)),
            np.radians((sidereal - ascension) % 360 - 180),
            SOLAR_CONSTANT_W_M2 / distance_au**2,
        ]
    )


def _interval_means(
    site: Site, ephemeris: _Ephemeris, middle_days: FloatArray, half_width: float, components: bool
) -> FloatArray:
    """Return the means of "the sun is up", cos(zenith), cos(zenith)^1.2 and Sa, as four rows.

    With ``components``, two more rows hold the mean of cos(zenith)^0.2 and the mean of cos(zenith)
    weighted by a clear sky's DNI.
    """
    middle = ephemeris.hour_angle(site, middle_days)
    sunset = ephemeris.arc(site, middle_days)[2]
    means = np.zeros((6 if components else 4, len(middle)))
    means[3] = np.interp(middle_days, ephemeris.days, ephemeris.normal_w_m2)
    # Near polar day an interval can hold both a sunset and the next sunrise.
    for centre in (middle, middle - np.copysign(2 * np.pi, middle)):
        rows = np.flatnonzero(np.abs(centre) - half_width < sunset + 0.01)
        centre = centre[rows]
        first, last = centre - half_width, centre + half_width
        # The declination is taken in the middle of the sunlit part, which may be a short one.
        lit_centre = np.clip([first, last], -sunset[rows], sunset[rows]).mean(axis=0)
        a, b, horizon = ephemeris.arc(site, middle_days[rows] + (lit_centre - centre) / (2 * np.pi))
        first, last = np.clip([first, last], -horizon, horizon)
        angles = (first + last) / 2 + np.outer(_GAUSS_POINTS, (last - first) / 2)
        cosines = np.maximum(a + b * np.cos(angles), 0)
        share = (last - first) / (2 * half_width)
        means[0, rows] += share
        means[1, rows] += share * (_GAUSS_WEIGHTS @ cosines) / 2
        means[2, rows] += share * (_GAUSS_WEIGHTS @ cosines**1.2) / 2
        if components:
            means[4, rows] += share * (_GAUSS_WEIGHTS @ cosines**0.2) / 2
            beam = np.exp(-_CLEAR_OPTICAL_DEPTH / np.maximum(cosines, 0.01))
            weighted = (_GAUSS_WEIGHTS @ (beam * cosines)) / (_GAUSS_WEIGHTS @ beam)
            means[5, rows] = np.maximum(means[5, rows], weighted)
    means[0] = means[0].round(9)  # so that an interval in full sun has exactly 1
    return means
