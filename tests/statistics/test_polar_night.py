"""A record at 84° S, whose April has a few days of twilight and whose winter has no Kt."""

import numpy as np
import pandas as pd
import pytest

from heliosynth import HeliosynthWarning, NotEnoughData
from heliosynth.quality import monthly_means
from heliosynth.solar import daily_h0_wh_m2
from heliosynth.statistics import (
    BoxJenkinsSettings,
    ClearnessTables,
    KtMapping,
    analyse_box_jenkins,
    compare_synthetic,
)

AR_1 = {"max_ar_order": 1, "max_ma_order": 0}
pytestmark = pytest.mark.filterwarnings("error")


def polar_days(april_kt):
    dates = pd.date_range("2001-01-01", "2003-12-31", name="date")
    h0 = daily_h0_wh_m2(-84.0, dates.day_of_year)
    kt = np.where(dates.month == 4, april_kt, np.random.default_rng(0).uniform(0.4, 0.8, h0.size))
    kt = np.where(h0 > 0, kt, np.nan)
    return pd.DataFrame({"ghi_wh_m2": kt * h0, "kt": kt, "h0_wh_m2": h0}, index=dates)


@pytest.mark.parametrize("mapping", ["analytic", "empirical"])
@pytest.mark.parametrize("april_kt", [0.0, 1e-9, 0.02, 0.97, 1.0, 40.0])
def test_box_jenkins_leaves_out_a_month_whose_mean_is_no_climates(april_kt, mapping):
    settings, daily = BoxJenkinsSettings(mapping=mapping, **AR_1), polar_days(april_kt)
    with pytest.warns(HeliosynthWarning, match="mean Kt of Apr is outside"):
        found = analyse_box_jenkins(daily, settings)
    without = analyse_box_jenkins(polar_days(np.nan), settings)
    assert found.search.orders.equals(without.search.orders)
    assert found.chi["kt"].equals(daily["kt"])


def test_a_month_without_a_distribution_has_no_chi():
    chi = KtMapping().to_chi([0.0, 0.001, 0.5, 0.95, 1.2], [0.0, 0.001, 0.5, 0.95, 1.2])
    assert np.isfinite(chi).tolist() == [False, False, True, False, False]


def test_a_record_of_zeros_is_too_little_and_no_failure():
    daily = polar_days(0.0) * [0, 0, 1]
    with pytest.warns(HeliosynthWarning), pytest.raises(NotEnoughData, match="has 0 pairs"):
        analyse_box_jenkins(daily)
    with pytest.raises(NotEnoughData, match=r"from 0\.15 to 0\.85"):
        ClearnessTables(daily, monthly_means(daily)).cumulative_curves()


def test_the_description_keeps_the_dark_days_and_the_curves_do_not():
    daily = polar_days(0.0)
    monthly = monthly_means(daily)
    assert ClearnessTables(daily, monthly).long_term()["kt"][3] == 0
    assert ClearnessTables(daily, monthly).cumulative_curves()[1]["mean_kt"].min() > 0.5


def test_no_series_is_held_to_a_mean_of_zero():
    days = polar_days(0.5).fillna(0.0)
    synthetic = {"graham": days.assign(month=days.index.month)}
    means = compare_synthetic(synthetic, [0.5] * 12, polar_days(0.0)).monthly_means
    assert means.query("month == 4")["error_pct"].tolist() == pytest.approx([-100, 0])
