"""Validated records with known truth, for the tests of gap filling."""

from dataclasses import replace

import numpy as np
from station_files import SITE, daily_weather, hourly_weather

from heliosynth._record import Record
from heliosynth.output import Provenance, StageTables, write_table
from heliosynth.quality._settings import QualitySettings
from heliosynth.quality._validate import validate_record


def validated(frame, site=SITE):
    resolution = "hourly" if frame.index.name == "time" else "daily"
    return validate_record(Record(site, frame, resolution), QualitySettings(check_health=False))


def hours(days=120, site=SITE, seed=0, start="2021-01-01"):
    """Return hourly weather whose rows begin at local midnight."""
    return hourly_weather(start, days + 1, site, seed).iloc[4 : 4 + 24 * days]


def days(count=1000, seed=0):
    return daily_weather(days=count, seed=seed)


def every_nth_day(frame, n):
    per_day = 24 if frame.index.name == "time" else 1
    return np.arange(len(frame)) // per_day % n == n // 2


def blanked(frame, rows, columns=("ghi_wh_m2",)):
    frame = frame.copy()
    frame.loc[rows, list(columns)] = np.nan
    return frame


def marked(record, rows, suspicion, factor=1.0):
    """Return the record with some rows suspect, and their irradiation scaled."""
    frame = record.frame.copy()
    frame.loc[rows, "suspect"] = suspicion
    frame.loc[rows, "ghi_wh_m2"] *= factor
    return replace(record, frame=frame)


def rrmse_pct(filled, truth):
    estimates = filled["ghi_wh_m2"][filled["filled"]]
    measured = truth["ghi_wh_m2"][estimates.index]
    return 100 * np.sqrt(((estimates - measured) ** 2).mean()) / measured.mean()


def stage_tables(folder, **frames):
    """Return frames as a figure gets them: written as a stage's tables, and read back."""
    for name, frame in frames.items():
        write_table(frame, folder / f"{name}.parquet", Provenance(0, {}))
    return StageTables(folder / f"{name}.parquet" for name in frames)
