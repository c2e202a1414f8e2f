"""Count Markov libraries from all stations with a measured record."""

from typing import TYPE_CHECKING

from heliosynth.generators import ModelSettings, pool_libraries
from heliosynth.output import open_stage, tables_by_station, write_libraries

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out = snakemake.input, snakemake.output
with open_stage(snakemake) as job:
    stations = tables_by_station(given.daily)
    settings = ModelSettings.from_config(snakemake.params.models)
    libraries, pooled = pool_libraries(
        stations, lambda label: stations[label].days(), job.summary.left_out, settings
    )

    # A library rests only on the stations that were pooled.
    job.summary.inputs = {k: v for label in pooled for k, v in stations[label].sources.items()}
    records = (stations[label].measured_days() for label in pooled)
    write_libraries(job, out, libraries, records, settings)
    job.write(out.stations, {"station": pooled})
