import numpy as np
import pandas as pd
import pytest
from scipy import stats

from heliosynth._calendar import Calendar
from heliosynth.statistics import _comparison as compare


def days(kt):
    return pd.DataFrame({"month": Calendar(len(kt) // 365).month, "kt": kt})


@pytest.fixture(scope="module")
def series():
    rng = np.random.default_rng(0)
    laws = {"measured": (0.55, 0.08), "same": (0.55, 0.08), "duller": (0.5, 0.08)}
    made = {name: days(stats.gumbel_l(*law).rvs(1825, rng)) for name, law in laws.items()}
    made["measured"].loc[100:200, "kt"] = np.nan
    return made


def test_two_sample_test_agrees_with_scipy(series):
    table = compare.compare_series(series).set_index("series")
    reference = stats.ks_2samp(series["measured"]["kt"].dropna(), series["same"]["kt"])
    assert table.loc["same", "ks"] == pytest.approx(reference.statistic)
    assert table.loc["same", "ks_p"] == pytest.approx(reference.pvalue, abs=0.02)
    assert table.loc["duller", "ks_p"] < 1e-6
    assert table.loc["measured", "days"] == 1724


def test_persistent_days_count_for_fewer(series):
    repeated = {name: days(np.repeat(frame["kt"].to_numpy(), 3)) for name, frame in series.items()}
    row = compare.compare_series(repeated).iloc[1]
    assert row["ks_p_effective"] > row["ks_p"] + 0.1


def test_gumbel_intervals_cover_the_truth_95_times_in_100():
    samples = stats.gumbel_l(0.55, 0.13).rvs((400, 300), np.random.default_rng(0))
    fits = compare.gumbel_fit(samples)
    for name, truth in {"location": 0.55, "scale": 0.13}.items():
        covered = (fits[f"{name}_low"] < truth) & (truth < fits[f"{name}_high"])
        assert covered.mean() == pytest.approx(0.95, abs=0.033)


def test_overlap_tells_a_shifted_series(series):
    assert compare.gumbel_fits(series)["location_overlaps"].tolist() == [True, True, False]


def test_without_a_record_the_means_are_checked():
    made = {"graham": days(np.resize([0.5, 0.6], 730))}
    monthly = compare.monthly_errors(made, np.full(12, 0.5))
    assert monthly["error_pct"].tolist() == pytest.approx([10] * 12)
    assert "10.0 % on average" in compare.comparison_in_words(compare.compare_series(made), monthly)


def test_finding_names_the_nearest_series(series):
    monthly = compare.monthly_errors(series, np.full(12, 0.5))
    assert "'same'" in compare.comparison_in_words(compare.compare_series(series), monthly)


def test_gumbel_fit_and_its_curve_agree_with_scipy(series):
    kt = series["same"]["kt"]
    found = compare.compare_synthetic({"same": series["same"].assign(ghi_wh_m2=1.0)}, [0.5] * 12)
    law, curve = stats.gumbel_l(*stats.gumbel_l.fit(kt)), found.gumbel_curve
    assert found.gumbel["ks"][0] == pytest.approx(stats.kstest(kt, law.cdf).statistic)
    assert curve["density"].tolist() == pytest.approx(law.pdf(curve["kt"]), abs=1e-6)
    assert curve["share_below"].tolist() == pytest.approx(law.cdf(curve["kt"]), abs=1e-6)
