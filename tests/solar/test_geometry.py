import numpy as np
import pvlib
import pytest
from hypothesis import given
from hypothesis import strategies as st

from heliosynth.solar import daily_h0_wh_m2, day_length_h
from heliosynth.solar._geometry import declination

DAYS = np.arange(1, 366)


def test_declination_is_spencers():
    assert declination(DAYS) == pytest.approx(pvlib.solarposition.declination_spencer71(DAYS))


@given(latitude=st.floats(-90, 90), day=st.integers(1, 365))
def test_h0_is_the_sum_of_the_days_minutes(latitude, day):
    hour_angles = np.linspace(-np.pi, np.pi, 1440, endpoint=False)
    sun = pvlib.solarposition.declination_spencer71(day)
    zenith = pvlib.solarposition.solar_zenith_analytical(np.radians(latitude), hour_angles, sun)
    normal_w_m2 = pvlib.irradiance.get_extra_radiation(day, 1367, method="asce")
    expected = normal_w_m2 * np.cos(zenith).clip(0).sum() / 60
    assert daily_h0_wh_m2(latitude, day) == pytest.approx(expected, rel=1e-3, abs=0.1)


def test_polar_night_polar_day_and_the_equator():
    assert day_length_h(80, [355, 172]).tolist() == [0, 24]
    assert daily_h0_wh_m2(80, 355) == 0
    assert day_length_h(0, DAYS) == pytest.approx(12)
