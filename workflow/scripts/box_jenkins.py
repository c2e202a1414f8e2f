"""Map daily Kt to a normal variable, and identify its ARMA model."""

from typing import TYPE_CHECKING

from heliosynth.generators import days_for_models
from heliosynth.output import StageTables, open_stage, optional_days
from heliosynth.quality import fitting_days
from heliosynth.statistics import BoxJenkinsSettings, analyse_box_jenkins

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out, config = snakemake.input, snakemake.output, snakemake.params.settings
with open_stage(snakemake) as job:
    own = StageTables(given.daily)
    days = fitting_days(optional_days(given.daily), optional_days(given.adapted), reason=own.reason)
    result = analyse_box_jenkins(days_for_models(days), BoxJenkinsSettings(**config["box_jenkins"]))

    job.write(out.chi, result.chi)
    job.write(out.mapping, result.mapping)
    job.write(out.correlograms, result.correlograms)
    job.write(out.orders, result.search.orders)
    job.write(out.estimates, result.search.estimates)
    job.write(out.roots, result.search.roots)
    job.write(out.stationarity, result.stationarity)
    job.summary.facts.update(result.facts)
