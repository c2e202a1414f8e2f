"""Fit fifteen distributions to the typical year of irradiance and wind."""

from typing import TYPE_CHECKING

from heliosynth.output import open_job
from heliosynth.quality import QualitySettings, daily_totals
from heliosynth.statistics import DistributionSettings, fit_typical_year

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    validated = job.input(snakemake.input.validated).validated()
    if aggregate := job.optional_input(snakemake.input.daily):
        daily = aggregate.table("daily")
    else:
        # A record with no usable irradiation may still have wind.
        daily = daily_totals(validated, QualitySettings(**snakemake.params.quality))
    settings = DistributionSettings(**snakemake.params.settings)
    result = fit_typical_year(validated, daily, settings, job.rng("fits"))
    densities, quantiles = result.curves()
    job.summary.left_out.update(result.left_out)
    job.summary.notes += result.samples.values()

    job.write(out.days, result.days, "Each day's mean irradiance in daylight and mean wind speed.")
    job.write(out.typical_year, result.year, "Each calendar day's mean over the years.")
    for path, table, caption in [
        (out.boxes, result.boxes, "Quartiles and extremes of each month's days."),
        (out.fits, result.fits, "Distributions fitted to the typical year, best first."),
        (out.densities, densities, "The density of each fit."),
        (out.quantiles, quantiles, "The typical year's values beside the best fits'."),
    ]:
        job.write(path, table, caption, result.units(table))
    caption = "The typical year; and quartiles and extremes by month in the most complete years."
    job.figure("typical_year", caption)
    job.figure("fits", "Fitted densities, and Q-Q plots of the best four.")
    if "irradiance" in result.best:
        job.summary.headline.update(best_distribution=result.best["irradiance"])
    job.finding(result.finding)
