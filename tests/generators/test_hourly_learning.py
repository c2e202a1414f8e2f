import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import wasserstein_distance
from station_files import SITE, daily_weather, hourly_weather

from heliosynth._errors import InputError, NotEnoughData
from heliosynth._record import Record
from heliosynth._site import Site
from heliosynth.generators._hourly.days import whole_days
from heliosynth.generators._hourly.quantiles import (
    FORMAT_VERSION,
    Quantiles,
    clear_kt,
    learn_table,
    pooled_quantiles,
    shipped_tables,
    tables_from_json,
    tables_to_json,
)
from heliosynth.generators._hourly.scores import (
    blind_hours,
    hourly_scores,
    lagged_correlation,
    ramps,
    tables_away_from,
)
from heliosynth.generators._hourly.splitting import split_days
from heliosynth.quality._validate import validate_record
from heliosynth.readers._read import read_record
from heliosynth.readers._settings import ReadOptions


@pytest.fixture(scope="module")
def validated():
    return validate_record(Record(SITE, hourly_weather(days=730), "hourly"))


@pytest.fixture(scope="module")
def days(validated):
    return whole_days(validated)


@pytest.mark.parametrize("fault", [{"code": 5}, {"code": 29}, {"suspect": "clock"}])
def test_one_invalid_hour_of_daylight_costs_its_day(validated, days, fault):
    frame = validated.frame.copy()
    ((column, value),) = fault.items()
    frame.loc[pd.Timestamp("2020-06-10 15:00Z"), column] = value
    lost = days.dates.difference(whole_days(replace(validated, frame=frame)).dates)
    assert lost.tolist() == [pd.Timestamp("2020-06-10")]


def test_measured_hours_sit_under_their_local_hour(validated, days):
    row = days.dates.get_loc("2020-06-10")
    # The hour that ends at 12:00, UTC-3.
    assert days.ghi_wh_m2[row, 11] == validated.frame.loc["2020-06-10 15:00Z", "ghi_wh_m2"]


def test_daily_and_short_records_are_not_enough(validated):
    with pytest.raises(NotEnoughData, match="no hourly values"):
        whole_days(validate_record(Record(SITE, daily_weather(), "daily")))
    with pytest.raises(NotEnoughData, match="60 are needed"):
        whole_days(replace(validated, frame=validated.frame[: 24 * 30]))


def test_hours_that_follow_the_clear_sky_give_a_table_of_ones(days):
    dimming = np.random.default_rng(0).uniform(0.1, 1, (len(days.dates), 1))
    steady = replace(days, ghi_wh_m2=dimming * clear_kt(days.sun)[0] * days.sun.h0_wh_m2)
    table = learn_table(steady)
    assert table.hours.sum() > 5000
    np.testing.assert_allclose(pooled_quantiles([table]), 1.0)


def test_a_table_learned_from_one_year_gives_the_hours_of_the_next():
    first, second = (
        whole_days(validate_record(Record(SITE, hourly_weather(seed=seed), "hourly")))
        for seed in (1, 2)
    )
    rows, totals = np.arange(len(second.dates)), second.ghi_wh_m2.sum(axis=1)

    def distance(tables):
        splitter = Quantiles(second.sun, tables)
        kt = split_days(splitter, second.sun, rows, totals, np.random.default_rng(0))
        return wasserstein_distance(second.kt[second.daylight], kt[second.daylight])

    assert distance([learn_table(first)]) < distance(shipped_tables()) / 2


def test_a_station_votes_by_its_hours_up_to_a_full_vote(days):
    table = learn_table(days)

    def station(hours, value):
        shaped = np.full_like(table.hours, hours), np.full_like(table.quantiles, value)
        return replace(table, hours=shaped[0], quantiles=shaped[1])

    pooled = pooled_quantiles([station(100, 2.0), station(30_000, 1.0), station(0, 0.0)])
    np.testing.assert_allclose(pooled, (100 * 2 + 300 * 1) / 400)


def test_a_region_has_one_vote_however_many_stations_it_has(days):
    table = learn_table(days)

    def station(site, value):
        shaped = np.full_like(table.hours, 1000), np.full_like(table.quantiles, value)
        return replace(table, site=site, hours=shaped[0], quantiles=shaped[1])

    brazil = [station(Site(-27.0, -51.0 + 0.01 * n), 2.0) for n in range(9)]
    pooled = pooled_quantiles([*brazil, station(Site(55.8, 12.5), 1.0)])
    np.testing.assert_allclose(pooled, 1.5, rtol=1e-4)


def test_the_model_file_keeps_a_table_and_refuses_a_newer_format(days):
    table = learn_table(days)
    text = tables_to_json([table])
    (loaded,) = tables_from_json(text)
    assert (loaded.site, loaded.years) == (SITE, (2020, 2021))
    np.testing.assert_array_equal(loaded.hours, table.hours)
    np.testing.assert_allclose(loaded.quantiles, table.quantiles, atol=5.001e-4)
    with pytest.raises(InputError, match="Upgrade"):
        tables_from_json(json.dumps(json.loads(text) | {"format_version": FORMAT_VERSION + 1}))


def test_shipped_stations_name_their_provider():
    providers = {table.site.name.rstrip(")").split(" (")[1] for table in shipped_tables()}
    named = {"INMET", "KNMI", "BSRN", "SAURAN", "DTU", "NOAA SURFRAD"}
    assert providers == named | {"provider unknown"}


def test_the_shipped_model_is_that_of_the_training_sheet():
    sheet = pd.read_csv(Path(__file__).parents[2] / "config/training_hourly_stations.tsv", sep="\t")
    # These two have no day that passes the health checks.
    learned = sheet[~sheet["station"].isin(["A859", "A876"])]
    assert [table.site.name for table in shipped_tables()] == learned["name"].tolist()


def test_a_station_and_its_neighbour_are_left_out():
    brasilia = Site(-15.79, -47.93)
    kept = {table.site for table in tables_away_from(brasilia)}
    left_out = [table.site for table in shipped_tables() if table.site not in kept]
    assert sorted(round(site.distance_km(brasilia)) for site in left_out) == [0, 39]


def test_ramps_and_correlations_do_not_span_the_night():
    kt = np.array([[0.9, 0.1, 0.2, 0.3], [0.5, 0.6, 0.7, 0.0]])
    daylight = np.array([[False, True, True, True], [True, True, True, False]])
    np.testing.assert_allclose(ramps(kt, daylight), [0.1] * 4)
    assert lagged_correlation(kt, daylight, 1) == pytest.approx(1.0)


@pytest.mark.parametrize("station", ["A001", "De Bilt"])
def test_the_default_beats_tag_at_a_station_left_out(real_data, tmp_path, station):
    if station == "De Bilt":
        with zipfile.ZipFile(real_data / "formats.zip") as archive:
            path = archive.extract("knmi_uurgeg/uurgeg_260_2011-2020.zip", tmp_path)
        record = read_record(path, ReadOptions(latitude=52.1, longitude=5.18, elevation_m=2))
    else:
        paths = [real_data / "inmet" / f"{year}.zip" for year in range(2010, 2018)]
        record = read_record(paths, ReadOptions(inmet_code=station))
    days = whole_days(validate_record(record))
    scores = hourly_scores(days, blind_hours(days, np.random.default_rng(0)))
    errors = (scores - scores.loc["measured"]).abs()[["ksi", "ramp_ksi", "r1", "r1_within_day"]]
    assert errors.loc["quantile", "ksi"] < 2 / 3 * errors.loc["tag", "ksi"]
    assert (errors.loc["quantile"] < errors.loc["tag"]).all()


@pytest.mark.parametrize(
    ("station", "site"),
    [("desert_rock", Site(36.624, -116.019, 1007)), ("lyngby", Site(55.791, 12.525, 50))],
)
def test_the_default_beats_tag_in_a_desert_and_under_a_low_sun(real_data, station, site):
    hours = pd.read_parquet(real_data / f"hourly/{station}.parquet").set_index("time")
    days = whole_days(validate_record(Record(site, hours, "hourly")))
    scores = hourly_scores(days, blind_hours(days, np.random.default_rng(0)))
    errors = (scores - scores.loc["measured"]).abs()[["ksi", "ramp_ksi", "r1_within_day"]]
    assert (errors.loc["quantile"] < 2 / 3 * errors.loc["tag"]).all()
