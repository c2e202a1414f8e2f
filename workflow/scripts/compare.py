"""Set the synthetic days beside the measured ones (Macagnan, section 5.4)."""

from typing import TYPE_CHECKING

from heliosynth.output import open_job
from heliosynth.statistics import compare_synthetic

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    generated = job.input(snakemake.input.series)
    measured = job.reference(snakemake.input.daily)
    result = compare_synthetic(
        {method: generated.table(method) for method in generated.names},
        job.input(snakemake.input.means).table()["kt"],
        measured,
    )

    caption = "Statistics of daily Kt in each series, and its KS test against the first."
    job.write(out.statistics, result.statistics, caption)
    caption = "Gumbel's distribution of minima fitted to each series, with 95 % intervals."
    job.write(out.gumbel, result.gumbel, caption)
    job.write(out.gumbel_curve, result.gumbel_curve, "The Gumbel fit of the first series.")
    caption = "Mean Kt of each calendar month, beside the input."
    job.write(out.monthly_means, result.monthly_means, caption)
    job.write(out.polygons, result.polygons, "Days in each class of Kt.")
    caption = "The distribution and monthly means of each series, and the first one's Gumbel fit."
    job.figure("polygons", caption)
    caption = "Gumbel parameters (95 % intervals), persistence and distance from the first series."
    job.figure("intervals", caption)
    job.finding(result.finding)
    months = 12 if measured is None else measured["kt"].dropna().index.month.nunique()
    if months < 12:
        job.finding(
            f"The measured days are of {months} calendar months and the synthetic ones of whole "
            "years, so part of the difference may be the season's."
        )
