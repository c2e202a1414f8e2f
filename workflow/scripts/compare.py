"""Set the synthetic days beside the measured ones (Macagnan, section 5.4)."""

from typing import TYPE_CHECKING

from heliosynth.output import StageTables, open_stage, optional_days
from heliosynth.quality import measured_reference
from heliosynth.statistics import compare_synthetic

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out = snakemake.input, snakemake.output
with open_stage(snakemake) as job:
    monthly_kt, series = StageTables(given.means).table()["kt"], StageTables(given.series)
    result = compare_synthetic(
        {method: series.table(method) for method in series.names},
        monthly_kt,
        measured_reference(optional_days(given.daily)),
    )

    job.write(out.statistics, result.statistics)
    job.write(out.gumbel, result.gumbel)
    job.write(out.gumbel_curve, result.gumbel_curve)
    job.write(out.monthly_means, result.monthly_means)
    job.write(out.polygons, result.polygons)
    job.summary.facts.update(result.facts)
