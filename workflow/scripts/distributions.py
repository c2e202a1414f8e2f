from typing import TYPE_CHECKING

from heliosynth._workflow._job import open_job
from heliosynth._workflow._validated import load_validated
from heliosynth.output._figures._distributions import (
    densities_and_quantiles,
    typical_year_and_boxes,
)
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

with open_job(snakemake) as job:
    validated = load_validated(job.input("validate"))
    if aggregate := job.optional_input("aggregate"):
        daily = aggregate.table("daily", index="date")
    else:
        # A record with no usable irradiation may still have wind.
        daily = daily_totals(validated, job.settings(QualitySettings))
    result = fit_typical_year(validated, daily, job.settings(DistributionSettings), job.rng("fits"))
    boxes = monthly_boxes(result.days)
    job.summary.left_out.update(result.left_out)
    job.summary.notes += result.samples.values()

    job.table("days", result.days, "Each day's mean irradiance in daylight and mean wind speed.")
    job.table("typical_year", result.year, "Each calendar day's mean over the years.")
    job.table(
        "boxes", boxes, "Quartiles and extremes of each month's days.", units=own_units(boxes)
    )
    caption = "Distributions fitted to the typical year, best first."
    job.table("fits", result.fits, caption, gather=True, units=own_units(result.fits))
    caption = "The typical year; and quartiles and extremes by month in the most complete years."
    job.figure("typical_year", typical_year_and_boxes(result, boxes), caption)
    caption = "Fitted densities, and Q-Q plots of the best four."
    job.figure("fits", densities_and_quantiles(result), caption)

    best = result.fits.groupby("variable", sort=False).head(1)
    if "irradiance" in result.samples:
        job.headline(best_distribution=FAMILIES[best["distribution"].iloc[0]].label)
    job.finding(" ".join(verdict(fit) for _, fit in best.iterrows()))
