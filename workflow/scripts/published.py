"""Rebuild the published numbers of the five works, and compare them with the print."""

from typing import TYPE_CHECKING

from heliosynth.evaluation import published_comparison, status_counts
from heliosynth.output import open_job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    comparison = published_comparison(job.seed)
    counts = status_counts(comparison)
    units = dict.fromkeys(["published", "ours", "tolerance"], "as in the printed table")
    job.write(out.counts, counts, "The cells of each printed table, by status.")
    job.write(out.comparison, comparison, "Each published number beside ours.", units=units)
    job.figure("statuses", "The cells of each printed table, by status.")

    reproduced, differs, lacking = counts[["reproduced", "differs", "needs_data"]].sum()
    job.finding(
        f"Of {reproduced + differs:,} published numbers that can be rebuilt, {reproduced:,} are "
        f"reproduced and {differs:,} differ. Another {lacking:,} need the authors' measurements."
    )
