"""Noise near zero is a fault, and the darkest weather is not."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from sensor_records import daily_record, hourly_record, spoiled

from heliosynth import Site
from heliosynth._bundle import bundled
from heliosynth.quality import QualitySettings, daily_totals, validate_record
from heliosynth.readers import ReadOptions, read_record
from heliosynth.solar import daily_clear_sky_wh_m2

SUBTROPICS, NORTH = Site(-27.5, 0.0, 800.0), Site(52.0, 0.0, 0.0)


def noise(low, high, hours=1):
    rng = np.random.default_rng(0)
    return lambda ghi: pd.Series(rng.uniform(low, high, (len(ghi), hours)).sum(axis=1), ghi.index)


@pytest.mark.parametrize("site", [SUBTROPICS, NORTH])
@pytest.mark.parametrize("month", ["2019-06", "2019-12"])
@pytest.mark.parametrize(
    ("make", "change"),
    [
        (hourly_record, noise(0.2, 2.5)),
        (hourly_record, noise(-1.5, 1.5)),
        (hourly_record, noise(2, 6)),
        (daily_record, noise(0.2, 2.5, hours=24)),
    ],
)
def test_twelve_days_of_noise_are_left_out(site, month, make, change):
    first, last = f"{month}-08", f"{month}-19"
    validated = validate_record(spoiled(make(730, site), first, last, change))
    days = daily_totals(validated)
    assert set(days["suspect"][first:last]) == {"stuck"}
    assert days["kt"][first:last].isna().all()
    assert (days["suspect"] != "").sum() <= 14
    assert "near zero" in validated.events["cause"].tolist()


def test_the_event_begins_and_ends_with_the_noise():
    record = spoiled(hourly_record(730, SUBTROPICS), "2019-03-05", "2019-03-09", noise(0.3, 2.4))
    (event,) = validate_record(record).events.itertuples()
    assert (event.start, event.end) == (pd.Timestamp("2019-03-05"), pd.Timestamp("2019-03-09"))


def test_months_of_noise_are_not_rescaled_as_a_wrong_unit():
    record = spoiled(hourly_record(730, SUBTROPICS), "2019-04", "2019-09", noise(0.2, 2.5))
    days = daily_totals(validate_record(record, QualitySettings(correct=True)))
    assert days["kt"]["2019-04":"2019-09"].isna().all()


def test_three_days_as_dark_as_the_floods_of_southern_brazil_are_kept():
    def dark(ghi):
        return pd.Series(
            0.023 * daily_clear_sky_wh_m2(SUBTROPICS, ghi.index.day_of_year), ghi.index
        )

    validated = validate_record(
        spoiled(daily_record(730, SUBTROPICS), "2019-04-30", "2019-05-02", dark)
    )
    assert validated.events.empty


@pytest.mark.parametrize("station", ["br_A840", "br_A879", "br_A882"])
def test_the_real_floods_are_kept(real_data, station):
    row = pd.read_csv(real_data / "world/stations.tsv", sep="\t", index_col=0).loc[station]
    options = ReadOptions(latitude=row["latitude"], longitude=row["longitude"])
    days = daily_totals(validate_record(read_record(real_data / f"world/{station}.csv", options)))
    assert days["kt"]["2024-04-30":"2024-05-02"].mean(skipna=False) < 0.03


@pytest.mark.parametrize("verdict", [None, "sound"])
def test_a_value_beyond_the_limits_is_not_reported_as_kept(verdict):
    options = ReadOptions(latitude=51.97, longitude=5.67)
    record, day = read_record(bundled("resources/wageningen.csv"), options), date(1988, 3, 8)
    overrules = [{"start": day, "end": day, "verdict": verdict}] if verdict else []
    validated = validate_record(record, QualitySettings(overrules=overrules))
    (event,) = validated.events.itertuples()
    assert (event.start.date(), event.status) == (day, "excluded")
    assert "beyond the BSRN limits" in event.sentence
    assert not validated.valid[str(day)]
