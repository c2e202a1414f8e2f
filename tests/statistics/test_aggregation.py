from dataclasses import replace

import numpy as np
import pytest
from filling_records import blanked, days, every_nth_day, hours, validated
from stored_results import through_json

from heliosynth import HeliosynthWarning, NotEnoughData
from heliosynth.quality import QualitySettings, daily_totals
from heliosynth.statistics import DistributionSettings, aggregate_record, fit_typical_year

WEATHER = days(365)
HOURS = hours(60)
# Every third day lacks an hour near noon, which holds about a tenth of its light.
HOLED = validated(blanked(HOURS, (HOURS.index.hour == 15) & every_nth_day(HOURS, 3)))
LENIENT = QualitySettings(max_missing_share=0.3)


def test_filled_days_stay_in_the_table_and_count_in_no_statistic():
    filled = np.arange(365) < 65
    daily = daily_totals(validated(WEATHER)).assign(filled=filled)
    result = aggregate_record(validated(blanked(WEATHER, filled)), filled_daily=daily)
    assert result.days.daily["kt"].count() == 365
    assert through_json(result.facts) == {
        "usable_days": 300,
        "filled_days": 65,
        "mean_kt": pytest.approx(daily["kt"][65:].mean()),
        "mean_ghi_wh_m2": pytest.approx(WEATHER["ghi_wh_m2"][65:].mean()),
    }
    assert result.tables["normality"]["days"].item() == 300
    assert result.left_out == {}


def test_a_satellites_days_are_marked():
    result = aggregate_record(replace(validated(WEATHER), satellite=True))
    assert result.days.satellite
    assert set(result.tables["daily"]["source"]) == {"satellite"}


def test_three_days_allow_only_some_tables():
    result = aggregate_record(validated(days(3)))
    assert list(result.left_out) == ["normality", "cumulative"]
    assert list(result.tables) == ["daily", "monthly", "long_term", "description", "histogram"]
    with pytest.raises(NotEnoughData, match="at least two usable days"):
        aggregate_record(validated(days(1)))


def test_the_settings_reach_the_days_and_the_months():
    strict, lenient = aggregate_record(HOLED), aggregate_record(HOLED, LENIENT)
    assert lenient.facts["usable_days"] - strict.facts["usable_days"] == 20
    whole_months = aggregate_record(HOLED, QualitySettings(min_days_per_month=28))
    assert strict.tables["monthly"]["kt"].count() > 0
    assert whole_months.tables["monthly"]["kt"].count() == 0


def test_the_settings_reach_the_days_that_the_distributions_total_themselves():
    settings = DistributionSettings(resamples=0)
    with pytest.warns(HeliosynthWarning, match="of its 365 days"):
        strict, lenient = (
            fit_typical_year(HOLED, settings=settings, quality=quality).days["irradiance_w_m2"]
            for quality in (None, LENIENT)
        )
    assert lenient.count() - strict.count() == 20
