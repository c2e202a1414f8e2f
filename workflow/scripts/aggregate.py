"""Total the local days and describe their clearness (Macagnan, chapter 2)."""

from typing import TYPE_CHECKING

from heliosynth.output import open_job
from heliosynth.quality import QualitySettings, daily_totals, measured_days, monthly_means
from heliosynth.statistics import ClearnessTables, normality_test

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    settings = QualitySettings(**snakemake.params.settings)
    validated = job.input(snakemake.input.validated).validated()
    fill = job.optional_input(snakemake.input.filled)
    daily = fill.table("daily") if fill else daily_totals(validated, settings)
    measured = measured_days(daily)
    monthly = monthly_means(daily, settings)
    tables = ClearnessTables(daily, monthly)
    description = tables.description()

    if validated.satellite:
        daily = daily.assign(source="satellite")  # So that no reader takes it for measurements.
    job.write(out.daily, daily, "Each local day; irradiation and Kt are empty on an unusable one.")
    job.write(out.monthly, monthly, "Means per day of each month that has enough usable days.")
    job.write(out.long_term, tables.long_term(), "Long-term means of the calendar months.")
    job.write(out.description, description, "Statistics of daily Kt.")
    with job.part("normality", out.normality):
        row = {name: [value] for name, value in normality_test(measured["kt"]).items()}
        job.write(out.normality, row, "Is daily Kt normal? Lilliefors's test at 5 %.")
    job.write(out.histogram, tables.histogram(), "Days in each class of Kt.")
    with job.part("cumulative", out.cumulative, out.theories):
        curves, distances = tables.cumulative_curves()
        job.write(out.cumulative, curves, "Share of days below each Kt, by the month's mean Kt.")
        job.write(out.theories, distances, "Distance of each theory from those curves.")
    job.figure("series", "The most complete year, and the means of all months.")
    job.figure("distribution", "Daily Kt beside the normal curve and two theories.")

    days, mean_kt = description["days"].item(), description["mean"].item()
    kind = "A typical year, partly modelled," if validated.typical_year else "The record"
    if validated.satellite:
        kind = f"The satellite's {'typical year' if validated.typical_year else 'series'}"
    years = "satellite_years" if validated.satellite else "usable_years"
    job.summary.headline.update({years: round(days / 365.25, 1), "mean_kt": mean_kt})
    job.finding(
        f"{kind} gives {days:,} usable days ({days / 365.25:.1f} years), with a mean of "
        f"{measured['ghi_wh_m2'].mean() / 1000:.2f} kWh/m² a day and a mean Kt of {mean_kt:.3f}."
    )
    if filled_days := daily["kt"].count() - days:
        job.finding(
            f"Another {filled_days:,} days are filled. They help to fit the models, and count in "
            "no statistic, score or range."
        )
