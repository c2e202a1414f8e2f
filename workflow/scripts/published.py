"""Rebuild the published numbers of the five works, and compare them with the print."""

from typing import TYPE_CHECKING

from heliosynth.evaluation import published_comparison, status_counts
from heliosynth.output import open_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_stage(snakemake) as job:
    comparison = published_comparison(job.seed)

    units = dict.fromkeys(["published", "ours", "tolerance"], "as in the printed table")
    job.write(out.counts, status_counts(comparison))
    job.write(out.comparison, comparison, units)
