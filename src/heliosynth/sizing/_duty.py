"""What a system receives and must deliver, day by day."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from heliosynth._calendar import DAYS_IN_MONTH, MONTH_OF_DAY
from heliosynth._errors import NotEnoughData
from heliosynth._types import FloatArray, IntArray
from heliosynth.sizing._balance import LossOfLoad, loss_of_load
from heliosynth.sizing._settings import SizingSettings
from heliosynth.solar import tilted_wh_m2

_RATED_IRRADIANCE_W_M2 = 1000.0
# Counted from 0. A leap year's months begin one day early from March on, which sizing cannot feel.
_MONTH_OF_DAY = np.append(MONTH_OF_DAY, 12) - 1


@dataclass(frozen=True)
class DailyBalance:
    """A run of days, scaled so that the mean daily load is 1 Wh.

    Arrays are therefore in Wp per Wh of daily load, and batteries in days.

    Attributes:
        supply: Wh that reach the load from one Wp on each day.
        load: Each day's load; a single year of it where all years are alike.
        month: The month, counted from 0, of each value of ``load``.
        system: The settings behind these.
    """

    supply: FloatArray
    load: FloatArray
    month: IntArray
    system: SizingSettings

    @classmethod
    def of_days(
        cls, latitude_deg: float, kt: ArrayLike, day_of_year: ArrayLike, system: SizingSettings
    ) -> Self:
        """Take measured or synthetic days. Missing days are dropped, but polar night is kept."""
        supply = daily_supply(latitude_deg, kt, day_of_year, system)
        known = ~np.isnan(supply)
        if not (known & ~np.isnan(np.asarray(kt, dtype=float))).any():
            raise NotEnoughData("There is no usable day on which to size a system.")
        month = _MONTH_OF_DAY[np.asarray(day_of_year)[known] - 1]
        return cls(supply[known], _relative_load(system)[month], month, system)

    @classmethod
    def of_years(cls, supply: FloatArray, system: SizingSettings) -> Self:
        """Take the supply of whole 365-day years."""
        return cls(supply, _relative_load(system)[MONTH_OF_DAY - 1], MONTH_OF_DAY - 1, system)

    def first(self, days: int) -> Self:
        return replace(
            self, supply=self.supply[:days], load=self.load[:days], month=self.month[:days]
        )

    def loss(self, array: ArrayLike, battery_days: ArrayLike) -> LossOfLoad:
        """Return both measures of loss of load for each design."""
        storage = self.system.depth_of_discharge * np.asarray(battery_days)
        return loss_of_load(self.supply, self.load, array, storage)

    def llp(self, array: ArrayLike, battery_days: ArrayLike) -> FloatArray:
        """Return the measure of loss of load that the settings choose."""
        loss = self.loss(array, battery_days)
        return loss.failure_days if self.system.criterion == "days" else loss.energy_not_served

    def critical_month(self) -> tuple[int, float]:
        """Return the month (1 to 12) with the least supply per load, and the array that just
        covers that month's mean load: infinite if it has no sun. Macagnan (1989), eq. 6.9.
        """
        mean_supply = self.supply.reshape(-1, self.load.size).mean(axis=0)
        supply = np.bincount(self.month, mean_supply, minlength=12)
        load = np.bincount(self.month, self.load, minlength=12)
        array = np.divide(load, supply, out=np.where(load > 0, np.inf, 0.0), where=supply > 0)
        return int(array.argmax()) + 1, float(array.max())


def daily_supply(
    latitude_deg: float, kt: ArrayLike, day_of_year: ArrayLike, system: SizingSettings
) -> FloatArray:
    """Return the Wh that reach the load from one Wp of array on each day."""
    plane_wh_m2 = tilted_wh_m2(
        latitude_deg,
        kt,
        day_of_year,
        tilt_deg=system.tilt_deg,
        albedo=system.albedo,
        anisotropy=system.anisotropy,
    )
    return plane_wh_m2 * (overall_efficiency(system) / _RATED_IRRADIANCE_W_M2)


def overall_efficiency(system: SizingSettings) -> float:
    return system.array_efficiency * system.battery_efficiency * system.inverter_efficiency


def mean_load_wh(system: SizingSettings) -> float:
    return float(np.average(np.broadcast_to(system.load_wh, 12), weights=DAYS_IN_MONTH))


def _relative_load(system: SizingSettings) -> FloatArray:
    return np.broadcast_to(system.load_wh, 12) / mean_load_wh(system)
