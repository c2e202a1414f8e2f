import numpy as np
import pvlib
import pytest
from hypothesis import given
from hypothesis import strategies as st

from heliosynth import InputError
from heliosynth.solar._decomposition import (
    daily_diffuse_fraction,
    default_tilt_deg,
    monthly_diffuse_fraction,
    tilted_h0_wh_m2,
    tilted_wh_m2,
)
from heliosynth.solar._geometry import daily_h0_wh_m2

PLANES = [(52, 45), (-30, 45), (0, 0), (0, 20), (-3, 10), (15, 90), (-43, 70), (70, 60), (-80, 45)]


def pvlib_day(latitude, tilt, day, kt):
    """Sum pvlib's Hay-Davies model over the minutes of a day of constant clearness."""
    hour_angle = np.radians(np.arange(-180, 180, 0.25) + 0.125)
    sun, place = pvlib.solarposition.declination_spencer71(day), np.radians(latitude)
    zenith = pvlib.solarposition.solar_zenith_analytical(place, hour_angle, sun)
    azimuth = pvlib.solarposition.solar_azimuth_analytical(place, hour_angle, sun, zenith)
    up = zenith < np.pi / 2
    extra = pvlib.irradiance.get_extra_radiation(day, 1367, method="asce")
    ghi = kt * extra * np.cos(zenith[up])
    diffuse = daily_diffuse_fraction(np.array(kt), np.array(np.pi * up.mean()))
    plane = pvlib.irradiance.get_total_irradiance(
        tilt,
        180 if latitude >= 0 else 0,
        np.degrees(zenith[up]),
        np.degrees(azimuth[up]),
        dni=kt * extra * (1 - diffuse),
        ghi=ghi,
        dhi=ghi * diffuse,
        dni_extra=extra,
        albedo=0.2,
        model="haydavies",
    )
    return plane["poa_global"].sum() / 60


@pytest.mark.parametrize(("latitude", "tilt"), PLANES)
@pytest.mark.parametrize("kt", [0.15, 0.5, 0.75])
def test_the_day_equals_pvlibs_sum_over_its_minutes(latitude, tilt, kt):
    days = [15, 80, 172, 266, 355]
    ours = tilted_wh_m2(latitude, np.full(5, kt), days, tilt_deg=tilt)
    # pvlib caps the beam ratio within a degree of the horizon, which lowers a short winter day.
    assert ours == pytest.approx([pvlib_day(latitude, tilt, day, kt) for day in days], rel=0.01)


def test_macagnans_index_by_hand():
    # Equation 6.2 with Kt = 0.5 on a long day: Hd/H = 1 + 0.1416 - 0.638925 + 0.1056.
    h = 0.5 * daily_h0_wh_m2(-30, 15)
    hd, rb = 0.608275 * h, tilted_h0_wh_m2(-30, 60, 15) / daily_h0_wh_m2(-30, 15)
    expected = (h - hd) * rb + 0.5 * hd * 0.5 * 1.5 + 0.5 * h * 0.2 * 0.5 + hd * 0.5 * rb
    assert tilted_wh_m2(-30, 0.5, 15, tilt_deg=60, anisotropy="kt") == pytest.approx(expected)


@pytest.mark.parametrize(("latitude", "tilt"), [(0, 0), (-15.8, 23.7), (30, 45), (-70, 45)])
def test_tilt_rule(latitude, tilt):
    assert default_tilt_deg(latitude) == pytest.approx(tilt)


def test_a_missing_day_stays_missing_but_polar_night_is_dark():
    summer, winter = tilted_wh_m2(78, [np.nan, np.nan], [172, 355])
    assert np.isnan(summer)
    assert winter == 0


def test_a_tilt_beyond_upright_is_refused():
    with pytest.raises(InputError, match="between 0 and 90"):
        tilted_wh_m2(40, [0.5], [1], tilt_deg=120)


@given(st.floats(-90, 90), st.floats(0, 1), st.integers(1, 366), st.floats(0, 90))
def test_a_flat_plane_gets_ghi_and_any_plane_a_possible_amount(latitude, kt, day, tilt):
    ghi = kt * daily_h0_wh_m2(latitude, day)
    assert tilted_wh_m2(latitude, kt, day, tilt_deg=0) == pytest.approx(ghi, abs=1e-6)
    assert 0 <= tilted_wh_m2(latitude, kt, day, tilt_deg=tilt) <= 24 * 1413


@pytest.mark.parametrize(
    ("kt", "sunset", "fraction"),
    [
        (0.5, 1.2, 0.56884375),  # 1 - 0.13635 + 0.612375 - 1.493925 + 0.58674375
        (0.5, 1.6, 0.608275),
        (0.8, 1.2, 0.143),
        (0.8, 1.6, 0.175),
        (0.05, 1.6, 1.0),
    ],
)
def test_erbs_by_hand(kt, sunset, fraction):
    assert daily_diffuse_fraction(np.array(kt), np.array(sunset)) == pytest.approx(fraction)


def test_monthly_fraction_by_hand():
    # 0.775 + 0.0347 - 0.5311 cos(-0.8)
    fraction = monthly_diffuse_fraction(np.array(0.5), np.array(np.pi / 2 + 0.1))
    assert fraction == pytest.approx(0.43968, abs=1e-5)
