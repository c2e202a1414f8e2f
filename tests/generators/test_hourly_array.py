"""The array sized on synthetic hours, against that sized on measured global and beam."""

import numpy as np
import pandas as pd
import pytest

from heliosynth import Record, Site
from heliosynth._record import HOUR
from heliosynth.generators._hourly.days import HOURS, whole_days
from heliosynth.generators._hourly.scores import blind_hours
from heliosynth.quality import validate_record
from heliosynth.sizing import HourlyBalance, SizingSettings

SITES = {
    "gobabeb": Site(-23.561, 15.042, 407),
    "lyngby": Site(55.791, 12.525, 50),
    "penn_state": Site(40.72, -77.931, 376),
}


@pytest.mark.parametrize("station", SITES)
def test_a_place_s_days_split_anew_need_the_array_of_its_own_hours(real_data, station):
    site = SITES[station]
    hours = pd.read_parquet(real_data / f"hourly/{station}.parquet").set_index("time")
    days = whole_days(validate_record(Record(site, hours, "hourly")))
    after_midnight = np.tile(HOURS - site.utc_offset_h, len(days.dates)) * HOUR
    ends = (days.dates.repeat(24) + after_midnight).tz_localize("UTC")
    own = hours.reindex(ends).assign(ghi_wh_m2=days.ghi_wh_m2.ravel())
    kt = blind_hours(days, np.random.default_rng(0))["quantile"]
    split = pd.DataFrame({"ghi_wh_m2": (kt * days.sun.h0_wh_m2).ravel()}, ends)

    def arrays(hours, load):
        system = SizingSettings(load_profile=load, criterion="energy")
        without_heat = hours.drop(columns="temp_air_c", errors="ignore")
        return HourlyBalance.of_hours(site, without_heat, system).smallest_arrays([2, 3], 0.01)

    for load in ("evening", "daytime"):
        expected = arrays(own, load)
        assert np.isfinite(expected).all()
        np.testing.assert_allclose(arrays(split, load), expected, rtol=0.05)
