import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from daily_tables import lag_correlation
from regime_weather import SITE, regime_record
from scipy import stats

from heliosynth._calendar import Calendar
from heliosynth._errors import InputError, NotEnoughData
from heliosynth._site import Site
from heliosynth.generators._persistent.estimation import from_means
from heliosynth.generators._persistent.latent import (
    MEAN_WEIGHTS,
    PROBABILITIES,
    SCORES,
    sample_quantiles,
)
from heliosynth.generators._persistent.memory import BANDS, LAGS, match_correlations
from heliosynth.generators._persistent.scatter import Scatter
from heliosynth.generators._persistent.stations import (
    format_stations,
    parse_stations,
    shipped_stations,
    stations_away_from,
    train_persistent_model,
    training_station,
)
from heliosynth.solar._geometry import daily_h0_wh_m2


def test_the_mean_of_quantiles_is_that_of_the_distribution():
    assert stats.beta(2, 3).ppf(PROBABILITIES) @ MEAN_WEIGHTS == pytest.approx(0.4, abs=5e-4)


def test_tails_go_on_beyond_a_small_sample():
    sample = np.linspace(0.2, 0.7, 31)
    quantiles = sample_quantiles(sample)
    assert quantiles[SCORES == 0] == pytest.approx(0.45)
    assert 0 < quantiles[0] < 0.2
    assert 0.7 < quantiles[-1] < 0.8
    assert (np.diff(quantiles) > 0).all()


@pytest.mark.parametrize(
    ("quantiles", "correlation"),
    [
        (0.5 + 0.1 * SCORES, lambda r: r),
        # Pearson's relation for uniform margins.
        (PROBABILITIES, lambda r: 6 / math.pi * np.arcsin(r / 2)),
    ],
)
def test_a_plain_autoregression_is_recognised(quantiles, correlation):
    bands = BANDS @ correlation(0.5**LAGS)
    pairs = np.random.default_rng(0).multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]], 1_000_000)
    dull = np.corrcoef(np.interp(pairs.clip(max=-0.5), SCORES, quantiles).T)[0, 1]
    free = match_correlations(np.tile(quantiles, (12, 1)), np.append(bands, dull - bands[0]))
    assert free[0, :4] == pytest.approx([0.5, 0, 0, 0], abs=0.005)
    assert free[0, 4] == pytest.approx(0, abs=0.02)


def test_one_month_is_shrunk_by_the_ratio_of_variances():
    days, departures = np.eye(12)[0] * 30, np.eye(12)[0]
    shrunk = Scatter(station=1, season=0, month=1, sampling=2).shrink(departures, days)
    assert shrunk == pytest.approx([2 / 6] + [1 / 6] * 11)


def test_stations_survive_the_file():
    site = replace(SITE, elevation_m=250)
    station = training_station(site, regime_record(3))
    (read,) = parse_stations(format_stations([station]))
    assert (read.site, read.years) == (site, (1981, 1983))
    assert read.climate.days.tolist()[:2] == [93, 84]
    stored = SCORES % 1 == 0
    quantiles, correlations = station.climate.quantiles, station.climate.correlations
    assert read.climate.quantiles[:, stored] == pytest.approx(quantiles[:, stored], abs=5e-4)
    assert read.climate.quantiles @ MEAN_WEIGHTS == pytest.approx(
        quantiles @ MEAN_WEIGHTS, abs=0.01
    )
    assert read.climate.correlations == pytest.approx(correlations, abs=5e-4)


def test_a_trained_model_of_version_1_opens_whole_and_serves():
    text = (Path(__file__).parents[1] / "stored/v1-trained/persistent_model.json").read_text(
        "utf-8"
    )
    stations, written = parse_stations(text), json.loads(text)["stations"]
    for station, entry in zip(stations, written, strict=True):
        assert {k: v.tolist() for k, v in vars(station.climate).items()} == entry["climate"]
    assert from_means("", SITE, [0.5] * 12, stations=stations).monthly_kt == (0.5,) * 12


def test_a_station_in_polar_night_trains_its_sunlit_months():
    site = Site(71.0, -156.0, 5)
    days = training_station(site, regime_record(3, site=site)).climate.days
    assert (days[[0, 10, 11]] == 0).all()
    assert (days[1:10] > 80).all()


def test_a_newer_file_is_refused():
    with pytest.raises(InputError, match="Upgrade heliosynth"):
        parse_stations('{"format_version": 3}')


def test_a_training_that_fails_altogether_gives_the_reason_of_each_station():
    records = [("short", SITE, regime_record(1)), ("brief", SITE, regime_record(1)[:20])]
    left_out = {}
    with pytest.raises(NotEnoughData, match="No station"):
        train_persistent_model(records, left_out)
    assert "every calendar month" in left_out["short"]
    assert "the record has 20" in left_out["brief"]


def test_a_single_year_is_too_short_to_train_on():
    with pytest.raises(NotEnoughData, match="one month has 28"):
        training_station(SITE, regime_record(1))
    filled = regime_record(5).assign(filled=lambda days: days.index.year > 1981)
    with pytest.raises(NotEnoughData, match="one month has 28"):
        training_station(SITE, filled)


def test_the_model_is_what_its_stations_teach():
    stations = [training_station(SITE, regime_record(10, seed=i, stay=0.9)) for i in range(3)]
    means = stations[0].climate.monthly_kt
    taught, shipped = from_means("", SITE, means, stations=stations), from_means("", SITE, means)
    r1 = [
        lag_correlation(model.sample_kt(Calendar(100), np.random.default_rng(0)))
        for model in (taught, shipped)
    ]
    assert r1[0] == pytest.approx(regime_record(30, stay=0.9)["kt"].autocorr(), abs=0.03)
    assert r1[1] < r1[0] - 0.15


def stations_at(places, stay):
    return [
        training_station(Site(*place, 0), regime_record(6, seed=seed, stay=stay))
        for seed, place in enumerate(places)
    ]


def persistence(site, stations):
    model = from_means("", site, stations[0].climate.monthly_kt, stations=stations)
    return lag_correlation(model.sample_kt(Calendar(200), np.random.default_rng(0)))


def test_near_stations_count_most_and_only_with_a_longitude():
    stations = stations_at([(40, -100), (40, -97)], 0.9) + stations_at([(40, 20), (40, 23)], 0.6)
    west, nowhere, east = (persistence(Site(40, lon, 0), stations) for lon in (-98.5, None, 21.5))
    assert west > nowhere + 0.03 > east + 0.06


def test_a_dense_network_weighs_no_more_than_one_station():
    crowd = stations_at([(40, 20 + i / 10) for i in range(12)], 0.9)
    lone, far = stations_at([(40, -100)], 0.6), Site(40, 140, 0)
    assert persistence(far, crowd + lone) == pytest.approx(
        persistence(far, crowd[:1] + lone), abs=0.03
    )
    assert persistence(far, crowd) > persistence(far, crowd + lone) + 0.1


def test_every_shipped_station_credits_a_provider():
    assert len(shipped_stations()) >= 350
    assert all(station.site.name.endswith(")") for station in shipped_stations())


@pytest.mark.parametrize(
    ("site", "left_out"),
    [
        (Site(51.97, 5.67), {"De Bilt"}),
        (Site(40.8, -96.7), {"us_ne_lincoln_11_sw", "us_ne_lincoln_8_ene"}),
        (Site(52.8), {"De Bilt", "Dublin", "valentia"}),
        (Site(40.58, -3.75), set()),
    ],
)
def test_near_stations_are_left_out(site, left_out):
    kept = {station.site.name for station in stations_away_from(site)}
    gone = {s.site.name.split(" (")[0] for s in shipped_stations() if s.site.name not in kept}
    assert gone == left_out


def test_the_shipped_statistics_are_those_of_the_record(real_data):
    # Tabernas has no suspect day, so its statistics follow from the file alone.
    days = pd.read_csv(real_data / "daily" / "tabernas.csv", index_col="date", parse_dates=True)
    kt = days["ghi_mj_m2"].dropna() / 0.0036
    kt /= daily_h0_wh_m2(37.09, kt.index.day_of_year)
    (shipped,) = (s.climate for s in shipped_stations() if s.site.name.startswith("Tabernas"))
    by_month = kt.groupby(kt.index.month)
    assert shipped.monthly_kt == pytest.approx(by_month.mean().to_numpy(), abs=0.001)
    assert shipped.quantiles[:, 12] == pytest.approx(by_month.median().to_numpy(), abs=0.001)
