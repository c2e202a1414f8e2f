"""Map daily Kt to a normal variable, and identify its ARMA model."""

from typing import TYPE_CHECKING

from heliosynth.output import open_job
from heliosynth.statistics import (
    BoxJenkinsSettings,
    correlograms,
    identify_arma,
    mapped_series,
    mapping_moments,
)

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    settings = BoxJenkinsSettings(**snakemake.params.settings)
    series = mapped_series(job.input(snakemake.input.daily).table())
    search = identify_arma(series[settings.mapping], settings)
    series["residual"] = search.best.residuals
    correlations, moments = correlograms(series, settings.lags), mapping_moments(series)
    job.summary.facts.update(ar=search.best.ar, ma=search.best.ma)
    job.summary.notes.append(search.reason)

    job.write(out.chi, series, "Daily Kt, its two Gaussian mappings and the model's residuals.")
    job.write(out.mapping, moments, "How near each series is to a standard normal one.")
    job.write(out.correlograms, correlations, "Autocorrelation and partial autocorrelation.")
    job.write(out.orders, search.orders, "Each order, with the tests of its residuals.")
    job.write(out.estimates, search.estimates, "Coefficients and their standard errors.")
    job.figure("identification", "Persistence and normality, before and after the model.")

    r1 = moments.set_index("series").loc[settings.mapping, "r1"]
    job.finding(
        f"With the seasons taken out, one day's clearness has a correlation of {r1:.2f} with the "
        f"next day's; the time-series model chosen for it is {search.best.name}."
    )
