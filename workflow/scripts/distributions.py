"""Fit fifteen distributions to the typical year of irradiance and wind."""

from typing import TYPE_CHECKING

from heliosynth.output import open_job
from heliosynth.quality import QualitySettings, daily_totals
from heliosynth.statistics import (
    FAMILIES,
    DistributionSettings,
    fit_typical_year,
    monthly_boxes,
    own_units,
    verdict,
)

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
    result = fit_typical_year(
        validated, daily, DistributionSettings(**snakemake.params.settings), job.rng("fits")
    )
    boxes = monthly_boxes(result.days)
    job.summary.left_out.update(result.left_out)
    job.summary.notes += result.samples.values()

    job.write(out.days, result.days, "Each day's mean irradiance in daylight and mean wind speed.")
    job.write(out.typical_year, result.year, "Each calendar day's mean over the years.")
    job.write(
        out.boxes, boxes, "Quartiles and extremes of each month's days.", units=own_units(boxes)
    )
    caption = "Distributions fitted to the typical year, best first."
    job.write(out.fits, result.fits, caption, units=own_units(result.fits))
    caption = "The typical year; and quartiles and extremes by month in the most complete years."
    job.figure("typical_year", caption)
    caption = "Fitted densities, and Q-Q plots of the best four."
    job.figure("fits", caption)

    best = result.fits.groupby("variable", sort=False).head(1)
    if "irradiance" in result.samples:
        job.summary.headline.update(best_distribution=FAMILIES[best["distribution"].iloc[0]].label)
    job.finding(" ".join(verdict(fit) for _, fit in best.iterrows()))
