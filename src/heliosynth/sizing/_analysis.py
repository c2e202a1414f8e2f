"""All that a study says of a station's stand-alone system: design, risk and Macagnan's diagrams."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from heliosynth import NotEnoughData
from heliosynth._seeds import seeded_rng
from heliosynth.generators import DailyModel
from heliosynth.sizing._balance import DAYS_OF_YEAR, DailyBalance
from heliosynth.sizing._curves import (
    array_against_battery,
    compare_curves,
    convergence,
    loss_grid,
    stacked,
)
from heliosynth.sizing._design import Design, checked_balance, designs_for
from heliosynth.sizing._settings import SizingSettings
from heliosynth.sizing._uncertainty import exceedance_table
from heliosynth.sizing._wording import backtest_in_words, finding

_MEASURED = "measured"
# A shorter record holds too few dull spells to judge a generator by.
_LEAST_MEASURED_YEARS = 3


@dataclass(frozen=True)
class SizingAnalysis:
    """The result of ``analyse_sizing``.

    Attributes:
        designs: As ``size_system`` gives them; none if no array meets the target.
        tables: By name, those that the climate allows. ``risk`` is as ``irradiation_risk`` gives
            it, and ``choices`` has the smallest array for each battery. For each ``series``,
            ``grid`` has the loss of load of each ``ca`` and ``cb``, beside the tables of
            ``compare_curves``. ``convergence`` has the loss of load by the length of the series,
            and ``generator`` the model's ``method`` and the ``years``.
        reference: The series that the others are compared with: "measured", or the model's method.
        findings: The design in sentences.
        left_out: Why a part is missing, by its name: "design", "curves", or "comparison with
            measured days".
    """

    designs: list[Design]
    tables: dict[str, pd.DataFrame]
    reference: str
    findings: list[str]
    left_out: dict[str, str]


def analyse_sizing(
    model: DailyModel,
    system: SizingSettings,
    synthetic_kt: Mapping[str, ArrayLike],
    measured_kt: pd.Series | None = None,
    *,
    seed: int = 0,
    station: str = "",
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

    References:
        Macagnan (1989), MSc thesis, UFRGS, chapter 6.
    """
    rng, latitude = partial(seeded_rng, seed, station), model.site.latitude
    designs, tables, findings, left_out, balances = [], {}, [], {}, {}
    own = checked_balance(model, system, rng("size"))
    if measured_kt is not None and measured_kt.count() >= 365 * _LEAST_MEASURED_YEARS:
        days = measured_kt.index.day_of_year
        balances[_MEASURED] = DailyBalance.of_days(latitude, measured_kt, days, system)
    else:
        reason = f"It needs {_LEAST_MEASURED_YEARS} years of usable days."
        left_out["comparison with measured days"] = reason
    try:
        designs = designs_for(model, own, rng("range"))
        findings.append(finding(designs[0], system))
        if _MEASURED in balances:
            findings.append(backtest_in_words(designs[0], balances[_MEASURED]))
    except NotEnoughData as error:
        left_out["design"] = str(error)
    tables["risk"] = pd.DataFrame(exceedance_table(model, system.years, rng("risk"), 0.0))
    for method, kt in synthetic_kt.items():
        years = np.reshape(kt, (-1, DAYS_OF_YEAR.size))
        balances[method] = DailyBalance.of_days(latitude, years, DAYS_OF_YEAR, system)
    balances[model.method] = own
    reference = _MEASURED if _MEASURED in balances else model.method
    try:
        settling = convergence(own)
        grid = stacked({name: loss_grid(balance) for name, balance in balances.items()})
        tables.update(compare_curves(balances, reference), grid=grid, convergence=settling)
    except NotEnoughData as error:
        left_out["curves"] = str(error)
    tables["choices"] = array_against_battery(own, [one.battery_days for one in designs])
    tables["generator"] = pd.DataFrame({"method": [model.method], "years": system.years})
    return SizingAnalysis(designs, tables, reference, findings, left_out)
