import numpy as np
import pandas as pd
import pytest
from published_baseline import KEY, PAGE, SEED, counts_as_markdown, read_baseline, worse_than
from scipy import stats

from heliosynth import Site
from heliosynth.evaluation._published import alvarez, macagnan
from heliosynth.evaluation._published.cells import derived, half_unit, one_run, printed
from heliosynth.evaluation._published.comparison import comparison_of, published_comparison
from heliosynth.generators import _graham
from heliosynth.statistics import describe

RECORD = "If the change is meant, run `python tests/published_baseline.py`."


def test_no_status_is_worse_than_the_baseline():
    comparison, baseline = published_comparison(SEED), read_baseline()
    worse = worse_than(baseline, comparison)
    assert worse.empty, f"{worse.drop(columns='reason').to_string()}\n{RECORD}"
    assert len(comparison) == len(baseline), RECORD
    assert ((comparison["reason"] == "") == (comparison["status"] == "reproduced")).all()
    assert comparison.loc[comparison["status"] != "needs data", "ours"].notna().all()


def test_the_page_gives_the_baselines_counts():
    assert counts_as_markdown(read_baseline()) in PAGE.read_text(encoding="utf-8"), RECORD


def fallen(work, cells):
    comparison = comparison_of(work, cells)
    return worse_than(read_baseline().merge(comparison[KEY]), comparison)["cell"].tolist()


def test_a_wrong_mean_phi_turns_the_regression_red(monkeypatch):
    monkeypatch.setattr(macagnan, "CITIES", {"São Paulo": macagnan.CITIES["São Paulo"]})
    monkeypatch.setattr(macagnan, "METHOD_OF_SERIES", {"GRAHAN-2": "graham-fixed"})
    assert fallen("Macagnan", macagnan.synthetic_cells(SEED)) == []
    monkeypatch.setattr(_graham, "MEAN_PHI", 0.29)
    assert "GRAHAN-2, r1" in fallen("Macagnan", macagnan.synthetic_cells(SEED))


def test_a_wrong_coverage_factor_turns_the_regression_red(monkeypatch):
    assert fallen("Alvarez", alvarez.indicator_cells()) == []
    monkeypatch.setattr(alvarez, "uncertainty_95", lambda sd, rmse: 2.0 * np.hypot(sd, rmse))
    assert "A841, u95" in fallen("Alvarez", alvarez.indicator_cells())


def test_three_steps_give_equation_3_7():
    chain = [cell.ours for cell in alvarez.example_cells() if cell.table == "eq. 3.7"]
    assert np.reshape(chain, (-1, 4))[1] == pytest.approx([0.28, 0.31, 0.23, 0.18])


def test_a_lost_cell_is_worse_and_a_corrected_one_is_not():
    before = pd.DataFrame({"work": "w", "table": "1", "cell": ["a", "b"], "status": "differs"})
    assert worse_than(before, before[:1].assign(status="reproduced"))["cell"].tolist() == ["b"]


@pytest.mark.parametrize(("text", "half"), [("0.470", 5e-4), ("3481", 0.5), ("1.07e-3", 5e-6)])
def test_half_a_unit_of_the_last_printed_digit(text, half):
    assert half_unit(text) == pytest.approx(half)


def test_tolerances_by_hand():
    product = derived("1", "a", "6.3", lambda x, y: x * y, "2.0", "3.00")
    assert product.tolerance == pytest.approx(0.05 + 0.05 * 3 + 0.005 * 2)
    assert product.status == "differs"
    run = one_run("1", "a", "5.0", [1, 2, 3])
    assert (run.ours, run.tolerance, run.status) == (2, 3.05, "reproduced")
    assert one_run("1", "a", "5.0", [np.nan] * 3).status == "differs"


def test_months_that_vary_between_years_explain_porto_alegre():
    """The evidence behind a recorded reason. INMET's monthly means there have an SD of 0.045."""
    rng = np.random.default_rng(0)
    means = printed("macagnan_monthly_kt", "6.2").loc["Porto Alegre"].to_numpy(float) - 0.010
    departures = 0.045 * stats.zscore(rng.normal(size=(9, 12)))
    years = [
        macagnan.series_kt("MTM-2", Site(-30.02), means + shift, 0, 60, rng).reshape(60, -1)
        for shift in departures
    ]
    runs = pd.DataFrame(map(describe, np.hstack(years)))
    row = printed("macagnan_series", "5.2").loc["MTM-2"]
    for column in ("mean", "median", "sd", "q1", "quartile_deviation"):
        assert one_run("5.2", column, row[column], runs[column]).status == "reproduced"


def test_the_p_values_of_table_5_8_are_those_of_samples_of_thirty():
    days = np.arange(30)
    possible = np.array([stats.ks_2samp(days, days + shift - 0.5).pvalue for shift in range(3, 10)])
    published = printed("macagnan_tests", "5.8").drop(columns="measured").to_numpy(float).ravel()
    assert np.abs(published[:, None] - possible).min(axis=1).max() < 0.001
