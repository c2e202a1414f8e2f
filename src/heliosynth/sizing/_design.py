"""Size a stand-alone system in Wp and Wh."""

from dataclasses import asdict, dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from heliosynth import Site
from heliosynth._arguments import as_model, as_site, converting
from heliosynth._errors import NotEnoughData, warn
from heliosynth._process import track
from heliosynth._seeds import seeded_rng
from heliosynth._short_repr import short_repr
from heliosynth.generators import DailyModel
from heliosynth.sizing._balance import (
    ARRAY_SPAN,
    SMALLEST_BATTERY_DAYS,
    Balance,
    DailyBalance,
    array_limits,
    smallest_battery_days,
)
from heliosynth.sizing._checks import (
    check_battery_lasts_the_night,
    check_inverter,
    check_settings,
    check_years,
)
from heliosynth.sizing._error_budget import ErrorBudget
from heliosynth.sizing._load import mean_load_wh, peak_month
from heliosynth.sizing._settings import MAX_BATTERY_DAYS, SizingSettings
from heliosynth.sizing._trials import (
    best_tilt_deg,
    evening_excess,
    synthetic_balance,
    trial_balance,
)
from heliosynth.sizing._uncertainty import range_errors, range_factor, years_behind

_DEFAULT_BATTERY_DAYS = 3.0
# Beyond this multiple of the array that covers the yearly load, most of the output is thrown away.
_WASTEFUL_OVERSIZE = 10
_BATTERY_CANDIDATES = 16
_COST_ROUNDS = 3


@short_repr
@dataclass(frozen=True)
class Design:
    """An array and a battery that together just meet the target.

    Attributes:
        design: "chosen battery" or "cheapest".
        array_wp: Rated power of the array.
        array_low_wp: Lower end of the 90 % range, which has the three errors named below.
        array_high_wp: Its upper end.
        battery_wh: Nominal capacity of the battery.
        battery_low_wh: The same range as a battery beside the array of ``array_wp``.
        battery_high_wh: Its upper end; infinite if no battery makes up for a short array.
        battery_days: The battery in days of mean load, over the days that have one.
        failure_days_pct: Of the days with a load, those on which some is not served.
        energy_not_served_pct: Load that is not served.
        tilt_deg: Tilt of the array.
        critical_month: The month, 1 to 12, with the least sun for its load.
        record_years: The length of record that the range stands for.
        cost: Price of array and battery; NaN without prices.
        azimuth_deg: Where the array faces, clockwise from north.
        peak_load_month: The first month, 1 to 12, of highest load.
        peak_load_battery_days: The battery in days of that month's load.
        heat_loss_pct: Output lost to the cells' temperature; NaN where it is not computed.
        evening_array_wp: For a design of the daily balance, the array that the hourly one gives
            for an evening load. It is infinite if none will do, and NaN with a battery so large
            that the hours cannot matter.
        record_error_pct: How far up the range would reach from the record's length alone.
        generator_error_pct: The same from the generator's error for this kind of input.
        satellite_error_pct: The same from a satellite's error; 0 for measured input.
        UNITS: The unit of ``cost``, for ``write_table``.
    """

    design: str
    array_wp: float
    array_low_wp: float
    array_high_wp: float
    battery_wh: float
    battery_low_wh: float
    battery_high_wh: float
    battery_days: float
    failure_days_pct: float
    energy_not_served_pct: float
    tilt_deg: float
    critical_month: int
    record_years: int
    cost: float
    azimuth_deg: float = np.nan
    peak_load_month: int = 1
    peak_load_battery_days: float = np.nan
    heat_loss_pct: float = np.nan
    evening_array_wp: float = np.nan
    record_error_pct: float = np.nan
    generator_error_pct: float = np.nan
    satellite_error_pct: float = np.nan
    UNITS: ClassVar[dict[str, str]] = {"cost": "currency of the prices"}


@converting(site=as_site)
def required_array(
    site: Site, kt: ArrayLike, day_of_year: ArrayLike, *, battery_days: float, llp: float
) -> float:
    """Return the smallest array, in Wp per Wh of daily load, with at most ``llp`` failure days.

    The system is Macagnan's: his tilt rule, a constant load, no losses and 80 % depth of discharge,
    with Hay's own anisotropy index.

    Args:
        site: The place; only its latitude counts.
        kt: Each day's clearness index. Days with NaN are dropped, except those of polar night.
        day_of_year: Each day's number, 1 to 366.
        battery_days: Nominal battery, in days of load.
        llp: Accepted share of failure days, 0 to 1.

    Raises:
        NotEnoughData: There is no usable day, or no array meets the target.

    References:
        Macagnan (1989), MSc thesis, UFRGS, chapter 6.
    """
    return _smallest_array(DailyBalance.of_days(site.latitude, kt, day_of_year), battery_days, llp)


@converting(model=as_model)
def size_system(
    model: DailyModel, system: SizingSettings | None = None, seed: int = 0
) -> list[Design]:
    """Return the design for the chosen battery and, if prices are given, the cheapest design.

    With prices and no ``battery_days``, the cheapest is the only one. With a ``load_profile`` the
    balance is hourly, and else daily. The answers are those of ``heliosynth size`` for the same
    seed.

    Args:
        model: The site's daily generator.
        system: The load, the target and the parts of the system.
        seed: The same seed gives the same designs.

    Raises:
        InputError: No array meets the target, or the years are too few to show it.

    References:
        Macagnan (1989), MSc thesis, UFRGS, chapter 6.
    """
    rng = seeded_rng(seed, "size")
    balance = checked_balance(model, system or SizingSettings(), rng, seed)
    return designs_for(model, balance, rng, seed)


def checked_balance(
    model: DailyModel, system: SizingSettings, rng: np.random.Generator, seed: int = 0
) -> Balance:
    """Return the synthetic years on which to size, at the best tilt if that is asked for."""
    check_settings(model.site, system, air_is_known=model.monthly_temp_air_c is not None)
    check_years(system)
    check_inverter(system)
    if system.tilt_deg == "best":
        system = system.model_copy(update={"tilt_deg": _best_tilt_deg(model, system, seed)})
    return synthetic_balance(model, system, rng)


def _best_tilt_deg(model: DailyModel, system: SizingSettings, seed: int) -> float:
    """Return the best tilt for the first design: the chosen battery, or else the cheapest."""
    days = system.battery_days or _DEFAULT_BATTERY_DAYS
    if system.price_per_wp and system.price_per_wh and not system.battery_days:
        usual = trial_balance(model, system.model_copy(update={"tilt_deg": None}), seed)
        days = cheapest_battery_days(usual, system.llp, system.price_per_wp, system.price_per_wh)
    return best_tilt_deg(model, system, days, seed)


def designs_for(
    model: DailyModel, balance: Balance, rng: np.random.Generator, seed: int = 0
) -> list[Design]:
    """Return the designs of ``size_system`` for synthetic years that are already at hand."""
    system = balance.system
    batteries = _batteries(balance)
    days = list(batteries.values())
    arrays = [_smallest_array(balance, battery, system.llp) for battery in days]
    budgets = map(ErrorBudget, *range_errors(model, balance, days, rng))
    sizes = zip(batteries.items(), arrays, budgets, strict=True)
    designs = [_design(model, balance, *battery, array, errors) for battery, array, errors in sizes]
    if system.load_profile is not None:
        return designs
    excesses = evening_excess(model, system, days, seed).tolist()
    return [
        replace(design, evening_array_wp=design.array_wp * excess)
        for design, excess in zip(designs, excesses, strict=True)
    ]


def design_table(designs: list[Design]) -> dict[str, list[Any]]:
    """Return the columns of a table: the fields of ``Design``, with a row for each.

    Args:
        designs: The result of ``size_system``.
    """
    return {name: [getattr(design, name) for design in designs] for name in asdict(designs[0])}


def _smallest_array(balance: Balance, battery_days: float, llp: float) -> float:
    """Return the smallest array for one battery, or say why there is none."""
    array = float(balance.smallest_arrays(battery_days, llp))
    if np.isfinite(array):
        return array
    largest = array_limits(balance)[1]
    needed = smallest_battery_days(balance, largest, llp)
    least = f"{np.ceil(needed):.0f}" if needed > 5 else f"{np.ceil(10 * needed) / 10:g}"
    cure = (
        f"The battery must hold at least {least} days, and more for an array of "
        "sensible size; or accept a higher loss of load."
        if np.isfinite(needed)
        else "Accept a higher loss of load."
    )
    system = balance.system
    dark = "dark spells" if isinstance(balance, DailyBalance) else "nights and dark spells"
    if system.max_charge_w:
        free = replace(balance, system=system.model_copy(update={"max_charge_w": None}))
        if free.llp(largest, battery_days) <= llp:
            raise NotEnoughData(
                f"Charging at {system.max_charge_w:g} W does not refill the battery in the hours "
                f"of daylight, so no array meets a loss of load of {llp:g}. Raise that limit."
            )
    raise NotEnoughData(
        f"No array meets a loss of load of {llp:g} with a battery of {battery_days:g} days: the "
        f"{dark} here outlast the battery, and even {ARRAY_SPAN:g} times the array that "
        f"covers the yearly load leaves {float(balance.llp(largest, battery_days)):.3g}. {cure}"
    )


def cheapest_battery_days(
    balance: Balance, llp: float, price_per_wp: float, price_per_wh: float
) -> float:
    """Return the battery with which battery and smallest array together cost least.

    A daily balance does not see the night, so at least one day of load is kept usable. The cost
    along an iso-reliability curve has one valley, on which each round closes in.
    """
    low, high = _least_battery_days(balance), MAX_BATTERY_DAYS
    for _ in track(range(_COST_ROUNDS), "Seeking the cheapest design", _COST_ROUNDS):
        batteries = np.geomspace(low, high, _BATTERY_CANDIDATES)
        battery_wh = batteries / balance.system.inverter_efficiency
        cost = price_per_wp * balance.smallest_arrays(batteries, llp) + price_per_wh * battery_wh
        best = int(cost.argmin()) if np.isfinite(cost).any() else _BATTERY_CANDIDATES - 1
        low, high = batteries[max(best - 1, 0)], batteries[min(best + 1, _BATTERY_CANDIDATES - 1)]
    return float(batteries[best])


def _least_battery_days(balance: Balance) -> float:
    if isinstance(balance, DailyBalance):
        return min(1 / balance.system.depth_of_discharge, MAX_BATTERY_DAYS)
    return SMALLEST_BATTERY_DAYS


def _batteries(balance: Balance) -> dict[str, float]:
    system, batteries = balance.system, {}
    if system.battery_days or not system.price_per_wp:
        batteries["chosen battery"] = system.battery_days or _DEFAULT_BATTERY_DAYS
    if system.price_per_wp and system.price_per_wh:
        prices = system.price_per_wp, system.price_per_wh
        batteries["cheapest"] = cheapest_battery_days(balance, system.llp, *prices)
    if isinstance(balance, DailyBalance):
        if batteries.get("cheapest") == (least := _least_battery_days(balance)):
            warn(
                f"At these prices the cheapest battery is the smallest considered: {least:.3g} "
                "days, which leaves one day usable to carry the night."
            )
        for days in batteries.values():
            check_battery_lasts_the_night(system, days)
    return batteries


def _design(
    model: DailyModel, balance: Balance, name: str, days: float, array: float, errors: ErrorBudget
) -> Design:
    system, load_wh = balance.system, mean_load_wh(balance.system)
    oversize = array * balance.mean_supply
    if oversize > _WASTEFUL_OVERSIZE:
        warn(
            f"Over a year the array yields {oversize:.0f} times the load. A larger battery, "
            "or another source for the darkest days, would allow a far smaller one."
        )
    day_wh = load_wh / system.inverter_efficiency
    factor = float(range_factor(errors.total))
    record_pct, generator_pct, satellite_pct = (100 * range_factor(np.array(errors)) - 100).tolist()
    # A site that needs `factor` times the array is like this one with that much less of it.
    low_days, high_days = 0.0, np.inf
    if np.isfinite(factor):
        low_days = smallest_battery_days(balance, array * factor, system.llp)
        high_days = smallest_battery_days(balance, array / factor, system.llp)
    loss = balance.loss(array, days)
    array_wp, battery_wh = array * load_wh, days * day_wh
    tilt_deg, azimuth_deg = system.orientation_deg(model.site.latitude)
    month, peak = peak_month(system)
    return Design(
        design=name,
        array_wp=array_wp,
        array_low_wp=array_wp / factor,
        array_high_wp=array_wp * factor,
        battery_wh=battery_wh,
        battery_low_wh=min(low_days, days) * day_wh,
        battery_high_wh=max(high_days, days) * day_wh,
        battery_days=days,
        failure_days_pct=100 * float(loss.failure_days),
        energy_not_served_pct=100 * float(loss.energy_not_served),
        tilt_deg=tilt_deg,
        critical_month=balance.critical_month()[0],
        record_years=max(round(years_behind(model, system.record_years)), 1),
        cost=array_wp * (system.price_per_wp or np.nan)
        + battery_wh * (system.price_per_wh or np.nan),
        azimuth_deg=azimuth_deg,
        peak_load_month=month,
        peak_load_battery_days=days / peak,
        heat_loss_pct=100 * balance.heat_loss,
        record_error_pct=record_pct,
        generator_error_pct=generator_pct,
        satellite_error_pct=satellite_pct,
    )
