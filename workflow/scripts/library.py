"""Count Markov libraries from all stations with a measured record."""

from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth.generators import ModelSettings, pool_libraries, tabulate_libraries
from heliosynth.output import open_stage, save_library, tables_by_station

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out = snakemake.input, snakemake.output
with open_stage(snakemake) as job:
    stations = tables_by_station(given.daily)
    libraries, pooled = pool_libraries(
        stations,
        lambda label: stations[label].days(),
        job.summary.left_out,
        ModelSettings.from_config(snakemake.params.models),
    )

    # A library rests only on the stations that were pooled.
    job.summary.inputs = {k: v for label in pooled for k, v in stations[label].sources.items()}
    for name, table in tabulate_libraries(libraries).items():
        job.write(out[name], table)
    for path in map(Path, out.libraries):
        save_library(libraries[path.stem], job.file(path), job.summary.inputs)
    job.summary.facts.update(
        months=libraries["markov"].months,
        libraries={
            f"{m}.json": {"order": one.order, "classes": one.name} for m, one in libraries.items()
        },
    )
    job.write(out.stations, {"station": pooled})
