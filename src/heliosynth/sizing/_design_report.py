"""All that a client is told of a design: the answer, the choices, the months and a bad week."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from heliosynth._calendar import MONTH_NAMES
from heliosynth._seeds import seeded_rng
from heliosynth.generators import DailyModel
from heliosynth.sizing._curves import array_against_battery
from heliosynth.sizing._design import Design, checked_balance, designs_for
from heliosynth.sizing._load import idle_days, mean_load_wh, monthly_load_wh
from heliosynth.sizing._settings import SizingSettings
from heliosynth.sizing._simulation import Simulation, operation
from heliosynth.sizing._simulation_wording import bad_year_in_words, figure_captions, months_as_text
from heliosynth.sizing._uncertainty import COVERAGE
from heliosynth.sizing._wording import (
    assumptions,
    counted_days,
    evening_in_words,
    in_peak_month,
    range_in_words,
    whole,
)

# In the order of the parts of a design's range.
_CAUSES = (
    "the limited number of years of sunshine data behind it",
    "how well simulated weather can match the dull spells of this place",
    "that the sunshine data are a satellite's estimates",
)


@dataclass(frozen=True)
class DesignReport:
    """The result of ``design_report``, which ``write_design_page`` turns into a page.

    Attributes:
        model: The generator.
        seed: That of its years.
        designs: As ``size_system`` gives them. All that follows is of the first.
        choices: As ``array_against_battery`` gives them.
        simulation: How it does in the years and by the balance that sized it. The daily balance
            counts outages in whole days.
        week: The worst seven days of the year at the 90th percentile of energy not served, with a
            row for each hour, or each day: ``month``, ``day``, ``hour`` (its end, 1 to 24),
            ``pv_wh``, ``load_wh``, ``not_served_wh``, ``spilled_wh``, ``state_of_charge_pct`` at
            its end, and ``lowest_allowed_pct``.
        answer: What it does and how sure that is, as paragraphs in plain words.
        cautions: What a reader must know before buying.
        captions: What the figures of the ``months`` and of the ``week`` show.
        months: The simulation's table as text, by case.
        assumptions: By topic.
    """

    model: DailyModel
    seed: int
    designs: list[Design]
    choices: pd.DataFrame
    simulation: Simulation
    week: pd.DataFrame
    answer: list[str]
    cautions: list[str]
    captions: dict[str, str]
    months: dict[str, pd.DataFrame]
    assumptions: dict[str, str]


def design_report(
    model: DailyModel, system: SizingSettings | None = None, seed: int = 0
) -> DesignReport:
    """Size a system as ``size_system`` does, and work out how it does through the year.

    Args:
        model: The site's daily generator.
        system: The load, the target and the parts of the system.
        seed: The same seed gives the same designs.
    """
    system, rng = system or SizingSettings(), seeded_rng(seed, "size")
    balance = checked_balance(model, system, rng, seed)
    designs = designs_for(model, balance, rng, seed)
    first, hourly = designs[0], system.load_profile is not None
    run, week = operation(model.site, balance, first.array_wp, first.battery_wh)
    service = f"{_service(first, system)} {bad_year_in_words(run, hourly=hourly)}"
    return DesignReport(
        model=model,
        seed=seed,
        designs=designs,
        choices=array_against_battery(balance, [design.battery_days for design in designs]),
        simulation=run,
        week=week,
        answer=[service.strip(), _doubt(first)],
        cautions=list(filter(None, [evening_in_words(first, "a load profile")])),
        captions=figure_captions(run, week),
        months={case: months_as_text(run, case) for case in run.table["case"].unique()},
        assumptions=_assumptions(first, model, system),
    )


def _service(design: Design, system: SizingSettings) -> str:
    season = f", on {365 - idle_days(system)} days of the year" * bool(idle_days(system))
    return (
        f"The system is sized for {whole(mean_load_wh(system))} Wh a day{season}. The battery is "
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


def _assumptions(design: Design, model: DailyModel, system: SizingSettings) -> dict[str, str]:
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
        "Input and range": range_in_words(design, model, system),
        "Clearness index": _by_month(np.array(model.monthly_kt), ".3f"),
        "Not included": "shade, snow, ageing, cold batteries, self-discharge and peaks within an "
        "hour, beyond the efficiencies above",
    }
    return rows


def _by_month(values: np.ndarray, spec: str) -> str:
    pairs = zip(MONTH_NAMES, values, strict=True)
    return ", ".join(f"{name}\N{NO-BREAK SPACE}{value:{spec}}" for name, value in pairs)
