"""The facts from which the sentences about a design are made. JSON can store them as they are."""

from typing import TypedDict

from heliosynth.sizing._balance import Balance, overall_efficiency
from heliosynth.sizing._design import Design
from heliosynth.sizing._load import idle_days, mean_load_wh
from heliosynth.sizing._settings import SizingSettings
from heliosynth.sizing._simulation import Simulation


class SystemFacts(TypedDict):
    """The settings that the sentences mention, without the thousands of weights of a profile."""

    mean_load_wh: float
    idle_days: int
    # The profile's name, or the number of its weights; None for the daily balance.
    load_profile: str | int | None
    llp: float
    criterion: str
    best_tilt: bool
    array_efficiency: float
    array_efficiency_without_heat: float
    battery_efficiency: float
    inverter_efficiency: float
    overall_efficiency: float
    temperature_is_given: bool


class YearFacts(TypedDict):
    """How many whole years were simulated, and how many of them make the bad year."""

    whole: int
    bad: int


class BacktestFacts(TypedDict):
    """How a design would have done on the measured days."""

    years: float
    failure_days_pct: float
    energy_not_served_pct: float


def system_facts(system: SizingSettings) -> SystemFacts:
    profile = system.load_profile
    return SystemFacts(
        mean_load_wh=mean_load_wh(system),
        idle_days=idle_days(system),
        load_profile=len(profile) if isinstance(profile, tuple) else profile,
        llp=system.llp,
        criterion=system.criterion,
        best_tilt=system.tilt_deg == "best",
        array_efficiency=system.array_efficiency,
        array_efficiency_without_heat=system.array_efficiency_without_heat,
        battery_efficiency=system.battery_efficiency,
        inverter_efficiency=system.inverter_efficiency,
        overall_efficiency=overall_efficiency(system),
        temperature_is_given=system.temp_air_c is not None,
    )


def year_facts(result: Simulation) -> YearFacts:
    return YearFacts(whole=int(result.whole_years), bad=len(result.bad_years))


def backtest(design: Design, measured: Balance) -> BacktestFacts:
    """Run a design on the measured days or hours."""
    loss = measured.loss(design.array_wp / mean_load_wh(measured.system), design.battery_days)
    return BacktestFacts(
        years=float(measured.days / 365.25),
        failure_days_pct=100 * float(loss.failure_days),
        energy_not_served_pct=100 * float(loss.energy_not_served),
    )
