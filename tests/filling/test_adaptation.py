import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from regime_weather import SITE, regime_record

from heliosynth import HeliosynthWarning, InputError, NotEnoughData
from heliosynth.filling import (
    SatelliteCorrection,
    adapt_to_site,
    correct_satellite_days,
    correct_satellite_means,
    fit_satellite_correction,
)
from heliosynth.generators import station_climate
from heliosynth.quality import QualitySettings, daily_totals, validate_record
from heliosynth.readers import ReadOptions, read_record
from heliosynth.solar import daily_h0_wh_m2

TRUTH = regime_record(20)


def seen_from_space(level=1.0, haze=0.15, noise=0.04):
    """The truth with its dull days brightened, a wrong level, and noise."""
    kt = TRUTH["kt"] + haze * (0.7 - TRUTH["kt"]).clip(0) ** 2 / 0.49
    kt = level * (kt + noise * np.random.default_rng(1).standard_normal(len(kt))).clip(0.03)
    return TRUTH.assign(kt=kt, ghi_wh_m2=kt * TRUTH["h0_wh_m2"])


@pytest.mark.parametrize("level", [0.9, 1.0, 1.08])
def test_one_year_corrects_the_level_and_the_dull_days_of_the_others(level):
    satellite = seen_from_space(level)
    result = adapt_to_site(satellite, TRUTH.loc["1990"])
    others = ~result.daily["measured"]
    adapted, truth = result.daily["kt"][others], TRUTH["kt"][others]
    assert adapted.mean() == pytest.approx(truth.mean(), rel=0.01)
    # A single year has 18 such days, so this is judged over ten campaigns.
    campaigns = (adapt_to_site(satellite, TRUTH.loc[str(year)]) for year in range(1981, 1991))
    dull = np.mean([campaign.daily["adapted_kt"].quantile(0.05) for campaign in campaigns])
    assert dull == pytest.approx(truth.quantile(0.05), rel=0.1)
    assert satellite["kt"].quantile(0.05) > 1.2 * truth.quantile(0.05)
    assert result.daily["kt"][~others].equals(TRUTH.loc["1990", "kt"])
    assert result.ground_years == 1


def test_a_perfect_satellite_is_left_as_it_is():
    daily = adapt_to_site(TRUTH, TRUTH.loc["1990"]).daily
    assert (daily["kt"] - TRUTH["kt"]).abs().quantile(0.99) < 0.015


def test_the_scores_are_blind():
    ground = TRUTH.loc["1990"].copy()
    result = adapt_to_site(seen_from_space(), ground)
    in_sample = result.daily.loc["1990"].eval("(adapted_kt - kt) * h0_wh_m2")
    raw, adapted = result.scores.itertuples()
    assert in_sample.mean() == pytest.approx(0, abs=1e-6)
    assert adapted.rmse_pct > 100 * np.sqrt((in_sample**2).mean()) / ground["ghi_wh_m2"].mean()
    given_wh_m2 = seen_from_space().loc["1990", "ghi_wh_m2"]
    assert raw.bias_pct == pytest.approx(100 * (given_wh_m2.sum() / ground["ghi_wh_m2"].sum() - 1))


def test_filled_days_are_no_ground_days():
    ground = TRUTH.loc["1990":"1995"]
    result = adapt_to_site(seen_from_space(), ground.assign(filled=ground.index.year > 1990))
    assert (result.ground_years, result.scores["days"][0]) == (1, 365)


@pytest.mark.parametrize(
    ("ground", "words"),
    [
        (TRUTH.loc["1990-01":"1990-02"], "there are 59: .* from 1990-01-01 to 1990-02-28"),
        (regime_record(1, first_year=2010), "there are 0: .* from 1981-01-01 to 2000-12-31"),
        (regime_record(1, seed=5), "correlate by only .* same place"),
        (TRUTH.loc["1990"].shift(1, freq="D"), "dates a day earlier"),
        (TRUTH.loc["1990"].shift(-1, freq="D"), "dates a day later"),
        (TRUTH.loc["1990"].assign(kt=0.5), "correlate by only"),
    ],
)
def test_unusable_pairs_are_refused(ground, words):
    with pytest.raises(NotEnoughData, match=words):
        adapt_to_site(seen_from_space(), ground)


def test_a_missing_season_and_a_doubtful_sensor_get_warnings():
    with pytest.warns(HeliosynthWarning, match="none in Jan, Feb, Mar, Oct, Nov, Dec,"):
        adapt_to_site(seen_from_space(), TRUTH.loc["1990-04":"1990-09"])
    with pytest.warns(HeliosynthWarning, match="20 % below"):
        adapt_to_site(TRUTH, TRUTH.loc["1990"].eval("kt = 0.8 * kt"))


@given(st.lists(st.floats(0, 1), min_size=2, max_size=30))
def test_the_usual_correction_keeps_the_order_and_the_clear_days(kt):
    kt = np.sort(kt)
    for correct in (correct_satellite_days, correct_satellite_means):
        assert (np.diff(correct(kt)) >= -1e-12).all()
        assert (correct(kt)[kt > 0.55] == kt[kt > 0.55]).all()


@pytest.mark.parametrize("method", ["persistent", "graham", "aguiar"])
def test_every_method_gets_the_correction_once(method):
    dull = TRUTH.assign(kt=0.65 * TRUTH["kt"])
    means = dull["kt"].groupby(dull.index.month).mean().to_numpy()
    for given_as in ({"daily": dull}, {"monthly_kt": means}):
        model = station_climate(SITE, **given_as, satellite=True).model(method)
        assert 0.85 < model.monthly_kt[0] / means[0] < 0.97
        assert "satellite" in model.input_in_words()
    adapted = station_climate(SITE, daily=dull, ground_years=1).model(method)
    assert adapted.monthly_kt == pytest.approx(means, abs=1e-5)


def test_sunshine_is_no_satellites():
    with pytest.raises(InputError, match="Hours of sunshine"):
        station_climate(SITE, monthly_sunshine_h=[6] * 12, angstrom=(0.2, 0.5), satellite=True)


def test_at_de_bilt_the_corrections_bring_the_winter_days_near_the_ground(real_data):
    days = pd.read_csv(real_data / "pairs/de_bilt.csv", index_col=0, parse_dates=True).dropna()
    # Before this, the satellite's series has another source.
    days = days.loc["2001":]
    h0 = daily_h0_wh_m2(52.1, days.index.day_of_year)
    ground, satellite = (
        pd.DataFrame({"kt": days[f"{name}_mj_m2"] / 0.0036 / h0, "h0_wh_m2": h0})
        for name in ("ground", "satellite")
    )
    adapted = adapt_to_site(satellite, ground.loc["2010"]).daily["adapted_kt"].dropna()
    dullest = [np.quantile(kt, 0.05) for kt in (ground["kt"], satellite["kt"], adapted)]
    assert dullest[1] > 1.4 * dullest[0]
    assert dullest[2] == pytest.approx(dullest[0], rel=0.15)


@pytest.mark.filterwarnings("ignore::heliosynth.HeliosynthWarning")
def test_the_constants_are_what_the_pairs_give(real_data):
    places = []
    for row in pd.read_csv(real_data / "pairs/stations.tsv", sep="\t").itertuples():
        path, kt = real_data / f"pairs/{row.station}.csv", []
        for column in ("ghi=ground_mj_m2", "ghi=satellite_mj_m2"):
            options = ReadOptions(latitude=row.latitude, longitude=row.longitude, columns=column)
            record = read_record([path], options)
            kt.append(
                daily_totals(validate_record(record, QualitySettings(check_health=False)))["kt"]
            )
        places.append((record.site, *kt))
    fitted, shipped = fit_satellite_correction(places), SatelliteCorrection()
    assert [*shipped.days, shipped.months] == pytest.approx(
        [*fitted.days, fitted.months], abs=0.005
    )
