"""All that a study says of a station's stand-alone system: design, risk and Macagnan's diagrams."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from heliosynth import NotEnoughData
from heliosynth._arguments import as_dated_series, as_model, as_validated, converting
from heliosynth._calendar import DAYS_IN_MONTH
from heliosynth._gaps import on_every_day
from heliosynth._seeds import seeded_rng
from heliosynth._short_repr import short_repr
from heliosynth.generators import DailyModel
from heliosynth.sizing._analysis_wording import sizing_figure_captions, sizing_findings
from heliosynth.sizing._balance import DAYS_OF_YEAR, Balance, DailyBalance, simulated_balance
from heliosynth.sizing._curves import (
    array_against_battery,
    compare_curves,
    convergence,
    loss_grid,
    stacked,
)
from heliosynth.sizing._design import Design, checked_balance, design_table, designs_for
from heliosynth.sizing._facts import backtest, system_facts, year_facts
from heliosynth.sizing._load import monthly_load_wh
from heliosynth.sizing._risk import exceedance_table
from heliosynth.sizing._settings import SizingSettings
from heliosynth.sizing._simulation import operation
from heliosynth.sizing._uncertainty import model_facts

if TYPE_CHECKING:
    from heliosynth.quality import ValidatedRecord
    from heliosynth.readers import LoadProfile

_MEASURED = "measured"
# A shorter record holds too few dull spells to judge a generator by.
_LEAST_MEASURED_YEARS = 3


@short_repr
@dataclass(frozen=True)
class SizingAnalysis:
    """The result of ``analyse_sizing``.

    Attributes:
        designs: As ``size_system`` gives them; none if no array meets the target.
        tables: By name, those that the climate allows. ``risk`` is as ``irradiation_risk`` gives
            it, and ``choices`` has the smallest array for each battery. For each ``series``,
            ``grid`` has the loss of load of each ``ca`` and ``cb``, beside the tables of
            ``compare_curves``. ``convergence`` has the loss of load by the length of the series,
            and ``generator`` the model's ``method`` and the ``years``. For the first design,
            ``months`` and ``week`` are as in ``DesignReport``.
        reference: The series that the others are compared with: "measured", or the model's method.
        findings: The design in sentences.
        left_out: Why a part is missing, by its name: "design", "curves", or "comparison with
            measured days".
        captions: What ``months`` and ``week`` show.
        facts: What ``sizing_findings`` and the captions need beside the tables. JSON can store it.
    """

    designs: list[Design]
    tables: dict[str, pd.DataFrame]
    reference: str
    findings: list[str]
    left_out: dict[str, str]
    captions: dict[str, str] = field(default_factory=dict)
    facts: dict[str, Any] = field(default_factory=dict)


@converting(model=as_model, measured_kt=as_dated_series, record=as_validated)
def analyse_sizing(
    model: DailyModel,
    system: SizingSettings,
    synthetic_kt: Mapping[str, ArrayLike],
    measured_kt: pd.Series | None = None,
    *,
    seed: int = 0,
    station: str = "",
    record: "ValidatedRecord | None" = None,
    load: "LoadProfile | None" = None,
) -> SizingAnalysis:
    """Size a system, and compare the arrays that the record and several generators ask for.

    Args:
        model: The generator to size with.
        system: The load, the target and the parts of the system.
        synthetic_kt: By method, the daily clearness index of whole 365-day years. The model's own
            method takes the ``system.years`` of the design instead.
        measured_kt: The record's daily clearness index, by date. With three years of it, it is the
            reference of the comparison; otherwise the model is.
        seed: The same seed and station give the same result.
        station: A label, which gives each station a random stream of its own.
        record: The station's measurements. A design for a load profile is tried on their hours, if
            there are three years of them. The diagrams are of the daily balance all the same.
        load: The profile that ``apply_load_file`` put into ``system``. The findings then say how
            its file was read.

    References:
        Macagnan (1989), MSc thesis, UFRGS, chapter 6.
    """
    rng, latitude = partial(seeded_rng, seed, station), model.site.latitude
    designs, left_out, balances = [], {}, {}
    facts: dict[str, Any] = {
        "model": model_facts(model, system.record_years),
        "system": system_facts(system),
        "load_reading": load.reading if load else None,
        "backtest": None,
        "years": None,
    }
    tables: dict[str, pd.DataFrame] = {}
    own = checked_balance(model, system, rng("size"), seed)
    daily = own if isinstance(own, DailyBalance) else _daily_beside(model, own, rng("size"))
    if measured_kt is not None and measured_kt.count() >= 365 * _LEAST_MEASURED_YEARS:
        measured_kt = on_every_day(measured_kt)  # Polar night has no Kt, but it has a load.
        days = measured_kt.index.day_of_year
        balances[_MEASURED] = DailyBalance.of_days(latitude, measured_kt, days, daily.system)
    else:
        reason = f"It needs {_LEAST_MEASURED_YEARS} years of measured days."
        left_out["comparison with measured days"] = reason
    try:
        designs = designs_for(model, own, rng("range"), seed)
        measured = balances.get(_MEASURED) if own is daily else _measured_hours(record, own.system)
        if measured is not None:
            facts["backtest"] = backtest(designs[0], measured)
        run, week = operation(model.site, own, designs[0].array_wp, designs[0].battery_wh)
        tables.update(months=run.table, week=week)
        facts["years"] = year_facts(run)
    except NotEnoughData as error:
        left_out["design"] = str(error)
    risk = exceedance_table(model, system.years, rng("risk"), 0.0, system.record_years)
    tables["risk"] = pd.DataFrame(risk)
    for method, kt in synthetic_kt.items():
        years = np.reshape(kt, (-1, DAYS_OF_YEAR.size))
        balances[method] = DailyBalance.of_days(latitude, years, DAYS_OF_YEAR, daily.system)
    balances[model.method] = daily
    reference = _MEASURED if _MEASURED in balances else model.method
    try:
        settling = convergence(daily)
        grid = stacked({name: loss_grid(balance) for name, balance in balances.items()})
        tables.update(compare_curves(balances, reference), grid=grid, convergence=settling)
    except NotEnoughData as error:
        left_out["curves"] = str(error)
    tables["choices"] = array_against_battery(own, [one.battery_days for one in designs])
    tables["generator"] = pd.DataFrame({"method": [model.method], "years": system.years})
    facts["reference"] = reference
    stored = tables | {"design": pd.DataFrame(design_table(designs) if designs else {})}
    figures = sizing_figure_captions(stored, facts)
    captions = {name: text for name, text in figures.items() if name in ("months", "week")}
    findings = sizing_findings(stored, facts)
    return SizingAnalysis(designs, tables, reference, findings, left_out, captions, facts)


def _daily_beside(model: DailyModel, hourly: Balance, rng: np.random.Generator) -> DailyBalance:
    """Return the daily balance of an hourly one's days, tilt and monthly energy."""
    loads, days = monthly_load_wh(hourly.system)
    changes = {"load_profile": None, "load_wh": tuple(loads * days / DAYS_IN_MONTH)}
    return simulated_balance(model, hourly.system.model_copy(update=changes), rng)


def _measured_hours(record: "ValidatedRecord | None", system: SizingSettings) -> Balance | None:
    from heliosynth.sizing._hourly import HourlyBalance

    with suppress(NotEnoughData):
        if record is not None and not record.satellite:
            balance = HourlyBalance.of_record(record, system)
            return balance if balance.days >= 365 * _LEAST_MEASURED_YEARS else None
    return None
