"""The load: its energy on each day, and its course through the day."""

import numpy as np

from heliosynth._calendar import DAYS_IN_MONTH, MONTH_NAMES, MONTH_OF_DAY
from heliosynth._errors import InputError, did_you_mean
from heliosynth._types import FloatArray
from heliosynth.sizing._settings import LOAD_PROFILES, SizingSettings

# About this much of a battery [days of load] goes to carry the night.
NIGHT_DAYS = 0.75


def hourly_load_wh(system: SizingSettings) -> FloatArray:
    """Return the load in each hour of a year, shaped (365, 24).

    The profile gives only the shape. ``load_wh`` is the mean of the days that have a load: in the
    year if it is one value, and in each month if it is twelve.
    """
    profile = system.load_profile or "flat"
    if isinstance(profile, str) and profile not in LOAD_PROFILES:
        raise InputError(
            f"'{profile}' is not the name of a load profile. "
            f"{did_you_mean(profile, list(LOAD_PROFILES))} For a file, give the weights that "
            "heliosynth.readers.read_load_profile returns."
        )
    weights = np.array(LOAD_PROFILES[profile] if isinstance(profile, str) else profile, dtype=float)
    shape = np.broadcast_to(weights.reshape(-1, 24) / weights.max(), (365, 24))
    days, wanted = shape.sum(axis=1), np.atleast_1d(system.load_wh)
    period = MONTH_OF_DAY - 1 if wanted.size == 12 else np.zeros(365, dtype=int)
    totals, loaded_days = np.bincount(period, days), np.bincount(period, days > 0)
    if (idle := (totals == 0) & (wanted > 0)).any():
        raise InputError(
            f"The load profile has no load in {MONTH_NAMES[idle.argmax()]}, for which "
            f"{wanted[idle][0]:g} Wh a day are given. Give 0 for that month, or one value in all."
        )
    return shape * (wanted * loaded_days / np.where(totals > 0, totals, 1.0))[period, None]


def monthly_load_wh(system: SizingSettings) -> tuple[FloatArray, FloatArray]:
    """Return each month's mean load over its days with a load, and the number of those days."""
    if not (isinstance(system.load_profile, tuple) and len(system.load_profile) > 24):
        loads = np.broadcast_to(system.load_wh, 12)
        return loads, DAYS_IN_MONTH * (loads > 0)
    days = hourly_load_wh(system).sum(axis=1)
    counts = np.bincount(MONTH_OF_DAY - 1, days > 0).astype(float)
    return np.bincount(MONTH_OF_DAY - 1, days) / np.maximum(counts, 1), counts


def mean_load_wh(system: SizingSettings) -> float:
    """Return the mean over the days that have a load."""
    loads, days = monthly_load_wh(system)
    return float(np.average(loads, weights=days))


def peak_month(system: SizingSettings) -> tuple[int, float]:
    """Return the first month (1 to 12) of highest load, and that load over the mean one."""
    loads, days = monthly_load_wh(system)
    relative = (loads / np.average(loads, weights=days)).round(12)
    return int(relative.argmax()) + 1, float(relative.max())


def idle_days(system: SizingSettings) -> int:
    """Return the days of a year without any load."""
    return 365 - int(monthly_load_wh(system)[1].sum())
