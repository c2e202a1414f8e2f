"""What the array yields by the hour, against pvlib's ModelChain, SAM and HOMER."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pvlib.solarposition import spa_python

from heliosynth import HeliosynthWarning, InputError, NotEnoughData, Record, Site
from heliosynth.generators import generate, model_from_means, weather_year
from heliosynth.quality import QualitySettings, validate_record
from heliosynth.sizing import HourlyBalance, SizingSettings
from heliosynth.solar import sun_azimuth_deg

PEERS = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/accuracy_balance.py"))
LOSSLESS = {"array_efficiency": 1, "battery_efficiency": 1}
MADRID, PERTH = Site(40.4, -3.7, 660), Site(-32, 115.9, 20)
HOUR = pd.Timedelta(hours=1)


def model_of(site):
    return model_from_means(site, [0.55] * 12)


@pytest.fixture(scope="module")
def years():
    means = {"temp_air_c": np.linspace(8, 30, 12), "wind_speed_m_s": 2}
    return {site: weather_year(model_of(site), **means).hours for site in (MADRID, PERTH)}


def measured(hours, site=MADRID, **system):
    return HourlyBalance.of_hours(site, hours, SizingSettings(**LOSSLESS | system))


@pytest.mark.parametrize("site", [MADRID, PERTH, Site(3, 100), Site(75, -40)])
def test_the_azimuth_is_that_of_spa(site):
    ends = pd.date_range("2022-01-01", periods=1000, freq="7h", tz="UTC")
    sun = spa_python(ends - HOUR / 2, site.latitude, site.longitude)
    apart = (sun_azimuth_deg(site, ends, HOUR) - sun["azimuth"] + 180) % 360 - 180
    assert apart[sun["elevation"].between(8, 80)].abs().max() < 0.1


@pytest.mark.parametrize(
    ("site", "azimuth"), [(MADRID, 180), (MADRID, 90), (MADRID, 270), (PERTH, 0), (PERTH, 300)]
)
@pytest.mark.parametrize(
    ("peer", "in_a_year", "in_an_hour"),
    [("model_chain_wh_per_wp", 0.01, 0.02), ("pvwatts_wh_per_wp", 0.04, 0.08)],
)
def test_the_output_agrees_with_other_programs(years, site, azimuth, peer, in_a_year, in_an_hour):
    if peer.startswith("pvwatts"):
        pytest.importorskip("PySAM")
    ours = measured(years[site], site, tilt_deg=35, azimuth_deg=azimuth).supply.ravel()
    theirs = PEERS[peer](site, years[site], 35, azimuth)
    assert ours.sum() == pytest.approx(theirs.sum(), rel=in_a_year)
    assert (ours - theirs)[theirs > 0].std() < in_an_hour * theirs[theirs > 0].mean()


@pytest.mark.parametrize(("site", "azimuth"), [(MADRID, None), (MADRID, 90), (PERTH, 270)])
def test_the_table_of_kt_agrees_with_pvlib_on_every_hour(site, azimuth):
    system = SizingSettings(years=2, azimuth_deg=azimuth, temp_air_c=25)
    assert abs(PEERS["table_errors_pct"](model_of(site), system)[0]) < 1


def test_a_level_lossless_array_gets_the_generated_hours():
    system = SizingSettings(years=2, tilt_deg=0, **LOSSLESS)
    balance = HourlyBalance.of_model(model_of(PERTH), system, np.random.default_rng(1))
    hours = generate(model_of(PERTH), 2, np.random.default_rng(1), hourly=True)
    np.testing.assert_allclose(1000 * balance.supply.ravel(), hours["ghi_wh_m2"], atol=0.05)
    assert np.isnan(balance.heat_loss)


def test_the_clock_moves_the_sun():
    def noon_h(**system):
        system = SizingSettings(years=3, **system)
        supply = HourlyBalance.of_model(model_of(MADRID), system, np.random.default_rng(0)).supply
        return np.average(np.arange(24) + 0.5, weights=supply.sum(axis=0))

    assert noon_h() == pytest.approx(12 + 3.7 / 15, abs=0.1)
    assert noon_h(utc_offset_h=1) == pytest.approx(13 + 3.7 / 15, abs=0.1)
    assert noon_h(azimuth_deg=90) < 11.5 < 13 < noon_h(azimuth_deg=270)


def test_heat_by_hand_and_only_once(years):
    hours = years[MADRID].assign(temp_air_c=35.0)
    hot = HourlyBalance.of_hours(MADRID, hours, SizingSettings(tilt_deg=0))
    plain = HourlyBalance.of_hours(MADRID, hours[["ghi_wh_m2"]], SizingSettings(tilt_deg=0))
    ghi = hours["ghi_wh_m2"].to_numpy()
    # The cells absorb 90 %, turn a tenth of that into power, and lose 29 W/m² for each kelvin.
    left = 1 - 0.0037 * (35 + ghi * 0.9 * 0.9 / 29 - 25)
    np.testing.assert_allclose(hot.supply.ravel(), 0.9 * ghi / 1000 * left, atol=1e-6)
    np.testing.assert_allclose(plain.supply.ravel(), 0.85 * ghi / 1000, atol=1e-6)
    assert hot.heat_loss == pytest.approx(1 - np.average(left, weights=ghi))


def test_a_day_with_a_gap_is_left_out_and_not_dark(years):
    hours = years[MADRID].copy()
    whole = measured(hours)
    hours.iloc[[24 * 100 + 12, 24 * 101 + 2], hours.columns.get_loc("ghi_wh_m2")] = np.nan
    gappy = measured(hours.drop(hours.index[24 * 200 : 24 * 210]).sample(frac=1, random_state=0))
    kept = np.delete(np.arange(365), [100, *range(200, 210)])
    assert gappy.dates.equals(whole.dates[kept])
    np.testing.assert_allclose(gappy.supply, whole.supply[kept], atol=1e-6)
    assert gappy.daily_flows(300, 3000).iloc[100][["month", "day"]].tolist() == [4, 12]


def test_measured_diffuse_goes_before_the_model(years):
    hours = years[MADRID][["ghi_wh_m2"]]
    overcast = measured(hours.assign(dhi_wh_m2=hours["ghi_wh_m2"]), tilt_deg=90, albedo=0)
    np.testing.assert_allclose(overcast.supply.ravel(), hours["ghi_wh_m2"] / 2000, atol=1e-6)


def test_hours_that_end_at_half_past_share_the_load_of_two(years):
    at_eight = tuple(np.eye(24)[20])
    balance = measured(years[MADRID].shift(freq="30min"), load_profile=at_eight)
    # The rows begin at 23:30, so these two are 19:30 to 21:30.
    assert np.flatnonzero(balance.load[5]).tolist() == [20, 21]
    assert balance.load[5].max() == 0.5


def test_a_record_without_the_temperature_of_whole_months_has_no_heat(years):
    hours = years[MADRID]
    with pytest.warns(HeliosynthWarning, match="heat is not computed"):
        balance = measured(hours.assign(temp_air_c=hours["temp_air_c"].mask(hours["month"] == 7)))
    assert np.isnan(balance.heat_loss)


def test_invalid_hours_of_a_record_are_gaps(years):
    frame = years[MADRID][["ghi_wh_m2"]].copy()
    frame.iloc[24 * 50 + 12] = 5000.0
    record = validate_record(Record(MADRID, frame, "hourly"), QualitySettings(check_health=False))
    assert HourlyBalance.of_record(record, SizingSettings()).days == 364


def test_hours_that_cannot_be_used_are_refused(years):
    hours = years[MADRID]
    with pytest.raises(InputError, match="whole hours apart"):
        measured(hours.resample("30min").ffill())
    with pytest.raises(NotEnoughData, match="no day with valid irradiation"):
        measured(hours.assign(ghi_wh_m2=np.nan))


def test_homers_designs_are_replayed(real_data):
    homer = PEERS["homer_replay"](real_data)
    assert len(homer) == 70
    assert (homer["ours_pct"] - homer["homer_pct"]).abs().mean() < 0.3
