"""Fit fifteen distributions to the typical year of irradiance and wind."""

from typing import TYPE_CHECKING

from heliosynth.output import StageTables, open_stage, optional_tables
from heliosynth.quality import QualitySettings
from heliosynth.statistics import DistributionSettings, fit_typical_year

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out, config = snakemake.input, snakemake.output, snakemake.params.settings
with open_stage(snakemake) as job:
    days = optional_tables(given.daily)
    result = fit_typical_year(
        StageTables(given.validated).validated(),
        days.table() if days else None,
        DistributionSettings(**config["distributions"]),
        job.rng("fits"),
        quality=QualitySettings(**config["quality"]),
    )
    densities, quantiles = result.curves()

    job.write(out.days, result.days)
    job.write(out.typical_year, result.year)
    fitted = {
        "boxes": result.boxes,
        "fits": result.fits,
        "densities": densities,
        "quantiles": quantiles,
    }
    for name, table in fitted.items():
        job.write(out[name], table, result.units(table))
    job.summary.left_out.update(result.left_out)
    job.summary.facts.update(result.facts)
    if "irradiance" in result.best:
        job.summary.headline.update(
            best_distribution=result.best["irradiance"],
            distribution_test=result.verdicts["irradiance"],
        )
