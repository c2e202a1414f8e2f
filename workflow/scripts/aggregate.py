from typing import TYPE_CHECKING

import pandas as pd

from heliosynth._errors import NotEnoughData
from heliosynth._workflow._job import open_job
from heliosynth._workflow._validated import load_validated
from heliosynth.output._figures._aggregate import clearness_distribution, clearness_through_time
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

with open_job(snakemake) as job:
    settings = job.settings(QualitySettings)
    validated, fill = load_validated(job.input("validate")), job.optional_input("fill")
    daily = fill.table("daily", index="date") if fill else daily_totals(validated, settings)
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

    job.table("daily", daily, "Each local day; irradiation and Kt are empty on an unusable one.")
    job.table("monthly", monthly, "Means per day of each month that has enough usable days.")
    job.table("long_term", long_term, "Long-term means of the calendar months.", gather=True)
    job.table("description", pd.DataFrame([description]), "Statistics of daily Kt.", gather=True)
    job.table("normality", normality, "Is daily Kt normal? Lilliefors's test at 5 %.", gather=True)
    job.table("histogram", histogram, "Days in each class of Kt.")
    curves = None
    with job.part("cumulative"):
        curves, distances = cumulative_curves(daily, monthly)
        job.table("cumulative", curves, "Share of days below each Kt, by the month's mean Kt.")
        job.table("theories", distances, "Distance of each theory from those curves.", gather=True)
    figure = clearness_through_time(daily, monthly, long_term)
    job.figure("series", figure, "The most complete year, and the means of all months.")
    figure = clearness_distribution(histogram, description, curves)
    job.figure("distribution", figure, "Daily Kt beside the normal curve and two theories.")

    years, mean_kt = description["days"] / 365.25, description["mean"]
    kind = "A typical year, partly modelled," if validated.typical_year else "The record"
    job.headline(usable_years=round(years, 1), mean_kt=mean_kt)
    job.finding(
        f"{kind} gives {description['days']:,} usable days ({years:.1f} years"
        f"{', filled values included' if fill else ''}), with a mean of "
        f"{daily['ghi_wh_m2'].mean() / 1000:.2f} kWh/m² a day and a mean Kt of {mean_kt:.3f}."
    )
