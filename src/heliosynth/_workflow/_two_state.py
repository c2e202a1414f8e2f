"""What the stages two_state and campinas have in common."""

from typing import Any

import pandas as pd

from heliosynth.generators import (
    TwoStateModel,
    TwoStateSettings,
    measured_series,
    month_table,
    persistence_table,
    rival_series,
    season_table,
    simulate,
    spells_in_words,
)
from heliosynth.output import Job, save_model


def keep_simulation(
    job: Job, snakemake: Any, model: TwoStateModel, daily: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Simulate, write the model with its tables and figure, and return the synthetic days."""
    days = simulate(
        model, TwoStateSettings(**snakemake.params.settings).years, job.rng("two-state")
    )
    series = {} if daily is None else {"measured": measured_series(model.site, daily)}
    series |= rival_series(model, days, job.rng("independent"))
    months, persistence = month_table(model, days), persistence_table(series)

    save_model(model, job.file(snakemake.output.model, "The two-state model."), job.summary.inputs)
    job.write(
        snakemake.output.days, days, "Synthetic days, with whatever weather the inputs allow."
    )
    caption = "Chances that good (alpha) and bad (delta) days repeat, and shares of bad days."
    job.write(snakemake.output.seasons, season_table(model, days), caption)
    job.write(
        snakemake.output.months,
        months,
        "Mean daily beam and global energy, as put in and as simulated.",
    )
    caption = "Kt and spells of bad days (long ones last five days or more), beside days without "
    job.write(snakemake.output.persistence, persistence, caption + "memory.")
    caption = (
        "The two-state model beside two series without memory: its own days drawn independently, "
        "and uniform random numbers clipped to 0.2 and 0.8."
    )
    job.figure("overview", caption)
    job.finding(spells_in_words(persistence))
    return days
