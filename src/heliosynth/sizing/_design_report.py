"""All that a client is told of a design: the answer, the choices, the months and a bad week."""

from dataclasses import dataclass

import pandas as pd

from heliosynth._arguments import as_model, converting
from heliosynth._seeds import seeded_rng
from heliosynth._setting_names import PLAIN_WORDS, naming
from heliosynth._short_repr import short_repr
from heliosynth.generators import DailyModel
from heliosynth.sizing._client_wording import client_answer, client_assumptions
from heliosynth.sizing._curves import array_against_battery
from heliosynth.sizing._design import Design, checked_balance, designs_for
from heliosynth.sizing._facts import year_facts
from heliosynth.sizing._settings import SizingSettings
from heliosynth.sizing._simulation import Simulation, operation
from heliosynth.sizing._simulation_wording import figure_captions, months_as_text
from heliosynth.sizing._wording import (
    evening_in_words,
)


@short_repr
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


@converting(model=as_model)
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
    choices = array_against_battery(balance, [design.battery_days for design in designs])
    # A client runs no program, so the text names no setting.
    with naming(PLAIN_WORDS):
        return DesignReport(
            model=model,
            seed=seed,
            designs=designs,
            choices=choices,
            simulation=run,
            week=week,
            answer=client_answer(first, run, system),
            cautions=list(filter(None, [evening_in_words(first)])),
            captions=figure_captions(first, year_facts(run), week, hourly=hourly),
            months={case: months_as_text(run, case) for case in run.table["case"].unique()},
            assumptions=client_assumptions(first, model, system),
        )
