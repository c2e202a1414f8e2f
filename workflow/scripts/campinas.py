"""Run the two-state generator as published, on Carvalho and Maciel's own inputs."""

from typing import TYPE_CHECKING

from heliosynth.generators import TwoStateSettings, campinas_model, simulate_two_state
from heliosynth.output import open_job, save_model

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    model, years = campinas_model(), TwoStateSettings(**snakemake.params.settings).years
    tables, finding = simulate_two_state(model, years, job.rng("two-state"), job.rng("independent"))

    save_model(model, job.file(out.model, "The two-state model."), job.summary.inputs)
    job.write(out.days, tables["days"], "Synthetic days, with whatever weather the inputs allow.")
    caption = "Chances that good (alpha) and bad (delta) days repeat, and shares of bad days."
    job.write(out.seasons, tables["seasons"], caption)
    caption = "Mean daily beam and global energy, as put in and as simulated."
    job.write(out.months, tables["months"], caption)
    caption = "Kt and spells of bad days (long ones last five days or more), beside days without "
    job.write(out.persistence, tables["persistence"], caption + "memory.")
    job.write(out.histograms, tables["histograms"], "Shares of days by Kt, in two quarters.")
    job.write(out.spells, tables["spells"], "Shares of bad spells that last at least so long.")
    caption = "How the first years of the series approach the inputs (Tables 3 and 4 of the paper)."
    job.write(out.convergence, tables["convergence"], caption)
    job.figure(
        "overview",
        "The two-state model beside two series without memory: its own days drawn independently, "
        "and uniform random numbers clipped to 0.2 and 0.8.",
    )
    job.finding(finding)
