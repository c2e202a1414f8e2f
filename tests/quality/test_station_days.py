import numpy as np
import pandas as pd
import pytest

from heliosynth import NotEnoughData, Site
from heliosynth.quality import StationDays

SITE = Site(40.4, -3.7)
DAILY = pd.DataFrame(
    {"ghi_wh_m2": [2000.0, 2100, 2200], "kt": [0.5, 0.52, 0.54], "filled": [0, 1, 0]},
    index=pd.date_range("2020-01-01", periods=3, name="date"),
)


def test_filled_days_are_not_measured():
    np.testing.assert_array_equal(StationDays(SITE, DAILY).measured()["kt"], [0.5, np.nan, 0.54])


def test_a_satellites_days_are_not_measured_even_when_adapted():
    with pytest.raises(NotEnoughData, match="only a satellite's estimates"):
        StationDays(SITE, DAILY, satellite=True, ground_years=2.0).measured()
