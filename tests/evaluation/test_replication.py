import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from heliosynth import NotEnoughData, Record, Site
from heliosynth.evaluation._published import replication as replicate
from heliosynth.evaluation._published.cells import printed_table
from heliosynth.evaluation._published.macagnan import series_kt
from heliosynth.evaluation._published.replication import pagerank_rows
from heliosynth.evaluation._settings import MacagnanCity, ReplicationSettings
from heliosynth.quality._settings import QualitySettings
from heliosynth.quality._totals import daily_totals
from heliosynth.quality._validate import validate_record
from heliosynth.solar import sun_over_intervals
from heliosynth.solar._geometry import daily_h0_wh_m2
from heliosynth.statistics import DistributionSettings

SITE = Site(-30.02, -51.22)


@pytest.fixture(scope="module")
def validated():
    """Forty years of his own GRAHAN-1 process for Porto Alegre, with Patos's printed wind."""
    rng = np.random.default_rng(0)
    means = printed_table("macagnan_monthly_kt", "6.2").loc["Porto Alegre"].to_numpy(float)
    dates = pd.date_range("1981-01-01", "2020-12-31", name="date")
    ghi = np.zeros(len(dates))
    common = ~((dates.month == 2) & (dates.day == 29))
    ghi[common] = series_kt("GRAHAN-1", SITE, means, 0.384, 40, rng)
    frame = pd.DataFrame(
        {
            "ghi_wh_m2": np.where(common, ghi, np.nan) * daily_h0_wh_m2(-30.02, dates.day_of_year),
            "wind_speed_m_s": 3.67 * rng.weibull(4.83, len(dates)),
        },
        index=dates,
    )
    return validate_record(Record(SITE, frame, "daily"), QualitySettings(check_health=False))


def test_his_own_means_come_back_in_their_cells(validated):
    table = replicate.macagnan_statistics("Porto Alegre", daily_totals(validated))
    assert table["table"].value_counts().to_dict() == {"6.2": 12, "2.2": 11, "2.4": 2}
    months = table[table["table"] == "6.2"]
    assert months["ours"].tolist() == pytest.approx(months["published"].tolist(), abs=0.03)


def test_a_process_sizes_its_own_days_better_than_the_libraries_do(validated):
    table = replicate.macagnan_sizing(SITE, daily_totals(validated), np.random.default_rng(1))
    ours = table.set_index("cell")["ours"]
    assert len(ours) == 14
    assert ours["GRAHAN-1, 0.01"] < 4 < ours["MTM-3, 0.01"]


def test_one_year_of_wind_gives_back_its_weibull(validated):
    year = replicate.in_years(validated, (1990, 1990))
    table = replicate.souza_fit("Patos", "wind", year, daily_totals(year))[:3]
    assert table["ours"].tolist() == pytest.approx(table["published"].tolist(), rel=0.12)


def test_the_irradiance_threshold_reaches_souzas_table():
    ends = pd.date_range("2001-01-01 04:00", periods=8760, freq="h", tz="UTC", name="time")
    h0 = sun_over_intervals(SITE, ends, pd.Timedelta(hours=1))["h0_wh_m2"]
    frame = pd.DataFrame({"ghi_wh_m2": 0.5 * h0}, ends)
    hours = validate_record(Record(SITE, frame, "hourly"), QualitySettings(check_health=False))
    settings = ReplicationSettings(souza_stations={"Patos": "a"})
    readers = (lambda _: hours, lambda _: daily_totals(hours), None)
    usual, brighter = (
        replicate.replicate(settings, *readers, distributions=given)[0].set_index("cell")["ours"]
        for given in (None, DistributionSettings(min_irradiance_w_m2=200))
    )
    # Without its dim hours, a day's mean irradiance is higher.
    assert brighter["Patos, mu"] > usual["Patos, mu"] + 50


def test_years_that_the_record_lacks_are_named(validated):
    with pytest.raises(NotEnoughData, match="nothing from 2030 to 2031"):
        replicate.in_years(validated, (2030, 2031))


def test_pagerank_rows_are_in_his_unit_with_the_blind_figure_beside_them():
    counts = pd.DataFrame({"parameter": ["tolerance"], "value": [-0.1], "count": [7]})
    scores = pd.DataFrame(
        {
            "protocol": ["blind", "hindsight"],
            "rmse_wh_m2": [200.0, 100.0],
            "u95_wh_m2": 1.0,
            "u95_as_printed_wh_m2": 500.0,
        }
    )
    variants = pd.DataFrame(
        {"period": ["day", "day", "week"], "window_days": [1, 2, 2], "classes": 5}
        | {"tolerance": 0.0, "damping": 0.95, "level": 2}
    )
    periods = scores.assign(month=12, period="week")
    cells = pagerank_rows("A876", counts, scores, periods, variants).set_index("cell")
    assert cells.loc["A876, tolerance -0.1", ["published", "ours"]].tolist() == [24, 7]
    assert cells.loc["A876, rmse", "published":].tolist() == [350.69, 360, 720]
    assert cells.loc["week, u95", ["published", "ours"]].tolist() == [1986.54, 1800]
    assert cells.loc["A876, window_days 2, share of days in %", "ours"] == 50


def test_settings_know_the_printed_cities_and_refuse_others():
    assert list(MacagnanCity.__args__) == list(printed_table("macagnan_stations").index)
    for wrong in [{"macagnan_stations": {"Recife": "A301"}}, {"souza_years": (2017, 2008)}]:
        with pytest.raises(ValidationError):
            ReplicationSettings(**wrong)
