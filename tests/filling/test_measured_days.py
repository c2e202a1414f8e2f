"""Filled values stay marked, in the daily table and through a file."""

import numpy as np
import pandas as pd
import pytest
from filling_records import blanked, days, hours, validated
from station_files import SITE

from heliosynth.filling import FillSettings, fill_record, with_filled_values
from heliosynth.generators import model_from_record
from heliosynth.output import load_model, write_table
from heliosynth.quality import daily_totals, inventory, measured_days
from heliosynth.readers import ReadOptions, read_record
from heliosynth.statistics import DistributionSettings, fit_typical_year

DRAW = FillSettings(method="climatology", draws=1)


@pytest.fixture(scope="module")
def record():
    """Hours with one day that lost its dawn, and one that lost its noon."""
    sky = hours(60)[["ghi_wh_m2"]]
    local = sky.index.tz_localize(None) + pd.Timedelta(hours=SITE.utc_offset_h)
    dawn = sky.index == sky["ghi_wh_m2"][local.normalize() == "2021-01-10"].gt(20).idxmax()
    noon = (local >= "2021-01-20 10:00") & (local <= "2021-01-20 14:00")
    return validated(blanked(sky, dawn | noon))


@pytest.fixture(scope="module")
def completed(record):
    return with_filled_values(record, fill_record(record, settings=DRAW))


def test_only_a_day_that_needs_the_filling_is_filled(record, completed):
    daily = daily_totals(completed)
    assert completed.filled.sum() == 6
    assert list(daily.index[daily["filled"]]) == [pd.Timestamp("2021-01-20")]
    assert daily["kt"]["2021-01-20"] > 0
    pd.testing.assert_frame_equal(measured_days(daily), daily_totals(record))


def test_a_table_without_the_mark_is_all_measured(record):
    daily = daily_totals(record)
    pd.testing.assert_frame_equal(measured_days(daily), daily)


def test_filled_hours_are_not_valid_and_are_filled_again(record, completed):
    pd.testing.assert_series_equal(completed.valid, record.valid)
    pd.testing.assert_frame_equal(inventory(completed), inventory(record))
    assert fill_record(completed, settings=DRAW)["filled"].sum() == 6


def test_a_day_without_its_noon_gives_no_mean_irradiance(record, completed):
    with pytest.warns(UserWarning, match="only 59 of its 365 days"):
        fits = fit_typical_year(record, daily_totals(completed), DistributionSettings(resamples=0))
    assert np.isnan(fits.days["irradiance_w_m2"]["2021-01-20"])


def test_an_order_is_chosen_on_the_measured_days():
    sky = days(1100)[["ghi_wh_m2"]]
    record = validated(blanked(sky, (np.arange(1100) > 200) & (np.arange(1100) < 900)))
    daily = daily_totals(with_filled_values(record, fill_record(record, settings=DRAW)))
    filled, bare = (model_from_record(SITE, d, "adaro") for d in (daily, daily_totals(record)))
    assert (filled.library.order, filled.record_years) == (bare.library.order, 1.1)


def test_filled_hours_keep_their_mark_in_a_file(record, tmp_path):
    write_table(fill_record(record, settings=DRAW), tmp_path / "filled.csv")
    options = ReadOptions(
        latitude=SITE.latitude, longitude=SITE.longitude, columns="ghi=draw_1_wh_m2"
    )
    daily = daily_totals(validated(read_record(tmp_path / "filled.csv", options).frame))
    assert list(daily.index[daily["filled"]]) == [pd.Timestamp("2021-01-20")]


@pytest.mark.parametrize("method", ["persistent", "graham"])
@pytest.mark.parametrize("chosen", [(), ("--columns", "ghi=draw_1_wh_m2")])
def test_fit_counts_only_the_measured_days_of_a_filled_file(cli, tmp_path, method, chosen):
    sky = days(1461)[["ghi_wh_m2"]]
    record = validated(blanked(sky, sky.index.year.isin([2016, 2017])))
    write_table(fill_record(record, settings=DRAW), tmp_path / "filled.csv")
    options = ("--lat", SITE.latitude, "--no-health", "--method", method, *chosen)
    outcome = cli("fit", tmp_path / "filled.csv", *options, "--output", tmp_path / "model.json")
    assert outcome.status == 0, outcome.err
    assert load_model(tmp_path / "model.json").record_years == pytest.approx(2.0, abs=0.02)
