from typing import TYPE_CHECKING

import numpy as np

from heliosynth._workflow._job import open_job
from heliosynth.output._figures._compare import intervals_and_correlations, polygons_and_means
from heliosynth.statistics import (
    MEASURED_SERIES,
    compare_series,
    comparison_in_words,
    frequency_polygons,
    gumbel_fits,
    monthly_errors,
)

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    generated, series = job.input("generate"), {}
    input_kt = np.array(generated.facts["monthly_kt"])
    if aggregate := job.optional_input("aggregate"):
        daily = aggregate.table("daily", index="date")
        series[MEASURED_SERIES] = daily[["kt"]].assign(month=daily.index.month)
        # A model may smooth the record's means; every method is held to the record's own.
        means = daily["kt"].groupby(daily.index.month).mean().dropna()
        input_kt[means.index - 1] = means
    for method in generated.facts["methods"]:
        days = generated.table(method)
        # Polar night has no Kt, in a record or in a synthetic series.
        series[method] = days[["month"]].assign(kt=days["kt"].where(days["ghi_wh_m2"] > 0))
    comparison, gumbel = compare_series(series), gumbel_fits(series)
    polygons = frequency_polygons(series)
    monthly = monthly_errors(series, input_kt)

    caption = "Statistics of daily Kt in each series, and its KS test against the first."
    job.table("statistics", comparison, caption, gather=True)
    caption = "Gumbel's distribution of minima fitted to each series, with 95 % intervals."
    job.table("gumbel", gumbel, caption, gather=True)
    job.table("monthly_means", monthly, "Mean Kt of each calendar month, beside the input.")
    job.table("polygons", polygons, "Days in each class of Kt.")
    caption = "The distribution and monthly means of each series, and the first one's Gumbel fit."
    job.figure("polygons", polygons_and_means(polygons, monthly, gumbel), caption)
    caption = "Gumbel parameters (95 % intervals), persistence and distance from the first series."
    job.figure("intervals", intervals_and_correlations(comparison, gumbel), caption)
    job.finding(comparison_in_words(comparison, monthly))
