"""Hourly irradiation on a plane of any direction, and what heat takes of an array's output."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from heliosynth._arguments import keeping_index
from heliosynth._types import FloatArray

if TYPE_CHECKING:
    import pandas as pd


@keeping_index
def hourly_plane_wh_m2(
    ghi_wh_m2: FloatArray,
    dni_wh_m2: FloatArray,
    sun: "pd.DataFrame",
    tilt_deg: float,
    azimuth_deg: float,
    albedo: float = 0.2,
) -> FloatArray:
    """Return each hour's global irradiation [Wh/m²] on a plane, by pvlib's Hay-Davies model.

    It is the sky of ``tilted_wh_m2``, hour by hour. The diffuse part is what the beam leaves of
    the global irradiation, so a level plane gets the global irradiation.

    Args:
        ghi_wh_m2: Global horizontal irradiation [Wh/m²]; the hours are its last axis.
        dni_wh_m2: Direct normal irradiation [Wh/m²], of the same shape.
        sun: The hours from ``sun_over_intervals``, with ``azimuth_deg`` from ``sun_azimuth_deg``.
        tilt_deg: Degrees from the horizontal.
        azimuth_deg: Where the plane faces, in degrees clockwise from north.
        albedo: Reflectance of the ground, 0 to 1.

    References:
        Hay and Davies (1980), Proceedings of the First Canadian Solar Radiation Data Workshop.
    """
    from pvlib.irradiance import get_total_irradiance

    h0, cos_zenith = sun["h0_wh_m2"].to_numpy(), sun["cos_zenith"].to_numpy()
    # Within a degree of the horizon, pvlib limits the ratios of angles; all light is diffuse there.
    up = cos_zenith > np.sin(np.radians(1))
    cos_zenith = np.where(up, cos_zenith, 1.0)
    dni = np.clip(dni_wh_m2, 0.0, np.minimum(ghi_wh_m2, h0) / cos_zenith) * up
    parts = get_total_irradiance(
        tilt_deg,
        azimuth_deg,
        np.degrees(np.arccos(cos_zenith)),
        sun["azimuth_deg"].to_numpy(),
        dni,
        ghi_wh_m2,
        np.maximum(ghi_wh_m2 - dni * cos_zenith, 0.0),
        dni_extra=np.where(up, h0, 1.0) / cos_zenith,
        albedo=albedo,
        model="haydavies",
    )
    return np.asarray(parts["poa_global"])


@keeping_index
def output_wh_per_wp(
    plane_wh_m2: FloatArray, temp_air_c: ArrayLike, temperature_coefficient_pct: float
) -> FloatArray:
    """Return what one Wp yields in each hour [Wh], after heat and before all other losses.

    The cells' temperature is PVsyst's for free-standing modules, which needs no wind, and the
    power is PVWatts's; both are pvlib's.

    Args:
        plane_wh_m2: Each hour's irradiation on the array [Wh/m²].
        temp_air_c: The air's temperature in those hours [°C].
        temperature_coefficient_pct: Change of power [%] for each kelvin of the cells above 25 °C.

    References:
        Dobos (2014), PVWatts version 5 manual, NREL/TP-6A20-62641.
    """
    from pvlib import pvsystem, temperature

    cell_c = temperature.pvsyst_cell(plane_wh_m2, temp_air_c)
    return pvsystem.pvwatts_dc(plane_wh_m2, cell_c, 1.0, temperature_coefficient_pct / 100)
