import numpy as np
import pandas as pd
import pytest
from pvlib import solarposition

from heliosynth import Site
from heliosynth.solar._geometry import daily_h0_wh_m2
from heliosynth.solar._intervals import sun_over_intervals

HOUR = pd.Timedelta(hours=1)


def hours_of(day, days=1):
    return pd.date_range(f"{day} 01:00", periods=24 * days, freq="h", tz="UTC")


def integrate_each_second(site, end_times, step):
    seconds = int(step.total_seconds())
    offsets = pd.to_timedelta(np.tile(np.arange(seconds) + 0.5 - seconds, len(end_times)), "s")
    instants = end_times.repeat(seconds) + offsets
    zenith = solarposition.spa_python(instants, site.latitude, site.longitude)["zenith"]
    cosine = np.maximum(np.cos(np.radians(zenith.to_numpy())), 0).reshape(-1, seconds)
    normal = 1367 / solarposition.nrel_earthsun_distance(end_times - step / 2).to_numpy() ** 2
    powered = normal * (cosine**1.2).mean(axis=1)
    return pd.DataFrame(
        {
            "h0_wh_m2": normal * cosine.mean(axis=1) * seconds / 3600,
            "sunlit_fraction": (cosine > 0).mean(axis=1),
            "possible_wh_m2": (1.5 * powered + 100) * seconds / 3600,
            "rare_wh_m2": (1.2 * powered + 50) * seconds / 3600,
        },
        index=end_times,
    )


@pytest.mark.parametrize(
    ("site", "first_end", "count", "step"),
    [
        (Site(-26.94, -52.40), "2012-01-11 09:00", 15, HOUR),
        (Site(52.1, 5.18), "1961-03-21 06:00", 13, HOUR),
        (Site(0.0, 179.9), "2024-02-29 18:00", 3, HOUR),
        (Site(69.0, 7.0), "2021-05-21 23:00", 3, HOUR),  # sunset and sunrise within one hour
        (Site(-90.0, 0.0), "2020-10-15 12:00", 1, HOUR),
        (Site(40.0, -105.2), "2016-09-22 12:50", 12, pd.Timedelta(minutes=5)),
    ],
)
def test_intervals_match_a_one_second_integration_of_spa(site, first_end, count, step):
    end_times = pd.date_range(first_end, periods=count, freq=step, tz="UTC")
    expected = integrate_each_second(site, end_times, step)
    ours = sun_over_intervals(site, end_times, step)
    limits = ["possible_wh_m2", "rare_wh_m2"]
    np.testing.assert_allclose(ours[limits], expected[limits], rtol=1e-3)
    # A few seconds of sun hold next to nothing, so H0 also gets 0.02 W/m2.
    np.testing.assert_allclose(ours["h0_wh_m2"], expected["h0_wh_m2"], 1e-3, 0.02 * (step / HOUR))
    np.testing.assert_allclose(ours["sunlit_fraction"], expected["sunlit_fraction"], atol=0.01)


@pytest.mark.parametrize("latitude", [-90, -66, -23, 0, 45, 80])
def test_hours_add_up_to_the_daily_formula(latitude):
    sun = sun_over_intervals(Site(latitude, 0), hours_of("2019-01-01", 365), HOUR)
    assert sun["sunlit_fraction"].between(0, 1).all()
    assert sun["cos_zenith"].between(0, 1).all()
    yearly = daily_h0_wh_m2(latitude, np.arange(1, 366)).sum()
    assert sun["h0_wh_m2"].sum() == pytest.approx(yearly, rel=0.015)


def test_polar_night_leaves_only_the_limits_offsets():
    sun = sun_over_intervals(Site(80, 10), hours_of("2020-12-21"), HOUR)
    assert sun.drop_duplicates().to_numpy().tolist() == [[0, 0, 0, 100, 50]]


def test_no_intervals_give_no_rows():
    assert sun_over_intervals(Site(0, 0), hours_of("2020-01-01")[:0], HOUR).empty
