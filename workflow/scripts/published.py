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
    job.figure("statuses", "The cells of each printed table, by status and kind of evidence.")

    total = counts.sum(numeric_only=True)
    of_print = total["print_reproduced"] + total["print_differs"]
    reproduced = total["reproduced"] - total["print_reproduced"]
    differs = total["differs"] - total["print_differs"]
    job.finding(
        f"Of {reproduced + differs:,} published results that the methods can compute, "
        f"{reproduced:,} are reproduced and {differs:,} differ. Another {of_print:,} cells only "
        f"check the print against itself, and {total['print_differs']:,} of those differ. "
        f"{total['needs_data']:,} need the authors' measurements."
    )
    if total["unexplained"]:
        job.finding(f"Cells that differ without a recorded reason: {total['unexplained']:,}.")
