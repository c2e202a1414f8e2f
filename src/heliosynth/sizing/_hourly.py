"""The hourly energy balance of a stand-alone system."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from heliosynth import NotEnoughData, Site
from heliosynth._arguments import as_hourly_table, as_model, as_site, as_validated, converting
from heliosynth._calendar import MONTH_OF_DAY, MONTH_STARTS
from heliosynth._errors import InputError
from heliosynth._short_repr import short_repr
from heliosynth.generators import DailyModel
from heliosynth.sizing._array import known_air_c, measured_output, synthetic_output
from heliosynth.sizing._balance import Balance, LossOfLoad
from heliosynth.sizing._checks import check_sizes
from heliosynth.sizing._flows import by_day, flow_pieces
from heliosynth.sizing._hourly_kernel import Hours, shortfalls
from heliosynth.sizing._load import hourly_load_wh, mean_load_wh
from heliosynth.sizing._settings import MAX_HOURLY_YEARS, SizingSettings

if TYPE_CHECKING:
    from heliosynth.quality import ValidatedRecord


@short_repr
@dataclass(frozen=True)
class HourlyBalance(Balance):
    """A stand-alone system's supply and load hour by hour, on which any design can be tried.

    The load takes from the array directly. The surplus charges the battery, and only that energy
    bears the battery's loss. A failure day is a local day with any load not served. Without a
    ``load_profile`` in the settings, the load is flat.

    Attributes:
        supply: Wh that one Wp can give to the load directly, shaped (days, 24).
        load: Each hour's load, in mean days; a single year of it where all years are alike.
        month: The month, counted from 0, of each row of ``load``.
        system: The settings behind these.
        heat_loss: The share of the output that the cells' temperature takes; NaN if not computed.
        dates: The local day of each row of a measured record; None for synthetic years.
    """

    dates: pd.DatetimeIndex | None = None
    # Three rounds of a search reach this, which is far finer than the weather allows.
    PRECISION: ClassVar[float] = 4e-4

    @classmethod
    @converting(model=as_model)
    def of_model(cls, model: DailyModel, system: SizingSettings, rng: np.random.Generator) -> Self:
        """Take ``system.years`` synthetic years, which need 35 kB each.

        Args:
            model: The site's daily generator. Without a longitude, the clock is solar time.
            system: The plane, load and efficiencies.
            rng: The random stream. The days are those of a ``DailyBalance`` of the same stream.
        """
        if system.years > MAX_HOURLY_YEARS:
            raise InputError(
                f"The hourly balance takes up to {MAX_HOURLY_YEARS:,} years, not "
                f"{system.years:,}. Simulate fewer."
            )
        heated = known_air_c(model, system) is not None
        efficiency = system.efficiency_before_battery(heat_is_computed=heated)
        supply, done, hot, rated = np.empty((365 * system.years, 24), np.float32), 0, 0.0, 0.0
        for output, rated_wh in synthetic_output(model, system, system.years, rng):
            np.multiply(output, efficiency, out=supply[done : done + len(output)])
            done, hot, rated = done + len(output), hot + output.sum(dtype=float), rated + rated_wh
        heat_loss = 1 - hot / rated if rated else 0.0
        return replace(cls.of_years(supply, system), heat_loss=heat_loss if heated else np.nan)

    @classmethod
    def of_years(cls, supply: ArrayLike, system: SizingSettings) -> Self:
        """Take the supply of whole 365-day years, such as another program's.

        Args:
            supply: Wh that one Wp can give to the load directly in each hour, from 00-01 h of
                1 January on.
            system: The load, the battery and the limits.
        """
        supply = np.ascontiguousarray(supply, dtype=np.float32)
        if not supply.size or supply.size % 8760 or not 0 <= supply.min() <= supply.max() < np.inf:
            raise InputError("The supply must be whole years of 8,760 values of zero or more.")
        load = hourly_load_wh(system) / mean_load_wh(system)
        return cls(supply.reshape(-1, 24), load, MONTH_OF_DAY - 1, system)

    @classmethod
    @converting(site=as_site, hours=as_hourly_table)
    def of_hours(cls, site: Site, hours: pd.DataFrame, system: SizingSettings) -> Self:
        """Take measured hours.

        A day is left out if its missing hours hold over 3 % of its H0, and the battery keeps its
        charge across the gap. Other missing hours get the Kt of their day.

        Args:
            site: The place, with its longitude.
            hours: Indexed by the end of each hour, in UTC unless it has a zone: ``ghi_wh_m2``, and
                where measured ``dhi_wh_m2``, ``dni_wh_m2`` and ``temp_air_c``. NaN is a gap.
            system: The plane, load and efficiencies. Its ``temp_air_c`` goes before the record's.
        """
        (output, rated), dates, late_h, heated = measured_output(site, hours, system)
        month = dates.month.to_numpy() - 1
        # 29 February has the load of 1 March.
        load = hourly_load_wh(system)[MONTH_STARTS[month] + dates.day.to_numpy() - 1]
        load += abs(late_h) * (np.roll(load, -1 if late_h > 0 else 1, axis=1) - load)
        if not load.any():
            raise NotEnoughData("The record has no usable day on which there is a load.")
        supply = output * system.efficiency_before_battery(heat_is_computed=heated)
        heat_loss = float(1 - output.sum() / rated) if heated and rated else np.nan
        load /= mean_load_wh(system)
        return cls(supply.astype(np.float32), load, month, system, heat_loss, dates)

    @classmethod
    @converting(record=as_validated)
    def of_record(cls, record: "ValidatedRecord", system: SizingSettings) -> Self:
        """Take the valid hours of a record, as ``of_hours`` does.

        Args:
            record: A validated record of hours or shorter intervals.
            system: The plane, load and efficiencies.
        """
        if record.hourly is None:
            raise NotEnoughData(f"The record is {record.resolution}, and this needs hours.")
        valid = record.hourly["ghi_wh_m2"].where(record.valid)
        return cls.of_hours(record.site, record.hourly.assign(ghi_wh_m2=valid), system)

    def loss(self, array: ArrayLike, battery_days: ArrayLike) -> LossOfLoad:
        """Return each design's shares, 0 to 1, of ``failure_days`` and ``energy_not_served``.

        Args:
            array: Arrays, in Wp per Wh of daily load.
            battery_days: Nominal batteries, in days of load; broadcast against ``array``.
        """
        storage = self.system.depth_of_discharge * np.asarray(battery_days)
        failures, unserved = shortfalls(self._hours, array, storage)
        loaded_days, asked = self._demand
        return LossOfLoad(failures / loaded_days, unserved / asked)

    def flows(self, array_wp: float, battery_wh: float) -> Iterator[pd.DataFrame]:
        """Run one design, and yield its hours in pieces of whole days, some twenty years each.

        In every hour, ``pv_wh`` is the sum of ``served_wh``, ``spilled_wh``, ``battery_loss_wh``,
        ``inverter_loss_wh`` and the rise of ``stored_wh``. The battery starts full.

        Args:
            array_wp: Rated power of the array [Wp].
            battery_wh: Nominal capacity of the battery [Wh].

        Returns:
            Tables of ``year``, ``month``, ``day`` and ``hour`` (its end in standard time, 1 to 24);
            ``pv_wh``, after heat and the array's efficiency; ``load_wh``, ``served_wh`` and
            ``not_served_wh``; ``spilled_wh``, for which the battery has no room or the charger no
            power; the two losses; and at the hour's end ``stored_wh``, its share of the nominal
            capacity ``state_of_charge``, and whether the battery is ``full`` or, at its permitted
            discharge, ``empty``.
        """
        check_sizes(array_wp, battery_wh)
        return flow_pieces(self._hours, self.load, self.dates, self.system, array_wp, battery_wh)

    def daily_flows(self, array_wp: float, battery_wh: float) -> pd.DataFrame:
        """Run one design, and return a row for each day.

        Args:
            array_wp: Rated power of the array [Wp].
            battery_wh: Nominal capacity of the battery [Wh].

        Returns:
            The columns of ``flows`` but ``hour``: energies as totals, the charge at the day's end,
            and ``full`` and ``empty`` if the battery was so in any hour. Also ``hours_not_served``
            and ``lowest_state_of_charge``.
        """
        return pd.concat(map(by_day, self.flows(array_wp, battery_wh)), ignore_index=True)

    def _part(self, days: slice) -> Self:
        part = super()._part(days)
        return part if self.dates is None else replace(part, dates=self.dates[days])

    @cached_property
    def _hours(self) -> Hours:
        system, day_wh = self.system, mean_load_wh(self.system)
        # A load of exactly the limit is carried, however its scaling has rounded it.
        limit = (system.max_inverter_w or np.inf) / day_wh
        carried = np.where(self.load > limit * (1 + 1e-9), limit, self.load)
        charger = (system.max_charge_w or np.inf) * system.inverter_efficiency / day_wh
        efficiency = float(system.battery_efficiency)
        overload = (self.load - carried).sum(axis=1)
        return Hours(self.supply, carried, overload, efficiency, charger * efficiency)
