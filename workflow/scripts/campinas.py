"""Run the two-state generator as published, on Carvalho and Maciel's own inputs."""

from typing import TYPE_CHECKING

from heliosynth.generators import campinas_model, two_state_tables
from heliosynth.output import open_stage, save_model

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out, config = snakemake.output, snakemake.params.settings
with open_stage(snakemake) as job:
    model, years = campinas_model(), config["two_state"]["years"]
    tables = two_state_tables(model, years, job.rng("two-state"), job.rng("independent"))

    save_model(model, job.file(out.model), job.summary.inputs)
    for name, table in tables.items():
        job.write(out[name], table)
