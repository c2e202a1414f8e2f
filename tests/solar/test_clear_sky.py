import numpy as np
import pandas as pd
import pytest
from pvlib import atmosphere, clearsky, location

from heliosynth import Site
from heliosynth.quality._grouping import clear_sky_wh_m2
from heliosynth.solar import daily_h0_wh_m2
from heliosynth.solar._clear_sky import (
    clear_sky_kt,
    daily_clear_sky_wh_m2,
    elevation_m,
    usual_turbidity,
)
from heliosynth.solar._intervals import sun_over_intervals


def test_overhead_sun_by_hand():
    # Beam exp(-0.8662 * 3 / 8.267) = 0.7303; diffuse 0.0792 * (0.1082 + 1.9966 - 1.1082) = 0.0789.
    assert clear_sky_kt(1.0) == pytest.approx(0.8092, abs=3e-4)


@pytest.mark.parametrize("zenith_deg", [0, 30, 60])
def test_it_is_near_the_model_of_ineichen(zenith_deg):
    air_mass = atmosphere.get_relative_airmass(zenith_deg)
    theirs = clearsky.ineichen(zenith_deg, air_mass, 3.0, dni_extra=1, perez_enhancement=True)
    cosine = np.cos(np.radians(zenith_deg))
    assert clear_sky_kt(cosine) == pytest.approx(theirs["ghi"] / cosine, rel=0.04)


def test_height_brightens_and_haze_dims():
    assert clear_sky_kt(0.7, 0, 5) < clear_sky_kt(0.7) < clear_sky_kt(0.7, 4000) < 1


def test_hours_and_days_agree():
    times = pd.date_range("2021-04-10 01:00", periods=24, freq="h", tz="UTC")
    sun = sun_over_intervals(Site(48, 0), times, pd.Timedelta(hours=1))
    kt = clear_sky_wh_m2(sun, 500).sum() / sun["h0_wh_m2"].sum()
    daily_kt = daily_clear_sky_wh_m2(Site(48, elevation_m=500), 100) / daily_h0_wh_m2(48, 100)
    assert kt == pytest.approx(daily_kt, rel=0.005)


@pytest.mark.parametrize("site", [Site(90), Site(-90, 180), Site(70, 20, 10), Site(0, -78.5)])
def test_every_day_is_finite_anywhere(site):
    values = daily_clear_sky_wh_m2(site, np.arange(1, 367))
    assert ((values >= 0) & (values < 13000)).all()


@pytest.mark.parametrize(("latitude", "longitude"), [(-15.79, -47.93), (46.22, 7.33), (0.1, -30.1)])
def test_maps_give_what_pvlib_gives(latitude, longitude):
    months = pd.date_range("2021-01-15", periods=12, freq="30D", tz="UTC")
    theirs = clearsky.lookup_linke_turbidity(months, latitude, longitude, interp_turbidity=False)
    site, lengths = Site(latitude, longitude), months.days_in_month.to_numpy()
    middles = lengths.cumsum() - lengths / 2
    np.testing.assert_allclose(usual_turbidity(site, middles), theirs)
    assert elevation_m(site) == location.lookup_altitude(latitude, longitude)


@pytest.mark.parametrize("latitude", [46.25, 46.5])
def test_a_site_on_the_edge_of_two_cells_takes_the_south_eastern(latitude):
    assert elevation_m(Site(latitude, 7.5)) == location.lookup_altitude(latitude - 0.04, 7.54)


def test_a_given_elevation_beats_the_map():
    assert elevation_m(Site(-16.5, -68.2, 12.0)) == 12
    assert elevation_m(Site(-16.5, -68.2)) > 3500
