"""Set the synthetic days beside the measured ones (Macagnan, section 5.4)."""

from typing import TYPE_CHECKING

import numpy as np

from heliosynth.output import open_job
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

out = snakemake.output
with open_job(snakemake) as job:
    generated, series = job.input(snakemake.input.series), {}
    input_kt = np.array(job.input(snakemake.input.means).table()["kt"])
    if aggregate := job.optional_input(snakemake.input.daily):
        daily = aggregate.table("daily")
        series[MEASURED_SERIES] = daily[["kt"]].assign(month=daily.index.month)
        # A model may smooth the record's means; every method is held to the record's own.
        means = daily["kt"].groupby(daily.index.month).mean().dropna()
        input_kt[means.index - 1] = means
    for method in generated.names:
        days = generated.table(method)
        # Polar night has no Kt, in a record or in a synthetic series.
        series[method] = days[["month"]].assign(kt=days["kt"].where(days["ghi_wh_m2"] > 0))
    comparison, gumbel = compare_series(series), gumbel_fits(series)
    polygons = frequency_polygons(series)
    monthly = monthly_errors(series, input_kt)

    caption = "Statistics of daily Kt in each series, and its KS test against the first."
    job.write(out.statistics, comparison, caption)
    caption = "Gumbel's distribution of minima fitted to each series, with 95 % intervals."
    job.write(out.gumbel, gumbel, caption)
    job.write(out.monthly_means, monthly, "Mean Kt of each calendar month, beside the input.")
    job.write(out.polygons, polygons, "Days in each class of Kt.")
    caption = "The distribution and monthly means of each series, and the first one's Gumbel fit."
    job.figure("polygons", caption)
    caption = "Gumbel parameters (95 % intervals), persistence and distance from the first series."
    job.figure("intervals", caption)
    job.finding(comparison_in_words(comparison, monthly))
