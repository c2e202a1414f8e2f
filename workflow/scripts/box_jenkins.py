"""Map daily Kt to a normal variable, and identify its ARMA model."""

from typing import TYPE_CHECKING

from heliosynth.output import open_job
from heliosynth.statistics import BoxJenkinsSettings, analyse_box_jenkins

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    settings = BoxJenkinsSettings(**snakemake.params.settings)
    daily = job.fitting_days(snakemake.input.daily, snakemake.input.adapted).table()
    result = analyse_box_jenkins(daily, settings)
    search = result.search
    job.summary.facts.update(ar=search.best.ar, ma=search.best.ma)
    job.summary.notes.append(search.reason)

    job.write(out.chi, result.chi, "Daily Kt, its two Gaussian mappings and the model's residuals.")
    job.write(out.mapping, result.mapping, "How near each series is to a standard normal one.")
    job.write(out.correlograms, result.correlograms, "Autocorrelation and partial autocorrelation.")
    job.write(out.orders, search.orders, "Each order, with the tests of its residuals.")
    job.write(out.estimates, search.estimates, "Coefficients and their standard errors.")
    job.figure("identification", "Persistence and normality, before and after the model.")
    job.finding(result.finding)
