"""Synthetic years for either balance, and the trials that run several systems on the same ones."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from heliosynth._errors import warn
from heliosynth._process import track
from heliosynth._seeds import seeded_rng
from heliosynth._setting_names import see
from heliosynth._types import FloatArray
from heliosynth.generators import DailyModel
from heliosynth.sizing._balance import Balance, simulated_balance
from heliosynth.sizing._load import idle_days, peak_month
from heliosynth.sizing._settings import SizingSettings
from heliosynth.solar import default_tilt_deg

# A larger excess of the evening load's array is worth telling.
NOTABLE_EXCESS = 1.05

# Systems are compared on the same weather, for which this many failure days are enough.
_TRIAL_FAILURE_DAYS = 500
_TRIAL_YEARS = (50, 1000)
_COARSE_TILTS_DEG = range(0, 91, 15)
_TILT_STEPS_DEG = (8, 4, 2)
_SELF_CLEANING_TILT_DEG = 15


def synthetic_balance(
    model: DailyModel, system: SizingSettings, rng: np.random.Generator
) -> Balance:
    """Return ``system.years`` synthetic years: by the hour with a load profile, else by the day."""
    if system.load_profile is None:
        return simulated_balance(model, system, rng)
    from heliosynth.sizing._hourly import HourlyBalance

    return HourlyBalance.of_model(model, system, rng)


def trial_balance(model: DailyModel, system: SizingSettings, seed: int) -> Balance:
    """Return a short series, whose days are the same for each system of one target and load."""
    years = math.ceil(_TRIAL_FAILURE_DAYS / (system.llp * (365 - idle_days(system))))
    years = min(int(np.clip(years, *_TRIAL_YEARS)), system.years)
    short = system.model_copy(update={"years": years})
    return synthetic_balance(model, short, seeded_rng(seed, "trial"))


def best_tilt_deg(
    model: DailyModel, system: SizingSettings, battery_days: float, seed: int
) -> float:
    """Return the tilt, in whole degrees, at which the array for a battery is smallest."""

    @cache
    def array(tilt_deg: int) -> float:
        tilted = system.model_copy(update={"tilt_deg": float(tilt_deg)})
        return float(trial_balance(model, tilted, seed).smallest_arrays(battery_days, system.llp))

    best = min(track(_COARSE_TILTS_DEG, "Seeking the best tilt", len(_COARSE_TILTS_DEG)), key=array)
    for step in _TILT_STEPS_DEG:
        best = min(best, max(best - step, 0), min(best + step, 90), key=array)
    if best < _SELF_CLEANING_TILT_DEG <= default_tilt_deg(model.site.latitude):
        excess_pct = 100 * (array(_SELF_CLEANING_TILT_DEG) / array(best) - 1)
        if np.isfinite(excess_pct):
            warn(
                lambda: (
                    f"The best tilt is only {best} degrees, as overcast days or summer decide this "
                    "size. Dirt and snow stay on so flat an array; a tilt of "
                    f"{_SELF_CLEANING_TILT_DEG} degrees needs up to "
                    f"{max(math.ceil(excess_pct), 1)} % more{see('tilt_deg')}."
                )
            )
    return float(best)


def evening_excess(
    model: DailyModel, system: SizingSettings, battery_days: Sequence[float], seed: int
) -> FloatArray:
    """Return the hourly balance's array for an evening load over the daily balance's.

    Both have the same days and the same efficiencies. The ratio is infinite where no array serves
    the evening load, and NaN where the battery is too large for the hour of the load to matter.
    """
    batteries, daily = np.array(battery_days), trial_balance(model, system, seed)
    # Within its day, a load can take no more than that day's energy out of the battery.
    reduced = batteries - peak_month(system)[1] / system.depth_of_discharge
    arrays, bounds = daily.smallest_arrays([batteries, reduced.clip(0)], system.llp)
    matters = np.isfinite(arrays) & ((reduced <= 0) | (bounds > NOTABLE_EXCESS * arrays))
    excess = np.full(batteries.size, np.nan)
    if matters.any():
        without_heat = model.model_copy(update={"monthly_temp_air_c": None})
        evening = system.model_copy(update={"load_profile": "evening"})
        needed = trial_balance(without_heat, evening, seed).smallest_arrays(batteries, system.llp)
        excess[matters] = needed[matters] / arrays[matters]
    return excess
