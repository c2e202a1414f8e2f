"""The steps of the size stage."""

from typing import Any

import numpy as np
import pandas as pd

from heliosynth.generators import DailyModel
from heliosynth.output import Job, StageTables
from heliosynth.sizing import (
    COST_UNIT,
    DailyBalance,
    Design,
    SizingSettings,
    array_differences,
    design_table,
    designs_for,
    finding,
    iso_curves,
    loss_grid,
    trial_in_words,
)

_MEASURED = "measured"
# A shorter record holds too few dull spells to judge a generator by.
_MIN_MEASURED_YEARS = 3


def keep_designs(
    job: Job, snakemake: Any, model: DailyModel, duty: DailyBalance, measured: DailyBalance | None
) -> list[Design]:
    """Size the system, and check the first design against the measured days."""
    designs, system = designs_for(model, duty, job.rng("range")), duty.system
    caption = "Array and battery, with the 90 % range that the record's length leaves open."
    job.write(snakemake.output.design, design_table(designs), caption, units=COST_UNIT)
    job.summary.headline.update(array_wp=designs[0].array_wp)
    job.finding(finding(designs[0], system))
    if measured:
        job.finding(trial_in_words(designs[0], measured))
    return designs


def compare_generators(
    job: Job,
    snakemake: Any,
    generated: StageTables,
    method: str,
    duty: DailyBalance,
    measured: DailyBalance | None,
) -> pd.DataFrame:
    """Set every generator's curves beside the measured days', or else beside those of ``method``.

    Returns the curves of ``method``, whose longer series ``duty`` holds.
    """
    duties = {_MEASURED: measured} if measured else {}
    for name in generated.names:
        duties[name] = (
            duty
            if name == method
            else _generated_duty(job, snakemake, generated, name, duty.system)
        )
    reference = _MEASURED if _MEASURED in duties else method
    curves = {name: iso_curves(days) for name, days in duties.items()}
    points = _stacked(curves)

    grids = _stacked({name: loss_grid(days) for name, days in duties.items()})
    job.write(
        snakemake.output.grid, grids, "Failure days and energy not served, for each ca and cb."
    )
    job.write(
        snakemake.output.curves, points.drop(columns=["a", "b"]), "Points of equal loss of load."
    )
    fits = points[["series", "llp", "a", "b"]].drop_duplicates()
    job.write(
        snakemake.output.fits, fits, "The fits ca = a·cb^−b to the curves of equal loss of load."
    )
    others = {name: rows for name, rows in curves.items() if name != reference}
    if others:
        differences = array_differences(curves[reference], others).assign(reference=reference)
        caption = "How much larger each generator's array is than that of the reference series."
        job.write(snakemake.output.differences, differences, caption)
        caption = (
            f"Curves of equal loss of load: each generator (solid) and {reference} (dotted). The "
            "number is how much larger the generator's array is at cb = 8 and 1 %."
        )
        job.figure("curves", caption)
    return curves[method]


def measured_duty(job: Job, snakemake: Any, system: SizingSettings) -> DailyBalance | None:
    """Return the measured days, or record why there are none to compare with."""
    if aggregate := job.optional_input(snakemake.input.daily):
        kt = aggregate.table("daily")["kt"]
        if kt.count() >= 365 * _MIN_MEASURED_YEARS:
            return DailyBalance.of_days(job.site.latitude, kt, kt.index.day_of_year, system)
    job.summary.left_out["comparison with measured days"] = (
        f"It needs {_MIN_MEASURED_YEARS} years of usable days."
    )
    return None


def _generated_duty(
    job: Job, snakemake: Any, generated: StageTables, method: str, system: SizingSettings
) -> DailyBalance:
    kt = generated.table(method)["kt"]
    return DailyBalance.of_days(job.site.latitude, kt, np.arange(len(kt)) % 365 + 1, system)


def _stacked(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["series", None]).reset_index("series")
