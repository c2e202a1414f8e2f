"""Compare the generators and the kinds of input on the station's record."""

from typing import TYPE_CHECKING

from heliosynth import NotEnoughData
from heliosynth.evaluation import station_accuracy
from heliosynth.output import StageTables, open_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out = snakemake.input, snakemake.output
with open_stage(snakemake) as job:
    days = StageTables(given.daily).days()
    if days.typical_year:
        raise NotEnoughData("A typical year is not a record, so it cannot judge a generator.")
    result = station_accuracy(job.site, days.measured(), seed=job.seed, station=job.row["station"])

    job.write(out.generators, result.generators)
    job.write(out.inputs, result.inputs)
    job.summary.facts.update(result.facts)
