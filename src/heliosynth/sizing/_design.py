"""The smallest array, or battery, that meets a loss-of-load target."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from heliosynth._errors import NotEnoughData
from heliosynth._site import Site
from heliosynth._types import BoolArray, FloatArray
from heliosynth.sizing._balance import DESIGNS_AT_ONCE
from heliosynth.sizing._duty import DailyBalance
from heliosynth.sizing._settings import MAX_BATTERY_DAYS, SizingSettings

# Arrays are sought from 1/100 to 100 times the one whose mean output equals the mean load.
_ARRAY_SPAN = 100.0
_SMALLEST_BATTERY_DAYS = 0.01
_RELATIVE_PRECISION = 1e-4

# Macagnan's system, in which nothing is lost between the panel's rating and the load.
LOSSLESS = SizingSettings(array_efficiency=1.0, battery_efficiency=1.0, inverter_efficiency=1.0)


def required_array(
    site: Site, kt: ArrayLike, day_of_year: ArrayLike, *, battery_days: float, llp: float
) -> float:
    """Return the smallest array, in Wp per Wh of daily load, with at most ``llp`` failure days.

    The system is that of Macagnan (1989), chapter 6: his tilt rule, a constant load, no losses and
    80 % depth of discharge, with Hay's own anisotropy index. Days whose ``kt`` is NaN are dropped,
    except those of polar night.

    Raises:
        NotEnoughData: There is no usable day, or no array meets the target.
    """
    duty = DailyBalance.of_days(site.latitude, kt, day_of_year, LOSSLESS)
    return smallest_array(duty, battery_days, llp)


def smallest_array(duty: DailyBalance, battery_days: float, llp: float) -> float:
    """Return the smallest array for one battery, or say why there is none."""
    array = float(smallest_arrays(duty, battery_days, llp))
    if np.isinf(array):
        raise NotEnoughData(_why_impossible(duty, battery_days, llp))
    return array


def smallest_arrays(duty: DailyBalance, battery_days: ArrayLike, llp: ArrayLike) -> FloatArray:
    """Return the smallest array for each battery and target; infinity where there is none."""
    battery_days, llp = np.broadcast_arrays(battery_days, llp)
    batteries, targets = battery_days.reshape(-1, 1), llp.reshape(-1, 1)
    arrays = _smallest(
        lambda array: duty.llp(array, batteries) <= targets, *_array_limits(duty), llp.size
    )
    return arrays.reshape(llp.shape)


def smallest_battery_days(duty: DailyBalance, array: float, llp: float) -> float:
    """Return the smallest battery for an array; infinity if a year's load is not enough."""
    limits = _SMALLEST_BATTERY_DAYS, MAX_BATTERY_DAYS
    return float(_smallest(lambda battery: duty.llp(array, battery) <= llp, *limits, 1)[0])


def _array_limits(duty: DailyBalance) -> tuple[float, float]:
    mean_supply = float(duty.supply.mean())
    balanced = 1 / mean_supply if mean_supply > 0 else 1.0
    return balanced / _ARRAY_SPAN, balanced * _ARRAY_SPAN


def _smallest(
    suffices: Callable[[FloatArray], BoolArray], least: float, most: float, searches: int
) -> FloatArray:
    """Run several searches at once for the smallest size that suffices, a row of sizes each.

    Loss of load never rises with either size. So this is bisection on a logarithmic scale, with
    as many cuts in each round as the kernel runs at no extra cost.
    """
    cuts = max(1, DESIGNS_AT_ONCE // searches)
    enough = np.full(searches, np.inf)
    low, ratio = np.full((searches, 1), least), most / least
    while ratio > 1 + _RELATIVE_PRECISION:
        ratio **= 1 / (cuts + 1)
        sizes = low * ratio ** np.arange(1, cuts + 1)
        met = suffices(sizes)
        enough = np.minimum(enough, np.where(met, sizes, np.inf).min(axis=1))
        low = np.maximum(low, np.where(met, 0.0, sizes).max(axis=1, keepdims=True))
    return enough


def _why_impossible(duty: DailyBalance, battery_days: float, llp: float) -> str:
    largest = _array_limits(duty)[1]
    needed = smallest_battery_days(duty, largest, llp)
    cure = (
        f"The battery must hold at least {np.ceil(needed):.0f} days, and more for an array of "
        "sensible size; or accept a higher loss of load."
        if np.isfinite(needed)
        else "Accept a higher loss of load."
    )
    return (
        f"No array meets a loss of load of {llp:g} with a battery of {battery_days:g} days: the "
        f"dark spells here outlast the battery, and even {_ARRAY_SPAN:g} times the array that "
        f"covers the yearly load leaves {float(duty.llp(largest, battery_days)):.3g}. {cure}"
    )
