"""The energy balance of a stand-alone system, the sizes that meet a target, and its daily form."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from heliosynth import NotEnoughData
from heliosynth._calendar import MONTH_OF_DAY, Calendar
from heliosynth._process import track
from heliosynth._short_repr import short_repr
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.generators import DailyModel
from heliosynth.sizing._checks import check_sizes
from heliosynth.sizing._daily_kernel import daily_shortfalls
from heliosynth.sizing._lanes import LANES
from heliosynth.sizing._load import mean_load_wh, monthly_load_wh
from heliosynth.sizing._settings import MAX_BATTERY_DAYS, RATED_IRRADIANCE_W_M2, SizingSettings
from heliosynth.solar import tilted_wh_m2

if TYPE_CHECKING:
    import pandas as pd

# Macagnan's system, in which nothing is lost between the panel's rating and the load.
LOSSLESS = SizingSettings(array_efficiency=1.0, battery_efficiency=1.0, inverter_efficiency=1.0)
DAYS_OF_YEAR = np.arange(1, 366)

# Counted from 0. A leap year's months begin one day early from March on, which sizing cannot feel.
_MONTH_OF_DAY = np.append(MONTH_OF_DAY, 12) - 1
# Arrays are sought from 1/100 to 100 times the one whose mean output equals the mean load.
ARRAY_SPAN = 100.0
SMALLEST_BATTERY_DAYS = 0.01
# A search tries this many in each round.
DESIGNS_AT_ONCE = 2 * LANES


class LossOfLoad(NamedTuple):
    """The two measures of loss of load, each a share from 0 to 1 for every design."""

    failure_days: FloatArray
    energy_not_served: FloatArray


@short_repr
@dataclass(frozen=True)
class Balance(ABC):
    """What the daily and the hourly balance share: supply and load, to try any design on.

    The mean load of the days that have one is scaled to 1 Wh, so arrays are in Wp per Wh of daily
    load, and batteries in days of load. The battery starts full. Failure days are a share of the
    days that have a load.

    Attributes:
        supply: Wh that reach the load from one Wp, with a value or a row for each day.
        load: The load, likewise; a single year of it where all years are alike.
        month: The month, counted from 0, of each day of ``load``.
        system: The settings behind these.
        heat_loss: The share of the output that the cells' temperature takes; NaN if not computed.
        PRECISION: The relative precision of the smallest sizes.
    """

    supply: FloatArray
    load: FloatArray
    month: IntArray
    system: SizingSettings
    heat_loss: float = np.nan
    PRECISION: ClassVar[float] = 1e-4

    @property
    def days(self) -> int:
        """The length of the series [days]."""
        return len(self.supply)

    @abstractmethod
    def loss(self, array: ArrayLike, battery_days: ArrayLike) -> LossOfLoad:
        """Return each design's shares, 0 to 1, of ``failure_days`` and ``energy_not_served``.

        Args:
            array: Arrays, in Wp per Wh of daily load.
            battery_days: Nominal batteries, in days of load; broadcast against ``array``.
        """

    @abstractmethod
    def flows(self, array_wp: float, battery_wh: float) -> Iterator["pd.DataFrame"]:
        """Run one design, and yield where its energy goes at each step, in pieces of whole days.

        Args:
            array_wp: Rated power of the array [Wp].
            battery_wh: Nominal capacity of the battery [Wh].
        """

    def llp(self, array: ArrayLike, battery_days: ArrayLike) -> FloatArray:
        """Return each design's loss-of-load probability, by ``system.criterion``.

        Args:
            array: Arrays, in Wp per Wh of daily load.
            battery_days: Nominal batteries, in days of load; broadcast against ``array``.
        """
        loss = self.loss(array, battery_days)
        return loss.failure_days if self.system.criterion == "days" else loss.energy_not_served

    def smallest_arrays(self, battery_days: ArrayLike, llp: ArrayLike) -> FloatArray:
        """Return the smallest arrays, in Wp per Wh of daily load; infinity where there is none.

        Args:
            battery_days: Nominal batteries, in days of load.
            llp: Accepted loss of load, 0 to 1; broadcast against ``battery_days``.
        """
        battery_days, llp = np.broadcast_arrays(battery_days, llp)
        batteries, targets = battery_days.reshape(-1, 1), llp.reshape(-1, 1)
        limits = array_limits(self)
        arrays = _smallest(
            lambda array: self.llp(array, batteries) <= targets, *limits, llp.size, self.PRECISION
        )
        return arrays.reshape(llp.shape)

    def critical_month(self) -> tuple[int, float]:
        """Return the month (1 to 12) with the least supply per load, and the array that covers it.

        That array (Macagnan's eq. 6.9) is infinite if the month has no sun.
        """
        mean_supply = self.supply.reshape(-1, *self.load.shape).mean(axis=0, dtype=float)
        supply = np.bincount(self.month, _daily_totals(mean_supply), minlength=12)
        load = np.bincount(self.month, _daily_totals(self.load), minlength=12)
        array = np.divide(load, supply, out=np.where(load > 0, np.inf, 0.0), where=supply > 0)
        return int(array.argmax()) + 1, float(array.max())

    def records(self, years: int) -> Iterator[Self]:
        """Cut the series into balances of one length. A shorter remainder is left out.

        Args:
            years: The length of each [years of 365 days].
        """
        starts = range(0, self.days - 365 * years + 1, 365 * years)
        return (self._part(slice(start, start + 365 * years)) for start in starts)

    @property
    def mean_supply(self) -> float:
        """The Wh that reach the load from one Wp on the mean day."""
        return float(self.supply.sum(dtype=float) / self.days)

    @cached_property
    def _demand(self) -> tuple[int, float]:
        """The number of days with a load, and the load of the whole series."""
        days, repeats = _daily_totals(self.load), self.days // len(self.load)
        rest = days[: self.days % len(days)]
        loaded = repeats * np.count_nonzero(days) + np.count_nonzero(rest)
        return int(loaded), float(repeats * days.sum() + rest.sum())

    def _part(self, days: slice) -> Self:
        own = days if len(self.load) == self.days else slice(None)
        return replace(self, supply=self.supply[days], load=self.load[own], month=self.month[own])


def _daily_totals(energy: FloatArray) -> FloatArray:
    return energy if energy.ndim == 1 else energy.sum(axis=1)


@short_repr
@dataclass(frozen=True)
class DailyBalance(Balance):
    """A stand-alone system's supply and load day by day: a ``Balance`` with a value for each day.

    A day that would end below the permitted discharge is a failure day, and its shortfall is
    energy not served. All energy is taken to pass through the battery.

    Attributes:
        supply: Wh that reach the load from one Wp on each day.
        load: Each day's load; a single year of it where all years are alike.
        month: The month, counted from 0, of each value of ``load``.
        system: The settings behind these.
        heat_loss: NaN, as heat is part of the array's efficiency here.

    References:
        Macagnan (1989), MSc thesis, UFRGS, section 6.3.
    """

    @classmethod
    def of_days(
        cls,
        latitude_deg: float,
        kt: ArrayLike,
        day_of_year: ArrayLike,
        system: SizingSettings = LOSSLESS,
    ) -> Self:
        """Take measured or synthetic days.

        Args:
            latitude_deg: Latitude, north positive.
            kt: Each day's clearness index. Days with NaN are dropped, but polar night is kept.
            day_of_year: Each day's number, 1 to 366. One row serves all rows of ``kt``.
            system: The plane, load and efficiencies; by default without losses.
        """
        supply = daily_supply(latitude_deg, kt, day_of_year, system)
        known = ~np.isnan(supply)
        if not (known & ~np.isnan(np.asarray(kt, dtype=float))).any():
            raise NotEnoughData("There is no usable day on which to size a system.")
        month = _MONTH_OF_DAY[np.asarray(day_of_year) - 1]
        if month.ndim != 1 or not known.all():
            month = np.broadcast_to(month, known.shape)[known]
        load = _relative_load(system)[month]
        if not load.any():
            raise NotEnoughData("There is no usable day with a load on which to size a system.")
        return cls(supply[known], load, month, system)

    @classmethod
    def of_years(cls, supply: FloatArray, system: SizingSettings) -> Self:
        """Take the supply of whole 365-day years.

        Args:
            supply: Wh that reach the load from one Wp on each day, flat or a row a year.
            system: The load and the battery.
        """
        month = MONTH_OF_DAY - 1
        return cls(supply.ravel(), _relative_load(system)[month], month, system)

    def loss(self, array: ArrayLike, battery_days: ArrayLike) -> LossOfLoad:
        """Return each design's shares, 0 to 1, of ``failure_days`` and ``energy_not_served``.

        Args:
            array: Arrays, in Wp per Wh of daily load.
            battery_days: Nominal batteries, in days of load; broadcast against ``array``.
        """
        storage = self.system.depth_of_discharge * np.asarray(battery_days)
        of_all_days, energy = loss_of_load(self.supply, self.load, array, storage)
        return LossOfLoad(of_all_days * (self.days / self._demand[0]), energy)

    def flows(self, array_wp: float, battery_wh: float) -> Iterator["pd.DataFrame"]:
        """Run one design, and yield the tables of ``HourlyBalance.flows`` with a row a day.

        They have no ``hour``, and their dates count the days in 365-day years from 1 January.

        Args:
            array_wp: Rated power of the array [Wp].
            battery_wh: Nominal capacity of the battery [Wh].
        """
        from heliosynth.sizing._flows import daily_flow_pieces

        check_sizes(array_wp, battery_wh)
        return daily_flow_pieces(self.supply, self.load, self.system, array_wp, battery_wh)


def daily_supply(
    latitude_deg: float, kt: ArrayLike, day_of_year: ArrayLike, system: SizingSettings
) -> FloatArray:
    """Return the Wh that reach the load from one Wp of array on each day."""
    plane_wh_m2 = tilted_wh_m2(
        latitude_deg,
        np.asarray(kt),
        np.asarray(day_of_year),
        tilt_deg=system.orientation_deg(latitude_deg)[0],
        albedo=system.albedo,
        anisotropy=system.anisotropy,
    )
    return plane_wh_m2 * (overall_efficiency(system) / RATED_IRRADIANCE_W_M2)


def overall_efficiency(system: SizingSettings) -> float:
    return system.array_efficiency * system.battery_efficiency * system.inverter_efficiency


def _relative_load(system: SizingSettings) -> FloatArray:
    return monthly_load_wh(system)[0] / mean_load_wh(system)


def kt_by_year(
    model: DailyModel, years: int, rng: np.random.Generator, years_a_piece: int = 100
) -> Iterator[FloatArray]:
    """Yield consecutive pieces of one series of Kt, each shaped (years, 365)."""
    pieces = list(Calendar(years).pieces(years_a_piece))
    for columns in track(model.stream(pieces, rng), "Simulating years", len(pieces)):
        yield columns["kt"].reshape(-1, DAYS_OF_YEAR.size)


def simulated_balance(
    model: DailyModel, system: SizingSettings, rng: np.random.Generator
) -> DailyBalance:
    """Return the balance of ``system.years`` synthetic years."""
    supply, done = np.empty((system.years, DAYS_OF_YEAR.size)), 0
    for kt in kt_by_year(model, system.years, rng):
        supply[done : done + len(kt)] = daily_supply(model.site.latitude, kt, DAYS_OF_YEAR, system)
        done += len(kt)
    return DailyBalance.of_years(supply, system)


def array_limits(balance: Balance) -> tuple[float, float]:
    """Return the smallest and the largest array that are considered."""
    balanced = 1 / balance.mean_supply if balance.mean_supply > 0 else 1.0
    return balanced / ARRAY_SPAN, balanced * ARRAY_SPAN


def smallest_battery_days(balance: Balance, array: float, llp: float) -> float:
    """Return the smallest battery for an array; infinity if a year's load is not enough."""
    search = SMALLEST_BATTERY_DAYS, MAX_BATTERY_DAYS, 1, balance.PRECISION
    return float(_smallest(lambda battery: balance.llp(array, battery) <= llp, *search)[0])


def _smallest(
    suffices: Callable[[FloatArray], BoolArray],
    least: float,
    most: float,
    searches: int,
    precision: float,
) -> FloatArray:
    """Run several searches at once for the smallest size that suffices, a row of sizes each.

    Loss of load never rises with either size. So this is bisection on a logarithmic scale, with
    several cuts in each round where the searches are too few to fill the kernel's lanes.
    """
    cuts = max(1, DESIGNS_AT_ONCE // searches)
    enough = np.full(searches, np.inf)
    low, ratio = np.full((searches, 1), least), most / least
    while ratio > 1 + precision:
        ratio **= 1 / (cuts + 1)
        sizes = low * ratio ** np.arange(1, cuts + 1)
        met = suffices(sizes)
        enough = np.minimum(enough, np.where(met, sizes, np.inf).min(axis=1))
        low = np.maximum(low, np.where(met, 0.0, sizes).max(axis=1, keepdims=True))
    return enough


def loss_of_load(
    supply: FloatArray, load: FloatArray, array: ArrayLike, storage: ArrayLike
) -> LossOfLoad:
    """Run the daily balance for every design.

    ``supply`` is that of a unit of array, and ``storage`` a battery's usable energy. A ``load``
    that is shorter than the supply, such as one year, is repeated.
    """
    failures, unserved = daily_shortfalls(supply, load, array, storage)
    repeats, rest = divmod(supply.size, load.size)
    asked = repeats * load.sum() + load[:rest].sum()
    return LossOfLoad(failures / supply.size, unserved / asked)
