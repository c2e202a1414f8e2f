"""The answer and the assumptions of a design, for a client who is no solar engineer."""

import math

import numpy as np

from heliosynth._calendar import MONTH_NAMES
from heliosynth.generators import DailyModel
from heliosynth.sizing._budget_wording import range_in_words
from heliosynth.sizing._design import Design
from heliosynth.sizing._facts import SystemFacts, system_facts, year_facts
from heliosynth.sizing._load import monthly_load_wh
from heliosynth.sizing._settings import SizingSettings
from heliosynth.sizing._simulation import Simulation
from heliosynth.sizing._simulation_wording import bad_year_in_words
from heliosynth.sizing._uncertainty import COVERAGE, model_facts
from heliosynth.sizing._wording import assumptions, counted_days, in_peak_month, whole

# In the order of the parts of a design's range.
_CAUSES = (
    "the limited number of years of sunshine data behind it",
    "how well simulated weather can match the dull spells of this place",
    "that the sunshine data are a satellite's estimates",
)


def client_answer(design: Design, run: Simulation, system: SizingSettings) -> list[str]:
    """Return two paragraphs: what the system does, and how sure that is."""
    bad_year = bad_year_in_words(run.table, year_facts(run), hourly=system.load_profile is not None)
    service = " ".join(filter(None, [_service(design, system_facts(system)), bad_year]))
    return [service, _doubt(design)]


def _service(design: Design, system: SystemFacts) -> str:
    season = f", on {365 - system['idle_days']} days of the year" if system["idle_days"] else ""
    return (
        f"The system is sized for {whole(system['mean_load_wh'])} Wh a day{season}. The battery is "
        f"rated at {design.battery_days:.3g} days of that load{in_peak_month(design)}. In the long "
        f"run, some load goes unserved on {design.failure_days_pct:.2g} % of "
        f"{counted_days(system)}, which is {design.energy_not_served_pct:.2g} % of the energy."
    )


def _doubt(design: Design) -> str:
    if math.isinf(design.array_high_wp):
        return (
            "The range has no upper limit: in some decades, no array would meet the target with "
            "this battery. Choose a larger battery."
        )
    parts = design.record_error_pct, design.generator_error_pct, design.satellite_error_pct
    return (
        f"The weather of the place is not known exactly. At about {10 * COVERAGE:g} places in 10, "
        "the array that is really needed lies within the range; to be on the safe side, take its "
        f"upper end. The largest part of this uncertainty is {_CAUSES[int(np.argmax(parts))]}."
    )


def client_assumptions(design: Design, model: DailyModel, system: SizingSettings) -> dict[str, str]:
    """Return all that a design takes for granted, by topic."""
    rows = assumptions(design, model, system)
    if np.ptp(loads := monthly_load_wh(system)[0]) > 1e-6 * loads.max():
        rows["Load"] += f". Wh a day by month: {_by_month(loads, '.6g')}"
    rows.setdefault("Balance", "daily: it does not see at what hour the load is drawn")
    if system.price_per_wp:
        rows["Prices"] = (
            f"{system.price_per_wp:g} a Wp of array, {system.price_per_wh:g} a Wh of battery"
        )
    if system.temp_air_c is not None:
        air = ", ".join(f"{value:g}" for value in np.atleast_1d(system.temp_air_c))
        rows["Heat"] += f" ({air} °C)"
    rows |= {
        "Input and range": range_in_words(design, model_facts(model, system.record_years)),
        "Clearness index": _by_month(np.array(model.monthly_kt), ".3f"),
        "Not included": "shade, snow, ageing, cold batteries, self-discharge and peaks within an "
        "hour, beyond the efficiencies above",
    }
    return rows


def _by_month(values: np.ndarray, spec: str) -> str:
    pairs = zip(MONTH_NAMES, values, strict=True)
    return ", ".join(f"{name}\N{NO-BREAK SPACE}{value:{spec}}" for name, value in pairs)
