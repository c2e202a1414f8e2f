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
    for name, (table, caption) in tables.items():
        job.write(out[name], table, caption)
    job.figure(
        "overview",
        "The two-state model beside two series without memory: its own days drawn independently, "
        "and uniform random numbers clipped to 0.2 and 0.8.",
    )
    job.finding(finding)
