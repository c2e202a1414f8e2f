import numpy as np
import pandas as pd
import pytest
from filling_records import blanked, days, validated
from scipy.signal import lfilter
from station_files import SITE
from studies import run_study, write_study

from heliosynth import HeliosynthWarning, NotEnoughData
from heliosynth.filling import check_gaps, gap_bias, gap_bias_found
from heliosynth.filling._gap_bias import _shift_test
from heliosynth.output import read_summary, read_table

pytestmark = pytest.mark.filterwarnings("error")

DATES = pd.date_range("2015-01-01", periods=4 * 365, name="date")


def table(kt, lost=False):
    kt = np.where(lost, np.nan, kt)
    return pd.DataFrame({"kt": kt, "ghi_wh_m2": 8000 * kt, "h0_wh_m2": 8000.0}, DATES)


def skies(rng, persistence=0.4):
    """Return a station's Kt and a reference's, which has a smaller spread and noise of its own."""
    weather = lfilter([np.sqrt(1 - persistence**2)], [1, -persistence], rng.normal(size=len(DATES)))
    season = np.cos(2 * np.pi * np.arange(len(DATES)) / 365)
    kt = 0.5 + 0.1 * season + (0.08 - 0.03 * season) * weather
    return kt, 0.1 + 0.8 * kt + rng.normal(0, 0.04, len(kt))


def first_row(station, reference):
    return gap_bias(station, {"the satellite": reference}).iloc[0]


def test_the_numbers_of_a_hand_calculation():
    # A day of 0.2 comes once in five days, and is lost in 2016; the reference reads half the Kt.
    kt = np.where(np.arange(len(DATES)) % 5 == 2, 0.2, 0.6)
    lost = (kt == 0.2) & (DATES.year == 2016)
    row = first_row(table(kt, lost), table(kt / 2))
    assert (row["missing_days"], row["covered_days"]) == (73, 73)
    assert (row["correlation"], row["missing_kt"]) == pytest.approx((1, 0.1))
    measured_mean = (1168 * 0.6 + 219 * 0.2) / 1387
    assert row["measured_kt"] == pytest.approx(measured_mean / 2, rel=1e-3)
    assert row["kt_bias_pct"] == pytest.approx(100 * (measured_mean / 0.52 - 1), rel=1e-2)
    # Every fifth shift matches as well as none, so a periodic pattern is no evidence.
    assert row["p_value"] > 0.01


def test_the_p_value_is_that_of_shifting_the_gaps_day_by_day():
    rng = np.random.default_rng(0)
    missing, scores = rng.random(201) < 0.2, rng.normal(size=201)
    sums = np.array([scores[np.roll(missing, shift)].sum() for shift in range(201)])
    assert _shift_test(missing, scores) == pytest.approx(
        (sums[0], np.mean(abs(sums) >= abs(sums[0])))
    )


@pytest.mark.parametrize(("sign", "verdict"), [(1, "duller"), (-1, "brighter")])
def test_lost_extremes_are_found_and_their_bias_is_estimated(sign, verdict):
    kt, reference = skies(np.random.default_rng(0))
    lost = pd.Series(sign * kt).groupby(DATES.month).rank(pct=True).to_numpy() <= 0.1
    row = first_row(table(kt, lost), table(reference))
    assert row["verdict"] == verdict
    assert row["kt_bias_pct"] == pytest.approx(100 * (kt[~lost].mean() / kt.mean() - 1), rel=0.15)


def test_runs_of_gaps_in_the_dull_season_of_persistent_weather_raise_few_alarms():
    rng, p_values = np.random.default_rng(0), []
    for _ in range(200):
        kt, reference = skies(rng, persistence=0.7)
        starts = rng.choice(np.flatnonzero(DATES.month.isin([6, 7])), 8)
        lost = np.isin(np.arange(len(kt)), starts[:, None] + np.arange(15))
        p_values.append(first_row(table(kt, lost), table(reference))["p_value"])
    # These are the 99.9 % limits of binomial counts of 200 at 1 % and 20 %.
    assert np.sum(np.array(p_values) <= 0.01) <= 8
    assert 22 <= np.sum(np.array(p_values) <= 0.2) <= 59


def test_absent_rows_and_filled_days_are_missing_and_the_ends_are_not():
    kt, reference = skies(np.random.default_rng(0))
    lost = kt < 0.33
    lost[:20], lost[20], lost[-1] = True, False, False
    row = first_row(table(kt, lost), table(reference))
    assert row["missing_days"] == lost.sum() - 20
    for same in (table(kt)[~lost], table(kt).assign(filled=lost)):
        pd.testing.assert_series_equal(first_row(same, table(reference)), row)


def test_the_reference_with_the_most_evidence_decides():
    rng = np.random.default_rng(0)
    kt, reference = skies(rng)
    references = {
        "short": table(reference, DATES.year > 2015),
        "unrelated": table(skies(rng)[1]),
        "constant": table(np.full(len(kt), 0.5)),
        "whole": table(reference),
    }
    found = gap_bias(table(kt, kt < 0.33), references)
    assert found["reference"].tolist() == ["whole", "short"]
    assert gap_bias_found([found[1:], found])["reference"] == "whole"
    assert gap_bias_found([found.assign(verdict=["not biased", "duller"])]) is None


def test_what_does_not_allow_the_test_says_why():
    kt, reference = skies(np.random.default_rng(0))
    for lost in (False, True):
        with pytest.raises(NotEnoughData, match="fewer than 5 missing days"):
            first_row(table(kt, lost), table(reference))
    with pytest.raises(NotEnoughData, match="needs a neighbour or a satellite"):
        first_row(table(kt, kt < 0.33), table(reference, kt < 0.33))


WHOLE = days(1100)
NEAR = WHOLE * np.random.default_rng(1).uniform(0.9, 1.05, WHOLE.shape)
KT = WHOLE["ghi_wh_m2"] / validated(WHOLE).frame["h0_wh_m2"]
WITHOUT_DULL_DAYS = blanked(WHOLE, KT.rank(pct=True) < 0.1)
WARNING = r"missing days are duller .* mean Kt is therefore about \d\.\d % too high.* too small"


def test_further_neighbours_are_not_read_once_one_covers_the_gaps():
    references = iter([("months", validated(NEAR[:50])), ("A", validated(NEAR)), ("B", None)])
    with pytest.warns(HeliosynthWarning, match=WARNING):
        found = check_gaps(validated(WITHOUT_DULL_DAYS), references)
    assert found["reference"].tolist() == ["A"]
    assert list(references) == [("B", None)]


@pytest.fixture
def folder(tmp_path):
    position = {"latitude": SITE.latitude, "longitude": SITE.longitude}
    WITHOUT_DULL_DAYS.assign(**position).to_csv(tmp_path / "roof.csv")
    NEAR.assign(**position | {"latitude": SITE.latitude + 0.1}).to_csv(tmp_path / "near.csv")
    return tmp_path


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize(
    "command",
    [
        "fill --neighbour near.csv --method regression --output out.csv",
        "adapt --satellite near.csv --output out.csv",
        "fit --satellite near.csv --method graham --output out.json",
        "clean --neighbour near.csv --output out.csv",
    ],
)
def test_commands_warn(cli, folder, monkeypatch, command):
    monkeypatch.chdir(folder)
    outcome = cli(*command.split(), "roof.csv")
    assert outcome.status == 0, outcome.err
    assert outcome.err.count("The missing days are duller") == 1


def test_a_study_warns_beside_the_size(folder):
    sheet = "station,files,satellite_files,neighbours\n"
    sheet += "roof,roof.csv,,near\nnear,near.csv,,\npair,roof.csv,near.csv,\n"
    generate = {"years": 5, "methods": ["graham"]}
    write_study(folder, sheet, keep=["size"], generate=generate, sizing={"years": 20})
    done = run_study(folder, "tables", "--cores", "1")
    assert done.returncode == 0, done.stdout
    stations = folder / "results/stations"
    for station, stage in [("roof", "aggregate"), ("pair", "adapt")]:
        summary = read_summary(stations / station / stage)
        assert "The missing days are duller" in summary.findings[-1]
        assert any("too small" in warning for warning in summary.warnings)
        assert read_table(stations / station / stage / "gap_bias.parquet")["p_value"][0] < 0.01
    assert read_table(stations / "near/aggregate/gap_bias.parquet").empty
    sizes = {name: read_summary(stations / name / "size") for name in ("roof", "near", "pair")}
    assert sizes["roof"].findings[1].startswith("This array is probably too small.")
    assert sizes["pair"].findings[1].startswith("This array may be somewhat too small.")
    assert "too small" not in " ".join(sizes["near"].findings)
    overview = read_table(folder / "results/study/overview/stations.parquet")
    assert overview["missing_days_are"].fillna("").tolist() == ["duller", "", "duller"]
