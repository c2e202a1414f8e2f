"""Where the energy of one design goes, hour by hour and day by day."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from heliosynth._calendar import MONTH_OF_DAY, MONTH_STARTS
from heliosynth._types import FloatArray, IntArray
from heliosynth.sizing._hourly_kernel import Hours, trace
from heliosynth.sizing._load import mean_load_wh
from heliosynth.sizing._settings import SizingSettings

_FLOWS = ("pv", "load", "served", "not_served", "spilled", "battery_loss", "inverter_loss")
ENERGIES = [f"{name}_wh" for name in _FLOWS]

_STEPS_A_PIECE = 20 * 365 * 24


def days_a_piece(supply: FloatArray) -> int:
    return _STEPS_A_PIECE // supply[0].size


def _pieces(supply: FloatArray) -> Iterator[IntArray]:
    length = days_a_piece(supply)
    for start in range(0, len(supply), length):
        yield np.arange(start, min(start + length, len(supply)))


def flow_pieces(
    hours: Hours,
    load: FloatArray,
    dates: pd.DatetimeIndex | None,
    system: SizingSettings,
    array_wp: float,
    battery_wh: float,
) -> Iterator[pd.DataFrame]:
    """Yield the tables of ``HourlyBalance.flows``."""
    # The kernel counts in mean days of load. One of those takes `dc_wh` before the inverter.
    day_wh = mean_load_wh(system)
    dc_wh = day_wh / system.inverter_efficiency
    efficiency, depth = hours.battery_efficiency, system.depth_of_discharge
    held = full = depth * battery_wh / dc_wh
    for days in _pieces(hours.supply):
        pv = hours.supply[days].ravel().astype(float) * (array_wp / day_wh)
        asked, carried = load[days % len(load)].ravel(), hours.load[days % len(load)].ravel()
        charge, short = trace(pv - carried, efficiency, hours.most_stored, full, held)
        charged = np.diff(charge, prepend=held).clip(0) / efficiency
        held, served = charge[-1], (carried - short).clip(0)
        stored_wh = charge * dc_wh + (1 - depth) * battery_wh
        yield pd.DataFrame(
            {name: np.repeat(values, 24) for name, values in _calendar(days, dates).items()}
            | {
                "hour": np.tile(np.arange(1, 25), days.size),
                "pv_wh": pv * dc_wh,
                "load_wh": asked * day_wh,
                "served_wh": served * day_wh,
                "not_served_wh": (asked - carried + short) * day_wh,
                "spilled_wh": (pv - carried - charged).clip(0) * dc_wh,
                "battery_loss_wh": charged * (1 - efficiency) * dc_wh,
                "inverter_loss_wh": served * (dc_wh - day_wh),
                "stored_wh": stored_wh,
                "state_of_charge": stored_wh / (battery_wh or np.nan),
                "full": charge >= full,
                "empty": charge <= 0,
            },
            copy=False,
        )


def daily_flow_pieces(
    supply: FloatArray, load: FloatArray, system: SizingSettings, array_wp: float, battery_wh: float
) -> Iterator[pd.DataFrame]:
    """Yield the tables of ``DailyBalance.flows``."""
    day_wh = mean_load_wh(system)
    dc_wh = day_wh / system.inverter_efficiency
    # All that is not spilled passes through the battery, so a day of load takes this of the array.
    array_wh, depth = dc_wh / system.battery_efficiency, system.depth_of_discharge
    held = full = depth * battery_wh / dc_wh
    for days in _pieces(supply):
        pv, asked = supply[days] * (array_wp / day_wh), load[days % len(load)]
        charge, short = trace(pv - asked, 1.0, np.inf, full, held)
        spilled = (pv - asked - (full - np.append(held, charge[:-1]))).clip(0)
        held, served = charge[-1], (asked - short).clip(0)
        stored_wh = charge * dc_wh + (1 - depth) * battery_wh
        yield pd.DataFrame(
            _calendar(days, None)
            | {
                "pv_wh": pv * array_wh,
                "load_wh": asked * day_wh,
                "served_wh": served * day_wh,
                "not_served_wh": short * day_wh,
                "spilled_wh": spilled * array_wh,
                "battery_loss_wh": (pv - spilled) * (array_wh - dc_wh),
                "inverter_loss_wh": served * (dc_wh - day_wh),
                "stored_wh": stored_wh,
                "state_of_charge": stored_wh / (battery_wh or np.nan),
                "full": charge >= full,
                "empty": charge <= 0,
            },
            copy=False,
        )


def _calendar(days: IntArray, dates: pd.DatetimeIndex | None) -> dict[str, IntArray]:
    if dates is not None:
        parts = ("year", "month", "day")
        return {name: getattr(dates[days], name).to_numpy(dtype=int) for name in parts}
    years, day = np.divmod(days, 365)
    month = MONTH_OF_DAY[day]
    return {"year": years + 1, "month": month, "day": day - MONTH_STARTS[month - 1] + 1}


def by_day(flows: pd.DataFrame) -> pd.DataFrame:
    """Gather whole days of hourly flows."""
    hours = {name: column.to_numpy().reshape(-1, 24) for name, column in flows.items()}
    return pd.DataFrame(
        {name: hours[name][:, 0].copy() for name in ("year", "month", "day")}
        | {name: hours[name].sum(axis=1) for name in ENERGIES}
        | {name: hours[name][:, -1].copy() for name in ("stored_wh", "state_of_charge")}
        | {name: hours[name].any(axis=1) for name in ("full", "empty")}
        | {
            "hours_not_served": np.count_nonzero(hours["not_served_wh"], axis=1),
            "lowest_state_of_charge": hours["state_of_charge"].min(axis=1),
        }
    )
