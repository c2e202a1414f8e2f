import numpy as np
import pandas as pd
import pytest

from heliosynth import NotEnoughData, Site
from heliosynth.quality import (
    NOT_MEASURED,
    StationDays,
    choose_neighbours,
    fitting_days,
    measured_reference,
)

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


OWN = StationDays(SITE, DAILY)
ADAPTED = StationDays(SITE, DAILY, satellite=True, ground_years=1.0)


def test_models_are_fitted_to_the_adapted_days_and_else_to_the_stations_own():
    assert fitting_days(OWN, ADAPTED) is ADAPTED
    assert fitting_days(None, ADAPTED) is ADAPTED
    assert fitting_days(OWN) is OWN
    with pytest.raises(NotEnoughData, match=r"^The record is empty\.$"):
        fitting_days(None, reason="The record is empty.")


def test_only_measured_days_are_a_reference():
    assert measured_reference(OWN)["kt"].count() == 2
    assert measured_reference(ADAPTED) is None
    assert measured_reference(None) is None


def test_a_satellites_series_is_a_neighbour_only_if_it_is_named():
    candidates = {"cell": ADAPTED, "mast": OWN}
    found = choose_neighbours(candidates, named=False)
    assert (list(found.used), found.left_out) == (["mast"], {"cell": NOT_MEASURED})
    assert found.satellites == []
    named = choose_neighbours(candidates, named=True)
    assert (list(named.used), named.left_out, named.satellites) == (["cell", "mast"], {}, ["cell"])
