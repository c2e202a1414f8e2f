from typing import TYPE_CHECKING

from heliosynth._workflow._job import open_job
from heliosynth.evaluation import published_comparison, status_counts
from heliosynth.output._figures._published import statuses_by_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    comparison = published_comparison(job.seed)
    counts = status_counts(comparison)
    units = dict.fromkeys(["published", "ours", "tolerance"], "as in the printed table")
    job.table("counts", counts, "The cells of each printed table, by status.")
    job.table("comparison", comparison, "Each published number beside ours.", units=units)
    job.figure("statuses", statuses_by_table(counts), "The cells of each printed table, by status.")

    reproduced, differs, lacking = counts[["reproduced", "differs", "needs_data"]].sum()
    job.finding(
        f"Of {reproduced + differs:,} published numbers that can be rebuilt, {reproduced:,} are "
        f"reproduced and {differs:,} differ. Another {lacking:,} need the authors' measurements."
    )
