"""Two measured years in a span of nine, with the rest filled: no stage may take them for nine."""

import numpy as np
import pandas as pd
import pytest
from daily_tables import SITE, autoregressive_table
from studies import run_study, write_study

from heliosynth.output import STAGES, load_library, load_model, read_summary, read_table

pytestmark = pytest.mark.xdist_group("filled_days")

WHOLE = autoregressive_table(9)
MEASURED = WHOLE[WHOLE.index.year.isin([2001, 2009])]
METHODS = ["persistent", "graham", "markov", "adaro", "two-state"]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("filled_days")
    MEASURED["ghi_wh_m2"].to_csv(folder / "days.csv")
    write_study(
        folder,
        f"station,files,latitude,longitude\nx,days.csv,{SITE.latitude},{SITE.longitude}\n",
        keep=set(STAGES) - {"published", "pagerank", "campinas", "hourly"},
        quality={"check_health": False},
        fill={"use_for_fitting": True, "method": "climatology"},
        box_jenkins={"max_ar_order": 1, "max_ma_order": 0},
        generate={"years": 5, "methods": METHODS},
        scoreboard={"years": 10, "methods": ["graham"]},
        sizing={"years": 100},
        two_state={"years": 10},
        distributions={"resamples": 0},
        replication={"macagnan_stations": {"Curitiba": "x"}},
    )
    done = run_study(folder, "tables", "train_persistent")
    assert done.returncode == 0, done.stdout
    return folder / "results"


def table(results, name):
    return read_table(results / f"stations/x/{name}.parquet")


def test_the_daily_table_marks_its_filled_days(results):
    daily = table(results, "aggregate/daily").set_index("date")
    assert daily["kt"].count() > 8.9 * 365
    assert daily["kt"][~daily["filled"]].dropna().to_numpy() == pytest.approx(MEASURED["kt"])


def test_every_sample_has_the_measured_days_only(results):
    sizes = [
        table(results, "aggregate/description")["days"].item(),
        table(results, "aggregate/normality")["days"].item(),
        table(results, "aggregate/histogram")["days"].sum(),
        table(results, "aggregate/monthly")["usable_days"].sum(),
        table(results, "aggregate/long_term")["usable_days"].sum(),
        table(results, "distributions/days")["irradiance_w_m2"].count(),
        table(results, "box_jenkins/chi")["residual"].count(),
        round((1.96 / table(results, "markov/order")["limit"].item()) ** 2),
        table(results, "compare/statistics").set_index("series")["days"]["measured"],
    ]
    assert sizes == [len(MEASURED)] * len(sizes)
    persistence = table(results, "two_state/persistence").set_index("series")
    assert persistence["mean_kt"]["measured"] == pytest.approx(MEASURED["kt"].mean())


def test_the_record_is_two_years_long_wherever_it_is_named(results):
    station = results / "stations/x"
    assert read_summary(station / "aggregate").headline["usable_years"] == 2.0
    assert "(2.0 years)" in read_summary(station / "aggregate").findings[0]
    assert round(read_summary(station / "score").facts["usable_years"], 1) == 2.0
    years = [load_model(station / f"generate/{method}.json").record_years for method in METHODS]
    assert np.round(years, 1).tolist() == [2.0] * len(METHODS)
    assert table(results, "size/design")["record_years"].item() == 2


def test_what_needs_a_longer_record_is_left_out(results):
    station = results / "stations/x"
    assert "comparison with measured days" in read_summary(station / "size").left_out
    assert "own record, held out" in read_summary(station / "score").left_out
    assert "trial" in read_summary(station / "markov").left_out
    assert read_summary(results / "study/scoreboard").status == "left out"


def test_filled_days_help_the_stations_own_fit_and_no_other(results):
    assert load_library(results / "stations/x/markov/markov.json").months > 100
    assert load_library(results / "study/library/markov.json").months == 24
    assert "trained on 2 years" in read_summary(results / "study/train_persistent").findings[0]


def test_the_replication_is_of_the_measured_days(results):
    rows = read_table(results / "study/replication/replication.parquet")
    assert np.isclose(rows["ours"], pd.Series(MEASURED["kt"]).std()).any()
