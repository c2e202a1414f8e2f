"""Count Markov libraries from all stations with a measured record."""

from typing import TYPE_CHECKING

from heliosynth import NotEnoughData
from heliosynth._workflow._libraries import keep_libraries
from heliosynth.output import open_job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    # A typical year is chosen to be ordinary, and its months are from different years.
    pooled = [f for f in job.inputs(snakemake.input.daily) if not f.typical_year]
    if not pooled:
        raise NotEnoughData("No station has a measured daily record; typical years are not pooled.")
    libraries = keep_libraries(job, snakemake, lambda: (f.table("daily") for f in pooled))
    job.write(out.stations, {"station": [f.station for f in pooled]}, "The stations pooled.")
    job.figure(
        "library",
        "Matrices of dull, middling and clear months (their number in brackets).",
    )
    job.finding(
        f"The pooled libraries hold {libraries['markov'].months:,} months of {len(pooled)} "
        f"station{'s' * (len(pooled) > 1)}. `heliosynth generate --library` uses one at any site."
    )
