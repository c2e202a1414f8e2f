"""Total the local days and describe their clearness (Macagnan, chapter 2)."""

from typing import TYPE_CHECKING

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth.output import open_job
from heliosynth.quality import QualitySettings, daily_totals, monthly_means
from heliosynth.statistics import (
    calendar_months,
    cumulative_curves,
    describe,
    kt_histogram,
    normality_test,
)

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    settings = QualitySettings(**snakemake.params.settings)
    validated, fill = (
        job.input(snakemake.input.validated).validated(),
        job.optional_input(snakemake.input.filled),
    )
    daily = fill.table("daily") if fill else daily_totals(validated, settings)
    if daily["kt"].isna().all():
        raise NotEnoughData(
            f"The record has no usable day of irradiation: {(daily['suspect'] != '').sum():,} of "
            f"its {len(daily):,} days are suspect, and the others are missing, incomplete or "
            "beyond the physical limits. The validate stage lists the faults."
        )
    monthly = monthly_means(daily, settings)
    long_term = calendar_months(daily, monthly)
    description, histogram = describe(daily["kt"]), kt_histogram(daily["kt"])
    normality = pd.DataFrame([normality_test(daily["kt"])])

    job.write(out.daily, daily, "Each local day; irradiation and Kt are empty on an unusable one.")
    job.write(out.monthly, monthly, "Means per day of each month that has enough usable days.")
    job.write(out.long_term, long_term, "Long-term means of the calendar months.")
    job.write(out.description, pd.DataFrame([description]), "Statistics of daily Kt.")
    job.write(out.normality, normality, "Is daily Kt normal? Lilliefors's test at 5 %.")
    job.write(out.histogram, histogram, "Days in each class of Kt.")
    with job.part("cumulative", out.cumulative, out.theories):
        curves, distances = cumulative_curves(daily, monthly)
        job.write(out.cumulative, curves, "Share of days below each Kt, by the month's mean Kt.")
        job.write(out.theories, distances, "Distance of each theory from those curves.")
    job.figure("series", "The most complete year, and the means of all months.")
    job.figure("distribution", "Daily Kt beside the normal curve and two theories.")

    years, mean_kt = description["days"] / 365.25, description["mean"]
    kind = "A typical year, partly modelled," if validated.typical_year else "The record"
    job.summary.headline.update(usable_years=round(years, 1), mean_kt=mean_kt)
    job.finding(
        f"{kind} gives {description['days']:,} usable days ({years:.1f} years"
        f"{', filled values included' if fill else ''}), with a mean of "
        f"{daily['ghi_wh_m2'].mean() / 1000:.2f} kWh/m² a day and a mean Kt of {mean_kt:.3f}."
    )
