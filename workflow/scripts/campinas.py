"""Run the two-state generator as published, on Carvalho and Maciel's own inputs."""

from typing import TYPE_CHECKING

from heliosynth._workflow._two_state import keep_simulation
from heliosynth.generators import campinas_model, convergence_table
from heliosynth.output import open_job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    model = campinas_model()
    days = keep_simulation(job, snakemake, model)
    caption = "How the first years of the series approach the inputs (Tables 3 and 4 of the paper)."
    job.write(out.convergence, convergence_table(model, days), caption)
