"""Count the station's Markov libraries, and test a five-year one on the later years."""

from typing import TYPE_CHECKING

from heliosynth.generators import (
    ModelSettings,
    count_libraries,
    days_for_models,
    order_tables,
    short_record_trial,
)
from heliosynth.output import StageTables, open_stage, optional_days, write_libraries
from heliosynth.quality import fitting_days

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out = snakemake.input, snakemake.output
with open_stage(snakemake) as job:
    own = StageTables(given.daily)
    days = fitting_days(optional_days(given.daily), optional_days(given.adapted), reason=own.reason)
    daily, settings = days_for_models(days), ModelSettings.from_config(snakemake.params.models)
    choice = order_tables(daily)
    libraries = count_libraries(lambda: [daily], settings, choice["order"]["order"].item())

    write_libraries(job, out, libraries, [daily], settings)
    job.summary.facts.update(has_filled_days="filled" in daily and bool(daily["filled"].any()))
    job.write(out.order, choice["order"])
    job.write(out.pacf, choice["pacf"])
    with job.part("trial", out.trial):
        trial = short_record_trial(
            job.site, own.measured_days(), job.rng("markov"), model_settings=settings
        )
        job.write(out.trial, trial)
