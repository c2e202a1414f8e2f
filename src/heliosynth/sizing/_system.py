"""Size a stand-alone system in Wp and Wh."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from heliosynth._errors import InputError, warn
from heliosynth._seeds import seeded_rng
from heliosynth.generators import DailyModel
from heliosynth.sizing._cost import cheapest_battery_days
from heliosynth.sizing._design import smallest_array, smallest_battery_days
from heliosynth.sizing._duty import DailyBalance, mean_load_wh
from heliosynth.sizing._range import range_factors, record_years
from heliosynth.sizing._settings import MAX_YEARS, SizingSettings
from heliosynth.sizing._synthetic import synthetic_duty
from heliosynth.solar import default_tilt_deg

COST_UNIT = {"cost": "currency of the prices"}

_DEFAULT_BATTERY_DAYS = 3.0
# Failure days come in spells, so a share that rests on fewer of them is rough.
_FAILURE_DAYS_FOR_A_STEADY_ANSWER = 100
# Beyond this multiple of the array that covers the yearly load, most of the output is thrown away.
_WASTEFUL_OVERSIZE = 10


@dataclass(frozen=True)
class Design:
    """An array and a battery that together just meet the target.

    Attributes:
        design: "chosen battery" or "cheapest".
        array_wp: Rated power of the array.
        array_low_wp: Lower end of the 90 % range that the record's length leaves open.
        array_high_wp: Its upper end.
        battery_wh: Nominal capacity of the battery.
        battery_low_wh: The same range as a battery beside the array of ``array_wp``.
        battery_high_wh: Its upper end; infinite if no battery makes up for a short array.
        battery_days: The battery in days of mean load.
        failure_days_pct: Days on which some load is not served.
        energy_not_served_pct: Load that is not served.
        tilt_deg: Tilt of the array towards the equator.
        critical_month: The month, 1 to 12, with the least sun for its load.
        record_years: The length of record that the range stands for.
        cost: Price of array and battery; NaN without prices.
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


def size_system(
    model: DailyModel, system: SizingSettings | None = None, seed: int = 0
) -> list[Design]:
    """Return the design for the chosen battery and, if prices are given, the cheapest design.

    With prices and no ``battery_days``, the cheapest is the only one. The answers are those of
    ``heliosynth size`` for the same seed.

    Raises:
        InputError: No array meets the target, or the years are too few to show it.
    """
    rng = seeded_rng(seed, "size")
    return designs_for(model, checked_balance(model, system or SizingSettings(), rng), rng)


def checked_balance(
    model: DailyModel, system: SizingSettings, rng: np.random.Generator
) -> DailyBalance:
    """Return the synthetic years on which to size, if they are enough to show the target."""
    allowed_days = system.llp * 365 * system.years
    if allowed_days < _FAILURE_DAYS_FOR_A_STEADY_ANSWER:
        steady = np.ceil(_FAILURE_DAYS_FOR_A_STEADY_ANSWER / (365 * system.llp))
        cure = (
            f"Simulate {steady:.0f} years or more"
            if steady <= MAX_YEARS
            else "Accept a higher loss of load"
        )
        problem = (
            f"A loss of load of {system.llp:g} is {allowed_days:.2g} days in {system.years} years"
        )
        if allowed_days < 1:
            raise InputError(f"{problem}, too little to measure. {cure}.")
        warn(f"{problem}, so the answer changes much with the seed. {cure}.")
    return synthetic_duty(model, system, rng)


def designs_for(model: DailyModel, duty: DailyBalance, rng: np.random.Generator) -> list[Design]:
    """Return the designs of ``size_system`` for synthetic years that are already at hand."""
    batteries = _batteries(duty)
    arrays = [smallest_array(duty, days, duty.system.llp) for days in batteries.values()]
    factors = range_factors(model, duty.system, list(batteries.values()), rng)
    return [
        _design(name, model, duty, array, batteries[name], float(factor))
        for name, array, factor in zip(batteries, arrays, factors, strict=True)
    ]


def design_table(designs: list[Design]) -> dict[str, list[Any]]:
    """Return a row for each design."""
    return {name: [getattr(design, name) for design in designs] for name in asdict(designs[0])}


def _batteries(duty: DailyBalance) -> dict[str, float]:
    system, batteries = duty.system, {}
    if system.battery_days or not system.price_per_wp:
        batteries["chosen battery"] = days = system.battery_days or _DEFAULT_BATTERY_DAYS
        if days * system.depth_of_discharge < 0.75:
            warn(
                f"Only {days * system.depth_of_discharge:.2g} days of load are usable in this "
                "battery. The balance is daily and does not check that it lasts the night."
            )
    if system.price_per_wp and system.price_per_wh:
        prices = system.price_per_wp, system.price_per_wh
        batteries["cheapest"] = cheapest_battery_days(duty, system.llp, *prices)
    return batteries


def _design(
    name: str,
    model: DailyModel,
    duty: DailyBalance,
    array: float,
    battery_days: float,
    factor: float,
) -> Design:
    system, load_wh = duty.system, mean_load_wh(duty.system)
    oversize = array * duty.supply.mean()
    if oversize > _WASTEFUL_OVERSIZE:
        warn(
            f"Over a year the array yields {oversize:.0f} times the load. A larger battery, or "
            "another source for the darkest days, would allow a far smaller one."
        )
    day_wh = load_wh / system.inverter_efficiency
    # A site that needs `factor` times the array is like this one with that much less of it.
    low_days, high_days = (
        (smallest_battery_days(duty, array * scale, system.llp) for scale in (factor, 1 / factor))
        if np.isfinite(factor)
        else (0.0, np.inf)
    )
    loss = duty.loss(array, battery_days)
    array_wp, battery_wh = array * load_wh, battery_days * day_wh
    return Design(
        design=name,
        array_wp=array_wp,
        array_low_wp=array_wp / factor,
        array_high_wp=array_wp * factor,
        battery_wh=battery_wh,
        battery_low_wh=min(low_days, battery_days) * day_wh,
        battery_high_wh=max(high_days, battery_days) * day_wh,
        battery_days=battery_days,
        failure_days_pct=100 * float(loss.failure_days),
        energy_not_served_pct=100 * float(loss.energy_not_served),
        tilt_deg=default_tilt_deg(model.site.latitude)
        if system.tilt_deg is None
        else system.tilt_deg,
        critical_month=duty.critical_month()[0],
        record_years=record_years(model, system),
        cost=array_wp * (system.price_per_wp or np.nan)
        + battery_wh * (system.price_per_wh or np.nan),
    )
