"""Fill the station's gaps, and try every filler on hidden stretches."""

from typing import TYPE_CHECKING

from heliosynth.filling import (
    FillSettings,
    fill_record,
    filling_in_words,
    run_trial,
    with_filled_values,
)
from heliosynth.output import open_job
from heliosynth.quality import QualitySettings, daily_totals

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    settings = FillSettings(**snakemake.params.settings)
    quality = QualitySettings(**snakemake.params.quality)
    validated = job.input(snakemake.input.validated).validated()
    near = job.neighbours(snakemake.input.neighbours, named=snakemake.params.named_neighbours)
    neighbours = [tables.validated() for tables in near]
    with_a_draw = settings.model_copy(update={"draws": max(settings.draws, 1)})
    filled = fill_record(validated, neighbours, with_a_draw, seed=job.seed)
    daily = daily_totals(with_filled_values(validated, filled), quality)

    caption = "The record with its gaps filled, 90 % intervals and random draws."
    job.write(out.filled, filled, caption)
    job.write(out.daily, daily, "Each local day, with the first random draw in the gaps.")
    job.finding(filling_in_words(filled, settings.method))
    if filled["filled"].any():
        job.figure("filled", "A stretch of the record with filled gaps.")
    with job.part("trial", out.trial, out.trial_values):
        trial = run_trial(validated, neighbours, seed=job.seed)
        caption = "Each filler on hidden stretches: indicators, coverage of the intervals, and GPI."
        caption += " Only learned and regression use other sensors and neighbours."
        job.write(out.trial, trial.scores, caption)
        values = trial.values[trial.values["method"] == settings.method]
        job.write(
            out.trial_values, values, "Each hidden value beside the study's filler's estimate."
        )
        job.figure("trial", "Errors and intervals of the fillers on hidden stretches.")
        job.finding(trial.in_words(settings.method))
