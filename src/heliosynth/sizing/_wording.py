"""A design in plain words."""

import math

from heliosynth._calendar import MONTH_NAMES
from heliosynth.generators import DailyModel
from heliosynth.sizing._balance import DailyBalance, mean_load_wh, overall_efficiency
from heliosynth.sizing._design import Design
from heliosynth.sizing._settings import SizingSettings
from heliosynth.sizing._uncertainty import COVERAGE


def designs_in_words(designs: list[Design], model: DailyModel, system: SizingSettings) -> str:
    """Return the text of ``heliosynth size``: the sizes, their range, and the assumptions.

    Args:
        designs: The result of ``size_system``.
        model: The generator that it was given.
        system: The settings that it was given.
    """
    blocks = [_sizes(design, titled=bool(system.price_per_wp)) for design in designs]
    return "\n\n".join([*blocks, _assumptions(designs[0], model, system)])


def finding(design: Design, system: SizingSettings) -> str:
    """Return one sentence for the report."""
    return (
        f"A load of {_whole(mean_load_wh(system))} Wh a day needs an array of "
        f"{_whole(design.array_wp)} Wp with a battery of {_whole(design.battery_wh)} Wh, if "
        f"{_target(system)} (from a {design.record_years}-year record, the array is uncertain "
        f"{_span(design.array_low_wp, design.array_high_wp, 'Wp')})."
    )


def backtest_in_words(design: Design, measured: DailyBalance) -> str:
    """Say how the design would have done on the measured days."""
    loss = measured.loss(design.array_wp / mean_load_wh(measured.system), design.battery_days)
    return (
        f"Over the {measured.supply.size / 365.25:.0f} measured years behind this answer, it would "
        f"have fallen short on {100 * float(loss.failure_days):.2g} % of days and by "
        f"{100 * float(loss.energy_not_served):.2g} % of the energy."
    )


def _sizes(design: Design, *, titled: bool) -> str:
    coverage = f"{100 * COVERAGE:g} % range"
    lines = [
        f"Array:   {_whole(design.array_wp)} Wp  "
        f"({coverage} {_span(design.array_low_wp, design.array_high_wp, 'Wp')})",
        f"Battery: {_whole(design.battery_wh)} Wh  "
        f"({coverage} {_span(design.battery_low_wh, design.battery_high_wh, 'Wh')} with that "
        f"array), {design.battery_days:.3g} days of load",
        f"Loss of load: {design.failure_days_pct:.3g} % of days, "
        f"{design.energy_not_served_pct:.3g} % of the energy",
    ]
    if titled:
        lines = [f"{design.design.capitalize()}, at a cost of {design.cost:.2f}", *lines]
    return "\n".join(lines)


def _assumptions(design: Design, model: DailyModel, system: SizingSettings) -> str:
    facing = "south" if model.site.latitude >= 0 else "north"
    plane = f"tilted {design.tilt_deg:.3g} degrees to the {facing}" if design.tilt_deg else "level"
    assumed = "" if system.record_years or model.record_years else " (assumed; see --record-years)"
    rows = {
        "Load": f"{mean_load_wh(system):.6g} Wh on the mean day; {_target(system)}",
        "Array": f"{plane}; critical month {MONTH_NAMES[design.critical_month - 1]}",
        "Battery": f"nominal capacity, of which {100 * system.depth_of_discharge:g} % is usable",
        "Efficiency": f"array {system.array_efficiency:g} x battery {system.battery_efficiency:g} "
        f"x inverter {system.inverter_efficiency:g} = {overall_efficiency(system):.3g}",
        "Weather": f"{system.years} years from the '{model.method}' generator",
        "Range": f"the uncertainty of a {design.record_years}-year record{assumed}; it omits "
        "the generator's own error",
    }
    return "\n".join(["Assumptions", *(f"  {name + ':':<12}{rows[name]}" for name in rows)])


def _target(system: SizingSettings) -> str:
    share = f"{100 * system.llp:g} %"
    if system.criterion == "days":
        return f"supply may fall short on {share} of days"
    return f"{share} of the energy may go unserved"


def _span(low: float, high: float, unit: str) -> str:
    if math.isinf(high):
        return f"from {_whole(low)} {unit}, with no upper limit"
    return f"from {_whole(low)} to {_whole(high)} {unit}"


def _whole(value: float) -> str:
    """Round to whole units, or to three digits for a system as small as a sensor's."""
    return f"{value:.0f}" if value >= 99.5 else f"{value:.3g}"
