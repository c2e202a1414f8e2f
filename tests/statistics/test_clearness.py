import numpy as np
import pandas as pd
import pytest
from scipy import stats

from heliosynth import NotEnoughData
from heliosynth.quality._totals import monthly_means
from heliosynth.statistics import _clearness as clearness
from heliosynth.statistics._kt_distribution import bendt, hollands_huget


def record(theory, first="2001-01-01", last="2003-12-31"):
    """Each month holds evenly spaced quantiles of a mean Kt of 0.4, or from July of 0.63."""
    dates = pd.date_range(first, last, name="date")
    share = (dates.day - 0.5) / dates.days_in_month
    kt = np.where(dates.month < 7, theory(0.4).quantile(share), theory(0.63).quantile(share))
    return pd.DataFrame({"kt": kt, "ghi_wh_m2": 9000 * kt, "h0_wh_m2": 9000.0}, index=dates)


def test_normality_has_macagnans_critical_value_and_lilliefors_distance():
    kt = record(hollands_huget, last="2009-12-29")["kt"]
    found = clearness.normality_test(kt)
    assert found["days"] == 3285
    assert found["ks_critical"] == pytest.approx(0.0154, abs=1e-4)  # Table 2.1
    assert found["ks"] == pytest.approx(stats.kstest(kt, stats.norm(kt.mean(), kt.std()).cdf)[0])
    assert not found["normal"]


@pytest.mark.parametrize("kt", [[0.3, 0.4, 0.6, np.nan], [0.5] * 9])
def test_normality_needs_four_days_that_differ(kt):
    with pytest.raises(NotEnoughData, match="four usable days"):
        clearness.normality_test(kt)


def test_histogram_counts_each_day_once():
    table = clearness.kt_histogram([0.01, 0.51, 0.52, np.nan, 0.99])
    assert table.loc[table["days"] > 0, "kt"].tolist() == pytest.approx([0.0125, 0.5125, 0.9875])
    assert table["density"].max() == pytest.approx(20)


@pytest.mark.parametrize(
    ("theory", "right", "wrong"),
    [(hollands_huget, "hollands_huget", "bendt"), (bendt, "bendt", "hollands_huget")],
)
def test_curves_tell_which_theory_made_the_days(theory, right, wrong):
    daily = record(theory)
    curves, classes = clearness.ClearnessTables(daily, monthly_means(daily)).cumulative_curves()
    assert classes[["nominal_kt", "half_width"]].to_numpy().tolist() == [[0.4, 0.01], [0.6, 0.05]]
    assert classes["days"].tolist() == [3 * 181, 3 * 184]
    assert (classes[f"ks_{right}"] < 0.02).all()
    assert (classes[f"ks_{wrong}"] > 0.04).all()
    assert curves["measured"].tolist() == pytest.approx(curves[right].tolist(), abs=0.02)


def test_curves_need_a_whole_month():
    daily = record(bendt, last="2001-01-10")
    with pytest.raises(NotEnoughData):
        clearness.ClearnessTables(daily, monthly_means(daily)).cumulative_curves()


def test_calendar_months():
    daily = record(bendt)
    table = clearness.ClearnessTables(daily, monthly_means(daily)).long_term()
    assert table["kt"].tolist() == pytest.approx([0.4] * 6 + [0.63] * 6, abs=0.002)
    assert table["usable_days"][1] == 84
