from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sensor_records import daily_record, hourly_record, share_marked, spoiled
from station_files import SITE

from heliosynth import Site
from heliosynth.quality import QualitySettings, daily_totals, validate_record

pytestmark = pytest.mark.filterwarnings("ignore::heliosynth.HeliosynthWarning")
both_steps = pytest.mark.parametrize("build", [hourly_record, daily_record])
FIVE_YEARS = 1826
FIRST, LAST = "2020-06-01", "2021-09-30"


@both_steps
@pytest.mark.parametrize("days", [1, 30, 365, FIVE_YEARS])
@pytest.mark.parametrize("site", [SITE, Site(0.0, 37.0, 1500.0), Site(40.0, 140.0, 0.0)])
def test_a_sound_record_has_no_events(build, days, site):
    assert validate_record(build(days, site)).events.empty


@both_steps
@pytest.mark.parametrize("factor", [0.75, 0.85, 1.2])
def test_a_step_is_dated_and_sized(build, factor):
    validated = validate_record(spoiled(build(FIVE_YEARS), FIRST, LAST, lambda ghi: factor * ghi))
    (event,) = validated.events.itertuples()
    assert (event.kind, event.cause) == ("calibration", "step")
    assert event.size_pct == pytest.approx(100 * (factor - 1), abs=3)
    assert abs((event.start - pd.Timestamp(FIRST)).days) <= 20
    assert abs((event.end - pd.Timestamp(LAST)).days) <= 20
    assert daily_totals(validated)["kt"]["2020-07":"2021-08"].isna().all()


@both_steps
def test_the_sound_part_may_be_the_shorter_one(build):
    validated = validate_record(spoiled(build(FIVE_YEARS), "2020-01-01", None, lambda g: 0.75 * g))
    inside, outside = share_marked(validated, "calibration", "2020-01-01", "2024-01-01")
    assert inside > 0.98
    assert outside < 0.05


@both_steps
def test_drift_is_told_from_a_step(build):
    def fade(ghi):
        return ghi * np.interp(np.linspace(0, 5, len(ghi)), [2, 5], [1, 0.7])

    (event,) = validate_record(spoiled(build(FIVE_YEARS), None, None, fade)).events.itertuples()
    assert event.cause == "drift"
    assert event.start.year in (2021, 2022)
    assert event.size_pct == pytest.approx(-27, abs=4)


@both_steps
@pytest.mark.parametrize("factor", [0.75, 1.25])
def test_a_wrong_level_throughout(build, factor):
    validated = validate_record(spoiled(build(730), None, None, lambda ghi: factor * ghi))
    assert validated.events["cause"].tolist() == ["level"]
    assert daily_totals(validated)["kt"].isna().all()


@both_steps
@pytest.mark.parametrize("factor", [3.6, 1 / 3.6, 1000, 0.001])
def test_a_change_of_unit_is_undone_exactly(build, factor):
    healthy = build(730)
    record = spoiled(healthy, "2020-01-01", None, lambda ghi: factor * ghi)
    validated = validate_record(record, QualitySettings(correct=True))
    assert validated.events.query("kind == 'unit'")["status"].tolist() == ["corrected"]
    after = validated.frame["2020-01-10":].query("code == 9")
    np.testing.assert_allclose(after["ghi_wh_m2"], healthy.frame["ghi_wh_m2"][after.index])
    np.testing.assert_array_equal(validated.frame["raw_ghi_wh_m2"], record.frame["ghi_wh_m2"])


@both_steps
@pytest.mark.parametrize("factor", [2.2, 5])
def test_a_few_wild_days_do_not_condemn_their_month(build, factor):
    days = daily_totals(
        validate_record(spoiled(build(28), "2019-01-25", None, lambda g: factor * g))
    )
    assert days["kt"][:"2019-01-23"].notna().all()
    assert days["kt"]["2019-01-25":].isna().sum() >= 3


@both_steps
def test_a_corrected_step_is_usable_again(build):
    record = spoiled(build(FIVE_YEARS), FIRST, LAST, lambda ghi: 0.8 * ghi)
    validated = validate_record(record, QualitySettings(correct=True))
    healthy = daily_totals(validate_record(build(FIVE_YEARS)))["kt"][FIRST:LAST]
    assert daily_totals(validated)["kt"][FIRST:LAST].sum() == pytest.approx(healthy.sum(), rel=0.02)
    assert set(validated.frame["corrected"]) == {"", "calibration"}


@both_steps
def test_smoke_that_comes_every_year_is_no_fault(build):
    def smoke(ghi):
        return ghi * (1 - 0.2 * np.exp(-(((ghi.index.day_of_year - 250) / 40) ** 2)))

    assert validate_record(spoiled(build(FIVE_YEARS), None, None, smoke)).events.empty


def test_air_that_clears_over_decades_is_no_fault():
    record = daily_record(50 * 365, start="1970-01-01")
    brightening = spoiled(record, None, None, lambda ghi: ghi * np.linspace(0.86, 1.02, len(ghi)))
    assert validate_record(brightening).events.empty


def test_haze_that_the_neighbours_share_is_no_fault():
    hazy, *neighbours = (
        spoiled(daily_record(FIVE_YEARS, seed=seed), FIRST, LAST, lambda ghi: 0.87 * ghi)
        for seed in range(3)
    )
    far_away = [replace(other, site=Site(-27.5, 25.0)) for other in neighbours]
    assert validate_record(hazy, neighbours=neighbours).events.empty
    assert len(validate_record(hazy, neighbours=far_away).events) == 1
    assert len(validate_record(hazy, neighbours=[daily_record(FIVE_YEARS, seed=1)]).events) == 1


def test_shade_in_the_afternoon_is_found_and_not_corrected():
    def shade(ghi):
        return ghi * np.where(ghi.index.hour >= 18, 0.3, 1)

    record = spoiled(hourly_record(FIVE_YEARS), "2022-01-01", None, shade)
    events = validate_record(record, QualitySettings(correct=True)).events
    assert events.query("cause == 'shading'")["status"].tolist() == ["excluded"]


def test_a_typical_year_gets_no_calibration_check():
    record = spoiled(hourly_record(), "2019-04", "2019-09", lambda ghi: 0.6 * ghi)
    assert len(validate_record(record).events) == 1
    assert validate_record(replace(record, typical_year=True)).events.empty


@both_steps
def test_a_latitude_of_the_wrong_sign(build):
    validated = validate_record(replace(build(), site=Site(27.5, SITE.longitude)))
    assert "latitude's sign" in validated.events["sentence"].item()
    assert (validated.frame["suspect"] == "position").all()


def test_the_user_has_the_last_word():
    record = spoiled(daily_record(FIVE_YEARS), FIRST, LAST, lambda ghi: 0.75 * ghi)
    overrules = [
        {"start": "2020-01-01", "end": "2020-12-31", "verdict": "sound"},
        {"start": "2023-03-01", "end": "2023-03-10", "verdict": "suspect"},
        {"start": "1990-01-01", "end": "1990-12-31", "verdict": "suspect"},
    ]
    validated = validate_record(record, QualitySettings(overrules=overrules))
    suspect = validated.frame["suspect"]
    assert set(suspect["2020"]) == {""}
    assert set(suspect["2021-01":"2021-08"]) == {"calibration"}
    assert suspect[suspect == "user"].index.day.tolist() == list(range(1, 11))
    assert validated.events["status"].tolist() == ["partly overruled", "excluded"]


def test_an_overrule_must_start_before_it_ends():
    with pytest.raises(ValueError, match="before start"):
        QualitySettings(
            overrules=[{"start": "2021-01-01", "end": "2020-01-01", "verdict": "sound"}]
        )
