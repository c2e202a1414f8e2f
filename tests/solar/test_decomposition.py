import numpy as np
import pandas as pd
import pytest
from pvlib import irradiance, solarposition

from heliosynth._site import Site
from heliosynth.solar._decomposition import beam_and_diffuse
from heliosynth.solar._intervals import sun_over_intervals

HOUR = pd.Timedelta(hours=1)
ENDS = pd.date_range("2022-01-01 01:00", periods=8760, freq="h", tz="UTC")


@pytest.mark.parametrize("latitude", [0, 52, -67, 90])
def test_the_parts_are_possible_and_add_up(latitude):
    sun = sun_over_intervals(Site(latitude, 7.0), ENDS, HOUR)
    ghi = np.random.default_rng(0).uniform(0, 1, len(sun)) * sun["h0_wh_m2"].to_numpy()
    dni, dhi = beam_and_diffuse(ghi, sun, 3000)
    np.testing.assert_allclose(dhi + dni * sun["cos_zenith"], ghi, atol=1e-9)
    assert dhi.min() >= 0
    assert ((dni >= 0) & (dni <= 1415 * sun["sunlit_fraction"])).all()


def test_a_high_sun_gives_what_pvlib_gives_at_the_middle_of_the_hour():
    ends = ENDS[:240]
    sun = sun_over_intervals(Site(-20.0, 0.0), ends, HOUR)
    ghi = 0.7 * sun["h0_wh_m2"].to_numpy()
    middles = ends - HOUR / 2
    zenith = solarposition.ephemeris(middles, -20.0, 0.0)["zenith"]
    expected = irradiance.dirint(pd.Series(ghi, middles), zenith, middles)
    high = zenith.to_numpy() < 50
    np.testing.assert_allclose(beam_and_diffuse(ghi, sun)[0][high], expected[high], rtol=0.02)
