"""List every table and figure of the five works."""

from typing import TYPE_CHECKING

from heliosynth.output import job_log, write_works_index

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job_log(snakemake):
    write_works_index(snakemake.output.table, snakemake.input.folders)
