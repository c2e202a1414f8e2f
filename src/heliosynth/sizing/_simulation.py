"""How a given array and battery do, on synthetic years or on a record's hours."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from heliosynth import NotEnoughData, Site
from heliosynth._arguments import as_validated, converting
from heliosynth._process import track
from heliosynth._seeds import seeded_rng
from heliosynth._setting_names import named, see
from heliosynth._short_repr import short_repr
from heliosynth.generators import DailyModel
from heliosynth.sizing._balance import Balance, simulated_balance
from heliosynth.sizing._checks import (
    check_inverter,
    check_settings,
    check_sizes,
    hourly_only_settings,
)
from heliosynth.sizing._flows import days_a_piece
from heliosynth.sizing._load import mean_load_wh
from heliosynth.sizing._performance import (
    bad_years,
    performance_table,
    ranked_years,
    rows_of_year,
    tally,
    worst_week,
)
from heliosynth.sizing._settings import SizingSettings
from heliosynth.sizing._uncertainty import range_errors, range_factor

if TYPE_CHECKING:
    from heliosynth.quality import ValidatedRecord

DEFAULT_PROFILE = "flat"
# The errors are those of an array that is sized for the loss of load found, within these limits.
_RANGE_LLP = (0.005, 0.05)
_WEEK_COLUMNS = ["month", "day", "hour", "pv_wh", "load_wh", "not_served_wh", "spilled_wh"]


@short_repr
@dataclass(frozen=True)
class Simulation:
    """The result of ``simulate_system``.

    Attributes:
        array_wp: Rated power of the array.
        battery_wh: Nominal capacity of the battery.
        site: The place.
        system: The settings, as they were given.
        table: A row for each ``case`` ("mean year", "bad year") and ``period`` ("year", "Jan",
            ... "Dec"), as ``heliosynth simulate --output`` writes it. The one-in-ten bad year is
            the mean of the years from the 85th to the 95th percentile of energy not served. It
            needs ten whole years.
        failure_days_pct: Of all simulated days with a load, those on which some is not served.
        energy_not_served_pct: Load that is not served, over all simulated days.
        whole_years: The years that could be ranked.
        bad_years: Those that make the bad year.
        heat_loss_pct: Output lost to the cells' temperature; NaN where it is not computed.
        failure_days_low_pct: The failure days if the model's error is as favourable as the 90 %
            range of a size allows; NaN for a record, or if that range is open.
        failure_days_high_pct: The same if it is as unfavourable.
        daily_failure_days_pct: Without a load profile, the failure days by the daily balance, with
            which ``size_system`` then works; else NaN.
        daily_energy_not_served_pct: The same for the energy not served.
    """

    array_wp: float
    battery_wh: float
    site: Site
    system: SizingSettings
    table: pd.DataFrame
    failure_days_pct: float
    energy_not_served_pct: float
    whole_years: int
    bad_years: tuple[int, ...]
    heat_loss_pct: float
    failure_days_low_pct: float = np.nan
    failure_days_high_pct: float = np.nan
    daily_failure_days_pct: float = np.nan
    daily_energy_not_served_pct: float = np.nan


def by_the_hour(system: SizingSettings) -> SizingSettings:
    """Return the settings with a load profile, which a simulation cannot do without."""
    return system.model_copy(update={"load_profile": system.load_profile or DEFAULT_PROFILE})


@converting(weather=as_validated)
def simulate_system(
    weather: "DailyModel | ValidatedRecord",
    array_wp: float,
    battery_wh: float,
    system: SizingSettings | None = None,
    seed: int = 0,
) -> Simulation:
    """Run a given system hour by hour, and say how it does in each month.

    The synthetic years are those of ``size_system`` for the same settings and seed. Of a record,
    the days with missing or suspect hours are left out, as in ``HourlyBalance.of_hours``.

    Args:
        weather: The site's daily generator, or a validated record of hours.
        array_wp: Rated power of the array [Wp].
        battery_wh: Nominal capacity of the battery [Wh].
        system: The load and the parts of the system. Without a ``load_profile``, the load is flat.
            The target, ``battery_days`` and the prices play no part.
        seed: The same seed gives the same synthetic years.

    Raises:
        NotEnoughData: The record has no hours, or no usable day.
    """
    from heliosynth.sizing._hourly import HourlyBalance

    system = system or SizingSettings()
    hourly = by_the_hour(system)
    check_sizes(array_wp, battery_wh)
    check_inverter(hourly, has_target=False)
    if not isinstance(weather, DailyModel):
        if weather.hourly is None:
            raise NotEnoughData(
                f"The record is {weather.resolution}, and a simulation needs hours.",
                ["model"],
                cure=f"Make a model of it with {named('fit_record')}, and give that in place of "
                f"the record{see('model')}.",
            )
        balance = HourlyBalance.of_record(weather, hourly)
        check_settings(weather.site, hourly, air_is_known=not np.isnan(balance.heat_loss))
        months = tally(balance.flows(array_wp, battery_wh), battery_wh, balance.dates)
        return replace(_gather(weather.site, balance, array_wp, battery_wh, months), system=system)

    check_settings(weather.site, hourly, air_is_known=weather.monthly_temp_air_c is not None)
    rng = seeded_rng(seed, "size")
    balance = HourlyBalance.of_model(weather, hourly, rng)
    months = tally(_tracked_flows(balance, array_wp, battery_wh), battery_wh)
    result = _gather(weather.site, balance, array_wp, battery_wh, months)
    array, days = _relative_sizes(hourly, array_wp, battery_wh)
    low, high = _failure_range_pct(weather, balance, array, days, result.failure_days_pct, rng)
    result = replace(result, system=system, failure_days_low_pct=low, failure_days_high_pct=high)
    if system.load_profile is not None or hourly_only_settings(system):
        return result
    daily = simulated_balance(weather, system, seeded_rng(seed, "size")).loss(array, days)
    return replace(
        result,
        daily_failure_days_pct=100 * float(daily.failure_days),
        daily_energy_not_served_pct=100 * float(daily.energy_not_served),
    )


def operation(
    site: Site, balance: Balance, array_wp: float, battery_wh: float
) -> tuple[Simulation, pd.DataFrame]:
    """Return how a design does on the synthetic years that sized it, and a bad year's worst week.

    That year is at the 90th percentile; of fewer than ten years, it is the worst.
    """
    months = tally(_tracked_flows(balance, array_wp, battery_wh), battery_wh)
    ranked = ranked_years(months)
    year = int(ranked[-(ranked.size // 10) - 1])
    # A full battery forgets its past, so the run may start in any earlier year that filled it.
    filled = months.index.get_level_values("year")[months["full_days"] > 0]
    first = int(filled[filled < year].to_numpy().max(initial=1))
    part = balance._part(slice(365 * (first - 1), 365 * year))
    flows = worst_week(rows_of_year(part.flows(array_wp, battery_wh), year - first + 1))
    week = flows.reindex(columns=_WEEK_COLUMNS, fill_value=24).assign(
        state_of_charge_pct=100 * flows["state_of_charge"],
        lowest_allowed_pct=100 * (1 - balance.system.depth_of_discharge),
    )
    return _gather(site, balance, array_wp, battery_wh, months), week


def _tracked_flows(balance: Balance, array_wp: float, battery_wh: float) -> Iterator[pd.DataFrame]:
    pieces = -(-balance.days // days_a_piece(balance.supply))
    return track(balance.flows(array_wp, battery_wh), "Running the system", pieces)


def _gather(
    site: Site, balance: Balance, array_wp: float, battery_wh: float, months: pd.DataFrame
) -> Simulation:
    ranked, total = ranked_years(months), months.sum()
    bad = bad_years(ranked)
    return Simulation(
        array_wp=array_wp,
        battery_wh=battery_wh,
        site=site,
        system=balance.system,
        table=performance_table(months, bad),
        failure_days_pct=100 * float(total["failure_days"] / total["load_days"]),
        energy_not_served_pct=100 * float(total["not_served_wh"] / total["load_wh"]),
        whole_years=ranked.size,
        bad_years=tuple(sorted(bad.tolist())),
        heat_loss_pct=100 * balance.heat_loss,
    )


def _relative_sizes(
    system: SizingSettings, array_wp: float, battery_wh: float
) -> tuple[float, float]:
    load_wh = mean_load_wh(system)
    return array_wp / load_wh, battery_wh * system.inverter_efficiency / load_wh


def _failure_range_pct(
    model: DailyModel,
    balance: Balance,
    array: float,
    battery_days: float,
    failure_days_pct: float,
    rng: np.random.Generator,
) -> tuple[float, float]:
    """A site that needs some factor more array is like this one with that much less of it."""
    target = {"llp": float(np.clip(failure_days_pct / 100, *_RANGE_LLP)), "criterion": "days"}
    sized = replace(balance, system=balance.system.model_copy(update=target))
    factor = float(range_factor(range_errors(model, sized, [battery_days], rng).total)[0])
    if not np.isfinite(factor):
        return np.nan, np.nan
    low, high = 100 * balance.loss([array * factor, array / factor], battery_days).failure_days
    return float(low), float(high)
