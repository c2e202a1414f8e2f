from typing import TYPE_CHECKING

from heliosynth._workflow._job import open_job
from heliosynth.output._figures._box_jenkins import identification
from heliosynth.statistics import (
    BoxJenkinsSettings,
    correlograms,
    identify_arma,
    mapped_series,
    mapping_moments,
)

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    settings = job.settings(BoxJenkinsSettings)
    series = mapped_series(job.input("aggregate").table("daily", index="date"))
    search = identify_arma(series[settings.mapping], settings)
    series["residual"] = search.best.residuals
    correlations, moments = correlograms(series, settings.lags), mapping_moments(series)
    job.summary.facts.update(ar=search.best.ar, ma=search.best.ma)
    job.summary.notes.append(search.reason)

    job.table("chi", series, "Daily Kt, its two Gaussian mappings and the model's residuals.")
    job.table("mapping", moments, "How near each series is to a standard normal one.", gather=True)
    job.table("correlograms", correlations, "Autocorrelation and partial autocorrelation.")
    job.table("orders", search.orders, "Each order, with the tests of its residuals.", gather=True)
    job.table("estimates", search.estimates, "Coefficients and their standard errors.", gather=True)
    figure = identification(series, correlations, search.best.name)
    job.figure("identification", figure, "Persistence and normality, before and after the model.")

    r1 = moments.set_index("series").loc[settings.mapping, "r1"]
    job.finding(
        f"With the seasons taken out, one day's clearness has a correlation of {r1:.2f} with the "
        f"next day's; the time-series model chosen for it is {search.best.name}."
    )
