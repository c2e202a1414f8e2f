"""What the snapshots are taken on: the shipped record, and seeded hours and sunshine made from it.

No reader, health check or generator has a part in these, so a change to one moves no snapshot.
"""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from heliosynth import Record, Site, quality, solar

WAGENINGEN = Site(51.97, 5.67, 7.0)
# Alvarez's A841, where the sun is up from 13 to 20 UTC all year, as his experiment requires.
JOACABA = Site(-27.17, -51.56, 768.0)
HOUR = pd.Timedelta(hours=1)
RECORD = Path(__file__).parents[2] / "resources" / "wageningen.csv"


def rng():
    return np.random.default_rng(1)


def validate(site, frame, resolution):
    settings = quality.QualitySettings(check_health=False)
    return quality.validate_record(Record(site, frame, resolution), settings)


@cache
def validated_days():
    days = pd.read_csv(RECORD, index_col="date", parse_dates=True).asfreq("D")
    return validate(WAGENINGEN, days.assign(ghi_wh_m2=days.pop("ghi_kj_m2") / 3.6), "daily")


@cache
def daily():
    return quality.daily_totals(validated_days())


def monthly_kt():
    return quality.long_term_monthly_kt(daily())


def daily_with_weather():
    """Add sunshine and humidity, which the record lacks, and the mean temperature."""
    days = daily()
    relative = ((days["kt"] - 0.18) / 0.55 + rng().uniform(-0.1, 0.1, len(days))).clip(0, 1)
    return days.assign(
        sunshine_h=relative * solar.day_length_h(WAGENINGEN.latitude, days.index.day_of_year),
        humidity_pct=95 - 35 * days["kt"],
        temp_air_c=days[["temp_min_c", "temp_max_c"]].mean(axis=1),
    )


def hours(days):
    """Return hours at Joaçaba with the Kt of Wageningen's days from April 1976, and some noise."""
    ends = pd.date_range("2001-01-20 04:00", periods=24 * days, freq="h", tz="UTC", name="time")
    kt = np.repeat(daily()["kt"]["1976-04":].to_numpy()[:days], 24)
    kt = kt * rng().uniform(0.7, 1.3, kt.size)
    h0_wh_m2 = solar.sun_over_intervals(JOACABA, ends, HOUR)["h0_wh_m2"]
    return pd.DataFrame({"ghi_wh_m2": kt * h0_wh_m2})
