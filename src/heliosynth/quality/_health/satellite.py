"""What the checks' findings mean in a satellite's series, which has no sensor to fail.

A wrong unit, clock or position, a spike and a zero for a missing image are faults all the same.
"""

from dataclasses import replace

from heliosynth.quality._health.day_grid import DayGrid, Fault

# The mean of a wide cell has few clear days, so a dull season lowers its clearest ones. Those
# seasons decide a system's size. Products change their source by whole years.
_LONGEST_WEATHER_DAYS = 250
# No product is off by this factor; the file is.
_WORST_PRODUCT = 2.0
# Under a clear sky a model's daily total hardly moves, and is rounded to the same value.
_LONGEST_CLEAR_SPELL_DAYS = 30


def satellite_faults(faults: list[Fault], grid: DayGrid) -> list[Fault]:
    """Drop the findings that are weather, and lower to a flag those that are a product's ways."""
    judged = (_judged(fault, grid) for fault in faults)
    return [fault for fault in judged if fault is not None]


def _judged(fault: Fault, grid: DayGrid) -> Fault | None:
    days = len(fault.cells) / grid.width
    if fault.cause == "constant" and not grid.hourly and days <= _LONGEST_CLEAR_SPELL_DAYS:
        return replace(fault, confidence="low")
    if fault.kind != "calibration" or fault.cause == "raised zero":
        return fault
    factor, brief = 1 + fault.size_pct / 100, days <= _LONGEST_WEATHER_DAYS
    if brief and 1 / _WORST_PRODUCT**2 < factor < _WORST_PRODUCT:
        return None
    if not 1 / _WORST_PRODUCT < factor < _WORST_PRODUCT:
        return fault
    side = f"{abs(fault.size_pct):.0f} % {'above' if factor > 1 else 'below'}"
    description = (
        f"the satellite's clearest days are about {side} a clear sky, as where its cell is never "
        "clear throughout or its model is biased"
        if fault.cause == "level"
        else f"the satellite's clearest days are about {side} those of its other years, as when "
        "the product changes its source"
    )
    return replace(fault, confidence="low", description=description, correction=None)
