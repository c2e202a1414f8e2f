import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pvlib import solarposition

from heliosynth._calendar import Calendar
from heliosynth._errors import HeliosynthWarning, InputError
from heliosynth._site import Site
from heliosynth.generators._hourly.days import hour_ends, scale_to_day, sun_of_both_years
from heliosynth.generators._hourly.quantiles import clear_kt
from heliosynth.generators._hourly.scores import lagged_correlation
from heliosynth.generators._hourly.splitting import hourly_pieces
from heliosynth.generators._hourly.tag import Tag, tag_parameters
from heliosynth.generators._hourly.weather import typical_month
from heliosynth.generators._methods import model_from_means
from heliosynth.generators._series import generate
from heliosynth.solar._clear_sky import daily_clear_sky_wh_m2
from heliosynth.solar._geometry import daily_h0_wh_m2
from heliosynth.solar._intervals import sun_over_intervals

METHODS = ("quantile", "tag")
PORTO_ALEGRE = Site(-30.05, -51.17, 41.0)


def days_of(site, calendar, kt):
    ghi = kt * daily_h0_wh_m2(site.latitude, calendar.day_of_year)
    return {"year": calendar.year, "month": calendar.month, "day": calendar.day, "ghi_wh_m2": ghi}


def hours_of(site, days, method="quantile", **options):
    pieces = hourly_pieces(site, days, np.random.default_rng(0), method, **options)
    return pd.concat(map(pd.DataFrame, pieces), ignore_index=True)


def by_day(hours, column="ghi_wh_m2"):
    return hours[column].to_numpy().reshape(-1, 24)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("latitude", [0, -30, 52, 66.6, -69, 78, 90, -90])
def test_hours_sum_to_their_day_within_the_rare_limit(method, latitude):
    site, calendar = Site(latitude, 172.0, 10.0), Calendar(2, 2023, leap_days=True)
    kt = np.random.default_rng(1).choice([0, 1e-6, 0.02, 0.2, 0.5, 0.7, 0.85, 0.95], calendar.days)
    days = days_of(site, calendar, kt)
    hours = hours_of(site, [days], method)

    np.testing.assert_allclose(by_day(hours).sum(axis=1), days["ghi_wh_m2"], rtol=1e-12)
    ends = hour_ends(2023, site.utc_offset_h).append(hour_ends(2024, site.utc_offset_h))
    rare = sun_over_intervals(site, ends, pd.Timedelta(hours=1))["rare_wh_m2"].to_numpy()
    assert hours["ghi_wh_m2"].between(0, rare).all()
    assert hours["kt"].between(0, 1).all()


@given(
    kt=st.lists(st.floats(0, 2), min_size=12, max_size=12),
    ceiling=st.floats(0, 1),
    daily_kt=st.floats(0, 1.2),
)
def test_any_hours_are_brought_to_any_total(kt, ceiling, daily_kt):
    h0 = np.pad(np.sin(np.linspace(0.1, 3.0, 12)), 6)
    kt = np.pad(np.round(kt, 6), 6)
    scale_to_day(kt, h0, ceiling * (h0 > 0), daily_kt)
    assert kt @ h0 / h0.sum() == pytest.approx(daily_kt)
    assert kt.max() <= (ceiling if daily_kt <= ceiling else max(1, daily_kt)) + 1e-12
    assert not kt[h0 == 0].any()


@pytest.mark.parametrize(
    ("site", "offset_h"), [(PORTO_ALEGRE, None), (Site(28.6, 77.2), 5.5), (Site(69.7, 18.9), 1)]
)
def test_an_hour_has_light_only_if_pvlib_has_the_sun_up(site, offset_h):
    days = days_of(site, Calendar(1), 0.5)
    hours = hours_of(site, [days], utc_offset_h=offset_h)[: 24 * 100]
    ends = hour_ends(2022, offset_h or -3)[: len(hours)]
    highest_deg = np.max(
        [
            solarposition.ephemeris(ends - pd.Timedelta(minutes=m), site.latitude, site.longitude)[
                "elevation"
            ]
            for m in (0, 30, 60)
        ],
        axis=0,
    )
    assert not hours.loc[highest_deg < -0.5, ["kt", "ghi_wh_m2"]].any(axis=None)
    assert hours.loc[highest_deg > 0.5, "ghi_wh_m2"].gt(0).all()


def test_without_a_longitude_noon_falls_between_hours_12_and_13():
    site = Site(-30.0)
    with pytest.warns(HeliosynthWarning, match="local mean solar time"):
        ghi = by_day(hours_of(site, [days_of(site, Calendar(5), 0.6)]))
    assert ghi[:, :12].sum() == pytest.approx(ghi[:, 12:].sum(), rel=0.02)


def test_a_leap_day_has_its_hours():
    hours = hours_of(PORTO_ALEGRE, [days_of(PORTO_ALEGRE, Calendar(2, 1999, leap_days=True), 0.5)])
    assert list(hours) == ["year", "month", "day", "hour", "kt", "ghi_wh_m2"]
    assert hours.groupby("year").size().to_dict() == {1999: 8760, 2000: 8784}
    assert hours.query("month == 2 and day == 29")["hour"].tolist() == list(range(1, 25))


@pytest.mark.parametrize("method", METHODS)
def test_hours_do_not_depend_on_how_the_days_are_cut(method):
    calendar = Calendar(45)
    whole = hours_of(PORTO_ALEGRE, [days_of(PORTO_ALEGRE, calendar, 0.5)], method)
    cut = hours_of(
        PORTO_ALEGRE, [days_of(PORTO_ALEGRE, c, 0.5) for c in calendar.pieces(7)], method
    )
    pd.testing.assert_frame_equal(whole, cut)


def test_pieces_stay_small_however_long_the_days_are():
    days = days_of(PORTO_ALEGRE, Calendar(500), 0.5)
    first = next(hourly_pieces(PORTO_ALEGRE, [days], np.random.default_rng(0)))
    assert len(first["kt"]) <= 25 * 8760


def test_a_seed_gives_the_same_days_with_and_without_hours():
    model = model_from_means(PORTO_ALEGRE, [0.5] * 12)
    days, hours = generate(model, 3, seed=4), generate(model, 3, seed=4, hourly=True)
    np.testing.assert_allclose(by_day(hours).sum(axis=1), days["ghi_wh_m2"], rtol=1e-12)


def test_an_unknown_method_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean 'quantile'"):
        hourly_pieces(PORTO_ALEGRE, [], np.random.default_rng(0), "quantiles")


def test_broken_cloud_varies_more_than_a_clear_sky():
    def spread_at_noon(kt):
        hours = hours_of(PORTO_ALEGRE, [days_of(PORTO_ALEGRE, Calendar(2), kt)])
        return by_day(hours, "kt")[:, 12].std()

    assert spread_at_noon(0.45) > 3 * spread_at_noon(0.75)


@pytest.mark.parametrize("site", [Site(13.5, 2.1, 220.0), Site(-23.6, 15.0, 400.0), Site(13.5)])
def test_a_cloudless_day_has_the_haze_of_its_place_and_season(site):
    # Niamey's dust leaves 14 % less light than the turbidity of a site without a longitude.
    sun = sun_of_both_years(site, 0)
    cloudless = clear_kt(sun)[1] * sun.h0_wh_m2.sum(axis=1)
    expected = daily_clear_sky_wh_m2(site, np.r_[1:366, 1:367])
    np.testing.assert_allclose(cloudless, expected, rtol=0.01)


def test_cloud_lingers_longer_under_fronts_than_in_the_tropics():
    def persistence(latitude):
        site, calendar = Site(latitude), Calendar(100)
        with pytest.warns(HeliosynthWarning, match="local mean solar time"):
            kt = by_day(hours_of(site, [days_of(site, calendar, 0.4)]), "kt")
        # About the equinoxes, the days are as long at both.
        midday = kt[np.isin(calendar.month, [3, 9]), 9:15]
        return lagged_correlation(midday - midday.mean(axis=0), midday >= 0, 1)

    assert persistence(-40.0) > persistence(0.0) + 0.02


def test_tag_parameters_by_hand():
    # At Kt = 0.5: cos(1.2) = 0.36236, exp(-4) = 0.018316, exp(-0.45) = 0.63763.
    expected = (0.401741, 0.374396, 0.32, 0.44375, 0.089268, 0.5075)
    assert tag_parameters(0.5) == pytest.approx(expected, abs=1e-6)


def test_tag_without_noise_is_its_mean_profile_scaled_to_the_day():
    sun = sun_of_both_years(Site(0.0, 0.0, 0.0), 0)
    h0, height = sun.h0_wh_m2[79], sun.sun_height[79]
    up = h0 > 0
    mean = 0.374396 + 0.32 * np.exp(-0.44375 / height[up])
    unscaled = mean @ h0[up] / h0.sum()
    kt = Tag(sun).hourly_kt(np.array([0.5]), np.array([79]), np.zeros(24))[0]
    np.testing.assert_allclose(kt[up], mean * 0.5 / unscaled, rtol=1e-5)


def test_the_typical_month_has_the_usual_total_and_the_usual_spread():
    too_dull, too_bright, too_even, usual = [1, 3, 5], [5, 7, 9], [5, 5, 5], [7, 3, 5]
    candidates = np.array([too_dull] * 9 + [too_even] * 7 + [usual] + [too_bright] * 9, float)
    assert typical_month(candidates).tolist() == usual
