"""Which of a station's data are fitted, compared with and learned from."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from daily_tables import MEANS, SITE, autoregressive_table

from heliosynth import NotEnoughData, Record, solar
from heliosynth.generators import (
    HourlySettings,
    bad_spells_in_words,
    choose_climate,
    count_libraries,
    days_for_models,
    input_in_words,
    learn_hourly_model,
    learn_persistent_model,
    local_angstrom,
    model_from_means,
    persistent_training_in_words,
    preferred_method,
    score_hourly_methods,
    simulate_two_state,
    station_weather_year,
    two_state_reference,
)
from heliosynth.output import read_table, write_table
from heliosynth.quality import NOT_MEASURED, QualitySettings, StationDays, validate_record

pytestmark = pytest.mark.filterwarnings("ignore::heliosynth.HeliosynthWarning")
OWN = StationDays(SITE, autoregressive_table(4))
ADAPTED = StationDays(SITE, autoregressive_table(4, seed=1), satellite=True, ground_years=2.0)
UNCHECKED = QualitySettings(check_health=False)


def monthly_record(kt, **origin):
    dates = pd.date_range("2001-01-01", periods=12, freq="MS", name="date")
    frame = pd.DataFrame({"ghi_wh_m2": kt * solar.monthly_h0_wh_m2(SITE.latitude)}, dates)
    return validate_record(Record(SITE, frame, "monthly", **origin), UNCHECKED)


@pytest.fixture(scope="module")
def hours():
    """A year of hours in which every other day lacks one hour near noon."""
    ends = pd.date_range("2001-01-01 04:00", periods=8760, freq="h", tz="UTC", name="time")
    h0 = solar.sun_over_intervals(SITE, ends, pd.Timedelta(hours=1))["h0_wh_m2"]
    lost = (ends.hour == 15) & (ends.day_of_year % 2 == 0)
    frame = pd.DataFrame({"ghi_wh_m2": (0.5 * h0).mask(lost), "temp_air_c": 5.0}, ends)
    return validate_record(Record(SITE, frame, "hourly"), UNCHECKED)


def test_the_climate_comes_from_the_first_source_at_hand():
    def unread():
        raise AssertionError("The record is not needed where there are days.")

    sources = {"own_days": OWN, "read_record": unread, "monthly_kt": MEANS}
    climate = choose_climate(SITE, adapted_days=ADAPTED, **sources)
    assert (climate.daily is ADAPTED.daily, climate.ground_years) == (True, 2.0)
    climate = choose_climate(SITE, adapted_record=monthly_record(0.6, satellite=True), **sources)
    assert (climate.satellite, climate.monthly_kt) == (True, pytest.approx([0.6] * 12, abs=0.005))
    assert choose_climate(SITE, **sources).daily is OWN.daily
    climate = choose_climate(SITE, read_record=lambda: monthly_record(0.4), monthly_kt=MEANS)
    assert climate.monthly_kt == pytest.approx([0.4] * 12, abs=0.005)
    assert choose_climate(SITE, monthly_kt=MEANS).monthly_kt == MEANS


def test_the_quality_settings_reach_the_days_of_a_record(hours):
    days = [
        choose_climate(SITE, read_record=lambda: hours, quality=quality).daily["kt"].count()
        for quality in (None, QualitySettings(max_missing_share=0.3))
    ]
    assert days == [183, 365]


@pytest.mark.parametrize("days", [OWN, ADAPTED, replace(ADAPTED, ground_years=None)])
def test_a_library_of_the_days_for_models_is_the_generators_own(days):
    library = count_libraries(lambda: [days_for_models(days)])["markov"]
    assert choose_climate(SITE, own_days=days).model("markov").library == library


def test_a_two_state_model_is_never_compared_with_a_satellites_days():
    assert two_state_reference(choose_climate(SITE, own_days=OWN), OWN) is OWN.daily
    adapted = choose_climate(SITE, adapted_days=ADAPTED)
    assert two_state_reference(adapted, OWN)["kt"].equals(OWN.daily["kt"])
    assert two_state_reference(adapted, ADAPTED) is None
    assert two_state_reference(choose_climate(SITE, monthly_kt=MEANS), None) is None


def test_local_coefficients_need_measured_sunshine_and_irradiation():
    day_h = solar.day_length_h(SITE.latitude, OWN.daily.index.day_of_year)
    both = replace(OWN, daily=OWN.daily.assign(sunshine_h=(OWN.daily["kt"] - 0.2) / 0.6 * day_h))
    climate = choose_climate(SITE, own_days=both)
    assert tuple(local_angstrom(climate, both)) == pytest.approx((0.2, 0.6), abs=0.01)
    assert local_angstrom(climate, OWN) is None
    assert local_angstrom(climate, replace(both, satellite=True)) is None


def test_the_default_method_is_preferred_and_else_the_first():
    assert preferred_method(["graham", "persistent"]) == "persistent"
    assert preferred_method(["mtm1", "graham"]) == "mtm1"


def test_a_satellites_temperatures_serve_only_where_the_record_lacks_months(hours):
    origin = {"satellite": True, "monthly_temp_air_c": (25.0,) * 12}
    model = model_from_means(SITE, MEANS, "graham").model_copy(update=origin)
    campaign = replace(hours, frame=hours.frame[:2000])
    for record, expected_c in [(hours, 5), (campaign, 25), (None, 25)]:
        year = station_weather_year(
            model, np.random.default_rng(0), record, HourlySettings(method="tag")
        )
        assert year.hours["temp_air_c"].mean() == pytest.approx(expected_c, abs=0.1)
        assert "hours by tag" in year.origins["ghi_wh_m2"]


def test_only_measured_hours_are_scored_or_learned_from(hours):
    records = {"sky": replace(hours, satellite=True), "months": monthly_record(0.5), "own": hours}
    for record in (None, records["sky"]):
        with pytest.raises(NotEnoughData, match="measured hours"):
            score_hourly_methods(record, np.random.default_rng(0))
    left_out = {}
    text, facts = learn_hourly_model(records, records.get, left_out)
    assert len(json.loads(text)["stations"]) == facts["stations"] == 1
    assert left_out == {"sky": NOT_MEASURED, "months": "The record has no hourly values."}


def test_training_gives_the_reason_for_each_station_that_it_does_not_use():
    stations = {
        "own": OWN,
        "sky": ADAPTED,
        "typical": replace(OWN, typical_year=True),
        "short": replace(OWN, daily=OWN.daily[:365]),
    }
    left_out = {}
    _, facts = learn_persistent_model(stations, stations.get, left_out)
    assert list(left_out) == ["sky", "typical", "short"]
    assert "trained on 4 years of 1 station" in persistent_training_in_words(facts)


def test_findings_follow_from_stored_tables_and_facts(tmp_path):
    model = choose_climate(SITE, adapted_days=ADAPTED).model("two-state")
    assert input_in_words(json.loads(json.dumps(model.input_facts()))) == (
        "The model rests on 4.0 years of satellite days, adapted to 2.0 measured years."
    )
    tables, finding = simulate_two_state(model, 5, *np.random.default_rng(0).spawn(2), OWN.daily)
    write_table(tables["persistence"][0], tmp_path / "persistence.parquet")
    assert bad_spells_in_words(read_table(tmp_path / "persistence.parquet")) == finding
    assert "days in the record" in finding
