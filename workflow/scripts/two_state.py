"""Simulate good and bad days with their weather (Carvalho and Maciel)."""

from typing import TYPE_CHECKING, cast

from heliosynth._workflow._generation import station_climate
from heliosynth._workflow._two_state import keep_simulation
from heliosynth.generators import TwoStateModel, TwoStateSettings, uses_sunshine
from heliosynth.output import open_job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    climate = station_climate(job, snakemake)
    model = climate.model(
        "two-state", rain_rule=TwoStateSettings(**snakemake.params.settings).rain_rule
    )
    keep_simulation(job, snakemake, cast(TwoStateModel, model), climate.daily)
    if climate.daily is None:
        job.summary.notes.append(
            "Alpha and delta follow from the monthly means, by a general rule."
        )
    elif not uses_sunshine(climate.daily):
        job.summary.notes.append("Without sunshine hours, a day is good if its Kt is 0.5 or more.")
