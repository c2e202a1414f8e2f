"""What the stages two_state and campinas have in common."""

import pandas as pd

from heliosynth._workflow._job import Job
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
from heliosynth.output import save_model
from heliosynth.output._figures._two_state import two_state_overview


def keep_simulation(
    job: Job, model: TwoStateModel, daily: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Simulate, write the model with its tables and figure, and return the synthetic days."""
    days = simulate(model, job.settings(TwoStateSettings).years, job.rng("two-state"))
    series = {} if daily is None else {"measured": measured_series(model.site, daily)}
    series |= rival_series(model, days, job.rng("independent"))
    months, persistence = month_table(model, days), persistence_table(series)
    gather = bool(job.station)

    save_model(model, job.file("two-state.json", "The two-state model."), job.summary.inputs)
    job.table("days", days, "Synthetic days, with whatever weather the inputs allow.")
    caption = "Chances that good (alpha) and bad (delta) days repeat, and shares of bad days."
    job.table("seasons", season_table(model, days), caption, gather=gather)
    job.table("months", months, "Mean daily beam and global energy, as put in and as simulated.")
    caption = "Kt and spells of bad days (long ones last five days or more), beside days without "
    job.table("persistence", persistence, caption + "memory.", gather=gather)
    caption = (
        "The two-state model beside two series without memory: its own days drawn independently, "
        "and uniform random numbers clipped to 0.2 and 0.8."
    )
    job.figure("overview", two_state_overview(series, months), caption)
    job.finding(spells_in_words(persistence))
    return days
