"""Count Markov libraries from all stations with a measured record."""

from typing import TYPE_CHECKING

from heliosynth import NotEnoughData
from heliosynth.generators import MarkovSettings, count_libraries, library_tables
from heliosynth.output import open_job, save_library

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    # A typical year is chosen to be ordinary, and its months are from different years.
    pooled = [
        daily for daily in job.measured_inputs(snakemake.input.daily) if not daily.typical_year
    ]
    if not pooled:
        raise NotEnoughData(
            "No station has a measured daily record; typical years are not pooled, nor are "
            "satellite days."
        )
    settings = MarkovSettings(**snakemake.params.settings)
    libraries = count_libraries(lambda: (daily.measured_days() for daily in pooled), settings)
    for path, library in zip(out.libraries, libraries.values(), strict=True):
        caption = f"Library of order {library.order} with the classes {library.name}."
        save_library(library, job.file(path, caption), job.summary.inputs)
    for name, (table, caption) in library_tables(libraries).items():
        job.write(out[name], table, caption)
    job.write(out.stations, {"station": [one.station for one in pooled]}, "The stations pooled.")
    job.figure("library", "Matrices of dull, middling and clear months (their number in brackets).")
    job.finding(
        f"The pooled libraries hold {libraries['markov'].months:,} months of {len(pooled)} "
        f"station{'s' * (len(pooled) > 1)}. `heliosynth generate --library` uses one at any site."
    )
