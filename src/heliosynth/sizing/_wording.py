"""A design in plain words."""

import math
import textwrap

from heliosynth import Site
from heliosynth._calendar import MONTH_NAMES
from heliosynth._setting_names import is_offered, named, see
from heliosynth.generators import DailyModel
from heliosynth.sizing._budget_wording import range_in_words
from heliosynth.sizing._design import Design
from heliosynth.sizing._facts import BacktestFacts, SystemFacts, system_facts
from heliosynth.sizing._settings import SizingSettings
from heliosynth.sizing._trials import NOTABLE_EXCESS
from heliosynth.sizing._uncertainty import COVERAGE, model_facts

LINE_WIDTH = 100
_POINTS = {0.0: "north", 90.0: "east", 180.0: "south", 270.0: "west"}


def designs_in_words(designs: list[Design], model: DailyModel, system: SizingSettings) -> str:
    """Return the text of ``heliosynth size``: the sizes, their range, and the assumptions.

    Args:
        designs: The result of ``size_system``.
        model: The generator that it was given.
        system: The settings that it was given.
    """
    blocks = [_sizes(design, system) for design in designs]
    basis = model_facts(model, system.record_years)
    doubts = textwrap.fill(range_in_words(designs[0], basis), LINE_WIDTH)
    return "\n\n".join([*blocks, doubts, listed(assumptions(designs[0], model, system))])


def finding(design: Design, system: SystemFacts) -> str:
    """Return one sentence for the report."""
    season = f" on {365 - system['idle_days']} days of the year" if system["idle_days"] else ""
    hours = f", sized hour by hour for {_profile(system)}," if system["load_profile"] else ""
    return (
        f"A load of {whole(system['mean_load_wh'])} Wh a day{season}{hours} needs an array of "
        f"{whole(design.array_wp)} Wp with a battery of {whole(design.battery_wh)} Wh"
        f"{in_peak_month(design)}, if "
        f"{target_in_words(system)} (the array's {100 * COVERAGE:g} % range is "
        f"{span(design.array_low_wp, design.array_high_wp, 'Wp')})."
    )


def array_in_words(design: Design, system: SystemFacts) -> str:
    """Return a sentence for the report on the plane and the losses of an hourly design."""
    rows = _losses(design.heat_loss_pct, system)
    heat = "" if math.isnan(design.heat_loss_pct) else f" Heat: {rows['Heat']}."
    plane = _plane(design.tilt_deg, design.azimuth_deg, system)
    return f"The array is {plane}. Efficiencies: {rows['Efficiency']}.{heat}"


def evening_in_words(design: Design) -> str:
    """Say how far short a design of the daily balance is for an evening load, if by over 5 %."""
    excess = design.evening_array_wp / design.array_wp
    if not excess > NOTABLE_EXCESS:
        return ""
    need = (
        "no array would do with this battery"
        if math.isinf(excess)
        else f"the array must be about {100 * (excess - 1):.0f} % larger, "
        f"{whole(design.evening_array_wp)} Wp"
    )
    return (
        f"For an evening load, {need}. This balance is daily; {named('load_profile')} sizes by "
        "the hour."
    )


def backtest_in_words(backtest: BacktestFacts, system: SystemFacts) -> str:
    """Say how the design would have done on the measured days."""
    return (
        f"Over the {backtest['years']:.0f} measured years behind this answer, it would have "
        f"fallen short on {backtest['failure_days_pct']:.2g} % of {counted_days(system)} "
        f"and by {backtest['energy_not_served_pct']:.2g} % of the energy."
    )


def _sizes(design: Design, system: SizingSettings) -> str:
    coverage = f"{100 * COVERAGE:g} % range"
    lines = [
        f"Array:   {whole(design.array_wp)} Wp  "
        f"({coverage} {span(design.array_low_wp, design.array_high_wp, 'Wp')})",
        f"Battery: {whole(design.battery_wh)} Wh  "
        f"({coverage} {span(design.battery_low_wh, design.battery_high_wh, 'Wh')} with that "
        f"array), {design.battery_days:.3g} days of load{in_peak_month(design)}",
        f"Loss of load: {design.failure_days_pct:.3g} % of {counted_days(system_facts(system))}, "
        f"{design.energy_not_served_pct:.3g} % of the energy",
    ]
    if evening := evening_in_words(design):
        lines.append(evening)
    if system.price_per_wp:
        lines = [f"{design.design.capitalize()}, at a cost of {design.cost:.2f}", *lines]
    return "\n".join(lines)


def assumptions(design: Design, model: DailyModel, system: SizingSettings) -> dict[str, str]:
    """Return what a design takes for granted, by topic."""
    orientation = design.tilt_deg, design.azimuth_deg
    rows = system_rows(model.site, system, orientation, design.heat_loss_pct)
    rows["Load"] += f"; {target_in_words(system_facts(system))}"
    rows["Array"] += f"; critical month {MONTH_NAMES[design.critical_month - 1]}"
    return rows | {"Weather": synthetic_weather(model, system)}


def synthetic_weather(model: DailyModel, system: SizingSettings) -> str:
    return f"{system.years} years from the '{model.method}' generator"


def system_rows(
    site: Site, system: SizingSettings, orientation_deg: tuple[float, float], heat_loss_pct: float
) -> dict[str, str]:
    """Describe the load and the parts of a system, by topic."""
    facts = system_facts(system)
    season = f" of the {365 - facts['idle_days']} with a load" if facts["idle_days"] else ""
    return {
        "Load": f"{facts['mean_load_wh']:.6g} Wh on the mean day{season}",
        **_hours(site, system),
        "Array": _plane(*orientation_deg, facts),
        "Battery": f"nominal capacity, of which {100 * system.depth_of_discharge:g} % is usable",
        **_losses(heat_loss_pct, facts),
    }


def listed(rows: dict[str, str]) -> str:
    return "\n".join(["Assumptions", *(f"  {name + ':':<12}{rows[name]}" for name in rows)])


def in_peak_month(design: Design) -> str:
    if not design.peak_load_battery_days < 0.995 * design.battery_days:
        return ""
    month = MONTH_NAMES[design.peak_load_month - 1]
    return f" ({design.peak_load_battery_days:.3g} days in {month}, the month of highest load)"


def _plane(tilt_deg: float, azimuth_deg: float, system: SystemFacts) -> str:
    facing = _POINTS.get(azimuth_deg % 360, f"azimuth {azimuth_deg:g}")
    plane = f"tilted {tilt_deg:.3g} degrees to the {facing}" if tilt_deg else "level"
    return f"{plane}, the best tilt" if system["best_tilt"] else plane


def _profile(system: SystemFacts) -> str:
    profile = system["load_profile"]
    if isinstance(profile, int):
        return f"a profile of {profile:,} hours"
    return f"the '{profile}' profile"


def _hours(site: Site, system: SizingSettings) -> dict[str, str]:
    if system.load_profile is None:
        return {}
    if site.longitude is None:
        clock = f"solar time is taken for the clock, as there is no longitude{see('longitude')}"
    elif system.utc_offset_h is None:
        hint = f"; see {named('utc_offset_h')}" if is_offered("utc_offset_h") else ""
        clock = f"standard time UTC{site.utc_offset_h:+g} (assumed{hint})"
    else:
        clock = f"standard time UTC{system.utc_offset_h:+g}"
    rows = {"Balance": f"hourly, for {_profile(system_facts(system))}; {clock}"}
    limits = {"charging": system.max_charge_w, "inverter": system.max_inverter_w}
    if given := [f"{name} {watts:g} W" for name, watts in limits.items() if watts]:
        rows["Limits"] = ", ".join(given)
    return rows


def _losses(heat_loss_pct: float, system: SystemFacts) -> dict[str, str]:
    battery, inverter = system["battery_efficiency"], system["inverter_efficiency"]
    if system["load_profile"] is None:
        return {
            "Efficiency": f"array {system['array_efficiency']:g} x battery {battery:g} "
            f"x inverter {inverter:g} = {system['overall_efficiency']:.3g}"
        }
    if math.isnan(heat_loss_pct):
        array = f"{system['array_efficiency']:g} including heat"
        heat = f"not computed, as the air temperature is not known{see('temp_air_c')}"
    else:
        array = f"{system['array_efficiency_without_heat']:g} apart from heat"
        effect = "takes {:.1f} % of" if heat_loss_pct >= 0 else "cold adds {:.1f} % to"
        air = "given" if system["temperature_is_given"] else "of the record"
        heat = f"{effect.format(abs(heat_loss_pct))} the output, at the temperature {air}"
    rest = f"inverter {inverter:g}; battery {battery:g} on what passes through it"
    return {"Efficiency": f"array {array}; {rest}", "Heat": heat}


def counted_days(system: SystemFacts) -> str:
    return "the days with a load" if system["idle_days"] else "days"


def target_in_words(system: SystemFacts) -> str:
    share = f"{100 * system['llp']:g} %"
    if system["criterion"] == "days":
        return f"supply may fall short on {share} of {counted_days(system)}"
    return f"{share} of the energy may go unserved"


def span(low: float, high: float, unit: str) -> str:
    if math.isinf(high):
        return f"from {whole(low)} {unit}, with no upper limit"
    return f"from {whole(low)} to {whole(high)} {unit}"


def whole(value: float) -> str:
    """Round to whole units, or to three digits for a system as small as a sensor's."""
    return f"{value:.0f}" if value >= 99.5 else f"{value:.3g}"
