from typing import TYPE_CHECKING

from heliosynth._workflow._job import open_job
from heliosynth._workflow._validated import load_validated
from heliosynth.filling import (
    FillSettings,
    fill_record,
    fill_sentence,
    run_trial,
    trial_sentence,
    with_filled_values,
)
from heliosynth.output._figures._fill import filled_stretch, trial_results
from heliosynth.quality import QualitySettings, daily_totals

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    settings = job.settings(FillSettings)
    validated = load_validated(job.input("validate"))
    neighbours = [load_validated(folder) for folder in job.inputs("neighbours")]
    with_a_draw = settings.model_copy(update={"draws": max(settings.draws, 1)})
    filled = fill_record(validated, neighbours, with_a_draw, seed=job.seed)
    daily = daily_totals(with_filled_values(validated, filled), job.settings(QualitySettings))

    job.table("filled", filled, "The record with its gaps filled, 90 % intervals and random draws.")
    job.table("daily", daily, "Each local day, with the first random draw in the gaps.")
    job.finding(fill_sentence(filled, settings.method))
    if filled["filled"].any():
        job.figure("filled", filled_stretch(filled), "A stretch of the record with filled gaps.")
    with job.part("trial"):
        trial = run_trial(validated, neighbours, seed=job.seed)
        caption = "Each filler on hidden stretches: indicators, coverage of the intervals, and GPI."
        job.table("trial", trial.scores, caption, gather=True)
        figure = trial_results(trial, settings.method)
        job.figure("trial", figure, "Errors and intervals of the fillers on hidden stretches.")
        job.finding(trial_sentence(trial.scores, settings.method))
